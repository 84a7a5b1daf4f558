//! Every query, by recounting a slice.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};
use std::ops::{Bound, Range, RangeBounds};

use freqvec::FreqSlice;

/// The values of a range with their counts, first seen first.
#[derive(Debug)]
pub struct Model<'a, T>(Vec<(&'a T, usize)>);

impl<'a, T: Eq + Hash> Model<'a, T> {
    /// Recounts `values`.
    pub fn new(values: impl IntoIterator<Item = &'a T>) -> Self {
        let mut counts = Vec::new();
        let mut places = HashMap::new();
        for value in values {
            let place = *places.entry(value).or_insert_with(|| {
                counts.push((value, 0));
                counts.len() - 1
            });
            counts[place].1 += 1;
        }
        Self(counts)
    }

    /// The occurrences of `value`.
    pub fn count(&self, value: &T) -> usize {
        self.0.iter().find(|entry| entry.0 == value).map_or(0, |entry| entry.1)
    }

    /// The values whose count is in `band`, first seen first.
    pub fn within(&self, band: impl RangeBounds<usize>) -> Vec<(&'a T, usize)> {
        self.0.iter().copied().filter(|entry| band.contains(&entry.1)).collect()
    }

    /// In bits.
    pub fn entropy(&self) -> f64 {
        let len: usize = self.0.iter().map(|entry| entry.1).sum();
        let shares = self.0.iter().map(|entry| entry.1 as f64 / len as f64);
        shares.map(|share| -share * share.log2()).sum()
    }

    /// Count descending, then first seen.
    pub fn top_k(&self, k: usize) -> Vec<(&'a T, usize)> {
        let mut all = self.0.clone();
        all.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        all.truncate(k);
        all
    }
}

/// Asserts that every query on `slice` agrees with a recount of `all[range]`. `k` serves as the
/// frequency, the size of the top list and the index of a value to count.
pub fn check_queries<T, S>(slice: FreqSlice<'_, T, S>, all: &[T], range: Range<usize>, k: usize)
where
    T: Debug + Eq + Hash,
    S: BuildHasher,
{
    let values = &all[range.clone()];
    let model = Model::new(values);
    assert!(slice.indices() == range || slice.is_empty() && range.is_empty(), "indices");
    assert!(slice.iter().eq(values), "iter");
    assert_eq!(
        (slice.first(), slice.get(k), slice.last()),
        (values.first(), values.get(k), values.last())
    );
    assert_eq!(
        slice.try_slice(k..).ok().map(|rest| rest.first()),
        values.get(k..).map(<[T]>::first)
    );

    let mode = model.top_k(1).pop();
    assert_eq!(slice.mode(), mode, "mode");
    assert_eq!(slice.modes(), model.within(mode.map_or(0, |mode| mode.1)..), "modes");
    assert_eq!(slice.top_k(k), model.top_k(k), "top_k({k})");
    assert_eq!(slice.distinct(), model.0.len(), "distinct");
    assert!((slice.entropy() - model.entropy()).abs() < 1e-8, "entropy");
    let mut ascending = model.0.clone();
    ascending.sort_by_key(|entry| entry.1);
    assert_eq!(slice.bottom_k(k), ascending[..k.min(ascending.len())], "bottom_k({k})");
    let histogram = ascending.chunk_by(|a, b| a.1 == b.1).map(|same| (same[0].1, same.len()));
    assert_eq!(slice.frequency_histogram(), histogram.collect::<Vec<_>>(), "frequency_histogram");
    for value in all.get(k).into_iter().chain(values.get(k)) {
        let is_it = |other| other == value;
        assert_eq!(slice.position(value), values.iter().position(is_it), "position({value:?})");
        assert_eq!(slice.rposition(value), values.iter().rposition(is_it), "rposition({value:?})");
        assert_eq!(slice.count(value), model.count(value), "count({value:?})");
    }

    let [at, past] = [Bound::Included(k), Bound::Excluded(k)];
    let bands =
        [(Bound::Unbounded, past), (at, at), (past, Bound::Unbounded), (Bound::Included(2), at)];
    for band in bands {
        let expected = model.within(band);
        assert_eq!(
            slice.count_with_frequency(band),
            expected.len(),
            "count_with_frequency{band:?}"
        );
        assert_eq!(slice.values_with_frequency(band), expected, "values_with_frequency{band:?}");
    }

    // Any right value will do for these, so check the count that it truly has.
    let found = slice.find_with_frequency(k).map(|value| model.count(value));
    assert_eq!(found, model.within(k..=k).first().map(|_| k), "find_with_frequency({k})");
    let recounted = |(value, count): (&T, usize)| (count, model.count(value), all.contains(value));
    let right = |count| (count, count, true);
    let least = model.0.iter().map(|entry| entry.1).min();
    assert_eq!(slice.least_frequent().map(recounted), least.map(right), "least_frequent");
    let least = if Model::new(all).0.len() > model.0.len() { Some(0) } else { least };
    assert_eq!(
        slice.least_frequent_allowing_zero().map(recounted),
        least.map(right),
        "allowing zero"
    );
}
