//! What the columns of a table are: by their names in a header, or by what they hold.

use rustc_hash::FxHashSet;

use super::rows::{Cells, Rows};
use super::{Reader, Text};
use crate::error::{Result, refuse};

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
];
pub const NODE: Spellings = &["id", "node", "vertex", "nodeid", "vertexid", "name"];
pub const NODE_LABELS: Spellings = &["labels", "label"];

/// A header may stand below so many lines of title.
const TITLE_ROWS: usize = 10;

/// The column that has one of `spellings`. One that is marked as for Neo4j's import, `name:START_ID`, goes first.
pub fn find(header: &Cells<'_>, spellings: Spellings) -> Option<usize> {
    let plain = |name: &str| -> String {
        let name = name.split('(').next().unwrap_or_default();
        name.chars().filter(|each| each.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let marked = |name: &str| name.rsplit_once(':').is_some_and(|(_, mark)| spellings.contains(&&*plain(mark)));
    let named = |spelling: &&str| header.iter().position(|name| plain(name) == *spelling);
    header.iter().position(|name| marked(name)).or_else(|| spellings.iter().find_map(named))
}

/// Reads up to and including the first row that `is_header`, if one is near the top.
pub fn header<'t>(
    rows: &mut Rows<'t>,
    text: &Text,
    reader: &Reader<'_>,
    is_header: impl Fn(&Cells<'_>) -> bool,
) -> Result<Option<Cells<'t>>> {
    let Some(above) = rows.sample().iter().take(TITLE_ROWS).position(|row| is_header(&row.1)) else { return Ok(None) };
    let mut cells = Vec::new();
    for _ in 0..above {
        rows.read(&mut cells)?;
        reader.warn_at(text, rows.line, "this stands above the header, and is read as a title");
    }
    rows.read(&mut cells)?;
    Ok(Some(cells))
}

/// Whether a file with no header has its label in the second column rather than the third; `None` if it could be either.
pub fn is_label_second(sample: &[(usize, Cells<'_>)]) -> Result<Option<bool>> {
    let rows = || sample.iter().map(|row| &row.1).filter(|cells| cells.len() >= 3);
    let is_number = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    let are_numbers = |column: usize, skip| rows().skip(skip).all(|cells| is_number(&cells[column]));
    if rows().count() > 2 && are_numbers(0, 1) && rows().take(1).flatten().all(|cell| !is_number(cell)) {
        refuse!(
            at sample[0].0,
            "this looks like a title, or a header with names that are not known; name the columns source, target and label, or give --columns, with --skip-rows 1 if it is no edge"
        );
    }
    let tails: FxHashSet<&str> = rows().map(|cells| &*cells[0]).collect();
    let holds_tails = |column: usize| rows().any(|cells| tails.contains(&*cells[column]));
    let is_indexed = rows().any(|cells| cells.len() == 4 && cells[2].ends_with("_i"));
    let evidence = [
        (are_numbers(0, 0) && are_numbers(1, 0), are_numbers(0, 0) && are_numbers(2, 0)),
        (holds_tails(1), holds_tails(2)),
    ];
    let verdict =
        evidence.into_iter().find(|(second, third)| second != third).map(|(_, third_is_vertex)| third_is_vertex);
    Ok(if is_indexed || rows().next().is_none() { Some(false) } else { verdict })
}
