#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod colour;
mod compact;
mod config;
mod engine;
mod kernels;
mod query;
mod steps;
mod tables;

pub use colour::Colour;

pub use config::Config;
pub use engine::{Engine, Iter};
pub use freqvec_segments::MAX_LEN;
pub use query::View;
