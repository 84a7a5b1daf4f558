//! The native part of `FreqVec`, `FreqSeries` and `FreqQueue`. Each is the Rust collection of that
//! name, with Python's objects as its values. `lock.rs` has the rule that keeps them whole.

mod lock;
mod queue;
mod ranges;
mod series;
mod slice;
mod value;
mod vec;

pub(crate) use queue::Queue;
pub(crate) use series::Series;
pub(crate) use slice::FreqSlice;
pub(crate) use vec::Sequence;

use freqvec::MAX_LEN;
use pyo3::PyResult;
use pyo3::exceptions::PyValueError;

fn check_len(len: usize) -> PyResult<()> {
    if len > MAX_LEN {
        let message = format!("the length would be {len}, and the maximum is {MAX_LEN}");
        return Err(PyValueError::new_err(message));
    }
    Ok(())
}
