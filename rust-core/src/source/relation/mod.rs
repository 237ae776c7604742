//! The graph as the solvers see it: for each terminal, the edges that match it, by source vertex.

mod editing;
mod known_rows;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::editing::{Gaps, reserve};
use self::known_rows::{KnownRows, UNKNOWN};
use crate::Result;
use crate::budget::{Account, Budget, table_bytes};
use crate::ids::{self, EdgeId, ValueId, VertexId};
use crate::rsm::terminal::Terminal;
use crate::rsm::value::CarriedValues;
use crate::sets::kernels::{WORD_BITS, for_each_bit, set_bit, test_bit, words_for};

/// The edges of one terminal, in the direction that the terminal walks them.
///
/// A relation is *whole*, or holds only the rows that were asked for. A row may repeat a target.
#[derive(Debug)]
pub struct Relation {
    index: Index,
    /// Unless it is hashed or partial, a bit for each vertex that may have edges. These stay in the processor's cache.
    sources: Vec<u64>,
    columns: Columns,
    /// The edges in the columns that are of no row.
    garbage: usize,
    gaps: Gaps,
    account: Account,
}

#[derive(Clone, Debug)]
enum Index {
    /// Row `v` is `offsets[v]..offsets[v + 1]`; vertices past the end have no edges.
    Offsets(Vec<u32>),
    /// No vertex has two edges, as in a tree read upwards. Row `v` is at `v`, if `v` is among the sources.
    Direct {
        edges: usize,
    },
    /// What the two above become when a row is forgotten.
    Ranges(Vec<(u32, u32)>),
    Hashed(FxHashMap<VertexId, (u32, u32)>),
    Partial(KnownRows),
}

/// What a relation records of an edge besides its two ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    /// Values an edge: [`Terminal::arity`].
    pub arity: usize,
    /// Whether it keeps [`Trace`]s, which paths need and pairs do not.
    pub traced: bool,
}

/// Which edge of the graph a step uses, and which way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Trace {
    pub edge: EdgeId,
    pub backward: bool,
}

#[derive(Clone, Debug, Default)]
struct Columns {
    shape: Shape,
    targets: Vec<VertexId>,
    values: Vec<ValueId>,
    traces: Vec<Trace>,
    carried: Option<Arc<CarriedValues>>,
}

/// The edges that leave one vertex. In a relation they are sorted by their first value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row<'a> {
    pub targets: &'a [VertexId],
    /// `arity` values for each target, in the same order.
    pub values: &'a [ValueId],
    /// One for each target, or none if the relation is not traced.
    pub traces: &'a [Trace],
    /// For a member of a group's condition, what each edge's last value stands for.
    pub carried: Option<&'a Arc<CarriedValues>>,
}

impl<'a> Row<'a> {
    /// The edges whose first value is `value`, in a row of a relation with `arity` values an edge.
    #[inline]
    pub fn with_first_value(self, value: ValueId, arity: usize) -> Row<'a> {
        let (mut from, mut to) = (0, self.targets.len());
        while from < to {
            let middle = from.midpoint(to);
            if self.values[middle * arity] < value { from = middle + 1 } else { to = middle }
        }
        while self.values.get(to * arity) == Some(&value) {
            to += 1;
        }
        self.part(from..to, arity)
    }

    #[inline]
    pub fn part(self, range: Range<usize>, arity: usize) -> Row<'a> {
        Row {
            values: &self.values[range.start * arity..range.end * arity],
            traces: self.traces.get(range.clone()).unwrap_or_default(),
            targets: &self.targets[range],
            carried: self.carried,
        }
    }
}

impl Shape {
    pub fn of(terminal: &Terminal, traced: bool) -> Self {
        Self { arity: terminal.arity(), traced }
    }
}

/// A whole relation is hashed when its offsets would outnumber its edges by this much.
const SPARSE: usize = 64;
/// Sorting so few values takes too little memory to book.
const SHORT_ROW: usize = 256;

impl Relation {
    /// A relation of which no row is known yet.
    pub fn partial(shape: Shape, budget: &Budget) -> Self {
        let columns = Columns { shape, ..Columns::default() };
        Self::new(Index::Partial(KnownRows::default()), Vec::new(), columns, budget.account())
    }

    fn new(index: Index, sources: Vec<u64>, columns: Columns, account: Account) -> Self {
        Self { index, sources, columns, garbage: 0, gaps: Gaps::default(), account }
    }

