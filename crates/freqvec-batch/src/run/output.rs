//! Where a thread puts its answers, a cacheful at a time.

use crate::error::Error;

/// Takes some answers, and the entries that they refer to if they are lists.
pub(crate) type Deliver<'a, A, C> =
    &'a mut dyn FnMut(&mut [A], &mut Vec<(u32, C)>) -> Result<(), Error>;

/// One range's turn to be answered.
pub(crate) struct Turn<'a, C = u32> {
    /// Its index in the plan's order.
    pub(crate) place: usize,
    /// Where its list is appended, if the answer is one.
    pub(crate) entries: &'a mut Vec<(u32, C)>,
}

/// The answers have the type `A`, and the counts in any lists `C`.
pub(crate) struct Output<'a, A, C = u32> {
    answers: Vec<A>,
    entries: Vec<(u32, C)>,
    deliver: Deliver<'a, A, C>,
}

impl<'a, A: Copy + Default, C> Output<'a, A, C> {
    pub(crate) fn new(deliver: Deliver<'a, A, C>) -> Self {
        Self { answers: Vec::new(), entries: Vec::new(), deliver }
    }

    /// Room for the next `len` answers, and for their entries. More answers may be pushed.
    #[inline]
    pub(crate) fn block(&mut self, len: usize) -> (&mut Vec<A>, &mut Vec<(u32, C)>) {
        self.answers.resize(len, A::default());
        (&mut self.answers, &mut self.entries)
    }

    /// Passes the block on. An error here, such as a cancellation, ends the query.
    #[inline]
    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        (self.deliver)(&mut self.answers, &mut self.entries)
    }
}
