//! The products that two versions of a feature model share.

use rustc_hash::FxHashSet;

use super::{Family, ProductSet, Set, SetReader, SetWriter, conjoin};
use crate::{Expr, Result};

#[doc(hidden)]
impl Family {
    /// The products of this family that are valid in the other too, with the same features on.
    ///
    /// In a projection a product stands for many whole ones, and it is shared only if they all are. That is decided
    /// on the whole feature models, so a new product never passes as a kept one.
    pub fn shared_with(&self, other: &Family) -> Result<ProductSet> {
        if self.is(other) || self.0.model == other.0.model {
            return Ok(self.all());
        }
        let (own, theirs) = (&self.0.model, &other.0.model);
        let added = own.features().iter().filter(|name| !other.0.is_feature_of_model(name));
        let uses_a_new_feature = Expr::any(added.cloned().map(Expr::Feature));
        if !self.is_projected() && !other.is_projected() && !theirs.auxiliary().is_empty() {
            let mut writer = SetWriter::new(other, other.features().iter().map(String::as_str))?;
            let valid = writer.add(&other.all())?;
            return SetReader::new(writer.table(), &self.all())
                .get(valid)?
                .minus(&self.select(&uses_a_new_feature)?);
        }
        // Each of their auxiliary variables takes the value of ours with that name. That may miss shared products,
        // but it invents none.
        let known: FxHashSet<&Expr> = own.constraints().iter().collect();
        let absent = |name: &str| {
            let alike = self.0.variables.level_of(name).is_some()
                && self.0.is_feature_of_model(name) == other.0.is_feature_of_model(name);
            (!alike).then_some(false)
        };
        let lacking = |constraint: &&Expr| {
            !known.contains(constraint)
                || constraint.features().into_iter().any(|name| absent(name).is_some())
        };
        let broken =
            theirs.constraints().iter().filter(lacking).map(|constraint| !constraint.assign(&absent));
        let mut ways_to_be_new = std::iter::once(uses_a_new_feature).chain(broken);
        let (variables, kept) = (&self.0.variables, &self.0.kept);
        let shared = if kept.iter().all(|&kept| kept) {
            ways_to_be_new
                .try_fold(self.0.valid.clone(), |shared, way| shared.minus(&variables.compile(&way)?))?
        } else {
            let with_one = [self.0.constraints.as_slice(), &[Expr::any(ways_to_be_new)]].concat();
            self.0.valid.minus(&conjoin::projected(
                variables,
                &crate::feature::propagated(with_one),
                kept,
            )?)?
        };
        Ok(ProductSet::new(self, shared))
    }
}
