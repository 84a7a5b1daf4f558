//! The native part of the Python package. It sees a column only as bits and small integers: the Python
//! part reads it and checks the arguments. The counting is left to the other crates.

mod arguments;
mod collections;
mod columns;
mod interrupt;
mod keys;
mod numbering;
mod pairs;
mod placement;
mod question;
mod results;
mod weights;

use pyo3::prelude::*;

/// A long call fills several arrays as long as its column. From the system's allocator each comes as
/// new small pages, whose faults cost more than the counting, and which one thread must take alone.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A collection is locked only under the GIL, so no thread ever waits for one, and a fork finds none locked.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use super::{
        arguments::unit_of,
        collections::{FreqSlice, Queue, Sequence, Series},
        columns::{order_bytes, take_integers},
        numbering::{number_bytes, number_fixed, number_integers},
        pairs::compare_pairs,
        placement::Placement,
    };
}
