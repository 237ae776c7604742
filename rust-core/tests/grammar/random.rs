//! Seeded random inputs, judged by the definitions.

use std::collections::{BTreeMap, BTreeSet};

use cfpq_core::grammar::{CompileOptions, compile};
use cfpq_core::limits::Meter;
use cfpq_core::rsm::automaton::{Dfa, Nfa};

use crate::words::{Word, check_reads_back, machine, words};

const LENGTH: usize = 4;
const VARIABLES: [&str; 2] = ["i", "j"];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

enum Expr {
    Type(&'static str, Option<usize>),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, usize, Option<usize>),
    Reverse(Box<Expr>),
}

/// Words, each with the values of the variables that are still in scope.
type Language = BTreeSet<(Word, BTreeMap<usize, u8>)>;

impl Expr {
    fn random(random: &mut Random, depth: usize) -> Self {
        let parts = |random: &mut Random| (0..2 + random.below(2)).map(|_| Self::random(random, depth - 1)).collect();
        match if depth == 0 { 0 } else { random.below(7) } {
            0 => Self::Type(["a", "b"][random.below(2)], Some(random.below(3)).filter(|&var| var < VARIABLES.len())),
            1 | 2 => Self::Sequence(parts(random)),
            3 => Self::Choice(parts(random)),
            4 => Self::Reverse(Box::new(Self::random(random, depth - 1))),
            _ => {
                let (min, more) = (random.below(5) / 2, random.below(4));
                Self::Repeat(Box::new(Self::random(random, depth - 1)), min, (more < 3).then_some(min + more))
            }
        }
    }

    fn text(&self) -> String {
        let joined = |parts: &[Expr], by| format!("({})", parts.iter().map(Self::text).collect::<Vec<_>>().join(by));
        match self {
            Self::Type(name, None) => (*name).to_owned(),
            Self::Type(name, Some(var)) => format!("{name}{{{}}}", VARIABLES[*var]),
            Self::Sequence(parts) => joined(parts, " "),
            Self::Choice(parts) => joined(parts, " | "),
            Self::Repeat(body, min, max) => {
                format!("({}){{{min},{}}}", body.text(), max.map_or(String::new(), |max| max.to_string()))
            }
            Self::Reverse(body) => format!("^{}", body.text()),
        }
    }

    fn uses(&self, var: usize) -> usize {
        self.text().matches(VARIABLES[var]).count()
    }

    /// A variable is forgotten at the first node on the way up that holds all its uses in `whole`.
    fn language(&self, whole: &Expr) -> Language {
        let empty_word = || Language::from([Default::default()]);
        let language = match self {
            Self::Type(name, None) => [(vec![(*name).to_owned()], BTreeMap::new())].into(),
            Self::Type(name, Some(var)) => {
                [1, 2].map(|at| (vec![format!("{name}{{{at}}}")], [(*var, at)].into())).into()
            }
            Self::Sequence(parts) => parts.iter().fold(empty_word(), |left, part| join(&left, &part.language(whole))),
            Self::Choice(parts) => parts.iter().flat_map(|part| part.language(whole)).collect(),
            Self::Repeat(body, min, max) => {
                let (body, mut power, mut all) = (body.language(whole), empty_word(), Language::new());
                for count in 0..=max.unwrap_or(min + LENGTH) {
                    all.extend(power.iter().filter(|_| count >= *min).cloned());
                    power = join(&power, &body);
                }
                all
            }
            Self::Reverse(body) => {
                let flip = |step: &String| step.strip_prefix('^').map_or_else(|| format!("^{step}"), String::from);
                body.language(whole)
                    .into_iter()
                    .map(|(word, env)| (word.iter().rev().map(flip).collect(), env))
                    .collect()
            }
        };
        let outlives = [0, 1].map(|var| self.uses(var) < whole.uses(var));
        let kept = |env: BTreeMap<usize, u8>| env.into_iter().filter(|(var, _)| outlives[*var]).collect();
        language.into_iter().map(|(word, env)| (word, kept(env))).collect()
    }
}

fn join(left: &Language, right: &Language) -> Language {
    let mut joined = Language::new();
    for (first, bound) in left {
        for (second, more) in right.iter().filter(|(second, _)| first.len() + second.len() <= LENGTH) {
            if more.iter().all(|(var, value)| bound.get(var).is_none_or(|known| known == value)) {
                joined
                    .insert(([&first[..], second].concat(), bound.iter().chain(more).map(|(&k, &v)| (k, v)).collect()));
            }
        }
    }
    joined
}

#[test]
fn expressions_mean_what_their_definition_says() {
    let mut random = Random(1);
    for _ in 0..600 {
        let expression = Expr::random(&mut random, 3);
        let rsm = machine(&expression.text());
        let expected: BTreeSet<_> = expression.language(&expression).into_iter().map(|(word, _)| word).collect();
        assert_eq!(words(&rsm, LENGTH), expected, "{}", expression.text());
        check_reads_back(&rsm, 3);
    }
}

type Edges = Vec<(u32, Option<u8>, u32)>;

fn after(edges: &Edges, states: &BTreeSet<u32>, letter: Option<u8>) -> BTreeSet<u32> {
    edges.iter().filter(|edge| states.contains(&edge.0) && edge.1 == letter).map(|edge| edge.2).collect()
}

fn step(dfa: &Dfa<u8>, state: Option<u32>, letter: u8) -> Option<u32> {
    dfa.states[state? as usize].transitions.iter().find(|edge| edge.0 == letter).map(|edge| edge.1)
}

fn accepts(dfa: &Dfa<u8>, state: Option<u32>) -> bool {
    state.is_some_and(|state| dfa.states[state as usize].is_final)
}

/// Whether some word leads from `start` to a pair that `differs`.
fn ever_differs<T: Ord + Clone>(start: T, next: impl Fn(&T, u8) -> T, differs: impl Fn(&T) -> bool) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(pair) = pending.pop() {
        if differs(&pair) {
            return true;
        } else if seen.insert(pair.clone()) {
            pending.extend((0..3).map(|letter| next(&pair, letter)));
        }
    }
    false
}

