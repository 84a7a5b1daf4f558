//! Watches the last 1,000 requests, and reports each time that one client comes to send a third.

use std::io::{self, Write};

use freqvec_queue::Queue;

const WINDOW: usize = 1000;

fn main() {
    // The only error is a reader that has closed the pipe.
    _ = watch(&mut io::stdout());
}

fn watch(out: &mut impl Write) -> io::Result<()> {
    let mut window = Queue::new();
    let mut flooding = None;
    for request in 0..100_000_u32 {
        let is_burst = request % 30_000 > 28_000 && request % 2 == 0;
        window.push_back(if is_burst { request / 30_000 } else { request * 7919 % 500 });
        if window.len() > WINDOW {
            window.pop_front();
        }
        let client = window.mode().filter(|&(_, count)| count > WINDOW / 3).map(|mode| mode.0);
        if let Some(client) = client.filter(|_| client != flooding) {
            writeln!(
                out,
                "request {request}: client {client} floods, among {}",
                window.distinct()
            )?;
        }
        flooding = client;
    }
    Ok(())
}
