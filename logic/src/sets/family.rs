//! A feature model compiled, so that sets of its products can be made.

use std::fmt;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::bdd::Bdd;
use super::{ProductSet, Set};
use crate::text::unknown_name;
use crate::{Error, ErrorKind, Expr, FeatureModel, Product, Result};

/// The valid products of a feature model. There is at least one. Clones are cheap and are the same family.
#[derive(Clone)]
pub struct Family(pub(super) Arc<Compiled>);

pub(super) struct Compiled {
    model: FeatureModel,
    index: FxHashMap<String, usize>,
    /// By feature index.
    levels: Vec<usize>,
    /// By level: the feature's index.
    pub(super) order: Vec<usize>,
    /// By level.
    pub(super) variables: Vec<Bdd>,
    pub(super) valid: Bdd,
    /// A case prints the same few sets on thousands of nodes.
    pub(super) printed: Mutex<FxHashMap<Bdd, Expr>>,
}

impl Family {
    /// Compiles a feature model. One without products is an error, since every claim would hold of it.
    pub fn new(model: FeatureModel) -> Result<Self> {
        let index: FxHashMap<String, usize> = model.features().iter().cloned().zip(0..).collect();
        let order = super::order::variable_order(&model, &index);
        let mut levels = vec![0; order.len()];
        order.iter().enumerate().for_each(|(level, &feature)| levels[feature] = level);
        let variables = Bdd::variables(order.len())?;
        let printed = Mutex::default();
        let mut compiled = Compiled { model, index, levels, order, variables, valid: Bdd::TRUE, printed };
        let constraints = conjuncts(compiled.model.constraints());
        let mut parts = constraints.iter().map(|part| compiled.compile(part)).collect::<Result<Vec<_>>>()?;
        parts.sort_by_cached_key(|part| part.branch().map(|branch| branch.level));
        compiled.valid = balanced(parts, Bdd::TRUE, Bdd::and)?;
        if compiled.valid.is_empty() {
            return Err(Error::new(ErrorKind::NoProducts, "the feature model has no valid product")
                .with_help("its constraints contradict each other, so every property would hold vacuously"));
        }
        Ok(Self(Arc::new(compiled)))
    }

    /// The feature model that was compiled.
    pub fn feature_model(&self) -> &FeatureModel {
        &self.0.model
    }

    /// The features, in the order of their declaration.
    pub fn features(&self) -> &[String] {
        self.0.model.features()
    }

    /// All valid products.
    pub fn all(&self) -> ProductSet {
        ProductSet::new(self, self.0.valid.clone())
    }

    /// No product.
    pub fn none(&self) -> ProductSet {
        ProductSet::new(self, Bdd::FALSE)
    }

    /// The valid products that satisfy an expression. A feature that the family lacks is an error.
    pub fn select(&self, expr: &Expr) -> Result<ProductSet> {
        expr.features().into_iter().try_for_each(|name| self.require_feature(name))?;
        self.select_foreign(expr)
    }

    /// The product with exactly these features on. An unknown feature or a broken constraint is an error.
    pub fn product<'a>(&self, features: impl IntoIterator<Item = &'a str>) -> Result<Product> {
        let product: Product = features.into_iter().collect();
        product.features().try_for_each(|name| self.require_feature(name))?;
        if self.all().contains(&product) {
            return Ok(product);
        }
        let error = Error::new(ErrorKind::Invalid, format!("{product} is not a valid product"));
        Err(match conjuncts(self.0.model.constraints()).into_iter().find(|part| !product.satisfies(part)) {
            Some(broken) => error.with_help(format!("it breaks the constraint `{broken}`")),
            None => error,
        })
    }
}

#[doc(hidden)]
impl Family {
    /// Whether the family has this feature.
    pub fn has_feature(&self, name: &str) -> bool {
        self.0.index.contains_key(name)
    }

    /// Fails, with a suggestion, unless the family has this feature.
    pub fn require_feature(&self, name: &str) -> Result<()> {
        let known = self.features().iter().map(String::as_str);
        if self.has_feature(name) { Ok(()) } else { Err(unknown_name("feature", name, known)) }
    }

