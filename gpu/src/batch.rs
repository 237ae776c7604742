//! One query's commands, submitted in short batches, and the copies between the host and the device.

use std::sync::{Arc, mpsc};

use cfpq_core::Result;
use cfpq_core::budget::{Account, Budget};
use wgpu::{BindGroup, Buffer, BufferUsages, ComputePipeline, SubmissionIndex};

use crate::adapter::Gpu;
use crate::layout::Tiling;
use crate::traffic::Traffic;

/// Dispatches on nearly empty tiles cost the host more than the device.
const MOST_DISPATCHES: usize = 128;

/// The commands that have not been submitted. Its methods are called under the device's guard.
pub struct Batch {
    pub gpu: Arc<Gpu>,
    pub traffic: Traffic,
    clears: Vec<Buffer>,
    dispatches: Vec<Dispatch>,
    /// In blocks, or pairs of them.
    cost: usize,
    /// The bytes that wait on the host for the next submission.
    staged: usize,
    /// The last submission, which the device works on while the next is recorded.
    running: Option<SubmissionIndex>,
    /// What the host reads from. It is as large as a tile.
    readable: Option<Buffer>,
    tiling: Tiling,
    _account: Account,
}

pub struct Dispatch {
    pub kernel: ComputePipeline,
    /// The sum, and then the operands.
    pub tiles: Vec<BindGroup>,
    /// The rows of work groups. Each is as wide as a tile.
    pub bands: usize,
    pub cost: usize,
}

impl Batch {
    pub fn new(gpu: Arc<Gpu>, tiling: Tiling, budget: &Budget) -> Result<Self> {
        Ok(Self {
            // One to read from, and the uploads of this submission and the last.
            _account: budget.booked(3 * tiling.tile_bytes())?,
            gpu,
            traffic: Traffic::default(),
            clears: Vec::new(),
            dispatches: Vec::new(),
            cost: 0,
            staged: 0,
            running: None,
            readable: None,
            tiling,
        })
    }

    /// A buffer of zeros that can be copied to.
    pub fn buffer(&self, size: usize, usage: BufferUsages) -> Buffer {
        let (size, usage) = (size as u64, usage | BufferUsages::COPY_DST);
        self.gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    pub fn is_full(&self) -> bool {
        self.cost >= self.gpu.batch_cost() || self.dispatches.len() >= MOST_DISPATCHES
    }

    /// Clears it before any of this batch's dispatches.
    pub fn clear_first(&mut self, buffer: &Buffer) {
        self.clears.push(buffer.clone());
    }

    pub fn push(&mut self, dispatch: Dispatch) {
        self.cost += dispatch.cost;
        self.traffic.dispatches += 1;
        self.dispatches.push(dispatch);
    }

    /// Takes effect before this batch's commands, its clears too.
    pub fn write(&mut self, buffer: &Buffer, offset: usize, bytes: &[u8]) -> Result<()> {
        if self.staged + bytes.len() > self.tiling.tile_bytes() {
            self.submit()?;
        }
        self.gpu.queue.write_buffer(buffer, offset as u64, bytes);
        self.staged += bytes.len();
        self.traffic.bytes_uploaded += bytes.len();
        Ok(())
    }

    /// Waits for the submission before, so that the device is never more than two batches from being free.
    pub fn submit(&mut self) -> Result<()> {
        let encoder = self.encode();
        self.send(encoder)?.map_or(Ok(()), |before| self.gpu.guard.wait(Some(before)))
    }

    /// Runs the batch, and then shows `visit` the `len` bytes at `offset` of each of `buffers`, with its position.
    pub fn read(
        &mut self,
        buffers: &[&Buffer],
        (offset, len): (usize, usize),
        mut visit: impl FnMut(usize, &[u8]),
    ) -> Result<()> {
        let size = self.tiling.tile_bytes();
        let readable = self.readable.take().unwrap_or_else(|| self.buffer(size, BufferUsages::MAP_READ));
        for (first, buffers) in (0..).step_by(size / len).zip(buffers.chunks(size / len)) {
            let mut encoder = self.encode();
            for (to, buffer) in (0..).step_by(len).zip(buffers) {
                encoder.copy_buffer_to_buffer(buffer, offset as u64, &readable, to, len as u64);
            }
            self.send(encoder)?;
            let (guard, used, (sender, mapped)) = (&self.gpu.guard, ..(buffers.len() * len) as u64, mpsc::channel());
            readable.map_async(wgpu::MapMode::Read, used, move |outcome| _ = sender.send(outcome));
            guard.wait(self.running.take())?;
            // Another query's thread may be the one that calls back.
            mapped.recv().unwrap_or(Err(wgpu::BufferAsyncError)).map_err(|fault| guard.failure(fault))?;
            let bytes = readable.get_mapped_range(used).map_err(|fault| guard.failure(fault))?;
            (first..).zip(bytes.chunks(len)).for_each(|(at, piece)| visit(at, piece));
            drop(bytes);
            readable.unmap();
        }
        self.readable = Some(readable);
        Ok(())
    }

    fn encode(&mut self) -> wgpu::CommandEncoder {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.clears.drain(..).for_each(|buffer| encoder.clear_buffer(&buffer, 0, None));
        if !self.dispatches.is_empty() {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            for Dispatch { kernel, tiles, bands, .. } in self.dispatches.drain(..) {
                pass.set_pipeline(&kernel);
                (0..).zip(&tiles).for_each(|(group, tile)| pass.set_bind_group(group, tile, &[]));
                pass.dispatch_workgroups(self.tiling.side as u32, bands as u32, 1);
            }
        }
        (self.cost, self.staged) = (0, 0);
        encoder
    }

    /// Returns the submission before.
    fn send(&mut self, encoder: wgpu::CommandEncoder) -> Result<Option<SubmissionIndex>> {
        let submission = self.gpu.queue.submit([encoder.finish()]);
        Ok(self.running.replace(submission.ok_or_else(|| self.gpu.guard.failure("it refused a submission"))?))
    }
}

impl Drop for Batch {
    /// The shared device outlives the query, and the process must not end under a driver that is at work.
    fn drop(&mut self) {
        if let Some(running) = self.running.take() {
            _ = self.gpu.guard.wait(Some(running));
        }
        self.gpu.note(self.traffic);
    }
}
