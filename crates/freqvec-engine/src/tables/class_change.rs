//! Moves a colour between the light tables and the two widths of column. Each move is O(n^(2/3)).

use std::iter;

use freqvec_segments::Layout;

use super::palette::Occurrences;
use super::{Class, Column, Sign, Tables};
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
    /// The lowest that can hold `total` occurrences.
    pub(super) fn lowest(total: usize, threshold: usize, tuning: Tuning) -> Self {
        match total {
            _ if total <= threshold => Self::Light,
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
        let tier = self.tier_for(self.total(from));
        let prefixes = self.withdraw(from, layout);
        self.palette.set_class(from, Class::Retired);
        self.palette.occupy(to);
        self.enrol(to, tier, &prefixes, layout);
    }

    /// A colour goes up a tier when it must, and down only when it would fit there with a third
    /// more occurrences. So one that hovers at a threshold does not move at every edit.
    pub(super) fn suitable_tier(&self, current: Tier, total: usize) -> Tier {
        current.clamp(self.tier_for(total), self.tier_for(total + total / 3))
    }

    fn tier_for(&self, total: usize) -> Tier {
        Tier::lowest(total, self.threshold, self.tuning)
    }

    pub(super) fn tier(&self, colour: Colour) -> Option<Tier> {
        match self.palette.class(colour) {
            Class::Light => Some(Tier::Light),
            Class::Heavy(Column::Narrow(_)) => Some(Tier::Narrow),
            Class::Heavy(Column::Wide(_)) => Some(Tier::Wide),
            Class::Vacant(_) | Class::Retired => None,
        }
    }

    /// Takes `colour` out of its table, and returns its occurrences before each boundary.
    fn withdraw(&mut self, colour: Colour, layout: &Layout) -> Vec<usize> {
        let boundaries = 0..=layout.segments();
        if let Class::Heavy(column) = self.palette.class(colour) {
            let prefixes = boundaries.map(|boundary| self.heavy.prefix(column, boundary)).collect();
            if let Some(moved) = self.heavy.swap_remove(column) {
                self.palette.set_class(moved, Class::Heavy(column));
            }
            return prefixes;
        }
        let trail = self.palette.trail(colour, layout);
        self.light.add_colour(colour, &trail, Sign::Minus);
        *self.palette.occurrences_mut(colour) = Occurrences::new();
        boundaries.map(|boundary| trail.partition_point(|&segment| segment < boundary)).collect()
    }

    /// The inverse of `withdraw`.
    fn enrol(&mut self, colour: Colour, tier: Tier, prefixes: &[usize], layout: &Layout) {
        let class = match tier {
            Tier::Light => {
                let counts = prefixes.windows(2).map(|pair| pair[1] - pair[0]).enumerate();
                let ids =
                    counts.flat_map(|(segment, count)| iter::repeat_n(layout.id(segment), count));
                *self.palette.occurrences_mut(colour) = ids.collect();
                self.light.add_colour(colour, &self.palette.trail(colour, layout), Sign::Plus);
                Class::Light
            }
            Tier::Narrow => {
                Class::Heavy(Column::Narrow(self.heavy.narrow.push_column(colour, prefixes) as u32))
            }
            Tier::Wide => {
                Class::Heavy(Column::Wide(self.heavy.wide.push_column(colour, prefixes) as u32))
            }
        };
        self.palette.set_class(colour, class);
    }
}
