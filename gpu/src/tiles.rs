//! The buffers of one query's tiles.

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget};
use wgpu::{BindGroup, Buffer, BufferUsages};

use crate::batch::Batch;
use crate::layout::{Occupancy, Tiling};

/// About what `wgpu`, the driver and our maps keep on the host for a tile.
const HANDLE_BYTES: usize = 4096;

pub struct Tile {
    pub buffer: Buffer,
    pub reading: BindGroup,
    pub writing: BindGroup,
    /// A copy of the device's.
    pub occupancy: Occupancy,
    /// For a gain: whether it is all that its matrix has in this place.
    pub is_first: bool,
}

/// Each round needs new sums and is done with the last gains, so buffers go round until the query ends.
pub struct TilePool {
    tiling: Tiling,
    spare: Vec<Tile>,
    bytes: usize,
    account: Account,
}

impl TilePool {
    pub fn new(tiling: Tiling, budget: &Budget) -> Self {
        Self { tiling, spare: Vec::new(), bytes: 0, account: budget.account() }
    }

    /// A tile that is empty for the commands of `batch`.
    pub fn take(&mut self, batch: &mut Batch) -> Result<Tile> {
        if let Some(tile) = self.spare.pop() {
            batch.clear_first(&tile.buffer);
            return Ok(Tile { occupancy: Occupancy::default(), is_first: false, ..tile });
        }
        let (gpu, size) = (&batch.gpu, self.tiling.tile_bytes());
        self.bytes += size;
        if gpu.limits.memory.is_some_and(|limit| self.bytes > limit) {
            return Err(gpu.guard.out_of_memory());
        }
        self.account.charge(HANDLE_BYTES + if gpu.shares_memory() { size } else { 0 })?;
        let buffer = batch.buffer(size, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let [reading, writing] = [&gpu.kernels.reading, &gpu.kernels.writing].map(|layout| {
            let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
        });
        Ok(Tile { buffer, reading, writing, occupancy: Occupancy::default(), is_first: false })
    }

    /// All commands that use it must have been submitted, since the next batch may begin by clearing it.
    pub fn give_back(&mut self, tile: Tile) {
        self.spare.push(tile);
    }
}
