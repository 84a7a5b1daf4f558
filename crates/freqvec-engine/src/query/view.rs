//! The public queries.

use std::fmt;
use std::ops::{Range, RangeBounds};

use either::Either;

use super::elements::Elements;
use super::{Priced, strategy};
use crate::alias::Alias;
use crate::form::Form;
use crate::{Colour, Engine, Iter};

/// A range of an [`Engine`], on which every query lives.
///
/// Queries count in scratch space that each thread keeps: up to 15 bytes for each id of the largest
/// engine that it has queried. That outlives the engine. It is freed when the thread ends, or once a
/// thousand queries in a row have used under a quarter of it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Engine {
    /// The elements at `ranks`, to query. O(1).
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past the length.
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Engine::default().view(0..0).mode(), None);
    /// ```
    #[inline]
    #[track_caller]
    pub fn view(&self, ranks: Range<usize>) -> View<'_> {
        let Range { start, end } = ranks;
        let len = self.len();
        assert!(start <= end && end <= len, "range {start}..{end} does not fit the length {len}");
        View { engine: self, start, end }
    }
}

impl<'a> View<'a> {
    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Engine::default().view(0..0).len(), 0);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(freqvec_engine::Engine::default().view(0..0).is_empty());
    /// ```
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// Where it lies in the sequence. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Engine::default().view(0..0).ranks(), 0..0);
    /// ```
    #[inline]
    pub fn ranks(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The engine that it is a range of. O(1).
    ///
    /// ```
    /// assert!(freqvec_engine::Engine::default().view(0..0).engine().is_empty());
    /// ```
    #[inline]
    pub fn engine(&self) -> &'a Engine {
        self.engine
    }

    /// Iterates over the colours in order. O(log n), then O(1) an element.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 2].map(Colour::new), Config::new());
    /// assert!(engine.view(1..3).iter().eq([1, 2].map(Colour::new)));
    /// ```
    pub fn iter(&self) -> Iter<'a> {
        match &self.engine.form {
            Form::Short(short) => {
                Iter { stored: Either::Left(short.slots.range(self.ranks())), alias: Alias::NONE }
            }
            Form::Long(long) => {
                let stored = Either::Right(long.slots.range(self.ranks()));
                Iter { stored, alias: long.tables.alias }
            }
        }
    }

    /// Appends the id of each element to `ids`, at the speed of a copy. O(log n + len).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut ids = vec![7];
    /// Engine::build(&[0, 1, 2].map(Colour::new), Config::new()).view(1..3).copy_ids(&mut ids);
    /// assert_eq!(ids, [7, 1, 2]);
    /// ```
    #[inline]
    pub fn copy_ids(&self, ids: &mut Vec<u32>) {
        let Some(elements) = self.elements() else { return };
        ids.reserve(self.len());
        for piece in elements.pieces() {
            ids.extend(piece.iter().map(|colour| colour.0));
        }
    }

    /// The occurrences of one colour. O(n^(2/3)), as a vector pass over part of two segments.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..3).count(Colour::new(0)), 2);
    /// ```
    pub fn count(&self, colour: Colour) -> usize {
        Priced::new(*self).count(colour)
    }

    /// The offset in this range of the first `colour`. O(n^(2/3)).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(1..3).position(Colour::new(0)), Some(1));
    /// ```
    pub fn position(&self, colour: Colour) -> Option<usize> {
        self.elements()?.position(colour)
    }

    /// The offset in this range of the last `colour`. O(n^(2/3)).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..3).rposition(Colour::new(0)), Some(2));
    /// ```
    pub fn rposition(&self, colour: Colour) -> Option<usize> {
        self.elements()?.rposition(colour)
    }

    /// The most frequent colour and its count. Of tied colours, the first seen in the range.
    /// O(n^(2/3)).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(1..5).mode(), Some((Colour::new(1), 2)));
    /// ```
    pub fn mode(&self) -> Option<(Colour, usize)> {
        Priced::new(*self).mode()
    }

    /// Every colour that ties for the mode, with its count, first seen first. O(n^(2/3)) for each,
    /// and a long list takes a recount of the range.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[2, 1, 0, 0, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..5).modes(), [(Colour::new(1), 2), (Colour::new(0), 2)]);
    /// ```
    pub fn modes(&self) -> Vec<(Colour, usize)> {
        Priced::new(*self).modes()
    }

    /// The `k` most frequent colours, with their counts: count descending, then first seen.
    /// O(n^(2/3) · (k + log n)), and a long list takes a recount of the range.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[2, 1, 0, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..4).top_k(2), [(Colour::new(0), 2), (Colour::new(2), 1)]);
    /// ```
    pub fn top_k(&self, k: usize) -> Vec<(Colour, usize)> {
        Priced::new(*self).top_k(k)
    }

    /// The `k` rarest colours of those in the range, with their counts: count ascending, then first
    /// seen. The counts take O(n^(2/3)), and naming the colours may take a recount of the range.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[2, 2, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..4).bottom_k(2), [(Colour::new(1), 1), (Colour::new(0), 1)]);
    /// ```
    pub fn bottom_k(&self, k: usize) -> Vec<(Colour, usize)> {
        Priced::new(*self).bottom_k(k)
    }

    /// A rarest colour of those in the range, and its count.
    ///
    /// The count takes O(n^(2/3)), and naming the colour costs what
    /// [`find_with_frequency`](Self::find_with_frequency) does.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(1..3).least_frequent(), Some((Colour::new(1), 2)));
    /// ```
    pub fn least_frequent(&self) -> Option<(Colour, usize)> {
        Priced::new(*self).answer(strategy::least_frequent)
    }

    /// A colour that is rarest in the range, of all that the whole sequence has, and its count in
    /// the range. It is `None` only for an empty sequence. O(n^(2/3) log n), with no randomness.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(1..3).least_frequent_allowing_zero(), Some((Colour::new(0), 0)));
    /// ```
    pub fn least_frequent_allowing_zero(&self) -> Option<(Colour, usize)> {
        let Some(elements) = self.elements() else { return Some((self.engine.get(0)?, 0)) };
        strategy::rarest_of_all(&elements)
    }

    /// A colour that occurs exactly `frequency` times, which is `None` for 0.
    ///
    /// Whether there is one takes O(n^(2/3)). Naming it takes expected O(n^(2/3)) with
    /// [`Config::sampler`](crate::Config::sampler); without, it may take a recount of the range.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..3).find_with_frequency(2), Some(Colour::new(0)));
    /// ```
    pub fn find_with_frequency(&self, frequency: usize) -> Option<Colour> {
        let elements = self.elements().filter(|_| frequency > 0)?;
        strategy::exactly(&elements, |counts| counts.witness(frequency))
    }

    /// How many of the colours in the range have a count in `frequencies`. O(n^(2/3)).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 0, 1, 2, 2, 2].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..6).count_with_frequency(2..), 2);
    /// ```
    pub fn count_with_frequency(&self, frequencies: impl RangeBounds<usize>) -> usize {
        Priced::new(*self).count_with_frequency(frequencies)
    }

    /// The colours in the range whose count is in `frequencies`, with their counts, first seen
    /// first.
    ///
    /// For `k..` it takes O(n^(2/3)) for each, and a long list takes a recount of the range. A band
    /// with an upper end may cost as much as the same band without one.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[2, 1, 0, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..4).values_with_frequency(2..), [(Colour::new(0), 2)]);
    /// ```
    pub fn values_with_frequency(
        &self,
        frequencies: impl RangeBounds<usize>,
    ) -> Vec<(Colour, usize)> {
        Priced::new(*self).values_with_frequency(frequencies)
    }

    /// How many different colours the range has. O(n^(2/3)), and O(1) for the whole sequence.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..3).distinct(), 2);
    /// ```
    pub fn distinct(&self) -> usize {
        Priced::new(*self).distinct()
    }

    /// Each count that occurs, ascending, with the number of colours that have it. O(n^(2/3)), and
    /// a sort of the largest counts.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0, 2].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(0..4).frequency_histogram(), [(1, 2), (2, 1)]);
    /// ```
    pub fn frequency_histogram(&self) -> Vec<(usize, usize)> {
        Priced::new(*self).frequency_histogram()
    }

    #[inline]
    fn elements(&self) -> Option<Elements<'a>> {
        Priced::new(*self).elements
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view(0..self.len()).fmt(f)
    }
}

impl<'a> Priced<'a> {
    /// It has done no work yet.
    #[inline]
    pub fn new(view: View<'a>) -> Self {
        Self { elements: (!view.is_empty()).then(|| Elements::new(view.engine, view.ranks())) }
    }
}
