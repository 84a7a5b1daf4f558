thread_local! { pub(super) static STEPS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) }; }
