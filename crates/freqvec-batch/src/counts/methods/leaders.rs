//! The first-seen mode of wide rolling windows, where the leading ids seldom change.
//!
//! It keeps plain counts, and a list of the *leaders*, the ids that tie for the highest. Most steps
//! touch neither. While an id leads, none of its elements has left, so its first place stands too, and is
//! searched for only if another ties with it. When the last leader falls, a pass over the counts finds
//! the next.
//!
//! Where many ids tie, or the lead changes all the time, that costs more than a tournament. So it
//! counts its work, and gives up.

use multiversion::multiversion;

use crate::run::Counted;
use crate::tuning::{LEADER_CHANGE, LEADER_LANES, WORK_A_STEP};

#[derive(Default)]
pub(crate) struct Leaders {
    /// By id.
    counts: Vec<u32>,
    most: u32,
    /// Each with its first place in the window, if that is known.
    leaders: Vec<(u32, Option<usize>)>,
    mode: Counted,
    /// The place of the window's first element, and its length.
    start: usize,
    width: usize,
    /// The work that it may still do.
    credit: isize,
}

impl Leaders {
    /// Fills the window with ids that are below `bound`.
    pub(crate) fn start(&mut self, window: &[u32], bound: usize) {
        self.counts.clear();
        self.counts.resize(bound, 0);
        for &id in window {
            self.counts[id as usize] += 1;
        }
        self.start = 0;
        self.width = window.len();
        self.credit = (WORK_A_STEP * window.len()) as isize;
        self.most = self.counts.iter().copied().max().unwrap_or(0);
        self.find_leaders();
        self.choose(window);
    }

    /// `ids` are the window, and then one more for each of `modes`. It writes the mode before each step,
    /// and returns how many it wrote before it gave up.
    pub(crate) fn roll(&mut self, ids: &[u32], modes: &mut [Counted]) -> usize {
        let mut done = 0;
        while done < modes.len() && self.credit >= 0 {
            let quiet = quiet_steps(&mut self.counts, self.most, &ids[done..], self.width);
            let steps = (quiet + 1).min(modes.len() - done);
            modes[done..done + steps].fill(self.mode);
            self.start += steps;
            self.credit += (WORK_A_STEP * steps) as isize;
            done += steps;
            if quiet < steps {
                self.change(ids[done - 1], &ids[done..][..self.width]);
            }
        }
        done
    }

    /// Takes a step that touches the leaders: `old` leaves, and the last of `window` enters.
    fn change(&mut self, old: u32, window: &[u32]) {
        self.credit -= (LEADER_CHANGE + self.leaders.len() * LEADER_LANES) as isize;
        let new = window[window.len() - 1];
        self.counts[old as usize] -= 1;
        self.counts[new as usize] += 1;
        self.leaders.retain(|&(id, _)| id != old);
        let count = self.counts[new as usize];
        if count > self.most {
            self.most = count;
            self.leaders.clear();
        }
        if count == self.most {
            self.leaders.push((new, None));
        }
        if self.leaders.is_empty() {
            self.most -= 1;
            self.find_leaders();
        }
        self.choose(window);
    }

    fn find_leaders(&mut self) {
        self.credit -= self.counts.len() as isize;
        self.leaders.clear();
        let mut from = 0;
        while let Some(skipped) = find(&self.counts[from..], self.most) {
            self.leaders.push(((from + skipped) as u32, None));
            from += skipped + 1;
        }
    }

    fn choose(&mut self, window: &[u32]) {
        if self.leaders.len() > 1 {
            for (id, first) in self.leaders.iter_mut().filter(|(_, first)| first.is_none()) {
                if self.credit < 0 {
                    return;
                }
                let offset = find(window, *id).expect("a leader is in the window");
                self.credit -= (LEADER_CHANGE + offset) as isize;
                *first = Some(self.start + offset);
            }
        }
        let first = self.leaders.iter().min_by_key(|&&(_, first)| first);
        self.mode = (first.expect("the window is not empty").0, self.most);
    }
}

/// Takes steps for as long as they leave the leaders alone, and returns how many.
#[inline(never)]
fn quiet_steps(counts: &mut [u32], most: u32, ids: &[u32], width: usize) -> usize {
    for (step, (&old, &new)) in ids.iter().zip(&ids[width..]).enumerate() {
        if counts[old as usize].max(counts[new as usize] + 1) >= most {
            return step;
        }
        counts[old as usize] -= 1;
        counts[new as usize] += 1;
    }
    ids.len() - width
}

#[multiversion(targets("x86_64+avx2"))]
fn find(items: &[u32], wanted: u32) -> Option<usize> {
    let lacks = |chunk: &&[u32; LEADER_LANES]| {
        !chunk.iter().fold(false, |any, &item| any | (item == wanted))
    };
    let skipped =
        LEADER_LANES * items.as_chunks::<LEADER_LANES>().0.iter().take_while(lacks).count();
    Some(skipped + items[skipped..].iter().position(|&item| item == wanted)?)
}
