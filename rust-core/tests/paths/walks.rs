//! The brute-force judge: every walk up to a length, and a membership test that knows nothing of the engine.

use std::collections::{BTreeMap, BTreeSet};

use cfpq_judge::graph::{Edge, Graph, Literal, Properties};
use cfpq_judge::random::VALUES;
use cfpq_judge::syntax::{Captures, Expr, Grammar, Rule, VARIABLES};
use cfpq_judge::{Ends, Pairs, naive};

/// A start, and positions in [`Graph::edges`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Walk {
    pub start: u32,
    pub edges: Vec<usize>,
}

/// The longest walk that [`Spans`] can judge.
pub const LONGEST: usize = 15;

impl Walk {
    pub fn vertices(&self, graph: &Graph) -> Vec<u32> {
        let mut vertices = vec![self.start];
        for &edge in &self.edges {
            vertices.push(across(&graph.edges[edge], vertices[vertices.len() - 1]).expect("the edges join up"));
        }
        vertices
    }

    pub fn pair(&self, graph: &Graph) -> (u32, u32) {
        (self.start, self.vertices(graph)[self.edges.len()])
    }
}

fn across(edge: &Edge, from: u32) -> Option<u32> {
    (edge.tail == from).then_some(edge.head).or((edge.head == from).then_some(edge.tail))
}

/// The matching walks of at most `longest` steps.
pub fn matching(grammar: &Grammar, graph: &Graph, ends: &Ends, longest: usize) -> BTreeSet<Walk> {
    matching_where(grammar, graph, ends, |walk| walk.edges.len() <= longest)
}

/// The matching walks that pass, each with all its beginnings.
pub fn matching_where(grammar: &Grammar, graph: &Graph, ends: &Ends, passes: impl Fn(&Walk) -> bool) -> BTreeSet<Walk> {
    let pairs = ends.select(&naive::pairs(grammar, graph));
    let mut open = Vec::from_iter(graph.nodes.keys().map(|&start| Walk { start, edges: Vec::new() }));
    let mut found = BTreeSet::new();
    while let Some(walk) = open.pop() {
        if !passes(&walk) {
            continue;
        }
        let pair = walk.pair(graph);
        for (at, edge) in graph.edges.iter().enumerate() {
            if across(edge, pair.1).is_some() {
                open.push(Walk { start: walk.start, edges: [&walk.edges[..], &[at]].concat() });
            }
        }
        if pairs.contains(&pair) && Spans::of(grammar, graph, &walk).derives(0, false, 0, walk.edges.len()) {
            found.insert(walk);
        }
    }
    found
}

/// The pairs that a matching path of any length joins by way of the edge. In two copies of the graph that only this edge joins, such a
/// path, and no other, can lead from one copy to the other.
pub fn pairs_through(edge: usize, grammar: &Grammar, graph: &Graph, ends: &Ends) -> Pairs {
    let size = graph.nodes.len() as u32;
    let mut doubled = graph.clone();
    doubled.nodes.extend(graph.nodes.iter().map(|(vertex, node)| (vertex + size, node.clone())));
    let shifted = |edge: &Edge, tail, head| Edge { tail: edge.tail + tail, head: edge.head + head, ..edge.clone() };
    doubled.edges.extend(graph.edges.iter().map(|edge| shifted(edge, size, size)));
    doubled.edges.extend([shifted(&graph.edges[edge], 0, size), shifted(&graph.edges[edge], size, 0)]);
    let crossing = naive::pairs(grammar, &doubled).into_iter().filter(|&(from, to)| from < size && to >= size);
    ends.select(&crossing.map(|(from, to)| (from, to - size)).collect())
}

/// Which stretches of one walk each nonterminal derives.
pub struct Spans<'a> {
    graph: &'a Graph,
    walk: &'a Walk,
    vertices: Vec<u32>,
    /// By nonterminal, index, and whether it is read backwards.
    known: BTreeMap<(usize, Option<i64>, bool), Stretches>,
}

/// Bit `j` of entry `i`: the steps from position `i` to position `j`.
type Stretches = [u16; LONGEST + 1];
const NOTHING: Stretches = [0; LONGEST + 1];
type Assignment = [Option<i64>; VARIABLES.len()];

