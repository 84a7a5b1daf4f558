//! The native part of the Python package. It sees values only as small integers: the Python part
//! reads the columns, numbers their values and checks the arguments.

mod core;
mod rolling;
mod slice;
mod store;
mod windows;

use pyo3::prelude::*;

/// Stands for a null in a column of codes or of results.
const MISSING: i32 = -1;

/// What a query over many ranges gives for each.
#[derive(Clone, Copy, PartialEq)]
#[pyclass(frozen, from_py_object, module = "freqvec._native")]
enum Statistic {
    Mode,
    ModeCount,
    Distinct,
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Statistic, core::Core, rolling::roll, slice::FreqSlice};
}
