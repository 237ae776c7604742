//! What a run is asked: a grammar, and where its paths may start and end.

use std::sync::{Arc, OnceLock};

use super::context::{Context, Seeds};
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::plan::{Plan, Purpose, Recipe, Technique, Techniques};
use crate::rsm::Rsm;
use crate::rsm::terminal::Terminal;
use crate::sets::GrowingSet;
use crate::source::View;
use crate::source::lens::{Fence, Focus, Lens};
use crate::source::relation::Relation;
use crate::{Error, Result};

/// A compiled grammar: immutable, and shared by its runs. Each run is charged for the machine and the plan that it uses.
#[derive(Clone, Debug)]
pub struct Query {
    rsm: Arc<Rsm>,
    rsm_bytes: usize,
    /// By purpose and direction: the plan, its opposite, and the plan that forgets. Each is made when it is first used.
    plans: Arc<[[Slots; 2]; Purpose::COUNT]>,
}

type Slots = [OnceLock<Arc<Plan>>; 3];

/// Where paths start, or where they end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Vertices {
    /// A run counts through the vertices of its first view only when starts and targets are both `All`.
    #[default]
    All,
    /// In any order; repeats count once.
    Listed(Vec<VertexId>),
}

/// The two ends of the paths that are asked for.
#[derive(Clone, Debug, Default)]
pub struct Ends {
    pub starts: Vertices,
    pub targets: Vertices,
    /// Where they may go.
    pub fence: Option<Arc<Fence>>,
}

/// A plan, the *seeds* where its search begins, and the *goals* where that may end.
///
/// Seeds are the starts and goals the targets, or the other way round when the targets are fewer.
#[derive(Debug)]
pub struct Question {
    pub recipe: Recipe,
    pub plan: Arc<Plan>,
    /// The plan for a search from the goals, if there may be one.
    pub opposite: Option<Arc<Plan>>,
    /// The seeds and the goals, or `None` for every vertex. They stay pending, and so in their order.
    ends: [Option<GrowingSet>; 2],
    /// What the solver sees in place of the front end's graph. The seeds and goals are its vertices.
    pub lens: Option<Box<Lens>>,
    /// What that is to be made of, once the plans are settled.
    focus: Option<Focus>,
    /// That of the first view.
    vertex_count: usize,
    account: Account,
}

impl Query {
    pub fn new(rsm: impl Into<Arc<Rsm>>) -> Self {
        let rsm = rsm.into();
        Self { rsm_bytes: rsm.bytes(), rsm, plans: Default::default() }
    }

    pub fn rsm(&self) -> &Arc<Rsm> {
        &self.rsm
    }

    /// With `first`, the plan is its opposite, and has its terminals too.
    fn plan(&self, recipe: Recipe, first: Option<&Plan>, account: &mut Account) -> Result<Arc<Plan>> {
        let slots = &self.plans[recipe.purpose as usize][usize::from(recipe.backward)];
        let slot = (recipe.techniques == Techniques::ALL)
            .then(|| &slots[usize::from(recipe.is_opposite) + 2 * usize::from(recipe.forgets)]);
        let plan = match slot.and_then(OnceLock::get) {
            Some(known) => known.clone(),
            None => {
                let plan = Arc::new(Plan::new(&self.rsm, recipe, first, account.budget())?);
                slot.map_or(&plan, |slot| slot.get_or_init(|| plan.clone())).clone()
            }
        };
        account.charge(plan.bytes).map(|()| plan)
    }
}

impl Question {
    pub fn new(query: &Query, ends: Ends, purpose: Purpose, unused: &[Technique], budget: &Budget) -> Result<Self> {
        Self::focused(query, ends, Focus::default(), (purpose, unused), budget)
    }

    pub fn focused(
        query: &Query,
        Ends { starts, targets, fence }: Ends,
        focus: Focus,
        (purpose, unused): (Purpose, &[Technique]),
        budget: &Budget,
    ) -> Result<Self> {
        let (techniques, mut account) = (Techniques::without(unused), budget.booked(query.rsm_bytes)?);
        if purpose != Purpose::Pairs && query.rsm.has_conjunction() {
            return Err(Error::Unsupported(
                "a grammar with `&` joins a pair by several paths, so it has no paths, subgraph or forest; ask for its pairs, \
                 or refine two grammars (cfpq.gll.refineReachabilities, cfpq refine) for one path that matches both"
                    .into(),
            ));
        }
        let focus = Focus { fence, ..focus };
        let count =
            |vertices: &Vertices| if let Vertices::Listed(listed) = vertices { listed.len() } else { usize::MAX };
        let mut ends = [starts, targets];
        for vertices in &mut ends {
            if let Vertices::Listed(listed) = vertices {
                // Neighbours in the graph tend to be neighbours by id, and share their calls.
                listed.sort_unstable();
                listed.dedup();
                listed.retain(|&vertex| focus.admits(vertex));
            }
        }
        let backward = count(&ends[1]) < count(&ends[0]) && techniques.has(Technique::SmallerSide);
        ends.rotate_left(backward.into());
        let remembers = focus.remembers(&query.rsm.terminals);
        let recipe =
            Recipe { purpose, backward, is_opposite: false, forgets: remembers && !focus.unfolds(), techniques };
        let plan = query.plan(recipe, None, &mut account)?;
        let [seeds, goals] =
            ends.map(|end| if let Vertices::Listed(it) = end { set_of(&it, &mut account).map(Some) } else { Ok(None) });
        let (ends, focus) = ([seeds?, goals?], (remembers || !focus.is_plain()).then_some(focus));
        Ok(Self { recipe, plan, opposite: None, ends, lens: None, focus, vertex_count: usize::MAX, account })
    }

