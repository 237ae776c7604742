//! A compiled grammar, and what Java asks about it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cfpq_core::grammar::{CompileOptions, Compiled, compile_with_notes};
use cfpq_core::output::explain::{self, Explanation, Schema};
use cfpq_core::rsm::Rsm;
use cfpq_core::rsm::terminal::{Direction, EdgeTest, NamePattern, NodeTest, Terminal};
use cfpq_core::solve::Query;
use cfpq_core::source::type_names::TypeNames;

use crate::error::Result;
use crate::faults::Panics;
use crate::process::Process;
use crate::values;
use crate::words::{MALFORMED, Reader, Write};

/// The stop flags of the compilations in progress, by ticket.
static COMPILING: Mutex<Vec<(i64, Arc<AtomicBool>)>> = Mutex::new(Vec::new());

pub struct Grammar {
    query: Query,
    compiled: Compiled,
    reads_properties: bool,
    matches_empty_path: bool,
    opening_tests: Vec<Terminal>,
    /// The lists of terminals that its runs have had, the machine's own first. A run may reverse and merge them.
    layouts: Mutex<Vec<Arc<[Terminal]>>>,
    /// If it stands for the grammars of a refinement: those, and their witness.
    parts: (Vec<Arc<Self>>, Option<Arc<Self>>),
    pub panics: Panics,
}

impl Grammar {
    pub fn compile(ticket: i64, request: &mut Reader<'_>) -> Result<Self> {
        let ticket = Ticket::new(ticket);
        let (text, start) = (request.string()?, request.optional(Reader::string)?);
        let params = values::params(request)?;
        let types = request.optional(Reader::strings)?;
        let panics = Panics::at_compile(&text);
        let options = CompileOptions {
            start: start.as_deref(),
            params: Some(&params),
            types: types.as_deref(),
            stop: Some(&ticket.stop),
            budget: Some(&Process::get()?.queries),
        };
        Ok(Self::of(compile_with_notes(&text, &options)?, panics))
    }

    /// One that has the terminals of all, so that a refinement reads the graph as any search does.
    pub fn combine(grammars: Vec<Arc<Self>>, witness: Option<Arc<Self>>) -> Result<Self> {
        let machines = Vec::from_iter(grammars.iter().chain(&witness).map(|part| &**part.query.rsm()));
        let all = Self::of(Compiled::from(Rsm::conjunction_of(&machines)?), Panics::default());
        let matches_empty_path = grammars.iter().all(|part| part.matches_empty_path);
        Ok(Self { matches_empty_path, opening_tests: Vec::new(), parts: (grammars, witness), ..all })
    }

    fn of(compiled: Compiled, panics: Panics) -> Self {
        let rsm = &compiled.rsm;
        let are_selective = |first: &Vec<&Terminal>| first.iter().all(|it| !it.takes_step() && !it.keys().is_empty());
        Self {
            opening_tests: rsm.first_terminals().filter(are_selective).into_iter().flatten().cloned().collect(),
            reads_properties: rsm.terminals.iter().any(|terminal| !terminal.keys().is_empty()),
            matches_empty_path: rsm.matches_empty_path(),
            layouts: Mutex::new(vec![rsm.terminals.as_slice().into()]),
            query: Query::new(rsm.clone()),
            compiled,
            parts: Default::default(),
            panics,
        }
    }

    pub fn parts(&self) -> (Vec<&Query>, Option<&Query>) {
        (self.parts.0.iter().map(|part| &part.query).collect(), self.parts.1.as_deref().map(Self::query))
    }

    pub fn query(&self) -> &Query {
        &self.query
    }

    /// What Java learns from compiling it.
    pub fn describe(&self, reply: &mut Vec<i64>) {
        reply.put_size(self.bytes());
        reply.put(self.compiled.uses_params);
        reply.put(self.matches_empty_path);
        reply.put_strs(&self.compiled.doubted_types);
        reply.put(self.compiled.refusal.is_some());
        reply.put_strs(explain::misreadings(&self.compiled));
    }

    pub fn reads_properties(&self) -> bool {
        self.reads_properties
    }

    /// Whether it may match at a node without asking any terminal.
    pub fn matches_empty_path(&self) -> bool {
        self.matches_empty_path
    }

    /// If every path begins with a test of a node's properties, those tests. Only the nodes that pass them are starts.
    pub fn opening_tests(&self) -> &[Terminal] {
        &self.opening_tests
    }

    /// An estimate for Java's cache. It allows for the plans and layouts that runs will add.
    fn bytes(&self) -> usize {
        const COPIES: usize = 8;
        let filters = self.query.rsm().terminals.iter().filter_map(Terminal::filter);
        let shared = filters.clone().filter_map(|filter| Some(&filter.member.as_ref()?.condition.predicate));
        let conditions = filters.filter_map(|filter| filter.predicate.as_deref()).chain(shared);
        COPIES
            * (1024 + self.query.rsm().bytes() + conditions.map(|condition| 2 * condition.text().len()).sum::<usize>())
    }

    /// The number of this list of terminals.
    pub fn layout(&self, terminals: &[Terminal]) -> usize {
        let mut layouts = lock(&self.layouts);
        layouts.iter().position(|layout| **layout == *terminals).unwrap_or_else(|| {
            layouts.push(terminals.into());
            layouts.len() - 1
        })
    }

    pub fn symbols(&self, reply: &mut Vec<i64>) {
        reply.put_strs(self.query.rsm().boxes.iter().map(|each| &each.name));
        reply.put_strs(&self.query.rsm().checkpoints);
    }

