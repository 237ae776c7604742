//! Tells a table's separator and quotes by trying each on its first rows.

use super::Table;
use super::columns::{NODE, TAIL, rank};
use super::rows::{Dialect, Rows, Sample};
use crate::Result;
use crate::read::{Reader, Separator, Text};

/// Among those that fit equally well, the last wins: names hold it least often.
const SEPARATORS: [(Separator, &str); 5] = [
    (Separator::Space, "space"),
    (Separator::Pipe, "pipe"),
    (Separator::Semicolon, "semicolon"),
    (Separator::Comma, "comma"),
    (Separator::Tab, "tab"),
];
const SPACE: usize = 0;
const TAB: usize = 4;

/// What one separator makes of the first rows.
struct Trial<'t> {
    rows: Rows<'t>,
    /// The rows with all the cells that a row needs, with just two, and with two or more.
    full: usize,
    pairs: usize,
    parted: usize,
    /// Whether each row is an edge as it stands: three cells, or four with an index.
    are_edges: bool,
    /// The rows whose first cell ends in another separator, so that this one only pads it.
    padded: usize,
}

impl<'t> Table<'t> {
    /// A row needs `least` cells, unless it is an edge with no label.
    pub(super) fn open(
        text: &'t Text,
        reader: &'t Reader<'t>,
        chosen: Option<Separator>,
        least: usize,
    ) -> Result<Self> {
        let (mut content, mut line, comments) = (text.content.as_str(), 1, reader.options.comments.as_deref());
        let mut stated = chosen.map(Separator::byte);
        if let Some((hint, rest)) = content.split_once('\n')
            && let Some(&[separator]) = hint.trim_end_matches('\r').strip_prefix("sep=").map(str::as_bytes)
        {
            (content, line, stated) = (rest, 2, Some(Some(separator)));
        }
        // KONECT's files begin so. Further down `%` is no comment, since LLVM's names begin with it.
        while comments.is_none() && content.starts_with("% ") {
            (content, line) = (content.split_once('\n').map_or("", |(_, rest)| rest), line + 1);
        }
        let (mut start, mut account) =
            (Rows::new(content, line, Dialect { comments, ..Dialect::parted_by(None) }), reader.budget.account());
        start.widen(|name| [TAIL, NODE].iter().any(|known| rank(name, known).is_some()), &mut account)?;
        let with = |separator| {
            let mut rows = start.clone();
            rows.dialect.separator = separator;
            with_quotes(rows, content)
        };
        let rows = stated.map(with).unwrap_or_else(|| {
            let trials = SEPARATORS.map(|(separator, _)| Trial::of(with(separator.byte()), least));
            let (best, rival) = choose(&trials, least);
            if let Some(rival) = rival {
                let [best, rival] = [best, rival].map(|at| SEPARATORS[at].1);
                reader.warn_in(text, &format!("the cells are read as parted by a {best}, and could be by a {rival}; --separator {best} or --separator {rival} settles it"));
            }
            trials[best].rows.clone()
        });
        Ok(Self { text, reader, rows, _wide_rows: account })
    }
}

/// The separator, and another that fits as well.
fn choose(trials: &[Trial<'_>; 5], least: usize) -> (usize, Option<usize>) {
    let (tab, space) = (&trials[TAB], &trials[SPACE]);
    let is_padding = tab.parted > 0 && tab.padded == tab.parted;
    let best_by = |score: fn(&Trial<'_>) -> usize| {
        (0..TAB + usize::from(!is_padding)).max_by_key(|&at| score(&trials[at])).unwrap_or(TAB)
    };
    let (best, paired) = (best_by(|trial| trial.full), best_by(|trial| trial.pairs));
    let (full, pairs) = (trials[best].full, if least > 2 { trials[paired].pairs } else { 0 });
    if pairs > full {
        (paired, None)
    } else if best == TAB {
        (if space.full == full && is_aligned(&tab.rows.sample(), least) { SPACE } else { TAB }, None)
    } else if best != SPACE && tab.parted >= full && !is_padding {
        // A name may hold any punctuation, but hardly a tab.
        (TAB, None)
    } else if pairs < full || paired <= best {
        (best, None)
    } else if best == SPACE && !space.are_edges {
        (paired, None)
    } else {
        (best, Some(paired))
    }
}

/// Tabs that line cells up leave empty cells between them. A column of row numbers has an empty name instead.
fn is_aligned(sample: &Sample<'_>, least: usize) -> bool {
    let is_numbered = matches!(sample, [(_, header), (_, row), ..] if header[0].is_empty() && !row[0].is_empty() && header.len() == row.len());
    !is_numbered && sample.first().is_some_and(|row| row.1.iter().take(least).any(|cell| cell.is_empty()))
}

/// An apostrophe may begin a name, so single quotes count only if they enclose a whole column, or even out the rows.
fn with_quotes<'t>(plain: Rows<'t>, content: &str) -> Rows<'t> {
    if memchr::memchr(b'\'', &content.as_bytes()[..content.len().min(1 << 16)]).is_none() {
        return plain;
    }
    let mut quoting = plain.clone();
    quoting.dialect.quotes = b"\"'";
    let (before, after) = (plain.sample(), quoting.sample());
    let is_even = |sample: &Sample<'_>| sample.windows(2).all(|rows| rows[0].1.len() == rows[1].1.len());
    let lost_quotes = |column: usize| {
        // The first row may be a header, with none.
        let mut rows = before.iter().zip(&after).skip(usize::from(before.len() > 1));
        rows.all(|(before, after)| {
            before.1.get(column).is_some_and(|cell| cell.starts_with('\'') && after.1.get(column) != Some(cell))
        })
    };
    let fits = after.len() >= before.len() && ((0..3).any(lost_quotes) || is_even(&after) && !is_even(&before));
    if fits && after.iter().any(|row| row.1.len() > 1) { quoting } else { plain }
}

impl<'t> Trial<'t> {
    fn of(rows: Rows<'t>, least: usize) -> Self {
        let mut trial = Self { rows: rows.clone(), full: 0, pairs: 0, parted: 0, are_edges: true, padded: 0 };
        rows.preview(|_, cells| {
            let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
            trial.full += usize::from(filled >= least);
            trial.pairs += usize::from(filled == 2 && cells.len() == 2);
            trial.parted += usize::from(filled >= 2);
            trial.are_edges &= cells.len() == 3 || cells.len() == 4 && cells[2].ends_with("_i");
            trial.padded += usize::from(filled >= 2 && cells[0].ends_with([',', ';', '|']) && cells[0].len() > 1);
        });
        trial
    }
}
