//! The hot loops. Each is plain code that the compiler vectorises once for each instruction set,
//! with the choice made at run time.

mod count;
mod counts;
mod lanes;
mod links;
mod narrow;
mod rows;
mod slots;
#[cfg(test)]
mod tests;

pub(crate) use count::Count;
pub(crate) use counts::{count_within, indices_within, max, min_from, visit_from};
pub(crate) use lanes::{BLOCK, Indices, in_fours};
pub(crate) use links::{count_reaching, first_reaching, lengthen, shorten};
pub(crate) use narrow::{GROUP, floor_of_top, move_to_narrow, narrow_max, take_occupied};
pub(crate) use rows::{
    difference, first_differing, first_started, lower_peaks, mostly_differ, take_level,
};
pub(crate) use slots::{count, find, places_where, replace, rfind};
