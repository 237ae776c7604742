//! The compiled shaders of `kernels.wgsl`.
//!
//! Each tile is a bind group of its own, for reading or for writing, so that a dispatch creates nothing.

use wgpu::{BindGroupLayout, ComputePipeline};

#[derive(Debug)]
pub struct Kernels {
    pub reading: BindGroupLayout,
    pub writing: BindGroupLayout,
    pub multiply: ComputePipeline,
    pub copy: ComputePipeline,
    pub diagonal: ComputePipeline,
    pub absorb: ComputePipeline,
}

impl Kernels {
    pub fn new(device: &wgpu::Device) -> Self {
        let [reading, writing] = [true, false].map(|read_only| {
            let ty = wgpu::BufferBindingType::Storage { read_only };
            let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
            let entry =
                wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None };
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &[entry] })
        });
        let module = device.create_shader_module(wgpu::include_wgsl!("kernels.wgsl"));
        let compile = |name, operands: &[&BindGroupLayout]| {
            let tiles = Vec::from_iter([&writing].iter().chain(operands).map(|&layout| Some(layout)));
            let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &tiles, ..Default::default() };
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(name),
                layout: Some(&device.create_pipeline_layout(&layout)),
                module: &module,
                entry_point: Some(name),
                // The kernels write that memory before they read it.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            })
        };
        Self {
            multiply: compile("multiply", &[&reading, &reading]),
            copy: compile("copy", &[&reading]),
            diagonal: compile("diagonal", &[&reading]),
            absorb: compile("absorb", &[&writing]),
            reading,
            writing,
        }
    }
}
