//! What a solver has during one turn: the question and the graph to read, and fuel to burn.

use std::ops::{Deref, Range};

use crate::Result;
use crate::budget::Account;
use crate::ids::{StateId, VertexId};
use crate::plan::look_ahead::{self, ANYTHING, Ahead, PATH_END};
use crate::plan::{Mirror, Plan};
use crate::sets::kernels::{WORD_BITS, for_each_bit};
use crate::sets::{Flat, GrowingSet};
use crate::source::lens::Lens;
use crate::source::{Needs, View};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) seeds: Seeds<'a>,
    /// `None` for every vertex.
    pub(crate) goals: Option<&'a GrowingSet>,
    /// In their place where the lens unfolds the graph: the front end's vertices at which paths are wanted.
    pub(crate) tree_goals: Option<&'a GrowingSet>,
    pub(crate) view: View<'a>,
    /// What the view is of, unless that is the front end's graph.
    pub(crate) lens: Option<&'a Lens>,
    /// Above each of the front end's vertices.
    pub(crate) origin_count: usize,
    /// No row can be missing.
    pub(crate) is_whole: bool,
    /// What counts as possible at every vertex.
    certain: Ahead,
}

#[derive(Clone, Copy)]
pub struct Seeds<'a> {
    /// `None` for the vertices below `len`.
    pub(super) listed: Option<&'a [VertexId]>,
    pub len: usize,
}

impl<'a> Seeds<'a> {
    /// Sorted, or `None` for every vertex.
    pub fn listed(self) -> Option<&'a [VertexId]> {
        self.listed
    }

    pub fn get(self, at: usize) -> VertexId {
        self.listed.map_or(VertexId::new(at), |listed| listed[at])
    }

    /// At most `count` of them, from position `first` on.
    pub fn some(self, first: usize, count: usize) -> impl Iterator<Item = VertexId> {
        (first..self.len.min(first + count)).map(move |at| self.get(at))
    }
}

/// How a solver's turn has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It can go on as it is.
    Paused,
    /// It wants the rows of its needs first.
    Blocked,
    Finished,
}

