//! A sequence of operations, and running it on a `FreqVec` and a `Vec` side by side.

use std::collections::HashMap;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use freqvec::{Builder, FreqVec};
use freqvec_segments::Phase;

use crate::check_queries;

/// One edit or query. Indices wrap round the length, so any list of operations is valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Op {
    Insert {
        index: usize,
        value: u32,
    },
    Set {
        index: usize,
        value: u32,
    },
    Remove {
        index: usize,
    },
    RemoveRange {
        from: usize,
        to: usize,
    },
    Extend(Vec<u32>),
    /// Checks every query. See [`check_queries`] for `k`.
    Query {
        from: usize,
        to: usize,
        k: usize,
    },
    /// Checks the invariants of every layer.
    Validate,
}

/// A whole test, from an empty sequence on.
#[derive(Clone, Debug)]
pub struct Case {
    /// Whether sizes and thresholds are shrunk.
    pub miniature: bool,
    /// The sampler's seed, if it is on.
    pub sampler: Option<u64>,
    /// What to do.
    pub ops: Vec<Op>,
}

/// Why a case failed.
#[derive(Debug)]
pub struct Failure {
    /// How many operations succeeded first.
    pub after: usize,
    /// The panic's message.
    pub message: String,
}

/// How many validations, each followed by a query, ran in each phase of the scheduler, with and
/// without a rename under way.
pub type Coverage = HashMap<(Phase, bool), usize>;

impl Case {
    /// Runs the operations.
    ///
    /// # Errors
    ///
    /// At the first wrong answer, broken invariant or panic.
    pub fn run(&self, coverage: &mut Coverage) -> Result<(), Failure> {
        let builder = self.sampler.into_iter().fold(Builder::new(), Builder::sampler);
        let builder = if self.miniature { builder.miniature(usize::MAX) } else { builder };
        let (mut vec, mut model) = (builder.build([]), Vec::new());
        self.ops.iter().enumerate().try_for_each(|(after, op)| {
            let apply = AssertUnwindSafe(|| op.apply(&mut vec, &mut model, coverage));
            panic::catch_unwind(apply).map_err(|payload| {
                let text = payload.downcast_ref::<&str>().map(|text| text.to_string());
                let message = text.or_else(|| payload.downcast_ref::<String>().cloned());
                Failure { after, message: message.unwrap_or_default() }
            })
        })
    }
}

impl Op {
    fn apply(&self, vec: &mut FreqVec<u32>, model: &mut Vec<u32>, coverage: &mut Coverage) {
        let len = model.len();
        match *self {
            Self::Insert { index, value } => {
                vec.insert(index % (len + 1), value);
                model.insert(index % (len + 1), value);
            }
            Self::Set { .. } | Self::Remove { .. } if len == 0 => assert_eq!(vec.pop(), None),
            Self::Set { index, value } => {
                assert_eq!(
                    vec.set(index % len, value),
                    std::mem::replace(&mut model[index % len], value)
                );
            }
            Self::Remove { index } => {
                assert_eq!(vec.remove(index % len), model.remove(index % len));
            }
            Self::RemoveRange { from, to } => {
                vec.remove_range(between(from, to, len));
                model.drain(between(from, to, len));
            }
            Self::Extend(ref values) => {
                vec.extend(values);
                model.extend(values);
            }
            Self::Query { from, to, k } => {
                check_queries(vec.slice(between(from, to, len)), model, between(from, to, len), k);
            }
            Self::Validate => {
                *coverage.entry(vec.validate().activity()).or_default() += 1;
                assert!(vec.iter().eq(&*model), "contents");
            }
        }
        assert_eq!(vec.len(), model.len());
    }
}

fn between(from: usize, to: usize, len: usize) -> Range<usize> {
    let (from, to) = (from % (len + 1), to % (len + 1));
    from.min(to)..from.max(to)
}