    /// Whether it has patterns that any type may fit, and the types that it spells out.
    pub fn type_names(&self, reply: &mut Vec<i64>) {
        let (mut open, mut spelled) = (false, BTreeSet::new());
        for terminal in &self.query.rsm().terminals {
            let Terminal::Edge(test) = terminal else { continue };
            for pattern in test.types.iter().flat_map(|name| [Some(&name.name), name.inverse.as_ref()]).flatten() {
                match pattern {
                    NamePattern::Exact(name) => _ = spelled.insert(name),
                    NamePattern::Indexed { .. } | NamePattern::AllBut(_) => open = true,
                }
            }
        }
        reply.put(open);
        reply.put_strs(spelled);
    }

    /// Describes a layout's terminals, as `Terminal.java` reads them.
    pub fn resolve(&self, layout: usize, request: &mut Reader<'_>, reply: &mut Vec<i64>) -> Result<()> {
        let terminals = lock(&self.layouts).get(layout).cloned().ok_or(MALFORMED)?;
        let facts = TypeFacts::read(request)?;
        let mut body = Vec::new();
        for terminal in &*terminals {
            body.put_strs(terminal.keys());
            body.put(!terminal.takes_step());
            match terminal {
                Terminal::Node(test) => write_node_test(test, &mut body),
                Terminal::Edge(test) => write_walks(test, &facts, &mut body),
                Terminal::Custom { .. } => return Err(MALFORMED),
            }
        }
        facts.reply(&body, reply);
        Ok(())
    }

    pub fn check_names(&self, request: &mut Reader<'_>, reply: &mut Vec<i64>) -> Result<()> {
        let (facts, labels, keys) = (TypeFacts::read(request)?, request.strings()?, request.strings()?);
        let schema = Schema { types: &facts.names, has_edges: &|id| facts.has_edges(id), labels: &labels, keys: &keys };
        let verdict = explain::check_strict(self.query.rsm(), &schema);
        if facts.sufficed() {
            verdict?;
        }
        facts.reply(&[], reply);
        Ok(())
    }

    /// Writes what `Explanation.java` reads.
    pub fn explain(&self, request: &mut Reader<'_>, reply: &mut Vec<i64>) -> Result<()> {
        let (facts, labels, keys) = (TypeFacts::read(request)?, request.strings()?, request.strings()?);
        let counts: Vec<u64> = request.list(Reader::number)?;
        let schema = Schema { types: &facts.names, has_edges: &|id| facts.has_edges(id), labels: &labels, keys: &keys };
        let explanation = Explanation::new(&self.compiled, Some(&schema), Some(&counts), &Process::get()?.queries)?;
        let mut body = Vec::new();
        if facts.sufficed() {
            body.put_str(&explanation.rsm_text());
            body.put_str(&explanation.dot());
            body.put_strs(&explanation.warnings);
            for report in &explanation.terminals {
                body.put_str(&report.terminal);
                body.put_str(report.kind);
                body.put_strs(&report.types);
                body.put(report.edges.unwrap_or_default().cast_signed());
            }
        }
        facts.reply(&body, reply);
        Ok(())
    }
}

pub fn stop_compiling(ticket: i64) {
    lock(&COMPILING).iter().filter(|(number, _)| *number == ticket).for_each(|(_, stop)| stop.store(true, Relaxed));
}

struct Ticket {
    number: i64,
    stop: Arc<AtomicBool>,
}

impl Ticket {
    fn new(number: i64) -> Self {
        let stop = Arc::<AtomicBool>::default();
        lock(&COMPILING).push((number, stop.clone()));
        Self { number, stop }
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        lock(&COMPILING).retain(|(number, _)| *number != self.number);
    }
}

/// The other side of `TypeFacts.java`. A reply begins with the types whose facts were missed.
struct TypeFacts {
    names: TypeNames,
    occupied: Vec<Option<bool>>,
    missed: RefCell<Vec<i64>>,
}

impl TypeFacts {
    fn read(request: &mut Reader<'_>) -> Result<Self> {
        let names = request.strings()?;
        let occupied = names.iter().map(|_| request.word().map(|fact| (fact >= 0).then_some(fact > 0)));
        Ok(Self {
            occupied: occupied.collect::<Result<_>>()?,
            names: TypeNames::new(names),
            missed: RefCell::default(),
        })
    }

    fn has_edges(&self, id: u32) -> bool {
        self.occupied[id as usize].unwrap_or_else(|| {
            self.missed.borrow_mut().put(id);
            false
        })
    }

    fn sufficed(&self) -> bool {
        self.missed.borrow().is_empty()
    }

    fn reply(&self, body: &[i64], reply: &mut Vec<i64>) {
        let missed = self.missed.borrow();
        reply.put_size(missed.len());
        reply.extend(missed.iter().chain(body));
    }
}

fn write_node_test(test: &NodeTest, body: &mut Vec<i64>) {
    body.put_strs(&test.labels);
    let equalities = test.filter.predicate.iter().flat_map(|condition| condition.equalities());
    let sought = Vec::from_iter(equalities.filter_map(|(key, value)| Some((key, values::simple(value)?))));
    body.put_size(sought.len());
    for (key, value) in sought {
        body.put_size(key);
        body.extend(value);
    }
}

fn write_walks(test: &EdgeTest, facts: &TypeFacts, body: &mut Vec<i64>) {
    let write = |direction: Direction, index: Option<&str>, body: &mut Vec<i64>| {
        body.extend([direction.goes(false), direction.goes(true), index.is_some()].map(i64::from));
        index.into_iter().for_each(|index| body.put_str(index));
    };
    body.put(test.types.is_empty());
    if test.types.is_empty() {
        return write(test.direction, None, body);
    }
    let matches = facts.names.resolve(test, |id| facts.has_edges(id));
    body.put_size(matches.len());
    for found in matches {
        body.put(found.id);
        write(found.direction, found.index, body);
    }
}

/// For data that every step leaves consistent.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
