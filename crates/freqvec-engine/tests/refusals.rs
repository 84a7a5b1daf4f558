//! The facade checks its arguments first, so only a direct user of the engine meets these panics.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use freqvec_engine::internal::Inspect;
use freqvec_engine::internal::TestConfig;
use freqvec_engine::{Colour, Config, Engine};

const TOO_HIGH: Colour = Colour::new(1 << 31);

/// Returns the message.
fn refusal(engine: &mut Engine, call: impl FnOnce(&mut Engine)) -> String {
    let before: Vec<Colour> = engine.view(0..engine.len()).iter().collect();
    let payload = catch_unwind(AssertUnwindSafe(|| call(engine))).unwrap_err();
    engine.validate();
    assert!(engine.view(0..engine.len()).iter().eq(before));
    *payload.downcast().unwrap()
}

#[test]
fn a_bad_argument_is_named_and_changes_nothing() {
    let mut engine = Engine::build(&[0, 1, 0].map(Colour::new), Config::new());
    let mut check =
        |call: fn(&mut Engine), message| assert_eq!(refusal(&mut engine, call), message);
    check(|e| _ = e.view(1..4), "range 1..4 does not fit the length 3");
    check(|e| _ = e.view(Range { start: 2, end: 1 }), "range 2..1 does not fit the length 3");
    check(|e| _ = e.set(3, Colour::new(0)), "rank 3 is not below the length 3");
    check(|e| _ = e.remove(3), "rank 3 is not below the length 3");
    check(|e| e.insert(4, Colour::new(0)), "rank 4 is past the length 3");

    let too_high = "colour 2147483648 is not below the limit 2147483648";
    check(|e| e.insert(0, TOO_HIGH), too_high);
    check(|e| _ = e.set(0, TOO_HIGH), too_high);
    check(|_| _ = Engine::build(&[TOO_HIGH], Config::new()), too_high);
}

#[test]
fn an_id_is_refused_while_it_is_being_renamed() {
    let mut engine = Engine::build(&[Colour::new(50); 200], Config::new().miniature());
    let mut renames = Vec::new();
    engine.compact(|old, new| renames.push((old.index(), new.index())));
    let [(old, new)] = renames[..] else { panic!("{renames:?}") };
    let message = refusal(&mut engine, |engine| engine.insert(0, Colour::new(50)));
    assert_eq!(message, format!("colour {old} has been renamed to {new}"));
}
