//! `cfpq convert --neo4j`: the files of `neo4j-admin database import`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use cfpq::LoadedGraph;

use super::Out;
use super::session::Session;

pub(super) fn write(session: &Session<'_>, source: &Path, folder: &Path, out: &mut Out) -> Result<()> {
    let graph = session.graph(source)?;
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let mut command = "neo4j-admin database import full neo4j --multiline-fields=true".to_owned();
    let nodes: fn(&LoadedGraph, File) -> io::Result<()> = LoadedGraph::write_neo4j_nodes;
    for (kind, rows) in [("nodes", nodes), ("relationships", LoadedGraph::write_neo4j_relationships)] {
        // The importer needs absolute paths.
        let path = std::path::absolute(folder.join(format!("{kind}.csv")))?;
        let write = || {
            let inputs = [Some(source), session.reading.nodes.as_deref()].into_iter().flatten();
            let is_input =
                path.canonicalize().is_ok_and(|path| inputs.flat_map(Path::canonicalize).any(|input| input == path));
            anyhow::ensure!(!is_input, "it is an input of this command; choose another folder");
            Ok(rows(&graph, File::create(&path)?)?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))?;
        command += &format!(" '--{kind}={}'", path.display().to_string().replace('\'', r"'\''"));
    }
    session.progress.clear();
    Ok(writeln!(out, "{command}")?)
}
