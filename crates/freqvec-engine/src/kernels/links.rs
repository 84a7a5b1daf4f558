//! Passes over links. The largest stands for none, and stays so.

use std::hint::black_box;

use multiversion::multiversion;

use super::lanes::any;
use crate::steps;

/// Searches test this many lanes with no branch, then look closer only at a hit.
const LANES: usize = if cfg!(test) { 4 } else { 32 };

/// How many links are `distance` or more, which must not be 0, and how many of those are exactly that.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn count_reaching(links: &[u16], distance: u16) -> (usize, usize) {
    steps::add_vector(links.len());
    let (groups, rest) = links.as_chunks::<LANES>();
    let mut padded = [0; LANES];
    padded[..rest.len()].copy_from_slice(rest);
    let mut reaching = 0;
    let mut equal = 0;
    for groups in groups.chunks(1 << 10).chain([&[padded][..]]) {
        let mut lanes = [[0_u16; LANES]; 2];
        for group in groups {
            // This keeps the compiler from vectorising across groups, by shuffles.
            for (lane, &link) in black_box(group).iter().enumerate() {
                lanes[0][lane] += u16::from(link >= distance);
                lanes[1][lane] += u16::from(link == distance);
            }
        }
        reaching += usize::from(lanes[0].iter().sum::<u16>());
        equal += usize::from(lanes[1].iter().sum::<u16>());
    }
    (reaching, equal)
}

/// The first offset whose links reach both of these distances.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn first_reaching([previous, next]: [&[u16]; 2], [back, on]: [u16; 2]) -> Option<usize> {
    let reaches = |(&previous, &next): (&u16, &u16)| (previous >= back) & (next >= on);
    let chunks = previous.as_chunks::<LANES>().0.iter().zip(next.as_chunks::<LANES>().0);
    let skipped = LANES * chunks.take_while(|(a, b)| !any(a.iter().zip(*b).map(reaches))).count();
    steps::add_vector(skipped + LANES);
    Some(skipped + previous[skipped..].iter().zip(&next[skipped..]).position(reaches)?)
}

/// Adds one to the links that are above `distance`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn lengthen(links: &mut [u16], distance: u16) {
    steps::add_vector(links.len());
    for link in links {
        *link = link.saturating_add(u16::from(*link > distance));
    }
}

/// Takes one from them.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn shorten(links: &mut [u16], distance: u16) {
    steps::add_vector(links.len());
    for link in links {
        *link -= u16::from((*link > distance) & (*link != u16::MAX));
    }
}
