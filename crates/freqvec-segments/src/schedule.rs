//! Decides which split, merge or change of scale is due, and runs it a step at a time.
//!
//! A split or a merge takes O(n^(1/3)) steps if the owner's part does, and Θ(n^(2/3)) edits must
//! pass before the segments that it leaves need another. The longest segment goes first, so even
//! when all fall due together none overshoots by more than O(n^(1/3) log n) elements.

use crate::{Owner, Progress, SegmentedVec};

/// What the next [`step`](SegmentedVec::step) will work on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Nothing is due.
    Idle,
    /// The owner is making room for a new segment.
    Preparing,
    /// Half of a long segment is moving into the new one.
    Splitting,
    /// A short segment is moving into its neighbour.
    Merging,
    /// The owner is freeing the room of a closed segment.
    Reclaiming,
    /// The owner is adapting to a new [`Scale`](crate::Scale).
    Rescaling,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    job: Option<Job>,
    rescaling: bool,
}

/// Indices stay valid while a job runs, since only jobs open and close segments.
#[derive(Clone, Copy, Debug)]
enum Job {
    Prepare { long: usize },
    Split { long: usize },
    Merge { from: usize, to: usize },
    Reclaim,
}

impl<T> SegmentedVec<T> {
    /// Takes one step of whatever is due, and tells `owner` of it. O(n^(2/3)), plus at most two
    /// calls to the owner.
    ///
    /// ```
    /// use freqvec_segments::{Phase, SegmentedVec};
    ///
    /// let mut v = SegmentedVec::default();
    /// (0..1000).for_each(|value| drop(v.insert(value, value)));
    /// while v.phase() != Phase::Idle {
    ///     v.step(&mut ());
    /// }
    /// assert_eq!(v.layout().segments(), 4);
    /// ```
    #[inline]
    pub fn step(&mut self, owner: &mut impl Owner<T>) {
        if let Some(job) = self.schedule.job {
            self.schedule.job = self.advance(job, owner).or_else(|| self.most_due());
        } else if self.schedule.rescaling {
            self.schedule.rescaling = owner.rescale(self.scale, &self.layout) != Progress::Done;
        }
    }

    /// What the next step will work on. O(1).
    ///
    /// ```
    /// use freqvec_segments::{Phase, SegmentedVec};
    /// assert_eq!(SegmentedVec::from(&[0; 1000][..]).phase(), Phase::Idle);
    /// ```
    pub fn phase(&self) -> Phase {
        match self.schedule.job {
            Some(Job::Prepare { .. }) => Phase::Preparing,
            Some(Job::Split { .. }) => Phase::Splitting,
            Some(Job::Merge { .. }) => Phase::Merging,
            Some(Job::Reclaim) => Phase::Reclaiming,
            None if self.schedule.rescaling => Phase::Rescaling,
            None => Phase::Idle,
        }
    }

    /// Starts a job if the edit to `segment` calls for one. With no job running, all segments were
    /// in bounds before it.
    pub(crate) fn note_edit(&mut self, segment: usize) {
        let rescaled = self.scale.successor(self.len());
        if let Some(scale) = rescaled {
            self.scale = scale;
            self.schedule.rescaling = true;
        }
        if self.schedule.job.is_none() && (rescaled.is_some() || self.is_out_of_bounds(segment)) {
            self.schedule.job = self.most_due();
        }
    }

    fn is_out_of_bounds(&self, segment: usize) -> bool {
        let len = self.segments[segment].len();
        let neighbours = [segment.wrapping_sub(1), segment + 1].map(|at| self.segments.get(at));
        len > self.scale.split_above()
            || neighbours
                .iter()
                .flatten()
                .any(|other| len + other.len() <= self.scale.merge_up_to())
    }

    /// A split of the longest segment, or else a merge of the shortest pair, if either is due.
    fn most_due(&self) -> Option<Job> {
        let (len, long) = self.layout.lens().zip(0..).max()?;
        if len > self.scale.split_above() {
            return Some(Job::Prepare { long });
        }
        let pairs = self.layout.lens().zip(self.layout.lens().skip(1));
        let ((left, right), at) = pairs.zip(0..).min_by_key(|((left, right), _)| left + right)?;
        let (from, to) = if left < right { (at, at + 1) } else { (at + 1, at) };
        (left + right <= self.scale.merge_up_to()).then_some(Job::Merge { from, to })
    }

    /// Takes one step of `job` and returns what is left of it. A batch is two elements or more,
    /// so it gains on the one edit between steps.
    fn advance(&mut self, job: Job, owner: &mut impl Owner<T>) -> Option<Job> {
        match job {
            Job::Prepare { long } => {
                if owner.prepare(long + 1) == Progress::Unfinished {
                    return Some(job);
                }
                self.segments.insert(long + 1, Vec::new());
                self.layout.open(long + 1);
                owner.opened(long + 1);
                Some(Job::Split { long })
            }
            Job::Split { long } => {
                let excess =
                    self.segments[long].len().saturating_sub(self.segments[long + 1].len());
                (self.slide(long, long + 1, excess / 2, owner) != Progress::Done).then_some(job)
            }
            Job::Merge { from, to } => {
                if self.slide(from, to, self.segments[from].len(), owner) == Progress::Unfinished {
                    return Some(job);
                }
                self.segments.remove(from);
                self.segments.shrink_to(2 * self.segments.len());
                self.layout.close(from);
                owner.closed(from);
                Some(Job::Reclaim)
            }
            Job::Reclaim => (owner.reclaim() != Progress::Done).then_some(job),
        }
    }

    /// Moves one batch of the `wanted` elements.
    fn slide(
        &mut self,
        from: usize,
        to: usize,
        wanted: usize,
        owner: &mut impl Owner<T>,
    ) -> Progress {
        let count = wanted.min(self.scale.batch());
        let offsets = self.transfer(from, to, count);
        owner.moved(&mut self.segments[to][offsets], from, to, &self.layout);
        if count == wanted { Progress::Done } else { Progress::Unfinished }
    }
}
