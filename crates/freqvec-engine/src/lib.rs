#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod alias;
mod colour;
mod compact;
mod config;
mod costs;
mod engine;
mod form;
mod gallop;
#[doc(hidden)]
pub mod internal;
mod iter;
mod kernels;
mod linking;
mod long;
mod meter;
mod query;
mod runs;
mod short;
mod steps;
mod switch;
mod tables;
mod tuning;

pub use colour::Colour;
pub use config::Config;
pub use engine::Engine;
pub use freqvec_segments::MAX_LEN;
pub use iter::Iter;
pub use query::View;
