//! Turns what goes wrong on a device into errors. Left alone, `wgpu` would panic for some, and pass over others.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use cfpq_core::{Error, Result};
use wgpu::{ErrorFilter, PollType, SubmissionIndex};

/// A device, and whether it has been lost.
#[derive(Debug)]
pub struct Guard {
    device: wgpu::Device,
    name: String,
    /// The driver's reason.
    loss: Arc<OnceLock<String>>,
}

impl Guard {
    pub fn new(device: wgpu::Device, name: String) -> Self {
        let loss = Arc::new(OnceLock::new());
        let noted = loss.clone();
        device.set_device_lost_callback(move |reason, message| {
            noted.get_or_init(|| if message.is_empty() { format!("{reason:?}").to_lowercase() } else { message });
        });
        Self { device, name, loss }
    }

    pub fn is_lost(&self) -> bool {
        self.loss.get().is_some()
    }

    /// Runs `work`, which uses the device from this thread. One fault brings on others, so the error names the first cause.
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let outcome = work();
        let faults = Vec::from_iter(scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())));
        if outcome.is_err() || !faults.is_empty() {
            // A loss may be told only once the queue is empty.
            _ = self.wait(None);
        }
        match (faults.first(), self.loss.get()) {
            (Some(wgpu::Error::OutOfMemory { .. }), _) => Err(self.out_of_memory()),
            (_, Some(reason)) => Err(Error::Device(format!("the GPU {} was lost: {reason}", self.name))),
            (Some(fault), None) => Err(self.failure(fault)),
            (None, None) => outcome,
        }
    }

    /// Waits for a submission, or for all.
    pub fn wait(&self, submission_index: Option<SubmissionIndex>) -> Result<()> {
        let poll = || self.device.poll(PollType::Wait { submission_index, timeout: None });
        // It panics if the driver reports a loss during the wait, after it has called back with the reason.
        let status = catch_unwind(AssertUnwindSafe(poll)).map_err(|_| self.failure("its driver gave up"))?;
        status.map(drop).map_err(|fault| self.failure(fault))
    }

    pub fn out_of_memory(&self) -> Error {
        let remedy = "ask about a smaller graph, or use the algorithm `auto`";
        Error::Device(format!("the GPU {} has too little memory for the matrices; {remedy}", self.name))
    }

    pub fn failure(&self, cause: impl Display) -> Error {
        Error::Device(format!("the GPU {} failed: {cause}", self.name))
    }
}
