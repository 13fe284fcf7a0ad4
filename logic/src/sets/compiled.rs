//! What the clones of a family share: its variables, and which of them products are made of.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::bdd::Bdd;
use super::variables::Variables;
use crate::{Error, ErrorKind, Expr, FeatureModel, Result};

pub(super) struct Compiled {
    pub(super) model: FeatureModel,
    /// Those that products are made of: the model's, or in a projection some of them.
    pub(super) features: Vec<String>,
    pub(super) variables: Variables,
    /// By level: whether the variable is one of `features`.
    pub(super) kept: Vec<bool>,
    /// The model's constraints with the forced values put in.
    pub(super) constraints: Vec<Expr>,
    pub(super) valid: Bdd,
    /// A case prints the same few sets on thousands of nodes.
    pub(super) printed: Mutex<FxHashMap<Bdd, Expr>>,
}

impl Compiled {
    /// The level of a feature that products are made of.
    pub(super) fn level_of(&self, name: &str) -> Option<usize> {
        self.variables.level_of(name).filter(|&level| self.kept[level])
    }

    /// The number of those features.
    pub(super) fn width(&self) -> usize {
        self.features.len()
    }

    pub(super) fn is_feature_of_model(&self, name: &str) -> bool {
        self.variables
            .level_of(name)
            .is_some_and(|level| self.variables.order[level] < self.model.features().len())
    }

    pub(super) fn is_left_out(&self, name: &str) -> bool {
        self.is_feature_of_model(name) && self.level_of(name).is_none()
    }

    /// A feature that was projected away is neither on nor off, so taking it as off would give a wrong set.
    pub(super) fn refuse_left_out(&self, name: &str) -> Result<()> {
        if self.is_left_out(name) {
            let message = format!("the feature model is projected onto features that `{name}` is not among");
            return Err(Error::new(ErrorKind::Invalid, message)
                .with_help("name it in a condition of the model or the case"));
        }
        Ok(())
    }

    /// The levels of these features, ascending, and the conjunction of all other features.
    pub(super) fn split_features<'a>(
        &self,
        features: impl Iterator<Item = &'a str>,
    ) -> Result<(Vec<usize>, Bdd)> {
        let mut wanted = vec![false; self.kept.len()];
        for name in features {
            self.refuse_left_out(name)?;
            self.level_of(name).into_iter().for_each(|level| wanted[level] = true);
        }
        let others =
            self.variables.cube((0..wanted.len()).filter(|&level| self.kept[level] && !wanted[level]))?;
        Ok(((0..wanted.len()).filter(|&level| wanted[level]).collect(), others))
    }

    /// The diagram of an expression, without the feature model. Unknown features are off.
    pub(super) fn compile(&self, expr: &Expr) -> Result<Bdd> {
        if self.features.len() == self.kept.len() {
            return self.variables.compile(expr);
        }
        expr.features().into_iter().try_for_each(|name| self.refuse_left_out(name))?;
        self.variables.compile(&expr.assign(&|name| self.level_of(name).is_none().then_some(false)))
    }
}
