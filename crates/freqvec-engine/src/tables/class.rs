//! Which table holds a colour.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Infrequent: it has an occurrence list, and is in the span counts.
    Light,
    /// Frequent: it has a column of prefix counts.
    Heavy(Column),
    /// Not in use, and at this index of the vacant list.
    Vacant(u32),
    /// Renamed but still in some slots, or past the last id.
    Retired,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Narrow(u32),
    Wide(u32),
}

/// A [`Class`] in four bytes, since a census reads one for each element of the fringes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PackedClass(u32);

/// Narrow columns count from 0, and the others from these. There are O(n^(2/3)) columns.
const WIDE: u32 = 1 << 29;
const LIGHT: u32 = 1 << 30;
const RETIRED: u32 = LIGHT + 1;
const VACANT: u32 = 1 << 31;

impl Class {
    #[inline]
    pub(super) const fn pack(self) -> PackedClass {
        PackedClass(match self {
            Self::Heavy(Column::Narrow(index)) => index,
            Self::Heavy(Column::Wide(index)) => WIDE + index,
            Self::Light => LIGHT,
            Self::Retired => RETIRED,
            Self::Vacant(index) => VACANT + index,
        })
    }
}

impl PackedClass {
    /// The narrow column, or else an index past them all.
    #[inline]
    pub(crate) fn narrow(self) -> usize {
        self.0 as usize
    }

    /// The wide column, or else an index past them all.
    #[inline]
    pub(crate) fn wide(self) -> usize {
        self.0.wrapping_sub(WIDE) as usize
    }
    #[inline]
    pub(crate) fn unpack(self) -> Class {
        match self.0 {
            ..WIDE => Class::Heavy(Column::Narrow(self.0)),
            WIDE..LIGHT => Class::Heavy(Column::Wide(self.0 - WIDE)),
            LIGHT => Class::Light,
            RETIRED..VACANT => Class::Retired,
            VACANT.. => Class::Vacant(self.0 - VACANT),
        }
    }
}
