//! Writing models.

mod native;
#[cfg(test)]
mod tests;
