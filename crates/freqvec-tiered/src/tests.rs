//! In miniature, blocks start at two elements, so short vectors reach every resizing state.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::TieredVec;
use crate::internal::miniature;

fn validate<T>(vec: &TieredVec<T>) {
    for (number, ring) in vec.rings.iter().enumerate() {
        assert_eq!(ring.len(), vec.start_of(number + 1) - vec.start_of(number));
    }
    assert!(vec.wide <= vec.rings.len());
    assert_eq!(vec.tail_start, vec.start_of(vec.rings.len()));
    assert!(vec.tail.len() <= vec.block_len());
    assert!(vec.head.capacity() <= 4 * vec.head.len() + 4);
    assert!(vec.head.len() <= 16 * vec.block_len() + 8 * vec.len().isqrt());
}

#[test]
fn tracked_edits_match_a_vec_and_move_few_elements() {
    for seed in 0..6 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut vec = miniature();
        let mut model = Vec::new();
        let mut locations = BTreeMap::new();
        let mut ids = 0..;
        for target in [70, 3, 1200, 200, 300, 0] {
            // This fills the head, and may move every element.
            assert_eq!(vec.pop_front(), (!model.is_empty()).then(|| model.remove(0)));
            locations.extend((0..model.len()).map(|at| (model[at], vec.location(at).unwrap())));
            while model.len() != target {
                let mut moves = 0;
                let note = |&id: &u32, to| {
                    moves += 1;
                    locations.insert(id, to);
                };
                if model.is_empty() || rng.random_bool(if model.len() < target { 0.8 } else { 0.2 })
                {
                    let index = rng.random_range(0..=model.len());
                    let id = ids.next().unwrap();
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
        let mut vec = miniature();
        vec.extend(&model);
        for _ in 0..6 {
            let start = rng.random_range(0..=model.len());
            let end = rng.random_range(start..=model.len());
            let range = [start..end, 0..end, start..model.len()][rng.random_range(0..3)].clone();
            assert!(vec.range(range.clone()).eq(&model[range.clone()]));
            assert!(vec.drain(range.clone()).eq(model.drain(range)));
            validate(&vec);
            let added = 0..rng.random_range(0..80);
            vec.extend(added.clone());
            model.extend(added);
            vec.insert(0, 9);
            model.insert(0, 9);
            for x in vec.iter_mut().chain(&mut model) {
                *x += 1;
            }
            validate(&vec);
            assert!(vec.iter().rev().eq(model.iter().rev()));
            let pair = [start, end].map(|index| index % model.len());
            vec.swap(pair[0], pair[1]);
            model.swap(pair[0], pair[1]);
            assert_walks_alike(vec.iter(), model.iter(), &mut rng);
            assert_walks_alike(vec.iter_mut(), model.iter_mut(), &mut rng);
            assert_walks_alike(vec.clone().into_iter(), model.clone().into_iter(), &mut rng);
        }
        vec.retain(|x| x % 3 > 0);
        model.retain(|x| x % 3 > 0);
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

fn assert_walks_alike<T: PartialEq + core::fmt::Debug>(
    mut ours: impl DoubleEndedIterator<Item = T> + ExactSizeIterator,
    mut theirs: impl DoubleEndedIterator<Item = T> + ExactSizeIterator,
    rng: &mut ChaCha8Rng,
) {
    for _ in 0..4 {
        let skip = rng.random_range(0..=theirs.len() + 1) >> rng.random_range(0..4);
        if rng.random() {
            assert_eq!(ours.nth(skip), theirs.nth(skip));
        } else {
            assert_eq!(ours.nth_back(skip), theirs.nth_back(skip));
        }
        assert_eq!(ours.len(), theirs.len());
    }
    if rng.random() {
        for element in ours {
            assert_eq!(Some(element), theirs.next());
        }
        assert_eq!(theirs.len(), 0);
    } else {
        assert_eq!(ours.last(), theirs.last());
    }
}

#[test]
fn both_ends_match_a_deque_and_return_memory() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut vec = miniature();
    let mut model = alloc::collections::VecDeque::new();
    for step in 0..60_000_u32 {
        let (grows, front) =
            [(0.9, 0.9), (0.5, 0.5), (0.1, 0.1), (0.9, 0.1), (0.05, 0.9)][step as usize / 3000 % 5];
        match (rng.random_bool(grows), rng.random_bool(front)) {
            (true, true) => {
                vec.push_front(step);
                model.push_front(step);
            }
            (true, false) => {
                vec.push(step);
                model.push_back(step);
            }
            (false, true) => assert_eq!(vec.pop_front(), model.pop_front()),
            (false, false) => assert_eq!(vec.pop(), model.pop_back()),
        }
        validate(&vec);
        let index = rng.random_range(0..=model.len());
        assert_eq!(vec.get(index), model.get(index));
        assert!(vec.heap_size() <= 4 * model.len() + 400 * model.len().isqrt() + 400);
    }
}

#[test]
fn a_prefix_or_a_suffix_leaves_the_other_rings_in_place() {
    let mut vec = miniature();
    vec.extend(0..10_000_u32);
    let address = core::ptr::from_ref(&vec[5000]);
    vec.remove_range(..1000);
    vec.truncate(8000);
    assert_eq!(core::ptr::from_ref(&vec[4000]), address);
}

#[test]
fn a_long_head_that_closes_into_short_rings_gives_its_room_back() {
    let mut vec = miniature();
    vec.extend(0..1_000_000_u32);
    vec.pop_front();
    vec.truncate(3000);
    for _ in 0..200 {
        vec.push_front(0);
        validate(&vec);
    }
}

#[test]
fn elements_of_no_size_take_no_room() {
    let vec: TieredVec<()> = core::iter::repeat_n((), 1000).collect();
    assert_eq!(vec.heap_size(), vec.rings.capacity() * size_of::<crate::Ring<()>>());
}
