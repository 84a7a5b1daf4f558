//! Counts the work of edits, so that a bulk edit can choose between going on and a new build.
//!
//! The tables say only what they did. What that is guessed to cost is in `tuning.rs`, and affects no answer.

use std::iter::Sum;

use crate::tuning::time;

/// Each is described with its price.
#[derive(Clone, Copy)]
pub(crate) enum Task {
    ShortEdit,
    ShortElement,
    EndEdit,
    Shift,
    ColumnRow,
    CellRow,
    Cell,
    Rename,
    Rewrite,
    Move,
    Merge,
    CopyCell,
    CopyByte,
    Link,
    Peak,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Meter {
    pub(crate) nanoseconds: f64,
}

impl Meter {
    #[inline(always)]
    pub(crate) fn add(&mut self, task: Task, times: usize) {
        let price = match task {
            Task::ShortEdit => time::SHORT_EDIT,
            Task::ShortElement => time::BUILD_SHORT,
            Task::EndEdit => time::END_EDIT,
            Task::Shift => time::SHIFT,
            Task::ColumnRow => time::COLUMN_ROW,
            Task::CellRow => time::CELL_ROW,
            Task::Cell => time::CELL,
            Task::Rename => time::RENAME,
            Task::Rewrite => time::REWRITE,
            Task::Move => time::MOVED,
            Task::Merge => time::MERGED,
            Task::CopyCell => time::COPY_CELL,
            Task::CopyByte => time::COPY_BYTE,
            Task::Link => time::LINK,
            Task::Peak => time::PEAK,
        };
        self.nanoseconds += price * times as f64;
    }
}

impl Sum for Meter {
    fn sum<I: Iterator<Item = Self>>(meters: I) -> Self {
        Self { nanoseconds: meters.map(|meter| meter.nanoseconds).sum() }
    }
}