    /// The whole relation of the edges from `sources[i]` to `edges.targets[i]`, in any order.
    pub fn whole(shape: Shape, sources: &[VertexId], edges: Row<'_>, budget: &Budget) -> Result<Self> {
        ids::check(sources.len(), "edges of one kind")?;
        let span = sources.iter().max().map_or(0, |last| last.index() + 1);
        if shape == Shape::default()
            && (sources.len()..=2 * sources.len()).contains(&span)
            && let Some(direct) = Self::direct(sources, span, edges.targets, budget)?
        {
            return Ok(direct);
        }
        let mut account = budget.account();
        let mut columns = Columns {
            shape,
            targets: account.filled(VertexId(0), sources.len())?,
            values: account.filled(ValueId(0), sources.len() * shape.arity)?,
            traces: account.filled(Trace::default(), if shape.traced { sources.len() } else { 0 })?,
            carried: edges.carried.cloned(),
        };
        let index = if span > SPARSE * sources.len() {
            Index::Hashed(columns.place_hashed(sources, edges, &mut account)?)
        } else {
            Index::Offsets(columns.place_by_offset(sources, span, edges, &mut account)?)
        };

        let sources = match &index {
            Index::Offsets(offsets) => nonempty_rows(offsets, &mut account)?,
            _ => Vec::new(),
        };
        if shape.arity > 0 {
            let mut longest = 0;
            index.for_each_range(&sources, |_, range| longest = range.len().max(longest));
            let _sorting = columns.room_to_sort(longest, budget)?;
            index.for_each_range(&sources, |_, range| columns.sort_by_first_value(range));
        }
        Ok(Self::new(index, sources, columns, account))
    }

    /// `None` if a source repeats.
    fn direct(sources: &[VertexId], span: usize, targets: &[VertexId], budget: &Budget) -> Result<Option<Self>> {
        let mut account = budget.account();
        let mut seen = account.filled(0, words_for(span))?;
        if !sources.iter().all(|source| set_bit(&mut seen, source.index())) {
            return Ok(None);
        }
        let mut columns = Columns { targets: account.filled(VertexId(0), span)?, ..Columns::default() };
        sources.iter().zip(targets).for_each(|(source, &target)| columns.targets[source.index()] = target);
        Ok(Some(Self::new(Index::Direct { edges: sources.len() }, seen, columns, account)))
    }

    /// Records all the edges of `source`, unless its row is known already.
    pub fn insert_row(&mut self, source: VertexId, row: Row<'_>) -> Result<()> {
        if self.range(source).is_some() {
            return Ok(());
        }
        let is_long = row.values.len() > SHORT_ROW;
        let _sorting =
            is_long.then(|| self.columns.room_to_sort(row.targets.len(), self.account.budget())).transpose()?;
        let from = self.columns.targets.len();
        let range = (from as u32, ids::check(from + row.targets.len(), "edges of one kind")?);
        // Everything that can fail comes first, so that a refusal leaves the columns aligned.
        self.columns.reserve(row.targets.len(), self.was_whole(), &mut self.account)?;
        self.fill(source, range)?;
        self.columns.append(row);
        if !row.values.is_empty() {
            self.columns.sort_by_first_value(range.0 as usize..range.1 as usize);
        }
        Ok(())
    }

    /// A copy that is charged to `budget`.
    pub fn copy(&self, budget: &Budget) -> Result<Self> {
        let Self { index, sources, columns, garbage, gaps, .. } = self;
        let bytes = index.bytes() + size_of_val(&**sources) + columns.bytes() + size_of_val(&*gaps.listed);
        let account = budget.booked(bytes)?;
        let copy = Self::new(index.clone(), sources.clone(), columns.clone(), account);
        Ok(Self { garbage: *garbage, gaps: gaps.clone(), ..copy })
    }

    /// The known edges by their far ends, with their traces as they are and without their values.
    pub fn transposed(&self, budget: &Budget) -> Result<Self> {
        let (shape, count) = (Shape { arity: 0, ..self.shape() }, self.edge_count());
        let traced = if shape.traced { count } else { 0 };
        let _columns = budget.booked(2 * count * size_of::<VertexId>() + traced * size_of::<Trace>())?;
        let (mut tails, mut heads, mut traces) =
            (Vec::with_capacity(count), Vec::with_capacity(count), Vec::with_capacity(traced));
        self.for_each_row(|tail, row| {
            heads.extend_from_slice(row.targets);
            traces.extend_from_slice(row.traces);
            tails.resize(heads.len(), tail);
        });
        Self::whole(shape, &heads, Row { targets: &tails, traces: &traces, ..Row::default() }, budget)
    }

    pub fn shape(&self) -> Shape {
        self.columns.shape
    }

    pub fn is_whole(&self) -> bool {
        self.was_whole() && self.gaps.count == 0
    }