    /// Like `select`, for an expression from another version of the family: a feature that this one lacks is off.
    pub fn select_foreign(&self, expr: &Expr) -> Result<ProductSet> {
        self.restrict(&self.0.compile(expr)?)
    }

    /// The products of this family that are valid in the other too, with the same features on.
    pub fn shared_with(&self, other: &Family) -> Result<ProductSet> {
        if self.is(other) || self.0.model == other.0.model {
            return Ok(self.all());
        }
        let mut shared = self.0.valid.clone();
        for (name, &level) in self.features().iter().zip(&self.0.levels) {
            if !other.has_feature(name) {
                shared = shared.minus(&self.0.variables[level])?;
            }
        }
        for constraint in conjuncts(other.0.model.constraints()) {
            shared = shared.and(&self.0.compile(constraint)?)?;
        }
        Ok(ProductSet::new(self, shared))
    }

    /// Whether both are one compiled family, so that their sets can be combined.
    pub fn is(&self, other: &Family) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The valid products among those of a diagram.
    pub(super) fn restrict(&self, bdd: &Bdd) -> Result<ProductSet> {
        Ok(ProductSet::new(self, self.0.valid.and(bdd)?))
    }
}

impl Compiled {
    pub(super) fn level_of(&self, name: &str) -> Option<usize> {
        self.index.get(name).map(|&feature| self.levels[feature])
    }

    pub(super) fn name_at(&self, level: usize) -> &str {
        &self.model.features()[self.order[level]]
    }

    /// The levels of these features, ascending, and the conjunction of all other features.
    pub(super) fn split_features<'a>(
        &self,
        features: impl Iterator<Item = &'a str>,
    ) -> Result<(Vec<usize>, Bdd)> {
        let mut wanted = vec![false; self.variables.len()];
        features.filter_map(|name| self.level_of(name)).for_each(|level| wanted[level] = true);
        let (levels, others): (Vec<usize>, Vec<usize>) = (0..wanted.len()).partition(|&level| wanted[level]);
        let others = others.into_iter().map(|level| self.variables[level].clone()).collect();
        Ok((levels, balanced(others, Bdd::TRUE, Bdd::and)?))
    }

    /// The diagram of an expression, without the feature model. Unknown features are off.
    pub(super) fn compile(&self, expr: &Expr) -> Result<Bdd> {
        let each = |operands: &[Expr]| operands.iter().map(|e| self.compile(e)).collect::<Result<Vec<_>>>();
        match expr {
            Expr::Const(value) => Ok(Bdd::Const(*value)),
            Expr::Feature(name) => {
                Ok(self.level_of(name).map_or(Bdd::FALSE, |level| self.variables[level].clone()))
            }
            Expr::Not(inner) => self.compile(inner)?.not(),
            Expr::And(operands) => balanced(each(operands)?, Bdd::TRUE, Bdd::and),
            Expr::Or(operands) => balanced(each(operands)?, Bdd::FALSE, Bdd::or),
            Expr::Xor(operands) => balanced(each(operands)?, Bdd::FALSE, Bdd::xor),
            Expr::Implies(left, right) => self.compile(left)?.minus(&self.compile(right)?)?.not(),
            Expr::Iff(left, right) => self.compile(left)?.xor(&self.compile(right)?)?.not(),
        }
    }
}

/// The constraints with their outer conjunctions taken apart.
pub(super) fn conjuncts(constraints: &[Expr]) -> Vec<&Expr> {
    let (mut parts, mut pending) = (Vec::new(), constraints.iter().rev().collect::<Vec<_>>());
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::And(operands) => pending.extend(operands.iter().rev()),
            _ => parts.push(expr),
        }
    }
    parts
}

/// Joins neighbours pairwise. Joining from the left would rebuild the growing diagram for every operand.
pub(super) fn balanced(mut parts: Vec<Bdd>, unit: Bdd, join: fn(&Bdd, &Bdd) -> Result<Bdd>) -> Result<Bdd> {
    while parts.len() > 1 {
        parts = parts
            .chunks(2)
            .map(|pair| join(&pair[0], pair.get(1).unwrap_or(&unit)))
            .collect::<Result<_>>()?;
    }
    Ok(parts.pop().unwrap_or(unit))
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Family").field(&self.0.model).finish()
    }
}
