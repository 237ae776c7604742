//! The memory limit and the standard error of one command, and the files that it reads with them.

use std::io;
use std::path::Path;

use cfpq::{Compiler, Grammar, Input, LoadedGraph, LoadedVertex, Loader, Memory, Result};

use crate::args::{GrammarSource, Reading};
use crate::progress::Progress;

pub const STANDARD_INPUT: &str = "-";

pub struct Session<'a> {
    pub reading: &'a Reading,
    pub memory: Memory,
    pub progress: Progress,
}

impl<'a> Session<'a> {
    pub fn new(reading: &'a Reading) -> Self {
        let memory = Memory::named(reading.max_memory.unwrap_or(usize::MAX), "--max-memory");
        Self { reading, memory, progress: Progress::new() }
    }

    pub fn graph(&self, path: &Path) -> Result<LoadedGraph> {
        self.progress.loading();
        match &self.reading.nodes {
            Some(nodes) => self.loader().graph_with_nodes(input(path), input(nodes)),
            None => self.loader().graph(input(path)),
        }
    }

    pub fn grammar(&self, source: &GrammarSource) -> Result<Grammar> {
        let mut compiler = source.start.iter().fold(Compiler::new().memory(&self.memory), Compiler::start);
        compiler = source.grammar_format.into_iter().fold(compiler, Compiler::format);
        for (name, value) in &source.param {
            compiler = compiler.param(name, value.clone());
        }
        match &source.grammar_file {
            Some(path) => self.loader().grammar(input(path), &compiler),
            None => compiler.compile(source.text.as_deref().unwrap_or_default()),
        }
    }

    /// `None` for every vertex.
    pub fn vertices(
        &self,
        graph: &LoadedGraph,
        names: &[String],
        file: Option<&Path>,
    ) -> Result<Option<Vec<LoadedVertex>>> {
        let mut listed = file.map(|file| self.loader().vertices(input(file), graph)).transpose()?;
        for name in names {
            listed.get_or_insert_default().push(graph.vertex(name)?);
        }
        Ok(listed)
    }

    fn loader(&self) -> Loader<'_> {
        let Reading { graph_format, columns, separator, skip_rows, label, comments, encoding, .. } = self.reading;
        let mut loader = Loader::new().memory(&self.memory).skip_rows(*skip_rows);
        loader = graph_format.iter().copied().fold(loader, Loader::format);
        loader = columns.iter().fold(loader, Loader::columns);
        loader = separator.iter().copied().fold(loader, Loader::separator);
        loader = label.iter().fold(loader, Loader::label);
        loader = comments.iter().map(|marks| if marks == "none" { "" } else { marks }).fold(loader, Loader::comments);
        loader = encoding.iter().copied().fold(loader, Loader::encoding);
        loader.on_warning(|warning| self.progress.warn(warning))
    }
}

fn input(path: &Path) -> Input<'static> {
    if path.as_os_str() == STANDARD_INPUT { Input::stream("standard input", io::stdin()) } else { path.into() }
}
