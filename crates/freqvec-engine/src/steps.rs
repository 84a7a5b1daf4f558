//! Counts elementary steps, for the test of the worst-case bounds. Elsewhere it compiles away.

#[cfg(test)]
mod tests;

/// Records that `count` cells or slots were read or written.
#[inline(always)]
pub(crate) fn add(count: usize) {
    #[cfg(test)]
    tests::STEPS.set(tests::STEPS.get() + count);
    let _ = count;
}

/// Records a pass over `count` counters with no branch and no store, which takes eight a step.
#[inline(always)]
pub(crate) fn add_vector(count: usize) {
    add(count / 8);
}
