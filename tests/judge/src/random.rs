//! Seeded grammars, graphs and ends, drawn so that most queries have some answer and few have every pair.

pub use fastrand::Rng;

use crate::graph::{Edge, Graph, Literal, Properties};
use crate::syntax::{Captures, Expr, Grammar, Nonterminal, Rule, Variable};
use crate::{Ends, Pairs};

/// Indexes and property values are the integers below this.
pub const VALUES: i64 = 3;
const LABELS: [&str; 5] = ["a", "a", "b", "b", "c"];
/// The stems of indexed labels: open and shut.
const BRACKETS: [&str; 2] = ["o", "s"];
const NODE_LABELS: [&str; 2] = ["A", "B"];
const KEYS: [&str; 2] = ["p", "q"];

/// The seeds of a property test: `usual` of them, or the range `FIRST..END` or the number in `CFPQ_SEEDS`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(text) = std::env::var("CFPQ_SEEDS") else { return 0..usual };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    let number = |text: &str| text.parse().expect("CFPQ_SEEDS is a number or FIRST..END");
    number(first)..number(end)
}

/// A grammar of any kind.
pub fn grammar(rng: &mut Rng) -> Grammar {
    match rng.u8(0..10) {
        0..=3 => rules(rng, Variables::None),
        4 | 5 => rules(rng, Variables::Brackets),
        6 | 7 => rules(rng, Variables::Anywhere),
        _ => cnf(rng),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variables {
    None,
    /// One variable that opens and shuts around a part, as in program analysis.
    Brackets,
    /// Also several at once, overlapping, under repetitions, and in properties.
    Anywhere,
}

/// A grammar in EBNF.
pub fn rules(rng: &mut Rng, variables: Variables) -> Grammar {
    let nonterminals = rng.usize(1..=3);
    let mut author = Author { rng, nonterminals, variables };
    let mut rules = Vec::new();
    for id in 0..nonterminals {
        let head = Nonterminal { id, indexed: false };
        let mut bodies = vec![author.expr(2)];
        bodies.extend((0..author.rng.usize(0..=2)).map(|_| author.recursion(head)));
        if author.rng.u8(0..4) > 0 {
            bodies.push(if author.rng.u8(0..3) == 0 { Expr::Empty } else { author.terminal() });
        }
        if bodies.len() > 1 && author.rng.bool() {
            bodies = vec![Expr::Choice(bodies)];
        }
        rules.extend(bodies.into_iter().map(|body| Rule { head, body }));
    }
    Grammar { rules, cnf: false }
}

/// Rules with `&` and `& !`. Each calls only itself and later ones, and negates only those.
pub fn stratified(rng: &mut Rng) -> Grammar {
    let (count, mut rules) = (rng.usize(1..=4), Vec::new());
    for id in 0..count {
        let part = |rng: &mut Rng, first: usize| {
            let mut author = Author { rng, nonterminals: 0, variables: Variables::None };
            let (one, other) = (author.terminal(), author.expr(1));
            let call =
                (first < count).then(|| Expr::Call(Nonterminal { id: author.rng.usize(first..count), indexed: false }));
            let call = call.unwrap_or(Expr::Empty);
            match author.rng.u8(..7) {
                0 => Expr::Repeat { body: Box::new(Expr::Choice(vec![one, other])), min: 0, max: None },
                1 => Expr::Sequence(vec![one, call]),
                2 => Expr::Sequence(vec![call, other]),
                3 => Expr::Reverse(Box::new(call)),
                4 => Expr::Choice(vec![one, other, call]),
                5 => author.around(call),
                _ => call,
            }
        };
        let own = id + usize::from(rng.u8(..3) > 0);
        let mut conjuncts = Vec::from_iter((0..rng.usize(1..=2)).map(|_| part(rng, own)));
        conjuncts.extend((conjuncts.len()..rng.usize(2..=3)).map(|_| Expr::Negation(Box::new(part(rng, id + 1)))));
        rng.shuffle(&mut conjuncts);
        let body = match (Expr::Conjunction(conjuncts), rng.u8(..4)) {
            (body, 0) => Expr::Repeat { body: Box::new(body), min: 1, max: None },
            (body, 1) => Expr::Sequence(vec![part(rng, id + 1), body]),
            (body, _) => body,
        };
        let (head, other) = (Nonterminal { id, indexed: false }, rng.bool().then(|| part(rng, own)));
        rules.extend([body].into_iter().chain(other).map(|body| Rule { head, body }));
    }
    Grammar { rules, cnf: false }
}

/// One rule with neither calls nor variables, and with a loop, so that its paths are long.
pub fn regular(rng: &mut Rng) -> Grammar {
    let mut author = Author { rng, nonterminals: 0, variables: Variables::None };
    let body = Box::new(Expr::Choice(vec![author.expr(1), author.terminal(), author.terminal()]));
    let body = Expr::Sequence(vec![author.expr(1), Expr::Repeat { body, min: 0, max: None }, author.expr(1)]);
    Grammar { rules: vec![Rule { head: Nonterminal { id: 0, indexed: false }, body }], cnf: false }
}

/// A grammar in solver CNF, where any nonterminal but the start may be indexed.
pub fn cnf(rng: &mut Rng) -> Grammar {
    let heads = Vec::from_iter((0..rng.usize(1..=4)).map(|id| Nonterminal { id, indexed: id > 0 && rng.u8(0..3) > 0 }));
    let mut rules = Vec::new();
    for &head in &heads {
        for at in 0..rng.usize(2..=4) {
            let length = pick(rng, &[0, 1, 1, 2, 2, 2, 2, 2, 2]);
            // The first rule calls nothing, so that the head derives some word.
            let symbols = (0..length).map(|_| match rng.u8(0..if at == 0 { 3 } else { 7 }) {
                0 => Expr::Label { name: pick(rng, &LABELS), inverse: rng.u8(0..5) == 0 },
                1 | 2 => Expr::Indexed { name: pick(rng, &BRACKETS), variable: 0 },
                _ => Expr::Call(pick(rng, &heads)),
            });
            rules.push(Rule { head, body: Expr::Sequence(symbols.collect()) });
        }
    }
    Grammar { rules, cnf: true }
}

struct Author<'a> {
    rng: &'a mut Rng,
    nonterminals: usize,
    variables: Variables,
}

impl Author<'_> {
    fn expr(&mut self, depth: usize) -> Expr {
        if depth == 0 {
            return self.leaf();
        }
        match self.rng.u8(0..12) {
            0..=3 => Expr::Sequence(self.several(depth)),
            4 | 5 => Expr::Choice(self.several(depth)),
            6 | 7 => {
                let counts = [(0, None), (0, None), (1, None), (0, Some(1)), (2, Some(2)), (1, Some(3)), (2, None)];
                let (min, max) = pick(self.rng, &counts);
                Expr::Repeat { body: Box::new(self.expr(depth - 1)), min, max }
            }
            8 => Expr::Reverse(Box::new(self.expr(depth - 1))),
            9 | 10 => {
                let inside = self.expr(depth - 1);
                self.around(inside)
            }
            _ => self.leaf(),
        }
    }

    fn several(&mut self, depth: usize) -> Vec<Expr> {
        let count = if self.variables == Variables::Anywhere { 2..=4 } else { 2..=3 };
        (0..self.rng.usize(count)).map(|_| if self.rng.bool() { self.leaf() } else { self.expr(depth - 1) }).collect()
    }

    /// The shapes that solvers treat specially, and so get wrong.
    fn recursion(&mut self, head: Nonterminal) -> Expr {
        let own = || Expr::Call(head);
        let repeat = |body, max| Expr::Repeat { body: Box::new(body), min: 0, max };
        match self.rng.u8(0..11) {
            0 => Expr::Sequence(vec![own(), self.expr(1)]),
            1 => Expr::Sequence(vec![self.expr(1), own()]),
            2 => Expr::Sequence(vec![own(), own()]),
            3 => Expr::Sequence(vec![self.call(), own(), self.terminal()]),
            4 => self.call(),
            5 => Expr::Sequence(vec![self.around(own()), own()]),
            6 => repeat(Expr::Choice(vec![self.terminal(), self.around(own())]), None),
            7 => self.around(repeat(own(), Some(1))),
            8 => Expr::Sequence(vec![own(), self.terminal(), self.call()]),
            _ => {
                let callee = self.call();
                self.around(callee)
            }
        }
    }

    fn around(&mut self, inside: Expr) -> Expr {
        let (open, shut) = if self.variables == Variables::None || self.rng.u8(0..4) == 0 {
            (self.terminal(), self.terminal())
        } else if self.variables == Variables::Anywhere && self.rng.u8(0..3) == 0 {
            let variable = self.rng.usize(2..4);
            (self.capturing(variable), self.capturing(variable))
        } else {
            let variable = self.rng.usize(0..2);
            (self.indexed(variable), self.indexed(variable))
        };
        Expr::Sequence(vec![open, inside, shut])
    }

    fn leaf(&mut self) -> Expr {
        if self.variables == Variables::Anywhere && self.rng.bool() {
            let variable = pick(self.rng, &[0, 0, 0, 1, 1, 2, 2, 3]);
            return if variable < 2 { self.indexed(variable) } else { self.capturing(variable) };
        }
        match self.rng.u8(0..16) {
            0 => Expr::Empty,
            1 => Expr::Checkpoint,
            2 => Expr::Node { label: Some(pick(self.rng, &NODE_LABELS)), captures: Vec::new() },
            3..=7 => self.call(),
            _ => self.terminal(),
        }
    }

    fn call(&mut self) -> Expr {
        if self.nonterminals == 0 {
            return self.terminal();
        }
        let call = Expr::Call(Nonterminal { id: self.rng.usize(0..self.nonterminals), indexed: false });
        if self.rng.u8(0..10) == 0 { Expr::Reverse(Box::new(call)) } else { call }
    }

    fn terminal(&mut self) -> Expr {
        let name = pick(self.rng, &LABELS);
        match self.rng.u8(0..20) {
            0..=2 => Expr::Reverse(Box::new(Expr::Label { name, inverse: false })),
            3 => Expr::Label { name, inverse: true },
            4 => {
                let names = ["a", "c"][..self.rng.usize(0..=2)].to_vec();
                Expr::Pattern { names, either_way: self.rng.bool(), captures: Vec::new() }
            }
            _ => Expr::Label { name, inverse: false },
        }
    }

    fn indexed(&mut self, variable: Variable) -> Expr {
        let edge = Expr::Indexed { name: pick(self.rng, &BRACKETS), variable };
        if self.rng.u8(0..4) == 0 { Expr::Reverse(Box::new(edge)) } else { edge }
    }

    fn capturing(&mut self, variable: Variable) -> Expr {
        let mut captures: Captures = vec![(KEYS[0], variable)];
        if self.rng.u8(0..4) == 0 {
            captures.push((KEYS[1], self.rng.usize(2..4)));
        }
        if self.rng.u8(0..3) == 0 {
            return Expr::Node { label: None, captures };
        }
        Expr::Pattern { names: vec![pick(self.rng, &LABELS)], either_way: self.rng.u8(0..6) == 0, captures }
    }
}

