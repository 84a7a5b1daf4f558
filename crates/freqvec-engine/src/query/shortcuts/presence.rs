//! Two questions about which colours a range has that whole segments often settle.

use crate::Colour;
use crate::kernels::{self, Count};
use crate::query::cuts::Cuts;
use crate::tables::PrefixCounts;
use crate::tuning::ABSENCE_PROBES;

/// Whether the inner span has every colour of the sequence, for then the range does too. It stops
/// at the first column that says no, so it costs less than a census's pass over the same two rows.
pub(in crate::query) fn has_every_colour(cuts: &Cuts<'_>) -> bool {
    fn has_all<C: Count>(columns: &PrefixCounts<C>, cuts: &Cuts<'_>) -> bool {
        let inner = cuts.inner();
        kernels::mostly_differ(
            columns.row(inner.start),
            columns.row(inner.end),
            columns.vacancies(),
        )
    }
    let tables = &cuts.engine.tables;
    let inner = cuts.inner();
    let lights = tables.light.all();
    !inner.is_empty()
        && cuts.len() >= tables.distinct()
        && has_all(&tables.heavy.wide, cuts)
        && has_all(&tables.heavy.narrow, cuts)
        && (lights.count() == 0 || tables.light.row(inner.end).at_least(inner, 1) == lights)
}

/// Tries a few ids for one that the outer span lacks, for then the range does too.
pub(in crate::query) fn probe_for_absent(cuts: &Cuts<'_>) -> Option<Colour> {
    let engine = cuts.engine;
    let outer = cuts.outer();
    let ids = (0..engine.colour_bound() as u32)
        .rev()
        .step_by(engine.colour_bound().div_ceil(ABSENCE_PROBES));
    ids.map(Colour).find(|&colour| engine.count_in(colour, &outer) == 0 && engine.total(colour) > 0)
}
