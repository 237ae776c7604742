//! One query's matrices as tiles, and the dispatches that a round makes of its terms.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use cfpq_core::Result;
use cfpq_core::budget::Budget;
use cfpq_core::ids::VertexId;
use cfpq_core::solve::device::{Device, Factor, Matrices, MatrixId, Operation, Term};

use crate::adapter::Gpu;
use crate::band::Band;
use crate::batch::{Batch, Dispatch};
use crate::layout::{BLOCK, BLOCK_BYTES, Occupancy, Tiling};
use crate::tiles::{Tile, TilePool};

/// Tiles that meet nothing fill no batch, so looking for work has a bound of its own.
const MOST_LOOKS: usize = 1 << 12;
const BLOCK_WORDS: usize = BLOCK_BYTES / size_of::<u32>();

/// A matrix, and a tile's row and column in it.
type Place = (MatrixId, usize, usize);
type Tiles = BTreeMap<Place, Tile>;

struct Tiled {
    tiling: Tiling,
    known: Tiles,
    gains: Tiles,
    sums: Tiles,
    /// The sums that have been absorbed, until all are.
    next_gains: Tiles,
    cursor: Cursor,
    band: Band,
    pool: TilePool,
    batch: Batch,
}

/// How far a round has come: to this term's product of the left tile (`row`, `inner`) and the right (`inner`, `column`).
#[derive(Clone, Copy, Default)]
struct Cursor {
    term: usize,
    row: usize,
    inner: usize,
    column: usize,
}

impl Device for Gpu {
    fn matrices(self: Arc<Self>, size: usize, budget: &Budget) -> Result<Box<dyn Matrices>> {
        let tiling = Tiling::new(size, self.most_side);
        let (band, mut batch) = (Band::new(tiling, budget)?, Batch::new(self, tiling, budget)?);
        batch.traffic.tile_rows = tiling.side * BLOCK;
        let (known, gains, sums, next_gains, cursor) = Default::default();
        let pool = TilePool::new(tiling, budget);
        Ok(Box::new(Tiled { tiling, known, gains, sums, next_gains, cursor, band, pool, batch }))
    }
}

impl Matrices for Tiled {
    fn insert(&mut self, matrix: MatrixId, row: VertexId, columns: &[VertexId]) -> Result<usize> {
        let place = Some(Band::place_of(matrix, row));
        let words = if self.band.place == place { 0 } else { self.guarded(Self::upload)? };
        self.band.place = place;
        columns.iter().for_each(|&column| self.band.set(row, column));
        Ok(words)
    }

    fn begin_round(&mut self) {
        self.cursor = Cursor::default();
        self.batch.traffic.rounds += 1;
    }

    fn multiply(&mut self, terms: &[Term]) -> Result<bool> {
        self.guarded(|own| {
            for _ in 0..MOST_LOOKS {
                let Some(&term) = terms.get(own.cursor.term) else { break };
                own.take_next(term)?;
                if own.batch.is_full() {
                    own.batch.submit()?;
                    break;
                }
            }
            Ok(own.cursor.term < terms.len())
        })
    }

    fn absorb(&mut self) -> Result<bool> {
        self.guarded(|own| own.upload().and_then(|_| own.absorb_some()))?;
        if !self.sums.is_empty() {
            return Ok(true);
        }
        let spent = std::mem::replace(&mut self.gains, std::mem::take(&mut self.next_gains));
        spent.into_values().for_each(|tile| self.pool.give_back(tile));
        Ok(false)
    }

    fn has_changed(&self) -> bool {
        !self.gains.is_empty()
    }

    fn read(&mut self, matrix: MatrixId, row: VertexId, bits: &mut [u64]) -> Result<usize> {
        let place = Band::place_of(matrix, row);
        let words = if self.band.place == Some(place) { 0 } else { self.guarded(|own| own.download(place))? };
        self.band.copy_row(row, bits);
        Ok(words)
    }
}

