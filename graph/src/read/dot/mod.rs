//! Graphviz's DOT language, read a statement at a time.
//!
//! The crates for it misread or refuse valid files, and build a whole tree outside the memory limit. ARCHITECTURE.md
//! has the trials.

mod tokens;

use std::borrow::Cow;
use std::ops::Range;

use cfpq_core::budget::Account;
use cfpq_core::ids::VertexId;
use cfpq_core::text::spelling::cite;
use rustc_hash::FxHashMap;

use self::tokens::{Token, Tokens};
use super::attributes::{Attributes, Labeller, directions};
use super::limits::{BRACKET_DEPTH, Expansion};
use super::{Reader, Text, infer_value};
use crate::error::{Result, refuse};
use crate::store::{Builder, Names};

/// What an edge that a statement implies counts for against the file's [`Expansion`]: about its text, written out.
const EDGE_BYTES: usize = 8;
const NODES: usize = 0;
const EDGES: usize = 1;

/// A key and its value.
type Setting<'t> = [Cow<'t, str>; 2];

pub fn is_dot(content: &str) -> bool {
    let mut tokens = Tokens::before(content);
    tokens.advance().is_ok() && opening(&mut tokens).is_ok()
}

pub fn read(text: &Text, reader: &Reader<'_>, builder: &mut Builder) -> Result<()> {
    let mut parser = Parser {
        tokens: Tokens::before(&text.content),
        builder,
        labeller: Labeller::new(text, reader),
        expansion: Expansion::of(&text.content),
        account: reader.budget.account(),
        kind: Kind::default(),
        defaults: Default::default(),
        mentioned: Vec::new(),
        subgraphs: Names::new(0, reader.budget),
        edges: FxHashMap::default(),
    };
    let graphs =
        parser.graphs().map_err(|error| error.at(text.line_of(text.content.len() - parser.tokens.rest.len())))?;
    if graphs > 1 {
        reader.warn_in(text, &format!("its {graphs} graphs are read as one, in which a name means one vertex"));
    }
    Ok(())
}

#[derive(Clone, Copy, Default)]
struct Kind {
    /// Whether two vertices have at most one edge, to which later statements add their attributes.
    is_strict: bool,
    is_directed: bool,
}

struct Parser<'t, 'a> {
    tokens: Tokens<'t>,
    builder: &'a mut Builder,
    labeller: Labeller<'a>,
    expansion: Expansion,
    account: Account,
    kind: Kind,
    /// For [`NODES`] and [`EDGES`]: those of all open braces, the innermost last.
    defaults: [Vec<Setting<'t>>; 2],
    /// The vertices in the outermost statement that is being read.
    mentioned: Vec<VertexId>,
    subgraphs: Names,
    /// Those of a strict graph.
    edges: FxHashMap<[VertexId; 2], usize>,
}

/// Nodes or a subgraph, on one side of an arrow.
struct Operand {
    /// In [`Parser::mentioned`].
    vertices: Range<usize>,
    is_subgraph: bool,
    /// The name of a subgraph that was begun before.
    continues: Option<u32>,
}

/// Reads up to a graph's brace, and leaves that next.
fn opening(tokens: &mut Tokens<'_>) -> Result<Kind> {
    let (is_strict, is_directed) = (tokens.eat("strict")?, tokens.eat("digraph")?);
    if !is_directed && !tokens.eat("graph")? {
        return tokens.expected("`digraph` or `graph`");
    }
    tokens.eat_name()?;
    if tokens.sees("{") { Ok(Kind { is_strict, is_directed }) } else { tokens.expected("`{`") }
}

impl<'t> Parser<'t, '_> {
    /// Returns how many there were.
    fn graphs(&mut self) -> Result<usize> {
        self.tokens.advance()?;
        let mut count = 0;
        while count == 0 || self.tokens.next != Token::End {
            self.kind = opening(&mut self.tokens)?;
            self.body(1)?;
            self.tokens.eat(";")?;
            count += 1;
        }
        Ok(count)
    }

    fn body(&mut self, depth: usize) -> Result<()> {
        BRACKET_DEPTH.check(depth)?;
        self.tokens.require("{")?;
        let inherited = self.defaults.each_ref().map(Vec::len);
        while !self.tokens.eat("}")? {
            if self.tokens.eat("node")? {
                self.set_defaults(NODES, inherited[NODES])?;
            } else if self.tokens.eat("edge")? {
                self.set_defaults(EDGES, inherited[EDGES])?;
            } else if self.tokens.eat("graph")? {
                self.settings(|_, _| Ok(()))?;
            } else if !self.tokens.eat(";")? {
                self.statement(depth)?;
            }
            if depth == 1 {
                self.mentioned.clear();
            }
        }
        self.defaults.iter_mut().zip(inherited).for_each(|(defaults, len)| defaults.truncate(len));
        Ok(())
    }

    /// Those before `inherited` belong to the braces around these.
    fn set_defaults(&mut self, of: usize, inherited: usize) -> Result<()> {
        self.settings(|parser, setting| {
            let own = &mut parser.defaults[of][inherited..];
            parser.expansion.add(own.len())?;
            match own.iter_mut().find(|known| known[0] == setting[0]) {
                Some(known) => *known = setting,
                None => parser.account.push(&mut parser.defaults[of], setting)?,
            }
            Ok(())
        })
    }

