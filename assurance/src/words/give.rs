//! The words that a build meets for the first time, and so takes as given.
//!
//! A goal that was only moved or reworded has a new id, but its word is not new: otherwise an edit would renew it.

use famcheck_logic::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Word;
use crate::argument::{Basis, Entry, Kind, Role, Tree};
use crate::baseline::{Continuation, Past, StoredNode, StoredWord, WordFile};

/// What a word must share with an earlier one, besides its claim or a file, to be the same word.
type Place<'a> = (Kind, Option<Role>, Option<&'a str>);

/// Returns the new words, and the nodes that continue earlier ones.
pub(crate) fn first_met(tree: &Tree, past: &Past<'_>) -> Result<WordFile> {
    let ids: FxHashSet<&str> = tree.entries.iter().map(|entry| entry.node.id.as_str()).collect();
    let mut vanished: FxHashMap<Place<'_>, Vec<(&StoredNode, &StoredWord)>> = FxHashMap::default();
    for stored in past.nodes().iter().filter(|stored| stored.word && !ids.contains(stored.id.as_str())) {
        let latest = past.ledger.on(&stored.id).last().map(|&(word, _)| (stored, word));
        vanished.entry((stored.kind, stored.role, stored.element.as_deref())).or_default().extend(latest);
    }
    let mut file = WordFile::default();
    for entry in &tree.entries {
        let Basis::Word(word) = &entry.basis else { continue };
        if !past.ledger.on(&entry.node.id).is_empty() {
            continue;
        }
        let node = &entry.node;
        let candidates =
            vanished.get(&(node.kind, node.role, node.element.as_deref())).map_or(&[][..], Vec::as_slice);
        if let Some(was) = predecessor(word, entry, candidates) {
            file.continuations.push(Continuation { node: node.id.clone(), was: was.id.clone() });
        } else if !word.files.is_empty() && word.missing_file().is_none() && word.unfit_report().is_none() {
            file.words.push(word.stored(entry, past.models, None)?);
        }
    }
    Ok(file)
}

/// The vanished node with the same claim or, where the id changes with the claim, with one of the same files.
fn predecessor<'a>(
    word: &Word,
    entry: &Entry,
    candidates: &[(&'a StoredNode, &StoredWord)],
) -> Option<&'a StoredNode> {
    let about_the_tool = matches!(entry.node.role, Some(Role::Analysis | Role::Lift));
    let likeness = |stored: &StoredWord| {
        let shares_a_file = stored
            .files
            .iter()
            .any(|old| word.files.iter().any(|new| old.path == new.path || old.sha256 == new.sha256));
        let (same_claim, same_subject) = (stored.claim == word.claim, stored.subject == word.subject);
        let related =
            if about_the_tool { same_subject } else { same_claim || (shares_a_file && word.named_by_claim) };
        related.then_some((same_claim, same_subject, stored.when == word.when, shares_a_file))
    };
    let ranked = candidates.iter().filter_map(|&(node, stored)| Some((likeness(stored)?, node)));
    let mut best = None;
    for (rank, node) in ranked {
        if best.is_none_or(|(top, _)| rank > top) {
            best = Some((rank, node));
        }
        if rank == (true, true, true, true) {
            break;
        }
    }
    best.map(|(_, node)| node)
}
