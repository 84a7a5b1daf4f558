//! Checks every table against its definition.

use freqvec_segments::Phase;

use super::span_counts::SpanCounts;
use super::{Buckets, Cell, Class, Column, Row, Summary};
use crate::{Colour, Engine};

impl Engine {
    /// Checks the invariants of this layer and those below. O(n^(4/3)). For tests.
    #[doc(hidden)]
    pub fn validate(&self) {
        let (tables, scale) = (&self.tables, self.slots.scale());
        self.slots.validate();
        tables.palette.validate();
        if self.slots.phase() == Phase::Idle {
            assert_eq!((tables.threshold, tables.unchecked), (tables.tuning.threshold(scale), 0));
            let copies = tables.light.buckets.as_ref().map(|all| (all.copies(), all.unfilled));
            assert!(copies.is_none_or(|copies| copies == (Buckets::copies_for(scale), 0)));
        }
        let mut homes = vec![Vec::new(); self.colour_bound()];
        for segment in 0..self.slots.layout().segments() {
            self.colours_in(segment).iter().for_each(|colour| homes[colour.index()].push(segment));
        }
        for (colour, homes) in (0..).map(Colour).zip(&homes) {
            self.validate_colour(colour, homes);
        }
        let all = (0..).map(Colour).zip(homes);
        self.validate_light(
            &all.filter(|light| tables.palette.record(light.0).is_light()).collect::<Vec<_>>(),
        );
        self.validate_columns();
    }

    fn validate_colour(&self, colour: Colour, homes: &[usize]) {
        let (tables, layout) = (&self.tables, self.slots.layout());
        let record = tables.palette.record(colour);
        let (class, listed) = (record.class(), if record.is_light() { homes } else { &[] });
        assert_eq!(*tables.palette.homes(colour, layout), *listed, "{colour:?}");
        assert_eq!(
            homes.is_empty(),
            matches!(class, Class::Vacant(_) | Class::Unfiled),
            "{colour:?}"
        );
        assert_eq!(class == Class::Unfiled, tables.alias.resolve(colour) != colour);
        assert!(listed.len() <= tables.threshold || colour.index() < tables.unchecked);
        if let Some(column) = record.column() {
            for boundary in 0..=layout.segments() {
                let before = homes.partition_point(|&segment| segment < boundary);
                assert_eq!(tables.heavy.prefix(column, boundary), before, "{colour:?}");
            }
            let fits = |total| total <= tables.tuning.narrow_max;
            let is_narrow = record.is_narrow();
            assert!(if is_narrow { fits(homes.len()) } else { !fits(homes.len() * 4 / 3) });
        }
    }

    fn validate_columns(&self) {
        let (heavy, palette) = (&self.tables.heavy, &self.tables.palette);
        heavy.narrow.validate();
        heavy.wide.validate();
        heavy.validate_totals();
        heavy.peaks.iter().for_each(|peaks| peaks.validate(&heavy.narrow));
        let narrow = (0..).map(Column::Narrow).zip(heavy.narrow.colours());
        for (column, &colour) in narrow.chain((0..).map(Column::Wide).zip(heavy.wide.colours())) {
            assert!(colour == Colour::NONE || palette.record(colour).column() == Some(column));
        }
    }

    /// `colours` has the light colours, each with the segments of its occurrences.
    fn validate_light(&self, colours: &[(Colour, Vec<usize>)]) {
        let (light, segments) = (&self.tables.light, self.slots.layout().segments());
        assert_eq!(light.max_total(), colours.iter().map(|light| light.1.len()).max().unwrap_or(0));
        assert_eq!(light.all(), colours.iter().map(|light| Cell::of(light.0)).sum());
        let firsts = colours.iter().map(|(colour, homes)| (*colour, homes[0], homes.len()));
        self.validate_row(light.firsts(), 0..segments, firsts);

        self.validate_spans(&light.spans, &colours.iter().collect::<Vec<_>>());
        let Some(buckets) = &light.buckets else { return };
        let mut members = vec![Vec::new(); buckets.len()];
        colours.iter().for_each(|light| buckets.of(light.0).for_each(|at| members[at].push(light)));
        buckets
            .tables
            .iter()
            .zip(members)
            .for_each(|(table, all)| self.validate_spans(table, &all));
    }

    fn validate_spans<C: Summary>(&self, table: &SpanCounts<C>, colours: &[&(Colour, Vec<usize>)]) {
        assert_eq!(table.segments(), self.slots.layout().segments());
        for boundary in 0..=table.segments() {
            let entries = colours.iter().flat_map(|(colour, homes)| {
                let seen = homes.iter().rev().filter(|&&segment| segment < boundary);
                (1..).zip(seen).map(|(nth, &segment)| (*colour, segment, nth))
            });
            self.validate_row(
                table.row(boundary),
                self.tables.light.first_exact()..boundary,
                entries,
            );
        }
    }

    /// `entries` has each colour of each cell, with its segment and its place in the stack.
    fn validate_row<C: Summary>(
        &self,
        row: &Row<C>,
        segments: std::ops::Range<usize>,
        entries: impl Iterator<Item = (Colour, usize, usize)>,
    ) {
        let mut expected = vec![C::default(); segments.end * row.depth()];
        for (colour, segment, nth) in entries {
            assert!(nth <= row.depth());
            expected[segment * row.depth() + nth - 1] += C::of(colour);
        }
        for segment in segments {
            assert_eq!(row.stack(segment), &expected[segment * row.depth()..][..row.depth()]);
        }
        if self.slots.phase() == Phase::Idle {
            assert_eq!((row.depth(), row.is_loose()), (self.tables.threshold, false));
        }
    }
}
