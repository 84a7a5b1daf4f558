//! Lets a method that may run long give way to another.

use std::cell::Cell;

/// The [reads](crate::tuning::cost) that a method may still spend.
pub(super) struct Budget {
    left: Cell<usize>,
    spent: Cell<usize>,
}

/// A method gave way.
#[derive(Debug)]
pub(super) struct Declined;

impl Budget {
    pub(super) fn new(reads: usize) -> Self {
        Self { left: Cell::new(reads), spent: Cell::new(0) }
    }

    pub(super) fn unlimited() -> Self {
        Self::new(usize::MAX)
    }

    pub(super) fn spend(&self, reads: usize) -> Result<(), Declined> {
        let left = self.left().checked_sub(reads).ok_or(Declined)?;
        self.left.set(left);
        self.record(reads);
        Ok(())
    }

    /// Counts work that is done whatever is left.
    pub(super) fn record(&self, reads: usize) {
        self.spent.set(self.spent().saturating_add(reads));
    }

    pub(super) fn grant(&self, reads: usize) {
        self.left.set(self.left() + reads);
    }

    pub(super) fn spent(&self) -> usize {
        self.spent.get()
    }

    pub(super) fn left(&self) -> usize {
        self.left.get()
    }
}
