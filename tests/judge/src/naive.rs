//! The meaning of a grammar, computed straight from its definition.
//!
//! An expression denotes a relation on vertices. A variable is tried with each value in turn, at the smallest
//! part of the rule that holds all its uses. Rules are applied until no nonterminal's relation grows.

use std::collections::BTreeMap;

use crate::Pairs;
use crate::graph::{Edge, Graph, Literal, Properties};
use crate::random::VALUES;
use crate::syntax::{Captures, Expr, Grammar, Rule, VARIABLES};

/// All pairs. The graph's indexes and captured properties must be integers below [`VALUES`].
pub fn pairs(grammar: &Grammar, graph: &Graph) -> Pairs {
    let size = graph.nodes.last_key_value().map_or(0, |(&last, _)| last as usize + 1);
    let mut meaning = Meaning { graph, size, known: BTreeMap::new() };
    // The last nonterminals come to their fixpoint first, since the earlier may negate them.
    let has_negation = grammar.to_string().contains('!');
    let (mut first, mut grew) =
        (grammar.rules.iter().map(|rule| rule.head.id).max().filter(|_| has_negation).unwrap_or(0), true);
    while std::mem::take(&mut grew) || first.checked_sub(1).inspect(|&earlier| first = earlier).is_some() {
        for Rule { head, body } in grammar.rules.iter().filter(|rule| rule.head.id >= first) {
            for index in if head.indexed { (0..VALUES).map(Some).collect() } else { vec![None] } {
                let found = meaning.of(body, body, [index, None, None, None]);
                let known = meaning.known.entry((head.id, index)).or_insert_with(|| Matrix::of(size, []));
                let both = found.union(known);
                grew |= both != *known;
                *known = both;
            }
        }
    }
    meaning.known[&(0, None)].pairs().collect()
}

type Assignment = [Option<i64>; VARIABLES.len()];

struct Meaning<'a> {
    graph: &'a Graph,
    size: usize,
    /// By nonterminal and index.
    known: BTreeMap<(usize, Option<i64>), Matrix>,
}

impl Meaning<'_> {
    fn of(&self, expr: &Expr, rule: &Expr, values: Assignment) -> Matrix {
        let nothing = Matrix::of(self.size, []);
        let lives_here = |&variable: &usize| {
            let holds_all = |part: &Expr| part.uses(variable) == rule.uses(variable);
            values[variable].is_none()
                && expr.uses(variable) > 0
                && !expr.parts().iter().any(holds_all)
                && holds_all(expr)
        };
        if let Some(variable) = (0..VARIABLES.len()).find(lives_here) {
            return (0..VALUES).fold(nothing, |all, value| {
                let mut values = values;
                values[variable] = Some(value);
                all.union(&self.of(expr, rule, values))
            });
        }
        let agree = |properties: &Properties, captures: &Captures| {
            captures.iter().all(|&(key, at)| properties.get(key) == values[at].map(Literal::Integer).as_ref())
        };
        let identity = Matrix::of(self.size, self.graph.nodes.keys().map(|&vertex| (vertex, vertex)));
        match expr {
            Expr::Empty | Expr::Checkpoint => identity,
            Expr::Label { name, inverse: false } => self.edges(|edge| edge.label == *name),
            Expr::Label { name, inverse: true } => self.edges(|edge| edge.label == *name).transpose(),
            Expr::Indexed { name, variable } => {
                let label = format!("{name}_{}", values[*variable].expect("a use lies inside its scope"));
                self.edges(|edge| edge.label == label)
            }
            Expr::Pattern { names, either_way, captures } => {
                let named = |edge: &Edge| names.is_empty() || names.contains(&edge.label.as_str());
                let forward = self.edges(|edge| named(edge) && agree(&edge.properties, captures));
                if *either_way { forward.transpose().union(&forward) } else { forward }
            }
            Expr::Node { label, captures } => {
                let passing = self.graph.nodes.iter().filter(|(_, node)| {
                    label.is_none_or(|label| node.labels.iter().any(|own| own == label))
                        && agree(&node.properties, captures)
                });
                Matrix::of(self.size, passing.map(|(&vertex, _)| (vertex, vertex)))
            }
            Expr::Call(callee) => {
                self.known.get(&(callee.id, values[0].filter(|_| callee.indexed))).cloned().unwrap_or(nothing)
            }
            Expr::Reverse(body) => self.of(body, rule, values).transpose(),
            Expr::Sequence(parts) => parts.iter().fold(identity, |all, part| all.then(&self.of(part, rule, values))),
            Expr::Choice(parts) => parts.iter().fold(nothing, |all, part| all.union(&self.of(part, rule, values))),
            Expr::Conjunction(parts) => {
                parts.iter().map(|part| self.of(part, rule, values)).reduce(Matrix::intersection).unwrap_or(nothing)
            }
            Expr::Negation(body) => self.of(body, rule, values).complement(),
            Expr::Repeat { body, min, max } => {
                let once = self.of(body, rule, values);
                let optional = identity.clone().union(&once);
                let least = (0..*min).fold(identity, |all, _| all.then(&once));
                match max {
                    Some(max) => (*min..*max).fold(least, |all, _| all.then(&optional)),
                    None => least.then(&optional.closure()),
                }
            }
        }
    }

    fn edges(&self, keep: impl Fn(&Edge) -> bool) -> Matrix {
        Matrix::of(self.size, self.graph.edges.iter().filter(|edge| keep(edge)).map(|edge| (edge.tail, edge.head)))
    }
}

/// A square matrix of bits, by rows.
#[derive(Clone, PartialEq)]
struct Matrix {
    size: usize,
    words: Vec<u64>,
}

impl Matrix {
    fn of(size: usize, pairs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut matrix = Self { size, words: vec![0; size * size.div_ceil(64)] };
        for (from, to) in pairs {
            matrix.words[from as usize * size.div_ceil(64) + to as usize / 64] |= 1 << (to % 64);
        }
        matrix
    }

    fn pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        let width = self.size.div_ceil(64);
        self.words.iter().enumerate().filter(|(_, word)| **word != 0).flat_map(move |(at, word)| {
            let bits = (0..64).filter(move |bit| word >> bit & 1 == 1);
            bits.map(move |bit| ((at / width) as u32, (at % width * 64 + bit) as u32))
        })
    }

    fn transpose(&self) -> Self {
        Self::of(self.size, self.pairs().map(|(from, to)| (to, from)))
    }

    fn union(mut self, other: &Self) -> Self {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
        self
    }

    fn intersection(mut self, other: Self) -> Self {
        self.words.iter_mut().zip(other.words).for_each(|(word, other)| *word &= other);
        self
    }

    /// It has bits beyond its size, until it meets another.
    fn complement(mut self) -> Self {
        self.words.iter_mut().for_each(|word| *word = !*word);
        self
    }

    fn then(&self, next: &Self) -> Self {
        let (mut product, width) = (Self::of(self.size, []), self.size.div_ceil(64));
        for (from, middle) in self.pairs() {
            for word in 0..width {
                product.words[from as usize * width + word] |= next.words[middle as usize * width + word];
            }
        }
        product
    }

    /// The transitive closure of a reflexive relation.
    fn closure(mut self) -> Self {
        loop {
            let squared = self.then(&self);
            if squared == self {
                return self;
            }
            self = squared;
        }
    }
}
