//! Distinct counts of any ranges, in one pass.
//!
//! Take the ranges in order of end, and mark each place whose id has occurred again since.
//!
//! ```text
//! ids      a b a c b | d
//! marks    x x
//! range      [=======)      4 places, less 1 mark: 3 ids
//! ```
//!
//! Each id of a range has just one unmarked place there, which is its last.

use crate::error::Error;
use crate::span::Span;

const WORD: usize = u64::BITS as usize;

/// The counts that one count of the next level sums. More slow a query, and fewer need more levels.
const FAN: usize = 32;

/// Answers `spans`, given the `ids` of their `hull`, which are below `bound`. It gives up when
/// `go_on` does.
pub(crate) fn distinct(
    ids: &[u32],
    hull: Span,
    bound: usize,
    spans: &[Span],
    answers: &mut [usize],
    go_on: impl Fn() -> Result<(), Error>,
) -> Result<(), Error> {
    let mut by_end: Vec<u64> =
        spans.iter().zip(0..).map(|(span, at)| u64::from(span.end) << 32 | at).collect();
    by_end.sort_unstable();

    // Places count from 1. An id's first occurrence marks place 0, which no range reads.
    let mut latest = vec![0_u32; bound];
    let mut marks = Marks::new(ids.len() + 1);
    let mut swept = 0;
    for batch in by_end.chunks(64) {
        go_on()?;
        // Fetching these first overlaps their cache misses.
        let mut fetched = [Span::default(); 64];
        for (span, &key) in fetched.iter_mut().zip(batch) {
            *span = spans[key as u32 as usize];
        }
        for (span, &key) in fetched.iter().zip(batch) {
            let range = span.within(hull);
            for (place, &id) in (swept as u32 + 1..).zip(&ids[swept..range.end]) {
                marks.insert(latest[id as usize] as usize);
                latest[id as usize] = place;
            }
            swept = range.end;
            answers[key as u32 as usize] = range.len() - marks.count_after(range.start);
        }
    }
    Ok(())
}

/// A set of places, with three levels of counts above its bits.
struct Marks {
    bits: Vec<u64>,
    by_word: Vec<[u8; FAN]>,
    by_block: Vec<[u16; FAN]>,
    by_region: Vec<u32>,
}

impl Marks {
    fn new(places: usize) -> Self {
        let words = places.div_ceil(WORD);
        let blocks = words.div_ceil(FAN);
        let regions = blocks.div_ceil(FAN);
        Self {
            bits: vec![0; words],
            by_word: vec![[0; FAN]; blocks],
            by_block: vec![[0; FAN]; regions],
            by_region: vec![0; regions],
        }
    }

    fn insert(&mut self, place: usize) {
        let word = place / WORD;
        let block = word / FAN;
        let region = block / FAN;
        self.bits[word] |= 1 << (place % WORD);
        // Only the counts of place 0 can wrap.
        let in_word = &mut self.by_word[block][word % FAN];
        *in_word = in_word.wrapping_add(1);
        let in_block = &mut self.by_block[region][block % FAN];
        *in_block = in_block.wrapping_add(1);
        self.by_region[region] += 1;
    }

    fn count_after(&self, place: usize) -> usize {
        let word = place / WORD;
        let block = word / FAN;
        let region = block / FAN;
        let in_word = (self.bits[word] >> (place % WORD) >> 1).count_ones();
        let in_block = sum_after(&self.by_word[block], word % FAN);
        let in_region = sum_after(&self.by_block[region], block % FAN);
        let beyond: u32 = self.by_region[region + 1..].iter().sum();
        (in_word + in_block + in_region + beyond) as usize
    }
}

/// It masks the earlier counts, since a loop of varying length would be mispredicted.
fn sum_after<C: Copy + Into<u16>>(counts: &[C; FAN], at: usize) -> u32 {
    const MASKS: [[u16; FAN]; 2] = [[0; FAN], [u16::MAX; FAN]];
    let masks = &MASKS.as_flattened()[FAN - 1 - at..][..FAN];
    counts.iter().zip(masks).map(|(&count, mask)| count.into() & mask).sum::<u16>().into()
}
