//! The census's one scalar pass: over the elements between an end of the range and its boundary.

use crate::kernels::Count;
use crate::tables::{Class, Palette, Sign};
use crate::{Colour, steps};

/// The classes that are read before any is used.
const BATCH: usize = 256;

/// The classes that are read to judge the rest by.
const SAMPLE: usize = if cfg!(test) { 2 } else { 16 };

/// Elements to add to a span, or to take from it.
#[derive(Clone, Copy)]
pub(super) struct Fringe<'a> {
    pub(super) colours: &'a [Colour],
    pub(super) sign: Sign,
}

/// A light element of a fringe: twice its id, plus one if it adds to the range.
#[inline]
pub(super) fn key(colour: Colour, sign: Sign) -> u32 {
    colour.0 * 2 + u32::from(sign == Sign::Plus)
}

impl Fringe<'_> {
    /// Corrects the columns' counts for the heavy elements, and appends the light ones' keys.
    pub(super) fn apply(
        self,
        palette: &Palette,
        narrow: &mut [u8],
        wide: &mut [u32],
        keys: &mut Vec<u32>,
    ) {
        steps::add(self.colours.len());
        if palette.is_cached() || self.seems_uniform(palette) {
            self.apply_directly(palette.classes(), narrow, wide, keys);
        } else {
            self.apply_by_class(palette.classes(), narrow, wide, keys);
        }
    }

    /// Whether a sample is all light or all heavy, so that a branch on the class will be predicted.
    fn seems_uniform(self, palette: &Palette) -> bool {
        let sample = self.colours.iter().take(SAMPLE);
        sample.filter(|&&colour| palette.class(colour).is_light()).count() % SAMPLE == 0
    }

    fn apply_directly(
        self,
        classes: &[Class],
        narrow: &mut [u8],
        wide: &mut [u32],
        keys: &mut Vec<u32>,
    ) {
        for &colour in self.colours {
            match classes[colour.index()] {
                Class::Narrow(column) => self.adjust(narrow, column),
                Class::Wide(column) => self.adjust(wide, column),
                _ => keys.push(key(colour, self.sign)),
            }
        }
    }

    /// The same with no branch on a class, so that the cache misses of reading them overlap.
    fn apply_by_class(
        self,
        classes: &[Class],
        narrow: &mut [u8],
        wide: &mut [u32],
        keys: &mut Vec<u32>,
    ) {
        let (mut batch, mut heavy) = ([Class::Unfiled; BATCH], [Class::Unfiled; BATCH]);
        let mut light = [0; BATCH];
        for colours in self.colours.chunks(BATCH) {
            let batch = &mut batch[..colours.len()];
            batch
                .iter_mut()
                .zip(colours)
                .for_each(|(class, colour)| *class = classes[colour.index()]);
            // Whole classes are picked, since taking out a column would branch.
            let narrows = batch.iter().map(|&class| (matches!(class, Class::Narrow(_)), class));
            self.adjust_all(narrow, pick(narrows, &mut heavy));
            if !wide.is_empty() {
                let wides = batch.iter().map(|&class| (matches!(class, Class::Wide(_)), class));
                self.adjust_all(wide, pick(wides, &mut heavy));
            }
            let keyed = |(class, &colour): (&Class, _)| (class.is_light(), key(colour, self.sign));
            keys.extend(pick(batch.iter().zip(colours).map(keyed), &mut light));
        }
    }

    #[inline(always)]
    fn adjust_all<C: Count>(self, counts: &mut [C], heavy: &[Class]) {
        for &class in heavy {
            if let Class::Narrow(column) | Class::Wide(column) = class {
                self.adjust(counts, column);
            }
        }
    }

    #[inline(always)]
    fn adjust<C: Count>(self, counts: &mut [C], column: u32) {
        counts[column as usize] = counts[column as usize].plus(C::wrap(self.sign.unit()));
    }
}

/// The items marked `true`, found without a branch.
#[inline(always)]
fn pick<T>(items: impl Iterator<Item = (bool, T)>, into: &mut [T; BATCH]) -> &[T] {
    let mut kept = 0;
    for (keep, item) in items {
        into[kept % BATCH] = item;
        kept += usize::from(keep);
    }
    &into[..kept]
}
