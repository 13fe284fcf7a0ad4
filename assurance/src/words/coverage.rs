//! In which products a person's word is current.

use famcheck_logic::{ProductSet, Result};

use super::{HashedFile, Review, Word};
use crate::argument::{Entry, Kind, Note, Tree};
use crate::baseline::{Past, StoredWord};

/// The products of a node in which no word on it is current, with the reasons. All these sets are disjoint.
#[derive(Default)]
pub(crate) struct Coverage {
    /// There never was a word, or its file is gone.
    pub(crate) open: Option<Note>,
    /// There was one, but something that it is bound to has changed.
    pub(crate) stale: Vec<Note>,
    /// The reviews that are current in some products.
    pub(crate) reviews: Vec<Review>,
}

pub(crate) fn coverage(tree: &Tree, entry: &Entry, word: &Word, past: &Past<'_>) -> Result<Coverage> {
    let (present, mut coverage) = (&entry.node.present, Coverage::default());
    if let Some(path) = word.missing_file() {
        coverage.open = Some(Note::new(present.clone(), format!("{path} is missing or empty")));
        return Ok(coverage);
    }
    if let Some(fault) = word.unfit_report() {
        coverage.stale.push(Note::new(present.clone(), fault));
        return Ok(coverage);
    }
    let (mut rest, mut lapses) = (present.clone(), Vec::new());
    let given = past.ledger.on(&entry.node.id);
    for &(stored, review) in given.iter().rev() {
        let mut current = scope(stored, entry, past)?;
        for lapse in lapses_of(stored, tree, entry, word, past)? {
            lapses.push(Note::new(lapse.products.and(&current)?, lapse.text));
            current = current.minus(&lapse.products)?;
        }
        rest = rest.minus(&current)?;
        coverage
            .reviews
            .extend(review.filter(|_| !current.is_empty()).map(|review| Review::new(review, current)));
    }
    for lapse in lapses {
        let products = lapse.products.and(&rest)?;
        rest = rest.minus(&products)?;
        match coverage.stale.iter_mut().find(|known| known.text == lapse.text) {
            Some(known) => known.products = known.products.or(&products)?,
            None => coverage.stale.extend((!products.is_empty()).then(|| Note::new(products, lapse.text))),
        }
    }
    match (rest.is_empty(), word.files.is_empty(), given.is_empty()) {
        (true, ..) => {}
        (_, true, _) => coverage.open = Some(Note::new(rest, what_is_wanted(entry))),
        (_, false, true) => coverage.open = Some(Note::new(rest, "no build has met this evidence yet")),
        (_, false, false) => {
            coverage.stale.push(Note::new(rest, "the evidence was given for other products"))
        }
    }
    Ok(coverage)
}

fn what_is_wanted(entry: &Entry) -> &'static str {
    use crate::argument::Role::{Analysis, Lift};
    match entry.node.role {
        Some(Analysis | Lift) => "it has no `tool_evidence` and no review",
        _ => "it has no `justified_by` and no review",
    }
}

/// The node's products that a word was given for.
fn scope(stored: &StoredWord, entry: &Entry, past: &Past<'_>) -> Result<ProductSet> {
    let given = past.select(&stored.products)?.and(&entry.node.present)?;
    match stored.models.values().next() {
        Some(hash) => given.and(&past.change(hash, entry.models.first().copied().unwrap_or(0))?.kept),
        None => Ok(given),
    }
}

/// Each thing that has changed since a word was given, with the products that it affects.
fn lapses_of(
    stored: &StoredWord,
    tree: &Tree,
    entry: &Entry,
    word: &Word,
    past: &Past<'_>,
) -> Result<Vec<Note>> {
    let present = &entry.node.present;
    if let Some(edit) = edit_since(stored, entry, word) {
        return Ok(vec![Note::new(present.clone(), edit)]);
    }
    let mut lapses = Vec::new();
    for &model in &entry.models {
        let only =
            stored.models.values().next().filter(|_| stored.models.len() == 1 && entry.models.len() == 1);
        let changed = match stored.models.get(&past.models.0[model].name).or(only) {
            Some(hash) => present.minus(&past.change(hash, model)?.unchanged)?,
            None => present.clone(),
        };
        lapses.push(Note::new(changed, "the model has changed since the evidence was given"));
    }
    if !stored.premises.is_empty() {
        let mut today = rustc_hash::FxHashMap::default();
        for child in entry.children.iter().map(|&child| &tree.entries[child].node) {
            today.extend(past.ledger.ids(&child.id).into_iter().rev().map(|id| (id, &child.present)));
        }
        for premise in &stored.premises {
            let needed = past.select(premise.when.as_deref().unwrap_or("true"))?;
            let lost = today
                .get(premise.id.as_str())
                .map_or_else(|| Ok(needed.clone()), |kept| needed.minus(kept))?;
            lapses.extend(
                (!lost.is_empty())
                    .then(|| Note::new(lost, format!("it has lost its subgoal `{}`", premise.id))),
            );
        }
    }
    Ok(lapses)
}

/// An edit that makes a word stale in all products. Renaming a file is none.
fn edit_since(stored: &StoredWord, entry: &Entry, word: &Word) -> Option<String> {
    let not_among = |files: &[HashedFile], others: &[HashedFile]| {
        files
            .iter()
            .find(|file| others.iter().all(|other| other.sha256 != file.sha256))
            .map(|file| file.path.clone())
    };
    let what = if stored.claim != word.claim {
        "the claim".to_owned()
    } else if stored.subject != word.subject {
        if entry.node.kind == Kind::Strategy { "the strategy's text" } else { "the formula or query" }
            .to_owned()
    } else if stored.when != word.when {
        "the goal's `when`".to_owned()
    } else if stored.models.len() != entry.models.len() {
        "the goal's `model`".to_owned()
    } else if let Some(path) = not_among(&word.files, &stored.files) {
        path
    } else {
        return not_among(&stored.files, &word.files)
            .map(|path| format!("{path} is no longer part of the evidence"));
    };
    Some(format!("{what} has changed since the evidence was given"))
}
