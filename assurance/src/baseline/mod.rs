//! The baseline: what the last build found, and every word that a person has given.
//!
//! ```text
//! NAME.baseline/
//!   case.json             the instantiated case and its machine evidence; replaced in one rename
//!   models/HASH.fts       the models that it was built on
//!   proofs/HASH.json      the proofs of its verdicts
//!   words/HASH.json       the words that one build took as given; never changed or removed
//!   reviews/HASH.json     one review; never changed or removed
//!   words/HASH.fts        the models that those words and reviews are bound to
//! ```
//!
//! `case.json` says nothing about reviews, so two branches that only review touch no file in common.

mod format;
mod past;
mod read;
mod record;
mod seal;
mod store;
mod write;

pub(crate) use format::{
    Continuation, Manifest, ProofFile, StoredEvidence, StoredNode, StoredReview, StoredWord, WordFile,
};
pub(crate) use past::{Past, Recorded};
pub(crate) use read::{Baseline, Tolerate};
pub(crate) use record::manifest;
pub(crate) use store::{Access, Store};
