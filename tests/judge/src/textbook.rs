//! GLL as the books have it: one descriptor at a time, in hash sets. Benchmarks use it as their baseline.

use cfpq_core::budget::Budget;
use cfpq_core::ids::{BoxId, EnvId, StateId, ValueId, VarId, VertexId};
use cfpq_core::rsm::bindings::{Envs, VarSet, only};
use cfpq_core::rsm::{Rsm, Symbol};
use cfpq_core::solve::{Ends, Vertices};
use cfpq_core::source::View;
use rustc_hash::{FxHashMap, FxHashSet};

/// The pairs, each once. The view holds the whole relations of `rsm.terminals`.
pub fn pairs(rsm: &Rsm, view: View<'_>, ends: &Ends) -> Vec<(VertexId, VertexId)> {
    let listed = |vertices: &Vertices| match vertices {
        Vertices::All => FxHashSet::from_iter((0..view.vertex_count).map(VertexId::new)),
        Vertices::Listed(vertices) => vertices.iter().copied().collect(),
    };
    let (starts, targets) = (listed(&ends.starts), listed(&ends.targets));
    let envs = Envs::new(&Budget::unlimited());
    let mut search = Search { rsm, view, envs, calls: FxHashMap::default(), seen: FxHashSet::default(), todo: vec![] };
    starts.iter().for_each(|&start| _ = search.open((rsm.start, start)));
    while let Some(descriptor) = search.todo.pop() {
        search.process(descriptor);
    }
    let mut pairs = Vec::new();
    for start in starts {
        let reached = FxHashSet::from_iter(search.calls[&(rsm.start, start)].ends.iter().map(|end| end.0));
        pairs.extend(reached.into_iter().filter(|end| targets.contains(end)).map(|end| (start, end)));
    }
    pairs
}

type Call = (BoxId, VertexId);
/// Where a call ends, and the value that it exports.
type End = (VertexId, Option<ValueId>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Descriptor {
    call: Call,
    state: StateId,
    vertex: VertexId,
    env: EnvId,
}

/// A node of the graph-structured stack.
#[derive(Default)]
struct Node {
    ends: FxHashSet<End>,
    /// What each caller becomes on return, but for its vertex, and the variable that takes the export.
    waiting: Vec<(Descriptor, Option<VarId>)>,
}

struct Search<'a> {
    rsm: &'a Rsm,
    view: View<'a>,
    envs: Envs,
    calls: FxHashMap<Call, Node>,
    seen: FxHashSet<Descriptor>,
    todo: Vec<Descriptor>,
}

impl Search<'_> {
    fn process(&mut self, here: Descriptor) {
        let state = &self.rsm.states[here.state.index()];
        for transition in &state.transitions {
            let next = Descriptor { state: transition.target, ..here };
            match &transition.symbol {
                Symbol::Terminal { terminal, vars } => {
                    let row = self.view.relation(*terminal).row(here.vertex).expect("relations are whole");
                    for (at, &vertex) in row.targets.iter().enumerate() {
                        self.add(Descriptor { vertex, ..next }, vars, &row.values[at * vars.len()..][..vars.len()]);
                    }
                }
                Symbol::Call { callee, var } => {
                    let node = self.open((*callee, here.vertex));
                    node.waiting.push((next, *var));
                    Vec::from_iter(node.ends.iter().copied()).into_iter().for_each(|end| self.resume(next, *var, end));
                }
                Symbol::Checkpoint(_) => self.add(next, &[], &[]),
                Symbol::Release(var) => {
                    let env = self.envs.keep(here.env, !only(*var)).expect("the budget is unlimited");
                    self.add(Descriptor { env, ..next }, &[], &[]);
                }
            }
        }
        if state.is_final {
            let export = self.rsm.boxes[here.call.0.index()].export;
            let end = (here.vertex, export.and_then(|var| self.envs.get(here.env, var)));
            let node = self.open(here.call);
            if node.ends.insert(end) {
                node.waiting.clone().into_iter().for_each(|(caller, var)| self.resume(caller, var, end));
            }
        }
    }

    fn open(&mut self, call: Call) -> &mut Node {
        if !self.calls.contains_key(&call) {
            let state = self.rsm.boxes[call.0.index()].start;
            self.add(Descriptor { call, state, vertex: call.1, env: EnvId::EMPTY }, &[], &[]);
        }
        self.calls.entry(call).or_default()
    }

    fn resume(&mut self, caller: Descriptor, var: Option<VarId>, (vertex, value): End) {
        self.add(Descriptor { vertex, ..caller }, var.as_slice(), value.as_slice());
    }

    fn add(&mut self, mut descriptor: Descriptor, vars: &[VarId], values: &[ValueId]) {
        if !vars.is_empty() {
            let Some(env) =
                self.envs.unify(descriptor.env, vars, values, VarSet::MAX).expect("the budget is unlimited")
            else {
                return;
            };
            descriptor.env = env;
        }
        if self.seen.insert(descriptor) {
            self.todo.push(descriptor);
        }
    }
}
