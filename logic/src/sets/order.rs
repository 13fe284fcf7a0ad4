//! The order of BDD variables. OxiDD does not reorder, so it is chosen once, from the constraints.

use petgraph::unionfind::UnionFind;

/// Below this many variables any order is fine, and the declared one prints best.
const SMALL: usize = 20;
const ROUNDS: usize = 100;

/// The variables from the top of the diagrams down. `groups` has those of each constraint.
///
/// This is FORCE (Aloul, Markov and Sakallah): each variable moves to the mean of the centres of its constraints, and
/// the order in which the constraints span least is kept. Parts that share no constraint are not interleaved.
pub(super) fn variable_order(variables: usize, groups: &[Vec<usize>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..variables).collect();
    if variables <= SMALL {
        return order;
    }
    let mut parts = UnionFind::new(variables);
    groups.iter().flat_map(|group| group.windows(2)).for_each(|pair| _ = parts.union(pair[0], pair[1]));
    let mut first = vec![usize::MAX; variables];
    (0..variables).rev().for_each(|variable| first[parts.find_mut(variable)] = variable);
    let part: Vec<usize> = (0..variables).map(|variable| first[parts.find_mut(variable)]).collect();
    order.sort_by_key(|&variable| part[variable]);

    let mut best = (usize::MAX, order.clone());
    for _ in 0..ROUNDS {
        let mut position = vec![0; variables];
        order.iter().enumerate().for_each(|(at, &variable)| position[variable] = at);
        let (mut pull, mut span) = (vec![(0.0, 0.0); variables], 0);
        for group in groups.iter().filter(|group| group.len() > 1) {
            let places = || group.iter().map(|&variable| position[variable]);
            span += places().max().unwrap_or(0) - places().min().unwrap_or(0);
            let centre = places().sum::<usize>() as f64 / group.len() as f64;
            group
                .iter()
                .for_each(|&variable| pull[variable] = (pull[variable].0 + centre, pull[variable].1 + 1.0));
        }
        if span < best.0 {
            best = (span, order.clone());
        }
        let wanted = |v: usize| if pull[v].1 > 0.0 { pull[v].0 / pull[v].1 } else { position[v] as f64 };
        order.sort_by(|&a, &b| part[a].cmp(&part[b]).then(wanted(a).total_cmp(&wanted(b))));
    }
    best.1
}
