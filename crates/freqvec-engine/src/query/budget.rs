//! Lets a method that may run long give way to another.

use std::cell::Cell;

/// The [reads](crate::tuning::cost) that a method may still spend.
pub(super) struct Budget(Cell<usize>);

/// A method gave way.
#[derive(Debug)]
pub(super) struct Declined;

impl Budget {
    pub(super) fn new(reads: usize) -> Self {
        Self(Cell::new(reads))
    }

    pub(super) fn unlimited() -> Self {
        Self::new(usize::MAX)
    }

    pub(super) fn spend(&self, reads: usize) -> Result<(), Declined> {
        let left = self.left().checked_sub(reads).ok_or(Declined)?;
        self.0.set(left);
        Ok(())
    }

    pub(super) fn left(&self) -> usize {
        self.0.get()
    }
}