    fn statement(&mut self, depth: usize) -> Result<()> {
        let name = self.tokens.eat_name()?;
        if name.is_some() && self.tokens.eat("=")? {
            return self.tokens.name().map(drop);
        }
        let (mut operands, mut account) = (Vec::new(), self.account.budget().account());
        account.push(&mut operands, self.operand(name, depth)?)?;
        let (arrow, other) = if self.kind.is_directed { ("->", "--") } else { ("--", "->") };
        while self.tokens.eat(arrow)? {
            let name = self.tokens.eat_name()?;
            account.push(&mut operands, self.operand(name, depth)?)?;
        }
        if self.tokens.sees(other) {
            refuse!("the edges of a `digraph` are written `->`, and those of a `graph` `--`");
        }
        let mut own = Attributes::new(self.account.budget());
        let mut all = if operands.len() > 1 { Some(self.default_attributes(EDGES)?) } else { None };
        self.settings(|_, setting| std::iter::once(&mut own).chain(&mut all).try_for_each(|each| set(each, &setting)))?;
        match all {
            Some(all) => operands.windows(2).try_for_each(|sides| self.join(&sides[0], &sides[1], &own, &all)),
            None if operands[0].is_subgraph => Ok(()),
            None => self.mentioned[operands[0].vertices.clone()].iter().try_for_each(|&vertex| {
                self.expansion.add(own.size())?;
                own.give_vertex(vertex, self.builder)
            }),
        }
    }

    /// `name` is its first, if it has begun with one.
    fn operand(&mut self, name: Option<Cow<'t, str>>, depth: usize) -> Result<Operand> {
        let (first, is_subgraph, mut continues) = (self.mentioned.len(), name.is_none(), None);
        if let Some(name) = name {
            self.mention(&name)?;
            while self.tokens.eat(",")? {
                let name = self.tokens.name()?;
                self.mention(&name)?;
            }
        } else {
            if self.tokens.eat("subgraph")? {
                if let Some(name) = self.tokens.eat_name()? {
                    continues = self.subgraphs.find(&name);
                    self.subgraphs.intern(&name)?;
                }
            } else if !self.tokens.sees("{") {
                return self.tokens.expected("a name or a subgraph");
            }
            self.body(depth + 1)?;
        }
        Ok(Operand { vertices: first..self.mentioned.len(), is_subgraph, continues })
    }

    fn mention(&mut self, name: &str) -> Result<()> {
        let known = self.builder.vertices.len();
        let vertex = self.builder.add_vertex(name)?;
        if vertex.index() == known && !self.defaults[NODES].is_empty() {
            self.default_attributes(NODES)?.give_vertex(vertex, self.builder)?;
        }
        // A port only says where on the node an edge is drawn to.
        while self.tokens.eat(":")? {
            self.tokens.name()?;
        }
        Ok(self.account.push(&mut self.mentioned, vertex)?)
    }

    /// `all` has the defaults before the statement's `own` attributes.
    fn join(&mut self, tails: &Operand, heads: &Operand, own: &Attributes, all: &Attributes) -> Result<()> {
        if let Some(name) = tails.continues.or(heads.continues) {
            refuse!(
                "an edge ends at the subgraph {}, which was begun before; list its nodes in braces",
                cite(self.subgraphs.name(name))
            );
        }
        let sides = [tails, heads].map(|side| &self.mentioned[side.vertices.clone()]);
        let _sides = self.account.budget().booked(sides.iter().copied().map(size_of_val).sum())?;
        let [tails, heads] = sides.map(|side| {
            let mut distinct = side.to_vec();
            distinct.sort_unstable();
            distinct.dedup();
            distinct
        });
        self.expansion.add((EDGE_BYTES + all.size()).saturating_mul(tails.len()).saturating_mul(heads.len()))?;
        let pairs = tails.iter().flat_map(|&tail| heads.iter().map(move |&head| [tail, head]));
        for ends in pairs.flat_map(|ends| directions(ends, self.kind.is_directed)) {
            if !self.kind.is_strict {
                self.labeller.add(ends, all, self.builder)?;
            } else if let Some(&edge) = self.edges.get(&ends) {
                own.give_edge(edge, self.builder)?;
            } else {
                self.account.reserve_entry(&mut self.edges)?;
                self.edges.insert(ends, self.labeller.add(ends, all, self.builder)?);
            }
        }
        Ok(())
    }

    fn default_attributes(&mut self, of: usize) -> Result<Attributes> {
        let mut attributes = Attributes::new(self.account.budget());
        for setting in &self.defaults[of] {
            self.expansion.repeat(setting[0].len(), 1)?;
            self.expansion.add(1 + setting[1].len())?;
            set(&mut attributes, setting)?;
        }
        Ok(attributes)
    }

    /// Any number of lists such as `[a=1, b=2]`.
    fn settings(&mut self, mut take: impl FnMut(&mut Self, Setting<'t>) -> Result<()>) -> Result<()> {
        while self.tokens.eat("[")? {
            while !self.tokens.eat("]")? {
                let key = self.tokens.name()?;
                let value = if self.tokens.eat("=")? { self.tokens.name()? } else { "true".into() };
                take(self, [key, value])?;
                while self.tokens.eat(",")? || self.tokens.eat(";")? {}
            }
        }
        Ok(())
    }
}

fn set(attributes: &mut Attributes, [key, text]: &Setting<'_>) -> Result<()> {
    attributes.set(key, text, infer_value(text))
}
