//! `FreqQueue`, which names the mode at every step, beside a window of counts that names none.

use std::time::Instant;

use freqvec::FreqQueue;
use freqvec_benches::Shape;
use freqvec_benches::rivals::PlainLog;

use super::Subjects;
use super::data::Data;
use crate::report::{Figures, Table};

const WIDTHS: [usize; 3] = [10, 1000, 100_000];

/// A recount of every window would take hours, so this many are checked.
const CHECKS: usize = 300;

pub(super) fn table(on: &Subjects) -> Table {
    let title = format!("A step that names the mode, beside a plain log, n = {}", on.n);
    Table::new("queue", title, "shape", on.each(&Shape::all().collect::<Vec<_>>(), on.n, measure))
}

fn measure(data: &Data) -> Figures {
    let values: Vec<u32> = data.elements().collect();
    let per_step = |start: Instant| start.elapsed().as_secs_f64() * 1e9 / values.len() as f64;
    let mut modes = vec![(1, 1); values.len()];
    let at_width = |width: usize| {
        let mut queue = FreqQueue::new();
        let start = Instant::now();
        for (&value, mode) in values.iter().zip(&mut modes) {
            queue.push_back(value);
            if queue.len() > width {
                queue.pop_front();
            }
            *mode = queue.mode().map(|(&value, count)| (value, count)).expect("not empty");
        }
        let ours = per_step(start);

        let mut log = PlainLog::default();
        let start = Instant::now();
        for &value in &values {
            log.insert((), value);
            if log.events().len() > width {
                log.pop_front();
            }
        }
        let plain = per_step(start);

        assert_eq!(queue.distinct(), log.distinct());
        let mut recounter = data.recounter();
        for last in (0..values.len()).step_by(values.len().div_ceil(CHECKS)) {
            assert_eq!(
                modes[last],
                recounter.mode(&data.ids[(last + 1).saturating_sub(width)..=last])
            );
        }
        [
            (format!("width {width}, ns"), ours),
            (format!("width {width}, times as long"), ours / plain),
        ]
    };
    WIDTHS.map(at_width).concat()
}
