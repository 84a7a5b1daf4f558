//! The native part of the Python package. It sees values only as bits and small integers: the Python
//! part reads the columns and checks the arguments. The counting is left to the other crates.

mod arguments;
mod columns;
mod core;
mod frames;
mod interrupt;
mod keys;
mod lock;
mod numbering;
mod question;
mod queue;
mod results;
mod slice;
mod store;

use pyo3::prelude::*;

/// A long call fills several arrays as long as its column. From the system's allocator each comes as
/// new small pages, whose faults cost more than the counting, and which one thread must take alone.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        arguments::unit_of,
        columns::{order_bytes, take_integers},
        core::Core,
        frames::Frames,
        lock::Lock,
        numbering::{number_bytes, number_fixed, number_integers},
        queue::Queue,
        slice::{FreqSlice, slice_of},
    };
}
