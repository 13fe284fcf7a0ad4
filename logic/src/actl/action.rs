//! Action formulas, which both logics use.

use crate::text::Name;

/// The name of the action that models and formulas also write as `-` or leave empty.
pub const TAU: &str = "tau";

/// A set of actions.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Actions {
    /// Every action, or none.
    Const(bool),
    /// One action.
    Named(Name),
    /// Every other action.
    Not(Box<Actions>),
    /// The intersection.
    And(Vec<Actions>),
    /// The union.
    Or(Vec<Actions>),
}

impl Actions {
    /// Whether the action of this name is in the set.
    pub fn contains(&self, action: &str) -> bool {
        match self {
            Self::Const(value) => *value,
            Self::Named(name) => name.text == action,
            Self::Not(inner) => !inner.contains(action),
            Self::And(operands) => operands.iter().all(|operand| operand.contains(action)),
            Self::Or(operands) => operands.iter().any(|operand| operand.contains(action)),
        }
    }

    /// The names mentioned, from left to right.
    pub fn names(&self) -> Vec<&Name> {
        match self {
            Self::Const(_) => Vec::new(),
            Self::Named(name) => vec![name],
            Self::Not(inner) => inner.names(),
            Self::And(operands) | Self::Or(operands) => operands.iter().flat_map(Self::names).collect(),
        }
    }
}
