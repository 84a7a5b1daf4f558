//! What is kept for each id: its class and, if it is light, its occurrence list (the paper's `D`).

use std::ops::Range;

use freqvec_segments::Layout;
use smallvec::SmallVec;

use super::chunked::Chunked;
use super::record::index_of;
use super::{Class, Homes, Record, SegmentSet};
use crate::tuning::{MERGE_BATCH, Tuning};
use crate::{Colour, steps};

/// The number of the segment of each occurrence of a light colour, in order. Twelve fit in 32 bytes.
type List = SmallVec<[u16; 12]>;

/// There may be n ids, so each of these grows and shrinks without a long copy.
///
/// A queue recycles its ids too, with a plain stack that it renumbers all at once. That cost is only
/// amortized, and a caller here may take any vacant id, so these know their places in the list.
#[derive(Clone, Debug)]
pub(crate) struct Palette {
    records: Chunked<Record>,
    long_lists: Chunked<(Colour, List)>,
    vacant: Chunked<Colour>,
    /// Where the search for a low vacant id goes on from.
    cursor: usize,
    short_list: usize,
}

impl Palette {
    /// Every id is unfiled.
    pub(super) fn new(ids: usize, tuning: &Tuning) -> Self {
        let mut records = Chunked::new();
        for _ in 0..ids {
            records.push(Record::UNFILED);
        }
        Self {
            records,
            long_lists: Chunked::new(),
            vacant: Chunked::new(),
            cursor: 0,
            short_list: tuning.short_list,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub(crate) fn vacancies(&self) -> usize {
        self.vacant.len()
    }

    #[inline]
    pub(crate) fn record(&self, colour: Colour) -> Record {
        steps::add(1);
        self.records.get(colour.index()).copied().unwrap_or(Record::UNFILED)
    }

    /// Reads the records of `colours` into the start of `buffer`. A loop that does nothing else
    /// overlaps its cache misses, where one that branched on each record would wait for it.
    #[inline]
    pub(crate) fn gather<'b>(&self, colours: &[Colour], buffer: &'b mut [Record]) -> &'b [Record] {
        let records = &mut buffer[..colours.len()];
        for (to, record) in records.iter_mut().zip(self.records_of(colours)) {
            *to = record;
        }
        records
    }

    #[inline]
    pub(crate) fn records_of(&self, colours: &[Colour]) -> impl Iterator<Item = Record> {
        steps::add(colours.len());
        let record = self.records.reader();
        colours.iter().map(move |colour| record(colour.index()))
    }

    /// Brings the long lists of `records` into cache, for the same reason.
    #[inline]
    pub(crate) fn prefetch_lists(&self, records: &[Record]) {
        if records.iter().fold(false, |any, record| any | record.is_listed()) {
            let indices =
                records.iter().map(|record| record.index() * u32::from(record.is_listed()));
            let capacities = indices.map(|index| self.long_lists[index as usize].1.capacity());
            std::hint::black_box(capacities.fold(0, |bits, capacity| bits | capacity));
        }
    }

    /// The colour must have no long list.
    pub(super) fn set_class(&mut self, colour: Colour, class: Class) {
        self.records[colour.index()] = Record::new(class);
    }

    /// The occurrences of a light colour, or 0 for any other id. So too for the next three.
    #[inline]
    pub(crate) fn total(&self, record: Record) -> usize {
        match self.long_list(record) {
            Some(list) => list.len(),
            None => record.runs().iter().map(|run| run.1).sum(),
        }
    }

    #[inline]
    pub(crate) fn count_before(&self, record: Record, boundary: usize, layout: &Layout) -> usize {
        let is_before = |number| index_of(number, layout) < boundary;
        match self.long_list(record) {
            Some(list) => list.partition_point(|&number| is_before(number)),
            None => record.runs().iter().map(|run| run.1 * usize::from(is_before(run.0))).sum(),
        }
    }