/// A graph of 1 to 8 vertices, numbered from 0.
pub fn tiny_graph(rng: &mut Rng) -> Graph {
    let vertices = rng.u32(1..=8);
    graph(rng, vertices)
}

/// A graph of 70 to 300 vertices, so that a set of them spans several words.
pub fn wide_graph(rng: &mut Rng) -> Graph {
    let most = pick(rng, &[130, 130, 300]);
    let vertices = rng.u32(70..=most);
    graph(rng, vertices)
}

/// A tree, an acyclic graph, a chain of cycles or an arbitrary graph, on the vertices below `vertices`.
pub fn graph(rng: &mut Rng, vertices: u32) -> Graph {
    let mut graph = Graph::default();
    for vertex in 0..vertices {
        let node = graph.nodes.entry(vertex).or_default();
        node.labels = NODE_LABELS.iter().filter(|_| rng.bool()).map(|&label| label.to_owned()).collect();
        node.properties = properties(rng);
    }
    // Shuffled, so that no solver is right only because numbers follow the edges.
    let mut order = Vec::from_iter(0..vertices);
    if rng.bool() {
        rng.shuffle(&mut order);
    }
    let (shape, degree, indexed_share) = (rng.u8(0..6), pick(rng, &[1, 2, 2, 3, 4, 6]), pick(rng, &[1, 2, 3]));
    let cycle = rng.u32(1..=9);
    for from in 0..vertices {
        let parent = rng.u32(0..from.max(1));
        for _ in 0..degree {
            let to = match shape {
                0 | 1 if from == 0 => continue,
                0 => parent,
                1 => rng.u32(from.saturating_sub(12)..from),
                2 if from % cycle == cycle - 1 && rng.bool() => from + 1 - cycle,
                2 => (from + 1) % vertices,
                _ => rng.u32(0..vertices),
            };
            let label = if rng.u8(0..6) < indexed_share {
                format!("{}_{}", pick(rng, &BRACKETS), rng.i64(0..VALUES))
            } else {
                pick(rng, &LABELS).to_owned()
            };
            let (tail, head) = if shape == 0 && label.starts_with(['b', 's']) { (to, from) } else { (from, to) };
            graph.add(Edge {
                tail: order[tail as usize],
                label,
                head: order[head as usize],
                properties: properties(rng),
            });
        }
    }
    graph
}

