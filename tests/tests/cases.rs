//! Kinds of fault that users of other tools have met, one test a kind. CI also runs them without
//! overflow checks and debug assertions. The one about a statistical test that cannot fail is with the
//! sampler's own tests.

use std::cell::Cell;
use std::cmp::Ordering;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::ops::Bound::{Excluded, Unbounded};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use freqvec::internal::InspectVec;
use freqvec::internal::TestBuilder;
use freqvec::{Builder, FreqSeries, FreqVec, MAX_LEN};
use freqvec_tests::check_queries;
use freqvec_tiered::TieredVec;
use ordered_float::OrderedFloat;

fn letters(text: &str) -> FreqVec<char> {
    text.chars().collect()
}

fn miniature() -> Builder {
    Builder::new().miniature(MAX_LEN)
}

#[test]
fn a_tie_is_not_decided_by_rows_outside_the_range() {
    assert_eq!(letters("ABABA").slice(1..5).mode(), Some((&'B', 2)));
}

#[test]
fn every_path_has_the_same_tie_rule() {
    assert_eq!(FreqVec::from([2, 1, 4, 0]).slice(..).mode(), Some((&2, 1)));
    // Repeats reach each class of value, and padding reaches each length of range.
    for (repeats, padding) in
        [1, 3, 9, 40, 300].into_iter().flat_map(|r| [0, 100, 2000, 60_000].map(|p| (r, p)))
    {
        let tied = [2, 1, 4, 0].into_iter().flat_map(|value| std::iter::repeat_n(value, repeats));
        let values: Vec<u32> = [0, 4, 1].into_iter().chain(tied).chain(10..10 + padding).collect();
        for builder in [Builder::new(), miniature()] {
            let vec = builder.build(values.iter().copied());
            assert_eq!(vec.slice(3..).mode(), Some((&2, repeats)));
            assert_eq!(vec.slice(3..).top_k(3), [(&2, repeats), (&1, repeats), (&4, repeats)]);
        }
    }
}

#[test]
fn ties_follow_neither_hash_order_nor_edit_history() {
    /// The worst hasher that is still correct.
    #[derive(Default)]
    struct Constant;
    impl Hasher for Constant {
        fn write(&mut self, _: &[u8]) {}
        fn finish(&self) -> u64 {
            0
        }
    }
    let values: Vec<u32> = (0..900).map(|i| i * 7 % 60).collect();
    let built = FreqVec::from(values.clone());
    let mut edited = miniature().hasher(BuildHasherDefault::<Constant>::new()).build(100..400);
    for &value in values.iter().rev() {
        edited.insert(0, value);
    }
    edited.remove_range(900..);
    for range in [0..900, 13..613, 450..460] {
        let ours = built.slice(range.clone());
        let theirs = edited.slice(range);
        assert_eq!(
            (ours.mode(), ours.modes(), ours.top_k(9)),
            (theirs.mode(), theirs.modes(), theirs.top_k(9))
        );
    }
}

#[test]
fn all_modes_are_listed() {
    assert_eq!(FreqVec::from([7, 4, 1, 1, 4]).slice(..).modes(), [(&4, 2), (&1, 2)]);
}

#[test]
fn the_winner_may_win_no_segment() {
    for lead in 0..18 {
        let vec =
            miniature().build("0123456789ABCDEFG"[..lead].chars().chain("aaaxxbbbxx".chars()));
        assert_eq!(vec.slice(lead..).mode(), Some((&'x', 4)));
    }
}

#[test]
fn rarest_includes_absent_values_only_when_asked() {
    let vec = letters("abb");
    assert_eq!(vec.slice(1..3).least_frequent(), Some((&'b', 2)));
    assert_eq!(vec.slice(1..3).least_frequent_allowing_zero(), Some((&'a', 0)));
    assert_eq!(vec.slice(1..3).find_with_frequency(0), None);
}

#[test]
fn a_removed_value_does_not_linger() {
    let mut vec = letters("abb");
    vec.remove(0);
    assert_eq!(vec.slice(..).least_frequent_allowing_zero(), Some((&'b', 2)));
}

