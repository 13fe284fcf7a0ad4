//! Cutting a set of products into parts of equal size, without listing any.

use num_bigint::BigUint;

use super::ProductSet;
use crate::{Expr, Result};

/// A part is not cut further once it has less than this power of a half of the products, so conditions stay short.
const RESOLUTION: u32 = 24;

impl ProductSet {
    /// The first `numerator / denominator` of the products, in the order of their values for `features`.
    ///
    /// Products with the same values stay together. The result depends only on the fraction's value, and grows with it.
    #[doc(hidden)]
    pub fn leading(&self, features: &[String], numerator: u64, denominator: u64) -> Result<Self> {
        if numerator >= denominator {
            return Ok(self.clone());
        }
        let total = self.count().0;
        let (mut wanted, mut taken, mut rest) =
            (&total * numerator / denominator, self.family().none(), self.clone());
        for name in features {
            if wanted == BigUint::ZERO || rest.count().0 << RESOLUTION < total {
                break;
            }
            let off = rest.minus(&self.family().select(&Expr::Feature(name.clone()))?)?;
            let size = off.count().0;
            if size <= wanted {
                (wanted, taken, rest) = (wanted - size, taken.or(&off)?, rest.minus(&off)?);
            } else {
                rest = off;
            }
        }
        Ok(taken)
    }
}
