//! Links at their real sizes: when they come and go, and that edits of every kind keep them right.

use std::collections::HashSet;
use std::thread;

use freqvec::FreqVec;
use freqvec::internal::InspectVec;
use freqvec_benches::{Shape, Workload};
use freqvec_engine::internal::Inspect;

const N: usize = 30_000;

fn has_links(vec: &FreqVec<u32>) -> bool {
    vec.engine().links().0
}

fn check(vec: &FreqVec<u32>, model: &[u32], work: &mut Workload<'_>) {
    let ends = [work.below(model.len()), work.below(model.len())];
    let range = ends[0].min(ends[1])..ends[0].max(ends[1]);
    let distinct: HashSet<_> = model[range.clone()].iter().collect();
    assert_eq!(vec.slice(range.clone()).distinct(), distinct.len(), "{range:?}");
}

fn data(shape: &str, len: usize) -> Vec<u32> {
    Shape::named(shape).unwrap().stream(N, len, 1)
}

#[test]
fn they_come_with_many_queries_and_go_with_many_edits() {
    let values = data("unique", N);
    let mut work = Workload::new(&values, 1);
    let mut vec: FreqVec<u32> = values.iter().copied().collect();
    let bare = vec.heap_size();
    check(&vec, &values, &mut work);
    assert!(!has_links(&vec));
    for _ in 0..200 {
        check(&vec, &values, &mut work);
    }
    assert!(has_links(&vec) && vec.heap_size() - bare <= 11 * N / 2, "{}", vec.heap_size() - bare);
    for _ in 0..N {
        vec.set(work.index(), work.value());
    }
    assert!(!has_links(&vec));
}

#[test]
fn threads_build_them_together() {
    let values = data("sparse", N);
    let vec: FreqVec<u32> = values.iter().copied().collect();
    thread::scope(|scope| {
        for seed in 0..4 {
            let mut work = Workload::new(&values, seed);
            scope.spawn({
                let (vec, values) = (&vec, &values);
                move || (0..100).for_each(|_| check(vec, values, &mut work))
            });
        }
    });
    assert!(vec.validate().links().0);
}

/// A hot spot splits segments, and a cold one merges them. A stream expires and renames, and emptying
/// it and filling it again passes the switch at 4,096 both ways.
#[test]
fn every_kind_of_edit_keeps_them_right() {
    for shape in ["zipf", "sessions"] {
        let values = data(shape, 3 * N);
        let mut work = Workload::new(&values, 2);
        let mut model = values[..N].to_vec();
        let mut vec: FreqVec<u32> = model.iter().copied().collect();
        let mut shifts = 0;
        let mut linked = [false; 6];
        for (turn, &value) in values[N..].iter().enumerate() {
            let len = model.len();
            let phase = turn * 6 / (2 * N);
            let (range, count) = match phase {
                0 => (len / 3..len / 3, 1),
                1 => (len / 2..len / 2 + 1, 0),
                2 if turn % 2 == 0 => (len..len, 20),
                2 => (0..20, 0),
                3 => (len.saturating_sub(3).max(1000)..len, 0),
                4 => (len - turn % 50..len - turn % 50, 3),
                _ => (turn % len..turn % len + 1, 1),
            };
            let new = (0..count).map(|nth| value + nth * 7);
            vec.splice(range.clone(), new.clone());
            model.splice(range, new);
            let is_shifted = vec.engine().links().1;
            shifts += usize::from(is_shifted);
            linked[phase] |= has_links(&vec);
            if turn % 40 == 0 || is_shifted && turn % 3 == 0 {
                check(&vec, &model, &mut work);
            }
            if turn % 2000 == 0 || is_shifted && turn % 41 == 0 {
                vec.validate();
            }
        }
        assert!(shifts > 100 && linked == [true; 6], "{shifts} {linked:?}");
    }
}
