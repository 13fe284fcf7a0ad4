//! Every word ever given in a case, by node.

use rustc_hash::FxHashMap;

use crate::baseline::{StoredReview, StoredWord, WordFile};

/// A word, with its review unless a build took it as given.
pub(crate) type Given<'a> = (&'a StoredWord, Option<&'a StoredReview>);

pub(crate) struct Ledger<'a> {
    words: FxHashMap<&'a str, Vec<Given<'a>>>,
    /// By node: the ids that it had before.
    earlier: FxHashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(files: &'a [(String, WordFile)]) -> Self {
        let mut ledger = Self { words: FxHashMap::default(), earlier: FxHashMap::default() };
        files.iter().for_each(|(_, file)| ledger.add(file));
        ledger
    }

    pub(crate) fn add(&mut self, file: &'a WordFile) {
        for word in &file.words {
            self.words.entry(&word.node).or_default().push((word, file.review.as_ref()));
        }
        for continuation in &file.continuations {
            self.earlier.entry(&continuation.node).or_default().push(&continuation.was);
        }
    }

    /// A node's id, then those that it had before.
    pub(crate) fn ids<'s>(&'s self, node: &'s str) -> Vec<&'s str> {
        let (mut ids, mut next) = (vec![node], 0);
        while let Some(&id) = ids.get(next) {
            for &was in self.earlier.get(id).into_iter().flatten() {
                ids.extend((!ids.contains(&was)).then_some(was));
            }
            next += 1;
        }
        ids
    }

    /// The words on a node, the oldest first.
    pub(crate) fn on(&self, node: &str) -> Vec<Given<'a>> {
        let mut words: Vec<Given<'a>> =
            self.ids(node).into_iter().rev().filter_map(|id| self.words.get(id)).flatten().copied().collect();
        words.sort_by_key(|(_, review)| review.map(|review| &review.date));
        words
    }
}