#[test]
fn automata_keep_their_language_and_have_no_two_states_alike() {
    let mut random = Random(2);
    for _ in 0..1500 {
        let (count, mut nfa) = (1 + random.below(8), Nfa::new());
        let finals: BTreeSet<u32> = (0..count).map(|_| nfa.add_state()).filter(|_| random.below(3) == 0).collect();
        finals.iter().for_each(|&state| nfa.set_final(state));
        let mut edges = Edges::new();
        for _ in 0..random.below(3 * count) {
            let (from, to) = (random.below(count) as u32, random.below(count) as u32);
            let letter = Some(random.below(7) as u8 / 2).filter(|&letter| letter < 3);
            edges.push((from, letter, to));
            match letter {
                Some(letter) => nfa.add_edge(from, letter, to),
                None => nfa.add_epsilon(from, to),
            }
        }
        let dfa = nfa.minimal_dfa(0, 1000, &mut Meter::default()).unwrap();
        let closed = |states| (0..count).fold(states, |states, _| &after(&edges, &states, None) | &states);
        let changed = ever_differs(
            (closed([0].into()), Some(0)),
            |(states, state), letter| (closed(after(&edges, states, Some(letter))), step(&dfa, *state, letter)),
            |(states, state)| states.is_disjoint(&finals) == accepts(&dfa, *state),
        );
        assert!(!changed, "{edges:?} {finals:?}");
        for right in 1..dfa.states.len() as u32 {
            for left in (0..right).map(Some).chain([None]) {
                let distinct = ever_differs(
                    (left, Some(right)),
                    |&(left, right), letter| (step(&dfa, left, letter), step(&dfa, right, letter)),
                    |&(left, right)| accepts(&dfa, left) != accepts(&dfa, right),
                );
                assert!(distinct, "{edges:?} {finals:?}");
            }
        }
    }
}

#[test]
fn any_jumble_of_tokens_is_refused_or_reads_back() {
    let tokens: Vec<_> = "S|S ->|a|b_r|c_{i}|`|é|(|)|(:A|{k: v}|{k: 1}| WHERE |n.k > 1|-[|]->|:|--|<|^|*|+|?|{2}|{|}|,|$|@|;|.| | |\n|\r|#|\"|\"VAR:|Count:|A_i|→"
        .split('|')
        .chain(["|"])
        .collect();
    let (mut random, mut accepted) = (Random(3), 0);
    for _ in 0..30_000 {
        let grammar: String = (0..1 + random.below(7)).map(|_| tokens[random.below(tokens.len())]).collect();
        match compile(&grammar, &CompileOptions::default()) {
            Ok(rsm) => {
                accepted += 1;
                check_reads_back(&rsm, 2);
            }
            Err(error) => assert!(error.to_string().starts_with("grammar error at line "), "{grammar:?}: {error}"),
        }
    }
    assert!(accepted > 1000);
}
