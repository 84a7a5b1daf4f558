//! Deals with values that differ only in case.

use std::collections::HashMap;

/// The spellings that are remembered. Past this it starts again, so that a stream stays in memory.
const REMEMBERED: usize = 1 << 20;

/// Looks for the first two values that differ only in case.
#[derive(Default)]
pub(crate) struct Spellings {
    by_folded: HashMap<String, String>,
    has_found: bool,
}

impl Spellings {
    /// An earlier spelling of `value`, if this is the first pair.
    pub(crate) fn first_rival(&mut self, value: &str) -> Option<String> {
        if self.has_found {
            return None;
        }
        if self.by_folded.len() == REMEMBERED {
            self.by_folded.clear();
        }
        let earlier = self.by_folded.entry(fold(value)).or_insert_with(|| value.to_owned());
        self.has_found = earlier != value;
        self.has_found.then(|| earlier.clone())
    }
}

/// Going by way of capitals makes `ß` and `SS` alike.
pub(crate) fn fold(value: &str) -> String {
    value.to_uppercase().to_lowercase()
}
