//! Queries a log of HTTP status codes, which serve as colours unchanged.

use std::io::{self, Write};

use freqvec_engine::{Colour, Config, Engine};

fn main() {
    let status = |request: usize| match request {
        600_000..640_000 if !request.is_multiple_of(4) => 503,
        _ if request.is_multiple_of(50) => 404,
        _ => 200,
    };
    let log: Vec<Colour> = (0..1_000_000).map(status).map(Colour::new).collect();
    let mut engine = Engine::build(&log, Config::new());
    engine.insert(620_000, Colour::new(418));

    // Unlike `println!`, this does not panic if the reader has closed the pipe.
    let mut out = io::stdout();
    for requests in [0..engine.len(), 590_000..650_000] {
        _ = writeln!(out, "requests {requests:?}");
        for (code, count) in engine.view(requests).top_k(4) {
            _ = writeln!(out, "  {}: {count}", code.index());
        }
    }
}