    /// The edges known so far.
    pub fn edge_count(&self) -> usize {
        if let Index::Direct { edges } = self.index { edges } else { self.columns.targets.len() - self.garbage }
    }

    pub fn bytes(&self) -> usize {
        self.account.bytes()
    }

    /// The edges of `source`, or `None` if they have not been read.
    #[inline(always)]
    pub fn row(&self, source: VertexId) -> Option<Row<'_>> {
        self.range(source).map(|range| self.columns.row(range))
    }

    /// [`Self::row`], for callers that need only the far ends.
    #[inline(always)]
    pub fn targets(&self, source: VertexId) -> Option<&[VertexId]> {
        self.range(source).map(|range| &self.columns.targets[range])
    }

    /// Whether `source` is known to have no edges.
    #[inline(always)]
    pub fn has_no_edges(&self, source: VertexId) -> bool {
        match &self.index {
            Index::Offsets(_) | Index::Direct { .. } | Index::Ranges(_) => !test_bit(&self.sources, source.index()),
            Index::Partial(rows) => rows.is_known_empty(source),
            Index::Hashed(_) => self.range(source).is_some_and(|range| range.is_empty()),
        }
    }

    /// A bit for each vertex with edges or an unknown row, if it keeps those.
    #[inline]
    pub fn source_bits(&self) -> Option<&[u64]> {
        matches!(self.index, Index::Offsets(_) | Index::Direct { .. } | Index::Ranges(_)).then_some(&self.sources)
    }

    /// Calls `visit` on each known row that has edges.
    pub fn for_each_row<'a>(&'a self, mut visit: impl FnMut(VertexId, Row<'a>)) {
        self.index.for_each_range(&self.sources, |source, range| visit(source, self.columns.row(range)));
    }

    #[inline(always)]
    fn range(&self, source: VertexId) -> Option<Range<usize>> {
        match &self.index {
            Index::Offsets(offsets) => Some(match offsets.get(source.index()..source.index() + 2) {
                Some(pair) => pair[0] as usize..pair[1] as usize,
                None => 0..0,
            }),
            Index::Direct { .. } if test_bit(&self.sources, source.index()) => Some(source.index()..source.index() + 1),
            Index::Direct { .. } => Some(0..0),
            Index::Ranges(rows) => empty_if_absent(rows.get(source.index())),
            Index::Hashed(rows) => empty_if_absent(rows.get(&source)),
            Index::Partial(rows) => rows.get(source).map(|(from, to)| from as usize..to as usize),
        }
    }
}

#[inline(always)]
fn empty_if_absent(range: Option<&(u32, u32)>) -> Option<Range<usize>> {
    let range = range.copied().unwrap_or_default();
    (range != UNKNOWN).then_some(range.0 as usize..range.1 as usize)
}

fn nonempty_rows(offsets: &[u32], account: &mut Account) -> Result<Vec<u64>> {
    let mut words = account.filled(0, words_for(offsets.len() - 1))?;
    for (word, (starts, ends)) in words.iter_mut().zip(offsets.chunks(WORD_BITS).zip(offsets[1..].chunks(WORD_BITS))) {
        *word = starts
            .iter()
            .zip(ends)
            .enumerate()
            .fold(0, |word, (bit, (start, end))| word | u64::from(start < end) << bit);
    }
    Ok(words)
}

impl Index {
    /// What a clone holds.
    fn bytes(&self) -> usize {
        match self {
            Self::Offsets(offsets) => size_of_val(&**offsets),
            Self::Direct { .. } => 0,
            Self::Ranges(rows) => size_of_val(&**rows),
            Self::Hashed(rows) => table_bytes::<(VertexId, (u32, u32))>(rows.capacity()),
            Self::Partial(rows) => rows.bytes(),
        }
    }

    #[inline]
    fn for_each_range(&self, sources: &[u64], mut visit: impl FnMut(VertexId, Range<usize>)) {
        let mut visit = |source, from: u32, to: u32| {
            if from < to {
                visit(source, from as usize..to as usize);
            }
        };
        match self {
            Self::Offsets(offsets) => {
                offsets.windows(2).enumerate().for_each(|(at, pair)| visit(VertexId::new(at), pair[0], pair[1]));
            }
            Self::Direct { .. } => for_each_bit(sources, |at| visit(VertexId::new(at), at as u32, at as u32 + 1)),
            Self::Ranges(rows) => (0..).zip(rows).for_each(|(source, &(from, to))| visit(VertexId(source), from, to)),
            Self::Hashed(rows) => rows.iter().for_each(|(&source, &(from, to))| visit(source, from, to)),
            Self::Partial(rows) => rows.iter().for_each(|(source, (from, to))| visit(source, from, to)),
        }
    }
}

