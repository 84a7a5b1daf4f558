//! The mode (the paper's Algorithm 1).

use super::bracket::{self, Ties};
use super::tally::Counts;
use super::{Census, View, short};
use crate::Colour;

impl View<'_> {
    /// The most frequent colour and its count. Of tied colours, the first seen in the range.
    /// O(n^(2/3)).
    ///
    /// ```
    /// # use freqvec_engine::{Colour, Config, Engine};
    /// let engine = Engine::build(&[0, 1, 0, 1, 0].map(Colour::new), Config::new());
    /// assert_eq!(engine.view(1..5).mode(), Some((Colour::new(1), 2)));
    /// ```
    pub fn mode(&self) -> Option<(Colour, usize)> {
        let window = self.window()?;
        if short::suits(&window) {
            return Some(short::mode(&window));
        }
        if let Some(top) = bracket::top(&window, 1, Ties::FirstSeen) {
            return top.first().copied();
        }
        let census = Census::new(window);
        let count = census.max_count();
        Some((*census.first_with_count(count, &[], 1).first()?, count))
    }
}

impl Census<'_> {
    /// The count of the mode.
    pub(super) fn max_count(&self) -> usize {
        let heavy = self.heavy().iter().map(|tally| tally.max()).fold(0, usize::max);
        let Some(light) = self.light_from(heavy + 1) else { return heavy };
        let untouched = light.untouched.iter().rposition(|colours| colours.count() > 0);
        heavy.max(light.touched.max()).max(untouched.unwrap_or(0))
    }
}
