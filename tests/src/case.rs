//! A sequence of operations, and running it on a `FreqVec` and a `Vec` side by side.

use std::collections::HashMap;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use freqvec::internal::InspectVec;
use freqvec::internal::TestBuilder;
use freqvec::{Builder, FreqVec};
use freqvec_engine::internal::Inspect;
use freqvec_segments::Phase;

use crate::batch::check_batch;
use crate::model::check_queries;
use crate::replay::{replay_in_queue, replay_in_series};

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
    Swap(usize, usize),
    Truncate(usize),
    /// A `drain`, if there are no values.
    Splice {
        from: usize,
        to: usize,
        values: Vec<u32>,
    },
    /// Removes the elements whose index is a multiple of this, or whose value is.
    Retain(u32),
    /// Splits here and joins the parts, through a sequence with another hasher if the index is odd.
    SplitAndAppend(usize),
    /// Passes the contents through a `FreqQueue` of this width, and a `FreqSeries` in batches of
    /// this size, each this late at most.
    Replay(usize),
    /// Checks every query. See [`check_queries`] for `k`.
    Query {
        from: usize,
        to: usize,
        k: usize,
    },
    /// Checks a list of ranges that is made from this seed.
    Batch(u64),
    /// Goes on with a clone.
    Clone,
    /// Checks the invariants of every layer.
    Validate,
}

/// A whole test, from an empty sequence on.
#[derive(Clone, Debug)]
pub struct Case {
    /// Whether sizes and thresholds are shrunk.
    pub miniature: bool,
    /// Whether the paper's method must answer every query alone.
    pub census_only: bool,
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

/// Something that a case should meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum State {
    /// A full check, followed by a query, of a sequence without tables.
    Short,
    /// The same of one with tables.
    Long { phase: Phase, is_renaming: bool, is_stale: bool },
    /// The same again, if it has links, which a split or a merge may have left to be corrected.
    Linked { phase: Phase, is_renaming: bool, is_stale: bool, is_shifted: bool },
    /// An edit, of one element or in bulk, that built the tables or dropped them.
    Switch { is_bulk: bool, has_tables: bool },
}

/// How often each state was met.
pub type Coverage = HashMap<State, usize>;

impl Case {
    /// Runs the operations.
    ///
    /// # Errors
    ///
    /// At the first wrong answer, broken invariant or panic.
    pub fn run(&self, coverage: &mut Coverage) -> Result<(), Failure> {
        let builder = self.sampler.into_iter().fold(Builder::new(), Builder::sampler);
        let builder = if self.miniature { builder.miniature(usize::MAX) } else { builder };
        let builder = if self.census_only { builder.without_shortcuts() } else { builder };
        let mut vec = builder.build([]);
        let mut model = Vec::new();
        for (after, op) in self.ops.iter().enumerate() {
            let apply = AssertUnwindSafe(|| op.apply(&mut vec, &mut model, coverage));
            if let Err(payload) = panic::catch_unwind(apply) {
                let text = payload.downcast_ref::<&str>().map(|text| text.to_string());
                let message = text.or_else(|| payload.downcast_ref::<String>().cloned());
                return Err(Failure { after, message: message.unwrap_or_default() });
            }
        }
        Ok(())
    }
}

impl Op {
    fn apply(&self, vec: &mut FreqVec<u32>, model: &mut Vec<u32>, coverage: &mut Coverage) {
        let len = model.len();
        let had_tables = vec.engine().activity().is_some();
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
            Self::Swap(..) if len == 0 => assert_eq!((vec.first(), vec.last()), (None, None)),
            Self::Swap(a, b) => {
                vec.swap(a % len, b % len);
                model.swap(a % len, b % len);
            }
            Self::Truncate(len) => {
                vec.truncate(len);
                model.truncate(len);
            }
            Self::Splice { from, to, ref values } => {
                let range = between(from, to, len);
                let removed = match values[..] {
                    [] => vec.drain(range.clone()),
                    _ => vec.splice(range.clone(), values.clone()),
                };
                assert!(removed.eq(model.splice(range, values.clone())), "splice");
            }
            Self::Retain(step) => {
                let keep = || {
                    let mut indices = 1_u32..;
                    move |value: &u32| {
                        ![*value, indices.next().unwrap_or(0)]
                            .iter()
                            .any(|x| x.is_multiple_of(step))
                    }
                };
                vec.retain(keep());
                model.retain(keep());
            }
            Self::SplitAndAppend(index) => {
                let at = index % (len + 1);
                let mut tail = vec.split_off(at);
                assert_eq!(tail.validate().config(), vec.validate().config());
                assert!(vec.iter().eq(&model[..at]) && tail.iter().eq(&model[at..]), "split_off");
                tail = if index % 2 == 1 { tail.into_iter().collect() } else { tail };
                vec.append(&mut tail);
                assert!(tail.validate().is_empty());
            }
            Self::Replay(width) => {
                replay_in_queue(model, width);
                replay_in_series(model, width.max(1));
            }
            Self::Query { from, to, k } => {
                check_queries(vec.slice(between(from, to, len)), model, between(from, to, len), k);
            }
            Self::Batch(seed) => check_batch(vec, seed),
            Self::Clone => *vec = vec.clone(),
            Self::Validate => {
                let state = match vec.validate().activity() {
                    Some((phase, is_renaming, is_stale)) => {
                        State::Long { phase, is_renaming, is_stale }
                    }
                    None => State::Short,
                };
                *coverage.entry(state).or_default() += 1;
                if let (State::Long { phase, is_renaming, is_stale }, (true, is_shifted)) =
                    (state, vec.engine().links())
                {
                    let state = State::Linked { phase, is_renaming, is_stale, is_shifted };
                    *coverage.entry(state).or_default() += 1;
                }
                assert!(vec.iter().eq(&*model), "contents");
            }
        }
        assert_eq!(vec.len(), model.len());
        let has_tables = vec.engine().activity().is_some();
        if has_tables != had_tables {
            vec.validate();
            let is_bulk = vec.len().abs_diff(len) > 1;
            *coverage.entry(State::Switch { is_bulk, has_tables }).or_default() += 1;
        }
    }
}

fn between(from: usize, to: usize, len: usize) -> Range<usize> {
    let from = from % (len + 1);
    let to = to % (len + 1);
    from.min(to)..from.max(to)
}
