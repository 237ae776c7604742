//! The device of [`Algorithm::Gpu`](crate::Algorithm::Gpu).

use std::sync::Arc;

use cfpq_core::solve::device::Device;

use crate::{Error, Result};

/// The adapter on which [`Algorithm::Gpu`](crate::Algorithm::Gpu) runs. A search finds it by itself.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub(crate) device: Arc<dyn Device>,
    name: String,
    is_software: bool,
}

impl Gpu {
    /// The system's most powerful adapter. It is opened once for the process, and again if it has been lost.
    ///
    /// With no adapter the error is of the kind [`Device`](crate::ErrorKind::Device), and in a build without the feature
    /// `gpu` it is [`Unsupported`](crate::ErrorKind::Unsupported).
    pub fn find() -> Result<Self> {
        #[cfg(feature = "gpu")]
        {
            let gpu = cfpq_gpu::Gpu::shared().map_err(Error::engine)?;
            Ok(Self { name: gpu.name().to_owned(), is_software: gpu.is_software(), device: gpu })
        }
        #[cfg(not(feature = "gpu"))]
        Err(Error::of(
            crate::ErrorKind::Unsupported,
            "this build lacks the algorithm `gpu`; build the program with `cargo build --release -p cfpq-cli --features gpu`, \
             or give the crate `cfpq` the feature `gpu`",
        ))
    }

    /// As its driver gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a driver that runs on the processor. That gives right answers, slowly.
    pub fn is_software(&self) -> bool {
        self.is_software
    }
}
