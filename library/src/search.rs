//! A query on a source: its options, and the results that it can give.

use std::marker::PhantomData;

use cfpq_core::budget::Budget;
use cfpq_core::output::{self, Event, ForestSearch, PathLimits, PathOptions, Paths, Reach, Refinement, Subgraph};
use cfpq_core::pool;
use cfpq_core::solve::{self, Ends, Goal, Options, Run};

use crate::error::Outcome;
use crate::node::{Stack, pop};
use crate::places::Places;
use crate::program::{Compiled, Program};
use crate::reader::{Mirror, Reader};
use crate::running::Running;
use crate::source::Sealed;
use crate::{Error, ErrorKind, Forest, Gpu, Grammar, Memory, Monitor, Path, Query, Result, Source, Watch};

/// A search that has not begun. Unless it is told otherwise, paths may start and end anywhere.
///
/// Its iterators are lazy: they work only while the next item is awaited, and an error is their last item.
#[must_use = "a search does nothing until its pairs or values are taken"]
pub struct Search<'s, S: Source + ?Sized, T> {
    source: &'s S,
    program: Program<S::Vertex, S::Edge>,
    places: Places<S::Vertex>,
    memory: Memory,
    monitor: Monitor,
    is_strict: bool,
    threads: usize,
    algorithm: Algorithm,
    per_pair: Option<PerPair>,
    paths: PathOptions,
    value: PhantomData<fn() -> T>,
}

/// How pairs are found. It never changes the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Whichever suits the grammar, the graph and the starts.
    #[default]
    Auto,
    /// Generalised LL parsing of the graph.
    Gll,
    /// Products of Boolean matrices.
    Matrix,
    /// The same products on the [`Gpu`], in a build with the feature `gpu`. It gives only pairs and counts.
    Gpu,
}

/// How many paths of each pair are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PerPair {
    /// The shortest so many, in order of length within each pair.
    Shortest(u64),
    /// All of them, shortest first over all pairs.
    All,
}

/// What a path may repeat, as GQL names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PathMode {
    /// Anything.
    #[default]
    Walk,
    /// No edge, as in Cypher's `MATCH`.
    Trail,
    /// No vertex.
    Acyclic,
    /// No vertex, except that the last may be the first.
    Simple,
}

/// A part of the subgraph that [`Search::subgraph`] gives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Element<V, E> {
    /// A vertex.
    Vertex(V),
    /// An edge, as tail, edge and head, whichever way it was walked.
    Edge(V, E, V),
}

impl<V, E, T: 'static> Query<V, E, T> {
    /// Prepares a search of `source`.
    pub fn on<'s, S: Source<Vertex = V, Edge = E> + ?Sized>(&self, source: &'s S) -> Search<'s, S, T> {
        Search::new(source, Program::Combinators(self.node.clone()))
    }
}

impl Grammar {
    /// Prepares a search of `source`, whose edges are their labels. The value of a match is `()`.
    pub fn on<'s, S: Source<Edge: AsRef<str>> + ?Sized>(&self, source: &'s S) -> Search<'s, S, ()> {
        Search::new(source, Program::Text(self.clone(), AsRef::as_ref))
    }
}

