//! Whether a table of edges has a header, and the roles that it gives the columns. The other rows are the evidence:
//! a vertex or a label comes again, and the name of a column does not.

use cfpq_core::text::spelling::cite;

use super::Table;
use super::columns::{self, HEAD, LABEL, NODE, TAIL, is_marked, is_number, plain};
use super::rows::{Cells, Rows, SAMPLE, Sample};
use crate::error::{Result, refuse};

/// A header may stand below so many lines of title.
pub const TITLE_ROWS: usize = 10;
/// Words for an edge's ends that do not tell its direction.
const END_WORDS: &[&str] = &[
    "parent",
    "child",
    "sender",
    "receiver",
    "recipient",
    "origin",
    "follower",
    "followee",
    "citing",
    "cited",
    "first",
    "second",
    "user",
    "item",
];
const IF_EDGE: &str = "if it is an edge, name the columns with --columns";
const IF_HEADER: &str = "if it is a header, give --skip-rows 1 and name the columns with --columns";
const RENAME: &str = "to choose otherwise, rename a column, or give --skip-rows 1 and --columns";

#[derive(Clone, Copy)]
pub struct Roles {
    /// The columns of the tail and the head.
    pub ends: [usize; 2],
    pub label: Option<usize>,
}

/// What the other rows tell of one that might be a header.
#[derive(Default)]
struct Evidence {
    rows: usize,
    /// Whether each of its ends is a vertex elsewhere, and whether its label is a label elsewhere.
    ends_recur: [bool; 2],
    label_recurs: bool,
    /// Whether a vertex is named by one letter.
    has_letters: bool,
    /// The rows whose ends are both numbers.
    numbered: usize,
}

/// Reads up to and including the header, if there is one.
pub fn read<'t>(table: &mut Table<'t>, sample: &Sample<'t>) -> Result<Option<(Cells<'t>, Roles)>> {
    for (at, (line, cells)) in sample.iter().enumerate().take(TITLE_ROWS) {
        let Some(ends) = columns::ends(cells) else { continue };
        if is_header(table, sample, at, ends) {
            let header = table.take_header(at)?;
            let roles = roles(table, *line, &header, ends, &sample[at + 1..]);
            return Ok(Some((header, roles)));
        } else if at == 0 {
            return Ok(None);
        }
    }
    match by_position(table, sample)? {
        Some(roles) => Ok(Some((table.take_header(0)?, roles))),
        None => Ok(None),
    }
}

/// For a row whose cells are known names of `ends`.
fn is_header(table: &Table<'_>, sample: &Sample<'_>, at: usize, ends: [usize; 2]) -> bool {
    let (line, cells) = &sample[at];
    let named = columns::labels(cells, ends).first().copied();
    if cells.len() > 3 && (named.is_some() || at == 0) || is_marked(&cells[ends[0]], TAIL) {
        return true;
    }
    let label = named.or((0..cells.len()).find(|column| !ends.contains(column)));
    let evidence = Evidence::of(cells, Roles { ends, label }, &table.rows, SAMPLE);
    let an_end_recurs = evidence.ends_recur.contains(&true);
    let are_letters = ends.iter().all(|&end| cells[end].len() == 1);
    let follows_edges = sample[..at].iter().any(|row| row.1.len() == cells.len());
    let is_edge = match (named, label) {
        _ if evidence.is_numbered() && !follows_edges => return true,
        (Some(_), _) if !are_letters => evidence.label_recurs && (an_end_recurs || follows_edges),
        (Some(label), _) => {
            let is_usual = ["label", "type", "p"].contains(&&*plain(&cells[label]));
            follows_edges || evidence.label_recurs && (evidence.has_letters || !is_usual) || an_end_recurs && !is_usual
        }
        (None, Some(_)) => follows_edges || are_letters || evidence.label_recurs || an_end_recurs,
        (None, None) => follows_edges || are_letters && an_end_recurs || evidence.ends_recur == [true; 2],
    };
    if is_edge && at == 0 {
        table.warn(
            *line,
            &format!("this has the names of columns, but fits the other rows and is read as an edge; {IF_HEADER}"),
        );
    } else if !is_edge && (are_letters || an_end_recurs) {
        table.warn(*line, &format!("this is read as a header; {IF_EDGE}"));
    }
    !is_edge
}

