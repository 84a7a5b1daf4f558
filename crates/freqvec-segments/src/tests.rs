use std::collections::HashSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::internal::Validate;
use crate::{Layout, Owner, Phase, Progress, Scale, SegmentId, SegmentedVec};

/// Rebuilds the segments from what it is told, and spreads its own work over many steps.
struct Mirror {
    segments: Vec<Vec<u32>>,
    /// The id of the segment that each value was last seen to enter.
    homes: Vec<SegmentId>,
    steps_taken: usize,
    prepared: Option<usize>,
    scale: Scale,
}

impl Mirror {
    fn dawdle(&mut self) -> Progress {
        self.steps_taken = (self.steps_taken + 1) % self.segments.len().div_ceil(4);
        if self.steps_taken == 0 { Progress::Done } else { Progress::Unfinished }
    }
}

impl Owner<u32> for Mirror {
    fn prepare(&mut self, segment: usize) -> Progress {
        let progress = self.dawdle();
        self.prepared = (progress == Progress::Done).then_some(segment);
        progress
    }

    fn opened(&mut self, segment: usize) {
        assert_eq!(self.prepared.take(), Some(segment));
        self.segments.insert(segment, Vec::new());
    }

    fn moved(&mut self, elements: &mut [u32], from: usize, to: usize, layout: &Layout) {
        assert!(from.abs_diff(to) == 1 && elements.len() <= self.segments.len() + 2);
        let leaves = if from < to { self.segments[from].len() - elements.len() } else { 0 };
        assert!(self.segments[from].drain(leaves..leaves + elements.len()).eq(elements.to_vec()));
        let enters = if from < to { 0 } else { self.segments[to].len() };
        self.segments[to].splice(enters..enters, elements.to_vec());
        for &value in elements.iter() {
            self.homes[value as usize] = layout.id(to);
        }
    }

    fn closed(&mut self, segment: usize) {
        assert!(self.segments.remove(segment).is_empty());
    }

    fn reclaim(&mut self) -> Progress {
        self.dawdle()
    }

    fn rescale(&mut self, scale: Scale, _: &Layout) -> Progress {
        let progress = self.dawdle();
        if progress == Progress::Done {
            self.scale = scale;
        }
        progress
    }
}

/// Nothing is left due: no segment is overlong, no pair is short, and the owner has the scale.
fn assert_settled(vec: &SegmentedVec<u32>, mirror: &Mirror) {
    let lens: Vec<usize> = vec.layout().lens().collect();
    let aim = vec.scale().segment_len();
    assert!(lens.iter().all(|&len| len * 5 < aim * 8 + 5));
    let inner = lens.get(1..lens.len() - 1).unwrap_or_default();
    assert!(inner.windows(2).all(|pair| (pair[0] + pair[1]) * 5 > aim * 6));
    assert_eq!(mirror.scale, vec.scale());
}

#[test]
fn the_owner_hears_of_every_move_and_segments_stay_balanced() {
    let patterns: [fn(usize, &mut ChaCha8Rng) -> usize; 4] =
        [|last, _| last, |_, _| 0, |last, _| last / 3, |last, rng| rng.random_range(0..=last)];
    for pick in patterns {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut vec = SegmentedVec::from_slice(&[], 2);
        let mut model = Vec::new();
        let segments = vec![Vec::new()];
        let scale = vec.scale();
        let mut mirror =
            Mirror { segments, homes: Vec::new(), steps_taken: 0, prepared: None, scale };
        let mut phases = HashSet::new();
        for target in [5000, 100, 700, 0] {
            while model.len() != target {
                if model.len() < target {
                    let rank = pick(model.len(), &mut rng);
                    let value = mirror.homes.len() as u32;
                    let slot =
                        if rank == 0 { vec.push_front(value) } else { vec.insert(rank, value) };
                    mirror.segments[slot.segment].insert(slot.offset, value);
                    mirror.homes.push(vec.layout().id(slot.segment));
                    model.insert(rank, value);
                } else {
                    let rank = pick(model.len() - 1, &mut rng);
                    let (value, slot) = vec.remove(rank);
                    assert_eq!(value, mirror.segments[slot.segment].remove(slot.offset));
                    assert_eq!(value, model.remove(rank));
                }
                vec.step(&mut mirror);
                vec.validate();
                assert!(vec.segments.iter().map(|segment| &**segment).eq(&mirror.segments));
                assert!(vec.heap_size() <= 7 * model.len() + 200 * vec.layout().segments() + 3000);
                phases.insert(vec.phase());
                if vec.phase() == Phase::Idle {
                    assert_settled(&vec, &mirror);
                }
            }
            assert!(vec.range(0..target).eq(&model));
            for (rank, &value) in model.iter().enumerate() {
                let home = vec.layout().index(mirror.homes[value as usize]);
                assert_eq!(
                    (vec.get(rank), vec.layout().locate(rank).segment),
                    (Some(&value), home)
                );
            }
        }
        assert_eq!(phases.len(), 6, "{phases:?}");
    }
}

