//! Cuts a plan into tasks for threads.

use std::ops::Range;

use super::{Plan, Way};
use crate::tuning::{TASKS_A_THREAD, WINDOWS_A_PIECE};

impl Plan {
    /// The places of each task, in order. A slide or a sweep starts afresh in each, so is cut least.
    pub(crate) fn tasks(&self, threads: usize) -> Vec<Range<usize>> {
        let mut tasks = Vec::new();
        let mut open = 0..0;
        let mut open_share = 0.0;
        for job in &self.jobs {
            let places = open.end..job.end as usize;
            let share = f64::from(job.cost) / self.cost * threads as f64;
            let fewest = share.ceil() as usize;
            let most = (share * TASKS_A_THREAD as f64).ceil() as usize;
            let pieces = match job.way {
                Way::Singly => most,
                Way::Slide { moves, longest } => {
                    let windows = moves as usize * places.len() / longest.max(1) as usize;
                    (windows / WINDOWS_A_PIECE).clamp(fewest, most)
                }
                Way::Sweep => fewest,
            };
            let piece_len = places.len().div_ceil(pieces.max(1)).max(1);
            for start in places.clone().step_by(piece_len) {
                open.end = places.end.min(start + piece_len);
                open_share += share / pieces.max(1) as f64;
                if open_share * TASKS_A_THREAD as f64 >= 0.5 {
                    tasks.push(open.clone());
                    open.start = open.end;
                    open_share = 0.0;
                }
            }
        }
        tasks.push(open);
        tasks
    }
}
