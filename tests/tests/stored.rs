//! The stored forms. The samples in `stored/` must open in every release: add to them, never edit.

use freqvec::{Builder, FreqQueue, FreqSeries, FreqVec};
use freqvec_sampler::{Sample, Sampler};
use freqvec_tiered::TieredVec;

const VEC: &str = include_str!("../stored/vec.json");
const SERIES: &str = include_str!("../stored/series.json");
const SAMPLER: &str = include_str!("../stored/sampler.json");

#[test]
fn the_samples_open_and_are_written_back_unchanged() {
    let vec: FreqVec<String> = serde_json::from_str(VEC).unwrap();
    assert_eq!(vec.slice(1..).mode(), Some((&"be".to_owned(), 2)));
    assert_eq!(serde_json::to_string(&vec).unwrap(), VEC.trim());

    let tiered: TieredVec<String> = serde_json::from_str(VEC).unwrap();
    assert_eq!(serde_json::to_string(&tiered).unwrap(), VEC.trim());

    let queue: FreqQueue<String> = serde_json::from_str(VEC).unwrap();
    assert_eq!(serde_json::to_string(&queue).unwrap(), VEC.trim());

    let series: FreqSeries<u64, String> = serde_json::from_str(SERIES).unwrap();
    assert_eq!(series.range(200..).mode(), Some((&"refused".to_owned(), 2)));
    assert_eq!(serde_json::to_string(&series).unwrap(), SERIES.trim());
}

#[test]
fn a_binary_format_gets_the_bytes_of_a_vec() {
    let values: Vec<u32> = (0..3000).map(|i| i * i % 700).collect();
    let bytes = postcard::to_allocvec(&values).unwrap();
    assert_eq!(
        postcard::to_allocvec(&Builder::new().sampler(1).build(values.clone())).unwrap(),
        bytes
    );
    assert_eq!(postcard::to_allocvec(&TieredVec::from(values.clone())).unwrap(), bytes);
    assert!(postcard::from_bytes::<FreqVec<u32>>(&bytes).unwrap().into_iter().eq(values.clone()));

    let events: Vec<(usize, u32)> = values.into_iter().enumerate().collect();
    let series: FreqSeries<_, _> = events.iter().copied().collect();
    assert_eq!(postcard::to_allocvec(&series).unwrap(), postcard::to_allocvec(&events).unwrap());
}

#[test]
fn pairs_out_of_order_are_sorted_stably() {
    let series: FreqSeries<u8, char> =
        serde_json::from_str(r#"[[2,"c"],[1,"b"],[1,"a"]]"#).unwrap();
    assert!(series.range(..).iter().eq(&['b', 'a', 'c']));
}

#[test]
fn a_stored_sampler_still_subtracts_from_a_new_one() {
    let stored: Sampler = serde_json::from_str(SAMPLER).unwrap();
    assert_eq!(serde_json::to_string(&stored).unwrap(), SAMPLER.trim());
    let mut sampler = Sampler::new(0.05, 7).unwrap();
    for key in 1..=4 {
        sampler.insert(key);
    }
    sampler.subtract(&stored).unwrap();
    assert_eq!(sampler.sample(), Sample::Key(4));

    let error = |json| serde_json::from_str::<Sampler>(json).unwrap_err().to_string();
    assert!(error("[2,7,[[]]]").contains("version 2, and this release reads 1"));
    assert!(error("[1,7,[]]").contains("one copy or more"));
    assert!(error(&format!("[1,7,[{:?}]]", [[1; 3]; 66])).contains("66"));
}
