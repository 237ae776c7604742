//! The reader of RSM text: states and edges, one record each.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::arena::{Expr, ExprId, Machine, NonterminalId};
use super::characters::{is_blank, is_line_end};
use super::cursor::Cursor;
use super::draft::{Draft, plain_type};
use super::pattern::Patterns;
use super::syntax::Pattern;
use crate::ids::VarId;
use crate::limits::{Limits, Meter};
use crate::rsm::terminal::NamePattern;
use crate::text::spelling::{cite, hint};
use crate::{Error, Result};

/// Each kind of record, with the fields that it must have and those that it may.
const KINDS: [(&str, Kind, &[&str], &[&str]); 6] = [
    ("StartState", Kind::StartState, &["id", "nonterminal", "isStart", "isFinal"], &["export", "isConjunction"]),
    ("State", Kind::State, &["id", "nonterminal", "isStart", "isFinal"], &["export", "isConjunction"]),
    ("TerminalEdge", Kind::Terminal, &["tail", "head", "terminal"], &[]),
    ("NonterminalEdge", Kind::Nonterminal, &["tail", "head", "nonterminal"], &["variable"]),
    ("CheckpointEdge", Kind::Checkpoint, &["tail", "head", "checkpoint"], &[]),
    ("ReleaseEdge", Kind::Release, &["tail", "head", "variable"], &[]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    StartState,
    State,
    Terminal,
    Nonterminal,
    Checkpoint,
    Release,
}

/// Whether the text begins `Word(word=`, which no rule does.
pub(super) fn is_rsm_text(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    cursor.skip_separators();
    ["(", "="].iter().all(|token| {
        cursor.skip_space();
        let named = cursor.identifier().is_some();
        cursor.skip_space();
        named && cursor.eat(token)
    })
}

/// `has_start` tells whether the caller names the start, so that the text need not.
pub(super) fn read(text: &str, has_start: bool, patterns: &mut Patterns<'_>, meter: &mut Meter<'_>) -> Result<Draft> {
    patterns.is_rsm_text = true;
    let mut boxes = Boxes {
        text,
        draft: Draft::default(),
        states: HashMap::new(),
        machines: Vec::new(),
        conjunctions: BTreeMap::new(),
    };
    let (mut cursor, mut edges) = (Cursor::new(text), Vec::new());
    cursor.skip_separators();
    let first = cursor;
    while cursor.peek().is_some() {
        cursor.check(Limits::GRAMMAR_PARTS, boxes.states.len() + edges.len() + 1)?;
        let record = Record::read(&mut cursor, patterns, meter)?;
        match record.kind {
            Kind::StartState | Kind::State => boxes.add_state(&record, meter)?,
            _ => meter.account.push(&mut edges, record)?,
        }
        boxes.draft.settle(meter)?;
        cursor.skip_blanks();
        if !cursor.at_line_end() && !cursor.sees(";") {
            return Err(cursor.expected("`;` or a line end after the record"));
        }
        cursor.skip_separators();
    }
    for record in &edges {
        boxes.add_edge(record)?;
        boxes.draft.settle(meter)?;
    }
    if boxes.draft.start.is_none() && !has_start {
        return Err(first.error_here("expected a StartState record somewhere, to say which box to start in"));
    }
    let is_negative =
        |owner: &NonterminalId| boxes.draft.grammar.nonterminals[owner.index()].conjuncts.iter().all(|it| it.1);
    if let Some((_, &at)) = boxes.conjunctions.iter().find(|(owner, _)| is_negative(owner)) {
        return Err(boxes.place(at).error_here("this conjunction has nothing positive: no edge to a final state"));
    }
    Ok(boxes.finish())
}

/// A state's number, and its place in the text.
#[derive(Clone, Debug, Default)]
struct Id {
    number: u64,
    span: Range<usize>,
}

#[derive(Debug)]
struct Record<'t> {
    kind: Kind,
    at: usize,
    /// A state's own id, or an edge's tail.
    id: Id,
    head: Id,
    /// Of the nonterminal, the terminal or the checkpoint.
    name: Cow<'t, str>,
    name_span: Range<usize>,
    pattern: Option<Box<Pattern<'t>>>,
    variable: Option<&'t str>,
    is_start: bool,
    is_final: bool,
    is_conjunction: bool,
}

