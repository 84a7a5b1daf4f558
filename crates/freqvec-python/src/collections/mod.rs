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
use freqvec::internal::Stored;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use value::{Mixer, Probe, Value};

type Values<'a> = freqvec::FreqSlice<'a, Value, Mixer>;

/// What a slice views. The bounds are resolved at each use, so they never go stale.
enum Source {
    Sequence(Py<Sequence>, vec::Ends),
    Series(Py<Series>, series::Ends),
}

impl Source {
    /// `query` also takes the stored value that the first of `probes` equals.
    #[inline]
    fn search<R>(
        &self,
        py: Python<'_>,
        probes: &mut [Probe],
        query: impl FnOnce(Values<'_>, Option<&Value>) -> R,
    ) -> PyResult<R> {
        let found = |probes: &[Probe]| probes.first()?.found;
        match self {
            Self::Sequence(sequence, ends) => {
                sequence.get().lock.with_found(py, probes, |it, all| {
                    let values = it.values.slice(vec::indices(*ends, it.values.len()));
                    query(values, found(all).map(|id| it.values.value(id)))
                })
            }
            Self::Series(series, ends) => series.get().lock.with_found(py, probes, |it, all| {
                let values = it.values.range(it.keys(*ends)?);
                Ok(query(values, found(all).map(|id| it.values.value(id))))
            })?,
        }
    }
}

fn check_len(len: usize) -> PyResult<()> {
    if len > MAX_LEN {
        let message = format!("the length would be {len}, and the maximum is {MAX_LEN}");
        return Err(PyValueError::new_err(message));
    }
    Ok(())
}