fn properties(rng: &mut Rng) -> Properties {
    let value = |rng: &mut Rng| (rng.u8(0..6) > 0).then(|| Literal::Integer(rng.i64(0..VALUES)));
    KEYS.iter().filter_map(|&key| Some((key.to_owned(), value(rng)?))).collect()
}

/// Every vertex, a few, or many, on each side. A list may repeat a vertex or be empty.
pub fn ends(rng: &mut Rng, graph: &Graph) -> Ends {
    let vertices = Vec::from_iter(graph.nodes.keys().copied());
    let mut side = |every: u8| {
        let count = match rng.u8(0..20) {
            0 => 0,
            draw if draw <= every => return None,
            draw if draw % 3 == 0 => vertices.len(),
            _ => rng.usize(1..=3),
        };
        Some((0..count).map(|_| pick(rng, &vertices)).collect())
    };
    Ends { from: side(6), to: side(10) }
}

/// One start and one target: half of the time one of `pairs`.
pub fn one_pair(rng: &mut Rng, graph: &Graph, pairs: &Pairs) -> Ends {
    let vertices = Vec::from_iter(graph.nodes.keys().copied());
    let joined = pairs.iter().nth(rng.usize(..=2 * pairs.len())).copied();
    let (from, to) = joined.unwrap_or_else(|| (pick(rng, &vertices), pick(rng, &vertices)));
    Ends { from: Some(vec![from]), to: Some(vec![to]) }
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(0..items.len())]
}
