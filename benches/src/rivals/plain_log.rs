//! A window that keeps counts and no more.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};

/// Events in key order, and a std `HashMap` of counts. It answers no range query, and names no mode.
#[derive(Debug, Default)]
pub struct PlainLog<K> {
    events: VecDeque<(K, u32)>,
    counts: HashMap<u32, usize>,
}

impl<K: Ord> PlainLog<K> {
    /// Adds an event, after any with an equal key.
    #[inline]
    pub fn insert(&mut self, key: K, value: u32) {
        *self.counts.entry(value).or_default() += 1;
        if self.events.back().is_none_or(|last| last.0 <= key) {
            return self.events.push_back((key, value));
        }
        self.events.insert(self.events.partition_point(|event| event.0 <= key), (key, value));
    }

    /// Removes the oldest event, if there is one.
    #[inline]
    pub fn pop_front(&mut self) {
        if let Some((_, value)) = self.events.pop_front()
            && let Entry::Occupied(mut count) = self.counts.entry(value)
        {
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
    }

    /// Removes the events whose keys are below `key`.
    #[inline]
    pub fn expire(&mut self, key: &K) {
        while self.events.front().is_some_and(|first| first.0 < *key) {
            self.pop_front();
        }
    }

    /// The events, in key order.
    pub fn events(&self) -> &VecDeque<(K, u32)> {
        &self.events
    }

    /// The bytes that it has allocated.
    pub fn heap_size(&self) -> usize {
        // A std table has a power of two of buckets, with a control byte for each and 16 more.
        let buckets = (self.counts.capacity() + 1).next_power_of_two();
        let table = buckets * (size_of::<(u32, usize)>() + 1) + 16;
        self.events.capacity() * size_of::<(K, u32)>() + table
    }

    /// How many different values there are.
    pub fn distinct(&self) -> usize {
        self.counts.len()
    }
}
