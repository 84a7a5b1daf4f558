//! Other ways to find a range's mode, distinct count or entropy. All work on dense ids, and may break ties as they please:
//! both are in their favour.

mod block_table;
mod distinct;
mod offline;
mod plain_log;
mod scans;
mod sums;
mod wavelet;

pub use block_table::BlockTable;
pub use distinct::{fenwick_distinct, scan_distinct, slide_distinct};
pub use offline::offline_modes;
pub use plain_log::PlainLog;
pub use scans::{DenseScan, MarkScan, hash_scan};
pub use sums::{PlainSum, Singles, TabledEntropy, mos_sums, scan_sums, slide_sums};
pub use wavelet::WaveletMatrix;

/// A mode, as its id and its count.
pub type Mode = (u32, usize);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Shape, Workload, dense_ids};

    fn assert_is_mode((id, count): Mode, ids: &[u32]) {
        let count_of = |id| ids.iter().filter(|&&other| other == id).count();
        assert_eq!((count, Some(count)), (count_of(id), ids.iter().map(|&id| count_of(id)).max()));
    }

    #[test]
    fn every_rival_finds_a_true_mode() {
        for shape in Shape::all() {
            let (ids, names) = dense_ids(&shape.generate(700, 1));
            let mut work = Workload::new(&ids, 2);
            let rounds: Vec<_> =
                (0..150).map(|_| (work.index(), work.value(), work.range())).collect();
            let mut scan = DenseScan::new(names.len());
            let table = BlockTable::new(&ids, names.len());
            // With its ids far apart, Mo's algorithm keeps a ceiling for each block of them.
            let far: Vec<u32> = ids.iter().map(|id| id * 300).collect();
            let far_rounds: Vec<_> =
                rounds.iter().map(|(at, id, range)| (*at, id * 300, range.clone())).collect();
            assert_eq!(
                offline_modes(&far, 700 * 300, &far_rounds),
                offline_modes(&ids, names.len(), &rounds)
            );
            let ranges: Vec<_> = rounds.iter().map(|round| round.2.clone()).collect();
            let wavelet = WaveletMatrix::new(&ids, names.len());
            let counts: Vec<_> =
                ranges.iter().map(|range| wavelet.distinct(range.clone())).collect();
            assert_eq!(counts, scan_distinct(&ids, names.len(), &ranges));
            let mut marks = MarkScan::new(names.len());
            assert!(ranges.iter().map(|range| marks.distinct(&ids[range.clone()])).eq(counts));

            let mut edited = ids.clone();
            for ((index, id, range), offline) in
                rounds.iter().zip(offline_modes(&ids, names.len(), &rounds))
            {
                let slice = &ids[range.clone()];
                assert_is_mode(scan.mode(slice), slice);
                assert_is_mode(hash_scan(slice), slice);
                assert_is_mode(table.mode::<true>(range.clone()), slice);
                assert_is_mode(table.mode::<false>(range.clone()), slice);
                edited[*index] = *id;
                assert_eq!(offline, scan.mode(&edited[range.clone()]).1);
            }
        }
    }
}
