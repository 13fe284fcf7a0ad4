//! Sets of products as a few machine words.

use bitvec::prelude::*;

use super::Set;
use crate::Result;

/// Up to `64 * WORDS` classes of products, one bit each. It is `Copy`, so a table of them is one flat array.
#[derive(Debug, Clone, Copy, Eq)]
pub struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    /// The `index`th block of a longer vector whose spare bits are zero.
    pub(super) fn block_of(vector: &BitVec<u64>, index: usize) -> Self {
        let words = vector.as_raw_slice();
        Self(std::array::from_fn(|word| words.get(index * WORDS + word).copied().unwrap_or(0)))
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline(always)]
    fn zip(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| operation(self.0[word], other.0[word])))
    }
}

/// Without a branch per word, and without the call to `memcmp` that comparing arrays can become.
impl<const WORDS: usize> PartialEq for Bits<WORDS> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.zip(other, |a, b| a ^ b).is_empty()
    }
}

impl<const WORDS: usize> std::hash::Hash for Bits<WORDS> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|&word| state.write_u64(word));
    }
}

impl<const WORDS: usize> Set for Bits<WORDS> {
    const NONE: Self = Self([0; WORDS]);

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    fn and(&self, other: &Self) -> Result<Self> {
        Ok(self.zip(other, |a, b| a & b))
    }

    #[inline(always)]
    fn or(&self, other: &Self) -> Result<Self> {
        Ok(self.zip(other, |a, b| a | b))
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Result<Self> {
        Ok(self.zip(other, |a, b| a & !b))
    }
}
