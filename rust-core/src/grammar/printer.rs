//! A machine and its symbols as text that the grammar's readers take back.

use std::borrow::Cow;

use super::draft::plain_type;
use super::symbols::written_name;
use crate::ids::{StateId, VarId};
use crate::rsm::terminal::{Direction, EdgeTest, Filter, NamePattern, Terminal, TypeName};
use crate::rsm::{Rsm, RsmBox, Symbol, Transition};

/// RSM text of the same language. A machine of plain types needs only the records of the published notation.
pub fn machine(rsm: &Rsm) -> String {
    let mut records = Vec::new();
    for (id, state) in rsm.states.iter().enumerate() {
        let owner = &rsm.boxes[state.owner.index()];
        let is_start = owner.start == StateId::new(id);
        let kind = if is_start && state.owner == rsm.start { "StartState" } else { "State" };
        let export = field("export", owner, owner.export.filter(|_| is_start));
        let conjunction = if is_start && owner.is_conjunction { ",isConjunction=true" } else { "" };
        let (name, is_final) = (record_name(&owner.name), state.is_final);
        records.push(format!(
            "{kind}(id={id},nonterminal=Nonterminal({name}),isStart={is_start},isFinal={is_final}{export}{conjunction})"
        ));
    }
    for (tail, state) in rsm.states.iter().enumerate() {
        for transition in &state.transitions {
            let (kind, label) = edge_record(rsm, &rsm.boxes[state.owner.index()], &transition.symbol);
            records.push(format!("{kind}Edge(tail={tail},head={}{label})", transition.target.0));
        }
    }
    records.join(";\n")
}

/// A symbol of the box `owner`, as rules write it. The end of a variable's scope, which they do not, is `end i`.
pub fn symbol(rsm: &Rsm, owner: &RsmBox, symbol: &Symbol) -> String {
    match symbol {
        Symbol::Terminal { terminal, vars } => short(&rsm.terminals[terminal.index()], &names(owner, vars)),
        Symbol::Call { callee, .. } => rsm.boxes[callee.index()].name.clone(),
        Symbol::Checkpoint(id) => format!("@{}", written_name(&rsm.checkpoints[id.index()])),
        Symbol::Release(var) => format!("end {}", owner.variables[var.index()]),
    }
}

/// [`symbol`] for a transition, with the `&` and `!` of a conjunct.
pub fn transition(rsm: &Rsm, owner: &RsmBox, transition: &Transition) -> String {
    let mark = if rsm.is_negated(transition) {
        "& !"
    } else if owner.is_conjunction {
        "& "
    } else {
        ""
    };
    format!("{mark}{}", symbol(rsm, owner, &transition.symbol))
}

/// A terminal as rules write it. It does not know its variables' names, so they are `i`, `i2` and so on.
pub fn terminal(terminal: &Terminal) -> String {
    let names: Vec<_> = (1..=terminal.arity()).map(|at| if at == 1 { "i".into() } else { format!("i{at}") }).collect();
    short(terminal, &names.iter().map(String::as_str).collect::<Vec<_>>())
}

/// A type's name as rules write it.
pub fn type_name(name: &NamePattern, variable: &str) -> String {
    match name {
        NamePattern::Exact(name) => written_name(name).into_owned(),
        NamePattern::Indexed { prefix, suffix } => {
            let [prefix, suffix] =
                [prefix, suffix].map(|part| if part.is_empty() { "".into() } else { written_name(part) });
            format!("{prefix}{{{variable}}}{suffix}")
        }
        NamePattern::AllBut(names) => {
            Vec::from_iter(names.iter().map(|name| format!("!{}", written_name(name)))).join("&")
        }
    }
}

fn edge_record(rsm: &Rsm, owner: &RsmBox, symbol: &Symbol) -> (&'static str, String) {
    match symbol {
        Symbol::Terminal { terminal, vars } => {
            let terminal = &rsm.terminals[terminal.index()];
            let label = match lone_type(terminal) {
                Some((name @ TypeName { name: NamePattern::Exact(text), .. }, Direction::Outgoing))
                    if *name == plain_type(name.name.clone()) =>
                {
                    format!("Terminal({})", record_name(text))
                }
                _ => format!("Pattern({})", pattern(terminal, &names(owner, vars), true)),
            };
            ("Terminal", format!(",terminal={label}"))
        }
        Symbol::Call { callee, var } => {
            let name = record_name(&rsm.boxes[callee.index()].name);
            ("Nonterminal", format!(",nonterminal=Nonterminal({name}){}", field("variable", owner, *var)))
        }
        Symbol::Checkpoint(id) => {
            ("Checkpoint", format!(",checkpoint=Checkpoint({})", record_name(&rsm.checkpoints[id.index()])))
        }
        Symbol::Release(var) => ("Release", field("variable", owner, Some(*var))),
    }
}

