//! Lets a method that may run long give way to another.

use std::cell::Cell;

/// The [reads](crate::tuning::cost) that a method may still spend.
pub(super) struct Budget {
    left: Cell<usize>,
    granted: Cell<usize>,
}

/// A method gave way.
#[derive(Debug)]
pub(super) struct Declined;

impl Budget {
    pub(super) fn new(reads: usize) -> Self {
        Self { left: Cell::new(reads), granted: Cell::new(reads) }
    }

    pub(super) fn unlimited() -> Self {
        Self::new(usize::MAX)
    }

    pub(super) fn spend(&self, reads: usize) -> Result<(), Declined> {
        let left = self.left().checked_sub(reads).ok_or(Declined)?;
        self.left.set(left);
        Ok(())
    }

    pub(super) fn grant(&self, reads: usize) {
        self.left.set(self.left() + reads);
        self.granted.set(self.granted.get() + reads);
    }

    pub(super) fn spent(&self) -> usize {
        self.granted.get() - self.left()
    }

    pub(super) fn left(&self) -> usize {
        self.left.get()
    }
}
