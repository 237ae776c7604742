//! What a run is asked: a grammar, and where its paths may start and end.

use std::sync::{Arc, OnceLock};

use super::Context;
use crate::Result;
use crate::budget::{Account, Budget};
use crate::ids::VertexId;
use crate::plan::{Plan, Purpose, Technique, Techniques};
use crate::rsm::Rsm;
use crate::sets::GrowingSet;
use crate::source::View;

/// A compiled grammar: immutable, and shared by its runs. Each run is charged for the machine and the plan that it uses.
#[derive(Debug)]
pub struct Query {
    rsm: Arc<Rsm>,
    rsm_bytes: usize,
    /// By purpose, forward and backward. Each is made when it is first used.
    plans: [[OnceLock<Arc<Plan>>; 2]; Purpose::COUNT],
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
    pub plan: Arc<Plan>,
    pub seeds: Seeds,
    /// `None` for every vertex.
    pub goals: Option<GrowingSet>,
    _accounts: [Account; 2],
}

#[derive(Debug)]
pub struct Seeds {
    /// Distinct. `None` for the vertices below `len`.
    listed: Option<Vec<VertexId>>,
    len: usize,
}

impl Query {
    pub fn new(rsm: impl Into<Arc<Rsm>>) -> Self {
        let rsm = rsm.into();
        Self { rsm_bytes: rsm.bytes(), rsm, plans: Default::default() }
    }

    pub fn rsm(&self) -> &Arc<Rsm> {
        &self.rsm
    }

    fn plan(
        &self,
        purpose: Purpose,
        backward: bool,
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<(Arc<Plan>, Account)> {
        let mut account = budget.booked(self.rsm_bytes)?;
        let slot = (techniques == Techniques::ALL).then(|| &self.plans[purpose as usize][usize::from(backward)]);
        let plan = match slot.and_then(OnceLock::get) {
            Some(known) => known.clone(),
            None => {
                let plan = Arc::new(Plan::new(&self.rsm, purpose, backward, techniques, budget)?);
                slot.map_or(&plan, |slot| slot.get_or_init(|| plan.clone())).clone()
            }
        };
        account.charge(plan.bytes).map(|()| (plan, account))
    }
}

impl Question {
    pub fn new(
        query: &Query,
        mut ends: Ends,
        purpose: Purpose,
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<Self> {
        let [starts, targets] = [&mut ends.starts, &mut ends.targets].map(distinct_count);
        let backward = targets < starts && techniques.has(Technique::SmallerSide);
        let (seeds, goals) = if backward { (ends.targets, ends.starts) } else { (ends.starts, ends.targets) };
        let mut account = budget.account();
        let seeds = match seeds {
            Vertices::All => Seeds { listed: None, len: usize::MAX },
            Vertices::Listed(listed) => {
                account.charge(listed.capacity() * size_of::<VertexId>())?;
                Seeds { len: listed.len(), listed: Some(listed) }
            }
        };
        let goals = match goals {
            Vertices::All => None,
            Vertices::Listed(listed) => {
                let mut goals = GrowingSet::default();
                goals.extend(&listed, listed.last().map_or(0, |last| last.index() + 1), &mut account)?;
                goals.take(goals.len(), &mut account);
                Some(goals)
            }
        };
        let (plan, for_plan) = query.plan(purpose, backward, techniques, budget)?;
        Ok(Self { plan, seeds, goals, _accounts: [account, for_plan] })
    }

    pub fn context<'a>(&'a mut self, view: View<'a>) -> Context<'a> {
        self.seeds.len = self.seeds.len.min(view.vertex_count);
        Context::new(&self.plan, &self.seeds, self.goals.as_ref(), view)
    }
}

impl Seeds {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn are_all(&self) -> bool {
        self.listed.is_none()
    }

    #[inline]
    pub fn get(&self, at: usize) -> VertexId {
        self.listed.as_ref().map_or(VertexId::new(at), |listed| listed[at])
    }

    /// At most `count` of them, from position `first` on.
    #[inline]
    pub fn some(&self, first: usize, count: usize) -> impl Iterator<Item = VertexId> {
        (first..self.len.min(first + count)).map(|at| self.get(at))
    }
}

/// Sorts a list and drops its repeats. `All` counts as more than any list.
fn distinct_count(vertices: &mut Vertices) -> usize {
    let Vertices::Listed(listed) = vertices else { return usize::MAX };
    listed.sort_unstable();
    listed.dedup();
    listed.len()
}
