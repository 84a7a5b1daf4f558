//! Checks every table against its definition.

use std::ops::Range;

use freqvec_segments::{Layout, Phase, SegmentedVec};

use super::span_counts::SpanCounts;
use super::{Buckets, Cell, Class, Column, Row, Summary, Tables};
use crate::colour::Colour;

/// A colour, with the segment of each of its occurrences.
type Housed = (Colour, Vec<usize>);

impl Tables {
    pub(crate) fn validate(&self, slots: &SegmentedVec<Colour>) {
        let check =
            Check { tables: self, layout: slots.layout(), is_idle: slots.phase() == Phase::Idle };
        self.palette.validate();
        if check.is_idle {
            assert_eq!(self.threshold, self.tuning.threshold(slots.scale()));
            assert_eq!(self.unchecked, 0);
            if let Some(buckets) = &self.light.buckets {
                assert_eq!(buckets.copies(), Buckets::copies_for(slots.scale()));
                assert_eq!(buckets.unfilled, 0);
            }
        }
        let mut colours = self.housed(slots);
        for (colour, homes) in &colours {
            check.colour(*colour, homes);
        }
        let resolved = |segment| self.alias.resolved(segment, slots.segment(segment));
        let segments: Vec<_> = (0..slots.layout().segments()).map(resolved).collect();
        self.links.wait().validate(&segments, colours.len());
        colours.retain(|&(colour, _)| self.palette.record(colour).is_light());
        check.light(&colours);
        check.columns();
    }

    fn housed(&self, slots: &SegmentedVec<Colour>) -> Vec<Housed> {
        let ids = 0..self.palette.len() as u32;
        let mut colours: Vec<Housed> = ids.map(|id| (Colour(id), Vec::new())).collect();
        for segment in 0..slots.layout().segments() {
            for colour in self.alias.resolved(segment, slots.segment(segment)).iter() {
                colours[colour.index()].1.push(segment);
            }
        }
        colours
    }
}

struct Check<'a> {
    tables: &'a Tables,
    layout: &'a Layout,
    /// Whether no upkeep is under way.
    is_idle: bool,
}

impl Check<'_> {
    fn colour(&self, colour: Colour, homes: &[usize]) {
        let tables = self.tables;
        let record = tables.palette.record(colour);
        let listed = if record.is_light() { homes } else { &[] };
        assert_eq!(*tables.palette.homes(colour, self.layout), *listed, "{colour:?}");
        assert!(listed.len() <= tables.threshold || colour.index() < tables.unchecked);

        let is_unused = matches!(record.class(), Class::Vacant(_) | Class::Unfiled);
        assert_eq!(homes.is_empty(), is_unused, "{colour:?}");
        assert_eq!(record.class() == Class::Unfiled, tables.alias.resolve(colour) != colour);

        let Some(column) = record.column() else { return };
        for boundary in 0..=self.layout.segments() {
            let before = homes.partition_point(|&segment| segment < boundary);
            assert_eq!(tables.heavy.prefix(column, boundary), before, "{colour:?}");
        }
        let fits = |total| total <= tables.tuning.narrow_max;
        assert!(if record.is_narrow() { fits(homes.len()) } else { !fits(homes.len() * 4 / 3) });
    }

    fn columns(&self) {
        let heavy = &self.tables.heavy;
        heavy.narrow.validate();
        heavy.wide.validate();
        heavy.validate_totals();
        for peaks in &heavy.peaks {
            peaks.validate(&heavy.narrow);
        }
        let narrow = (0..).map(Column::Narrow).zip(heavy.narrow.colours());
        let wide = (0..).map(Column::Wide).zip(heavy.wide.colours());
        for (column, &colour) in narrow.chain(wide) {
            let recorded = self.tables.palette.record(colour).column();
            assert!(colour == Colour::NONE || recorded == Some(column));
        }
    }

    fn light(&self, colours: &[Housed]) {
        let light = &self.tables.light;
        let totals = colours.iter().map(|(_, homes)| homes.len());
        assert_eq!(light.max_total(), totals.max().unwrap_or(0));
        assert_eq!(light.all(), colours.iter().map(|&(colour, _)| Cell::of(colour)).sum());
        let firsts = colours.iter().map(|(colour, homes)| (*colour, homes[0], homes.len()));
        self.row(light.firsts(), 0..self.layout.segments(), firsts);
        self.spans(&light.spans, &Vec::from_iter(colours));

        let Some(buckets) = &light.buckets else { return };
        let mut members = vec![Vec::new(); buckets.len()];
        for housed in colours {
            for bucket in buckets.of(housed.0) {
                members[bucket].push(housed);
            }
        }
        for (table, members) in buckets.tables.iter().zip(members) {
            self.spans(table, &members);
        }
    }

    fn spans<C: Summary>(&self, table: &SpanCounts<C>, colours: &[&Housed]) {
        assert_eq!(table.segments(), self.layout.segments());
        for boundary in 0..=table.segments() {
            let entries = colours.iter().flat_map(|(colour, homes)| {
                let seen = homes.iter().rev().filter(|&&segment| segment < boundary);
                (1..).zip(seen).map(|(nth, &segment)| (*colour, segment, nth))
            });
            self.row(table.row(boundary), self.tables.light.first_exact()..boundary, entries);
        }
    }

    /// `entries` has each colour of each cell, with its segment and its place in the stack.
    fn row<C: Summary>(
        &self,
        row: &Row<C>,
        segments: Range<usize>,
        entries: impl Iterator<Item = (Colour, usize, usize)>,
    ) {
        let depth = row.depth();
        let mut expected = vec![C::default(); segments.end * depth];
        for (colour, segment, nth) in entries {
            assert!(nth <= depth);
            expected[segment * depth + nth - 1] += C::of(colour);
        }
        for segment in segments {
            assert_eq!(row.stack(segment), &expected[segment * depth..][..depth]);
        }
        if self.is_idle {
            assert_eq!((depth, row.is_loose()), (self.tables.threshold, false));
        }
    }
}
