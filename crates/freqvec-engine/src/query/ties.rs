//! The first few seen of the colours that share a count, when those may be very many.

use std::borrow::Cow;
use std::cmp::Reverse;

use smallvec::SmallVec;

use super::tally::{Counts, Tally};
use super::{Census, Counted, Window};
use crate::Colour;
use crate::kernels::{self, Count};
use crate::tables::{Class, PrefixCounts};

impl Census<'_> {
    /// The first `limit` colours seen that occur exactly `count` times. `above` is all that occur
    /// more often.
    pub(super) fn first_with_count(
        &self,
        count: usize,
        above: &[Colour],
        limit: usize,
    ) -> Vec<Colour> {
        let (band, heavy) = (count..=count, &self.window.engine.tables.heavy);
        let (k, few) = (above.len() + limit, self.window.tuning().few);
        let is_crowd = |tied| tied > k && tied * count >= self.window.view.len() / few;
        if k <= few && is_crowd(self.count_within(&band)) {
            let mut top = above.iter().map(|&colour| (colour, self.count_of(colour))).collect();
            if fill_from_start(&self.window, k, count, &mut top).is_some() {
                return top[above.len()..].iter().map(|&(colour, _)| colour).collect();
            }
        }
        let mut colours = self.first_columns(&self.wide, &heavy.wide, count, limit);
        colours.extend(self.first_columns(&self.narrow, &heavy.narrow, count, limit));
        if let Some(light) = self.light_from(count) {
            light.touched.collect_within(&band, &mut colours);
        }
        self.collect_untouched(&band, above, limit, &mut colours);
        self.window.first_seen(colours.into_iter(), limit).into_vec()
    }

    /// Heavy colours with `count` occurrences, among them the first `limit` seen. Where many tie,
    /// it finds the next segment that has one and reads that, since listing them all costs more.
    fn first_columns<C: Count>(
        &self,
        tally: &Tally<'_, C>,
        prefixes: &PrefixCounts<C>,
        count: usize,
        limit: usize,
    ) -> Vec<Colour> {
        let (window, mut found) = (&self.window, Vec::new());
        if tally.count_within(&(count..=count)) / window.tuning().few < limit {
            tally.collect_within(&(count..=count), &mut found);
            return found;
        }
        let (mut counts, mut from) = (Cow::from(&tally.counts), window.start.segment);
        loop {
            let segment = self.next_segment_with(&counts, C::wrap(count), prefixes, from);
            for &colour in window.piece(segment).iter() {
                let class = window.engine.tables.palette.class(colour);
                let (Class::Narrow(at) | Class::Wide(at)) = class else { continue };
                if tally.colours.get(at as usize) == Some(&colour)
                    && counts[at as usize].get() == count
                {
                    found.push(colour);
                    if found.len() == limit {
                        return found;
                    }
                    counts.to_mut()[at as usize] = C::default();
                }
            }
            from = segment + 1;
        }
    }

    /// The first segment, from index `from` on, with a column whose entry in `counts` is `count`.
    /// Each such column either lowers the answer or is passed over, so this is one pass.
    fn next_segment_with<C: Count>(
        &self,
        counts: &[C],
        count: C,
        prefixes: &PrefixCounts<C>,
        from: usize,
    ) -> usize {
        let (mut earliest, mut next) = (self.window.outer().end, 0);
        while earliest > from {
            let rows = (&prefixes.row(from)[next..], &prefixes.row(earliest)[next..]);
            let Some(skipped) = kernels::first_differing(&counts[next..], count, rows) else {
                break;
            };
            let colour = prefixes.colours()[next + skipped];
            earliest = self.window.engine.next_segment(colour, from).expect("its rows differ");
            next += skipped + 1;
        }
        earliest
    }
}

/// A count that `k` of the range's first few colours reach, or 0. In periodic data or long runs,
/// that is the crowd's. The first may be cut short, so it takes one more.
pub(super) fn kth_count_at_start(window: &Window<'_>, k: usize) -> usize {
    let mut counts: SmallVec<[usize; 16]> =
        window.leading(k + 1).into_iter().map(|colour| window.count(colour)).collect();
    counts.sort_unstable_by_key(|&count| Reverse(count));
    counts.get(k - 1).copied().unwrap_or(0)
}

/// Adds the first colours seen that occur exactly `count` times, until `top` has `k`. It must have
/// all that occur more often already. This gives up where a census would be quicker.
pub(super) fn fill_from_start(
    window: &Window<'_>,
    k: usize,
    count: usize,
    top: &mut Counted,
) -> Option<()> {
    let (engine, outer, few) = (window.engine, window.outer(), window.tuning().few);
    let (mut patience, lights_qualify) = (few + 3 * k, count <= engine.tables.light.max_total());
    // The first few often do, and where runs are long it is costly to read further.
    let (first_few, most) = (k + 1, 8 * k * few);
    for (skipped, limit) in [(0, first_few), (first_few, most)] {
        let leading = window.leading(limit);
        for colour in engine.tables.palette.prefetching(leading.get(skipped..)?) {
            if !lights_qualify && engine.tables.palette.class(colour).is_light() {
                continue;
            }
            let [before, through] = engine.prefixes(colour, [outer.start, outer.end]);
            if through - before >= count && top.iter().all(|found| found.0 != colour) {
                patience = patience.checked_sub(1)?;
                top.extend((window.count(colour) == count).then_some((colour, count)));
                if top.len() == k {
                    return Some(());
                }
            }
        }
    }
    None
}
