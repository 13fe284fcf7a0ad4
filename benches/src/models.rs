//! A family of controllers whose products and states scale separately.

use std::fmt::Write;

use famcheck_fts::Fts;
use famcheck_fts::internal::Dice;
use famcheck_logic::Result;

/// In LTL, then v-ACTL. They hold in every product, so no check can stop early.
pub const SAFETY: [&str; 2] = ["G (alarm -> X !dosing)", "AG (alarm implies AX not dosing)"];
/// Likewise.
pub const LIVENESS: [&str; 2] = ["G (alarm -> F idle)", "AG (alarm implies AF idle)"];

/// A liveness property under so many weak fairness premises. It holds in every product.
pub fn fairness(premises: usize) -> String {
    let premises: Vec<String> =
        (0..premises).map(|at| format!("G F {{a{} or a{}}}", at % 8, (at / 8 + at + 1) % 8)).collect();
    format!("{} -> {}", premises.join(" & "), LIVENESS[0])
}

/// States come in tens: `idle`, `alarm`, two of recovery, three `dosing` and three plain ones.
///
/// Each has one transition that all products have and three with conditions, so all products differ.
#[derive(Debug, Clone, Copy)]
pub struct Plant {
    /// A multiple of ten.
    pub states: usize,
    /// The features are free, so there are two to this power products.
    pub features: usize,
}

impl Plant {
    /// The model in the native format.
    ///
    /// With up to 12 features, transitions and features are spread at random. With more, each stretch of states has
    /// its own few features and its transitions stay near, as the parts of a real system do.
    pub fn text(self) -> String {
        let (dice, tens, local) = (&mut Dice::new(1), self.states / 10, self.features > 12);
        let mut text = "actions a0, a1, a2, a3, a4, a5, a6, a7\ninitial s0\n".to_owned();
        (0..self.features).for_each(|feature| _ = writeln!(text, "features F{feature}"));
        for state in 0..self.states {
            let proposition =
                [" is idle", " is alarm", "", "", " is dosing", " is dosing", " is dosing", "", "", ""]
                    [state % 10];
            _ = writeln!(text, "state s{state}{proposition}");
        }
        for (state, way) in (0..self.states).flat_map(|state| (0..4).map(move |way| (state, way))) {
            let ten = if way == 0 && state % 10 == 0 || local {
                (state / 10 + 1 - dice.below(2) * way.min(1)) % tens
            } else {
                dice.below(tens)
            };
            let unit = match (state % 10, way) {
                (0, 0) | (3, _) => 0,
                (1, _) => 2,
                (2, _) => dice.pick(&[0, 3]),
                _ => dice.below(10),
            };
            let near = state * self.features / self.states;
            let mut literal = || {
                format!(
                    "{}F{}",
                    dice.pick(&["", "", "!"]),
                    if local {
                        (near + dice.below(2)).min(self.features - 1)
                    } else {
                        dice.below(self.features)
                    }
                )
            };
            let when = match way {
                _ if way == 0 || self.features == 0 => String::new(),
                3 => format!(" when {} & {}", literal(), literal()),
                _ => format!(" when {}", literal()),
            };
            _ = writeln!(text, "s{state} -> s{} : a{}{when}", 10 * ten + unit, dice.below(8));
        }
        text
    }

    /// The model.
    pub fn model(self) -> Result<Fts> {
        Fts::parse("plant.fts", &self.text())
    }
}

#[cfg(test)]
mod tests {
    use famcheck_fts::{CheckOptions, Checker, Property};

    use super::*;

    #[test]
    fn the_properties_hold_in_every_product() {
        for features in [6, 40] {
            let fts = Plant { states: 200, features }.model().unwrap();
            let properties = [SAFETY, LIVENESS]
                .map(|[ltl, actl]| [Property::ltl(ltl), Property::actl(actl), Property::ltl(&fairness(4))])
                .concat();
            let verdicts =
                Checker::new(&fts, &CheckOptions::default()).unwrap().check_all(&properties).unwrap();
            assert!(verdicts.iter().all(|verdict| verdict.holds.is_all()));
        }
    }
}
