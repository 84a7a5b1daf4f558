//! Each kernel against a naive twin, at every length round the chunk sizes.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn inputs(bound: u32) -> impl Iterator<Item = Vec<u32>> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    (0..600).map(move |len| (0..len).map(|_| rng.random_range(0..bound)).collect())
}

#[test]
fn colour_kernels_match_naive_loops() {
    for ids in inputs(40) {
        let mut slots: Vec<Colour> = ids.iter().copied().map(Colour).collect();
        assert_eq!(count(&slots, Colour(7)), ids.iter().filter(|&&id| id == 7).count());
        assert_eq!(find(&slots, Colour(7)), ids.iter().position(|&id| id == 7));
        replace(&mut slots, Colour(7), Colour(99));
        assert!(slots.iter().zip(ids).all(|(slot, id)| slot.0 == if id == 7 { 99 } else { id }));
    }
}

#[test]
fn counting_within_a_band_does_not_overflow_a_lane() {
    let len = 600 * BLOCK + 3;
    assert_eq!(count_within(&vec![7_u8; len], 7, 7), len);
}

#[test]
fn count_kernels_match_naive_loops() {
    for values in inputs(256) {
        let counts: Vec<u8> = values.iter().map(|&value| value as u8).collect();
        assert_eq!(max(&counts), counts.iter().copied().max().unwrap_or(0));
        for (low, high) in [(0, 255), (1, 1), (30, 90), (255, 255)] {
            assert_eq!(min_from(&counts, low), counts.iter().copied().filter(|&c| c >= low).min());
            let within = || (0..counts.len()).filter(|&at| (low..=high).contains(&counts[at]));
            assert_eq!(count_within(&counts, low, high), within().count());
            assert!(within().map(|at| at as u32).eq(indices_within(
                &counts,
                low,
                high,
                usize::MAX
            )));
        }
        let halves: Vec<u8> = counts.iter().map(|count| count / 2).collect();
        let rest: Vec<u8> = counts.iter().map(|count| count.div_ceil(2)).collect();
        assert_eq!(difference(&halves, &counts), rest);
        assert!(block_peaks(&halves, &counts).into_iter().eq(rest.chunks(BLOCK).map(max)));
        let reaching = || (0..).zip(&rest).filter(|(_, count)| **count >= 70);
        let differing = (0..rest.len()).find(|&at| rest[at] == 9 && halves[at] != rest[at]);
        assert_eq!(first_differing(&rest, 9, (&halves, &rest)), differing);
        let blocks = Vec::from_iter(0..rest.len().div_ceil(BLOCK) as u32);
        assert_eq!(*peaks_of((&halves, &counts), &blocks), block_peaks(&halves, &counts));
        let (peaks, mut found) = (block_peaks(&halves, &counts), Bounds::new());
        let first_largest =
            (0..).zip(&rest).map(|(at, &count)| (count, at)).min_by_key(|pair| !pair.0);
        let (top, blocks) = highest(&peaks, 2);
        assert_eq!(top, max(&rest));
        assert!(
            blocks.iter().copied().eq((0..)
                .zip(&peaks)
                .filter(|pair| *pair.1 == top)
                .map(|pair| pair.0)
                .take(2))
        );
        assert_eq!(favourite((&halves, &counts), &blocks, top), first_largest);
        super::reaching((&halves, &counts), &peaks, 70, usize::MAX, &mut found);
        assert!(reaching().map(|(at, &count)| (count, at)).eq(found));
    }
}

#[test]
fn radix_sort_sorts_keys_of_every_width() {
    for bound in [1, 2, 2048, 2049, 1 << 22, u32::MAX] {
        for mut keys in inputs(bound).step_by(7) {
            let mut expected = keys.clone();
            expected.sort_unstable();
            radix_sort(&mut keys, bound as usize);
            assert_eq!(keys, expected);
        }
    }
}
