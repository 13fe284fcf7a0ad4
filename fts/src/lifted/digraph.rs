//! Flat adjacency lists and the searches on them. None recurses, since a model may be one long chain.

use std::collections::VecDeque;
use std::ops::Range;

/// For each vertex a list of items, all in one array.
#[derive(Debug, Clone)]
pub(crate) struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    pub(crate) fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Sorts items to their vertices, keeping their order.
    pub(crate) fn grouped(vertices: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0u32; vertices + 2];
        pairs.clone().for_each(|(vertex, _)| starts[vertex as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = vec![T::default(); starts[vertices + 1] as usize];
        pairs.for_each(|(vertex, item)| {
            let next = &mut starts[vertex as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// Adds an item to the vertex in the making.
    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the vertex in the making.
    pub(crate) fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    pub(crate) fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    /// Where a vertex's items are among all items.
    #[inline]
    pub(crate) fn range(&self, vertex: u32) -> Range<usize> {
        self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn of(&self, vertex: u32) -> &[T] {
        &self.items[self.range(vertex)]
    }

    /// Every item with its vertex.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        (0..self.vertices() as u32).flat_map(|vertex| self.of(vertex).iter().map(move |&item| (vertex, item)))
    }
}

/// The strongly connected component of each vertex, by Tarjan's algorithm. `follow` gives the target of each
/// edge that counts. No edge leads to a component with a higher number.
pub(crate) fn components<T: Copy + Default>(
    edges: &Adjacency<T>,
    follow: impl Fn(&T) -> Option<u32>,
) -> Vec<u32> {
    const UNSET: u32 = u32::MAX;
    let mut component = vec![UNSET; edges.vertices()];
    let mut number = vec![UNSET; edges.vertices()];
    let (mut open, mut path) = (Vec::new(), Vec::new());
    let mut found = 0;
    for root in 0..edges.vertices() as u32 {
        let mut entering = Some(root).filter(|&root| number[root as usize] == UNSET);
        loop {
            if let Some(vertex) = entering.take() {
                number[vertex as usize] = open.len() as u32;
                path.push((vertex, open.len() as u32, edges.of(vertex).iter()));
                open.push(vertex);
            }
            let Some((vertex, low, rest)) = path.last_mut() else { break };
            for target in rest.filter_map(&follow) {
                if number[target as usize] == UNSET {
                    entering = Some(target);
                    break;
                } else if component[target as usize] == UNSET {
                    *low = number[target as usize].min(*low);
                }
            }
            if entering.is_some() {
                continue;
            }
            let (vertex, low) = (*vertex, *low);
            path.pop();
            if low == number[vertex as usize] {
                open.drain(low as usize..).for_each(|member| component[member as usize] = found);
                found += 1;
            } else if let Some((_, parent_low, _)) = path.last_mut() {
                *parent_low = low.min(*parent_low);
            }
        }
    }
    component
}

/// For each vertex its component, if that has a cycle and the edges inside it carry all of `wanted` marks.
pub(crate) fn fair_components<T: Copy + Default>(
    edges: &Adjacency<T>,
    follow: impl Fn(&T) -> Option<u32>,
    marks: impl Fn(&T) -> u64,
    wanted: u64,
) -> Vec<Option<u32>> {
    let component = components(edges, &follow);
    let mut seen: Vec<Option<u64>> = vec![None; component.iter().max().map_or(0, |&last| last as usize + 1)];
    for (source, edge) in edges.pairs() {
        if follow(&edge).is_some_and(|target| component[target as usize] == component[source as usize]) {
            *seen[component[source as usize] as usize].get_or_insert(0) |= marks(&edge);
        }
    }
    let fair = |id: u32| seen[id as usize].is_some_and(|marks| marks & wanted == wanted);
    component.into_iter().map(|id| fair(id).then_some(id)).collect()
}

/// A shortest path from `start` whose last edge, and no other, passes `is_goal`.
pub(crate) fn shortest_path<T: Copy + Default>(
    edges: &Adjacency<T>,
    start: u32,
    follow: impl Fn(&T) -> Option<u32>,
    is_goal: impl Fn(&T) -> bool,
) -> Option<Vec<T>> {
    // The vertex before and the edge from it, plus one. Zeroed memory costs nothing until the search gets there.
    let mut came_by = vec![(0u32, 0u32); edges.vertices()];
    let mut queue = VecDeque::from([start]);
    while let Some(vertex) = queue.pop_front() {
        for index in edges.range(vertex) {
            let edge = &edges.items[index];
            let Some(target) = follow(edge) else { continue };
            if is_goal(edge) {
                let (mut path, mut at) = (vec![*edge], vertex);
                while at != start {
                    path.push(edges.items[came_by[at as usize].1 as usize - 1]);
                    at = came_by[at as usize].0;
                }
                path.reverse();
                return Some(path);
            }
            if target != start && came_by[target as usize].1 == 0 {
                came_by[target as usize] = (vertex, index as u32 + 1);
                queue.push_back(target);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn components_are_the_classes_of_mutual_reachability(pairs in prop::collection::vec((0..9u32, 0..9u32), 0..20)) {
            let edges = Adjacency::grouped(9, pairs.iter().copied());
            let component = components(&edges, |&target| Some(target));
            let reaches = |a, b| a == b || shortest_path(&edges, a, |&t| Some(t), |&t| t == b).is_some();
            for (a, b) in (0..9).flat_map(|a| (0..9).map(move |b| (a, b))) {
                prop_assert_eq!(component[a as usize] == component[b as usize], reaches(a, b) && reaches(b, a));
                prop_assert!(!reaches(a, b) || component[a as usize] >= component[b as usize]);
            }
        }
    }
}
