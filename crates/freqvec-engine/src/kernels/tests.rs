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

#[test]
fn link_kernels_match_naive_loops() {
    for ids in inputs(12) {
        let links: Vec<u16> =
            ids.iter().map(|&id| if id == 11 { u16::MAX } else { id as u16 }).collect();
        let others: Vec<u16> = links.iter().rev().copied().collect();
        let from = |least| links.iter().filter(|&&link| link >= least).count();
        assert_eq!(count_reaching(&links, 7), (from(7), from(7) - from(8)));
        let first = (0..links.len()).find(|&at| links[at] >= 10 && others[at] >= 9);
        assert_eq!(first_reaching([&links, &others], [10, 9]), first);

        let mut changed = links.clone();
        lengthen(&mut changed, 5);
        let longer =
            links.iter().map(|&link| if (6..=10).contains(&link) { link + 1 } else { link });
        assert!(longer.eq(changed.iter().copied()));
        shorten(&mut changed, 5);
        assert_eq!(changed, links);
    }
}

#[test]
fn narrow_kernels_match_naive_loops() {
    for ids in inputs(50).filter(|ids| ids.len() % GROUP == 0 && !ids.is_empty()) {
        let mut wide = ids.clone();
        let mut counts = vec![0; ids.len()];
        move_to_narrow(&mut wide, &mut counts);
        assert!(
            counts.iter().map(|&count| u32::from(count)).eq(ids)
                && wide.iter().all(|&count| count == 0)
        );
        assert_eq!(Some(&narrow_max(&counts)), counts.iter().max());

        let floor = floor_of_top(&counts, 10);
        let above = counts.iter().filter(|&&count| count > floor.count).count();
        let equal = counts.iter().filter(|&&count| count == floor.count).count();
        assert!((floor.above, floor.equal) == (above, equal) && above + equal >= 10);

        let occupied = counts.iter().filter(|&&count| count > 0).count();
        assert_eq!((take_occupied(&mut counts), narrow_max(&counts)), (occupied, 0));
    }
}
