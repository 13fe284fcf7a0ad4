//! The order in which fixpoint algorithms visit vertices.

use super::Adjacency;

/// The vertices that vertex `root` reaches, in reverse postorder: sources before targets, but for back edges.
#[derive(Debug, Clone)]
pub(crate) struct Order {
    vertices: Vec<u32>,
    /// By vertex; `u32::MAX` for one that is not reached.
    positions: Vec<u32>,
}

impl Order {
    pub(crate) fn new<T: Copy + Default>(
        edges: &Adjacency<T>,
        root: u32,
        target: impl Fn(&T) -> u32,
    ) -> Self {
        let mut positions = vec![u32::MAX; edges.vertices()];
        let mut vertices = Vec::with_capacity(edges.vertices());
        let mut path = vec![(root, edges.of(root).iter())];
        positions[root as usize] = 0;
        while let Some((vertex, rest)) = path.last_mut() {
            if let Some(next) = rest.map(&target).find(|&next| positions[next as usize] == u32::MAX) {
                positions[next as usize] = 0;
                path.push((next, edges.of(next).iter()));
            } else {
                vertices.push(*vertex);
                path.pop();
            }
        }
        vertices.reverse();
        vertices.iter().zip(0..).for_each(|(&vertex, position)| positions[vertex as usize] = position);
        Self { vertices, positions }
    }

    pub(crate) fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    pub(crate) fn contains(&self, vertex: u32) -> bool {
        self.positions[vertex as usize] != u32::MAX
    }
}

/// Pending vertices, taken in sweeps along or against an [`Order`].
///
/// A sweep lets the products that arrive at a vertex by different routes leave it together. A stack or a
/// queue would visit the vertex again for each of them.
pub(crate) struct Worklist<'a> {
    order: &'a Order,
    backward: bool,
    /// One bit a position.
    pending: Vec<u64>,
    /// One bit a word of `pending`, so that a sweep over few vertices is short.
    summary: Vec<u64>,
    cursor: usize,
}

impl<'a> Worklist<'a> {
    /// For what flows from sources to targets.
    pub(crate) fn forward(order: &'a Order) -> Self {
        let words = order.vertices.len() / 64 + 1;
        Self { order, backward: false, pending: vec![0; words], summary: vec![0; words / 64 + 1], cursor: 0 }
    }

    /// For what flows from targets to sources.
    pub(crate) fn backward(order: &'a Order) -> Self {
        Self { backward: true, ..Self::forward(order) }
    }

    #[inline]
    fn turned(&self, position: usize) -> usize {
        if self.backward { self.order.vertices.len() - 1 - position } else { position }
    }

    /// Adds a vertex of the order.
    #[inline]
    pub(crate) fn push(&mut self, vertex: u32) {
        let at = self.turned(self.order.positions[vertex as usize] as usize);
        self.pending[at / 64] |= 1 << (at % 64);
        self.summary[at / 4096] |= 1 << (at / 64 % 64);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        let Some(at) = self.first_from(self.cursor).or_else(|| self.first_from(0)) else {
            self.cursor = 0;
            return None;
        };
        self.pending[at / 64] &= !(1 << (at % 64));
        if self.pending[at / 64] == 0 {
            self.summary[at / 4096] &= !(1 << (at / 64 % 64));
        }
        self.cursor = at + 1;
        Some(self.order.vertices[self.turned(at)])
    }

    #[inline]
    fn first_from(&self, start: usize) -> Option<usize> {
        let rest = self.pending[start / 64] >> (start % 64);
        if rest != 0 {
            return Some(start + rest.trailing_zeros() as usize);
        }
        let next = start / 64 + 1;
        let near = self.summary[next / 64] >> (next % 64);
        let word = if near != 0 {
            next + near.trailing_zeros() as usize
        } else {
            let far = (next / 64 + 1..self.summary.len()).find(|&index| self.summary[index] != 0)?;
            far * 64 + self.summary[far].trailing_zeros() as usize
        };
        Some(word * 64 + self.pending[word].trailing_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vertex_behind_the_cursor_waits_for_the_next_sweep() {
        for length in [4095, 4096, 4097, 9000] {
            let chain = Adjacency::grouped(length as usize, (1..length).map(|vertex| (vertex - 1, vertex)));
            let order = Order::new(&chain, 0, |&target| target);
            let mut work = Worklist::forward(&order);
            [length - 1, 70, 63].into_iter().for_each(|vertex| work.push(vertex));
            assert_eq!(work.pop(), Some(63));
            work.push(2);
            assert_eq!(std::iter::from_fn(|| work.pop()).collect::<Vec<_>>(), [70, length - 1, 2]);
        }
    }
}
