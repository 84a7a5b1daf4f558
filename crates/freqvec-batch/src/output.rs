//! Where a thread puts its answers, a cacheful at a time.

use crate::answers::Counted;
use crate::error::Error;

/// Takes some answers, and the entries that they refer to if they are lists.
pub(crate) type Deliver<'a, A> =
    &'a mut dyn FnMut(&mut [A], &mut Vec<Counted>) -> Result<(), Error>;

pub(crate) struct Output<'a, A> {
    answers: Vec<A>,
    entries: Vec<Counted>,
    deliver: Deliver<'a, A>,
}

impl<'a, A: Copy + Default> Output<'a, A> {
    pub(crate) fn new(deliver: Deliver<'a, A>) -> Self {
        Self { answers: Vec::new(), entries: Vec::new(), deliver }
    }

    /// Room for the next `len` answers, and for their entries.
    #[inline]
    pub(crate) fn block(&mut self, len: usize) -> (&mut [A], &mut Vec<Counted>) {
        self.answers.resize(len, A::default());
        (&mut self.answers, &mut self.entries)
    }

    /// Passes the block on. An error here, such as a cancellation, ends the query.
    #[inline]
    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        (self.deliver)(&mut self.answers, &mut self.entries)
    }
}
