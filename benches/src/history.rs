//! Ways for a sequence to come by its contents.

use freqvec::{Builder, FreqVec};

use crate::Workload;

/// The furthest that an overwritten element takes its new value from.
const NEARBY: usize = 1000;

/// What has happened to a sequence of `n` elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum History {
    /// Nothing.
    Built,
    /// It grew by pushes.
    Grown,
    /// After a build, 0.7 n pushes, each with a `remove(0)`.
    Streamed,
    /// After a build, 0.2 n `set`s to the value of a nearby element.
    Overwritten,
    /// After a build, 0.2 n moves of an element to a place in the first tenth.
    Shifted,
}

impl History {
    /// Every history.
    pub const ALL: [Self; 5] =
        [Self::Built, Self::Grown, Self::Streamed, Self::Overwritten, Self::Shifted];

    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Built => "built",
            Self::Grown => "grown",
            Self::Streamed => "streamed",
            Self::Overwritten => "set",
            Self::Shifted => "shifted",
        }
    }

    /// How many values [`live`](Self::live) uses.
    pub fn values_needed(self, n: usize) -> usize {
        if self == Self::Streamed { n + n * 7 / 10 } else { n }
    }

    /// Makes a sequence of `n` elements that has this history.
    pub fn live(self, builder: Builder, values: &[u32], n: usize) -> FreqVec<u32> {
        let built = if self == Self::Grown { 0 } else { n };
        let mut vec = builder.build(values[..built].iter().copied());
        for &value in &values[built..self.values_needed(n).min(values.len())] {
            vec.push(value);
            if vec.len() > n {
                vec.remove(0);
            }
        }
        let mut work = Workload::new(values, 15);
        for _ in 0..n / 5 {
            let index = work.below(n);
            match self {
                Self::Overwritten => {
                    let near = (index + work.below(2 * NEARBY + 1)).saturating_sub(NEARBY);
                    vec.set(index, values[near.min(n - 1)]);
                }
                Self::Shifted => {
                    let value = vec.remove(index);
                    vec.insert(work.below(n.div_ceil(10)), value);
                }
                Self::Built | Self::Grown | Self::Streamed => break,
            }
        }
        vec
    }
}