impl Columns {
    /// What a clone holds.
    fn bytes(&self) -> usize {
        size_of_val(&*self.targets) + size_of_val(&*self.values) + size_of_val(&*self.traces)
    }

    #[inline]
    fn reserve(&mut self, edges: usize, sparingly: bool, account: &mut Account) -> Result<()> {
        reserve(&mut self.targets, edges, sparingly, account)?;
        reserve(&mut self.values, edges * self.shape.arity, sparingly, account)?;
        reserve(&mut self.traces, if self.shape.traced { edges } else { 0 }, sparingly, account)
    }

    /// There must be room.
    #[inline]
    fn append(&mut self, row: Row<'_>) {
        self.targets.extend_from_slice(row.targets);
        self.values.extend_from_slice(row.values);
        self.traces.extend_from_slice(if self.shape.traced { row.traces } else { &[] });
        if self.carried.is_none() {
            self.carried = row.carried.cloned();
        }
    }

    fn free(self, account: &mut Account) {
        account.free(self.targets);
        account.free(self.values);
        account.free(self.traces);
    }

    /// Books the copy and the order of a row with `len` edges.
    fn room_to_sort(&self, len: usize, budget: &Budget) -> Result<Account> {
        let Shape { arity, traced } = self.shape;
        budget.booked(len * (size_of::<u32>() * (3 + arity) + usize::from(traced) * size_of::<Trace>()))
    }

    fn sort_by_first_value(&mut self, range: Range<usize>) {
        let arity = self.shape.arity;
        let row = self.row(range.clone());
        if row.values.iter().step_by(arity).is_sorted() {
            return;
        }
        let (targets, values, traces) = (row.targets.to_vec(), row.values.to_vec(), row.traces.to_vec());
        let mut order: Vec<u32> = (0..range.len() as u32).collect();
        order.sort_by_key(|&from| values[from as usize * arity]);
        for (at, from) in range.zip(order) {
            self.place(at, Row { targets: &targets, values: &values, traces: &traces, carried: None }, from as usize);
        }
    }

    #[inline]
    fn row(&self, range: Range<usize>) -> Row<'_> {
        let Self { shape, targets, values, traces, carried } = self;
        Row { targets, values, traces, carried: carried.as_ref() }.part(range, shape.arity)
    }

    /// A counting sort by source.
    fn place_by_offset(
        &mut self,
        sources: &[VertexId],
        span: usize,
        edges: Row<'_>,
        account: &mut Account,
    ) -> Result<Vec<u32>> {
        let mut offsets = account.filled(0u32, span + 1)?;
        sources.iter().for_each(|source| offsets[source.index()] += 1);
        let mut end = 0;
        for offset in &mut offsets {
            end += *offset;
            *offset = end;
        }
        // Finding places and filling them go apart, so that the processor can wait for many reads at once.
        let mut places = [0; 256];
        for (block, sources) in sources.chunks(places.len()).enumerate().rev() {
            for (place, source) in places.iter_mut().zip(sources).rev() {
                offsets[source.index()] -= 1;
                *place = offsets[source.index()];
            }
            let (places, first) = (&places[..sources.len()], block * places.len());
            if self.shape == Shape::default() {
                places
                    .iter()
                    .zip(&edges.targets[first..])
                    .for_each(|(&at, &target)| self.targets[at as usize] = target);
            } else {
                (first..).zip(places).for_each(|(from, &at)| self.place(at as usize, edges, from));
            }
        }
        Ok(offsets)
    }

    fn place_hashed(
        &mut self,
        sources: &[VertexId],
        edges: Row<'_>,
        account: &mut Account,
    ) -> Result<FxHashMap<VertexId, (u32, u32)>> {
        let mut rows = FxHashMap::<VertexId, (u32, u32)>::default();
        for &source in sources {
            account.reserve_entry(&mut rows)?;
            rows.entry(source).or_default().1 += 1;
        }
        let mut next = 0;
        for row in rows.values_mut() {
            (*row, next) = ((next, next), next + row.1);
        }
        for (from, source) in sources.iter().enumerate() {
            let row = rows.get_mut(source).expect("every source was counted");
            self.place(row.1 as usize, edges, from);
            row.1 += 1;
        }
        Ok(rows)
    }

    #[inline(always)]
    fn place(&mut self, at: usize, edges: Row<'_>, from: usize) {
        let Shape { arity, traced } = self.shape;
        self.targets[at] = edges.targets[from];
        for slot in 0..arity {
            self.values[at * arity + slot] = edges.values[from * arity + slot];
        }
        if traced {
            self.traces[at] = edges.traces[from];
        }
    }
}
