//! The median of the last 10,001 readings, from a sorted window.

use std::collections::VecDeque;
use std::io::{self, Write};

use freqvec_tiered::TieredVec;

const WINDOW: usize = 10_001;

fn main() {
    // Unlike `println!`, this does not panic if the reader has closed the pipe.
    let mut out = io::stdout();
    let mut arrivals = VecDeque::new();
    let mut sorted = TieredVec::new();
    for time in 0..100_000_u64 {
        let reading = time / 100 + time * 7919 % 500;
        arrivals.push_back(reading);
        sorted.insert(sorted.partition_point(|&x| x < reading), reading);
        if arrivals.len() > WINDOW
            && let Some(expired) = arrivals.pop_front()
        {
            sorted.remove(sorted.partition_point(|&x| x < expired));
        }
        if time % 20_000 == 19_999 {
            _ = writeln!(out, "median at {time}: {}", sorted[sorted.len() / 2]);
        }
    }
}
