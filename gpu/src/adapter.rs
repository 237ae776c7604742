//! Chooses an adapter and opens it.

use std::sync::{Arc, Mutex, PoisonError};

use cfpq_core::{Error, Result};
use wgpu::DeviceType;

use crate::faults::Guard;
use crate::kernels::Kernels;
use crate::layout::{MOST_SIDE, Tiling};
use crate::traffic::Traffic;

/// A software driver is so much slower that only small tiles keep its dispatches short.
const SOFTWARE_SIDE: usize = 4;

/// An open device, with the kernels compiled for it.
#[derive(Debug)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) guard: Guard,
    pub(crate) kernels: Kernels,
    /// The most blocks along a tile.
    pub(crate) most_side: usize,
    pub(crate) limits: Limits,
    info: wgpu::AdapterInfo,
    traffic: Mutex<Traffic>,
}

/// Limits in bytes, within the adapter's own. With them a small graph meets what otherwise only a large one does.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// Of a buffer that a shader uses. With one, software gets the same tiles as a GPU would.
    pub binding: Option<u64>,
    /// Of all the tiles of a query.
    pub memory: Option<usize>,
}

impl Gpu {
    /// The process's own, since compiling the kernels takes longer than a small query. One that was lost is opened anew.
    pub fn shared() -> Result<Arc<Self>> {
        static SHARED: Mutex<Option<Arc<Gpu>>> = Mutex::new(None);
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        match shared.as_ref().filter(|gpu| !gpu.guard.is_lost()) {
            Some(gpu) => Ok(gpu.clone()),
            None => Ok(shared.insert(Self::open(Limits::default())?).clone()),
        }
    }

    /// Whether the system has an adapter, which [`Self::open`] may still fail on.
    pub fn exists() -> bool {
        best_adapter().is_ok()
    }

    pub fn open(limits: Limits) -> Result<Arc<Self>> {
        let adapter = best_adapter()?;
        let (info, own) = (adapter.get_info(), adapter.limits());
        let unfit = |cause: String| Error::Device(format!("the GPU {} cannot be used: {cause}", info.name));
        let binding =
            limits.binding.unwrap_or(u64::MAX).min(own.max_storage_buffer_binding_size).min(own.max_buffer_size);
        let is_slow = info.device_type == DeviceType::Cpu && limits.binding.is_none();
        let most_side = Tiling::side_within(binding).min(if is_slow { SOFTWARE_SIDE } else { MOST_SIDE });
        if most_side == 0 {
            return Err(unfit(format!("its buffers of {binding} bytes are too small for a tile")));
        }
        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            required_limits: wgpu::Limits { max_storage_buffer_binding_size: binding, ..own },
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        });
        let (device, queue) = pollster::block_on(request).map_err(|cause| unfit(cause.to_string()))?;
        let guard = Guard::new(device.clone(), info.name.clone());
        let kernels = guard.run(|| Ok(Kernels::new(&device)))?;
        Ok(Arc::new(Self { device, queue, guard, kernels, most_side, limits, info, traffic: Mutex::default() }))
    }

    pub fn name(&self) -> &str {
        &self.info.name
    }

    pub fn is_software(&self) -> bool {
        self.info.device_type == DeviceType::Cpu
    }

    /// That of the query which ended last.
    pub fn traffic(&self) -> Traffic {
        *self.traffic.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the device up, which its queries meet as they would a loss.
    pub fn close(&self) {
        _ = self.guard.run(|| {
            self.device.destroy();
            self.guard.wait(None)
        });
    }

    pub(crate) fn note(&self, traffic: Traffic) {
        *self.traffic.lock().unwrap_or_else(PoisonError::into_inner) = traffic;
    }

    /// Whether its buffers lie in the host's memory.
    pub(crate) fn shares_memory(&self) -> bool {
        matches!(self.info.device_type, DeviceType::Cpu | DeviceType::IntegratedGpu)
    }

    /// The pairs of blocks after which a submission ends: those of one product of the largest tiles.
    pub(crate) fn batch_cost(&self) -> usize {
        if self.is_software() { SOFTWARE_SIDE } else { MOST_SIDE }.pow(3)
    }
}

/// `wgpu` prefers a discrete GPU to an integrated one, and either to software.
fn best_adapter() -> Result<wgpu::Adapter> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        // A debug build would otherwise load the driver's validation layers.
        flags: wgpu::InstanceFlags::empty(),
        // Some drivers promise more memory than there is, and lose the device when it is used.
        memory_budget_thresholds: wgpu::MemoryBudgetThresholds {
            for_resource_creation: Some(95),
            for_device_loss: None,
        },
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    let power_preference = wgpu::PowerPreference::HighPerformance;
    let request = instance.request_adapter(&wgpu::RequestAdapterOptions { power_preference, ..Default::default() });
    pollster::block_on(request).map_err(|_| {
        let remedy = "install a Vulkan, Metal or Direct3D 12 driver, or use the algorithm `auto`";
        Error::Device(format!("no GPU adapter was found; {remedy}"))
    })
}
