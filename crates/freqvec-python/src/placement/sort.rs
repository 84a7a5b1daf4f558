//! A stable sort of rows by their keys, which takes about half as long as one by comparisons.
//!
//! Each key's leading bits are packed into a word above its place, and a radix sort orders the
//! words. Those bits tell most keys apart, and any that share them are sorted again.

/// So few keys are sorted by insertion.
const FEW: usize = 24;

/// The most bits that one pass of the radix sort takes in. More would leave the cache.
const DIGIT_BITS: u32 = 11;

/// How many more leading bits are sorted than it takes to number the keys. Each halves the keys that
/// share theirs.
const SPARE_BITS: u32 = 3;

/// Buffers, which serve one group after another.
#[derive(Default)]
pub(super) struct Sorter {
    words: Vec<u64>,
    spare: Vec<u64>,
    keys: Vec<i64>,
    next: Vec<u32>,
}

impl Sorter {
    pub(super) fn sort(&mut self, keys: &mut [i64], rows: &mut [u32]) {
        if keys.len() <= FEW {
            return by_insertion(keys, rows);
        }
        let least = keys.iter().copied().min().unwrap_or(0);
        let spread = keys.iter().copied().max().unwrap_or(0).abs_diff(least);
        let spread_bits = u64::BITS - spread.leading_zeros();
        let bits = spread_bits.min(keys.len().ilog2() + 1 + SPARE_BITS).min(u32::BITS);
        let leading = |key: i64| key.abs_diff(least) >> (spread_bits - bits);

        self.words.clear();
        self.words.extend(keys.iter().zip(0..).map(|(&key, at)| leading(key) << u32::BITS | at));
        self.sort_words(bits);
        self.permute(keys, rows);
        if bits == spread_bits {
            return;
        }
        let mut start = 0;
        for end in 1..=keys.len() {
            if end == keys.len() || leading(keys[end]) != leading(keys[start]) {
                if end - start > 1 && !keys[start..end].is_sorted() {
                    self.sort(&mut keys[start..end], &mut rows[start..end]);
                }
                start = end;
            }
        }
    }

    /// By the lowest `bits` of their upper halves.
    fn sort_words(&mut self, bits: u32) {
        let passes = bits.div_ceil(DIGIT_BITS.min(self.words.len().ilog2() + 1)).max(1);
        let width = bits.div_ceil(passes);
        self.spare.resize(self.words.len(), 0);
        for pass in 0..passes {
            let digit = |word: u64| (word >> u32::BITS >> (pass * width)) as usize % (1 << width);
            self.next.clear();
            self.next.resize(1 << width, 0);
            for &word in &self.words {
                self.next[digit(word)] += 1;
            }
            let mut before = 0;
            for next in &mut self.next {
                before += std::mem::replace(next, before);
            }
            for &word in &self.words {
                let next = &mut self.next[digit(word)];
                self.spare[*next as usize] = word;
                *next += 1;
            }
            std::mem::swap(&mut self.words, &mut self.spare);
        }
    }

    /// Puts both in the order of the words.
    fn permute(&mut self, keys: &mut [i64], rows: &mut [u32]) {
        let places = || self.words.iter().map(|&word| word as u32 as usize);
        self.keys.clear();
        self.keys.extend(places().map(|at| keys[at]));
        keys.copy_from_slice(&self.keys);
        self.next.clear();
        self.next.extend(places().map(|at| rows[at]));
        rows.copy_from_slice(&self.next);
    }
}

fn by_insertion(keys: &mut [i64], rows: &mut [u32]) {
    for next in 1..keys.len() {
        let mut at = next;
        while at > 0 && keys[at] < keys[at - 1] {
            keys.swap(at, at - 1);
            rows.swap(at, at - 1);
            at -= 1;
        }
    }
}
