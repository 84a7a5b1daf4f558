//! Names a lost message by comparing two small sketches in place of two large logs.

use std::io::{self, Write};

use freqvec_sampler::{Error, Sample, Sampler};

fn main() -> Result<(), Error> {
    // Unlike `println!`, this does not panic if the reader has closed the pipe.
    let mut out = io::stdout();
    let mut sent = Sampler::new(1e-6, 2018)?;
    let mut received = sent.clone();
    for id in 0..1_000_000 {
        sent.insert(id);
        if id % 250_000 != 123_456 {
            received.insert(id);
        }
    }
    _ = writeln!(out, "each sketch takes {} bytes", sent.heap_size());
    sent.subtract(&received)?;
    match sent.sample() {
        Sample::Key(id) => _ = writeln!(out, "message {id} was lost"),
        Sample::Empty => _ = writeln!(out, "nothing was lost"),
        Sample::Failed => _ = writeln!(out, "something was lost, but this seed cannot name it"),
    }
    Ok(())
}
