//! LTL on one product: Couvreur's on-the-fly emptiness check, which stops at the first accepting cycle.

use famcheck_logic::{Error, ErrorKind, Result};

use super::Lts;
use crate::check::ltl::Monitor;

/// The most pairs of a state and an automaton state.
const SIZE_LIMIT: usize = 1 << 29;
const UNSEEN: u32 = 0;
/// The pair's component is complete and does not accept.
const CLOSED: u32 = u32::MAX;

/// A state with an automaton state, and the marks of the edge into them.
type Arrival = (u32, u32, u64);

/// A component in the making.
struct Root {
    number: u32,
    entry_marks: u64,
    inner_marks: u64,
}

pub(super) fn accepts_some_run(lts: &Lts<'_>, monitor: &Monitor) -> Result<bool> {
    let size = lts.states.len().checked_mul(monitor.states()).filter(|&size| size <= SIZE_LIMIT);
    let size = size
        .ok_or_else(|| Error::new(ErrorKind::Limit, "a product and the automaton are too large together"))?;
    let mut numbers = vec![UNSEEN; size];
    let (mut roots, mut open): (Vec<Root>, Vec<usize>) = (Vec::new(), Vec::new());
    // The search path: each pair's number, and how many arrivals were pending when it was entered.
    let mut path: Vec<(u32, usize)> = Vec::new();
    let mut pending: Vec<Arrival> = vec![(0, 0, 0)];
    loop {
        while let Some((number, _)) = path.pop_if(|(_, below)| *below == pending.len()) {
            if roots.pop_if(|root| root.number == number).is_some() {
                open.drain(number as usize - 1..).for_each(|pair| numbers[pair] = CLOSED);
            }
        }
        let Some((state, at, mut marks)) = pending.pop() else { return Ok(false) };
        let pair = at as usize * lts.states.len() + state as usize;
        match numbers[pair] {
            UNSEEN if monitor.is_universal(at) => return Ok(true),
            UNSEEN => {
                open.push(pair);
                numbers[pair] = open.len() as u32;
                roots.push(Root { number: numbers[pair], entry_marks: marks, inner_marks: 0 });
                path.push((numbers[pair], pending.len()));
                push_successors(lts, monitor, state, at, &mut pending);
            }
            CLOSED => {}
            number => {
                while let Some(merged) = roots.pop_if(|root| root.number > number) {
                    marks |= merged.entry_marks | merged.inner_marks;
                }
                let Some(root) = roots.last_mut() else { continue };
                root.inner_marks |= marks;
                if root.inner_marks & monitor.all_marks == monitor.all_marks {
                    return Ok(true);
                }
            }
        }
    }
}

fn push_successors(lts: &Lts<'_>, monitor: &Monitor, state: u32, at: u32, pending: &mut Vec<Arrival>) {
    let steps = lts.steps.of(state);
    for next in monitor.moves(at, lts.states[state as usize]) {
        let read = steps.iter().filter(|(action, _)| next.reads(Some(*action)));
        pending.extend(read.map(|&(_, target)| (target, next.target, next.marks)));
        if steps.is_empty() && next.reads(None) {
            pending.push((state, next.target, next.marks));
        }
    }
}
