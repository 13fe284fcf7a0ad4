//! The order of BDD variables. OxiDD does not reorder, so it is chosen once, from the constraints.

use rustc_hash::FxHashMap;

use crate::FeatureModel;

/// Below this many features any order is fine, and the declared one prints best.
const SMALL: usize = 20;
const ROUNDS: usize = 50;

/// The features' indices from the top of the diagrams down.
///
/// This is FORCE (Aloul, Markov and Sakallah): each feature moves to the mean of the centres of its
/// constraints. The order in which the constraints span least is kept.
pub(super) fn variable_order(model: &FeatureModel, index: &FxHashMap<String, usize>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..model.features().len()).collect();
    if order.len() <= SMALL {
        return order;
    }
    let groups: Vec<Vec<usize>> = super::family::conjuncts(model.constraints())
        .iter()
        .map(|constraint| constraint.features().iter().filter_map(|&name| index.get(name).copied()).collect())
        .filter(|group: &Vec<usize>| group.len() > 1)
        .collect();
    let mut best = (usize::MAX, order.clone());
    for _ in 0..ROUNDS {
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, &feature)| position[feature] = at);
        let mut pull = vec![(0.0, 0.0); order.len()];
        let mut span = 0;
        for group in &groups {
            let places = || group.iter().map(|&feature| position[feature]);
            span += places().max().unwrap_or(0) - places().min().unwrap_or(0);
            let centre = places().sum::<usize>() as f64 / group.len() as f64;
            group
                .iter()
                .for_each(|&feature| pull[feature] = (pull[feature].0 + centre, pull[feature].1 + 1.0));
        }
        if span < best.0 {
            best = (span, order.clone());
        }
        let wanted = |f: usize| if pull[f].1 > 0.0 { pull[f].0 / pull[f].1 } else { position[f] as f64 };
        order.sort_by(|&a, &b| wanted(a).total_cmp(&wanted(b)));
    }
    best.1
}
