//! The model that every analysis works on.

use std::ops::Range;

use famcheck_logic::{Expr, Family};

use super::Names;
use crate::promela::Data;

pub(crate) type StateId = u32;
pub(crate) type ActionId = u32;
/// An index into a model's distinct presence conditions.
pub(crate) type ConditionId = u32;

/// The condition `true`.
pub(crate) const ALWAYS: ConditionId = 0;

#[derive(Debug, Clone, Default)]
pub(crate) struct State {
    pub(crate) condition: ConditionId,
    /// Sorted, without repeats.
    pub(crate) propositions: Vec<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(crate) source: StateId,
    pub(crate) action: ActionId,
    pub(crate) target: StateId,
    pub(crate) condition: ConditionId,
    /// An index into the notes. The first note is the empty one.
    pub(crate) note: u32,
}

/// A featured transition system: states and transitions with presence conditions over a family of products.
///
/// Its initial state is present in every product.
#[derive(Debug, Clone)]
pub struct Fts {
    pub(crate) family: Family,
    pub(crate) initial: StateId,
    pub(crate) states: Vec<State>,
    /// Grouped by source, and otherwise in the order written.
    pub(crate) transitions: Vec<Transition>,
    /// Where each state's transitions start, and where the last state's end.
    pub(crate) starts: Vec<u32>,
    pub(crate) conditions: Vec<Expr>,
    pub(crate) state_names: Names,
    pub(crate) actions: Names,
    pub(crate) propositions: Names,
    pub(crate) notes: Names,
    pub(crate) warnings: Vec<String>,
    /// For a model made from a program.
    pub(crate) data: Option<Data>,
}

impl Fts {
    /// The products.
    pub fn family(&self) -> &Family {
        &self.family
    }

    /// The names of the states, in the order of their first mention.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &str> {
        self.state_names.iter()
    }

    /// The name of the initial state.
    pub fn initial_state(&self) -> &str {
        self.state_names.name(self.initial)
    }

    /// The number of transitions.
    pub fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    /// The actions that formulas may name.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = &str> {
        self.actions.iter()
    }

    /// The propositions that formulas may name, besides the states.
    pub fn propositions(&self) -> impl ExactSizeIterator<Item = &str> {
        self.propositions.iter()
    }

    /// The features that its presence conditions mention, with repeats.
    pub fn features_used(&self) -> impl Iterator<Item = &str> {
        self.conditions.iter().flat_map(Expr::features)
    }

    /// What a user should know about how the file was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same model with these features among those that its products are made of; see [`Family::including`].
    pub fn including<'a>(self, features: impl IntoIterator<Item = &'a str>) -> famcheck_logic::Result<Self> {
        Ok(Self { family: self.family.including(features)?, ..self })
    }

    /// The same model over a family that has all its features, and only products that are valid for it.
    #[doc(hidden)]
    #[must_use]
    pub fn with_family(self, family: &Family) -> Self {
        Self { family: family.clone(), ..self }
    }

    /// The indices of the transitions that leave a state.
    pub(crate) fn leaving(&self, state: StateId) -> Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }

    pub(crate) fn note(&self, transition: &Transition) -> Option<&str> {
        Some(self.notes.name(transition.note)).filter(|note| !note.is_empty())
    }
}