impl<'t> Record<'t> {
    fn read(cursor: &mut Cursor<'t>, patterns: &mut Patterns<'_>, meter: &mut Meter<'_>) -> Result<Self> {
        let start = *cursor;
        let word = cursor.word();
        let Some(&(_, kind, required, optional)) = KINDS.iter().find(|known| known.0 == word) else {
            return Err(unknown(start, "a record", word, KINDS.iter().map(|known| known.0)));
        };
        let mut record = Self {
            kind,
            at: start.at,
            id: Id::default(),
            head: Id::default(),
            name: Cow::default(),
            name_span: 0..0,
            pattern: None,
            variable: None,
            is_start: false,
            is_final: false,
            is_conjunction: false,
        };
        cursor.require("(")?;
        let mut seen = Vec::new();
        while seen.is_empty() || cursor.eat(",") {
            cursor.skip_space();
            let place = *cursor;
            let field = cursor.word();
            if !required.contains(&field) && !optional.contains(&field) {
                return Err(unknown(place, "a field", field, required.iter().chain(optional).copied()));
            } else if seen.contains(&field) {
                return Err(place.error_here(format!("the record has {} twice", cite(field))));
            }
            seen.push(field);
            cursor.require("=")?;
            cursor.skip_space();
            record.read_value(field, cursor, patterns, meter)?;
            cursor.skip_space();
        }
        if !cursor.sees(")") {
            return Err(cursor.expected("`,` or `)`"));
        }
        if let Some(missing) = required.iter().find(|field| !seen.contains(field)) {
            return Err(cursor.expected(&format!("the field {}", cite(missing))));
        }
        cursor.at += 1;
        Ok(record)
    }

    fn read_value(
        &mut self,
        field: &str,
        cursor: &mut Cursor<'t>,
        patterns: &mut Patterns<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        match field {
            "id" | "tail" => self.id = state_id(cursor)?,
            "head" => self.head = state_id(cursor)?,
            "isStart" => self.is_start = truth(cursor)?,
            "isFinal" => self.is_final = truth(cursor)?,
            "isConjunction" => self.is_conjunction = truth(cursor)?,
            "variable" | "export" => {
                self.variable = Some(cursor.identifier().ok_or_else(|| cursor.expected("a variable"))?);
            }
            "terminal" if cursor.eat("Pattern") => {
                cursor.require("(")?;
                cursor.skip_space();
                let pattern = patterns.read(cursor, meter)?.map(|read| read.0);
                self.pattern = Some(Box::new(pattern.ok_or_else(|| cursor.expected("a pattern"))?));
                cursor.require(")")?;
            }
            "terminal" => self.read_name("Terminal", cursor)?,
            "nonterminal" => self.read_name("Nonterminal", cursor)?,
            _ => self.read_name("Checkpoint", cursor)?,
        }
        Ok(())
    }

    /// `Wrapper(name)` or `Wrapper("name")`.
    fn read_name(&mut self, wrapper: &str, cursor: &mut Cursor<'t>) -> Result<()> {
        cursor.require(wrapper)?;
        cursor.require("(")?;
        cursor.take_while(|character| is_blank(character) || is_line_end(character));
        let start = *cursor;
        self.name = if cursor.sees("\"") {
            cursor.quoted("\"")?
        } else {
            let bare = cursor.take_while(|character| !"()\",;".contains(character) && !is_line_end(character));
            bare.trim_end_matches(is_blank).into()
        };
        self.name_span = start.at..cursor.at;
        cursor.skip_space();
        if self.name.is_empty() || !cursor.eat(")") {
            let (place, what) = if self.name.is_empty() { (start, "a name") } else { (*cursor, "`)`") };
            return Err(place.expected_with_hint(what, "a name with special characters goes in double quotes"));
        }
        Ok(())
    }
}

fn unknown<'a>(place: Cursor<'_>, what: &str, word: &str, known: impl Iterator<Item = &'a str> + Clone) -> Error {
    let listed = known.clone().collect::<Vec<_>>().join(", ");
    place.expected_with_hint(&format!("{what} of RSM text ({listed})"), hint(word, known).trim_start_matches("; "))
}

fn state_id(cursor: &mut Cursor<'_>) -> Result<Id> {
    let start = *cursor;
    let number = cursor.word().parse().map_err(|_| start.expected("a state's number"))?;
    Ok(Id { number, span: start.at..cursor.at })
}

fn truth(cursor: &mut Cursor<'_>) -> Result<bool> {
    if cursor.eat_keyword("true") {
        return Ok(true);
    }
    if cursor.eat_keyword("false") { Ok(false) } else { Err(cursor.expected("`true` or `false`")) }
}

/// The boxes that the records describe.
struct Boxes<'t> {
    text: &'t str,
    draft: Draft,
    states: HashMap<u64, Declared>,
    /// By nonterminal.
    machines: Vec<Machine>,
    /// With the place of the record that says so.
    conjunctions: BTreeMap<NonterminalId, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Declared {
    owner: NonterminalId,
    /// Its number within its box.
    local: u32,
    is_start: bool,
    is_final: bool,
}

