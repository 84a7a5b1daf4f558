//! Names a lost message by comparing two small sketches in place of two large logs.

use freqvec_sampler::{Error, Sample, Sampler};

fn main() -> Result<(), Error> {
    let mut sent = Sampler::new(1e-6, 2018)?;
    let mut received = sent.clone();
    for id in 0..1_000_000 {
        sent.insert(id);
        if id % 250_000 != 123_456 {
            received.insert(id);
        }
    }
    println!("each sketch takes {} bytes", sent.heap_size());
    sent.subtract(&received)?;
    match sent.sample() {
        Sample::Key(id) => println!("message {id} was lost"),
        Sample::Empty => println!("nothing was lost"),
        Sample::Failed => println!("something was lost, but this seed cannot name it"),
    }
    Ok(())
}