fn field(key: &str, owner: &RsmBox, var: Option<VarId>) -> String {
    var.map_or_else(String::new, |var| format!(",{key}={}", owner.variables[var.index()]))
}

fn record_name(name: &str) -> Cow<'_, str> {
    let is_bare = name.chars().all(|character| character.is_alphanumeric() || character == '_');
    if is_bare { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")).into() }
}

fn names<'a>(owner: &'a RsmBox, vars: &[VarId]) -> Vec<&'a str> {
    vars.iter().map(|var| owner.variables[var.index()].as_str()).collect()
}

/// The type of a terminal that asks for nothing else.
fn lone_type(terminal: &Terminal) -> Option<(&TypeName, Direction)> {
    match terminal {
        Terminal::Edge(test @ EdgeTest { types, direction, filter })
            if types.len() == 1 && test.excluded_types().is_none() && *filter == Filter::default() =>
        {
            Some((&types[0], *direction))
        }
        _ => None,
    }
}

fn short(terminal: &Terminal, variables: &[&str]) -> String {
    // A bare `x_r` would gain an inverse that the pattern does not have.
    let can_be_bare = |name: &TypeName| name.inverse.is_some() || plain_type(name.name.clone()).inverse.is_none();
    let variable = variables.first().copied().unwrap_or_default();
    match lone_type(terminal).filter(|(name, _)| can_be_bare(name)) {
        Some((name, Direction::Outgoing)) => type_name(&name.name, variable),
        Some((name, Direction::Incoming)) => format!("^{}", type_name(&name.name, variable)),
        _ => pattern(terminal, variables, false),
    }
}

fn pattern(terminal: &Terminal, variables: &[&str], with_inverses: bool) -> String {
    let element = element(terminal, variables, with_inverses);
    let Some((member, shared)) = terminal.member().zip(variables.last()) else { return element };
    let name = written_name(&member.condition.names[member.element]);
    format!("{element} AS {name} IN {shared} WHERE {}", member.condition.predicate.text())
}

fn element(terminal: &Terminal, variables: &[&str], with_inverses: bool) -> String {
    match terminal {
        Terminal::Edge(test) => {
            let (index, captured) = variables.split_at(usize::from(test.is_indexed()));
            let written = |name| type_name(name, index.first().copied().unwrap_or_default());
            let types = test.types.iter().map(|each| match &each.inverse {
                Some(inverse) if with_inverses => format!("{} ELSE ^{}", written(&each.name), written(inverse)),
                _ => written(&each.name),
            });
            let inside = inside("r", &types.collect::<Vec<_>>().join("|"), &test.filter, captured);
            let inside = if inside.is_empty() { inside } else { format!("[{inside}]") };
            match test.direction {
                Direction::Outgoing => format!("-{inside}->"),
                Direction::Incoming => format!("<-{inside}-"),
                Direction::Both => format!("-{inside}-"),
            }
        }
        Terminal::Node(test) => {
            let labels: Vec<_> = test.labels.iter().map(|label| written_name(label)).collect();
            let inside = inside("n", &labels.join(":"), &test.filter, variables);
            format!("({})", if inside.is_empty() { "{}" } else { &inside })
        }
        Terminal::Custom { id, direction: Some(Direction::Incoming) } => format!("^<test {id}>"),
        Terminal::Custom { id, .. } => format!("<test {id}>"),
    }
}

/// What stands between a pattern's brackets.
fn inside(own_name: &str, names: &str, filter: &Filter, variables: &[&str]) -> String {
    let mut parts = Vec::new();
    let head = format!(
        "{}{}{names}",
        if filter.predicate.is_some() { own_name } else { "" },
        if names.is_empty() { "" } else { ":" }
    );
    parts.extend((!head.is_empty()).then_some(head));
    if !filter.captures.is_empty() {
        let entries = filter.captures.iter().map(|&key| &filter.keys[key]).zip(variables);
        let entries: Vec<_> = entries.map(|(key, variable)| format!("{}: {variable}", written_name(key))).collect();
        parts.push(format!("{{{}}}", entries.join(", ")));
    }
    parts.extend(filter.predicate.iter().map(|predicate| format!("WHERE {}", predicate.text())));
    parts.join(" ")
}
