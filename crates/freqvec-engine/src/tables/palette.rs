//! What is kept for each id: its class and, if it is light, its occurrence list (the paper's `D`).

use freqvec_segments::{Layout, SegmentId};
use freqvec_tiered::TieredVec;
use smallvec::SmallVec;

use super::Column;
use super::flat_vec::FlatVec;
use crate::{Colour, steps};

/// The segment of each occurrence of a light colour, in order. Twelve fit in 32 bytes.
type Occurrences = SmallVec<[SegmentId; 12]>;

/// An occurrence list with its ids turned into segment indices.
pub(super) type Trail = SmallVec<[usize; 32]>;

/// The occurrences that fit in a [`Class`] of eight bytes.
const INLINE: usize = 3;

/// A census reads one of these for each element of the fringes, so it is small, and for most
/// colours it is all that the census needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Frequent, with this one-byte column of prefix counts.
    Narrow(u32),
    /// Frequent, with this four-byte column.
    Wide(u32),
    /// Light, with a list this long. Unused entries repeat the last.
    Rare(u8, [SegmentId; INLINE]),
    /// Light, with the long list at this index.
    Listed(u32),
    /// Not in use, and at this index of the vacant list.
    Vacant(u32),
    /// In no table: renamed but still in some slots, between two tables, or past the last id.
    Unfiled,
}

