//! A matrix's rows on their way to or from the device, one row of blocks at a time.

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget};
use cfpq_core::ids::VertexId;
use cfpq_core::solve::device::MatrixId;

use crate::layout::{BLOCK, Tiling};

/// The host's words in a row of a block. Every platform of `wgpu` is little-endian, so each is two of the device's in order.
const ROW_WORDS: usize = BLOCK / 64;

/// One row of blocks across a whole matrix, laid out as in the tiles.
pub struct Band {
    /// Its matrix and its number there.
    pub place: Option<(MatrixId, usize)>,
    words: Vec<u64>,
    /// By column of tiles: whether that part may have a bit.
    is_used: Vec<bool>,
    tiling: Tiling,
    _account: Account,
}

impl Band {
    pub fn new(tiling: Tiling, budget: &Budget) -> Result<Self> {
        let mut account = budget.account();
        let words = account.filled(0, tiling.tiles * tiling.band_bytes() / size_of::<u64>())?;
        let is_used = account.filled(false, tiling.tiles)?;
        Ok(Self { place: None, words, is_used, tiling, _account: account })
    }

    pub fn place_of(matrix: MatrixId, row: VertexId) -> (MatrixId, usize) {
        (matrix, row.index() / BLOCK)
    }

    pub fn set(&mut self, row: VertexId, column: VertexId) {
        let (block, bit) = (column.index() / BLOCK, column.index() % BLOCK);
        self.words[start(block, row) + bit / 64] |= 1 << (bit % 64);
        self.is_used[block / self.tiling.side] = true;
    }

    pub fn copy_row(&self, row: VertexId, bits: &mut [u64]) {
        for (block, bits) in bits.chunks_mut(ROW_WORDS).enumerate() {
            bits.copy_from_slice(&self.words[start(block, row)..][..bits.len()]);
        }
    }

    /// Each part that may have a bit, with its column of tiles.
    pub fn parts(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let parts = bytemuck::cast_slice(&self.words).chunks(self.tiling.band_bytes());
        parts.enumerate().filter(|part| self.is_used[part.0])
    }

    pub fn part_mut(&mut self, column: usize) -> &mut [u8] {
        self.is_used[column] = true;
        let len = self.tiling.band_bytes();
        &mut bytemuck::cast_slice_mut(&mut self.words)[column * len..][..len]
    }

    pub fn clear(&mut self) {
        let parts = self.words.chunks_mut(self.tiling.band_bytes() / size_of::<u64>());
        for (part, is_used) in parts.zip(&mut self.is_used) {
            if std::mem::take(is_used) {
                part.fill(0);
            }
        }
        self.place = None;
    }
}

fn start(block: usize, row: VertexId) -> usize {
    (block * BLOCK + row.index() % BLOCK) * ROW_WORDS
}