impl<'a> Spans<'a> {
    pub fn of(grammar: &Grammar, graph: &'a Graph, walk: &'a Walk) -> Self {
        let mut spans = Self { graph, walk, vertices: walk.vertices(graph), known: BTreeMap::new() };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (Rule { head, body }, reversed) in grammar.rules.iter().flat_map(|rule| [(rule, false), (rule, true)]) {
                for index in if head.indexed { (0..VALUES).map(Some).collect() } else { vec![None] } {
                    let found = spans.stretches(body, body, [index, None, None, None], reversed);
                    let known = spans.known.entry((head.id, index, reversed)).or_insert(NOTHING);
                    grew |= either(*known, found) != *known;
                    *known = either(*known, found);
                }
            }
        }
        spans
    }

    pub fn derives(&self, nonterminal: usize, reversed: bool, from: usize, to: usize) -> bool {
        self.known.iter().any(|(key, known)| (key.0, key.2) == (nonterminal, reversed) && known[from] >> to & 1 == 1)
    }

    fn stretches(&self, expr: &Expr, rule: &Expr, values: Assignment, reversed: bool) -> Stretches {
        let is_scope = |&variable: &usize| {
            let holds_all = |part: &Expr| part.uses(variable) == rule.uses(variable);
            values[variable].is_none()
                && expr.uses(variable) > 0
                && holds_all(expr)
                && !expr.parts().iter().any(holds_all)
        };
        if let Some(variable) = (0..VARIABLES.len()).find(is_scope) {
            let with = |value| std::array::from_fn(|at| if at == variable { Some(value) } else { values[at] });
            return (0..VALUES).map(|value| self.stretches(expr, rule, with(value), reversed)).fold(NOTHING, either);
        }
        let agree = |properties: &Properties, captures: &Captures| {
            captures.iter().all(|&(key, at)| properties.get(key) == values[at].map(Literal::Integer).as_ref())
        };
        let part = |part| self.stretches(part, rule, values, reversed);
        let empty = self.stays(|_| true);
        match expr {
            Expr::Empty | Expr::Checkpoint => empty,
            Expr::Label { name, inverse } => self.steps(*inverse != reversed, |edge| edge.label == *name),
            Expr::Indexed { name, variable } => {
                let label = format!("{name}_{}", values[*variable].expect("a use lies inside its scope"));
                self.steps(reversed, |edge| edge.label == label)
            }
            Expr::Pattern { names, either_way, captures } => {
                let fits = |edge: &Edge| {
                    (names.is_empty() || names.contains(&&*edge.label)) && agree(&edge.properties, captures)
                };
                either(self.steps(reversed, fits), self.steps(reversed != *either_way, fits))
            }
            Expr::Node { label, captures } => self.stays(|vertex| {
                let node = &self.graph.nodes[&vertex];
                label.is_none_or(|label| node.labels.iter().any(|own| own == label))
                    && agree(&node.properties, captures)
            }),
            Expr::Call(callee) => {
                *self.known.get(&(callee.id, values[0].filter(|_| callee.indexed), reversed)).unwrap_or(&NOTHING)
            }
            Expr::Reverse(body) => self.stretches(body, rule, values, !reversed),
            Expr::Sequence(parts) if reversed => parts.iter().rev().map(part).fold(empty, then),
            Expr::Sequence(parts) => parts.iter().map(part).fold(empty, then),
            Expr::Conjunction(_) | Expr::Negation(_) => unreachable!("such a grammar has no paths"),
            Expr::Choice(parts) => parts.iter().map(part).fold(NOTHING, either),
            Expr::Repeat { body, min, max } => {
                let once = part(body);
                let least = (0..*min).fold(empty, |all, _| then(all, once));
                (*min..max.unwrap_or(min + self.walk.edges.len())).fold(least, |all, _| either(all, then(all, once)))
            }
        }
    }

    fn stays(&self, passes: impl Fn(u32) -> bool) -> Stretches {
        std::array::from_fn(|at| u16::from(self.vertices.get(at).is_some_and(|&vertex| passes(vertex))) << at)
    }

    fn steps(&self, backward: bool, fits: impl Fn(&Edge) -> bool) -> Stretches {
        let mut stretches = NOTHING;
        for (at, edge) in self.walk.edges.iter().map(|&edge| &self.graph.edges[edge]).enumerate() {
            stretches[at] =
                u16::from(fits(edge) && self.vertices[at] == if backward { edge.head } else { edge.tail }) << (at + 1);
        }
        stretches
    }
}

fn either(one: Stretches, other: Stretches) -> Stretches {
    std::array::from_fn(|at| one[at] | other[at])
}

fn then(first: Stretches, second: Stretches) -> Stretches {
    first.map(|ends| {
        (0..(u16::BITS - ends.leading_zeros()) as usize)
            .filter(|at| ends >> at & 1 == 1)
            .fold(0, |all, at| all | second[at])
    })
}
