//! Memory, as the allocator counts it.

use freqvec::{Builder, FreqVec};
use freqvec_benches::Shape;

const N: usize = 200_000;

fn allowance(vec: &FreqVec<u32>) -> usize {
    32 * vec.len() + 64 * vec.slice(..).distinct()
}

/// Runs `make`, and checks what its result holds against `heap_size` and `times` the allowance.
fn assert_holds(times: usize, name: &str, make: impl FnOnce() -> FreqVec<u32>) {
    let mut made = None;
    let held = allocation_counter::measure(|| made = Some(make())).bytes_current as usize;
    let vec = made.unwrap();
    assert!(
        held.abs_diff(vec.heap_size()) <= held / 50,
        "{name}: {held} against {}",
        vec.heap_size()
    );
    assert!(held <= times * allowance(&vec), "{name}: {held} for {} elements", vec.len());
}

#[test]
fn a_build_is_within_the_allowance() {
    for shape in Shape::STANDARD.into_iter().chain(Shape::HARD) {
        let values = shape.generate(N, 1);
        assert_holds(1, shape.name, || values.iter().copied().collect());
    }
    // Every value has one total, at each threshold and between them.
    for total in (1..=12).chain([40, 255, 256]) {
        assert_holds(1, &format!("{total} each"), || {
            (0..N as u32).map(|i| i % (N as u32 / total)).collect()
        });
    }
    assert_holds(6, "sampler", || Builder::new().sampler(1).build((0..N as u32).map(|i| i / 3)));
}

#[test]
fn a_queue_of_new_values_stays_within_twice_that() {
    for repeats in [1, 6, 20] {
        assert_holds(2, &format!("{repeats} each"), || {
            let mut values = (0..4 * N as u32 / 2).map(|i| i / repeats);
            let mut vec: FreqVec<u32> = values.by_ref().take(N / 2).collect();
            for value in values {
                vec.push(value);
                vec.remove(0);
            }
            vec
        });
    }
}

#[test]
fn shrinking_returns_memory() {
    for name in ["few", "edge4", "sparse", "unique"] {
        let values = Shape::named(name).unwrap().generate(N, 1);
        for (left, times) in [(N / 10, 2), (N / 1000, 4)] {
            assert_holds(times, name, || {
                let mut vec: FreqVec<u32> = values.iter().copied().collect();
                (left..N).rev().for_each(|last| _ = vec.remove(last * 7919 % 1009 * last / 1009));
                vec
            });
        }
        assert_holds(1, name, || {
            let mut vec: FreqVec<u32> = values.iter().copied().collect();
            vec.remove_range(1000..);
            vec
        });
    }
}
