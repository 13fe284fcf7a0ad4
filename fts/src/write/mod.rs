//! Writing models.

mod native;
