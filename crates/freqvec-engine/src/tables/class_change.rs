//! Which colours are light, which have a column of each width, and moving them. A move is O(n^(2/3)).
//!
//! A colour past the threshold *must* be heavy. One below it *may* be, if its occurrences lie far
//! apart: only then is a column cheaper to edit than the span counts. The room goes to the largest
//! totals, as in a build, so that the likeliest leaders are the quickest to count. A column is kept
//! until its colour vanishes or the room is needed, so a value that passes through a stream seldom
//! changes class twice.

use freqvec_segments::Layout;

use super::Homes;
use super::{Class, Column, Hint, Sign, Tables};
use crate::Colour;
use crate::tuning::COLUMN_PROBES;
use crate::tuning::LEAD_TO_APPEND;
use crate::tuning::LEAD_TO_EDIT;

/// A class without its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tier {
    Light,
    Narrow,
    Wide,
}

impl Tables {
    /// Whether a light colour with these occurrences should be heavy.
    pub(super) fn deserves_column(
        &self,
        homes: &[usize],
        is_append: bool,
        layout: &Layout,
    ) -> bool {
        let total = homes.len();
        let spread = homes[total - 1] - homes[0];
        if total > self.threshold {
            return true;
        }
        if !self.tuning.column_pays(total, spread, layout.segments()) {
            return false;
        }
        let budget = self.row_budget(layout);
        let used = self.heavy.row_bytes();
        if used < budget - budget / 4 {
            return true;
        }
        let lead = if used < budget {
            0
        } else if is_append {
            LEAD_TO_APPEND
        } else {
            LEAD_TO_EDIT
        };
        total >= self.cutoff(layout) + lead
    }

    /// The lowest total that a build would give any column to.
    fn cutoff(&self, layout: &Layout) -> usize {
        let totals = self.tuning.always_light + 1..=self.threshold;
        let with_total = |total| self.heavy.with_total(total) + self.light.with_total(total);
        let optional: usize = (1..=self.threshold).map(|total| self.heavy.with_total(total)).sum();
        let mut room = (self.row_budget(layout) + optional).saturating_sub(self.heavy.row_bytes());
        for total in totals.clone().rev() {
            if with_total(total) >= room {
                return total;
            }
            room -= with_total(total);
        }
        *totals.start()
    }

    /// Gives a heavy colour that lost an occurrence a lower tier, if it would fit there with some
    /// to spare. One that is leaving by the front of a stream keeps a narrow column.
    #[inline]
    pub(super) fn consider_demotion(
        &mut self,
        colour: Colour,
        column: Column,
        is_expiring: bool,
        layout: &Layout,
    ) {
        let total = self.heavy.total(column);
        let tier = match column {
            _ if total == 0 => Tier::Light,
            Column::Narrow(_) if !is_expiring && total <= self.tuning.always_light / 2 => {
                Tier::Light
            }
            Column::Wide(_) if total + total / 3 <= self.tuning.narrow_max => Tier::Narrow,
            _ => return,
        };
        self.move_to(tier, colour, layout);
    }

    /// Whether half again as many narrow columns are in use as the budget allows. The colours past
    /// the threshold fit in it, so a third of them or more can then be given up.
    pub(super) fn is_over_budget(&self, layout: &Layout) -> bool {
        self.heavy.narrow.used() * (self.threshold + 1) > elements(layout) + elements(layout) / 2
    }

    /// Makes light the rarest colour of the next few narrow columns, if it may be.
    pub(super) fn give_up_a_column(&mut self, layout: &Layout) {
        let narrow = &self.heavy.narrow;
        let start = if self.next_probe < narrow.colours().len() { self.next_probe } else { 0 };
        self.next_probe = (start + COLUMN_PROBES).min(narrow.colours().len());
        let probed = (start..self.next_probe).map(|at| (narrow.total(at), narrow.colours()[at]));
        let rarest = probed.filter(|(total, _)| (1..=self.threshold).contains(total)).min();
        if let Some((_, colour)) = rarest {
            self.move_to(Tier::Light, colour, layout);
        }
    }

    pub(super) fn move_to(&mut self, tier: Tier, colour: Colour, layout: &Layout) {
        let homes = self.withdraw(colour, layout);
        self.enrol(colour, tier, &homes, layout);
    }

    /// Moves everything that is recorded of `from` to the vacant id `to`.
    pub(crate) fn rename(&mut self, from: Colour, to: Colour, layout: &Layout) {
        self.palette.occupy(to);
        self.links.get_mut().hints.replace(to, Hint::UNKNOWN);
        if let Some(column) = self.palette.record(from).column() {
            self.heavy.rename(column, to);
            self.palette.set_class(from, Class::Unfiled);
            return self.palette.set_class(to, Class::Heavy(column));
        }
        let homes = self.withdraw(from, layout);
        let tier = if homes.len() > self.threshold { Tier::Narrow } else { Tier::Light };
        self.enrol(to, tier, &homes, layout);
    }

    /// The bytes that one boundary's columns may take, unless their colours must be heavy.
    fn row_budget(&self, layout: &Layout) -> usize {
        elements(layout) / (self.threshold + 1)
    }

    /// Takes `colour` out of its table, and returns its occurrences.
    pub(super) fn withdraw(&mut self, colour: Colour, layout: &Layout) -> Homes {
        if let Some(column) = self.palette.record(colour).column() {
            self.palette.set_class(colour, Class::Unfiled);
            return self.heavy.vacate(column);
        }
        let homes = self.palette.homes(colour, layout);
        self.light.add_colour(colour, &homes, Sign::Minus);
        self.palette.set_homes(colour, &[], layout);
        homes
    }

    /// The inverse of `withdraw`.
    pub(super) fn enrol(&mut self, colour: Colour, tier: Tier, homes: &[usize], layout: &Layout) {
        let column = match tier {
            Tier::Narrow => self.heavy.add_narrow(colour, homes),
            Tier::Wide => self.heavy.add_wide(colour, homes),
            Tier::Light => {
                self.light.add_colour(colour, homes, Sign::Plus);
                return self.palette.set_homes(colour, homes, layout);
            }
        };
        self.palette.set_class(colour, Class::Heavy(column));
    }
}

fn elements(layout: &Layout) -> usize {
    layout.ranks(layout.segments() - 1).end
}