impl Class {
    #[inline]
    pub(crate) fn column(self) -> Option<Column> {
        match self {
            Self::Narrow(index) => Some(Column::Narrow(index)),
            Self::Wide(index) => Some(Column::Wide(index)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn is_light(self) -> bool {
        matches!(self, Self::Rare(..) | Self::Listed(_))
    }
}

impl From<Column> for Class {
    fn from(column: Column) -> Self {
        match column {
            Column::Narrow(index) => Self::Narrow(index),
            Column::Wide(index) => Self::Wide(index),
        }
    }
}

/// There may be n ids, so each of these grows and shrinks without a long copy.
#[derive(Clone, Debug)]
pub(crate) struct Palette {
    classes: FlatVec<Class>,
    long_lists: TieredVec<(Colour, Occurrences)>,
    vacant: TieredVec<Colour>,
    /// Where the search for a low vacant id goes on from.
    cursor: usize,
    cached_bytes: usize,
}

impl Palette {
    pub(super) fn new(classes: Vec<Class>, cached_bytes: usize) -> Self {
        Self {
            classes: FlatVec::new(classes),
            long_lists: TieredVec::new(),
            vacant: TieredVec::new(),
            cursor: 0,
            cached_bytes,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.classes.len()
    }

    /// By id.
    #[inline]
    pub(crate) fn classes(&self) -> &[Class] {
        &self.classes
    }

    #[inline]
    pub(crate) fn class(&self, colour: Colour) -> Class {
        steps::add(1);
        self.classes.get(colour.index()).copied().unwrap_or(Class::Unfiled)
    }

    /// The colour must have no long list.
    pub(super) fn set_class(&mut self, colour: Colour, class: Class) {
        self.classes.set(colour.index(), class);
    }

    /// Empty for any id that is not a light colour.
    #[inline]
    pub(crate) fn occurrences(&self, colour: Colour) -> &[SegmentId] {
        steps::add(1);
        match self.classes.get(colour.index()) {
            Some(Class::Rare(len, ids)) => &ids[..usize::from(*len)],
            Some(Class::Listed(index)) => &self.long_lists[*index as usize].1,
            _ => &[],
        }
    }

    /// Whether the classes are few enough to stay in cache.
    #[inline]
    pub(crate) fn is_cached(&self) -> bool {
        size_of_val(self.classes()) <= self.cached_bytes
    }

    /// Brings the classes of `colours` into cache, if there are too many to be there already. A loop
    /// that does nothing else overlaps its misses, where one that branched would wait for each.
    #[inline]
    pub(crate) fn prefetch(&self, colours: &[Colour]) {
        if !self.is_cached() {
            let classes = self.classes();
            std::hint::black_box(
                colours.iter().filter(|colour| classes[colour.index()].is_light()).count(),
            );
        }
    }

    /// The same for their long lists, if many colours have one.
    pub(crate) fn prefetch_lists(&self, colours: &[Colour]) {
        if self.long_lists.len() > self.cached_bytes / 128 + self.len() / 8 {
            let classes = colours.iter().map(|colour| self.classes[colour.index()]);
            let lists =
                classes.map(|class| if let Class::Listed(index) = class { index } else { 0 });
            std::hint::black_box(
                lists.map(|index| self.long_lists[index as usize].1.capacity()).sum::<usize>(),
            );
        }
    }

    /// Yields `colours` for a search that may stop early, and prefetches a batch at a time.
    pub(crate) fn prefetching(&self, colours: &[Colour]) -> impl Iterator<Item = Colour> {
        let prefetch = |batch: &&[Colour]| {
            self.prefetch(batch);
            self.prefetch_lists(batch);
        };
        colours.chunks(64).inspect(prefetch).flatten().copied()
    }

    pub(super) fn trail(&self, colour: Colour, layout: &Layout) -> Trail {
        self.occurrences(colour).iter().map(|&id| layout.index(id)).collect()
    }

    /// Makes `colour` light with these occurrences, or unfiled if there are none.
    pub(super) fn set_trail(&mut self, colour: Colour, trail: &[usize], layout: &Layout) {
        steps::add(trail.len());
        let long_list = || (colour, trail.iter().map(|&segment| layout.id(segment)).collect());
        if let Class::Listed(index) = self.class(colour) {
            if trail.len() > INLINE {
                return self.long_lists[index as usize] = long_list();
            }
            let last = self.long_lists.pop().expect("its list is there");
            if last.0 != colour {
                self.set_class(last.0, Class::Listed(index));
                self.long_lists[index as usize] = last;
            }
        }
        let class = match trail.len() {
            0 => Class::Unfiled,
            len @ ..=INLINE => Class::Rare(
                len as u8,
                std::array::from_fn(|nth| layout.id(trail[nth.min(len - 1)])),
            ),
            _ => {
                self.long_lists.push(long_list());
                Class::Listed(self.long_lists.len() as u32 - 1)
            }
        };
        self.set_class(colour, class);
    }

    pub(crate) fn fresh(&self) -> Colour {
        self.vacant.last().copied().unwrap_or(Colour(self.len() as u32))
    }

    /// Makes `colour` unfiled if it is vacant or past the last id.
    pub(super) fn occupy(&mut self, colour: Colour) {
        while self.len() <= colour.index() {
            self.classes.push(Class::Unfiled);
            self.vacate(Colour(self.len() as u32 - 1));
        }
        if let Class::Vacant(index) = self.class(colour) {
            let last = self.vacant.pop().expect("a vacant id is listed");
            if last != colour {
                self.vacant[index as usize] = last;
                self.set_class(last, Class::Vacant(index));
            }
            self.set_class(colour, Class::Unfiled);
        }
    }

    pub(crate) fn vacate(&mut self, colour: Colour) {
        self.set_class(colour, Class::Vacant(self.vacant.len() as u32));
        self.vacant.push(colour);
    }

    /// The top colour and a vacant id for it, once over a third of the ids are vacant. Half of those
    /// lie below the top sixth, and choosing there spares the colour another rename for a while.
    pub(crate) fn next_rename(&mut self) -> Option<(Colour, Colour)> {
        if self.vacant.len() <= self.len() / 3 + 2 || self.vacant_top().is_some() {
            return None;
        }
        for _ in 0..256 {
            self.cursor = (self.cursor + 1) % (self.len() - self.len() / 6);
            let low = Colour(self.cursor as u32);
            if matches!(self.class(low), Class::Vacant(_)) {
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
            self.classes.pop();
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        let spilled = self.long_lists.iter().filter(|(_, list)| list.spilled());
        spilled.map(|(_, list)| list.capacity() * size_of::<SegmentId>()).sum::<usize>()
            + self.classes.heap_size()
            + self.long_lists.heap_size()
            + self.vacant.heap_size()
    }

    pub(super) fn validate(&self) {
        for (index, &colour) in (0..).zip(&self.vacant) {
            assert_eq!(self.class(colour), Class::Vacant(index));
        }
        for (index, &(colour, _)) in (0..).zip(&self.long_lists) {
            assert_eq!(self.class(colour), Class::Listed(index));
        }
        let is_indexed = |class: &&Class| matches!(class, Class::Vacant(_) | Class::Listed(_));
        let indexed = self.classes.iter().filter(is_indexed).count();
        assert_eq!(indexed, self.vacant.len() + self.long_lists.len());
    }

    fn vacant_top(&self) -> Option<Colour> {
        matches!(self.classes.last()?, Class::Vacant(_)).then(|| Colour(self.len() as u32 - 1))
    }
}
