//! Whether a sequence keeps tables.
//!
//! It builds them above one length, and drops them at half of that, so a sequence that hovers at either
//! does not thrash. Both lengths are constants, so the switch is O(1). No id changes in it.

use crate::costs::Work;
use crate::form::Form;
use crate::long::Long;
use crate::short::Short;
use crate::tuning::IDS_A_SHORT_ELEMENT;
use crate::{Colour, Config, Engine, steps};

impl Config {
    /// Whether a sequence may go without tables. Ids are limited too, since a switch visits each.
    #[inline]
    pub(crate) fn allows_short(&self, len: usize, colour_bound: usize) -> bool {
        let most = self.tuning.short_len;
        len <= most && colour_bound <= IDS_A_SHORT_ELEMENT * most && !self.census_only
    }
}

impl Form {
    pub(crate) fn build(colours: &[Colour], colour_bound: usize, config: Config) -> Self {
        if config.allows_short(colours.len(), colour_bound) {
            Self::Short(Short::build(colours, colour_bound))
        } else {
            Self::Long(Box::new(Long::build(colours, colour_bound, config)))
        }
    }
}

impl Engine {
    /// Builds the tables if `len` elements, or ids up to `colour_bound`, will need them.
    #[inline]
    pub(crate) fn grow_to(&mut self, len: usize, colour_bound: usize) {
        if matches!(self.form, Form::Short(_)) && !self.config.allows_short(len, colour_bound) {
            self.switch();
        }
    }

    /// Drops the tables if a sequence of twice the size could go without.
    #[inline]
    pub(crate) fn shrink_to_fit(&mut self) {
        if let Form::Long(long) = &self.form
            && self.config.allows_short(2 * long.len(), 2 * long.colour_bound())
        {
            self.switch();
        }
    }

    #[cold]
    fn switch(&mut self) {
        steps::add(self.len() + self.colour_bound());
        let colours: Vec<Colour> = self.view(0..self.len()).iter().collect();
        let bound = self.colour_bound();
        let work_done = self.work_done();
        self.form = match self.form {
            Form::Short(_) => Form::Long(Box::new(Long::build(&colours, bound, self.config))),
            Form::Long(_) => Form::Short(Short::build(&colours, bound)),
        };
        self.continue_from(work_done);
    }
}
