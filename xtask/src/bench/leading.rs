//! The three queries that users ask most: `mode`, `top_k(10)` and `distinct`.

use freqvec::{FreqSlice, FreqVec};
use freqvec_benches::Shape;
use freqvec_benches::rivals::MarkScan;

use super::Subjects;
use super::data::{Counted, Data, ranked};
use super::distinct::warm_up;
use super::timing::{Ranges, assert_same_counts};
use crate::report::{Figures, Table, figures};

/// Checked times in microseconds.
#[derive(Clone, Copy)]
pub(super) struct Leading {
    pub(super) mode: f64,
    pub(super) top: f64,
    pub(super) distinct: f64,
    /// The dense scan's mode, and a direct distinct count.
    pub(super) scan: f64,
    pub(super) direct: f64,
}

impl Leading {
    /// `all` must hold the elements of `data`.
    pub(super) fn measure(data: &Data, all: FreqSlice<'_, u32>, ranges: &Ranges) -> Self {
        let owned = |(&value, count): (&u32, usize)| (value, count);
        let (mode, modes) =
            ranges.time(|range| all.slice(range).mode().map(owned).expect("not empty"));
        let (top, tops) = ranges.time(|range| all.slice(range).top_k(10));
        warm_up(all, data);
        let (distinct, distincts) = ranges.time(|range| all.slice(range).distinct());
        let (scan, scanned) = ranges.dense_scan(data);
        let mut marks = MarkScan::new(data.values.len());
        let (direct, counted) = ranges.time(|range| marks.distinct(&data.ids[range]));
        assert!(counted == distincts, "{}", data.name);
        assert_same_counts(&scanned, &modes);
        let mut recounter = data.recounter();
        for (at, range) in ranges.timed.iter().enumerate() {
            let tally = recounter.tally(&data.ids[range.clone()]);
            let top: Vec<Counted> = tops[at].iter().copied().map(owned).collect();
            assert_eq!(distincts[at], tally.len(), "{} at {range:?}", data.name);
            assert_eq!(
                (modes[at], &top),
                (top[0], &ranked(tally, 10)),
                "{} at {range:?}",
                data.name
            );
        }
        Self { mode, top, distinct, scan, direct }
    }

    pub(super) fn times(self) -> [f64; 3] {
        [self.mode, self.top, self.distinct]
    }

    pub(super) fn ratios(self) -> [f64; 3] {
        [self.scan / self.mode, self.scan / self.top, self.direct / self.distinct]
    }
}

pub(super) fn tables(on: &Subjects) -> Vec<Table> {
    let title =
        |what| format!("Queries beside counting the range, {what}; built, then grown by pushes");
    let sized = title(format!("n = {}", on.n));
    let mut tables = vec![Table::new(
        "leading",
        sized.clone(),
        "shape",
        on.each(&Shape::STANDARD, on.n, measure),
    )];
    if on.file.is_none() && on.shape.is_none() {
        for (id, shapes) in
            [("leading-hard", &super::hard_shapes()[..]), ("leading-lifelike", &Shape::LIFELIKE)]
        {
            tables.push(Table::new(id, sized.clone(), "shape", on.each(shapes, on.n, measure)));
        }
    }
    if !on.also.is_empty() {
        let rows = on.also.iter().map(|data| (data.name.clone(), measure(data))).collect();
        tables.push(Table::new("leading-files", title("on real files".into()), "shape", rows));
    }
    tables
}

fn measure(data: &Data) -> Figures {
    let ranges = Ranges::uniform(data, data.samples() / 2);
    let built = Leading::measure(data, data.build().slice(..), &ranges);
    let mut vec = FreqVec::new();
    for value in data.elements() {
        vec.push(value);
    }
    let [mode, top, distinct] = built.ratios();
    let grown = Leading::measure(data, vec.slice(..), &ranges).ratios();
    figures([
        ("dense scan, µs", built.scan),
        ("mode, times as fast", mode),
        ("top_k(10), times as fast", top),
        ("distinct, times as fast", distinct),
        ("grown mode, times as fast", grown[0]),
        ("grown top_k, times as fast", grown[1]),
        ("grown distinct, times as fast", grown[2]),
    ])
}
