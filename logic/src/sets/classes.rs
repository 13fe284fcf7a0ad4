//! Classes of products that no condition tells apart. Each class gets one bit.

use bitvec::prelude::*;

use super::assignments::{vector, zeros};
use super::bits::Bits;
use super::{Assignments, Block, ProductSet};
use crate::{Expr, Result};

/// A partition of a set of products.
#[derive(Debug)]
pub(super) struct Classes {
    assignments: Assignments,
    /// By assignment. Classes are numbered in the order of their first assignment.
    class_of: Vec<u32>,
    count: usize,
}

impl Classes {
    /// Splits the assignments by each condition in turn. Also returns the classes that meet each condition.
    pub(super) fn new(assignments: Assignments, conditions: &[Expr]) -> (Self, Vec<BitVec<u64>>) {
        let columns: Vec<_> = conditions.iter().map(|condition| assignments.satisfying(condition)).collect();
        let total = assignments.count();
        let mut classes = Self { assignments, class_of: vec![0; total], count: total.min(1) };
        for column in &columns {
            if classes.count == total {
                break;
            }
            classes.split(column);
        }
        let columns = if classes.count == total { columns } else { classes.by_class(&columns) };
        (classes, columns)
    }

    fn split(&mut self, column: &BitVec<u64>) {
        let words = column.as_raw_slice();
        let mut renamed = vec![u32::MAX; 2 * self.count];
        self.count = 0;
        for (row, class) in self.class_of.iter_mut().enumerate() {
            let half = &mut renamed[2 * *class as usize + (words[row / 64] >> (row % 64) & 1) as usize];
            if *half == u32::MAX {
                *half = self.count as u32;
                self.count += 1;
            }
            *class = *half;
        }
    }

    fn by_class(&self, columns: &[BitVec<u64>]) -> Vec<BitVec<u64>> {
        let mut member = vec![0; self.count];
        self.class_of.iter().enumerate().for_each(|(row, &class)| member[class as usize] = row);
        let gather = |column: &BitVec<u64>| {
            let mut met = zeros(self.count);
            member
                .iter()
                .enumerate()
                .filter(|&(_, &row)| column[row])
                .for_each(|(class, _)| met.set(class, true));
            met
        };
        columns.iter().map(gather).collect()
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Cuts the classes into blocks of `64 * WORDS`.
    pub(super) fn blocks<const WORDS: usize>(&self, columns: &[BitVec<u64>]) -> Vec<Block<Bits<WORDS>>> {
        let all = vector(vec![u64::MAX; self.count.div_ceil(64)], self.count);
        let block = |index| {
            Block::new(
                Bits::block_of(&all, index),
                columns.iter().map(|column| Bits::block_of(column, index)).collect(),
            )
        };
        (0..self.count.div_ceil(64 * WORDS)).map(block).collect()
    }

    /// The products of the classes whose bits are set in `words`.
    pub(super) fn products(&self, words: &[u64]) -> Result<ProductSet> {
        let chosen = words.view_bits::<Lsb0>();
        if self.count == self.class_of.len() {
            return self.assignments.products(chosen);
        }
        let rows: BitVec<u64> = self.class_of.iter().map(|&class| chosen[class as usize]).collect();
        self.assignments.products(&rows)
    }
}
