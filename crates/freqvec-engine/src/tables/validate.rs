//! Checks every table against its definition.

use freqvec_segments::Phase;

use super::class_change::Tier;
use super::{Cell, Class, Column};
use crate::{Colour, Engine};

impl Engine {
    /// Checks the invariants of this layer and those below. O(n^(4/3)). For tests.
    #[doc(hidden)]
    pub fn validate(&self) {
        self.slots.validate();
        self.tables.palette.validate();
        if self.slots.phase() == Phase::Idle {
            assert_eq!((self.tables.scale, self.tables.unchecked), (self.slots.scale(), 0));
        }
        let mut trails = vec![Vec::new(); self.colour_bound()];
        for segment in 0..self.slots.layout().segments() {
            self.colours_in(segment).iter().for_each(|colour| trails[colour.index()].push(segment));
        }
        for (id, trail) in (0..).zip(&mut trails) {
            self.validate_colour(Colour(id), trail);
            if !self.tables.palette.class(Colour(id)).is_light() {
                trail.clear();
            }
        }
        self.validate_light(&trails);
        self.validate_columns();
    }

    fn validate_colour(&self, colour: Colour, trail: &[usize]) {
        let (tables, layout) = (&self.tables, self.slots.layout());
        let class = tables.palette.class(colour);
        let listed = if class.is_light() { trail } else { &[] };
        assert_eq!(*tables.palette.trail(colour, layout), *listed, "{colour:?}");
        assert_eq!(trail.is_empty(), tables.tier(colour).is_none(), "{colour:?} is {class:?}");
        assert_eq!(class == Class::Unfiled, tables.alias.resolve(colour) != colour);
        if let Some(column) = class.column() {
            for boundary in 0..=layout.segments() {
                let before = trail.partition_point(|&segment| segment < boundary);
                assert_eq!(tables.heavy.prefix(column, boundary), before, "{colour:?}");
            }
        }
        if let Some(tier) = tables.tier(colour).filter(|_| colour.index() >= tables.unchecked) {
            let lowest =
                |total, has_room| Tier::lowest(total, has_room, tables.scale, tables.tuning);
            let legal = lowest(trail.len(), false)..=lowest(trail.len() * 4 / 3, true);
            assert!(legal.contains(&tier), "{colour:?} is {class:?} with {}", trail.len());
        }
    }

    fn validate_columns(&self) {
        let (heavy, palette) = (&self.tables.heavy, &self.tables.palette);
        heavy.peaks.iter().for_each(|peaks| peaks.validate(&heavy.narrow));
        let narrow = (0..).map(Column::Narrow).zip(heavy.narrow.colours());
        for (column, &colour) in narrow.chain((0..).map(Column::Wide).zip(heavy.wide.colours())) {
            assert_eq!(palette.class(colour), column.into());
        }
    }

    /// `trails` has the light colours' segments, by id.
    fn validate_light(&self, trails: &[Vec<usize>]) {
        let (light, segments) = (&self.tables.light, self.slots.layout().segments());
        let depth = trails.iter().map(Vec::len).max().unwrap_or(0);
        assert_eq!(light.max_total(), depth);
        let colours = || (0..).map(Colour).zip(trails).filter(|(_, trail)| !trail.is_empty());
        assert_eq!(light.all(), colours().map(|(colour, _)| Cell::of(colour)).sum());

        // One level deeper than any colour goes, to see that it is empty.
        let empty = |segments| vec![Cell::EMPTY; segments * (depth + 1)];
        let at = |segment, nth| segment * (depth + 1) + nth - 1;
        let check = |row: &super::Row, expected: &[Cell]| {
            let cell = |index| row.cell(index / (depth + 1), index % (depth + 1) + 1);
            assert!((0..expected.len()).map(cell).eq(expected.iter().copied()));
            if self.slots.phase() == Phase::Idle {
                let threshold = self.tables.tuning.threshold(self.slots.scale());
                assert_eq!((row.depth(), row.has_gap()), (threshold, false));
            }
        };

        let mut firsts = empty(segments);
        colours().for_each(|(colour, trail)| firsts[at(trail[0], trail.len())] += Cell::of(colour));
        check(light.firsts(), &firsts);

        for boundary in 0..=segments {
            let mut expected = vec![empty(boundary); light.table_count()];
            for (colour, trail) in colours() {
                for table in light.tables_of(colour) {
                    let seen = trail.iter().rev().filter(|&&segment| segment < boundary);
                    for (nth, &segment) in (1..).zip(seen) {
                        expected[table][at(segment, nth)] += Cell::of(colour);
                    }
                }
            }
            light.rows(boundary).zip(&expected).for_each(|(row, expected)| check(row, expected));
        }
    }
}