#[test]
fn distinct_values_above_a_threshold() {
    let vec = letters("aabccc");
    assert_eq!(vec.slice(..).count_with_frequency(2..), 2);
    assert_eq!(vec.slice(..).count_with_frequency(..=usize::MAX), 3);
    assert_eq!(vec.slice(..).count_with_frequency((Excluded(usize::MAX), Unbounded)), 0);
    assert_eq!(
        (vec.slice(..).find_with_frequency(usize::MAX), vec.slice(..).top_k(usize::MAX).len()),
        (None, 3)
    );
}

#[test]
fn an_empty_range_invents_no_value() {
    for vec in [letters(""), letters("ab")] {
        let empty = vec.slice(0..0);
        assert_eq!(
            (empty.mode(), empty.least_frequent(), empty.find_with_frequency(1)),
            (None, None, None)
        );
        assert_eq!(
            (empty.distinct(), empty.count(&'a'), empty.count_with_frequency(..)),
            (0, 0, 0)
        );
        assert_eq!(
            (empty.modes(), empty.top_k(3), empty.values_with_frequency(..)),
            (vec![], vec![], vec![])
        );
    }
    assert_eq!(letters("").slice(..).least_frequent_allowing_zero(), None);
}

#[test]
fn nulls_are_values_unless_skipped() {
    let vec = FreqVec::from([None, None, Some(1)]);
    assert_eq!(vec.slice(..).mode(), Some((&None, 2)));
    assert_eq!(
        vec.slice(..).top_k(2).into_iter().find(|(value, _)| value.is_some()),
        Some((&Some(1), 1))
    );
}

#[test]
fn signed_zeros_are_one_value_and_so_are_nans() {
    let zeros = FreqVec::from([0.0, 0.0, -0.0, -0.0, 9.0, 9.0, 9.0].map(OrderedFloat));
    assert_eq!(zeros.slice(..).mode(), Some((&OrderedFloat(0.0), 4)));
    assert_eq!(
        FreqVec::from([f64::NAN, -f64::NAN, f64::NAN].map(OrderedFloat)).slice(..).distinct(),
        1
    );
}

#[test]
fn a_late_event_is_kept() {
    let mut series = FreqSeries::new();
    series.extend([(1, 'a'), (3, 'b'), (2, 'b')]);
    assert_eq!(series.range(..).mode(), Some((&'b', 2)));
}

#[test]
fn retracting_an_expired_event_changes_nothing() {
    let mut series = FreqSeries::from([(1, 'a'), (2, 'a'), (3, 'b')]);
    assert_eq!(series.remove_range(..2), 1);
    let before = series.clone();
    assert!(!series.remove(&1, &'a'));
    assert_eq!(series, before);
}

#[test]
fn bounds_do_not_wrap() {
    let mut vec = letters("abc");
    assert!(vec.try_slice(..=usize::MAX).is_err());
    assert!(vec.try_slice((Excluded(usize::MAX), Unbounded)).is_err());
    assert!(catch_unwind(AssertUnwindSafe(|| vec.remove_range(..=usize::MAX))).is_err());
    assert_eq!(vec, letters("abc"));
}

#[test]
fn a_try_method_names_the_value_and_the_bound() {
    let mut vec = letters("abc");
    let errors = [
        vec.try_slice(4..).err(),
        vec.try_set(4, 'x').err(),
        vec.try_insert(4, 'x').err(),
        vec.try_remove(4).err(),
    ];
    for error in errors {
        assert_eq!(error.unwrap().to_string(), "index 4 is out of bounds for length 3");
    }
    let reversed = vec.try_slice((Excluded(1), Excluded(1))).unwrap_err();
    assert_eq!(reversed.to_string(), "range starts at 2 but ends at 1, for length 3");
    assert_eq!((vec.slice(..).count(&'x'), vec), (0, letters("abc")));
}

#[test]
fn a_full_sequence_refuses_more() {
    const { assert!(MAX_LEN >= 1 << 30) };
    let mut vec = Builder::new().miniature(3).build("abc".chars());
    let error = vec.try_insert(0, 'x').unwrap_err();
    assert_eq!(error.to_string(), "cannot insert: the sequence is at its maximum length, 3");
    assert!(catch_unwind(AssertUnwindSafe(|| vec.extend(['x']))).is_err());
    assert_eq!((vec.set(0, 'y'), vec.validate().len()), ('a', 3));

    let mut series = Builder::new().miniature(1).build_series([(1, 'a')]);
    assert!(series.try_insert(0, 'b').is_err());
    assert!(series.iter().eq([(&1, &'a')]));
}

