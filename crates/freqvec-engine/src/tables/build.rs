//! Builds every table in one sweep, keeping a running row and copying it at each boundary.

use freqvec_segments::SegmentedVec;

use super::class_change::Tier;
use super::palette::{Occurrences, Trail};
use super::{Cell, Class, Column, Heavy, Light, Palette, PrefixCounts, Row, Sign, Tables};
use crate::compact::Alias;
use crate::{Colour, Config};

impl Tables {
    /// Every colour in `slots` must be below `colour_bound`.
    pub(crate) fn build(slots: &SegmentedVec<Colour>, colour_bound: usize, config: Config) -> Self {
        let (layout, tuning) = (slots.layout(), config.tuning);
        let (segments, threshold) = (layout.segments(), tuning.threshold(slots.scale()));
        let mut totals = vec![0_u32; colour_bound];
        slots.range(0..slots.len()).for_each(|colour| totals[colour.index()] += 1);

        let tiers = totals.iter().map(|&total| Tier::lowest(total as usize, threshold, tuning));
        let (classes, mut heavy) = assign_columns(tiers, segments);
        let mut lists = vec![Occurrences::new(); colour_bound];
        let mut light = Light::new(segments, threshold, config.sampler_seed);
        let mut running = vec![Row::new(segments, threshold); light.table_count()];
        let mut trail = Trail::new();

        for segment in 0..segments {
            heavy.open(segment);
            let narrow = heavy.narrow.row_mut(segment + 1);
            let wide = heavy.wide.row_mut(segment + 1);
            for &colour in slots.segment(segment) {
                match classes[colour.index()] {
                    Class::Heavy(Column::Narrow(column)) => narrow[column as usize] += 1,
                    Class::Heavy(Column::Wide(column)) => wide[column as usize] += 1,
                    _ => {
                        let list = &mut lists[colour.index()];
                        list.push(layout.id(segment));
                        trail.clear();
                        trail.extend(list.iter().map(|&id| layout.index(id)));
                        for table in light.tables_of(colour) {
                            running[table].add_occurrence(&trail, 0, Cell::of(colour));
                        }
                    }
                }
            }
            light.push_boundary(&running);
        }

        for (id, list) in (0..).zip(&lists) {
            let first = list.first().map(|&id| layout.index(id));
            light.note_total(Colour(id), first.as_ref(), list.len(), Sign::Plus);
        }
        let palette = Palette::new(classes, lists);
        Self { palette, light, heavy, alias: Alias::NONE, tuning, threshold, unchecked: 0 }
    }
}

/// The class of each id, and matrices that have a column for each heavy one but only a first row.
fn assign_columns(tiers: impl Iterator<Item = Tier>, segments: usize) -> (Vec<Class>, Heavy) {
    let (mut narrow, mut wide) = (Vec::new(), Vec::new());
    let push = |columns: &mut Vec<Colour>, id| {
        columns.push(Colour(id));
        columns.len() as u32 - 1
    };
    let classes = tiers.zip(0..).map(|(tier, id)| match tier {
        Tier::Light => Class::Light,
        Tier::Narrow => Class::Heavy(Column::Narrow(push(&mut narrow, id))),
        Tier::Wide => Class::Heavy(Column::Wide(push(&mut wide, id))),
    });
    let classes = classes.collect();
    let narrow = PrefixCounts::new(narrow, segments + 1);
    (classes, Heavy { narrow, wide: PrefixCounts::new(wide, segments + 1) })
}
