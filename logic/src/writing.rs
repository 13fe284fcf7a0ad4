//! Lets a program end at once on a signal or a limit, and still leave no temporary file behind.

use std::sync::{PoisonError, RwLock};

static WRITERS: RwLock<()> = RwLock::new(());

/// To be held for as long as a temporary file exists.
pub fn writing() -> impl Sized {
    WRITERS.read().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until no temporary file exists. None is made while this is held.
pub fn no_writing() -> impl Sized {
    WRITERS.write().unwrap_or_else(PoisonError::into_inner)
}
