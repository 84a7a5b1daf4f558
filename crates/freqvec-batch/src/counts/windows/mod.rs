//! What a sliding window keeps, for each family of statistics.

pub(crate) mod counts;
pub(crate) mod leader;
pub(crate) mod scores;
pub(crate) mod shortlist;
pub(crate) mod winner;
