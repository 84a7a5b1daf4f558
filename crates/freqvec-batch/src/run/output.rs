//! Where a thread puts its answers, a cacheful at a time.

use crate::error::Error;
use crate::run::Counted;

/// Takes some answers, and the entries that they refer to if they are lists.
pub(crate) type Deliver<'a, A, E> = &'a mut dyn FnMut(&mut [A], &mut Vec<E>) -> Result<(), Error>;

pub(crate) struct Output<'a, A, E = Counted> {
    answers: Vec<A>,
    entries: Vec<E>,
    deliver: Deliver<'a, A, E>,
}

impl<'a, A: Copy + Default, E> Output<'a, A, E> {
    pub(crate) fn new(deliver: Deliver<'a, A, E>) -> Self {
        Self { answers: Vec::new(), entries: Vec::new(), deliver }
    }

    /// Room for the next `len` answers, and for their entries.
    #[inline]
    pub(crate) fn block(&mut self, len: usize) -> (&mut [A], &mut Vec<E>) {
        self.answers.resize(len, A::default());
        (&mut self.answers, &mut self.entries)
    }

    /// An empty block, for a method that cannot say how long it will be.
    pub(crate) fn emptied(&mut self) -> (&mut Vec<A>, &mut Vec<E>) {
        self.answers.clear();
        (&mut self.answers, &mut self.entries)
    }

    /// Passes the block on. An error here, such as a cancellation, ends the query.
    #[inline]
    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        (self.deliver)(&mut self.answers, &mut self.entries)
    }
}
