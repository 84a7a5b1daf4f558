//! Moves a colour between the light tables and the two widths of column. Each move is O(n^(2/3)).

use std::iter;

use freqvec_segments::{Layout, Scale};

use super::palette::Trail;
use super::{Class, Sign, Tables};
use crate::Colour;
use crate::config::Tuning;

/// A class without its column, from least frequent to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    Light,
    Narrow,
    Wide,
}

impl Tier {
    /// The lowest that suits `total` occurrences.
    #[inline]
    pub(super) fn lowest(total: usize, has_room: bool, scale: Scale, tuning: Tuning) -> Self {
        match total {
            _ if total <= tuning.always_light => Self::Light,
            _ if !has_room && total <= tuning.threshold(scale) => Self::Light,
            _ if total <= tuning.narrow_max => Self::Narrow,
            _ => Self::Wide,
        }
    }
}

impl Tables {
    /// Gives `colour` a class that suits `total` occurrences. Returns whether that changed it.
    #[inline]
    pub(super) fn reclassify(&mut self, colour: Colour, total: usize, layout: &Layout) -> bool {
        let Some(tier) = self.tier(colour) else { return false };
        let suitable = self.suitable_tier(tier, total);
        if suitable != tier {
            let prefixes = self.withdraw(colour, layout);
            self.enrol(colour, suitable, &prefixes, layout);
        }
        suitable != tier
    }

    /// Moves everything that is recorded of `from` to the vacant id `to`.
    pub(crate) fn rename(&mut self, from: Colour, to: Colour, layout: &Layout) {
        let tier = self.suitable_tier(self.tier(from).expect("it is in use"), self.total(from));
        let prefixes = self.withdraw(from, layout);
        self.palette.occupy(to);
        self.enrol(to, tier, &prefixes, layout);
    }

    /// A colour past the threshold must be heavy, and one below it is too while columns are within
    /// their budget. It goes down a tier only when it would fit there with a third more
    /// occurrences, and columns are well over budget, so nothing moves at every edit.
    fn suitable_tier(&self, current: Tier, total: usize) -> Tier {
        let (used, budget) = (self.heavy.row_bytes(), self.tuning.row_budget(self.scale));
        let lowest = Tier::lowest(total, used < budget, self.scale, self.tuning);
        let highest =
            Tier::lowest(total + total / 3, used < budget + budget / 8, self.scale, self.tuning);
        current.clamp(lowest, highest)
    }

    pub(super) fn tier(&self, colour: Colour) -> Option<Tier> {
        match self.palette.class(colour) {
            Class::Rare(..) | Class::Listed(_) => Some(Tier::Light),
            Class::Narrow(_) => Some(Tier::Narrow),
            Class::Wide(_) => Some(Tier::Wide),
            Class::Vacant(_) | Class::Unfiled => None,
        }
    }

    /// Takes `colour` out of its table, and returns its occurrences before each boundary.
    fn withdraw(&mut self, colour: Colour, layout: &Layout) -> Vec<usize> {
        let boundaries = 0..=layout.segments();
        if let Some(column) = self.palette.class(colour).column() {
            let prefixes = boundaries.map(|boundary| self.heavy.prefix(column, boundary)).collect();
            if let Some(moved) = self.heavy.swap_remove(column) {
                self.palette.set_class(moved, column.into());
            }
            self.palette.set_class(colour, Class::Unfiled);
            return prefixes;
        }
        let trail = self.palette.trail(colour, layout);
        self.light.add_colour(colour, &trail, Sign::Minus);
        self.palette.set_trail(colour, &[], layout);
        boundaries.map(|boundary| trail.partition_point(|&segment| segment < boundary)).collect()
    }

    /// The inverse of `withdraw`.
    fn enrol(&mut self, colour: Colour, tier: Tier, prefixes: &[usize], layout: &Layout) {
        let column = match tier {
            Tier::Narrow => self.heavy.push_narrow(colour, prefixes),
            Tier::Wide => self.heavy.push_wide(colour, prefixes),
            Tier::Light => {
                let counts = prefixes.windows(2).map(|pair| pair[1] - pair[0]).enumerate();
                let trail: Trail =
                    counts.flat_map(|(segment, count)| iter::repeat_n(segment, count)).collect();
                self.light.add_colour(colour, &trail, Sign::Plus);
                return self.palette.set_trail(colour, &trail, layout);
            }
        };
        self.palette.set_class(colour, column.into());
    }
}
