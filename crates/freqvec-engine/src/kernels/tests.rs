//! Each kernel against a naive twin, at every length round the chunk sizes.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::colour::Colour;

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
        assert_eq!(rfind(&slots, Colour(7)), ids.iter().rposition(|&id| id == 7));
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
        let mut written = vec![0; counts.len()];
        difference(&halves, &counts, &mut written);
        assert_eq!(written, rest);
        let mut present = 0;
        visit_from(&rest, 1, |at| present += usize::from(rest[at] > 0));
        assert!(mostly_differ(&halves, &counts, rest.len() - present));
        assert!(
            present == rest.len() || !mostly_differ(&halves, &counts, rest.len() - present - 1)
        );
        let mut peaks = vec![u8::MAX; rest.len().div_ceil(BLOCK)];
        lower_peaks(&halves, &counts, &mut peaks);
        assert!(rest.chunks(BLOCK).map(max).eq(peaks.iter().copied()));
        let differing = (0..rest.len()).find(|&at| rest[at] == 9 && halves[at] != rest[at]);
        assert_eq!(first_differing(&rest, 9, [&halves, &rest]), differing);
        let started =
            (0..rest.len()).find(|&at| (9..=11).contains(&rest[at]) && halves[at] != rest[at]);
        assert_eq!(first_started([&halves, &rest, &counts], (9, 11)), started);
        let odd = (0..rest.len() as u32).filter(|&at| rest[at as usize] % 2 == 1);
        assert!(odd.eq(places_where(&rest, |count| count % 2 == 1)));
        let mut level = max(&peaks);
        let mut found = Indices::new();
        while level > 0 {
            level = take_level([&halves, &counts], &mut peaks, level, 2, usize::MAX, &mut found).1;
        }
        let mut expected =
            Vec::from_iter((0..rest.len() as u32).filter(|&at| rest[at as usize] > 0));
        expected.sort_by_key(|&at| !rest[at as usize]);
        assert_eq!(*found, expected);
    }
}
