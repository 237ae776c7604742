//! The properties that conditions read, kept beside their edges. Any condition on the same keys can run on these.
//!
//! Solvers never see a column, only the relations that are filtered from it, so commits change it in place. Keeping one
//! is never why a search fails: what does not fit is left out.

use std::ops::Range;

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::{ValueId, VertexId};
use cfpq_core::rsm::terminal::{EdgeTest, Filter, NodeTest, Terminal};
use cfpq_core::rsm::value::{Interner, Value};
use cfpq_core::source::matching::Matches;
use cfpq_core::source::relation::{Relation, Row, Shape, Trace};
use rustc_hash::FxHashMap;

use crate::changes::Changes;
use crate::vertex_map::VertexMap;

/// A column is begun anew once the cells of forgotten rows outnumber the others by this much.
const STALE_CELLS: usize = 1 << 12;

pub struct Columns {
    columns: FxHashMap<ColumnKey, Column>,
    /// How often the snapshot has followed commits.
    epoch: u64,
    account: Account,
}

/// A terminal without its condition and its variables, and whether its steps are traced.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ColumnKey(Terminal, bool);

/// The steps of a terminal, whatever their properties.
pub struct Column {
    /// A step's one value is the position of its first cell.
    relation: Relation,
    cells: Cells,
    /// What was read before this epoch may be outdated.
    touched: u64,
    /// It was scanned for a condition that an index could have served, so there is none.
    pub lacks_index: bool,
}

/// For each step: the index in its type's name, if the terminal has one, and then the value of each key.
struct Cells {
    values: Vec<Value>,
    width: usize,
    account: Account,
}

/// Steps on their way into a column, in the order of their arrival.
pub struct Unfiltered {
    sources: Vec<VertexId>,
    targets: Vec<VertexId>,
    traces: Vec<Trace>,
    cells: Cells,
    traced: bool,
    /// The steps before this one have been taken.
    taken: usize,
    account: Account,
}

impl ColumnKey {
    /// `None` if the terminal reads no property.
    pub fn of(terminal: &Terminal, traced: bool) -> Option<Self> {
        let mut bare = (!terminal.keys().is_empty()).then(|| terminal.clone())?;
        if let Terminal::Edge(EdgeTest { filter, .. }) | Terminal::Node(NodeTest { filter, .. }) = &mut bare {
            *filter = Filter { keys: std::mem::take(&mut filter.keys), ..Filter::default() };
        }
        Some(Self(bare, traced))
    }
}

impl Columns {
    pub(super) fn new(budget: Budget) -> Self {
        Self { columns: FxHashMap::default(), epoch: 0, account: budget.account() }
    }

    pub fn epoch(&self) -> u64 {
        self.epoch
    }

    pub fn budget(&self) -> &Budget {
        self.account.budget()
    }

    pub fn get(&self, key: &ColumnKey) -> Option<&Column> {
        self.columns.get(key)
    }

    /// The column, if what has been read since `epoch` may go into it.
    pub fn open(&mut self, key: &ColumnKey, epoch: u64) -> Option<&mut Column> {
        if !self.columns.contains_key(key) {
            self.account.reserve_entry(&mut self.columns).ok()?;
            self.account.charge(key.0.heap_bytes()).ok()?;
            self.columns.insert(key.clone(), Column::empty(key, self.epoch, self.account.budget()));
        }
        self.columns.get_mut(key).filter(|column| column.touched <= epoch)
    }

    pub(super) fn follow(&mut self, changes: &Changes<'_>, vertices: &mut VertexMap) -> crate::error::Result<()> {
        self.epoch += 1;
        for (key, column) in &mut self.columns {
            let Some(effect) = changes.effect(&key.0) else { continue };
            let Column { relation, cells, touched, .. } = column;
            *touched = self.epoch;
            let is_kept = !effect.is_total
                && effect.outdated_rows(relation, vertices)?.into_iter().all(|row| relation.forget_row(row).is_ok())
                && cells.values.len() <= 2 * cells.width * relation.edge_count() + STALE_CELLS;
            if !is_kept {
                *column = Column::empty(key, self.epoch, self.account.budget());
            }
        }
        Ok(())
    }
}

impl Column {
    fn empty(key: &ColumnKey, touched: u64, budget: &Budget) -> Self {
        let relation = Relation::partial(Shape { arity: 1, traced: key.1 }, budget);
        Self { relation, cells: Cells::new(key, budget), touched, lacks_index: false }
    }

