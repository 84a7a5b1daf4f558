//! Prefix sums under insertion, from one sum a segment.

use std::io::{self, Write};

use freqvec_segments::{Layout, Owner, SegmentedVec};

struct Sums(Vec<u64>);

impl Owner<u64> for Sums {
    fn opened(&mut self, segment: usize) {
        self.0.insert(segment, 0);
    }

    fn moved(&mut self, elements: &mut [u64], from: usize, to: usize, _: &Layout) {
        let sum: u64 = elements.iter().sum();
        self.0[from] -= sum;
        self.0[to] += sum;
    }

    fn closed(&mut self, segment: usize) {
        self.0.remove(segment);
    }
}

fn main() {
    // Unlike `println!`, this does not panic if the reader has closed the pipe.
    let mut out = io::stdout();
    let mut values = SegmentedVec::default();
    let mut sums = Sums(vec![0]);
    for value in 1..=100_000 {
        let slot = values.insert(values.len() / 2, value);
        sums.0[slot.segment] += value;
        values.step(&mut sums);
    }

    let end = values.layout().locate(60_000);
    let whole = &sums.0[..end.segment];
    let rest = &values.segment(end.segment)[..end.offset];
    let sum: u64 = whole.iter().chain(rest).sum();
    assert_eq!(sum, values.range(0..60_000).sum());
    _ = writeln!(
        out,
        "the first 60,000 sum to {sum}, found by adding {} numbers",
        whole.len() + rest.len()
    );
}
