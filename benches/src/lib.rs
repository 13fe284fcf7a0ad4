//! Seeded generators of models, edits and cases, and a stopwatch.

mod cases;
mod edits;
mod models;

use std::time::Instant;

pub use cases::CaseFolder;
pub use edits::edited;
pub use models::{LIVENESS, Plant, SAFETY, every_product, fairness};

/// The shortest of several runs, in milliseconds, and the last result. The shortest is the least disturbed.
pub fn fastest<T>(runs: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let mut once = || {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64() * 1e3, result)
    };
    let first = once();
    (1..runs).fold(first, |(best, _), _| {
        let (time, result) = once();
        (time.min(best), result)
    })
}
