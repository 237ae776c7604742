//! The generators' grammars as trees, and the text that the engine gets for them.

use std::fmt;

/// Nonterminal 0 is the start. A nonterminal may have several rules, and has at least one.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    /// Whether to print solver CNF. Each body is then a sequence of at most two plain symbols.
    pub cnf: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Nonterminal,
    pub body: Expr,
}

/// An indexed nonterminal stands for one nonterminal for each value of variable 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nonterminal {
    pub id: usize,
    pub indexed: bool,
}

/// A position in [`VARIABLES`].
pub type Variable = usize;
pub const VARIABLES: [&str; 4] = ["i", "j", "x", "y"];

/// Property keys, each with the variable that its value must equal.
pub type Captures = Vec<(&'static str, Variable)>;

#[derive(Clone, Debug)]
pub enum Expr {
    Empty,
    Checkpoint,
    /// `a`, or `a_r` when `inverse`.
    Label {
        name: &'static str,
        inverse: bool,
    },
    /// `o_{i}`.
    Indexed {
        name: &'static str,
        variable: Variable,
    },
    /// `-[:a|b {p: x}]->`, or `-[..]-` when `either_way`. No names means any.
    Pattern {
        names: Vec<&'static str>,
        either_way: bool,
        captures: Captures,
    },
    /// `(:A {p: x})`.
    Node {
        label: Option<&'static str>,
        captures: Captures,
    },
    Call(Nonterminal),
    Reverse(Box<Expr>),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// One part at least is no negation.
    Conjunction(Vec<Expr>),
    /// Only as a part of a conjunction, and it calls only later nonterminals that call no earlier one.
    Negation(Box<Expr>),
    Repeat {
        body: Box<Expr>,
        min: usize,
        max: Option<usize>,
    },
}

impl Expr {
    pub fn parts(&self) -> &[Expr] {
        match self {
            Self::Reverse(body) | Self::Negation(body) | Self::Repeat { body, .. } => std::slice::from_ref(body),
            Self::Sequence(parts) | Self::Choice(parts) | Self::Conjunction(parts) => parts,
            _ => &[],
        }
    }

    /// How often `wanted` occurs here and below.
    pub fn uses(&self, wanted: Variable) -> usize {
        match self {
            Self::Indexed { variable, .. } => usize::from(*variable == wanted),
            Self::Call(callee) => usize::from(callee.indexed && wanted == 0),
            Self::Pattern { captures, .. } | Self::Node { captures, .. } => {
                captures.iter().filter(|capture| capture.1 == wanted).count()
            }
            _ => self.parts().iter().map(|part| part.uses(wanted)).sum(),
        }
    }

    fn text(&self) -> String {
        let map = |captures: &Captures| {
            let entries = Vec::from_iter(captures.iter().map(|&(key, at)| format!("{key}: {}", VARIABLES[at])));
            if entries.is_empty() { String::new() } else { format!(" {{{}}}", entries.join(", ")) }
        };
        let joined = |separator| Vec::from_iter(self.parts().iter().map(Self::operand)).join(separator);
        match self {
            Self::Empty => "eps".to_owned(),
            Self::Checkpoint => "@mark".to_owned(),
            Self::Label { name, inverse } => format!("{name}{}", if *inverse { "_r" } else { "" }),
            Self::Indexed { name, variable } => format!("{name}_{{{}}}", VARIABLES[*variable]),
            Self::Pattern { names, either_way, captures } => {
                let colon = if names.is_empty() { "" } else { ":" };
                format!("-[{colon}{}{}]-{}", names.join("|"), map(captures), if *either_way { "" } else { ">" })
            }
            Self::Node { label, captures } => {
                format!("({}{})", label.map_or(String::new(), |label| format!(":{label}")), map(captures))
            }
            Self::Call(callee) => callee.to_string(),
            Self::Reverse(body) => format!("^{}", body.operand()),
            Self::Sequence(_) => joined(" "),
            Self::Choice(_) => joined(" | "),
            Self::Conjunction(_) => joined(" & "),
            Self::Negation(body) => format!("!{}", body.operand()),
            Self::Repeat { body, min, max } => {
                let count = match (*min, *max) {
                    (0, None) => "*".to_owned(),
                    (1, None) => "+".to_owned(),
                    (0, Some(1)) => "?".to_owned(),
                    (min, None) => format!("{{{min},}}"),
                    (min, Some(max)) if min == max => format!("{{{min}}}"),
                    (min, Some(max)) => format!("{{{min},{max}}}"),
                };
                body.operand() + &count
            }
        }
    }

    fn operand(&self) -> String {
        match self {
            Self::Label { .. } | Self::Indexed { .. } | Self::Call(_) | Self::Negation(_) => self.text(),
            _ => format!("({})", self.text()),
        }
    }
}

impl fmt::Display for Nonterminal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.id {
            0 => write!(out, "S"),
            id => write!(out, "N{id}"),
        }?;
        write!(out, "{}", if self.indexed { "_i" } else { "" })
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Rule { head, body } in &self.rules {
            if self.cnf {
                writeln!(out, "{head} {}", body.text().replace("{i}", "i"))?;
            } else {
                writeln!(out, "{head} -> {}", body.text())?;
            }
        }
        if self.cnf { writeln!(out, "\nCount:\nS") } else { Ok(()) }
    }
}