impl<'t> Boxes<'t> {
    fn add_state(&mut self, record: &Record<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let place = self.place(record.at);
        let owner = self.draft.declare(&record.name, record.name_span.clone());
        if owner.index() == self.machines.len() {
            meter.account.push(&mut self.machines, Machine::default())?;
        }
        if record.kind == Kind::StartState && *self.draft.start.get_or_insert(owner) != owner {
            return Err(place.error_here("an earlier StartState is in another box; only one box is the start"));
        }
        if let Some(name) = record.variable {
            let var = self.draft.variable(owner, name, place)?;
            if *self.draft.grammar.nonterminals[owner.index()].export.get_or_insert(var) != var {
                return Err(place.error_here("an earlier state of this box exports another variable"));
            }
        }
        self.conjunctions.extend(record.is_conjunction.then_some((owner, record.at)));
        let machine = &mut self.machines[owner.index()];
        let is_start = record.is_start || record.kind == Kind::StartState;
        let state = Declared { owner, local: machine.states, is_start, is_final: record.is_final };
        meter.account.reserve_entry(&mut self.states)?;
        if let Some(earlier) = self.states.get(&record.id.number) {
            let message = format!("state {} was declared before, with another box or other flags", record.id.number);
            let agrees = *earlier == Declared { local: earlier.local, ..state };
            return if agrees { Ok(()) } else { Err(place.error(record.id.span.clone(), message)) };
        }
        self.states.insert(record.id.number, state);
        machine.states += 1;
        machine.starts.extend(is_start.then_some(state.local));
        machine.finals.extend(state.is_final.then_some(state.local));
        Ok(())
    }

    fn add_edge(&mut self, record: &Record<'_>) -> Result<()> {
        let (tail, head) = (self.state(&record.id)?, self.state(&record.head)?);
        let place = self.place(record.at);
        if tail.owner != head.owner {
            let message = "an edge stays within a box, but this state is in another box than the tail";
            return Err(place.error(record.head.span.clone(), message));
        }
        if self.conjunctions.contains_key(&tail.owner) {
            if record.kind != Kind::Nonterminal || record.variable.is_some() || !tail.is_start || head.is_start {
                return Err(place
                    .error_here("each edge of a conjunction is a NonterminalEdge from its start, with no variable"));
            }
            let conjunct = (self.callee(record)?, !head.is_final);
            self.draft.grammar.nonterminals[tail.owner.index()].conjuncts.push(conjunct);
            return Ok(());
        }
        let var = record.variable.map(|name| self.draft.variable(tail.owner, name, place)).transpose()?;
        let label = match (record.kind, &record.pattern, var) {
            (_, Some(pattern), _) => self.draft.pattern(tail.owner, pattern, place)?,
            (Kind::Nonterminal, ..) => {
                let callee = self.callee(record)?;
                self.draft.grammar.add(Expr::Call(callee, var))
            }
            (Kind::Checkpoint, ..) => self.draft.grammar.checkpoint(&record.name),
            (Kind::Release, _, Some(var)) => self.release(tail.owner, var, place)?,
            _ => self.draft.edge(plain_type(NamePattern::Exact(record.name.to_string())), None),
        };
        self.machines[tail.owner.index()].edges.push((tail.local, label, head.local));
        Ok(())
    }

    fn state(&self, id: &Id) -> Result<Declared> {
        let undeclared = || self.place(0).error(id.span.clone(), format!("state {} is not declared", id.number));
        self.states.get(&id.number).copied().ok_or_else(undeclared)
    }

    fn callee(&self, record: &Record<'_>) -> Result<NonterminalId> {
        let found = self.draft.find(&record.name).filter(|callee| !self.machines[callee.index()].starts.is_empty());
        found.ok_or_else(|| {
            let near = hint(&record.name, self.draft.grammar.nonterminals.iter().map(|known| known.name.as_str()));
            let message = format!("the box {} is called, but has no start state{near}", cite(&record.name));
            self.place(0).error(record.name_span.clone(), message)
        })
    }

    fn release(&mut self, owner: NonterminalId, var: VarId, place: Cursor<'_>) -> Result<ExprId> {
        if self.draft.grammar.nonterminals[owner.index()].export == Some(var) {
            return Err(place.error_here("a box cannot release the variable that it exports"));
        }
        let nothing = self.draft.grammar.empty();
        Ok(self.draft.grammar.scope(nothing, 0, 1 << var.0))
    }

    fn finish(mut self) -> Draft {
        for (at, machine) in std::mem::take(&mut self.machines).into_iter().enumerate() {
            let body = self.draft.grammar.add(Expr::Machine(Box::new(machine)));
            self.draft.grammar.add_rule(NonterminalId::new(at), body);
        }
        self.draft
    }

    fn place(&self, at: usize) -> Cursor<'t> {
        Cursor { text: self.text, at }
    }
}
