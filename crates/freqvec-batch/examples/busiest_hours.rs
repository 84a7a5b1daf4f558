//! For each day of a made-up log, finds the busiest client, and the hour with the most clients.

use std::error::Error;
use std::io::{self, Write};

use freqvec_batch::Batch;

/// Requests.
const HOUR: usize = 3600;
const DAY: usize = 24 * HOUR;
const DAYS: usize = 7;

fn main() -> Result<(), Box<dyn Error>> {
    let clients: Vec<u32> = (0..DAYS * DAY).map(client_of).collect();
    let days = (0..DAYS).map(|day| day * DAY..(day + 1) * DAY);
    let busiest = Batch::new(&clients, days)?.mode()?;
    // An hour may start at any request.
    let hours = (0..clients.len()).map(|start| start..clients.len().min(start + HOUR));
    let crowds = Batch::new(&clients, hours)?.threads(2).distinct()?;

    let mut report = String::new();
    for (day, (mode, crowds)) in busiest.iter().zip(crowds.chunks(DAY)).enumerate() {
        let (client, requests) = mode.ok_or("a day has no requests")?;
        let crowd = crowds.iter().max().unwrap_or(&0);
        report +=
            &format!("day {day}: client {client} sent {requests}; up to {crowd} clients an hour\n");
    }
    // The only error is a reader that has closed the pipe.
    _ = io::stdout().write_all(report.as_bytes());
    Ok(())
}

fn client_of(request: usize) -> u32 {
    let awake = 50 + request % DAY / 100 + request / DAY * 40;
    let is_regular = request.is_multiple_of(9);
    (if is_regular { request / DAY } else { request * 7919 % awake }) as u32
}
