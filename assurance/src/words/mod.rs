//! A person's word: evidence files, justifications and reviews. What each is bound to, and when it goes stale.

mod coverage;
mod files;
mod give;
mod ledger;
mod review;
mod word;

pub(crate) use coverage::coverage;
pub(crate) use files::{FileHashes, HashedFile};
pub(crate) use give::first_met;
pub(crate) use ledger::Ledger;
pub(crate) use review::review;
pub use review::{Review, ReviewRequest, Reviewed};
pub(crate) use word::{Premise, Word};
