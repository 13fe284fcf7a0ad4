//! Machine evidence in the products whose model has changed.

use famcheck_fts::Checker;
use famcheck_logic::{ProductSet, Result};
use rayon::prelude::*;

use super::forward::Marks;
use super::{EvidenceMode, Value};
use crate::argument::{Analysis, Basis, Tree};
use crate::baseline::Past;

/// A goal that held in some products which have changed since.
struct Doubt<'a> {
    analysis: &'a dyn Analysis,
    checker: &'a Checker<'a>,
    products: ProductSet,
    marks: &'a mut Marks,
}

pub(super) fn judge(
    tree: &Tree,
    checkers: &[Checker<'_>],
    past: &Past<'_>,
    mode: EvidenceMode,
    marks: &mut [Option<Marks>],
) -> Result<()> {
    let mut doubts = Vec::new();
    for (entry, marks) in tree.entries.iter().zip(marks) {
        let (Basis::Analysis(analysis), Some(marks), Some(&model)) =
            (&entry.basis, marks, entry.models.first())
        else {
            continue;
        };
        let Some(recorded) = past.recorded(entry)? else { continue };
        marks.refutations = recorded.current.refutations;
        let products = recorded.outdated.minus(&marks.suspended)?;
        if !products.is_empty() {
            doubts.push(Doubt { analysis: analysis.as_ref(), checker: &checkers[model], products, marks });
        }
    }
    let results: Vec<Result<()>> = doubts.into_par_iter().map(|doubt| doubt.settle(mode)).collect();
    results.into_iter().collect()
}

impl Doubt<'_> {
    fn settle(self, mode: EvidenceMode) -> Result<()> {
        match mode {
            EvidenceMode::Changed => self.marks.add(Value::Recheck, &self.products, "the model has changed"),
            EvidenceMode::Rerun => {
                let outcome = self.analysis.run(self.checker, &self.products)?;
                self.marks.add(
                    Value::Reuse,
                    &self.products.and(&outcome.holds)?,
                    "the model has changed, and it holds when run again",
                );
                self.marks.add(
                    Value::Revise,
                    &self.products.minus(&outcome.holds)?,
                    "the model has changed, and it fails when run again",
                );
                self.marks.refutations.extend(outcome.refutations);
            }
        }
        Ok(())
    }
}
