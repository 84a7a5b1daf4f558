//! What freqvec's other crates and the tests need of this crate.
//!
//! None of it is offered to users, and any release may change it.

use freqvec_segments::Phase;

pub use crate::compact::Compaction;
pub use crate::costs::Work;
use crate::form::{Form, in_either_form};
pub use crate::gallop::gallop;
pub use crate::query::Priced;
pub use crate::runs::Runs;
use crate::tuning::Tuning;
use crate::{Config, Engine};

/// Settings for tests.
pub trait TestConfig {
    /// Shrinks every size and threshold, so that short inputs reach every path.
    #[must_use]
    fn miniature(self) -> Self;

    /// Keeps tables at every length, and leaves every query to the census.
    #[must_use]
    fn without_shortcuts(self) -> Self;
}

impl TestConfig for Config {
    fn miniature(self) -> Self {
        Self { tuning: &Tuning::MINIATURE, ..self }
    }

    fn without_shortcuts(self) -> Self {
        Self { census_only: true, ..self }
    }
}

/// What tests look at.
pub trait Inspect {
    /// What the scheduler is doing, whether a rename is under way, and whether expiry has left the
    /// first segment's cells stale. It is `None` while there are no tables.
    fn activity(&self) -> Option<(Phase, bool, bool)>;

    /// Whether any element has links, and whether a split or a merge has yet to correct some.
    fn links(&self) -> (bool, bool);

    /// Checks the invariants of this layer and those below. O(n^(4/3)).
    fn validate(&self);
}

impl Inspect for Engine {
    fn activity(&self) -> Option<(Phase, bool, bool)> {
        let Form::Long(long) = &self.form else { return None };
        let front_is_stale = long.tables.light.first_exact() > 0;
        Some((long.slots.phase(), long.tables.alias.is_active(), front_is_stale))
    }

    fn links(&self) -> (bool, bool) {
        let Form::Long(long) = &self.form else { return (false, false) };
        let links = long.tables.links.wait();
        (!links.is_empty(), links.next_to_correct().is_some())
    }

    fn validate(&self) {
        in_either_form!(&self.form, form => form.validate());
    }
}
