//! The vertices that a fixpoint algorithm has yet to visit.

use super::Order;

/// Pending positions, taken in sweeps up or down.
///
/// A sweep lets the products that arrive at a vertex by different routes leave it together. A stack or a
/// queue would visit the vertex again for each of them.
pub(crate) struct Sweep {
    /// Going down, a position is turned into its distance from the end, which is its complement in these bits.
    turn: u32,
    /// One bit a position.
    pending: Vec<u64>,
    /// One bit a word of `pending`, so that a sweep over few vertices is short.
    summary: Vec<u64>,
    cursor: usize,
}

impl Sweep {
    pub(crate) fn new(positions: usize, down: bool) -> Self {
        let size = positions.next_power_of_two();
        let (turn, words) = (if down { (size - 1) as u32 } else { 0 }, size / 64 + 1);
        Self { turn, pending: vec![0; words], summary: vec![0; words / 64 + 1], cursor: 0 }
    }

    /// Takes the condition as data, since a branch on it could not be predicted.
    #[inline(always)]
    pub(crate) fn push_if(&mut self, position: u32, wanted: bool) {
        let at = (position ^ self.turn) as usize;
        self.pending[at / 64] |= u64::from(wanted) << (at % 64);
        self.summary[at / 4096] |= u64::from(wanted) << (at / 64 % 64);
    }

    #[inline(always)]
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
        Some(at as u32 ^ self.turn)
    }

    #[inline(always)]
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

/// A [`Sweep`] over the vertices of an order.
pub(crate) struct Worklist<'a>(&'a Order, Sweep);

impl<'a> Worklist<'a> {
    /// For what flows from sources to targets.
    pub(crate) fn forward(order: &'a Order) -> Self {
        Self(order, Sweep::new(order.vertices().len(), false))
    }

    /// For what flows from targets to sources.
    pub(crate) fn backward(order: &'a Order) -> Self {
        Self(order, Sweep::new(order.vertices().len(), true))
    }

    #[inline]
    pub(crate) fn push(&mut self, vertex: u32) {
        self.1.push_if(self.0.position(vertex), true);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        self.1.pop().map(|position| self.0.vertices()[position as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lifted::Adjacency;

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
