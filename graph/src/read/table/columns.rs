//! What the columns of a table are: by their names in a header, or by what they hold.

use rustc_hash::FxHashSet;

use super::rows::{Cells, Sample};

/// The usual names of a column, without case, spaces and punctuation. Earlier ones win.
pub type Spellings = &'static [&'static str];

pub const TAIL: Spellings = &[
    "startid",
    "tail",
    "source",
    "src",
    "from",
    "subject",
    "start",
    "sourceid",
    "fromid",
    "srcid",
    "sourcenode",
    "fromnode",
    "startnode",
    "node1",
    "fromnodeid",
    "caller",
    "s",
    "u",
];
pub const HEAD: Spellings = &[
    "endid",
    "head",
    "target",
    "dst",
    "dest",
    "destination",
    "to",
    "object",
    "end",
    "targetid",
    "toid",
    "dstid",
    "targetnode",
    "tonode",
    "endnode",
    "node2",
    "tonodeid",
    "callee",
    "o",
    "v",
];
pub const LABEL: Spellings = &[
    "label",
    "type",
    "predicate",
    "relation",
    "relationship",
    "rel",
    "edgelabel",
    "edgetype",
    "reltype",
    "relationshiptype",
    "relationtype",
    "edge",
    "kind",
    "p",
    "interaction",
    "labele",
];
pub const NODE: Spellings = &["id", "node", "vertex", "nodeid", "vertexid", "name"];
pub const NODE_LABELS: Spellings = &["labels", "label"];

/// The names of a tail and a head that belong together. Earlier ones win.
const PAIRS: &[[&str; 2]] = &[
    ["startid", "endid"],
    ["tail", "head"],
    ["source", "target"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["source", "dest"],
    ["source", "dst"],
    ["src", "target"],
    ["from", "to"],
    ["subject", "object"],
    ["start", "end"],
    ["sourceid", "targetid"],
    ["fromid", "toid"],
    ["srcid", "dstid"],
    ["sourcenode", "targetnode"],
    ["fromnode", "tonode"],
    ["startnode", "endnode"],
    ["node1", "node2"],
    ["fromnodeid", "tonodeid"],
    ["caller", "callee"],
    ["s", "o"],
    ["u", "v"],
];
/// The same with the label that belongs to them.
const TRIPLES: &[[&str; 3]] = &[["subject", "object", "predicate"], ["tail", "head", "relation"], ["s", "o", "p"]];

/// A column's name as [`Spellings`] have it.
pub fn plain(name: &str) -> String {
    let name = name.split('(').next().unwrap_or_default();
    name.chars().filter(|each| each.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `name` is marked with one of `spellings`, as for Neo4j's import: `name:START_ID`.
pub fn is_marked(name: &str, spellings: Spellings) -> bool {
    name.rsplit_once(':').is_some_and(|(_, mark)| spellings.contains(&&*plain(mark)))
}

/// How well `name` fits `spellings`, if at all. The least is the best.
pub fn rank(name: &str, spellings: Spellings) -> Option<usize> {
    let word = plain(name);
    if is_marked(name, spellings) {
        Some(0)
    } else {
        spellings.iter().position(|known| *known == word).map(|at| at + 1)
    }
}

/// The columns that have one of `spellings`, the best first.
pub fn candidates(header: &Cells<'_>, spellings: Spellings) -> Vec<usize> {
    let mut ranked = Vec::from_iter(header.iter().zip(0..).filter_map(|(name, at)| Some((rank(name, spellings)?, at))));
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, at)| at).collect()
}

pub fn find(header: &Cells<'_>, spellings: Spellings) -> Option<usize> {
    candidates(header, spellings).first().copied()
}

/// The columns of the tail and the head.
pub fn ends(header: &Cells<'_>) -> Option<[usize; 2]> {
    let best = [find(header, TAIL)?, find(header, HEAD)?];
    if is_marked(&header[best[0]], TAIL) || is_marked(&header[best[1]], HEAD) {
        return Some(best);
    }
    let words = Vec::from_iter(header.iter().map(|name| plain(name)));
    let column = |name: &str| words.iter().position(|word| word == name);
    let pair = PAIRS.iter().find_map(|[tail, head]| Some([column(tail)?, column(head)?])).unwrap_or(best);
    let triple = TRIPLES.iter().find_map(|[tail, head, label]| column(label).and(Some([column(tail)?, column(head)?])));
    // What follows a whole triple describes it, as `from` and `to` may tell when it holds.
    Some(triple.filter(|triple| triple[0] < pair[0]).unwrap_or(pair))
}

/// The columns that could hold the label of an edge between `ends`, the best first.
pub fn labels(header: &Cells<'_>, ends: [usize; 2]) -> Vec<usize> {
    let (mut found, [tail, head]) = (candidates(header, LABEL), ends.map(|end| plain(&header[end])));
    let is_own = |at: usize| TRIPLES.contains(&[&tail, &head, &plain(&header[at])]);
    found.sort_by_key(|&at| (!is_marked(&header[at], LABEL), !is_own(at)));
    found
}

pub fn is_number(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a file with no header has its label in the second column rather than the third; `None` if it could be either.
pub fn is_label_second(sample: &Sample<'_>) -> Option<bool> {
    let rows = || sample.iter().map(|row| &row.1).filter(|cells| cells.len() >= 3);
    let are_numbers = |column: usize| rows().all(|cells| is_number(&cells[column]));
    let tails: FxHashSet<&str> = rows().map(|cells| &*cells[0]).collect();
    let holds_tails = |column: usize| rows().any(|cells| tails.contains(&*cells[column]));
    let is_indexed = rows().any(|cells| cells.len() == 4 && cells[2].ends_with("_i"));
    let evidence =
        [(are_numbers(0) && are_numbers(1), are_numbers(0) && are_numbers(2)), (holds_tails(1), holds_tails(2))];
    let verdict =
        evidence.into_iter().find(|(second, third)| second != third).map(|(_, third_is_vertex)| third_is_vertex);
    if is_indexed || rows().next().is_none() { Some(false) } else { verdict }
}
