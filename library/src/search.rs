//! A query on a source, and its lazy results.

use std::marker::PhantomData;

use cfpq_core::budget::Budget;
use cfpq_core::output::{Event, Path, PathOptions, Paths, PerPair, Reach};
use cfpq_core::solve::{Ends, Options, Run, Vertices};

use crate::program::Program;
use crate::query::{Stack, pop};
use crate::reader::Reader;
use crate::{Error, Result, Source};

/// A search that has not begun. Unless it is told otherwise, paths may start and end anywhere.
#[must_use = "a search does nothing until its pairs or values are taken"]
pub struct Search<'s, S: Source + ?Sized, T> {
    source: &'s S,
    program: Program<S::Vertex, S::Edge>,
    starts: Option<Vec<S::Vertex>>,
    targets: Option<Vec<S::Vertex>>,
    max_bytes: usize,
    value: PhantomData<fn() -> T>,
}

impl<'s, S: Source + ?Sized, T: 'static> Search<'s, S, T> {
    /// Only paths that start at one of `starts`.
    pub fn from(self, starts: impl IntoIterator<Item = S::Vertex>) -> Self {
        Self { starts: Some(starts.into_iter().collect()), ..self }
    }

    /// Only paths that end at one of `targets`.
    pub fn to(self, targets: impl IntoIterator<Item = S::Vertex>) -> Self {
        Self { targets: Some(targets.into_iter().collect()), ..self }
    }

    /// Fail rather than hold more than about `bytes`, apart from what vertices and edges hold on the heap.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_bytes: bytes, ..self }
    }

    /// Each pair of vertices that a matching path joins, once, in no promised order. No action runs.
    #[allow(clippy::type_complexity, reason = "a name for it would be one more public item")]
    pub fn pairs(self) -> Result<impl Iterator<Item = Result<(S::Vertex, S::Vertex)>> + use<'s, S, T>> {
        let (reader, ends, budget) = self.begin(false)?;
        let run = Reach::new(&reader.compiled.query, ends, &Options::default(), &budget).map_err(Error::new)?;
        rows(reader, run, |reader, run, at| {
            let (first, second) = run.pairs().get(at)?;
            Some((reader.vertices[first.index()].clone(), reader.vertices[second.index()].clone()))
        })
    }

    /// The value of each matching path, shortest first, without end if the paths have none.
    ///
    /// A path that matches in several ways comes once, with the value of one of them.
    pub fn values(self) -> Result<impl Iterator<Item = Result<T>> + use<'s, S, T>> {
        let (reader, ends, budget) = self.begin(true)?;
        let options =
            PathOptions { per_pair: PerPair::All, trees: reader.compiled.label.is_none(), ..PathOptions::default() };
        let run = Paths::new(&reader.compiled.query, ends, &options, &budget).map_err(Error::new)?;
        rows(reader, run, |reader, run, at| Some(value(reader, run.path(at)?)))
    }

    pub(crate) fn new(source: &'s S, program: Program<S::Vertex, S::Edge>) -> Self {
        Self { source, program, starts: None, targets: None, max_bytes: usize::MAX, value: PhantomData }
    }

    fn begin(self, with_actions: bool) -> Result<(Reader<'s, S>, Ends, Budget)> {
        let budget = Budget::new(self.max_bytes, "`max_memory`");
        let mut reader = Reader::new(self.source, self.program.compile(with_actions)?, &budget);
        if self.starts.is_none() && self.targets.is_none() {
            reader.read_vertices()?;
        }
        let mut ids = |listed: Option<Vec<S::Vertex>>| {
            let ids = listed.map(|listed| listed.into_iter().map(|vertex| reader.id(vertex)).collect());
            ids.transpose().map(|ids| ids.map_or(Vertices::All, Vertices::Listed)).map_err(Error::new)
        };
        let ends = Ends { starts: ids(self.starts)?, targets: ids(self.targets)? };
        Ok((reader, ends, budget))
    }
}

/// `row` gives the row at a position of the run's current output. An error is the last item.
fn rows<S: Source + ?Sized, R: Run, T>(
    mut reader: Reader<'_, S>,
    mut run: R,
    row: fn(&Reader<'_, S>, &R, usize) -> Option<T>,
) -> Result<impl Iterator<Item = Result<T>>> {
    reader.prepare(&run)?;
    let (mut next, mut is_over) = (None, false);
    Ok(std::iter::from_fn(move || {
        while !is_over {
            if let Some(row) = next.and_then(|at| row(&reader, &run, at)) {
                next = next.map(|at| at + 1);
                return Some(Ok(row));
            }
            let outcome = reader.advance(&mut run);
            (next, is_over) = (Some(0), !matches!(outcome, Ok(true)));
            if let Err(error) = outcome {
                return Some(Err(error));
            }
        }
        None
    }))
}

/// Runs the actions along a path. A text grammar has none, and leaves the `()` that the stack begins with.
fn value<S: Source + ?Sized, T: 'static>(reader: &Reader<'_, S>, path: Path<'_>) -> T {
    let (mut stack, mut steps): (Stack, _) = (vec![Box::new(())], 0);
    for event in path.tree {
        match event {
            Event::Step(_) => {
                stack.push(Box::new(reader.edges[path.steps[steps].edge.0 as usize].0.clone()));
                steps += 1;
            }
            Event::Test(_) => stack.push(Box::new(reader.vertices[path.vertex(steps).index()].clone())),
            Event::Checkpoint(id) => reader.compiled.actions[id.index()](&mut stack),
            Event::Enter(_) | Event::Leave(_) => {}
        }
    }
    pop(&mut stack)
}