/// A turn in progress. Its fuel is counted in what following one edge costs.
pub struct Work<'a> {
    pub(crate) context: Context<'a>,
    /// The same question from its other end, if the search may run from there.
    pub(crate) opposite: Option<Context<'a>>,
    /// The rows to ask for when the solver is blocked.
    pub(crate) needs: &'a mut Needs,
    spent: usize,
    quota: usize,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        seeds: Seeds<'a>,
        goals: Option<&'a GrowingSet>,
        view: View<'a>,
        (lens, origin_count): (Option<&'a Lens>, usize),
    ) -> Self {
        let tree = lens.is_some_and(|lens| lens.focus.unfolds());
        let (goals, tree_goals) = if tree { (None, goals) } else { (goals, None) };
        let certain = if goals.is_none() { ANYTHING | PATH_END } else { ANYTHING };
        let is_whole = view.relations.iter().all(|relation| relation.is_whole());
        Self { plan, seeds, goals, tree_goals, view, lens, origin_count, is_whole, certain }
    }

    /// The front end's vertex for one of the view's.
    #[inline]
    pub(crate) fn origin(&self, vertex: VertexId) -> VertexId {
        self.lens.map_or(vertex, |lens| lens.origin(vertex))
    }

    pub(crate) fn remembers(&self) -> bool {
        self.lens.is_some_and(Lens::remembers)
    }

    pub(crate) fn with_seeds(self, seeds: &'a [VertexId]) -> Self {
        Self { seeds: Seeds { listed: Some(seeds), len: seeds.len() }, ..self }
    }

    #[inline(always)]
    pub(crate) fn is_goal(&self, vertex: VertexId) -> bool {
        self.goals.is_none_or(|goals| goals.contains(vertex))
    }

    /// Whether [`Self::allows`] holds at every vertex.
    pub(crate) fn is_certain(&self, ahead: Ahead) -> bool {
        ahead & self.certain != 0
    }

    /// Whether something of `ahead` may come at `vertex`. A row that has not been read may hold anything.
    #[inline(always)]
    pub(crate) fn allows(&self, ahead: Ahead, vertex: VertexId) -> bool {
        self.is_certain(ahead) || !self.has_none(ahead, vertex) || ahead & PATH_END != 0 && self.is_goal(vertex)
    }

    /// Appends those of `from` that [`Self::allows`] to `into`.
    pub fn select(&self, ahead: Ahead, from: Flat<'_>, into: &mut Vec<VertexId>, account: &mut Account) -> Result<()> {
        let sources = || look_ahead::terminals(ahead).map(|terminal| self.view.relation(terminal).source_bits());
        match from {
            Flat::Bitmap(words) if ahead & (ANYTHING | PATH_END) == 0 && sources().all(|bits| bits.is_some()) => {
                for (at, word) in words.iter().enumerate().filter(|word| *word.1 != 0) {
                    let allowed = sources().flatten().fold(0, |allowed, bits| allowed | bits.get(at).unwrap_or(&0));
                    account.reserve(into, WORD_BITS)?;
                    for_each_bit(&[word & allowed], |bit| into.push(VertexId::new(at * WORD_BITS + bit)));
                }
                Ok(())
            }
            Flat::List(list) if self.is_certain(ahead) => account.extend(into, list),
            _ => from.try_for_each(
                #[inline(always)]
                |it| if self.allows(ahead, it) { account.push(into, it) } else { Ok(()) },
            ),
        }
    }

    /// Those of `ahead` that may come at `vertex`.
    #[inline(always)]
    pub(crate) fn allowed(&self, ahead: Ahead, vertex: VertexId) -> Ahead {
        let mut allowed = ahead & self.certain;
        for terminal in look_ahead::terminals(ahead) {
            if !self.view.relation(terminal).has_no_edges(vertex) {
                allowed |= look_ahead::bit(terminal);
            }
        }
        if ahead & PATH_END != 0 && self.is_goal(vertex) { allowed | PATH_END } else { allowed }
    }

    /// Whether anything can come of a call of the box at `entry`.
    pub(crate) fn may_call(&self, entry: StateId, vertex: VertexId) -> bool {
        self.allows(self.plan.state(entry).ahead, vertex)
    }

    /// Whether `vertex` is known to have no edge of the terminals of `ahead`.
    #[inline(always)]
    pub(crate) fn has_none(&self, ahead: Ahead, vertex: VertexId) -> bool {
        // Written out, since the compiler does not inline `all` here.
        for terminal in look_ahead::terminals(ahead) {
            if !self.view.relation(terminal).has_no_edges(vertex) {
                return false;
            }
        }
        true
    }

    /// Asks for the rows that the moves `reads` would miss at `vertices`, and tells whether there are any.
    pub(crate) fn ask_for_rows(&self, reads: Range<u32>, vertices: Flat<'_>, needs: &mut Needs) -> Result<bool> {
        let before = needs.len();
        for terminal in self.plan.moves(reads).iter().map(|each| each.terminal()) {
            let relation = self.view.relation(terminal);
            if !relation.is_whole() {
                vertices.try_for_each(|vertex| match relation.targets(vertex) {
                    Some(_) => Ok(()),
                    None => needs.ask(terminal, vertex),
                })?;
            }
        }
        Ok(needs.len() > before)
    }
}

impl<'a> Deref for Work<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.context
    }
}

impl<'a> Work<'a> {
    /// A millisecond or two.
    pub(crate) const TURN: usize = 1 << 18;
    /// What finding something in a table costs.
    const LOOK_UP: usize = 8;

    pub(crate) fn new(context: Context<'a>, opposite: Option<Context<'a>>, needs: &'a mut Needs, quota: usize) -> Self {
        Self { context, opposite, needs, spent: 0, quota }
    }

    pub(crate) fn mirror(&self) -> Option<Mirror> {
        self.plan.mirror.or(self.opposite?.plan.mirror)
    }

    /// Goes on from the other end.
    pub(crate) fn turn_round(&mut self) {
        if let Some(opposite) = &mut self.opposite {
            std::mem::swap(&mut self.context, opposite);
        }
    }

    /// Ends the turn after `quota` at the latest.
    pub(crate) fn shorten(&mut self, quota: usize) {
        self.quota = self.quota.min(quota);
    }

    pub(crate) fn burn(&mut self, edges: usize) {
        self.spent += edges;
    }

    pub(crate) fn look_up(&mut self, entries: usize) {
        self.burn(Self::LOOK_UP * entries);
    }

    pub(crate) fn is_left(&self) -> bool {
        self.spent < self.quota
    }

    pub(crate) fn left(&self) -> usize {
        self.quota.saturating_sub(self.spent)
    }

    pub(crate) fn spent(&self) -> usize {
        self.spent
    }
}
