//! The plain ways to count distinct ids in many ranges. Ids are below `bound`.

use std::ops::Range;

/// Reads each range, and stamps each id with the last range that had it.
pub fn scan_distinct(ids: &[u32], bound: usize, ranges: &[Range<usize>]) -> Vec<usize> {
    let mut stamps = vec![0_u32; bound];
    let mut answers = Vec::with_capacity(ranges.len());
    for (stamp, range) in (1..).zip(ranges) {
        let mut distinct = 0;
        for &id in &ids[range.clone()] {
            distinct += usize::from(stamps[id as usize] != stamp);
            stamps[id as usize] = stamp;
        }
        answers.push(distinct);
    }
    answers
}

/// Slides an array of counts. Both ends of the ranges must ascend.
pub fn slide_distinct(ids: &[u32], bound: usize, ranges: &[Range<usize>]) -> Vec<usize> {
    let mut counts = vec![0_u32; bound];
    let mut answers = Vec::with_capacity(ranges.len());
    let mut held = 0..0;
    let mut distinct = 0;
    for range in ranges {
        for &id in &ids[held.end..range.end] {
            distinct += usize::from(counts[id as usize] == 0);
            counts[id as usize] += 1;
        }
        for &id in &ids[held.start..range.start] {
            counts[id as usize] -= 1;
            distinct -= usize::from(counts[id as usize] == 0);
        }
        held = range.clone();
        answers.push(distinct);
    }
    answers
}

/// Takes the ranges in order of end, and keeps each id's superseded places in a Fenwick tree.
pub fn fenwick_distinct(ids: &[u32], bound: usize, ranges: &[Range<usize>]) -> Vec<usize> {
    let mut order: Vec<(u32, u32)> =
        ranges.iter().zip(0..).map(|(range, at)| (range.end as u32, at)).collect();
    order.sort_unstable();
    let mut latest = vec![0_u32; bound];
    let mut tree = vec![0_u32; ids.len() + 1];
    let mut answers = vec![0; ranges.len()];
    let mut swept = 0;
    for (_, at) in order {
        let range = &ranges[at as usize];
        for &id in &ids[swept..range.end] {
            swept += 1;
            let mut node = std::mem::replace(&mut latest[id as usize], swept as u32) as usize;
            while node > 0 {
                tree[node] += 1;
                node &= node - 1;
            }
        }
        let mut distinct = range.len();
        let mut node = range.start + 1;
        while node < tree.len() {
            distinct -= tree[node] as usize;
            node += node & node.wrapping_neg();
        }
        answers[at as usize] = distinct;
    }
    answers
}
