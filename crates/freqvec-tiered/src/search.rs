//! Searches.

use core::cmp::Ordering;

use crate::TieredVec;

impl<T> TieredVec<T> {
    /// The index of the first element that fails `pred`, given that all which pass come first.
    /// O(log n).
    ///
    /// ```
    /// let v = freqvec_tiered::TieredVec::from([1, 3, 3, 5]);
    /// assert_eq!(v.partition_point(|&x| x <= 3), 3);
    /// ```
    pub fn partition_point(&self, mut pred: impl FnMut(&T) -> bool) -> usize {
        let mut low = 0;
        let mut high = self.len();
        while low < high {
            let middle = low + (high - low) / 2;
            if pred(&self[middle]) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// Finds the first element equal to `value` in a sorted vector. O(log n).
    ///
    /// # Errors
    ///
    /// If there is none: the index at which inserting it keeps the order.
    ///
    /// ```
    /// let v = freqvec_tiered::TieredVec::from([1, 3, 3, 5]);
    /// assert_eq!((v.binary_search(&3), v.binary_search(&4)), (Ok(1), Err(3)));
    /// ```
    pub fn binary_search(&self, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        self.binary_search_by(|element| element.cmp(value))
    }

    /// As [`binary_search`](Self::binary_search), where `compare` orders an element against the
    /// one sought. O(log n).
    ///
    /// # Errors
    ///
    /// If none is equal: the index of the first that is greater, or the length.
    ///
    /// ```
    /// let v = freqvec_tiered::TieredVec::from([(1, 'a'), (3, 'b')]);
    /// assert_eq!(v.binary_search_by(|pair| pair.0.cmp(&3)), Ok(1));
    /// ```
    pub fn binary_search_by(
        &self,
        mut compare: impl FnMut(&T) -> Ordering,
    ) -> Result<usize, usize> {
        let index = self.partition_point(|element| compare(element).is_lt());
        match self.get(index).map(compare) {
            Some(Ordering::Equal) => Ok(index),
            _ => Err(index),
        }
    }

    /// Whether any element equals `value`. O(n).
    ///
    /// ```
    /// assert!(freqvec_tiered::TieredVec::from([7, 8]).contains(&8));
    /// ```
    pub fn contains(&self, value: &T) -> bool
    where
        T: PartialEq,
    {
        self.iter().any(|element| element == value)
    }
}
