//! Builds every table in one sweep, keeping a running row and copying it at each boundary.

use std::cmp::Reverse;

use freqvec_segments::{Scale, SegmentedVec};

use super::class_change::Tier;
use super::{Cell, Class, Heavy, Light, Palette, Peaks, PrefixCounts, Row, Sign, Tables};
use crate::compact::Alias;
use crate::config::Tuning;
use crate::{Colour, Config};

impl Tables {
    /// Every colour in `slots` must be below `colour_bound`.
    pub(crate) fn build(slots: &SegmentedVec<Colour>, colour_bound: usize, config: Config) -> Self {
        let (layout, tuning) = (slots.layout(), config.tuning);
        let (segments, threshold) = (layout.segments(), tuning.threshold(slots.scale()));
        let mut totals = vec![0_u32; colour_bound];
        slots.range(0..slots.len()).for_each(|colour| totals[colour.index()] += 1);

        let (classes, mut heavy) = assign_columns(&totals, slots.scale(), tuning);
        let mut palette = Palette::new(classes, tuning.cached_bytes);
        let mut light = Light::new(segments, threshold, config.sampler_seed);
        let mut running = vec![Row::new(segments, threshold); light.table_count()];

        for segment in 0..segments {
            heavy.open(segment);
            let narrow = heavy.narrow.row_mut(segment + 1);
            let wide = heavy.wide.row_mut(segment + 1);
            palette.prefetch(slots.segment(segment));
            for &colour in slots.segment(segment) {
                match palette.class(colour) {
                    Class::Narrow(column) => narrow[column as usize] += 1,
                    Class::Wide(column) => wide[column as usize] += 1,
                    _ => {
                        let mut trail = palette.trail(colour, layout);
                        trail.push(segment);
                        palette.set_trail(colour, &trail, layout);
                        for table in light.tables_of(colour) {
                            running[table].add_occurrence(&trail, 0, Cell::of(colour));
                        }
                    }
                }
            }
            light.push_boundary(&running);
        }

        for colour in (0..colour_bound as u32).rev().map(Colour) {
            let list = palette.occurrences(colour);
            let first = list.first().map(|&id| layout.index(id));
            light.note_total(colour, first.as_ref(), list.len(), Sign::Plus);
            if totals[colour.index()] == 0 {
                palette.vacate(colour);
            }
        }
        while heavy.tend(segments) {}

        Self {
            palette,
            light,
            heavy,
            alias: Alias::NONE,
            tuning,
            scale: slots.scale(),
            unchecked: 0,
        }
    }
}

/// The class of each heavy id, and matrices that have their columns but only a first row. The largest
/// totals go first, for as long as the budget lasts.
fn assign_columns(totals: &[u32], scale: Scale, tuning: Tuning) -> (Vec<Class>, Heavy) {
    let total = |colour: Colour| totals[colour.index()] as usize;
    let ids = (0..totals.len() as u32).map(Colour);
    let mut frequent: Vec<Colour> = ids.filter(|&id| total(id) > tuning.always_light).collect();
    frequent.sort_by_key(|&colour| Reverse(total(colour)));

    let mut classes = vec![Class::Unfiled; totals.len()];
    let (mut narrow, mut wide) = (Vec::new(), Vec::new());
    for colour in frequent {
        let has_room = narrow.len() + size_of::<u32>() * wide.len() < tuning.row_budget(scale);
        let (class, colours) = match Tier::lowest(total(colour), has_room, scale, tuning) {
            Tier::Light => break,
            Tier::Narrow => (Class::Narrow(narrow.len() as u32), &mut narrow),
            Tier::Wide => (Class::Wide(wide.len() as u32), &mut wide),
        };
        classes[colour.index()] = class;
        colours.push(colour);
    }
    let boundaries = scale.segments() + 1;
    let heavy = Heavy {
        narrow: PrefixCounts::new(narrow, boundaries),
        wide: PrefixCounts::new(wide, boundaries),
        peaks: tuning.grids.map(Peaks::new),
    };
    (classes, heavy)
}