    /// For what it knows; its values mean nothing outside.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// Adds to `matches` the steps from `source` that pass `terminal`. Returns how many it judged, if the row is known.
    pub fn filter_row(
        &self,
        terminal: &Terminal,
        source: VertexId,
        matches: &mut Matches,
        values: &mut Interner,
    ) -> Result<Option<usize>> {
        let Some(row) = self.relation.row(source) else { return Ok(None) };
        let is_indexed = terminal.is_indexed();
        for (at, (&target, first)) in row.targets.iter().zip(row.values).enumerate() {
            let (index, properties) = self.cells.values[first.index()..].split_at(is_indexed.into());
            let index = index.first().map_or(Ok(None), |index| values.id(index))?;
            if matches.admit(terminal, index, |key| Ok::<_, cfpq_core::Error>(properties[key].clone()), values)? {
                matches.push(source, target, row.traces.get(at).copied().unwrap_or_default())?;
            }
        }
        Ok(Some(row.targets.len()))
    }

    /// Takes the next row of `staged`, which is that of `source`.
    pub fn take_row(&mut self, source: VertexId, staged: &mut Unfiltered) -> Result<()> {
        let from = staged.taken;
        staged.taken += staged.sources[from..].iter().take_while(|&&next| next == source).count();
        if self.relation.targets(source).is_some() {
            return Ok(());
        }
        let (steps, first, width) = (from..staged.taken, self.cells.values.len(), self.cells.width);
        self.cells.extend(&staged.cells.values[steps.start * width..steps.end * width])?;
        let _positions = staged.account.budget().booked(steps.len() * size_of::<ValueId>())?;
        let positions = Vec::from_iter((first..self.cells.values.len()).step_by(width).map(ValueId::new));
        self.relation.insert_row(source, staged.row(steps, &positions))
    }

    /// Gives way to one that is whole.
    pub fn replace(&mut self, whole: Self) {
        *self = Self { touched: self.touched, ..whole };
    }
}

impl Cells {
    fn new(ColumnKey(terminal, _): &ColumnKey, budget: &Budget) -> Self {
        let width = usize::from(terminal.is_indexed()) + terminal.keys().len();
        Self { values: Vec::new(), width, account: budget.account() }
    }

    #[inline]
    fn extend(&mut self, values: &[Value]) -> Result<()> {
        ValueId::checked(self.values.len() + values.len(), "cached properties of one kind")?;
        self.account.charge(values.iter().map(Value::heap_bytes).sum())?;
        self.account.reserve(&mut self.values, values.len())?;
        self.values.extend_from_slice(values);
        Ok(())
    }
}

impl Unfiltered {
    pub fn new(key: &ColumnKey, budget: &Budget) -> Self {
        let (sources, targets, traces) = Default::default();
        let cells = Cells::new(key, budget);
        Self { sources, targets, traces, cells, traced: key.1, taken: 0, account: budget.account() }
    }

    /// After an error it must be dropped.
    #[inline]
    pub fn push(&mut self, source: VertexId, target: VertexId, trace: Trace, cells: &[Value]) -> Result<()> {
        self.account.push(&mut self.sources, source)?;
        self.account.push(&mut self.targets, target)?;
        self.cells.extend(cells)?;
        if self.traced { self.account.push(&mut self.traces, trace) } else { Ok(()) }
    }

    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// The column of a scan.
    pub fn into_whole(mut self) -> Result<Column> {
        let spare = self.cells.values.capacity() - self.cells.values.len();
        self.cells.values.shrink_to_fit();
        self.cells.account.refund(spare * size_of::<Value>());
        self.account.charge(self.len() * size_of::<ValueId>())?;
        let positions = Vec::from_iter((0..self.cells.values.len()).step_by(self.cells.width).map(ValueId::new));
        let (shape, steps) = (Shape { arity: 1, traced: self.traced }, self.row(0..self.len(), &positions));
        let relation = Relation::whole(shape, &self.sources, steps, self.account.budget())?;
        Ok(Column { relation, cells: self.cells, touched: 0, lacks_index: false })
    }

    fn row<'a>(&'a self, steps: Range<usize>, positions: &'a [ValueId]) -> Row<'a> {
        let traces = self.traces.get(steps.clone()).unwrap_or_default();
        Row { targets: &self.targets[steps], values: positions, traces, carried: None }
    }
}
