//! The command line.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use cfpq::{Algorithm, Encoding, ForestFormat, GrammarFormat, GraphFormat, PathMode, PerPair, Separator, Value};
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  cfpq reach go.owl -e 'S -> subClassOf S? ^subClassOf' --count
  cfpq reach program.txt alias.cfg --from 17 --format csv
  cfpq paths calls.csv -e 'F -> (assign | call_{i} F ret_{i})*' --from input --to query
  cfpq explain --graph go.owl same-generation.cfg --format dot | dot -Tsvg > grammar.svg
  cfpq convert edges.txt --neo4j import/

Exit status: 0, also with no results; 1 for bad input or a limit; 2 for bad usage.";

const EDITS: &str = "\
An edit is a line `+ tail head label` or `- tail head label`. An empty line ends a batch.

Example:
  printf '+ 7 8 a\\n- 1 2 a\\n\\n' | cfpq watch edges.txt -e 'a+'";

const ALGORITHMS: &[(&str, Algorithm)] =
    &[("auto", Algorithm::Auto), ("gll", Algorithm::Gll), ("matrix", Algorithm::Matrix), ("gpu", Algorithm::Gpu)];
const FOREST_FORMATS: &[(&str, ForestFormat)] =
    &[("json", ForestFormat::Json), ("dot", ForestFormat::Dot), ("grammar", ForestFormat::Grammar)];
const GRAMMAR_FORMATS: &[(&str, GrammarFormat)] =
    &[("rules", GrammarFormat::Rules), ("rsm", GrammarFormat::Rsm), ("cnf", GrammarFormat::Cnf)];
const GRAPH_FORMATS: &[(&str, GraphFormat)] = &[
    ("table", GraphFormat::Table),
    ("rdf-xml", GraphFormat::RdfXml),
    ("turtle", GraphFormat::Turtle),
    ("ntriples", GraphFormat::NTriples),
    ("mtx", GraphFormat::MatrixMarket),
    ("nquads", GraphFormat::NQuads),
    ("trig", GraphFormat::TriG),
    ("obo", GraphFormat::Obo),
    ("graphml", GraphFormat::GraphMl),
    ("dot", GraphFormat::Dot),
    ("apoc-json", GraphFormat::ApocJson),
];
const PATH_MODES: &[(&str, PathMode)] = &[
    ("walk", PathMode::Walk),
    ("trail", PathMode::Trail),
    ("acyclic", PathMode::Acyclic),
    ("simple", PathMode::Simple),
];
const SEPARATORS: &[(&str, Separator)] = &[
    ("space", Separator::Space),
    ("tab", Separator::Tab),
    ("comma", Separator::Comma),
    ("semicolon", Separator::Semicolon),
    ("pipe", Separator::Pipe),
];

