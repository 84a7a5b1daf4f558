extern crate std;

use alloc::collections::VecDeque;
use core::cell::Cell;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{DistinctCounter, Queue, Ties};

std::thread_local! {
    /// The nodes that the heap has written.
    pub(crate) static MOVES: Cell<usize> = const { Cell::new(0) };
}

const RULES: [Ties; 4] = [Ties::FirstSeen, Ties::LastSeen, Ties::Smallest, Ties::Largest];

#[test]
fn every_step_agrees_with_a_recount() {
    // The starts make positions wrap round in 32 bits, in the sign, and in 64 bits.
    let starts = [0, u64::from(u32::MAX) - 500, (1 << 63) - 500, u64::MAX - 500];
    for (ties, (seed, start)) in
        RULES.into_iter().flat_map(|ties| (0..).zip(starts).map(move |s| (ties, s)))
    {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut queue = Queue::starting_at(start, ties);
        let mut model = VecDeque::new();
        let mut counter = DistinctCounter::default();
        for step in 0..6000_u32 {
            let (grows, ids) =
                [(0.7, 5), (0.5, 90), (0.3, 30), (0.6, 200), (0.3, 3)][step as usize / 400 % 5];
            if rng.random_bool(grows) {
                let id = if seed % 2 == 0 { rng.random_range(0..ids) } else { step % ids };
                queue.push_back(id);
                model.push_back(id);
                counter.add(id);
            } else {
                for &id in model.iter().take(1) {
                    counter.remove(id);
                }
                assert_eq!(queue.pop_front(), model.pop_front());
            }
            let mut counts = [0; 200];
            for &id in model.iter() {
                counts[id as usize] += 1;
            }
            let max = counts.into_iter().max();
            let mut tied = model.iter().copied().filter(|&id| Some(counts[id as usize]) == max);
            let mode = match ties {
                Ties::FirstSeen => tied.next(),
                Ties::LastSeen => tied.next_back(),
                Ties::Smallest => tied.min(),
                Ties::Largest => tied.max(),
            };
            assert_eq!(queue.mode(), mode.zip(max), "{ties:?} at {step}");
            assert_eq!(queue.distinct(), counts.iter().filter(|&&count| count > 0).count());
            assert_eq!(counter.distinct(), queue.distinct());
            assert_eq!(queue.count(step % 200), counts[step as usize % 200]);
        }
        assert!(queue.iter().rev().eq(model.into_iter().rev()));
    }
}

#[test]
fn a_step_is_logarithmic_when_thousands_tie() {
    for ties in RULES {
        let mut queue = Queue::with_ties(ties);
        for step in 0..40_000 {
            MOVES.take();
            queue.push_back(step % 4096);
            if queue.len() > 3 * 4096 {
                queue.pop_front();
            }
            assert!(MOVES.take() <= 16);
        }
    }
}

#[test]
fn memory_follows_the_contents() {
    let mut queue: Queue = (0..100_000).map(|i| i % 50).collect();
    while queue.len() > 10 {
        queue.pop_front();
    }
    assert!(queue.heap_size() < 4000, "{}", queue.heap_size());
}

#[test]
#[should_panic = "cannot remove id 0"]
fn a_counter_refuses_to_remove_what_it_lacks() {
    let mut counter = DistinctCounter::default();
    counter.add(1);
    counter.remove(0);
}

#[test]
fn it_reads_compares_and_clears_as_a_deque_does() {
    let mut queue: Queue = [4, 9, 4, 7].into_iter().collect();
    let iter = || queue.iter();
    assert_eq!((iter().last(), iter().count(), iter().size_hint()), (Some(7), 4, (4, Some(4))));
    assert_eq!((iter().nth(1), iter().nth_back(1), iter().sum()), (Some(9), Some(4), 24_u32));
    assert!(queue == queue.clone() && queue != Queue::new() && !queue.is_empty());
    assert_eq!(std::format!("{queue:?}"), "[4, 9, 4, 7]");
    queue.clear();
    assert!(queue.is_empty() && queue.mode().is_none() && queue.heap_size() == 0);
}

#[test]
fn heap_size_is_what_the_documented_costs_add_up_to() {
    // The largest id comes first and the lengths are powers of two, so no buffer has room to spare.
    let queue: Queue = (0..1024).map(|i| 63 - i % 64).collect();
    assert_eq!(queue.heap_size(), 1024 * 8 + 64 * (12 + 16));
}

#[test]
fn a_short_window_that_fills_and_empties_keeps_its_room() {
    let mut queue: Queue = (0..200).map(|i| i / 2).collect();
    let full = queue.heap_size();
    while queue.pop_front().is_some() {
        assert_eq!(queue.heap_size(), full);
    }
}
