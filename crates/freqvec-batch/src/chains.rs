//! Reorders a list so that as much of it as possible can slide.

use crate::span::Span;

/// The most chains that are sought. Each search is a pass over the spans that are left.
const CHAINS: usize = 8;

/// A span, and its place in the caller's list.
type Placed = (Span, u32);

/// The spans in a new order, and the place that each had.
///
/// First come a few *chains*, in each of which both ends ascend. Then come the strays in order of
/// end, and last the spans shorter than `min_len`, which are not worth sorting.
pub(crate) fn reorder(spans: &[Span], min_len: usize) -> (Vec<Span>, Vec<u32>) {
    let placed = || spans.iter().copied().zip(0..);
    let mut left: Vec<Placed> = Vec::with_capacity(spans.len());
    left.extend(placed().filter(|(span, _)| span.len() >= min_len));
    // The stable sort is the one that profits from a list that is nearly in order.
    left.sort_by_key(|(span, _)| u64::from(span.end) << 32 | u64::from(span.start));

    let mut ordered = (Vec::with_capacity(spans.len()), Vec::with_capacity(spans.len()));
    for _ in 0..CHAINS {
        let before = left.len();
        let mut is_linked = longest_chain(&left).into_iter();
        ordered.extend(left.extract_if(.., |_| is_linked.next() == Some(true)));
        if before - left.len() <= before / (2 * CHAINS) {
            break;
        }
    }
    ordered.extend(left);
    ordered.extend(placed().filter(|(span, _)| span.len() < min_len));
    ordered
}

/// Marks a longest subsequence whose starts never go back, by patience sorting.
fn longest_chain(spans: &[Placed]) -> Vec<bool> {
    // For each length, the lowest start with which a chain so long can end.
    let mut tails: Vec<u32> = Vec::new();
    // For each span, the most that can come before it in a chain.
    let mut depths: Vec<u32> = Vec::with_capacity(spans.len());
    for (span, _) in spans {
        if tails.last().is_none_or(|&last| last <= span.start) {
            depths.push(tails.len() as u32);
            tails.push(span.start);
        } else {
            let depth = tails.partition_point(|&tail| tail <= span.start);
            depths.push(depth as u32);
            tails[depth] = span.start;
        }
    }

    let mut is_linked = vec![false; spans.len()];
    let mut wanted = tails.len() as u32;
    for (at, &depth) in depths.iter().enumerate().rev() {
        if depth + 1 == wanted {
            is_linked[at] = true;
            wanted = depth;
        }
    }
    is_linked
}
