//! The plain model, and random operations that are checked against it. The fuzzer and the
//! property tests share all of it.

mod batch;
mod case;
mod generate;
mod model;
mod replay;
mod shrink;

pub use case::{Case, Coverage, Failure, Op, State};
pub use model::{Model, check_queries};

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/recipes.md")]
struct Recipes;
