/// The id of a value: what the paper calls a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colour(pub(crate) u32);

impl Colour {
    /// The colour of a vacant column.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// Wraps an id. An engine takes ids below 2^31. O(1).
    ///
    /// ```
    /// assert!(freqvec_engine::Colour::new(1) < freqvec_engine::Colour::new(2));
    /// ```
    #[inline]
    pub const fn new(id: u32) -> Self {
        Self(id)
    }

    /// The id, as an index into a table of your own. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Colour::new(7).index(), 7);
    /// ```
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    #[track_caller]
    pub(crate) fn check(self) {
        assert!(self.0 < 1 << 31, "colour {} is not below the limit {}", self.0, 1_u32 << 31);
    }
}
