//! A standing query.

use std::hash::Hash;

use cfpq_core::output;
use cfpq_core::solve::{Run, Turn, drive};
use cfpq_core::source::View;

use crate::error::Outcome;
use crate::reader::Mirror;
use crate::{Error, ErrorKind, Monitor, Result, Source};

/// The pairs of a search, which follow the changes of its source. [`Search::watch`](crate::Search::watch) makes one.
///
/// It does not borrow the source. Change that, [`touch`](Self::touch) what you changed, and [`refresh`](Self::refresh).
///
/// ```
/// use cfpq::{Grammar, Graph};
///
/// let mut graph = Graph::from_iter([("a", "owns", "b")]);
/// let mut watch = "owns+".parse::<Grammar>()?.on(&graph).from(["a"]).watch(10)?;
/// let before = watch.standing().version;
///
/// graph.add_edge("b", "owns", "c");
/// watch.touch("b")?;
/// watch.touch("c")?;
/// assert_eq!(watch.refresh(&graph)?.count, 2);
/// assert_eq!(watch.changes(before)?.collect::<Result<Vec<_>, _>>()?, [("a", "c", true)]);
/// # Ok::<(), cfpq::Error>(())
/// ```
pub struct Watch<V, E> {
    pub(crate) mirror: Mirror<V, E>,
    pub(crate) run: output::Watch,
    pub(crate) monitor: Monitor,
}

/// A [`Watch`] as of its last refresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing {
    /// 1 at first, and one more after each refresh that changed the pairs.
    pub version: u64,
    /// How many pairs there are.
    pub count: u64,
    /// How many that refresh added.
    pub added: u64,
    /// How many it removed.
    pub removed: u64,
}

impl<V: Clone + Eq + Hash + 'static, E: Clone + 'static> Watch<V, E> {
    /// The vertex is new, or its labels, properties or edges may have changed. For an edge, touch both its ends.
    pub fn touch(&mut self, vertex: V) -> Result<()> {
        self.set_present(vertex, true)
    }

    /// The vertex is gone, until it is touched again. Touch the other ends of the edges that it had.
    pub fn remove(&mut self, vertex: V) -> Result<()> {
        self.set_present(vertex, false)
    }

    /// Later refreshes report to `monitor`, and stop when that says so.
    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.monitor = monitor.clone();
    }

    /// Catches up with what has been touched in `source`. After an error the last version stands, and it may be tried again.
    pub fn refresh<S: Source<Vertex = V, Edge = E> + ?Sized>(&mut self, source: &S) -> Result<Standing> {
        self.catch_up(source)?;
        Ok(self.standing())
    }

    /// Its version and its count.
    pub fn standing(&self) -> Standing {
        let output::Standing { version, count, added, removed } = self.run.standing();
        Standing { version, count, added, removed }
    }

    /// The net difference from version `since` to the last: first, second, and whether the pair was added.
    ///
    /// Version 0 is the empty answer. One that has been let go is an error of the kind [`ErrorKind::Name`].
    pub fn changes(&mut self, since: u64) -> Result<impl Iterator<Item = Result<(V, V, bool)>> + use<'_, V, E>> {
        let unknown = || Error::of(ErrorKind::Name, format!("the watch has no version {since}; begin again from 0"));
        let mut changes = Some(self.run.changes(since).map_err(Error::engine)?.ok_or_else(unknown)?);
        let mut next = 0;
        Ok(std::iter::from_fn(move || {
            if next == changes.as_ref()?.rows().len() {
                if let Err(error) = self.run.list(changes.as_mut()?) {
                    changes = None;
                    return Some(Err(Error::engine(error)));
                }
                next = 0;
            }
            let &(first, second, is_added) = changes.as_ref()?.rows().get(next)?;
            next += 1;
            Some(Ok((
                self.mirror.vertices[first.index()].clone(),
                self.mirror.vertices[second.index()].clone(),
                is_added,
            )))
        }))
    }

    fn set_present(&mut self, vertex: V, is_present: bool) -> Result<()> {
        self.mirror.touch(vertex, is_present).and_then(|id| self.run.set_present(id, is_present)).map_err(Error::engine)
    }

    fn catch_up<S: Source<Vertex = V, Edge = E> + ?Sized>(&mut self, source: &S) -> Outcome<()> {
        let Self { mirror, run, monitor } = self;
        mirror.catch_up(source, run)?;
        run.refresh();
        let view = &mut View { vertex_count: mirror.vertices.len(), relations: &Vec::from_iter(&mirror.relations) };
        let goes_on = |run: &output::Watch| monitor.report(run.standing().count, run.solvers());
        if !goes_on(run) || drive(run, view, goes_on)? != Turn::Done {
            return Err(cfpq_core::Error::Stopped.into());
        }
        goes_on(run);
        Ok(())
    }
}