/// The roles under a header with known names. It warns of each other column that could have had one.
fn roles(table: &Table<'_>, line: usize, header: &Cells<'_>, ends: [usize; 2], rows: &Sample<'_>) -> Roles {
    let values = |column: usize| rows.iter().filter_map(move |row| row.1.get(column)).filter(|cell| !cell.is_empty());
    let passed_over = |role: &str, chosen: usize, rival: usize| {
        let (chosen, rival) = (cite(&header[chosen]), cite(&header[rival]));
        table.warn(
            line,
            &format!("the column {chosen} is read as the {role} of an edge, and {rival} as a property; {RENAME}"),
        );
    };
    for (role, spellings, chosen) in [("tail", TAIL, ends[0]), ("head", HEAD, ends[1])] {
        let rival = columns::candidates(header, spellings).into_iter().find(|&column| column != chosen);
        rival.filter(|_| !is_marked(&header[chosen], spellings)).inspect(|&rival| passed_over(role, chosen, rival));
    }

    // Gephi's `Type` tells whether an edge is directed, and its `Label` is often empty.
    let is_direction =
        |cell: &str| ["directed", "undirected", "mixed"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    let labels = columns::labels(header, ends);
    let filled =
        Vec::from_iter(labels.iter().copied().take(TITLE_ROWS).filter(|&column| values(column).next().is_some()));
    let mut label = filled.first().or(labels.first()).copied();
    if let Some(chosen) = label.filter(|&chosen| !is_marked(&header[chosen], LABEL)) {
        let is_rival =
            |column: usize| column != chosen && (column == labels[0] || !values(column).all(|cell| is_direction(cell)));
        labels
            .iter()
            .take(TITLE_ROWS)
            .find(|&&column| is_rival(column))
            .inspect(|&&rival| passed_over("label", chosen, rival));
    }
    if filled.iter().any(|&column| {
        values(column).all(|cell| is_direction(cell))
            && values(column).any(|cell| cell.eq_ignore_ascii_case("undirected"))
    }) {
        table.warn(line, "an undirected edge is read as running from its source to its target; the pattern -[:T]- walks it both ways");
    }

    let is_word = |cell: &str| cell.starts_with(|first: char| !first.is_ascii_digit() && !"-+.".contains(first));
    if let Some(third) = (0..3).find(|column| !ends.contains(column))
        && (label, header.len(), &table.reader.options.label) == (None, 3, &None)
        && !header[third].is_empty()
        && !header[third].contains(':')
        && values(third).count() == rows.len()
        && values(third).all(|cell| is_word(cell))
    {
        table.warn(
            line,
            &format!(
                "the column {} is read as the label of an edge; with --label it is a property",
                cite(&header[third])
            ),
        );
        label = Some(third);
    }

    let is_knowledge_graph = label.is_some_and(|label| {
        [ends[1] + 1, ends[1] + 2] == [label, ends[0]]
            && [ends[1], label, ends[0]].map(|column| plain(&header[column])) == ["head", "relation", "tail"]
    });
    if is_knowledge_graph {
        table.warn(line, "an edge is read as running from `head` to `tail`, as in knowledge graphs; for the reverse, give --skip-rows 1 --columns target,label,source");
        return Roles { ends: [ends[1], ends[0]], label };
    }
    Roles { ends, label }
}

/// The roles, if the first row is a header that does not name both ends in known words.
fn by_position(table: &Table<'_>, sample: &Sample<'_>) -> Result<Option<Roles>> {
    let Some((line, cells)) = sample.first().filter(|first| first.1.len() > 1 && sample.len() > 1) else {
        return Ok(None);
    };
    if cells.iter().any(|cell| is_number(cell)) {
        return Ok(None);
    }
    let named = columns::find(cells, LABEL).filter(|&column| column < 3 && cells.len() > 2);
    let ends = match named {
        Some(0) => [1, 2],
        Some(1) => [0, 2],
        _ => [0, 1],
    };
    let roles = Roles { ends, label: named.or((cells.len() > 2).then_some(2)) };
    let evidence = Evidence::of(cells, roles, &table.rows, SAMPLE);
    let is_end_word = |column: usize| {
        let word = plain(&cells[column]);
        let stem = word.trim_end_matches(|each: char| each.is_ascii_digit());
        word.len() > 1 && [TAIL, HEAD, NODE, END_WORDS].iter().any(|known| known.contains(&stem))
            || cells[column].to_ascii_lowercase().ends_with("_id")
    };
    let are_words = ends.iter().all(|&end| {
        cells[end].chars().count() > 1
            && !cells[end].contains(|each: char| each.is_ascii_digit() || ":/".contains(each))
    });
    let are_end_words = ends.into_iter().all(is_end_word);
    let is_header = match named {
        _ if cells.len() > 3 && plain(&cells[0]) == "id" => false,
        // `type` and `label` are common labels in edge lists that come from RDF.
        Some(label) => {
            are_end_words
                || evidence.is_numbered()
                || are_words
                    && evidence.rows > 1
                    && (table.rows.dialect.separator.is_some() || !["type", "label"].contains(&&*cells[label]))
        }
        None => cells.len() == 2 && (are_end_words || evidence.is_numbered()) && sample[1].1.len() == 2,
    };
    if is_header && Evidence::of(cells, roles, &table.rows, usize::MAX).is_stranger() {
        let is_reversed =
            columns::rank(&cells[ends[0]], HEAD).is_some() || columns::rank(&cells[ends[1]], TAIL).is_some();
        let ends = if is_reversed { [ends[1], ends[0]] } else { ends };
        let [tail, head] = ends.map(|end| cite(&cells[end]));
        table.warn(*line, &format!("this is read as a header, and edges as running from {tail} to {head}; {IF_EDGE}"));
        return Ok(Some(Roles { ends, label: named }));
    }
    let full = || sample.iter().filter(|row| row.1.len() >= 3);
    if full().count() > 2
        && full().skip(1).all(|row| is_number(&row.1[0]))
        && full().take(1).flat_map(|row| &row.1).all(|cell| !is_number(cell))
    {
        refuse!(
            at * line,
            "this looks like a title, or a header with names that are not known; name the columns source, target and label, or give --columns, with --skip-rows 1 if it is no edge"
        );
    }
    if evidence.is_stranger() && (are_end_words || evidence.is_numbered() || are_words && evidence.rows > 1) {
        table.warn(*line, &format!("this shares no name with the rows below it, and is read as an edge; {IF_HEADER}"));
    }
    Ok(None)
}

impl Evidence {
    /// From at most so many of `rows`, less those that equal `cells`.
    fn of(cells: &Cells<'_>, roles: Roles, rows: &Rows<'_>, most: usize) -> Self {
        let (mut evidence, mut rows, mut other, mut left) = (Self::default(), rows.clone(), Vec::new(), most);
        while left > 0 && rows.read(&mut other).unwrap_or(false) {
            left -= 1;
            let ([Some(tail), Some(head)], true) = (roles.ends.map(|end| other.get(end)), other != *cells) else {
                continue;
            };
            evidence.rows += 1;
            evidence.numbered += usize::from(is_number(tail) && is_number(head));
            evidence.has_letters |= [tail, head].iter().any(|end| end.len() == 1 && !is_number(end));
            evidence.label_recurs |= roles.label.is_some_and(|label| other.get(label) == cells.get(label));
            for (recurs, end) in evidence.ends_recur.iter_mut().zip(roles.ends) {
                *recurs |= other.contains(&cells[end]);
            }
        }
        evidence
    }

    fn is_numbered(&self) -> bool {
        self.rows > 0 && self.numbered == self.rows
    }

    fn is_stranger(&self) -> bool {
        self.ends_recur == [false; 2] && !self.label_recurs
    }
}