#[test]
fn every_range_iterates_as_a_slice_does() {
    let model: Vec<u32> = (0..40).collect();
    let vec = SegmentedVec::from_slice(&model, 1);
    for (start, end) in (0..=40).flat_map(|end| (0..=end).map(move |start| (start, end))) {
        let mut ours = vec.range(start..end);
        let mut theirs = model[start..end].iter();
        assert_eq!((ours.nth(5), ours.len()), (theirs.nth(5), theirs.len()));
        assert_eq!((ours.next_back(), ours.len()), (theirs.next_back(), theirs.len()));
        assert_eq!((ours.nth_back(start), ours.len()), (theirs.nth_back(start), theirs.len()));
        let push = |mut all: Vec<u32>, &value| {
            all.push(value);
            all
        };
        assert_eq!(ours.clone().fold(Vec::new(), push), theirs.clone().fold(Vec::new(), push));
        assert_eq!(ours.clone().rfold(Vec::new(), push), theirs.clone().rfold(Vec::new(), push));
        assert!(ours.eq(theirs));
    }
    assert_eq!((vec.get(40), vec.get(usize::MAX)), (None, None));
}

#[test]
#[should_panic(expected = "rank 3 is not below the length 3")]
fn a_bad_rank_is_named() {
    SegmentedVec::from(&[1, 2, 3][..]).remove(3);
}

/// A sum for each segment, and the number of elements that changed segment one batch at a time.
struct Sums(Vec<u64>, usize);

impl Owner<u64> for Sums {
    fn opened(&mut self, segment: usize) {
        self.0.insert(segment, 0);
    }

    fn moved(&mut self, elements: &mut [u64], from: usize, to: usize, _: &Layout) {
        self.removed(elements, from);
        self.0[to] += elements.iter().sum::<u64>();
        self.1 += elements.len();
    }

    fn merge(&mut self, _: &mut [u64], from: usize, to: usize, _: &Layout) -> bool {
        self.0[to] += self.0[from];
        self.0.remove(from);
        true
    }

    fn removed(&mut self, elements: &[u64], segment: usize) {
        self.0[segment] -= elements.iter().sum::<u64>();
    }

    fn closed(&mut self, segment: usize) {
        assert_eq!(self.0.remove(segment), 0);
    }
}

#[test]
fn a_queue_moves_few_elements_between_segments() {
    let mut sums = Sums(vec![0], 0);
    let mut vec = SegmentedVec::new();
    for value in 0..300_000 {
        sums.0[vec.push(value).segment] += value;
        vec.step(&mut sums);
        if value % 100_000 == 99_999 {
            vec.remove_prefix(30_000, &mut sums);
        } else if value > 150_000 {
            let (oldest, slot) = vec.pop_front().unwrap();
            sums.0[slot.segment] -= oldest;
            vec.step(&mut sums);
        }
    }
    vec.validate();
    assert!(vec.iter().copied().eq(300_000 - vec.len() as u64..300_000));
    assert!(vec.segments.iter().map(|segment| segment.iter().sum::<u64>()).eq(sums.0));
    assert!(sums.1 < 300_000 / 5, "{}", sums.1);
}

#[test]
fn the_number_of_segments_is_bounded_at_every_length() {
    for len in (20..=30).map(|bits| 1_usize << bits) {
        let scale = Scale::new(len, 256);
        assert!(
            scale.segments() <= 1152 && (scale.segment_len() as f64) < (len as f64).powf(2.0 / 3.0)
        );
    }
}

#[test]
fn an_iterator_counts_and_ends_without_a_walk() {
    let values: SegmentedVec<u32> = (0..5000).collect();
    assert_eq!((values.range(7..4000).count(), values.range(7..4000).last()), (3993, Some(&3999)));
    assert!((20_000..30_000).contains(&values.heap_size()), "{}", values.heap_size());
}
