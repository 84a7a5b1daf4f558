//! The other two collections, each checked on a given list of values.

use freqvec::internal::TestBuilder;
use freqvec::{Builder, FreqQueue, MAX_LEN};

use crate::{Model, check_queries};

/// Slides a window of `width` over `values`, and then empties it.
pub(crate) fn replay_in_queue(values: &[u32], width: usize) {
    let mut queue = FreqQueue::new();
    for step in 0..values.len() + width {
        queue.extend(values.get(step));
        if let Some(oldest) = step.checked_sub(width) {
            assert_eq!(queue.pop_front(), Some(values[oldest]));
        }
        if step % (1 + width / 8) == 0 {
            let window = &values[(step + 1).saturating_sub(width)..values.len().min(step + 1)];
            let model = Model::new(window);
            assert_eq!(queue.mode(), model.top_k(1).pop(), "the queue's mode");
            assert_eq!(queue.top_k(step % 5), model.top_k(step % 5), "the queue's top");
            let most = queue.mode().map_or(1, |(_, count)| count);
            assert_eq!(queue.modes(), model.within(most..), "the queue's modes");
            assert!((queue.entropy() - model.entropy()).abs() < 1e-8, "the queue's entropy");
            assert_eq!(queue.distinct(), model.within(..).len());
            assert!(values.iter().take(3).all(|value| queue.count(value) == model.count(value)));
            assert!(queue.iter().eq(window));
        }
    }
}

/// Streams `values` in batches of `width`, some up to twice that late, and expires the older ones.
pub(crate) fn replay_in_series(values: &[u32], width: usize) {
    let mut series = Builder::new().miniature(MAX_LEN).build_series([]);
    let mut model: Vec<(usize, u32)> = Vec::new();
    for (turn, batch) in values.chunks(width).enumerate() {
        let now = turn * width;
        let key = |at: usize, value: u32| {
            (now + at).saturating_sub(value as usize * turn % (2 * width) * (at % 3 / 2))
        };
        let events = batch.iter().enumerate().map(|(at, &value)| (key(at, value) / 2, value));
        series.extend(events.clone());
        model.extend(events);
        model.sort_by_key(|event| event.0);
        let oldest = now.saturating_sub(values.len() / 2) / 2;
        assert_eq!(
            series.remove_range(..oldest),
            model.extract_if(.., |event| event.0 < oldest).count()
        );
        if turn % 7 == 3 {
            let keep =
                |key: usize, value: u32| !(key / 3 + value as usize).is_multiple_of(turn % 5 + 1);
            series.retain(|&key, &value| keep(key, value));
            model.retain(|&(key, value)| keep(key, value));
        }
        let keys = oldest + turn..now / 2;
        let inside = model.iter().filter(|event| keys.contains(&event.0));
        assert!(series.events(keys.clone()).eq(inside.map(|event| (&event.0, &event.1))), "events");
    }
    let kept: Vec<u32> = model.iter().map(|event| event.1).collect();
    check_queries(series.range(..), &kept, 0..kept.len(), 2);
    let hops =
        (0..40).map(|hop| hop * width % (values.len() + 1)).map(|key| key / 2..key / 2 + width);
    let one_by_one = hops.clone().map(|keys| series.range(keys).top_k(2));
    assert_eq!(series.ranges(hops).top_k(2), Vec::from_iter(one_by_one), "ranges");
    assert!(series.into_iter().eq(model));
}