#[test]
fn the_empty_range_at_the_end_is_valid() {
    assert!(letters("abc").slice(3..3).is_empty());
}

#[test]
fn a_range_may_end_on_any_edge() {
    let values: Vec<u32> = (0..90).map(|i| i * i % 31 % (1 + i % 17)).collect();
    let vec = miniature().build(values.iter().copied());
    for range in (0..=values.len()).flat_map(|end| (0..=end).map(move |start| start..end)) {
        check_queries(vec.slice(range.clone()), &values, range, 3);
    }
}

#[test]
fn values_may_be_zero_sized() {
    assert_eq!(FreqVec::from([(); 3]).slice(..).mode(), Some((&(), 3)));
    let mut tiered = TieredVec::from([(); 3]);
    for _ in 0..2000 {
        tiered.insert(1, ());
    }
    tiered.remove_range(1..2001);
    assert_eq!((tiered.len(), tiered.iter().count(), tiered.get(3)), (3, 3, None));
}

#[test]
fn an_iterator_may_lie_or_panic() {
    struct Lying<I>(I, usize);
    impl<I: Iterator> Iterator for Lying<I> {
        type Item = I::Item;
        fn next(&mut self) -> Option<I::Item> {
            self.0.next()
        }
        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.1, Some(self.1))
        }
    }
    let values: Vec<Rc<u32>> = (0..200).map(|i| Rc::new(i % 150)).collect();
    for (hint, taken) in
        [0, 7, usize::MAX].into_iter().flat_map(|hint| [3, 100].map(|taken| (hint, taken)))
    {
        let lying = || Lying(values.iter().cloned(), hint);
        assert!(lying().collect::<FreqVec<_>>().iter().eq(&values));
        assert!(lying().collect::<TieredVec<_>>().iter().eq(&values));
        assert_eq!(
            Lying(values.iter().cloned().enumerate(), hint).collect::<FreqSeries<_, _>>().len(),
            200
        );

        let panicking =
            || Lying(values.iter().take(taken).cloned().chain((0..).map(|_| panic!())), hint);
        assert!(catch_unwind(AssertUnwindSafe(|| panicking().collect::<FreqVec<_>>())).is_err());
        let mut vec: FreqVec<_> = lying().collect();
        assert!(catch_unwind(AssertUnwindSafe(|| vec.extend(panicking()))).is_err());
        assert!(vec.iter().eq(values.iter().chain(&values[..taken])));
        vec.validate();
    }
    assert!(values.iter().all(|value| Rc::strong_count(value) == 1));
}

thread_local! {
    /// The calls to a `Touchy` value's traits before one panics.
    static FUSE: Cell<Option<usize>> = const { Cell::new(None) };
}

#[derive(Debug)]
struct Touchy(u32);

impl Touchy {
    fn get(&self) -> u32 {
        let fuse = FUSE.replace(FUSE.get().and_then(|calls| calls.checked_sub(1)));
        assert_ne!(fuse, Some(0));
        self.0
    }
}

impl Clone for Touchy {
    fn clone(&self) -> Self {
        Self(self.get())
    }
}

impl Hash for Touchy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.get().hash(state);
    }
}

impl PartialEq for Touchy {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.0
    }
}

impl Eq for Touchy {}

impl Ord for Touchy {
    fn cmp(&self, other: &Self) -> Ordering {
        self.get().cmp(&other.0)
    }
}

