//! Under `cfg(test)` blocks start at two elements, so short vectors reach every resizing state.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::TieredVec;

fn validate<T>(vec: &TieredVec<T>) {
    for (number, ring) in vec.rings.iter().enumerate() {
        assert_eq!(ring.len(), vec.start_of(number + 1) - vec.start_of(number));
    }
    assert!(vec.wide <= vec.rings.len());
    assert_eq!(vec.tail_start, vec.start_of(vec.rings.len()));
    assert!(vec.tail.len() <= vec.block_len());
}

#[test]
fn tracked_edits_match_a_vec_and_move_few_elements() {
    for seed in 0..6 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (mut vec, mut model, mut locations) = (TieredVec::new(), Vec::new(), BTreeMap::new());
        let mut ids = 0..;
        for target in [70, 3, 1200, 200, 300, 0] {
            while model.len() != target {
                let mut moves = 0;
                let note = |&id: &u32, to| {
                    moves += 1;
                    locations.insert(id, to);
                };
                if model.is_empty() || rng.random_bool(if model.len() < target { 0.8 } else { 0.2 })
                {
                    let (index, id) = (rng.random_range(0..=model.len()), ids.next().unwrap());
                    vec.insert_tracked(index, id, note);
                    model.insert(index, id);
                } else {
                    let index = rng.random_range(0..model.len());
                    assert_eq!(vec.remove_tracked(index, note), model.remove(index));
                }
                validate(&vec);
                assert!(moves <= 12 * model.len().isqrt() + 8, "{moves} of {}", model.len());
                for (index, id) in model.iter().enumerate() {
                    assert_eq!(
                        (vec.get(index), vec.index_of(locations[id])),
                        (Some(id), Some(index))
                    );
                }
                assert_eq!((vec.get(model.len()), vec.get(usize::MAX)), (None, None));
            }
        }
        assert!(vec.heap_size() < 200);
    }
}

#[test]
fn bulk_edits_and_iterators_match_a_vec() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for len in 0..300 {
        let mut model: Vec<u32> = (0..len).collect();
        let mut vec = TieredVec::from(model.clone());
        for _ in 0..6 {
            let start = rng.random_range(0..=model.len());
            let end = rng.random_range(start..=model.len());
            vec.remove_range(start..end);
            model.drain(start..end);
            let added = 0..rng.random_range(0..80);
            vec.extend(added.clone());
            model.extend(added);
            vec.insert(0, 9);
            model.insert(0, 9);
            vec.iter_mut().chain(&mut model).for_each(|x| *x += 1);
            validate(&vec);
            assert!(vec.iter().rev().eq(model.iter().rev()));
            let (mut ours, mut theirs) = (vec.iter(), model.iter());
            assert_eq!((ours.nth(end), ours.len()), (theirs.nth(end), theirs.len()));
        }
        assert_eq!(Vec::from(vec), model);
    }
}

#[test]
fn searches_find_the_first_of_equal_elements() {
    let vec: TieredVec<usize> = (0..90).map(|i| i / 3 * 2).collect();
    for i in 0..30 {
        assert_eq!(vec.binary_search(&(2 * i)), Ok(3 * i));
        assert_eq!(vec.binary_search(&(2 * i + 1)), Err(3 * i + 3));
    }
}

#[test]
#[should_panic(expected = "range 0..18446744073709551616 does not fit the length 1")]
#[cfg(target_pointer_width = "64")]
fn a_range_does_not_wrap() {
    TieredVec::from([1]).remove_range(..=usize::MAX);
}
