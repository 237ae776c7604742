//! MatrixMarket files: one for each label, named after it.
//!
//! Indexes are the vertices' names as written, so it does not matter whether they count from zero or from one.

use cfpq_core::text::spelling::cite;

use super::Text;
use super::text::name_before;
use crate::error::{Result, refuse};
use crate::store::Builder;

pub const ENDING: &str = "mtx";

/// `label` is in place of the file's name.
pub fn read(text: &Text, label: Option<&str>, builder: &mut Builder) -> Result<()> {
    let Some(label) = label.or(name_before(&text.name, ENDING)) else {
        refuse!("a MatrixMarket file is named after its label, as in subClassOf.mtx; or give --label")
    };
    let banner = text.content.trim_start().lines().next().unwrap_or_default().to_ascii_lowercase();
    if !banner.starts_with("%%matrixmarket") || !banner.contains("coordinate") {
        refuse!(at 1, "expected `%%MatrixMarket matrix coordinate …`");
    }
    let is_mirrored = banner.contains("symmetric") || banner.contains("hermitian");
    let mut lines = (1..)
        .zip(text.content.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']));
    let Some((line, sizes)) = lines.next() else { refuse!("the line with the matrix's size is missing") };
    let Ok(&[rows, columns, expected]) =
        sizes.split_whitespace().take(4).map(str::parse).collect::<Result<Vec<u64>, _>>().as_deref()
    else {
        refuse!(at line, "expected the numbers of rows, columns and entries, found {}", cite(sizes));
    };
    let mut entries = 0;
    for (line, entry) in lines {
        let mut cells = entry.split_whitespace();
        let mut index = |size| cells.next().filter(|cell| cell.parse().is_ok_and(|index: u64| index <= size));
        let (Some(tail), Some(head)) = (index(rows), index(columns)) else {
            refuse!(at line, "expected a row and a column of a {rows} by {columns} matrix, found {}", cite(entry));
        };
        builder.add_edge(tail, head, label)?;
        if is_mirrored && tail != head {
            builder.add_edge(head, tail, label)?;
        }
        entries += 1;
    }
    if entries != expected {
        refuse!(at line, "it announces {expected} entries, and {entries} follow");
    }
    Ok(())
}
