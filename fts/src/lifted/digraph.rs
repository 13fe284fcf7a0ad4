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

    pub(crate) fn with_capacity(vertices: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    /// Moves each item to the vertex that `turn` gives for it and its present vertex.
    pub(crate) fn transposed<U: Copy + Default>(
        &self,
        turn: impl Fn(u32, T) -> (u32, U) + Copy,
    ) -> Adjacency<U> {
        Adjacency::grouped(self.vertices(), self.pairs().map(move |(vertex, item)| turn(vertex, item)))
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
/// edge that counts. No edge leads to a component with a higher number. `finish` gets the vertices in postorder.
fn components<T: Copy + Default>(
    edges: &Adjacency<T>,
    follow: impl Fn(&T) -> Option<u32>,
    mut finish: impl FnMut(u32),
) -> Vec<u32> {
    const UNSET: u32 = u32::MAX;
    // A vertex's place on the stack of open ones; then its component, counted down from above every place.
    let (mut number, mut last) = (vec![UNSET; edges.vertices()], UNSET - 1);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for root in 0..edges.vertices() as u32 {
        if number[root as usize] != UNSET {
            continue;
        }
        let (mut vertex, mut low, mut rest) = (root, 0, edges.range(root));
        number[root as usize] = 0;
        open.push(root);
        loop {
            let unseen = |&target: &u32| {
                low = low.min(number[target as usize]);
                number[target as usize] == UNSET
            };
            if let Some(next) = rest.by_ref().filter_map(|at| follow(&edges.items[at])).find(unseen) {
                path.push((vertex, low, rest.start as u32, rest.end as u32));
                (vertex, low, rest) = (next, open.len() as u32, edges.range(next));
                number[next as usize] = low;
                open.push(next);
                continue;
            }
            finish(vertex);
            if low == number[vertex as usize] {
                open.drain(low as usize..).for_each(|member| number[member as usize] = last);
                last -= 1;
            }
            let Some((parent, parent_low, start, end)) = path.pop() else { break };
            (vertex, low, rest) = (parent, low.min(parent_low), start as usize..end as usize);
        }
    }
    number.into_iter().map(|counted_down| UNSET - 1 - counted_down).collect()
}

/// For each vertex its component, if that has a cycle and the edges inside it carry all of `wanted` marks.
///
/// `finish` gets the vertices in postorder, first those that vertex 0 reaches.
pub(crate) fn fair_components<T: Copy + Default>(
    edges: &Adjacency<T>,
    follow: impl Fn(&T) -> Option<u32>,
    marks: impl Fn(&T) -> u64,
    wanted: u64,
    finish: impl FnMut(u32),
) -> Vec<Option<u32>> {
    let component = components(edges, &follow, finish);
    let mut seen: Vec<Option<u64>> = vec![None; component.iter().max().map_or(0, |&last| last as usize + 1)];
    for (source, &own) in (0..).zip(&component) {
        if seen[own as usize].is_some_and(|marks| marks & wanted == wanted) {
            continue;
        }
        for edge in edges
            .of(source)
            .iter()
            .filter(|edge| follow(edge).is_some_and(|to| component[to as usize] == own))
        {
            *seen[own as usize].get_or_insert(0) |= marks(edge);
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
            let component = components(&edges, |&target| Some(target), drop);
            let reaches = |a, b| a == b || shortest_path(&edges, a, |&t| Some(t), |&t| t == b).is_some();
            for (a, b) in (0..9).flat_map(|a| (0..9).map(move |b| (a, b))) {
                prop_assert_eq!(component[a as usize] == component[b as usize], reaches(a, b) && reaches(b, a));
                prop_assert!(!reaches(a, b) || component[a as usize] >= component[b as usize]);
            }
        }
    }
}
