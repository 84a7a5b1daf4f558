#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bucket;
mod error;
mod sampler;
mod scheme;
#[cfg(feature = "serde")]
mod serde;
#[cfg(test)]
mod tests;

pub use error::Error;
pub use sampler::{Sample, Sampler};
pub use scheme::Scheme;