    #[inline(always)]
    pub(crate) fn count_in(&self, record: Record, set: &SegmentSet, layout: &Layout) -> usize {
        if record.is_listed() {
            return self.count_listed(record, set, layout);
        }
        let [a, b, c, d] = record.runs().map(|(number, count)| count & set.mask(number));
        a + b + c + d
    }

    /// Whether one entry of a long list shows that `span` has under `floor` of its occurrences, as it
    /// does if the `floor`-th last is before it.
    #[inline(always)]
    pub(crate) fn falls_short(
        &self,
        record: Record,
        span: &Range<usize>,
        floor: usize,
        layout: &Layout,
    ) -> bool {
        let Some(list) = self.long_list(record) else { return false };
        let spare = list.len().checked_sub(floor);
        spare.is_none_or(|nth| index_of(list[nth], layout) < span.start)
    }

    /// The segment of the `nth` occurrence, counting from 0.
    #[inline]
    pub(crate) fn home(&self, record: Record, nth: usize, layout: &Layout) -> Option<usize> {
        let number = match self.long_list(record) {
            Some(list) => *list.get(nth)?,
            None => record.number_of(nth)?,
        };
        Some(index_of(number, layout))
    }

    /// It is empty for any id that is not a light colour.
    #[inline]
    pub(super) fn homes(&self, colour: Colour, layout: &Layout) -> Homes {
        let record = self.record(colour);
        let Some(list) = self.long_list(record) else { return record.homes(layout) };
        steps::add(list.len());
        let mut homes = Homes::from_elem(0, list.len());
        for (home, &number) in homes.iter_mut().zip(list) {
            *home = index_of(number, layout);
        }
        homes
    }

    /// Makes a light or unfiled colour light with these occurrences, or unfiled if there are none.
    #[inline]
    pub(super) fn set_homes(&mut self, colour: Colour, homes: &[usize], layout: &Layout) {
        let old = self.record(colour);
        if let Some(record) = Record::inline(homes, layout) {
            if old.is_listed() {
                self.remove_long_list(old.index() as usize);
            }
            self.records[colour.index()] = record;
            return;
        }
        if !old.is_listed() {
            self.set_class(colour, Class::Listed(self.long_lists.len() as u32));
            self.long_lists.push((colour, List::new()));
        }
        let index = self.record(colour).index() as usize;
        let list = &mut self.long_lists[index].1;
        list.resize(homes.len(), 0);
        for (number, &home) in list.iter_mut().zip(homes) {
            *number = layout.id(home).number();
        }
        if list.capacity() > 3 * list.len() {
            list.shrink_to_fit();
        }
    }

    /// Takes the elements of segment `from`, and lists them under its neighbour `to`. It touches only
    /// the entries that change, so its cost does not grow with the length of their lists.
    pub(super) fn rehome(&mut self, colours: &[Colour], from: usize, to: usize, layout: &Layout) {
        let mut buffer = [Record::UNFILED; MERGE_BATCH];
        for batch in colours.chunks(MERGE_BATCH) {
            self.prefetch_lists(self.gather(batch, &mut buffer));
            for &colour in batch {
                let record = self.record(colour);
                let start = self.count_before(record, from, layout);
                let end = self.count_before(record, from + 1, layout);
                if record.is_listed() {
                    steps::add(end - start);
                    let list = &mut self.long_lists[record.index() as usize].1;
                    list[start..end].fill(layout.id(to).number());
                } else if start < end {
                    let mut homes = record.homes(layout);
                    homes[start..end].fill(to);
                    self.set_homes(colour, &homes, layout);
                }
            }
        }
    }

    #[inline]
    pub(crate) fn fresh(&self) -> Colour {
        self.vacant.last().copied().unwrap_or(Colour(self.len() as u32))
    }

