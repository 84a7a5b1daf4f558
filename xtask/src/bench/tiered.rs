//! `freqvec-tiered` beside `Vec` and the `tiered-vector` crate.

use std::ops::Index;

use freqvec_benches::Workload;
use freqvec_tiered::TieredVec;

use super::timing::time;
use crate::report::{Figures, Table, figures};

const GETS: usize = 1000;

pub(super) fn table(n: usize) -> Table {
    let mut rows = Vec::new();
    for n in [n, 10 * n] {
        let data: Vec<u32> = (0..n as u32).collect();
        let contenders = [
            ("TieredVec", measure(&data, TieredVec::insert, TieredVec::remove)),
            (
                "tiered-vector",
                measure(&data, tiered_vector::Vector::insert, tiered_vector::Vector::remove),
            ),
            ("Vec", measure(&data, Vec::insert, Vec::remove)),
        ];
        assert!(contenders.is_sorted_by(|a, b| a.1.1 == b.1.1), "the vectors disagree");
        rows.extend(contenders.map(|(name, (figures, _))| (format!("{name}, {n}"), figures)));
    }
    Table::new(
        "tiered",
        "Operations at uniform indices, on u32; times in ns".into(),
        "vector, n",
        rows,
    )
}

/// The times, and every value that was read or removed.
fn measure<V>(
    data: &[u32],
    insert: impl Fn(&mut V, usize, u32),
    remove: impl Fn(&mut V, usize) -> u32,
) -> (Figures, Vec<u32>)
where
    V: FromIterator<u32> + Index<usize, Output = u32>,
{
    let mut vec: V = data.iter().copied().collect();
    let mut work = Workload::new(data, 7);
    let mut indices = |count| (0..count).map(|_| work.index()).collect::<Vec<_>>();
    let (insert, _) = time(&indices(3000), |&index| insert(&mut vec, index, 0));
    let (remove, removed) = time(&indices(3000), |&index| remove(&mut vec, index));
    let batches: Vec<_> = (0..data.len().min(3000)).map(|_| indices(GETS)).collect();
    let (get, read) = time(&batches, |batch| batch.iter().fold(0, |sum, &index| sum ^ vec[index]));
    let times =
        [("get", get * 1e3 / GETS as f64), ("insert", insert * 1e3), ("remove", remove * 1e3)];
    (figures(times), [removed, read].concat())
}
