//! What a run is asked: a grammar, and where its paths may start and end.

use std::sync::{Arc, OnceLock};

use super::context::{Context, Seeds};
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::plan::{Plan, Purpose, Recipe, Technique, Techniques};
use crate::rsm::Rsm;
use crate::rsm::terminal::Terminal;
use crate::sets::GrowingSet;
use crate::source::View;

/// A compiled grammar: immutable, and shared by its runs. Each run is charged for the machine and the plan that it uses.
#[derive(Debug)]
pub struct Query {
    rsm: Arc<Rsm>,
    rsm_bytes: usize,
    /// By purpose and direction: the plan, and its opposite. Each is made when it is first used.
    plans: [[[OnceLock<Arc<Plan>>; 2]; 2]; Purpose::COUNT],
}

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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ends {
    pub starts: Vertices,
    pub targets: Vertices,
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
        let slot = (recipe.techniques == Techniques::ALL).then(|| &slots[usize::from(recipe.is_opposite)]);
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
        let (techniques, mut account) = (Techniques::without(unused), budget.booked(query.rsm_bytes)?);
        let mut ends = [distinct(ends.starts, &mut account)?, distinct(ends.targets, &mut account)?];
        let [starts, targets] = ends.each_ref().map(|set| set.as_ref().map_or(usize::MAX, GrowingSet::len));
        let backward = targets < starts && techniques.has(Technique::SmallerSide);
        ends.rotate_left(backward.into());
        let recipe = Recipe { purpose, backward, is_opposite: false, techniques };
        let plan = query.plan(recipe, None, &mut account)?;
        Ok(Self { recipe, plan, opposite: None, ends, vertex_count: usize::MAX, account })
    }

    /// The plan that [`Self::opposite`] may be set to, unless searching from both sides is switched off.
    pub fn plan_opposite(&mut self, query: &Query) -> Result<Option<Arc<Plan>>> {
        let recipe = self.recipe.opposite();
        let plan = || query.plan(recipe, Some(&self.plan), &mut self.account);
        recipe.techniques.has(Technique::BothSides).then(plan).transpose()
    }

    pub fn is_one_pair(&self) -> bool {
        self.ends.iter().all(|end| end.as_ref().is_some_and(|end| end.len() == 1))
    }

    pub fn seeds_all(&self) -> bool {
        self.ends[0].is_none()
    }

    pub fn terminals(&self) -> &[Terminal] {
        &self.opposite.as_ref().unwrap_or(&self.plan).terminals
    }

    /// For the plan, and for its opposite.
    pub fn contexts<'a>(&'a mut self, view: View<'a>) -> (Context<'a>, Option<Context<'a>>) {
        self.vertex_count = self.vertex_count.min(view.vertex_count);
        let context = |plan: &'a Plan, seeds: &'a Option<GrowingSet>, goals: &'a Option<GrowingSet>| {
            let listed = seeds.as_ref().map(GrowingSet::pending);
            let seeds = Seeds { listed, len: listed.map_or(self.vertex_count, <[_]>::len) };
            Context::new(
                plan,
                seeds,
                goals.as_ref(),
                View { relations: &view.relations[..plan.terminals.len()], ..view },
            )
        };
        let [seeds, goals] = &self.ends;
        (context(&self.plan, seeds, goals), self.opposite.as_ref().map(|plan| context(plan, goals, seeds)))
    }
}

fn distinct(vertices: Vertices, account: &mut Account) -> Result<Option<GrowingSet>> {
    let Vertices::Listed(mut listed) = vertices else { return Ok(None) };
    // Neighbours in the graph tend to be neighbours by id, and share their calls.
    listed.sort_unstable();
    let mut set = GrowingSet::default();
    set.extend(&listed, listed.last().map_or(0, |last| last.index() + 1), account).map(|()| Some(set))
}
