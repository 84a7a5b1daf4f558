//! The queries other than the leading three, and the sampler.

use freqvec::Builder;
use freqvec_benches::hidden_singles;

use super::Subjects;
use super::basics::edit_times;
use super::data::{Counted, Data};
use super::timing::Ranges;
use crate::report::{Figures, Table, figures};

pub(super) fn table(on: &Subjects) -> Table {
    on.table("queries", "The other queries, beside the dense scan's mode", measure)
}

fn measure(data: &Data) -> Figures {
    let vec = data.build();
    let ranges = Ranges::uniform(data, data.samples() / 2);
    let owned = |(&value, count): (&u32, usize)| (value, count);
    let all_owned = |found: Vec<_>| found.into_iter().map(owned).collect::<Vec<Counted>>();
    let least = ranges.time(|range| vec.slice(range).least_frequent().map(owned));
    let zero = ranges.time(|range| vec.slice(range).least_frequent_allowing_zero().map(owned));
    let find =
        ranges.time(|range| vec.slice(range).find_with_frequency(3).map(|&value| (value, 3)));
    let count = ranges.time(|range| vec.slice(range).count_with_frequency(2..9));
    let histogram = ranges.time(|range| vec.slice(range).frequency_histogram());
    let bottom = ranges.time(|range| all_owned(vec.slice(range).bottom_k(10)));
    let modes = ranges.time(|range| all_owned(vec.slice(range).modes()));
    let common = ranges.time(|range| {
        all_owned(vec.slice(range.clone()).values_with_frequency(range.len() / 100..))
    });
    let (scan, _) = ranges.dense_scan(data);

    let mut recounter = data.recounter();
    for (i, range) in ranges.timed.iter().enumerate() {
        let mut tally = recounter.tally(&data.ids[range.clone()]);
        let counts = || tally.iter().map(|&(_, count)| count);
        let is_right = |found: Option<Counted>, count| {
            found.map(|found| found.1) == count && found.is_none_or(|found| tally.contains(&found))
        };
        assert!(is_right(least.1[i], counts().min()));
        assert!(is_right(find.1[i], counts().find(|&count| count == 3)));
        if tally.len() == data.values.len() {
            assert!(is_right(zero.1[i], counts().min()));
        } else {
            let is_absent =
                |value| data.values.contains(&value) && tally.iter().all(|entry| entry.0 != value);
            assert!(zero.1[i].is_some_and(|(value, count)| count == 0 && is_absent(value)));
        }
        assert_eq!(count.1[i], counts().filter(|count| (2..9).contains(count)).count());
        let from = |floor| tally.iter().filter(move |entry| entry.1 >= floor);
        assert!(from(counts().fold(0, usize::max)).eq(&modes.1[i]));
        assert!(from(range.len() / 100).eq(&common.1[i]));
        tally.sort_by_key(|&(_, count)| count);
        assert!(tally.iter().take(10).eq(&bottom.1[i]));
        let same_counts = tally.chunk_by(|a, b| a.1 == b.1);
        assert!(same_counts.map(|same| (same[0].1, same.len())).eq(histogram.1[i].clone()));
    }
    figures([
        ("least_frequent, times as fast", scan / least.0),
        ("rarest allowing zero, times as fast", scan / zero.0),
        ("a value seen 3 times, times as fast", scan / find.0),
        ("count seen 2 to 8 times, times as fast", scan / count.0),
        ("histogram, times as fast", scan / histogram.0),
        ("bottom_k(10), times as fast", scan / bottom.0),
        ("modes, times as fast", scan / modes.0),
        ("values above 1%, times as fast", scan / common.0),
    ])
}

pub(super) fn sampler_tables(on: &Subjects) -> Vec<Table> {
    let hidden = Data::new("hidden", &hidden_singles(on.n, 1));
    let title = format!(
        "Finding one of a dozen hidden single occurrences, n = {}; times in µs",
        hidden.ids.len()
    );
    let rows = [("default", Builder::new()), ("sampler", Builder::new().sampler(7))];
    let rows = rows.map(|(name, builder)| (name.to_owned(), find_hidden(&hidden, builder)));
    vec![
        Table::new("hidden", title, "build", rows.into()),
        on.table(
            "sampler",
            "With the sampler: memory, and edit time as a multiple of the default's",
            sampler_costs,
        ),
    ]
}

fn find_hidden(data: &Data, builder: Builder) -> Figures {
    let mut vec = builder.build(data.elements());
    let bytes = vec.heap_size() as f64 / vec.len() as f64;
    let mut ranges = Ranges::uniform(data, data.samples() / 2);
    // Widen each range to whole runs, so that its ends make no single occurrence of their own.
    for range in &mut ranges.timed {
        let first = data.ids[range.start];
        let last = data.ids[range.end - 1];
        range.start -= data.ids[..range.start].iter().rev().take_while(|&&id| id == first).count();
        range.end += data.ids[range.end..].iter().take_while(|&&id| id == last).count();
    }
    let (find, found) = ranges.time(|range| vec.slice(range).find_with_frequency(1).copied());
    let (scan, _) = ranges.dense_scan(data);
    let mut recounter = data.recounter();
    for (range, found) in ranges.timed.iter().zip(found) {
        let mut singles = recounter.tally(&data.ids[range.clone()]);
        singles.retain(|&(_, count)| count == 1);
        assert!(found.map_or(singles.is_empty(), |value| singles.contains(&(value, 1))));
    }
    let edit = edit_times(data, &mut vec, &mut data.ids.clone()).iter().sum::<f64>() / 3.0;
    figures([
        ("find(1)", find),
        ("dense scan", scan),
        ("find, times as fast", scan / find),
        ("memory, bytes an element", bytes),
        ("edit", edit),
    ])
}

fn sampler_costs(data: &Data) -> Figures {
    let plain = edit_times(data, &mut data.build(), &mut data.ids.clone());
    let mut vec = Builder::new().sampler(7).build(data.elements());
    let bytes = vec.heap_size() as f64 / vec.len() as f64;
    let sampled = edit_times(data, &mut vec, &mut data.ids.clone());
    let [set, insert, remove] = [0, 1, 2].map(|kind| sampled[kind] / plain[kind]);
    figures([
        ("memory, bytes an element", bytes),
        ("set", set),
        ("insert", insert),
        ("remove", remove),
    ])
}
