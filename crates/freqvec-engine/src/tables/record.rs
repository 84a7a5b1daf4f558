//! The eight bytes that are kept for each id.

use std::ops::Range;

use freqvec_segments::{Layout, SegmentId};

use super::Column;
use super::Homes;

/// A lane holds a segment's number in its low bits, and how often the colour occurs there above.
const NUMBER_BITS: u32 = 12;
const NUMBER: u16 = (1 << NUMBER_BITS) - 1;
const LANES: usize = 4;

/// Tags for the last lane. They are the numbers of no segment, with a count of zero.
const LISTED: u16 = NUMBER - 4;
const NARROW: u16 = NUMBER - 3;
const WIDE: u16 = NUMBER - 2;
const VACANT: u16 = NUMBER - 1;
const UNFILED: u16 = NUMBER;
const _: () = assert!(SegmentId::LIMIT <= LISTED as usize);

/// Where a colour's occurrences are recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Light, and in so few segments that the record holds its occurrence list.
    Inline,
    /// Light, with the long list at this index.
    Listed(u32),
    /// Heavy, with this column of prefix counts.
    Heavy(Column),
    /// Not in use, and at this index of the vacant list.
    Vacant(u32),
    /// In no table: renamed but still in some slots, between two tables, or past the last id.
    Unfiled,
}

/// Up to four segments with their counts, or else an index in the first two lanes and a tag in the
/// last. A census reads one for each element of the fringes, and for most it needs nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Record(u64);

impl Record {
    pub(crate) const UNFILED: Self = Self::tagged(UNFILED, 0);

    /// The record that holds `homes`, if one can.
    #[inline]
    pub(super) fn inline(homes: &[usize], layout: &Layout) -> Option<Self> {
        if homes.is_empty() {
            return Some(Self::UNFILED);
        }
        let mut lanes = 0;
        for (lane, run) in homes.chunk_by(usize::eq).enumerate() {
            if lane == LANES || run.len() >= 1 << (16 - NUMBER_BITS) {
                return None;
            }
            let number = u64::from(layout.id(run[0]).number());
            lanes |= ((run.len() as u64) << NUMBER_BITS | number) << (16 * lane);
        }
        Some(Self(lanes))
    }

    #[inline]
    pub(super) fn new(class: Class) -> Self {
        match class {
            Class::Listed(index) => Self::tagged(LISTED, index),
            Class::Heavy(Column::Narrow(index)) => Self::tagged(NARROW, index),
            Class::Heavy(Column::Wide(index)) => Self::tagged(WIDE, index),
            Class::Vacant(index) => Self::tagged(VACANT, index),
            Class::Inline | Class::Unfiled => Self::UNFILED,
        }
    }

    #[inline]
    pub(crate) fn class(self) -> Class {
        match self.tag() {
            LISTED => Class::Listed(self.index()),
            NARROW => Class::Heavy(Column::Narrow(self.index())),
            WIDE => Class::Heavy(Column::Wide(self.index())),
            VACANT => Class::Vacant(self.index()),
            UNFILED => Class::Unfiled,
            _ => Class::Inline,
        }
    }

    #[inline]
    pub(crate) fn column(self) -> Option<Column> {
        match self.tag() {
            NARROW => Some(Column::Narrow(self.index())),
            WIDE => Some(Column::Wide(self.index())),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn is_light(self) -> bool {
        !(NARROW..=UNFILED).contains(&self.tag())
    }

    #[inline]
    pub(crate) fn is_listed(self) -> bool {
        self.tag() == LISTED
    }

    #[inline]
    pub(crate) fn is_narrow(self) -> bool {
        self.tag() == NARROW
    }

    #[inline]
    pub(crate) fn is_wide(self) -> bool {
        self.tag() == WIDE
    }

    /// The index that the class holds. It is meaningless for an inline list.
    #[inline]
    pub(crate) fn index(self) -> u32 {
        self.0 as u32
    }

    /// Each lane's segment number and count. The counts are all zero unless the list is inline.
    #[inline(always)]
    pub(super) fn runs(self) -> [(u16, usize); LANES] {
        let lanes = if (LISTED..=UNFILED).contains(&self.tag()) { 0 } else { self.0 };
        let lane = |nth: usize| (lanes >> (16 * nth)) as u16;
        std::array::from_fn(|nth| (lane(nth) & NUMBER, usize::from(lane(nth) >> NUMBER_BITS)))
    }

    #[inline]
    pub(super) fn homes(self, layout: &Layout) -> Homes {
        let mut homes = Homes::new();
        for (number, count) in self.runs().into_iter().take_while(|run| run.1 > 0) {
            let home = index_of(number, layout);
            for _ in 0..count {
                homes.push(home);
            }
        }
        homes
    }

    /// The number of the segment of the `nth` occurrence, counting from 0.
    pub(super) fn number_of(self, nth: usize) -> Option<u16> {
        let mut passed = 0;
        for (number, count) in self.runs() {
            passed += count;
            if nth < passed {
                return Some(number);
            }
        }
        None
    }

    const fn tagged(tag: u16, index: u32) -> Self {
        Self((tag as u64) << 48 | index as u64)
    }

    #[inline]
    fn tag(self) -> u16 {
        (self.0 >> 48) as u16
    }
}

/// The index of the segment with this number.
#[inline]
pub(super) fn index_of(number: u16, layout: &Layout) -> usize {
    layout.index(SegmentId::from_number(number))
}

/// The segments of a span by number, to count a list's occurrences there with no branch.
pub(crate) struct SegmentSet {
    pub(super) span: Range<usize>,
    members: [u8; NUMBER as usize + 1],
}

impl SegmentSet {
    #[inline]
    pub(crate) fn new(span: Range<usize>, layout: &Layout) -> Self {
        let mut set = Self { span: span.clone(), members: [0; _] };
        for segment in span {
            set.members[usize::from(layout.id(segment).number() & NUMBER)] = u8::MAX;
        }
        set
    }

    /// Eight ones for a member, or else 0.
    #[inline(always)]
    pub(super) fn mask(&self, number: u16) -> usize {
        self.members[usize::from(number & NUMBER)].into()
    }
}
