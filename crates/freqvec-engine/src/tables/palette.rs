//! What is kept for each id: its class and, if it is light, its occurrence list (the paper's `D`).

use freqvec_segments::{Layout, SegmentId};
use freqvec_tiered::TieredVec;
use smallvec::SmallVec;

use super::class::{Class, PackedClass};
use super::flat_vec::FlatVec;
use crate::{Colour, steps};

/// The segment of each occurrence of a light colour, in order. Twelve fit in 32 bytes.
pub(crate) type Occurrences = SmallVec<[SegmentId; 12]>;

/// An occurrence list with its ids turned into segment indices.
pub(crate) type Trail = SmallVec<[usize; 32]>;

/// There may be n ids, so each of these grows and shrinks without a long copy.
#[derive(Clone, Debug)]
pub(crate) struct Palette {
    classes: FlatVec<PackedClass>,
    /// Empty unless the class is light.
    occurrences: TieredVec<Occurrences>,
    vacant: TieredVec<Colour>,
    /// Where the search for a low vacant id goes on from.
    cursor: usize,
}

impl Palette {
    /// Light ids with no occurrences become vacant.
    pub(super) fn new(classes: Vec<PackedClass>, occurrences: Vec<Occurrences>) -> Self {
        let unused =
            |id: &usize| classes[*id].unpack() == Class::Light && occurrences[*id].is_empty();
        let unused: Vec<usize> = (0..classes.len()).rev().filter(unused).collect();
        let mut palette = Self {
            classes: FlatVec::new(classes),
            occurrences: occurrences.into(),
            vacant: TieredVec::new(),
            cursor: 0,
        };
        unused.into_iter().for_each(|id| palette.vacate(Colour(id as u32)));
        palette
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.classes.len()
    }

    #[inline]
    pub(crate) fn class(&self, colour: Colour) -> Class {
        steps::add(1);
        self.classes.get(colour.index()).map_or(Class::Retired, |class| class.unpack())
    }

    /// By id.
    pub(crate) fn classes(&self) -> &[PackedClass] {
        &self.classes
    }

    /// The occurrence lists of `colours`. A loop that does nothing else overlaps its cache misses,
    /// where one that branched on each list would wait for them in turn.
    pub(crate) fn lists(&self, colours: &[Colour]) -> Vec<&[SegmentId]> {
        colours.iter().map(|&colour| self.occurrences(colour)).collect()
    }

    pub(super) fn set_class(&mut self, colour: Colour, class: Class) {
        self.classes.set(colour.index(), class.pack());
    }

    /// Empty for any id that is not a light colour.
    #[inline]
    pub(crate) fn occurrences(&self, colour: Colour) -> &[SegmentId] {
        steps::add(1);
        self.occurrences.get(colour.index()).map_or(&[], |list| list)
    }

    pub(super) fn occurrences_mut(&mut self, colour: Colour) -> &mut Occurrences {
        &mut self.occurrences[colour.index()]
    }

    pub(super) fn remove_occurrence(&mut self, colour: Colour, nth: usize) {
        let list = self.occurrences_mut(colour);
        list.remove(nth);
        if list.spilled() && list.len() < list.capacity() / 2 {
            list.shrink_to_fit();
        }
    }

    pub(super) fn trail(&self, colour: Colour, layout: &Layout) -> Trail {
        self.occurrences(colour).iter().map(|&id| layout.index(id)).collect()
    }

    pub(crate) fn fresh(&self) -> Colour {
        self.vacant.last().copied().unwrap_or(Colour(self.len() as u32))
    }

    /// Makes `colour` light, with no occurrences yet, unless it is in use.
    pub(super) fn occupy(&mut self, colour: Colour) {
        while self.len() <= colour.index() {
            self.classes.push(Class::Light.pack());
            self.occurrences.push(Occurrences::new());
            self.vacate(Colour(self.len() as u32 - 1));
        }
        if let Class::Vacant(index) = self.class(colour) {
            let last = self.vacant.pop().expect("a vacant id is listed");
            if last != colour {
                self.vacant[index as usize] = last;
                self.set_class(last, Class::Vacant(index));
            }
            self.set_class(colour, Class::Light);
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
            self.occurrences.pop();
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        let spilled = self.occurrences.iter().filter(|list| list.spilled());
        spilled.map(|list| list.capacity() * size_of::<SegmentId>()).sum::<usize>()
            + self.classes.heap_size()
            + self.occurrences.heap_size()
            + self.vacant.heap_size()
    }

    pub(super) fn validate(&self) {
        let listed = |(index, &colour)| self.class(colour) == Class::Vacant(index);
        assert!((0..).zip(&self.vacant).all(listed));
        let vacant = self.classes.iter().filter(|class| matches!(class.unpack(), Class::Vacant(_)));
        assert_eq!(vacant.count(), self.vacant.len());
        assert_eq!(self.classes.len(), self.occurrences.len());
    }

    fn vacant_top(&self) -> Option<Colour> {
        matches!(self.classes.last()?.unpack(), Class::Vacant(_))
            .then(|| Colour(self.len() as u32 - 1))
    }
}
