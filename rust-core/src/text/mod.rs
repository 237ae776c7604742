//! Users' text inside messages and pictures.

pub mod dot;
pub mod spelling;