impl PartialOrd for Touchy {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Panics at each call that `edit` makes in turn, until it runs to the end.
fn assert_atomic<C: Clone + PartialEq + std::fmt::Debug>(original: &C, edit: fn(&mut C)) {
    let mut edited = original.clone();
    for calls in 0.. {
        FUSE.set(Some(calls));
        let outcome = catch_unwind(AssertUnwindSafe(|| edit(&mut edited)));
        FUSE.set(None);
        if outcome.is_ok() {
            let mut untroubled = original.clone();
            edit(&mut untroubled);
            return assert!(calls > 0 && edited == untroubled);
        }
        assert_eq!(edited, *original);
    }
}

#[test]
fn a_panic_in_a_trait_leaves_the_collection_as_it_was() {
    let vec: FreqVec<Touchy> = [1, 1, 2].into_iter().map(Touchy).collect();
    assert_atomic(&vec, |vec| vec.insert(1, Touchy(2)));
    assert_atomic(&vec, |vec| vec.push(Touchy(9)));
    assert_atomic(&vec, |vec| _ = vec.set(0, Touchy(9)));
    assert_atomic(&vec, |vec| _ = vec.set(2, Touchy(1)));
    assert_atomic(&vec, |vec| _ = vec.remove(0));
    let series: FreqSeries<_, _> = [1, 1, 2].into_iter().map(|x| (Touchy(x), Touchy(x))).collect();
    assert_atomic(&series, |series| series.insert(Touchy(1), Touchy(2)));
    assert_atomic(&series, |series| _ = series.remove(&Touchy(1), &Touchy(1)));
    assert_atomic(&series, |series| _ = series.remove_range(..Touchy(2)));
}

#[test]
fn a_panic_while_extending_a_series_leaves_a_prefix() {
    let events = |len| (0..len).map(|i| (Touchy(i), Touchy(i % 3)));
    for calls in 0..100 {
        let mut series = FreqSeries::new();
        FUSE.set(Some(calls));
        assert!(catch_unwind(AssertUnwindSafe(|| series.extend(events(60)))).is_err());
        FUSE.set(None);
        assert_eq!(series, events(series.range(..).len() as u32).collect());
    }
}

#[test]
fn a_panic_in_the_middle_of_a_run_leaves_a_prefix() {
    // With so many values, they are looked up a run at a time.
    let known = 40_000;
    let mut vec: FreqVec<Touchy> = (0..known).map(Touchy).collect();
    for calls in 0..300 {
        let before = vec.len();
        let value = |at: u32| if at.is_multiple_of(3) { known + calls * 1000 + at / 2 } else { at };
        FUSE.set(Some(calls as usize));
        let values = (0..400).map(value).map(Touchy);
        assert!(catch_unwind(AssertUnwindSafe(|| vec.extend(values))).is_err());
        FUSE.set(None);
        let added = vec.slice(before..);
        assert!(added.iter().map(|added| added.0).eq((0..added.len() as u32).map(value)));
    }
    assert!(vec.len() > 40_000 + 300 * 30);
    vec.validate();
}

#[test]
fn a_panic_while_a_run_is_dropped_leaves_a_valid_sequence() {
    #[derive(PartialEq, Eq, Hash)]
    struct Brittle(Touchy);
    impl Drop for Brittle {
        fn drop(&mut self) {
            self.0.get();
        }
    }
    for calls in 0..20 {
        for gone in [0..20, 380..400] {
            let mut vec = miniature().build((0..400).map(|value| Brittle(Touchy(value))));
            FUSE.set(Some(calls));
            assert!(catch_unwind(AssertUnwindSafe(|| vec.remove_range(gone))).is_err());
            FUSE.set(None);
            vec.validate();
            assert!(vec.len() >= 380 && vec.slice(..).distinct() == vec.len());
        }
    }
}

#[test]
fn too_many_ranges_are_refused_before_any_is_stored() {
    let refused = letters("a").try_slices(std::iter::repeat_n(0..1, 1 << 31)).err();
    assert!(matches!(refused, Some(freqvec::Error::TooManyRanges { len: 0x8000_0000, .. })));
}

#[test]
fn memory_follows_the_live_contents() {
    let mut vec: FreqVec<u32> = (0..5000).collect();
    for value in 5000..100_000 {
        vec.push(value);
        vec.remove(0);
        assert!(value % 500 != 0 || vec.heap_size() <= 2 * (32 + 64) * vec.len());
    }
}

#[test]
fn a_stored_length_is_not_believed() {
    // Lengths of 2^40 and 2^29, then one element.
    for bytes in [&[0x80, 0x80, 0x80, 0x80, 0x80, 0x20, 7][..], &[0x80, 0x80, 0x80, 0x80, 0x02, 7]]
    {
        let allocated = allocation_counter::measure(|| {
            assert!(postcard::from_bytes::<FreqVec<u64>>(bytes).is_err());
            assert!(postcard::from_bytes::<FreqSeries<u64, u64>>(bytes).is_err());
            assert!(postcard::from_bytes::<TieredVec<u64>>(bytes).is_err());
        });
        assert!(allocated.bytes_max <= 1 << 21);
    }
}