impl Tiled {
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.batch.gpu.clone().guard.run(|| work(self))
    }

    /// Records the dispatch at the cursor, if it can add anything, and moves the cursor on.
    fn take_next(&mut self, term: Term) -> Result<()> {
        let Cursor { term: number, row, inner, column } = self.cursor;
        let Some(((_, found_row, found_inner), left)) = self.first_tile(term.left, (row, inner), usize::MAX) else {
            self.cursor = Cursor { term: number + 1, ..Cursor::default() };
            return Ok(());
        };
        let column = if (found_row, found_inner) == (row, inner) { column } else { 0 };
        let (row, inner, kernels) = (found_row, found_inner, &self.batch.gpu.kernels);
        let mut next = Cursor { term: number, row, inner: inner + 1, column: 0 };
        let (mut tiles, blocks, side) = (vec![left.reading.clone()], left.occupancy.blocks(), self.tiling.side);
        let (kernel, (row, column), bands, cost) = match term.operation {
            Operation::Copy => (kernels.copy.clone(), (row, inner), side, blocks),
            Operation::Diagonal => (kernels.diagonal.clone(), (inner, inner), 1, blocks),
            Operation::Times(factor) => {
                let Some(((_, _, column), right)) = self.first_tile(factor, (inner, column), inner) else {
                    self.cursor = next;
                    return Ok(());
                };
                next = Cursor { inner, column: column + 1, ..next };
                tiles.push(right.reading.clone());
                let (kernel, (pairs, sums)) = (kernels.multiply.clone(), left.occupancy.times(&right.occupancy));
                self.batch.traffic.words_read += (2 * pairs + sums) * BLOCK_WORDS;
                self.batch.traffic.words_written += sums * BLOCK_WORDS;
                (kernel, (row, column), side, pairs)
            }
        };
        self.cursor = next;
        if cost > 0 {
            let sum = tile_at(&mut self.sums, (term.sum, row, column), &mut self.pool, &mut self.batch)?;
            tiles.insert(0, sum.writing.clone());
            self.batch.push(Dispatch { kernel, tiles, bands, cost });
        }
        Ok(())
    }

    /// The first tile of `factor` from a row and a column on, up to the end of `last_row`.
    fn first_tile(&self, factor: Factor, (row, column): (usize, usize), last_row: usize) -> Option<(Place, &Tile)> {
        let (tiles, matrix) = match factor {
            Factor::All(matrix) | Factor::Earlier(matrix) => (&self.known, matrix),
            Factor::Gain(matrix) => (&self.gains, matrix),
        };
        let is_all_gain = |place| self.gains.get(place).is_some_and(|gain| gain.is_first);
        let mut tiles = tiles.range((matrix, row, column)..=(matrix, last_row, usize::MAX));
        let found = tiles.find(|tile| !(matches!(factor, Factor::Earlier(_)) && is_all_gain(tile.0)));
        found.map(|(&place, tile)| (place, tile))
    }

    /// Absorbs a batch of sums, and reads back which of their blocks were new.
    fn absorb_some(&mut self) -> Result<()> {
        let (mut absorbed, side) = (Vec::new(), self.tiling.side);
        while let Some((place, sum)) = self.sums.pop_first() {
            let known = tile_at(&mut self.known, place, &mut self.pool, &mut self.batch)?;
            let (kernel, tiles) =
                (self.batch.gpu.kernels.absorb.clone(), vec![sum.writing.clone(), known.writing.clone()]);
            self.batch.push(Dispatch { kernel, tiles, bands: side, cost: side * side });
            absorbed.push((place, sum));
            if self.batch.is_full() {
                break;
            }
        }
        let mut changes = vec![Occupancy::default(); absorbed.len()];
        let buffers = Vec::from_iter(absorbed.iter().map(|(_, sum)| &sum.buffer));
        self.batch.read(&buffers, (0, Occupancy::BYTES), |at, bytes| {
            bytemuck::cast_slice_mut(&mut changes[at].0).copy_from_slice(bytes);
        })?;
        self.batch.traffic.bytes_of_changes += changes.len() * Occupancy::BYTES;
        for ((place, sum), occupancy) in absorbed.into_iter().zip(changes) {
            let known = self.known.get_mut(&place).expect("the sum was absorbed into it");
            let is_first = known.occupancy.blocks() == 0;
            known.occupancy.add(&occupancy);
            if occupancy.blocks() > 0 {
                self.next_gains.insert(place, Tile { occupancy, is_first, ..sum });
                continue;
            }
            let unused = if is_first { self.known.remove(&place) } else { None };
            unused.into_iter().chain([sum]).for_each(|tile| self.pool.give_back(tile));
        }
        Ok(())
    }

    /// Moves the band into the sums. No tile has been given back yet, so none is cleared after this writes to it.
    fn upload(&mut self) -> Result<usize> {
        let Some((matrix, band)) = self.band.place else { return Ok(0) };
        let (row, offset) = (band / self.tiling.side, self.tiling.band_offset(band % self.tiling.side));
        let mut words = 0;
        for (column, bytes) in self.band.parts() {
            let sum = tile_at(&mut self.sums, (matrix, row, column), &mut self.pool, &mut self.batch)?;
            self.batch.write(&sum.buffer, offset, bytes)?;
            words += bytes.len() / size_of::<u64>();
        }
        self.band.clear();
        Ok(words)
    }

    fn download(&mut self, (matrix, band): (MatrixId, usize)) -> Result<usize> {
        let (row, within, len) = (band / self.tiling.side, band % self.tiling.side, self.tiling.band_bytes());
        let tiles = self.known.range((matrix, row, 0)..(matrix, row + 1, 0));
        let tiles = tiles.filter(|(_, tile)| tile.occupancy.0[within] != 0);
        let (columns, buffers): (Vec<_>, Vec<_>) = tiles.map(|(place, tile)| (place.2, &tile.buffer)).unzip();
        self.band.clear();
        self.batch.read(&buffers, (self.tiling.band_offset(within), len), |at, bytes| {
            self.band.part_mut(columns[at]).copy_from_slice(bytes);
        })?;
        self.band.place = Some((matrix, band));
        self.batch.traffic.bytes_downloaded += columns.len() * len;
        Ok(columns.len() * len / size_of::<u64>())
    }
}

/// The tile at `place`, which is empty if there was none.
fn tile_at<'t>(tiles: &'t mut Tiles, place: Place, pool: &mut TilePool, batch: &mut Batch) -> Result<&'t Tile> {
    Ok(match tiles.entry(place) {
        Entry::Occupied(entry) => entry.into_mut(),
        Entry::Vacant(entry) => entry.insert(pool.take(batch)?),
    })
}
