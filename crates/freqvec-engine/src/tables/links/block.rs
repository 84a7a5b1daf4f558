//! The links of one segment.

use crate::steps;
use crate::tables::vec_bytes;

/// A distance in segments.
pub(crate) type Link = u16;

/// The link of an element that has no neighbour on that side.
pub(crate) const FAR: Link = Link::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(super) previous: Vec<Link>,
    pub(super) next: Vec<Link>,
    /// The entries at the front of those two that belong to no element.
    pub(super) expired: usize,
    /// How many elements have ever expired from it.
    pub(crate) all_expired: usize,
    /// Entry d − 1 counts the elements whose previous link is d or more, up to one past the front of
    /// the sequence. The first segment's are never read, so they may be wrong.
    pub(super) reaching: Vec<u32>,
}

impl Block {
    /// For a segment that is `distance` from the first, and has room for `len` elements.
    pub(super) fn new(distance: usize, len: usize) -> Self {
        Self {
            previous: Vec::with_capacity(len),
            next: Vec::with_capacity(len),
            expired: 0,
            all_expired: 0,
            reaching: vec![0; distance + 1],
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.next.len() - self.expired
    }

    #[inline]
    pub(crate) fn previous(&self) -> &[Link] {
        &self.previous[self.expired..]
    }

    #[inline]
    pub(crate) fn next(&self) -> &[Link] {
        &self.next[self.expired..]
    }

    /// How many elements have a previous link of `distance` or more, which must not be 0.
    #[inline]
    pub(crate) fn reaching(&self, distance: Link) -> usize {
        steps::add(1);
        self.reaching[usize::from(distance) - 1] as usize
    }

    #[inline]
    pub(super) fn insert(&mut self, offset: usize) {
        if self.next.len() == self.next.capacity() {
            self.refit(self.len() / 8 + 16);
        }
        for links in [&mut self.previous, &mut self.next] {
            links.insert(self.expired + offset, 0);
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, offset: usize) {
        for links in [&mut self.previous, &mut self.next] {
            links.remove(self.expired + offset);
        }
        self.settle();
    }

    #[inline]
    pub(super) fn expire(&mut self, count: usize) {
        self.expired += count;
        self.all_expired += count;
        self.settle();
    }

    #[inline]
    pub(super) fn set_next(&mut self, offset: usize, link: Link) {
        self.next[self.expired + offset] = link;
    }

    #[inline]
    pub(super) fn set_previous(&mut self, offset: usize, link: Link) {
        let old = std::mem::replace(&mut self.previous[self.expired + offset], link);
        self.recount(old, link);
    }

    /// Counts the previous links from `offset` on, all at once.
    pub(super) fn count_from(&mut self, offset: usize) {
        let longest = self.reaching.len();
        let mut exactly = vec![0_u32; longest + 1];
        for &link in &self.previous()[offset..] {
            exactly[usize::from(link).min(longest)] += 1;
        }
        steps::add(self.len() - offset + longest);
        let mut sum = 0;
        for (reaching, exactly) in self.reaching.iter_mut().zip(&exactly[1..]).rev() {
            sum += exactly;
            *reaching = reaching.wrapping_add(sum);
        }
    }

    /// Passes the last `count` elements to the front of the next segment.
    pub(super) fn give(&mut self, count: usize, taker: &mut Self) {
        taker.refit(count);
        let kept = self.next.len() - count;
        taker.next.splice(..0, self.next.drain(kept..));
        taker.previous.splice(..0, self.previous.drain(kept..));
        for at in 0..count {
            self.recount(taker.previous[at], 0);
            taker.recount(0, taker.previous[at]);
        }
        self.settle();
    }

    /// Takes in the whole of the next segment.
    pub(super) fn absorb(&mut self, later: &Self) {
        self.refit(later.len());
        self.previous.extend(later.previous());
        self.next.extend(later.next());
        self.reaching.truncate(later.reaching.len());
        for (own, &added) in self.reaching.iter_mut().zip(&later.reaching) {
            *own = own.wrapping_add(added);
        }
    }

    pub(super) fn heap_size(&self) -> usize {
        vec_bytes(&self.previous) + vec_bytes(&self.next) + vec_bytes(&self.reaching)
    }

    /// Records that a previous link has changed.
    #[inline]
    fn recount(&mut self, old: Link, new: Link) {
        let end = usize::from(old.max(new)).min(self.reaching.len());
        let start = usize::from(old.min(new)).min(end);
        let change = if old < new { 1 } else { u32::MAX };
        steps::add_vector(end - start);
        for count in &mut self.reaching[start..end] {
            *count = count.wrapping_add(change);
        }
    }

    /// Ends a removal.
    #[inline]
    fn settle(&mut self) {
        let len = self.len();
        if self.next.capacity() > len + len / 3 + 32 {
            self.refit(len / 16);
        }
    }

    /// Leaves room for exactly `spare` more elements.
    #[cold]
    fn refit(&mut self, spare: usize) {
        steps::add_vector(self.next.len());
        for links in [&mut self.previous, &mut self.next] {
            links.drain(..self.expired);
            links.reserve_exact(spare);
            links.shrink_to(links.len() + spare);
        }
        self.expired = 0;
    }
}
