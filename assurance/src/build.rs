//! Building a case: running its analyses, in those products for which the baseline has no result to keep.

use famcheck_fts::Checker;
use famcheck_logic::{ProductSet, Result};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::argument::{Basis, Entry, Kind, Note, Outcome, Tree};
use crate::baseline::Past;

/// What a build did. Goals are given by id, in the order of the case.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// Whether there were results to start from. If not, every goal counts as added.
    pub from_baseline: bool,
    /// The goals whose analysis result was kept, with the products.
    pub kept: Vec<(String, ProductSet)>,
    /// The goals whose analysis was run, with the products.
    pub rerun: Vec<(String, ProductSet)>,
    /// The goals that the baseline did not have.
    pub added: Vec<String>,
    /// The goals of the baseline that no product needs now.
    pub dropped: Vec<String>,
    /// The nodes whose evidence files were met for the first time, and taken as given.
    pub given: Vec<String>,
}

/// The outcome of each node's analysis, in all its products. If `reuse`, results in the baseline may be kept.
pub(crate) fn analyse(
    tree: &Tree,
    checkers: &[Checker<'_>],
    past: &Past<'_>,
    reuse: bool,
) -> Result<(Vec<Option<Outcome>>, Repair)> {
    let mut repair = Repair { from_baseline: reuse, ..Repair::default() };
    let mut starts = Vec::with_capacity(tree.entries.len());
    for entry in &tree.entries {
        let node = &entry.node;
        if node.kind == Kind::Goal && (!reuse || past.node(entry).is_none()) {
            repair.added.push(node.id.clone());
        }
        let recorded =
            if reuse && matches!(entry.basis, Basis::Analysis(_)) { past.recorded(entry)? } else { None };
        // Refuted products are analysed again, so that their counterexamples are those of a build from nothing.
        starts.push(recorded.map(|recorded| Outcome { refutations: Vec::new(), ..recorded.current }));
    }
    let results = tree.entries.par_iter().zip(starts).map(|(entry, start)| complete(entry, start, checkers));
    let mut outcomes = Vec::with_capacity(tree.entries.len());
    for (entry, result) in tree.entries.iter().zip(results.collect::<Vec<_>>()) {
        let Some((outcome, kept)) = result? else {
            outcomes.push(None);
            continue;
        };
        let listed = |products: ProductSet| (!products.is_empty()).then(|| (entry.node.id.clone(), products));
        repair.rerun.extend(listed(entry.node.present.minus(&kept)?));
        repair.kept.extend(listed(kept));
        outcomes.push(Some(outcome));
    }
    let ids: FxHashSet<&str> = tree.entries.iter().map(|entry| entry.node.id.as_str()).collect();
    let gone = past
        .nodes()
        .iter()
        .filter(|stored| reuse && stored.kind == Kind::Goal && !ids.contains(stored.id.as_str()));
    repair.dropped = gone.map(|stored| stored.id.clone()).collect();
    Ok((outcomes, repair))
}

/// Extends an outcome to all the node's products. Also returns the products that needed no run.
fn complete(
    entry: &Entry,
    start: Option<Outcome>,
    checkers: &[Checker<'_>],
) -> Result<Option<(Outcome, ProductSet)>> {
    let (Basis::Analysis(analysis), Some(&model)) = (&entry.basis, entry.models.first()) else {
        return Ok(None);
    };
    let mut outcome = start.unwrap_or_else(|| Outcome::new(entry.node.present.family().none()));
    let (kept, rest) = (outcome.holds.clone(), entry.node.present.minus(&outcome.holds)?);
    if !rest.is_empty() {
        let found = analysis.run(&checkers[model], &rest)?;
        outcome.holds = kept.or(&found.holds.and(&rest)?)?;
        outcome.refutations = found.refutations;
        add_notes(&mut outcome.notes, found.notes)?;
    }
    Ok(Some((outcome, kept)))
}

/// Joins notes with the same text, in an order that does not depend on which were kept.
fn add_notes(notes: &mut Vec<Note>, more: Vec<Note>) -> Result<()> {
    for note in more {
        match notes.iter_mut().find(|known| known.text == note.text) {
            Some(known) => known.products = known.products.or(&note.products)?,
            None => notes.push(note),
        }
    }
    notes.sort_by(|a, b| a.text.cmp(&b.text));
    Ok(())
}
