//! A rename that has not reached every slot.

use std::borrow::Cow;

use crate::colour::Colour;
use crate::kernels;

/// The tables know a colour as `to`, while some slots still hold `from`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alias {
    pub(crate) from: Colour,
    pub(crate) to: Colour,
    /// This many leading segments no longer hold `from`.
    pub(crate) clean_segments: usize,
}

impl Alias {
    pub(crate) const NONE: Self = Self { from: Colour(0), to: Colour(0), clean_segments: 0 };

    #[inline]
    pub(crate) fn is_active(self) -> bool {
        self.from != self.to
    }

    #[inline]
    pub(crate) fn resolve(self, stored: Colour) -> Colour {
        if stored == self.from { self.to } else { stored }
    }

    /// The same for `stored`, a part of `segment`.
    #[inline]
    pub(crate) fn resolved(self, segment: usize, stored: &[Colour]) -> Cow<'_, [Colour]> {
        let mut colours = Cow::from(stored);
        if self.is_active() && segment >= self.clean_segments {
            self.rewrite(colours.to_mut());
        }
        colours
    }

    pub(crate) fn rewrite(self, slots: &mut [Colour]) {
        if self.is_active() {
            kernels::replace(slots, self.from, self.to);
        }
    }

    /// Keeps the count of clean segments true when the one at `segment` closes. When one opens,
    /// the count stays true as it is.
    pub(crate) fn closed(&mut self, segment: usize) {
        if segment < self.clean_segments {
            self.clean_segments -= 1;
        }
    }
}
