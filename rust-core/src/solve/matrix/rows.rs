//! The rows of one call in the matrices of its box's states.

use crate::Result;
use crate::budget::Account;
use crate::ids::{EnvId, StateId, VertexId};
use crate::plan::Place;
use crate::sets::OwnedSet;
use crate::sets::kernels::Kernels;
use crate::solve::Context;
use crate::source::Needs;

/// What handling a call costs apart from its sets, in words.
pub const OVERHEAD: usize = 256;

#[derive(Debug, Default)]
pub struct CallRows {
    pub origin: VertexId,
    pub is_seed: bool,
    /// What has been charged for its rows.
    pub charged: usize,
    /// Sorted by place. A state with bound variables has a row for each of their values that occurs.
    pub rows: Vec<(Place, GrowingRow)>,
    /// The ends that this round has found, by the value that they export.
    pub new_ends: Vec<(EnvId, OwnedSet)>,
    /// What a product that takes several turns has found so far, by place.
    pub gains: Vec<(Place, OwnedSet)>,
}

#[derive(Debug, Default)]
pub struct GrowingRow {
    pub all: OwnedSet,
    /// The part of `all` that the last round added.
    pub gain: OwnedSet,
}

impl CallRows {
    pub fn new(entry: StateId, origin: VertexId) -> Self {
        let row = GrowingRow { all: OwnedSet::of(origin), gain: OwnedSet::of(origin) };
        Self { origin, rows: vec![(Place::at(entry), row)], ..Self::default() }
    }

    pub fn row(&self, place: Place) -> Option<&OwnedSet> {
        self.rows.binary_search_by_key(&place, |row| row.0).ok().map(|at| &self.rows[at].1.all)
    }

    /// Replaces the gains of the last round by those of this one.
    pub fn advance(&mut self, universe: usize, kernels: Kernels, account: &mut Account) -> Result<()> {
        self.rows.iter_mut().for_each(|(_, row)| row.gain = OwnedSet::default());
        let sorted = self.rows.len();
        for (place, gain) in std::mem::take(&mut self.gains).into_iter().filter(|(_, gain)| !gain.is_empty()) {
            if place.is_end() {
                self.new_ends.push((place.env, gain));
                continue;
            }
            let at = self.rows[..sorted].binary_search_by_key(&place, |row| row.0).unwrap_or_else(|_| {
                self.rows.push((place, GrowingRow::default()));
                self.rows.len() - 1
            });
            account.refund(2 * gain.bytes());
            self.rows[at].1.advance(gain, universe, kernels, account)?;
        }
        if self.rows.len() > sorted {
            self.rows.sort_unstable_by_key(|row| row.0);
        }
        Ok(())
    }

    pub fn has_gains(&self) -> bool {
        self.rows.iter().any(|(_, row)| !row.gain.is_empty())
    }

    /// Charges or refunds what its size has changed by.
    pub fn settle(&mut self, account: &mut Account) -> Result<()> {
        account.refund(self.charged);
        self.charged = self.bytes();
        account.charge(self.charged)
    }

    pub fn bytes(&self) -> usize {
        let rows = self.rows.iter().map(|(_, row)| row.bytes()).sum::<usize>();
        let ends = self.new_ends.iter().map(|(_, gain)| gain.bytes()).sum::<usize>();
        let gains = self.gains.iter().map(|(_, gain)| gain.bytes()).sum::<usize>();
        let lists = (self.gains.capacity() + self.new_ends.capacity()) * size_of::<(Place, OwnedSet)>();
        self.rows.capacity() * size_of::<(Place, GrowingRow)>() + lists + rows + ends + gains
    }

    /// Asks for the edges that its next product would miss.
    pub fn ask_for_rows(&self, context: Context<'_>, needs: &mut Needs) -> Result<()> {
        for (place, row) in &self.rows {
            context.ask_for_rows(context.plan.state(place.state).reads(), row.gain.flat(), needs)?;
        }
        Ok(())
    }
}

impl GrowingRow {
    /// Takes in the next gain, and charges for that and for what the row grows by, which is at most a bitmap.
    pub fn advance(&mut self, gain: OwnedSet, universe: usize, kernels: Kernels, account: &mut Account) -> Result<()> {
        let before = self.all.bytes();
        self.all.absorb(&gain, universe, kernels);
        self.gain = gain;
        account.refund(before);
        account.charge(self.bytes())
    }

    pub fn bytes(&self) -> usize {
        self.all.bytes() + self.gain.bytes()
    }
}
