//! A feature model compiled, so that sets of its products can be made.

use std::fmt;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;

use super::bdd::Bdd;
use super::compiled::Compiled;
use super::variables::Variables;
use super::{ProductSet, Set, conjoin};
use crate::feature::{backbone, propagated};
use crate::text::unknown_name;
use crate::{Error, ErrorKind, Expr, FeatureModel, Product, Result};

/// Up to this many features, a feature model is compiled whole at any cost.
const ALWAYS_WHOLE: usize = 64;

/// The valid products of a feature model. There is at least one. Clones are cheap and are the same family.
///
/// A feature model that is too large is *projected* onto the features that matter. The family's products are then
/// the choices among those features that some valid product makes, and counts are counts of such choices.
#[derive(Clone)]
pub struct Family(pub(super) Arc<Compiled>);

impl Family {
    /// Compiles a feature model whole. One without products is an error, since every claim would hold of it.
    pub fn new(model: FeatureModel) -> Result<Self> {
        let (features, constraints) =
            (model.features().to_vec(), propagated(model.constraints().iter().cloned()));
        Self::compile(model, features, constraints, false)
    }

    fn compile(
        model: FeatureModel,
        features: Vec<String>,
        constraints: Vec<Expr>,
        bounded: bool,
    ) -> Result<Self> {
        let variables = Variables::new(&model, &constraints)?;
        let mut kept = vec![false; variables.diagrams.len()];
        features.iter().filter_map(|name| variables.level_of(name)).for_each(|level| kept[level] = true);
        let valid = match features.len() == model.features().len() {
            true if bounded || model.auxiliary().is_empty() => {
                conjoin::whole(&variables, &constraints, bounded)?
                    .exists(&variables.cube((0..kept.len()).filter(|&level| !kept[level]))?)?
            }
            _ => conjoin::projected(&variables, &constraints, &kept)?,
        };
        if valid.is_empty() {
            return Err(no_product());
        }
        Ok(Self(Arc::new(Compiled {
            model,
            features,
            variables,
            kept,
            constraints,
            valid,
            printed: Mutex::default(),
        })))
    }

    /// The feature model, whole.
    pub fn feature_model(&self) -> &FeatureModel {
        &self.0.model
    }

    /// The features that products are made of, in the order of their declaration.
    pub fn features(&self) -> &[String] {
        &self.0.features
    }

    /// Whether products are made of only some of the feature model's features.
    pub fn is_projected(&self) -> bool {
        self.0.features.len() < self.0.model.features().len()
    }

    /// The same feature model with these features, too, among those that products are made of.
    ///
    /// It is this very family unless that is projected and lacks one. Names that are not features are passed over.
    pub fn including<'a>(&self, features: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let more: FxHashSet<&str> = features.into_iter().filter(|name| self.0.is_left_out(name)).collect();
        if more.is_empty() {
            return Ok(self.clone());
        }
        let wanted = self
            .0
            .model
            .features()
            .iter()
            .filter(|name| self.has_feature(name) || more.contains(name.as_str()));
        Self::compile(self.0.model.clone(), wanted.cloned().collect(), self.0.constraints.clone(), false)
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
        let value = |name: &str| self.has_feature(name).then(|| product.has(name));
        let parts = self.0.model.constraints().iter().flat_map(|all| {
            if let Expr::And(parts) = all { parts.as_slice() } else { std::slice::from_ref(all) }
        });
        let broken = parts.into_iter().find(|part| part.assign(&value) == Expr::Const(false));
        let error = Error::new(ErrorKind::Invalid, format!("{product} is not a valid product"));
        Err(broken
            .into_iter()
            .fold(error, |error, broken| error.with_help(format!("it breaks the constraint `{broken}`"))))
    }
}

#[doc(hidden)]
impl Family {
    /// Compiles a feature model whole if it is small enough, and otherwise projects it onto `wanted`.
    pub fn fitted<'a>(model: FeatureModel, wanted: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let (all, constraints) = (model.features().to_vec(), propagated(model.constraints().iter().cloned()));
        let large = all.len() > ALWAYS_WHOLE;
        match Self::compile(model.clone(), all.clone(), constraints.clone(), large) {
            Err(error) if large && error.kind() == ErrorKind::Limit => {}
            done => return done,
        }
        let literal = |(name, on): (&str, bool)| {
            if on { Expr::Feature(name.to_owned()) } else { !Expr::Feature(name.to_owned()) }
        };
        let fixed: Vec<Expr> = backbone(model.variables(), &constraints)
            .ok_or_else(no_product)?
            .into_iter()
            .map(literal)
            .collect();
        let wanted: FxHashSet<&str> = wanted.into_iter().collect();
        let features = all.into_iter().filter(|name| wanted.contains(name.as_str())).collect();
        Self::compile(model, features, propagated(fixed.into_iter().chain(constraints)), false)
    }

    /// Whether products are made of this feature.
    pub fn has_feature(&self, name: &str) -> bool {
        self.0.level_of(name).is_some()
    }

    /// Fails, with a suggestion, unless products are made of this feature.
    pub fn require_feature(&self, name: &str) -> Result<()> {
        self.0.refuse_left_out(name)?;
        let known = self.0.model.features().iter().map(String::as_str);
        if self.has_feature(name) { Ok(()) } else { Err(unknown_name("feature", name, known)) }
    }

    /// Like `select`, for an expression from another version of the family: a feature that this one lacks is off.
    pub fn select_foreign(&self, expr: &Expr) -> Result<ProductSet> {
        Ok(ProductSet::new(self, self.0.valid.and(&self.0.compile(expr)?)?))
    }

    /// Whether both are one compiled family, so that their sets can be combined.
    pub fn is(&self, other: &Family) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

fn no_product() -> Error {
    Error::new(ErrorKind::NoProducts, "the feature model has no valid product")
        .with_help("its constraints contradict each other, so every property would hold vacuously")
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Family").field(&self.0.features).finish()
    }
}
