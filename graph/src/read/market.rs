//! MatrixMarket files: one for each label, named after it.
//!
//! Indexes are the vertices' names as written, so it does not matter whether they count from zero or from one.

use std::path::{Path, PathBuf};

use cfpq_core::text::spelling::cite;

use super::{Input, Reader, Text};
use crate::error::{Error, Result, refuse};
use crate::store::Builder;

/// The files may also be in a folder `graph` inside `folder`.
pub fn read_folder(folder: &Path, reader: &Reader<'_>) -> Result<Builder> {
    let inner = folder.join("graph");
    let folder = if inner.is_dir() { &inner } else { folder };
    let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> =
        entries.map_err(|error| Error::from(error).cannot("list", &folder.display().to_string()))?;
    files.retain(|file| label(&file.to_string_lossy()).is_some_and(|label| !label.starts_with("._")));
    files.sort();
    if files.is_empty() {
        refuse!("{} is a folder with no .mtx file in it", folder.display());
    }
    let bytes = files.iter().filter_map(|file| file.metadata().ok()).map(|metadata| metadata.len() as usize).sum();
    let mut builder = Builder::new(bytes, reader.budget);
    for file in files {
        let text = reader.text(Input::Path(file))?;
        read(&text, &mut builder).map_err(|error| error.in_file(&text.name))?;
    }
    Ok(builder)
}

fn label(file: &str) -> Option<&str> {
    let (stem, extension) = Path::new(file).file_name()?.to_str()?.trim_end_matches(".gz").rsplit_once('.')?;
    extension.eq_ignore_ascii_case("mtx").then_some(stem)
}

pub fn read(text: &Text, builder: &mut Builder) -> Result<()> {
    let Some(label) = label(&text.name) else {
        refuse!("a MatrixMarket file is named after its label, as in subClassOf.mtx")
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
