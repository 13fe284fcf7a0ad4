//! The place in a case at which a template is instantiated.

use std::cell::RefCell;

use famcheck_fts::internal::select;
use famcheck_fts::{Checker, Match};
use famcheck_logic::{Error, ErrorKind, ProductSet, Result};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Binding, EvidenceFile, Goal, Syntax, Text};

/// What stays the same throughout one instantiation.
pub(crate) struct Surroundings<'a> {
    pub(crate) checkers: &'a [Checker<'a>],
    pub(crate) tool_evidence: &'a [EvidenceFile],
    pub(crate) warnings: RefCell<IndexSet<String>>,
    /// A query under a `for_each` is often the same for every element.
    pub(crate) answers: RefCell<FxHashMap<(usize, String), Vec<Match>>>,
}

/// A goal that is being decomposed: its claim, its products, its model and the elements it is about.
pub struct Site<'a> {
    pub(crate) surroundings: &'a Surroundings<'a>,
    pub(crate) claim: &'a Text,
    pub(crate) products: &'a ProductSet,
    pub(crate) models: &'a [usize],
    pub(crate) bindings: &'a [Binding],
}

impl<'a> Site<'a> {
    /// The goal's claim.
    pub fn claim(&self) -> &str {
        self.claim.as_str()
    }

    /// The products that have the goal.
    pub fn products(&self) -> &ProductSet {
        self.products
    }

    pub(crate) fn model(&self) -> Result<usize> {
        let help = match self.models {
            [only] => return Ok(*only),
            [] => "it is under `model: none`; give it `model: NAME`",
            _ => "the case has several; give it, or a goal above it, `model: NAME`",
        };
        let error =
            Error::new(ErrorKind::Invalid, "this goal analyses a model, but is not about exactly one");
        Err(self.claim.excerpt().locate(error.with_help(help)))
    }

    /// The checker of the goal's model. It is an error if the goal is not about exactly one.
    pub fn checker(&self) -> Result<&'a Checker<'a>> {
        Ok(&self.surroundings.checkers[self.model()?])
    }

    /// A claim or other sentence, with the elements' names in place of `${..}`.
    pub fn prose(&self, text: &Text) -> Result<Text> {
        text.fill(self.bindings, Syntax::Prose)
    }

    /// A formula, with each element as one atom in place of `${..}`.
    pub fn formula(&self, text: &Text) -> Result<Text> {
        text.fill(self.bindings, Syntax::Formula)
    }

    /// Runs a query on the goal's model, in the goal's products.
    pub fn query(&self, query: &Text) -> Result<Vec<Match>> {
        let query = query.fill(self.bindings, Syntax::Query)?;
        let mut answers = self.surroundings.answers.borrow_mut();
        let everywhere = match answers.entry((self.model()?, query.as_str().to_owned())) {
            std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::hash_map::Entry::Vacant(new) => {
                new.insert(self.checker()?.query_written(query.excerpt())?)
            }
        };
        let mut found = everywhere.clone();
        found.iter_mut().try_for_each(|one| one.present.and(self.products).map(|here| one.present = here))?;
        found.retain(|one| !one.present.is_empty());
        Ok(found)
    }

    /// The products here that a subgoal's own `when` leaves it.
    pub(crate) fn products_of(&self, goal: &Goal) -> Result<ProductSet> {
        let Some(when) = &goal.when else { return Ok(self.products.clone()) };
        select(self.products.family(), when.excerpt())?.and(self.products)
    }

    /// Adds a warning that points at a text of the case file.
    pub(crate) fn warn(&self, at: &Text, warning: String) {
        let located = at.excerpt().locate(Error::new(ErrorKind::Invalid, warning));
        self.surroundings.warnings.borrow_mut().insert(located.to_string());
    }
}
