//! What the Python package and the tests need of this crate.
//!
//! None of it is offered to users, and any release may change it.

pub use freqvec_engine::Colour;
use freqvec_engine::Engine;
use freqvec_engine::internal::Inspect;

use crate::FreqVec;
pub use crate::builder::TestBuilder;
pub use crate::slices::InIds;
pub use crate::stored::{EditQueue, EditSeries, EditVec, Incoming, Stored};

/// What tests look at.
pub trait InspectVec {
    /// Checks the invariants of every layer, and returns the one below.
    fn validate(&self) -> &Engine;

    /// The layer below.
    fn engine(&self) -> &Engine;
}

impl<T, S> InspectVec for FreqVec<T, S> {
    fn validate(&self) -> &Engine {
        self.engine.validate();
        self.dictionary.validate(|colour| self.engine.total(colour) > 0);
        assert_eq!(self.dictionary.bound().index(), self.engine.colour_bound());
        &self.engine
    }

    fn engine(&self) -> &Engine {
        &self.engine
    }
}
