//! Decides which split, merge or change of scale is due, and runs it a step at a time.
//!
//! A split or a merge takes O(n^(1/3)) steps if the owner's part does, and Θ(n^(2/3)) edits must
//! pass before the segments that it leaves need another. The longest segment goes first, so even
//! when all fall due together none overshoots by more than O(n^(1/3) log n) elements.
//!
//! The two end segments are spared most of that. The last is followed by a new, empty one as soon as it
//! is full, and neither is merged until it is empty, so a queue moves no elements.

use crate::job::Job;
use crate::segment::Segment;
use crate::{Owner, Progress, SegmentedVec};

/// What the next [`step`](SegmentedVec::step) will work on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Nothing is due.
    Idle,
    /// The owner is making room for a new segment.
    Preparing,
    /// Part of a long segment is moving into the new one.
    Splitting,
    /// A short segment is moving into its neighbour.
    Merging,
    /// The owner is tidying up after a split or a merge.
    Reclaiming,
    /// The owner is adapting to a new [`Scale`](crate::Scale).
    Rescaling,
}

impl<T> SegmentedVec<T> {
    /// Takes one step of whatever is due, and tells `owner` of it. O(n^(2/3)), plus at most
    /// three calls to the owner.
    ///
    /// ```
    /// use freqvec_segments::{Phase, SegmentedVec};
    ///
    /// let mut v = SegmentedVec::default();
    /// (0..1000).for_each(|value| drop(v.insert(value, value)));
    /// while v.phase() != Phase::Idle {
    ///     v.step(&mut ());
    /// }
    /// assert!(v.layout().segments() >= 4);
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
            Some(Job::Prepare { .. } | Job::Extend) => Phase::Preparing,
            Some(Job::Split { .. }) => Phase::Splitting,
            Some(Job::Merge { .. }) => Phase::Merging,
            Some(Job::Reclaim) => Phase::Reclaiming,
            None if self.schedule.rescaling => Phase::Rescaling,
            None => Phase::Idle,
        }
    }

    /// Records that `segment` grew by `change`, and starts a job if that calls for one. With no job
    /// running, all segments were in bounds before.
    #[inline(always)]
    pub(crate) fn note_edit(&mut self, segment: usize, change: i32) {
        self.layout.resize(segment, change);
        let rescaled = self.scale.successor(self.len());
        if let Some(scale) = rescaled {
            self.scale = scale;
            self.schedule.rescaling = true;
        }
        if self.schedule.job.is_none() && (rescaled.is_some() || self.is_out_of_bounds(segment)) {
            self.schedule.job = self.most_due();
        }
    }

    #[inline]
    fn is_out_of_bounds(&self, segment: usize) -> bool {
        let len = self.layout.len_of(segment);
        let last = self.layout.segments() - 1;
        let is_full_end = segment == last && self.last_is_full();
        let is_inner = (1..last).contains(&segment);
        len == 0
            || len > self.scale.split_above()
            || is_full_end
            || segment + 1 == last && self.last_is_idle()
            || is_inner && (self.are_short(segment - 1) || self.are_short(segment))
    }

    #[inline]
    fn last_is_full(&self) -> bool {
        self.layout.len_of(self.layout.segments() - 1)
            >= self.scale.segment_len() + self.scale.batch()
    }

    /// Whether the last segment is empty, and the one before is far enough from full that a push and
    /// a pop in turn would not open and close it each time.
    #[inline]
    fn last_is_idle(&self) -> bool {
        let last = self.layout.segments() - 1;
        last > 0
            && self.layout.len_of(last) == 0
            && self.layout.len_of(last - 1) <= self.scale.segment_len()
    }

    /// Whether `left` and the next segment should merge.
    fn are_short(&self, left: usize) -> bool {
        (1..self.layout.segments().saturating_sub(2)).contains(&left)
            && self.pair_len(left) <= self.scale.merge_up_to()
    }

    fn pair_len(&self, left: usize) -> usize {
        self.layout.len_of(left) + self.layout.len_of(left + 1)
    }

    /// The job that is due, if any is.
    fn most_due(&self) -> Option<Job> {
        let last = self.layout.segments() - 1;
        if last > 0 && self.layout.len_of(0) == 0 {
            return Some(Job::Merge { from: 0, to: 1 });
        }
        if self.last_is_idle() {
            return Some(Job::Merge { from: last, to: last - 1 });
        }
        let (len, long) = self.layout.lens().zip(0..).max()?;
        // The last gets a successor first, so that only a split opens a segment before the end.
        if len > self.scale.split_above() {
            return Some(if long < last { Job::Prepare { long } } else { Job::Extend });
        }
        if self.last_is_full() {
            return Some(Job::Extend);
        }
        let short = (0..last).filter(|&left| self.are_short(left));
        let left = short.min_by_key(|&left| self.pair_len(left))?;
        let rightwards = self.layout.len_of(left) < self.layout.len_of(left + 1);
        let (from, to) = if rightwards { (left, left + 1) } else { (left + 1, left) };
        Some(Job::Merge { from, to })
    }

    /// Takes one step of `job` and returns what is left of it. A batch is two elements or more,
    /// so it gains on the one edit between steps.
    fn advance(&mut self, job: Job, owner: &mut impl Owner<T>) -> Option<Job> {
        match job {
            Job::Prepare { long } => {
                Some(if self.try_open(long + 1, owner) { Job::Split { long } } else { job })
            }
            Job::Extend => (!self.try_open(self.segments.len(), owner)).then_some(job),
            Job::Split { long } => {
                let excess =
                    self.segments[long].len().saturating_sub(self.segments[long + 1].len());
                let progress = self.slide(long, long + 1, excess / 2, owner);
                Some(if progress == Progress::Done { Job::Reclaim } else { job })
            }
            Job::Merge { from, to } => {
                Some(if self.merge(from, to, owner) == Progress::Done { Job::Reclaim } else { job })
            }
            Job::Reclaim => (owner.reclaim() != Progress::Done).then_some(job),
        }
    }

    /// All at once if the owner can, and otherwise a batch a step.
    fn merge(&mut self, from: usize, to: usize, owner: &mut impl Owner<T>) -> Progress {
        let len = self.segments[from].len();
        let at_once = len > 0 && owner.merge(&mut self.segments[from], from, to, &self.layout);
        if at_once {
            self.transfer(from, to, len);
        } else if self.slide(from, to, len, owner) == Progress::Unfinished {
            return Progress::Unfinished;
        }
        self.segments.remove(from);
        self.segments.shrink_to(2 * self.segments.len());
        self.layout.close(from);
        if !at_once {
            owner.closed(from);
        }
        Progress::Done
    }

    /// Opens an empty segment at index `segment`, once the owner is ready.
    fn try_open(&mut self, segment: usize, owner: &mut impl Owner<T>) -> bool {
        let is_ready = owner.prepare(segment) == Progress::Done;
        if is_ready {
            self.segments.insert(segment, Segment::new(Vec::new()));
            self.layout.open(segment);
            owner.opened(segment);
        }
        is_ready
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
        if count > 0 {
            let offsets = self.transfer(from, to, count);
            owner.moved(&mut self.segments[to][offsets], from, to, &self.layout);
        }
        if count == wanted { Progress::Done } else { Progress::Unfinished }
    }
}