/// Context-free path queries over graph files.
#[derive(Parser)]
#[command(name = "cfpq", version, after_help = EXAMPLES)]
pub enum Command {
    /// Print the pairs of vertices that a matching path joins
    #[command(after_help = EXAMPLES)]
    Reach {
        #[command(flatten)]
        search: Search,
        /// Print only the number of pairs
        #[arg(long)]
        count: bool,
        #[arg(long, value_enum, default_value_t)]
        format: RowFormat,
    },
    /// Print matching paths: vertex, label, vertex, …
    #[command(after_help = EXAMPLES)]
    Paths {
        #[command(flatten)]
        search: Search,
        #[command(flatten)]
        choice: PathChoice,
        #[arg(long, value_enum, default_value_t)]
        format: RowFormat,
    },
    /// Print the edges that lie on some matching path
    Subgraph {
        #[command(flatten)]
        search: Search,
        #[arg(long, value_enum, default_value_t)]
        format: RowFormat,
    },
    /// Print the shared packed parse forest of all matching paths
    Forest {
        #[command(flatten)]
        search: Search,
        #[arg(long, value_parser = one_of(FOREST_FORMATS), default_value = "json")]
        format: ForestFormat,
    },
    /// Print the pairs that one path may join while it matches several grammars, each as certain or possible
    Refine {
        #[command(flatten)]
        refining: Refining,
    },
    /// Follow edits from standard input, and after each batch print the pairs that have changed
    #[command(after_help = EDITS)]
    Watch {
        #[command(flatten)]
        search: Search,
        /// Print only the number of pairs: at the start, and after each batch
        #[arg(long)]
        count: bool,
    },
    /// Print a grammar's state machine, and what its terminals match in a graph
    Explain {
        /// Count each terminal's edges in this graph
        #[arg(long)]
        graph: Option<PathBuf>,
        #[command(flatten)]
        grammar: GrammarSource,
        #[arg(long, value_enum, default_value_t)]
        format: MachineFormat,
        #[command(flatten)]
        reading: Reading,
    },
    /// Write a graph as files for `neo4j-admin database import`, and print that command
    Convert {
        /// A graph file, a folder of .mtx or .facts files, or - for standard input
        graph: PathBuf,
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        neo4j: PathBuf,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Search {
    /// A graph file, a folder of .mtx or .facts files, or - for standard input
    pub graph: PathBuf,
    #[command(flatten)]
    pub grammar: GrammarSource,
    #[command(flatten)]
    pub scope: Scope,
}

#[derive(Args)]
pub struct Refining {
    /// A graph file, a folder of .mtx or .facts files, or - for standard input
    pub graph: PathBuf,
    /// Files of grammars. With those after -e, there must be two or more
    grammar_files: Vec<PathBuf>,
    /// A grammar itself; repeatable
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// A grammar whose words match them all. Its pairs are certain
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    witness: Option<String>,
    /// The same from a file
    #[arg(long, value_name = "F", conflicts_with = "witness")]
    witness_file: Option<PathBuf>,
    /// Leave out paths from a vertex to itself
    #[arg(long)]
    pub distinct_ends: bool,
    /// Print only the number of pairs, the certain ones included
    #[arg(long)]
    pub count: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: RowFormat,
    /// The value of $K in every grammar; repeatable
    #[arg(long, value_name = "K=V", value_parser = parameter)]
    param: Vec<(String, Value)>,
    #[command(flatten)]
    pub scope: Scope,
}

impl Refining {
    pub fn grammars(&self) -> Vec<GrammarSource> {
        let files = self.grammar_files.iter().map(|file| self.source(Some(file), None));
        files.chain(self.texts.iter().map(|text| self.source(None, Some(text)))).collect()
    }

    pub fn witness(&self) -> Option<GrammarSource> {
        let (file, text) = (self.witness_file.as_ref(), self.witness.as_ref());
        (file.is_some() || text.is_some()).then(|| self.source(file, text))
    }

    fn source(&self, file: Option<&PathBuf>, text: Option<&String>) -> GrammarSource {
        let (grammar_file, text) = (file.cloned(), text.cloned());
        GrammarSource { grammar_file, text, grammar_format: None, start: None, param: self.param.clone() }
    }
}

#[derive(Args)]
pub struct Scope {
    /// A start vertex; repeatable. With none, every vertex is a start
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    pub from: Vec<String>,
    /// A target vertex; repeatable
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    pub to: Vec<String>,
    /// A file of start vertices, one a line
    #[arg(long, value_name = "F")]
    pub from_file: Option<PathBuf>,
    /// A file of target vertices
    #[arg(long, value_name = "F")]
    pub to_file: Option<PathBuf>,
    /// A vertex that no path may touch; repeatable
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    pub avoid: Vec<String>,
    /// A file of such vertices
    #[arg(long, value_name = "F")]
    pub avoid_file: Option<PathBuf>,
    /// A file of the only vertices that a path may touch
    #[arg(long, value_name = "F")]
    pub within_file: Option<PathBuf>,
    /// The most threads to use [default: the cores, at most 4]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// How pairs are found; never changes the answer. `gpu` needs a build with that feature
    #[arg(long, value_parser = one_of(ALGORITHMS), default_value = "auto")]
    pub algorithm: Algorithm,
    /// End standard error with a JSON line of times, pairs, peak bytes and solvers
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct GrammarSource {
    /// A file of rules, RSM text or solver CNF
    #[arg(required_unless_present = "text")]
    pub grammar_file: Option<PathBuf>,
    /// The grammar itself
    #[arg(
        short = 'e',
        long = "expression",
        value_name = "TEXT",
        conflicts_with = "grammar_file",
        allow_hyphen_values = true
    )]
    pub text: Option<String>,
    /// The grammar's notation [default: told by content]
    #[arg(long, value_parser = one_of(GRAMMAR_FORMATS), value_name = "FORMAT")]
    pub grammar_format: Option<GrammarFormat>,
    /// The start nonterminal
    #[arg(long, value_name = "N")]
    pub start: Option<String>,
    /// The value of $K: a Cypher literal such as 3, '3' or [1, 2], or else plain text; repeatable
    #[arg(long, value_name = "K=V", value_parser = parameter)]
    pub param: Vec<(String, Value)>,
}

#[derive(Args)]
pub struct PathChoice {
    /// The shortest K paths of each pair, or all of them, shortest first
    #[arg(long, value_name = "K|all", default_value = "1", value_parser = per_pair, allow_negative_numbers = true)]
    pub paths_per_pair: PerPair,
    /// Also every path that is as short, or as cheap, as the last of its pair
    #[arg(long)]
    pub ties: bool,
    /// A trail repeats no edge, an acyclic path no vertex, and a simple one only its first as its last
    #[arg(long, value_name = "MODE", value_parser = one_of(PATH_MODES), default_value = "walk", ignore_case = true)]
    pub path_mode: PathMode,
    /// The cheapest paths by this property of the edges, each after its cost
    #[arg(long, value_name = "KEY", value_parser = NonEmptyStringValueParser::new())]
    pub weight: Option<String>,
    /// Leave out paths of more edges
    #[arg(long, value_name = "N")]
    pub max_length: Option<u64>,
    /// Stop after so many paths
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
    /// Add a derivation to each path, as JSON
    #[arg(long)]
    pub tree: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Reading files")]
pub struct Reading {
    /// A table of vertices with their labels and properties
    #[arg(long, value_name = "FILE")]
    pub nodes: Option<PathBuf>,
    /// The graph's format [default: told by content]
    #[arg(long, value_parser = one_of(GRAPH_FORMATS), value_name = "FORMAT")]
    pub graph_format: Option<GraphFormat>,
    /// The columns of a table with no header, such as tail,label,head
    #[arg(long, value_name = "NAMES")]
    pub columns: Option<String>,
    /// What parts the cells of the graph's table [default: told by content]
    #[arg(long, value_parser = one_of(SEPARATORS))]
    pub separator: Option<Separator>,
    /// Rows to pass over at the top of the graph's table
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub skip_rows: usize,
    /// The label of edges that have none [default: the file's name without its endings]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub label: Option<String>,
    /// The characters that begin a comment line in a table [default: # and //]
    #[arg(long, value_name = "CHARS|none")]
    pub comments: Option<String>,
    /// The encoding of files with no byte-order mark, such as windows-1251 [default: UTF-8]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<Encoding>,
    /// End the run rather than use more memory, such as 512M or 4G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum RowFormat {
    #[default]
    #[value(alias = "tsv")]
    Text,
    Csv,
    Jsonl,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum MachineFormat {
    #[default]
    Rsm,
    Dot,
    Json,
}

/// Parses the words for one of the library's enums, which know nothing of the command line.
fn one_of<T: Copy + Send + Sync>(words: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words.iter().map(|word| word.0)).map(|chosen| {
        words.iter().find(|word| word.0.eq_ignore_ascii_case(&chosen)).expect("the parser took only these").1
    })
}

fn parameter(text: &str) -> Result<(String, Value), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    // A bare `007` is text here, as it is in a cell, and `#` begins no comment.
    let is_written_out = value.starts_with(['\'', '"', '[']) || value.ends_with(')') || value == "null";
    let literal = is_written_out.then(|| value.parse().ok()).flatten();
    Ok((name.trim_start_matches('$').to_owned(), literal.unwrap_or_else(|| Value::infer(value))))
}

fn per_pair(text: &str) -> Result<PerPair, &'static str> {
    let count = text.parse::<NonZeroU64>().map(|count| PerPair::Shortest(count.get()));
    count.or_else(|_| {
        matches!(text, "all" | "-1").then_some(PerPair::All).ok_or("expected a number above zero, or `all`")
    })
}

fn encoding(text: &str) -> Result<Encoding, &'static str> {
    text.parse().map_err(|_| "expected a name such as utf-8, windows-1252 or shift_jis")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == unit.trim_end_matches(['b', 'i']));
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as usize).ok_or("expected a size such as 512M or 4G")
}
