//! Where a bit lies in a tile's buffer, which `kernels.wgsl` reads alike: first the [`Occupancy`], then the blocks row by row.

/// The rows of a block, and its columns. A block fills half of the work-group memory that every device has, and its rows
/// are as many as the invocations that every device allows a work group.
pub const BLOCK: usize = 256;
pub const BLOCK_BYTES: usize = BLOCK * BLOCK / 8;
/// The most blocks along a tile. Its product then takes 256 work groups, each through 16 pairs of blocks.
pub const MOST_SIDE: usize = 16;

/// For each row of a tile's blocks, a bit for each block that is not empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Occupancy(pub [u32; MOST_SIDE]);

/// How one query's matrices are cut.
#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    /// The blocks along a tile.
    pub side: usize,
    /// The tiles along a matrix.
    pub tiles: usize,
}

impl Occupancy {
    pub const BYTES: usize = size_of::<Self>();

    pub fn blocks(&self) -> usize {
        self.0.iter().map(|row| row.count_ones() as usize).sum()
    }

    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own |= other);
    }

    /// The pairs of blocks that meet in a product with `right`, and the blocks that those go to.
    pub fn times(&self, right: &Self) -> (usize, usize) {
        let (mut pairs, mut product) = (0, Self::default());
        for (row, sum) in self.0.iter().zip(&mut product.0) {
            for inner in (0..MOST_SIDE).filter(|inner| row >> inner & 1 == 1) {
                pairs += right.0[inner].count_ones() as usize;
                *sum |= right.0[inner];
            }
        }
        (pairs, product.blocks())
    }
}

impl Tiling {
    /// As few tiles as `most_side` allows, and those no larger than they need be to hold `size` rows.
    pub fn new(size: usize, most_side: usize) -> Self {
        let blocks = size.div_ceil(BLOCK).max(1);
        let tiles = blocks.div_ceil(most_side);
        Self { side: blocks.div_ceil(tiles), tiles }
    }

    /// The largest side of a tile in `bytes`, which may be zero.
    pub fn side_within(bytes: u64) -> usize {
        (bytes.saturating_sub(Occupancy::BYTES as u64) / BLOCK_BYTES as u64).isqrt().min(MOST_SIDE as u64) as usize
    }

    pub fn tile_bytes(self) -> usize {
        self.band_offset(self.side)
    }

    /// Those of one row of a tile's blocks.
    pub fn band_bytes(self) -> usize {
        self.side * BLOCK_BYTES
    }

    pub fn band_offset(self, band: usize) -> usize {
        Occupancy::BYTES + band * self.band_bytes()
    }
}