    /// Makes the lens, if there is to be one. There will be no other plan.
    pub(super) fn settle(&mut self, traced: bool) -> Result<()> {
        let Some(focus) = self.focus.take() else { return Ok(()) };
        let (plan, remembers) = (self.opposite.as_ref().unwrap_or(&self.plan), self.recipe.forgets || focus.unfolds());
        let (terminals, kind) =
            ((&plan.terminals[..], &plan.terminal_origins[..]), (self.recipe.backward, remembers, traced));
        let mut lens = Lens::new(focus, terminals, kind, self.account.budget())?;
        // In a tree the goals stay the front end's vertices, since each path ends at one of its own.
        let count = if lens.focus.unfolds() { 1 } else { 2 * usize::from(remembers) };
        for end in self.ends[..count].iter_mut().flatten() {
            *end = entered(end.pending().iter().copied(), &mut lens, &mut self.account)?;
        }
        self.lens = Some(Box::new(lens));
        Ok(())
    }

    /// Before the first turn through a lens.
    pub(super) fn look_at(&mut self, view: View<'_>) -> Result<()> {
        let Some(lens) = self.lens.as_mut().filter(|_| self.vertex_count == usize::MAX) else { return Ok(()) };
        if self.ends[0].is_none() {
            let mut seeds = match lens.focus.fence.as_ref().and_then(|fence| fence.allowed()) {
                Some(allowed) => allowed.to_vec(),
                None => Vec::from_iter((0..view.vertex_count).map(VertexId::new)),
            };
            seeds.sort_unstable();
            seeds.retain(|&seed| lens.focus.admits(seed));
            self.ends[0] = Some(entered(seeds.into_iter(), lens, &mut self.account)?);
        }
        let seeds = self.ends[0].as_ref().map_or(0, GrowingSet::len);
        if seeds >= view.vertex_count / 8 { lens.derive_whole(view) } else { Ok(()) }
    }

    pub fn has_lens(&self) -> bool {
        self.focus.is_some() || self.lens.is_some()
    }

    /// The plan that [`Self::opposite`] may be set to, unless both sides cannot search the same graph, or that is switched off.
    pub fn plan_opposite(&mut self, query: &Query) -> Result<Option<Arc<Plan>>> {
        let recipe = self.recipe.opposite();
        let remembers = recipe.forgets || self.focus.as_ref().is_some_and(Focus::unfolds);
        let plan = || query.plan(recipe, Some(&self.plan), &mut self.account);
        (recipe.techniques.has(Technique::BothSides) && !remembers).then(plan).transpose()
    }

    pub fn is_one_pair(&self) -> bool {
        self.ends.iter().all(|end| end.as_ref().is_some_and(|end| end.len() == 1))
    }

    pub fn seeds_all(&self) -> bool {
        self.ends[0].is_none() && !self.has_lens()
    }

    pub fn terminals(&self) -> &[Terminal] {
        self.lens.as_ref().map_or(&self.opposite.as_ref().unwrap_or(&self.plan).terminals, |lens| &lens.terminals)
    }

    /// Lends the contexts of the plan and of its opposite.
    pub(super) fn with_contexts<T>(
        &mut self,
        view: View<'_>,
        turn: impl FnOnce(Context<'_>, Option<Context<'_>>) -> T,
    ) -> T {
        self.vertex_count = self.vertex_count.min(view.vertex_count);
        let derived: Vec<&Relation> = self.lens.iter().flat_map(|lens| &lens.relations).collect();
        let (lens, origin_count) = (self.lens.as_deref(), view.vertex_count);
        let view = lens.map_or(view, |lens| View { vertex_count: lens.vertex_count(view), relations: &derived });
        let context = |side: usize, plan| {
            let (plan, listed): (&Plan, _) = (plan, self.ends[side].as_ref().map(GrowingSet::pending));
            let seeds = Seeds { listed, len: listed.map_or(self.vertex_count, <[_]>::len) };
            let view = View { relations: &view.relations[..plan.terminals.len()], ..view };
            Context::new(plan, seeds, self.ends[1 - side].as_ref(), view, (lens, origin_count))
        };
        turn(context(0, &*self.plan), self.opposite.as_ref().map(|plan| context(1, &**plan)))
    }
}

/// The set stays pending, and so in the order of `listed`.
fn set_of(listed: &[VertexId], account: &mut Account) -> Result<GrowingSet> {
    let (mut set, universe) = (GrowingSet::default(), listed.iter().max().map_or(0, |last| last.index() + 1));
    set.extend(listed, universe, account).map(|()| set)
}

fn entered(vertices: impl Iterator<Item = VertexId>, lens: &mut Lens, account: &mut Account) -> Result<GrowingSet> {
    set_of(&vertices.map(|vertex| lens.enter(vertex)).collect::<Result<Vec<_>>>()?, account)
}
