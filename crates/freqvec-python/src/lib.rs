//! The native part of the Python package. It sees values only as bits and small integers: the Python
//! part reads the columns and checks the arguments. The counting is left to the other crates.

mod core;
mod frames;
mod interrupt;
mod keys;
mod numbering;
mod question;
mod queue;
mod slice;
mod store;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        core::Core,
        frames::Frames,
        numbering::{number_bytes, number_fixed, number_integers},
        queue::Queue,
        slice::{FreqSlice, slice_of},
    };
}
