//! Where the ids are.

use freqvec_engine::Engine;

use crate::span::Span;

/// Copying so many ids that no one wants costs about as much as finding a segment.
const NEAR: u32 = 128;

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

    /// The same ids as one slice. An engine's are copied into `buffer`.
    pub(crate) fn flattened(self, buffer: &'a mut Vec<u32>) -> Self {
        let ids = self.read(Span { start: 0, end: self.len() as u32 }, buffer);
        Self::Ids { ids, bound: self.bound() }
    }

    /// Brings the ends of `spans` into cache. Together the misses overlap, where one a recount
    /// they would not.
    pub(crate) fn prefetch(self, spans: &[Span]) {
        let Self::Ids { ids, .. } = self else { return };
        let mut bits = 0;
        for span in spans {
            let ends = [span.start, (span.start + span.end) / 2, span.end];
            for at in ends {
                bits |= ids.get(at as usize).unwrap_or(&0);
            }
        }
        std::hint::black_box(bits);
    }

    /// The ids of `span` as one slice. An engine's are copied into `buffer`.
    #[inline]
    pub(crate) fn read<'b>(self, span: Span, buffer: &'b mut Vec<u32>) -> &'b [u32]
    where
        'a: 'b,
    {
        match self {
            Self::Ids { ids, .. } => &ids[span.range()],
            Self::Engine(engine) => {
                buffer.clear();
                engine.view(span.range()).copy_ids(buffer);
                buffer
            }
        }
    }
}

/// Reads one span after another. Where they move forward through an engine it copies a little ahead,
/// so that short spans share the search for their segment, and their ids stay in cache.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    source: Source<'a>,
    read_len: usize,
    /// Where the ids in `buffer` are from.
    copied: Span,
    buffer: Vec<u32>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(source: Source<'a>, read_len: usize) -> Self {
        Self { source, read_len, copied: Span::default(), buffer: Vec::new() }
    }

    /// The most ids that it copies unasked.
    pub(crate) fn read_len(&self) -> usize {
        self.read_len
    }

    #[inline]
    pub(crate) fn read(&mut self, span: Span) -> &[u32] {
        if let Source::Ids { ids, .. } = self.source {
            return &ids[span.range()];
        }
        if span.start < self.copied.start || self.copied.end < span.end {
            self.copy_from(span);
        }
        &self.buffer[span.within(self.copied)]
    }

    /// It goes twice as far each time that a span follows closely on the last copy.
    fn copy_from(&mut self, span: Span) {
        let near = self.copied.start..=self.copied.end + span.len() as u32 + NEAR;
        let is_following = near.contains(&span.start);
        let len = if is_following { self.read_len.min(2 * self.copied.len()) } else { 0 };
        let ahead = self.source.len().min(span.start as usize + len) as u32;
        self.copied = Span { start: span.start, end: span.end.max(ahead) };
        self.source.read(self.copied, &mut self.buffer);
    }
}
