//! The sequence and its edits.

use crate::colour::Colour;
use crate::config::Config;
use crate::form::{Form, in_either_form};

/// A sequence of colours, with the tables that answer frequency queries over its ranges.
///
/// A sequence of up to a few thousand elements keeps no tables, and counts each range that it is asked
/// about. It builds them as it grows, and drops them as it shrinks.
///
/// Its tables by id reach up to the largest id in use. So the first use of an id far above the
/// [`colour_bound`](Self::colour_bound) takes time, and 12 bytes, for each id that it skips.
#[derive(Clone)]
pub struct Engine {
    pub(crate) form: Form,
    pub(crate) config: Config,
}

impl Engine {
    /// Builds the tables for `colours`. O(n^(4/3)) at worst, and near O(n) in practice.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`](crate::MAX_LEN), or an id is 2^31 or more.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.total(Colour::new(0)), 2);
    /// ```
    #[track_caller]
    pub fn build(colours: &[Colour], config: Config) -> Self {
        let largest = colours.iter().copied().max();
        if let Some(largest) = largest {
            largest.check();
        }
        let colour_bound = largest.map_or(0, |colour| colour.index() + 1);
        Self { form: Form::build(colours, colour_bound, config), config }
    }

    /// The options that it was built with. O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Config, Engine};
    /// assert_eq!(Engine::default().config(), Config::new());
    /// ```
    pub fn config(&self) -> Config {
        self.config
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Engine::default().len(), 0);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        in_either_form!(&self.form, form => form.len())
    }

    /// Whether there are no elements. O(1).
    ///
    /// ```
    /// assert!(freqvec_engine::Engine::default().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The colour at `rank`, if there is one. O(log n).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[Colour::new(3)], Config::new());
    /// assert_eq!((engine.get(0), engine.get(1)), (Some(Colour::new(3)), None));
    /// ```
    #[inline]
    pub fn get(&self, rank: usize) -> Option<Colour> {
        in_either_form!(&self.form, form => form.get(rank))
    }

    /// The occurrences of `colour` in the whole sequence. O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Engine};
    /// assert_eq!(Engine::default().total(Colour::new(9)), 0);
    /// ```
    #[inline]
    pub fn total(&self, colour: Colour) -> usize {
        in_either_form!(&self.form, form => form.total(colour))
    }

    /// An id that no element has: a vanished colour's if there is one, or else the
    /// [`colour_bound`](Self::colour_bound). O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut engine = Engine::build(&[0, 1].map(Colour::new), Config::new());
    /// assert_eq!(engine.fresh_colour(), Colour::new(2));
    /// engine.remove(0);
    /// assert_eq!(engine.fresh_colour(), Colour::new(0));
    /// ```
    #[inline]
    pub fn fresh_colour(&self) -> Colour {
        in_either_form!(&self.form, form => form.fresh_colour())
    }

    /// A number above every id in use. Only [`compact`](Self::compact) lowers it. O(1).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// assert_eq!(Engine::build(&[Colour::new(3)], Config::new()).colour_bound(), 4);
    /// ```
    #[inline]
    pub fn colour_bound(&self) -> usize {
        in_either_form!(&self.form, form => form.colour_bound())
    }

    /// Replaces the colour at `rank`, and returns the old one. O(n^(2/3)).
    ///
    /// # Panics
    ///
    /// If `rank` is not below the length, or for a colour that [`insert`](Self::insert) refuses.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut engine = Engine::build(&[Colour::new(0)], Config::new());
    /// assert_eq!(engine.set(0, Colour::new(1)), Colour::new(0));
    /// ```
    #[track_caller]
    pub fn set(&mut self, rank: usize, colour: Colour) -> Colour {
        let Some(old) = self.get(rank) else {
            panic!("rank {rank} is not below the length {}", self.len())
        };
        colour.check();
        self.grow_to(self.len(), colour.index() + 1);
        in_either_form!(&mut self.form, form => form.set(rank, old, colour));
        old
    }

    /// Inserts `colour` at `rank`. O(n^(2/3)), and far less near the end.
    /// An id above the [`colour_bound`](Self::colour_bound) adds O(1) for each that it skips.
    ///
    /// # Panics
    ///
    /// If `rank` is past the length, the length is [`MAX_LEN`](crate::MAX_LEN), the id is 2^31 or
    /// more, or [`compact`](Self::compact) is still withdrawing it.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Engine};
    /// let mut engine = Engine::default();
    /// engine.insert(0, Colour::new(5));
    /// assert_eq!(engine.len(), 1);
    /// ```
    #[inline]
    #[track_caller]
    pub fn insert(&mut self, rank: usize, colour: Colour) {
        let len = self.len();
        assert!(rank <= len, "rank {rank} is past the length {len}");
        colour.check();
        self.grow_to(len + 1, colour.index() + 1);
        in_either_form!(&mut self.form, form => form.insert(rank, colour));
    }

    /// Removes the element at `rank`, and returns its colour. O(n^(2/3)), and far less at
    /// either end.
    ///
    /// # Panics
    ///
    /// If `rank` is not below the length.
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let mut engine = Engine::build(&[Colour::new(3)], Config::new());
    /// assert_eq!(engine.remove(0), Colour::new(3));
    /// ```
    #[inline]
    #[track_caller]
    pub fn remove(&mut self, rank: usize) -> Colour {
        let len = self.len();
        assert!(rank < len, "rank {rank} is not below the length {len}");
        let colour = in_either_form!(&mut self.form, form => form.remove(rank));
        self.shrink_to_fit();
        colour
    }

    /// The bytes that the engine has allocated. O(1) a colour, plus O(n^(1/3)).
    ///
    /// ```
    /// assert_eq!(freqvec_engine::Engine::default().heap_size(), 0);
    /// ```
    pub fn heap_size(&self) -> usize {
        in_either_form!(&self.form, form => form.heap_size())
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::build(&[], Config::new())
    }
}
