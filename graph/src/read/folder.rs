//! A folder with a file for each label: matrices, or Datalog facts.

use std::path::{Path, PathBuf};

use super::table::facts;
use super::text::name_before;
use super::{Input, Reader, market};
use crate::error::{Error, Result, refuse};
use crate::store::Builder;

/// The files may also be in a folder `graph` inside `folder`.
pub fn read(folder: &Path, reader: &Reader<'_>) -> Result<Builder> {
    let inner = folder.join("graph");
    let folder = if inner.is_dir() { &inner } else { folder };
    let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> =
        entries.map_err(|error| Error::from(error).cannot("list", &folder.display().to_string()))?;
    let has =
        |file: &Path, ending| name_before(&file.to_string_lossy(), ending).is_some_and(|name| !name.starts_with("._"));
    let Some(ending) =
        [market::ENDING, facts::ENDING].into_iter().find(|ending| files.iter().any(|file| has(file, ending)))
    else {
        refuse!("{} is a folder with no .mtx or .facts file in it", folder.display());
    };
    files.retain(|file| has(file, ending));
    files.sort();
    let bytes = files.iter().filter_map(|file| file.metadata().ok()).map(|metadata| metadata.len() as usize).sum();
    let mut builder = Builder::new(bytes, reader.budget);
    for file in files {
        let text = reader.text(Input::Path(file))?;
        let outcome = match name_before(&text.name, facts::ENDING) {
            Some(relation) => facts::read_relation(&text, relation, reader, &mut builder),
            None => market::read(&text, None, &mut builder),
        };
        outcome.map_err(|error| error.in_file(&text.name))?;
    }
    Ok(builder)
}