    /// Makes `colour` unfiled if it is vacant or past the last id.
    pub(super) fn occupy(&mut self, colour: Colour) {
        while self.len() <= colour.index() {
            let added = Colour(self.len() as u32);
            self.records.push(Record::UNFILED);
            if added != colour {
                self.vacate(added);
            }
        }
        if let Class::Vacant(index) = self.record(colour).class() {
            let last = self.vacant.pop().expect("a vacant id is listed");
            if last != colour {
                self.vacant[index as usize] = last;
                self.set_class(last, Class::Vacant(index));
            }
            self.set_class(colour, Class::Unfiled);
        }
    }

    #[inline]
    pub(crate) fn vacate(&mut self, colour: Colour) {
        self.set_class(colour, Class::Vacant(self.vacant.len() as u32));
        self.vacant.push(colour);
    }

    /// Whether an id can be dropped from the top, or over a third of them are vacant.
    #[inline]
    pub(crate) fn needs_compaction(&self) -> bool {
        self.vacant.len() > self.len() / 3 + 2 || self.vacant_top().is_some()
    }

    /// Whether over three quarters of the ids are vacant.
    pub(crate) fn is_sparse(&self) -> bool {
        self.vacant.len() > self.len() - self.len() / 4
    }

    /// The top colour and a vacant id for it, once over a third of the ids are vacant. At least a
    /// fifth of the low ids are vacant too, and one of those spares the colour another rename for a while.
    pub(crate) fn next_rename(&mut self) -> Option<(Colour, Colour)> {
        if !self.needs_compaction() || self.vacant_top().is_some() {
            return None;
        }
        let used = self.len() - self.vacant.len();
        let low_ids = used + used.div_ceil(4);
        for _ in 0..256 {
            self.cursor = (self.cursor + 1) % low_ids;
            let low = Colour(self.cursor as u32);
            if matches!(self.record(low).class(), Class::Vacant(_)) {
                return Some((Colour(self.len() as u32 - 1), low));
            }
        }
        None
    }

    /// Drops a few vacant ids from the top: more than an edit can add.
    pub(crate) fn trim(&mut self) {
        for _ in 0..8 {
            let Some(top) = self.vacant_top() else { return };
            self.occupy(top);
            self.records.pop();
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        let spilled = self.long_lists.iter().filter(|(_, list)| list.spilled());
        spilled.map(|(_, list)| list.capacity() * size_of::<u16>()).sum::<usize>()
            + self.records.heap_size()
            + self.long_lists.heap_size()
            + self.vacant.heap_size()
    }

    pub(super) fn validate(&self) {
        for (index, &colour) in (0..).zip(self.vacant.iter()) {
            assert_eq!(self.record(colour).class(), Class::Vacant(index));
        }
        for (index, &(colour, _)) in (0..).zip(self.long_lists.iter()) {
            assert_eq!(self.record(colour).class(), Class::Listed(index));
        }
        let is_indexed =
            |record: &&Record| matches!(record.class(), Class::Vacant(_) | Class::Listed(_));
        let indexed = self.records.iter().filter(is_indexed).count();
        assert_eq!(indexed, self.vacant.len() + self.long_lists.len());
    }

    fn count_listed(&self, record: Record, set: &SegmentSet, layout: &Layout) -> usize {
        let list = &self.long_lists[record.index() as usize].1;
        if list.len() <= self.short_list {
            return list.iter().map(|&number| set.mask(number) & 1).sum();
        }
        self.count_before(record, set.span.end, layout)
            - self.count_before(record, set.span.start, layout)
    }

    fn long_list(&self, record: Record) -> Option<&[u16]> {
        record.is_listed().then(|| &self.long_lists[record.index() as usize].1[..])
    }

    /// The last list takes its place.
    fn remove_long_list(&mut self, index: usize) {
        let last = self.long_lists.pop().expect("the list is there");
        if index < self.long_lists.len() {
            self.set_class(last.0, Class::Listed(index as u32));
            self.long_lists[index] = last;
        }
    }

    fn vacant_top(&self) -> Option<Colour> {
        let is_vacant = matches!(self.records.last()?.class(), Class::Vacant(_));
        is_vacant.then(|| Colour(self.len() as u32 - 1))
    }
}