#[allow(clippy::type_complexity, reason = "a name for each iterator would be one more public item")]
impl<'s, S: Source + ?Sized, T: 'static> Search<'s, S, T> {
    /// Only paths that start at one of `starts`.
    pub fn from(self, starts: impl IntoIterator<Item = S::Vertex>) -> Self {
        Self { places: Places { starts: Some(starts.into_iter().collect()), ..self.places }, ..self }
    }

    /// Only paths that end at one of `targets`.
    pub fn to(self, targets: impl IntoIterator<Item = S::Vertex>) -> Self {
        Self { places: Places { targets: Some(targets.into_iter().collect()), ..self.places }, ..self }
    }

    /// Only paths that touch none of `vertices`, at their ends either.
    pub fn avoid(self, vertices: impl IntoIterator<Item = S::Vertex>) -> Self {
        Self { places: Places { denied: vertices.into_iter().collect(), ..self.places }, ..self }
    }

    /// Only paths that touch no vertex but `vertices`.
    pub fn within(self, vertices: impl IntoIterator<Item = S::Vertex>) -> Self {
        Self { places: Places { allowed: Some(vertices.into_iter().collect()), ..self.places }, ..self }
    }

    /// Fail rather than hold more than about `bytes`, apart from what vertices and edges hold on the heap.
    pub fn max_memory(self, bytes: usize) -> Self {
        self.memory(&Memory::named(bytes, "`max_memory`"))
    }

    /// In place of [`Self::max_memory`], a limit that is shared with other work.
    pub fn memory(self, memory: &Memory) -> Self {
        Self { memory: memory.clone(), ..self }
    }

    /// Reports to `monitor`, and stops when that says so.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Whether a type, label or property key that the source lacks is an error, rather than matching nothing.
    ///
    /// To tell, any source but a [`LoadedGraph`](crate::LoadedGraph) is read whole. Combinators name nothing.
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// The most threads to use: by default the cores, at most 4. Only the caller's thread reads the source.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: pool::usable_threads(count), ..self }
    }

    /// How pairs are found and counted.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// By default [`Self::paths`] gives one shortest path of each pair, and [`Self::values`] takes all.
    pub fn paths_per_pair(self, per_pair: PerPair) -> Self {
        Self { per_pair: Some(per_pair), ..self }
    }

    /// Leaves paths of more edges out of [`Self::paths`] and [`Self::values`].
    pub fn max_length(self, edges: u64) -> Self {
        Self { paths: PathOptions { max_length: Some(edges), ..self.paths }, ..self }
    }

    /// What [`Self::paths`] and [`Self::values`] may repeat. Pairs and subgraphs are always those of walks.
    pub fn path_mode(self, mode: PathMode) -> Self {
        let mode = match mode {
            PathMode::Walk => output::PathMode::Walk,
            PathMode::Trail => output::PathMode::Trail,
            PathMode::Acyclic => output::PathMode::Acyclic,
            PathMode::Simple => output::PathMode::Simple,
        };
        Self { paths: PathOptions { mode, ..self.paths }, ..self }
    }

    /// Whether a pair also gets every path that is as short, or as cheap, as its last.
    pub fn ties(self, ties: bool) -> Self {
        Self { paths: PathOptions { ties, ..self.paths }, ..self }
    }

    /// Makes [`Self::paths`] the cheapest by the edges' property `key`, in place of the shortest. For grammar text.
    ///
    /// An edge that the search takes must have a number there, zero or more, or it is an error of the kind
    /// [`Input`](crate::ErrorKind::Input).
    pub fn weight(self, key: impl Into<String>) -> Self {
        Self { paths: PathOptions { weight: Some(key.into()), ..self.paths }, ..self }
    }

    /// Whether each of [`Self::paths`] has its [`Path::tree`].
    pub fn trees(self, has_trees: bool) -> Self {
        Self { paths: PathOptions { trees: has_trees, ..self.paths }, ..self }
    }

    /// Each pair of vertices that a matching path joins, once, in no promised order. No action runs.
    pub fn pairs(self) -> Result<impl Iterator<Item = Result<(S::Vertex, S::Vertex)>> + use<'s, S, T>> {
        let pair = |reader: &Reader<'s, S>, run: &Reach, at: usize| {
            let (first, second) = run.pairs()[at];
            Ok((reader.vertex(first), reader.vertex(second)))
        };
        Ok(self.reach(Goal::Pairs)?.rows(|run| run.pairs().len(), pair))
    }

    /// The same pairs, up to some thousands at a time, as they are found. This is the faster way to take very many.
    pub fn pair_batches(self) -> Result<impl Iterator<Item = Result<Vec<(S::Vertex, S::Vertex)>>> + use<'s, S, T>> {
        Ok(self.reach(Goal::Pairs)?.rows(|_| 1, |reader, run, _| Ok(reader.pairs(run.pairs()))))
    }

    /// The number of pairs, which is much faster to find than the pairs.
    pub fn count(self) -> Result<u64> {
        Ok(self.reach(Goal::Count)?.finish()?.run.count())
    }

    /// Whether a matching path leads from `first` to `second`, which take the place of any starts and targets.
    pub fn is_reachable(self, first: S::Vertex, second: S::Vertex) -> Result<bool> {
        Ok(self.from([first]).to([second]).count()? > 0)
    }

    /// The matching paths, each once. No action runs.
    ///
    /// Where the iterator's `size_hint` is above zero, the next path is at hand and takes no search.
    pub fn paths(self) -> Result<impl Iterator<Item = Result<Path<S::Vertex, S::Edge>>> + use<'s, S, T>> {
        let (mut account, has_cost) = (self.memory.0.account(), self.paths.weight.is_some());
        let copy =
            move |reader: &Reader<'s, S>, run: &Paths, at| Path::copy(path(run, at), has_cost, reader, &mut account);
        Ok(self.list(PerPair::Shortest(1), false)?.rows(|run| run.paths().len(), copy))
    }

    /// The value of each matching path, shortest first, without end if the paths have none.
    ///
    /// A path that matches in several ways comes once, with the value of one of them.
    pub fn values(self) -> Result<impl Iterator<Item = Result<T>> + use<'s, S, T>> {
        let has_actions = matches!(self.program, Program::Combinators(_));
        let running = self.trees(has_actions).list(PerPair::All, true)?;
        Ok(running.rows(|run| run.paths().len(), |reader, run, at| Ok(value(reader, path(run, at)))))
    }

    /// Each vertex and each edge that lies on some matching path, once. An edge comes after its ends.
    pub fn subgraph(self) -> Result<impl Iterator<Item = Result<Element<S::Vertex, S::Edge>>> + use<'s, S, T>> {
        let element = |reader: &Reader<'s, S>, run: &Subgraph, at: usize| {
            Ok(match at.checked_sub(run.vertices().len()).map(|at| run.edges()[at]) {
                None => Element::Vertex(reader.vertex(run.vertices()[at])),
                Some(edge) => Element::Edge(reader.vertex(edge.tail), reader.edge(edge.id), reader.vertex(edge.head)),
            })
        };
        self.refuse_gpu("a subgraph")?;
        let running = self.begin(false, |query, ends, budget| Subgraph::new(query, ends, &[], budget))?;
        Ok(running.rows(|run| run.vertices().len() + run.edges().len(), element))
    }

    /// Every derivation of every matching path.
    pub fn forest(self) -> Result<Forest<'s, S>> {
        self.refuse_gpu("a forest")?;
        let limits = PathLimits::default();
        let Running { mut reader, mut run, .. } =
            self.begin(false, |query, ends, budget| ForestSearch::new(query, ends, &limits, budget))?.finish()?;
        reader.drop_relations();
        Ok(Forest { forest: run.take_forest().expect("the search is done"), reader })
    }

    /// The pairs that *one* path may join while it matches this grammar and all `others`: first, second, and whether the
    /// pair is certain. No true pair is left out. For grammar text.
    ///
    /// A pair is certain if `witness` joins it: a grammar whose words you know to match them all. With `distinct_ends`,
    /// a path from a vertex to itself does not count.
    pub fn refine(
        self,
        others: &[Grammar],
        witness: Option<&Grammar>,
        distinct_ends: bool,
    ) -> Result<impl Iterator<Item = Result<(S::Vertex, S::Vertex, bool)>> + use<'s, S, T>> {
        self.refuse_gpu("a refinement")?;
        let &Program::Text(_, label) = &self.program else {
            return Err(Error::of(ErrorKind::Unsupported, "refinement is of grammar text, and not of combinators"));
        };
        let query = |grammar| {
            let mut reader = Reader::new(self.source, Compiled::text(grammar, label), &self.memory.0)?;
            if self.is_strict { reader.check_names() } else { Ok(()) }.map(|()| reader.query())
        };
        let (queries, options) =
            (others.iter().chain(witness).map(query).collect::<Outcome<Vec<_>>>()?, self.options());
        let running = self.begin(false, |first, ends, budget| {
            let grammars =
                Vec::from_iter([first].into_iter().chain(queries[..others.len()].iter().map(|query| &**query)));
            Refinement::new(
                (&grammars, queries.get(others.len()).map(|query| &**query)),
                ends,
                distinct_ends,
                &options,
                budget,
            )
        })?;
        let row = |reader: &Reader<'s, S>, run: &Refinement, at: usize| {
            let (first, second, is_certain) = run.pairs()[at];
            Ok((reader.vertex(first), reader.vertex(second), is_certain))
        };
        Ok(running.rows(|run| run.pairs().len(), row))
    }

    /// A standing query: the pairs, which then follow the changes of the source. It reads the whole source once.
    ///
    /// [`Watch::changes`] will reach back over so many `versions`.
    pub fn watch(self, versions: usize) -> Result<Watch<S::Vertex, S::Edge>> {
        self.refuse_gpu("a watch")?;
        let (compiled, budget) = (self.program.compile(false).map_err(Error::engine)?, &self.memory.0);
        let mut reader = Reader::new(self.source, compiled, budget)?;
        if self.is_strict {
            reader.check_names()?;
        }
        let (query, mut mirror) =
            (reader.compiled.query.clone(), Mirror::new(reader.into_compiled(), self.source.numbering(Sealed), budget));
        let ends = self.places.numbered(&self.memory.0, |vertex| Ok(mirror.id(vertex)?))?;
        let run = output::Watch::new(&query, ends, versions, &[], budget).map_err(Error::engine)?;
        let mut watch = Watch { mirror, run, monitor: self.monitor };
        watch.refresh(self.source).map(|_| watch)
    }

    fn new(source: &'s S, program: Program<S::Vertex, S::Edge>) -> Self {
        Self {
            source,
            program,
            places: Places { starts: None, targets: None, denied: Vec::new(), allowed: None },
            memory: Memory::default(),
            monitor: Monitor::default(),
            is_strict: false,
            threads: pool::default_threads(),
            algorithm: Algorithm::Auto,
            per_pair: None,
            paths: PathOptions::default(),
            value: PhantomData,
        }
    }

    fn options(&self) -> Options {
        let algorithm = match self.algorithm {
            Algorithm::Auto => solve::Algorithm::Auto,
            Algorithm::Gll => solve::Algorithm::Gll,
            Algorithm::Matrix | Algorithm::Gpu => solve::Algorithm::Matrix,
        };
        Options { algorithm, threads: Some(self.threads), ..Options::default() }
    }

    /// Whoever asks for the GPU must not be given the processor in silence.
    fn refuse_gpu(&self, result: &str) -> Result<()> {
        if self.algorithm != Algorithm::Gpu {
            return Ok(());
        }
        let message = format!("the algorithm `gpu` gives pairs and counts, and not {result}; use `auto`");
        Err(Error::of(ErrorKind::Unsupported, message))
    }

    fn reach(self, goal: Goal) -> Outcome<Running<'s, S, Reach>> {
        let gpu = (self.algorithm == Algorithm::Gpu).then(Gpu::find).transpose()?;
        let options = Options { goal, device: gpu.map(|gpu| gpu.device), ..self.options() };
        let running = self.begin(false, |query, ends, budget| Reach::new(query, ends, &options, budget))?;
        Ok(Running { count: Some(Reach::count), ..running })
    }

    fn list(self, usual: PerPair, with_actions: bool) -> Outcome<Running<'s, S, Paths>> {
        self.refuse_gpu("paths")?;
        let per_pair = match self.per_pair.unwrap_or(usual) {
            PerPair::Shortest(count) => output::PerPair::Shortest(count),
            PerPair::All => output::PerPair::All,
        };
        let options = PathOptions { per_pair, ..self.paths.clone() };
        self.begin(with_actions, |query, ends, budget| Paths::new(query, ends, &options, budget))
    }

    fn begin<R: Run>(
        self,
        with_actions: bool,
        run: impl FnOnce(&solve::Query, Ends, &Budget) -> cfpq_core::Result<R>,
    ) -> Outcome<Running<'s, S, R>> {
        let mut reader = Reader::new(self.source, self.program.compile(with_actions)?, &self.memory.0)?;
        let query = reader.query();
        if self.is_strict {
            reader.check_names()?;
        }
        if self.places.starts.is_none() && self.places.targets.is_none() && self.places.allowed.is_none() {
            reader.number_every_vertex()?;
        }
        let ends = self.places.numbered(&self.memory.0, |vertex| reader.id(vertex))?;
        let run = run(&query, ends, &self.memory.0)?;
        reader.prepare(run.terminals(), run.traced(), self.threads)?;
        self.monitor.report(0, run.solvers());
        Ok(Running { reader, run, monitor: self.monitor, count: None, rows: 0 })
    }
}

fn path(run: &Paths, at: usize) -> output::Path<'_> {
    run.path(at).expect("the position is below the number of paths")
}

/// Runs the actions along a path. A text grammar has none, and leaves the `()` that the stack begins with.
fn value<S: Source + ?Sized, T: 'static>(reader: &Reader<'_, S>, path: output::Path<'_>) -> T {
    let (mut stack, mut steps): (Stack, _) = (vec![Box::new(())], 0);
    for event in path.tree {
        match event {
            Event::Step(_) => {
                stack.push(Box::new(reader.edge(path.steps[steps].edge)));
                steps += 1;
            }
            Event::Test(_) => stack.push(Box::new(reader.vertex(path.vertex(steps)))),
            Event::Checkpoint(id) => reader.compiled.actions[id.index()](&mut stack),
            Event::Enter(_) | Event::Leave(_) => {}
        }
    }
    pop(&mut stack)
}
