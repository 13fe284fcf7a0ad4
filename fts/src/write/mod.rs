//! Writing models.

mod aut;
mod dot;
mod drawing;
mod native;
#[cfg(test)]
mod tests;

use famcheck_logic::Expr;

pub use self::drawing::Drawing;
use crate::model::{ALWAYS, Fts, Transition};

/// A model in another tool's format.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Export {
    /// The model's file.
    pub text: String,
    /// The feature model, if the format keeps that in a file of its own.
    pub feature_model: Option<String>,
    /// What the format cannot hold, one sentence each.
    pub losses: Vec<String>,
}

impl Fts {
    /// A transition's condition with its target's, for formats whose states have none.
    fn folded_condition(&self, transition: &Transition) -> Expr {
        let of_target = self.states[transition.target as usize].condition;
        let parts =
            [transition.condition, if of_target == transition.condition { ALWAYS } else { of_target }];
        Expr::all(parts.map(|id| self.conditions[id as usize].clone()))
    }

    /// The actions that no transition has.
    fn unused_actions(&self) -> Vec<&str> {
        let mut used = vec![false; self.actions.len()];
        self.transitions.iter().for_each(|transition| used[transition.action as usize] = true);
        self.actions().zip(used).filter(|(_, used)| !used).map(|(action, _)| action).collect()
    }

    fn lost_notes(&self) -> Option<String> {
        self.transitions
            .iter()
            .any(|transition| transition.note != 0)
            .then(|| "the transitions' notes are lost".to_owned())
    }
}
