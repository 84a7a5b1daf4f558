//! Where the ids are.

use freqvec_engine::Engine;

use crate::span::Span;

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
