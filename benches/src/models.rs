//! A family of controllers whose products and states scale separately.

use std::fmt::Write;

use famcheck_fts::Fts;
use famcheck_fts::internal::Dice;
use famcheck_logic::{Product, Result};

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

/// The products of a plant with so many features.
pub fn every_product(features: usize) -> Vec<Product> {
    let names: Vec<String> = (0..features).map(|feature| format!("F{feature}")).collect();
    let product =
        |bits: usize| (0..features).filter(|at| bits >> at & 1 == 1).map(|at| names[at].as_str()).collect();
    (0..1 << features).map(product).collect()
}

/// States come in tens: `idle`, `alarm`, two of recovery, three `dosing` and three plain ones.
///
/// Each has one transition that all products have and three with conditions, so all products differ.
/// A trap that violates the properties lies behind a feature and then its negation. No product gets there, but a
/// checker cannot tell so from the graph alone.
#[derive(Debug, Clone, Copy)]
pub struct Plant {
    /// A multiple of ten.
    pub states: usize,
    /// The features are free, so there are two to this power products.
    pub features: usize,
}

impl Plant {
    /// The model in the native format, with locality if it has more than 12 features.
    pub fn text(self) -> String {
        self.text_with_locality(self.features > 12)
    }

    /// Without locality, transitions and features are spread at random. With it, each stretch of states has its own
    /// few features and its transitions stay near, as the parts of a real system do.
    pub fn text_with_locality(self, local: bool) -> String {
        let (dice, tens) = (&mut Dice::new(1), self.states / 10);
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
                        (near + dice.below(2)).min(self.features.max(1) - 1)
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
        if self.features > 0 {
            text += "state trapped is alarm\ntrapped -> trapped : a0\ntrapped -> s4 : a1\n";
        }
        for feature in 0..self.features {
            let near = feature * tens / self.features * 10;
            _ = writeln!(text, "s{near} -> t{feature} : a0 when F{feature}\nt{feature} -> s{near} : a1");
            _ = writeln!(text, "t{feature} -> trapped : a2 when !F{feature}");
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
