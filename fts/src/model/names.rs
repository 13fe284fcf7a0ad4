//! Names numbered in the order of their first mention.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A table of distinct names.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names(IndexSet<Box<str>, FxBuildHasher>);

impl Names {
    /// The number of a name, which is added if it is new.
    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.0.insert_full(name.into()).0 as u32)
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.0.get_index_of(name).map(|index| index as u32)
    }

    pub(crate) fn name(&self, id: u32) -> &str {
        &self.0[id as usize]
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.iter().map(|name| &**name)
    }
}
