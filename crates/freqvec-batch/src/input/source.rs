//! Where the ids are, and reading them.

use std::borrow::Cow;

use freqvec_engine::Engine;

use crate::error::Error;
use crate::input::{Cover, List, Range32};
use crate::memory::with_room;
use crate::tuning::NEAR_IDS;

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Ids { ids: &'a [u32], bound: usize },
    Engine(&'a Engine),
}

impl<'a> Source<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Ids { ids, .. } => ids.len(),
            Self::Engine(engine) => engine.len(),
        }
    }

    /// A number above every id.
    pub(crate) fn bound(self) -> usize {
        match self {
            Self::Ids { bound, .. } => bound,
            Self::Engine(engine) => engine.colour_bound(),
        }
    }

    /// The highest count of any id in the whole sequence.
    pub(crate) fn largest_total(self) -> usize {
        match self {
            Self::Ids { ids, bound } => {
                let mut totals = vec![0_u32; bound];
                for &id in ids {
                    totals[id as usize] += 1;
                }
                totals.into_iter().max().unwrap_or(0) as usize
            }
            Self::Engine(engine) => engine.view(0..engine.len()).mode().map_or(0, |mode| mode.1),
        }
    }

    /// The ids of the parts of `cover`, end to end.
    pub(crate) fn read_all(self, cover: &Cover) -> Result<Cow<'a, [u32]>, Error> {
        if let Self::Ids { ids, .. } = self {
            return cover.end_to_end(ids);
        }
        let mut ids = with_room(cover.len())?;
        for &part in &cover.parts {
            self.copy(part, &mut ids);
        }
        Ok(ids.into())
    }

    #[inline]
    pub(crate) fn copy(self, range: Range32, buffer: &mut Vec<u32>) {
        match self {
            Self::Ids { ids, .. } => buffer.extend_from_slice(&ids[range.to_usize()]),
            Self::Engine(engine) => engine.view(range.to_usize()).copy_ids(buffer),
        }
    }
}

/// The ids that a list covers, for ranges too scattered to find in an engine one by one.
pub(crate) struct Excerpt<'a> {
    cover: Cover,
    ids: Cow<'a, [u32]>,
}

impl<'a> Excerpt<'a> {
    pub(crate) fn new(source: Source<'a>, list: &List) -> Result<Self, Error> {
        let cover = Cover::of(list, 0..list.len())?;
        Ok(Self { ids: source.read_all(&cover)?, cover })
    }
}

/// Reads one range after another. Where they move forward through an engine it copies a little ahead,
/// so that short ranges share the search for their segment, and their ids stay in cache.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    source: Source<'a>,
    excerpt: Option<&'a Excerpt<'a>>,
    /// The most ids that it copies unasked.
    pub(crate) read_len: usize,
    /// Where the ids in `buffer` are from.
    copied: Range32,
    buffer: Vec<u32>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        source: Source<'a>,
        excerpt: Option<&'a Excerpt<'a>>,
        read_len: usize,
    ) -> Self {
        Self { source, excerpt, read_len, copied: Range32::default(), buffer: Vec::new() }
    }

    #[inline]
    pub(crate) fn read(&mut self, range: Range32) -> &[u32] {
        if let Some(ids) = self.in_place(range) {
            return ids;
        }
        if range.start < self.copied.start || self.copied.end < range.end {
            self.copy_from(range);
        }
        &self.buffer[(range.start - self.copied.start) as usize..][..range.len()]
    }

    /// The ids of each of `ranges`, if none needs copying. It brings their ends into cache: together the
    /// misses overlap, where one a recount they would not.
    #[inline]
    pub(crate) fn fetch<'b>(
        &self,
        ranges: &[Range32],
        buffer: &'b mut [&'a [u32]],
    ) -> Option<&'b [&'a [u32]]> {
        let mut bits = 0;
        for (&range, fetched) in ranges.iter().zip(buffer.iter_mut()) {
            let ids = self.in_place(range)?;
            for at in [0, ids.len() / 2, ids.len().wrapping_sub(1)] {
                bits |= ids.get(at).unwrap_or(&0);
            }
            *fetched = ids;
        }
        std::hint::black_box(bits);
        Some(&buffer[..ranges.len()])
    }

    #[inline]
    fn in_place(&self, range: Range32) -> Option<&'a [u32]> {
        match self.source {
            Source::Ids { ids, .. } => Some(&ids[range.to_usize()]),
            Source::Engine(_) => {
                self.excerpt.map(|copy| &copy.ids[copy.cover.close(range).to_usize()])
            }
        }
    }

    /// It goes twice as far each time that a range follows closely on the last copy.
    fn copy_from(&mut self, range: Range32) {
        let near = self.copied.start..=self.copied.end + range.len() as u32 + NEAR_IDS;
        let is_following = near.contains(&range.start);
        let len = if is_following { self.read_len.min(2 * self.copied.len()) } else { 0 };
        let ahead = self.source.len().min(range.start as usize + len) as u32;
        self.copied = Range32 { start: range.start, end: range.end.max(ahead) };
        self.buffer.clear();
        self.source.copy(self.copied, &mut self.buffer);
    }
}
