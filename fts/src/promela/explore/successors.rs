//! The steps from one state, for all products at once.
//!
//! A step is a statement or a handshake, with the rest of any `atomic` that it is in. Then the processes that moved
//! go on through statements that nobody else can see and that leave them no choice, which keeps every verdict of
//! a formula that does not count steps.

use std::collections::BTreeMap;

use famcheck_logic::{Error, ErrorKind, Result};

use super::conditions::{ALL, Conditions, Id, NONE};
use super::execute::Readiness;
use crate::promela::compile::{Edge, Fault, Machine, Program};

/// The most statements in one step.
const MAX_STATEMENTS: usize = 2_000_000;
/// A step goes on through at most so many tests of features, so that its condition stays short.
const MAX_MERGED_TESTS: u8 = 2;

/// What went wrong in a step, and at which place in the files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::promela) enum Mishap {
    Assertion(usize),
    Fault(Fault, usize),
}

/// How a step came about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::promela) struct Origin {
    pub(in crate::promela) pid: u8,
    /// The place of its first statement.
    pub(in crate::promela) place: usize,
    pub(in crate::promela) mishap: Option<Mishap>,
}

/// A step in the making. These are taken in order, so that branches meet again before they go on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Partial {
    /// The control point of the process that goes on.
    counter: u16,
    /// That process, and whether it is an error for it to block.
    holder: Option<(u8, bool)>,
    /// The processes that have moved and may still go on unseen.
    moved: [Option<u8>; 2],
    tests: u8,
    mishap: Option<Mishap>,
    state: Vec<u8>,
}

/// An edge that some products can take; with a partner's edge, if it is a handshake.
#[derive(Clone, Copy)]
struct Choice<'a> {
    edge: &'a Edge,
    partner: Option<(Machine<'a>, &'a Edge)>,
    fault: Option<Fault>,
    products: Id,
}

pub(super) struct Stepper<'a> {
    program: &'a Program,
    pub(super) conditions: Conditions,
    /// By condition of the program.
    written: Vec<Id>,
    pending: BTreeMap<Partial, Id>,
    /// Buffers, kept so that a step allocates nothing.
    spare_states: Vec<Vec<u8>>,
    spare_choices: Vec<Vec<Choice<'a>>>,
    enabled: Vec<Id>,
}

/// Gets each step: its origin, its products and the state after it, which is empty after a fault.
pub(super) trait Sink: FnMut(Origin, Id, &[u8]) {}
impl<F: FnMut(Origin, Id, &[u8])> Sink for F {}

impl<'a> Stepper<'a> {
    pub(super) fn new(program: &'a Program, conditions: Conditions, written: Vec<Id>) -> Self {
        Self {
            program,
            conditions,
            written,
            pending: BTreeMap::new(),
            spare_states: Vec::new(),
            spare_choices: Vec::new(),
            enabled: Vec::new(),
        }
    }

    pub(super) fn steps(&mut self, state: &[u8], sink: &mut impl Sink) -> Result<()> {
        // `timeout` is true in the products in which nothing else can happen.
        let mut stuck = ALL;
        for timeout in [false, true] {
            let among = stuck;
            for process in (Machine { timeout, ..Machine::global(self.program) })
                .processes(state)
                .filter(|_| among != NONE)
            {
                let choices = self.choices(process, state, among)?;
                for choice in &choices {
                    stuck = self.conditions.minus(stuck, choice.products)?;
                    let start = Partial {
                        counter: 0,
                        holder: None,
                        moved: [None; 2],
                        tests: 0,
                        mishap: None,
                        state: self.copy(state),
                    };
                    let origin = Origin { pid: process.pid as u8, place: choice.edge.place, mishap: None };
                    self.complete(taken(process, choice, start), choice.products, origin, sink)?;
                }
                self.spare_choices.push(choices);
            }
        }
        Ok(())
    }

    fn copy(&mut self, state: &[u8]) -> Vec<u8> {
        let mut copy = self.spare_states.pop().unwrap_or_default();
        state.clone_into(&mut copy);
        copy
    }

    fn having(&mut self, edge: &Edge, among: Id) -> Result<Id> {
        edge.when.map_or(Ok(among), |when| self.conditions.and(self.written[when], among))
    }

    /// What a process can do, in which of the products `among`.
    fn choices(&mut self, process: Machine<'a>, state: &[u8], among: Id) -> Result<Vec<Choice<'a>>> {
        let (edges, mut choices) =
            (&process.point(state).edges, self.spare_choices.pop().unwrap_or_default());
        choices.clear();
        self.enabled.clear();
        let mut rendezvous = false;
        for edge in edges {
            let mut products = self.having(edge, among)?;
            for earlier in edge.unless.clone() {
                products = self.conditions.minus(products, self.enabled[earlier])?;
            }
            let readiness =
                if products == NONE { Ok(Readiness::Blocked) } else { process.readiness(edge, state) };
            let here = matches!(readiness, Ok(Readiness::Offers(_) | Readiness::Awaits));
            if (rendezvous && !edge.unless.is_empty()) || (here && edge.holds == Some(true)) {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    "a rendezvous beside `else`, or in a `d_step`, is not read",
                )
                .at(edge.place..edge.place + 1));
            }
            rendezvous |= here;
            let choice = Choice { edge, partner: None, fault: readiness.as_ref().err().copied(), products };
            match readiness {
                Ok(Readiness::Blocked | Readiness::Awaits) => products = NONE,
                Ok(Readiness::Offers(channel)) => {
                    self.handshakes(process, channel, choice, state, &mut choices)?
                }
                Ok(Readiness::Ready) | Err(_) => choices.push(choice),
            }
            self.enabled.push(products);
        }
        Ok(choices)
    }

    fn handshakes(
        &mut self,
        sender: Machine<'a>,
        channel: i32,
        offer: Choice<'a>,
        state: &[u8],
        choices: &mut Vec<Choice<'a>>,
    ) -> Result<()> {
        let mut message = None;
        for receiver in
            sender.processes(state).filter(|other| other.pid != sender.pid && other.point(state).receives)
        {
            let Ok(message) = message.get_or_insert_with(|| sender.message(offer.edge, state)) else { break };
            for edge in receiver
                .point(state)
                .edges
                .iter()
                .filter(|edge| receiver.accepts(edge, channel, message, state))
            {
                let products = self.having(edge, offer.products)?;
                choices.extend((products != NONE).then_some(Choice {
                    partner: Some((receiver, edge)),
                    products,
                    ..offer
                }));
            }
        }
        choices.extend(
            message.and_then(|message| message.err()).map(|fault| Choice { fault: Some(fault), ..offer }),
        );
        Ok(())
    }

    /// Runs a step to its ends.
    fn complete(&mut self, first: Partial, products: Id, origin: Origin, sink: &mut impl Sink) -> Result<()> {
        let mut next = Some((first, products));
        for _ in 0..MAX_STATEMENTS {
            let Some((mut partial, products)) = next.take().or_else(|| self.pending.pop_first()) else {
                return Ok(());
            };
            let Some(pid) = partial.holder.map(|(pid, _)| pid).or(partial.moved[0]).or(partial.moved[1])
            else {
                sink(Origin { mishap: partial.mishap, ..origin }, products, &partial.state);
                self.spare_states.push(partial.state);
                continue;
            };
            let process = Machine::global(self.program).processes(&partial.state).nth(pid.into());
            let Some(process) =
                process.filter(|process| partial.holder.is_some() || process.point(&partial.state).may_merge)
            else {
                next = Some((released(partial, pid), products));
                continue;
            };
            let mut choices = self.choices(process, &partial.state, products)?;
            if partial.holder.is_none() {
                self.keep_unseen(process, &partial, &mut choices)?;
            }
            let blocked = choices
                .iter()
                .try_fold(products, |rest, choice| self.conditions.minus(rest, choice.products))?;
            if let ([only], NONE, true) = (choices.as_slice(), blocked, self.pending.is_empty()) {
                next = Some((taken(process, only, partial), products));
            } else {
                for choice in &choices {
                    let copy = Partial { state: self.copy(&partial.state), ..partial };
                    self.postpone(taken(process, choice, copy), choice.products)?;
                }
                if partial.holder.is_some_and(|(_, must_go_on)| must_go_on) {
                    let place =
                        process.point(&partial.state).edges.first().map_or(origin.place, |edge| edge.place);
                    partial = faulted(partial, Fault::BlockedInDStep, place);
                }
                self.postpone(released(partial, pid), blocked)?;
            }
            self.spare_choices.push(choices);
        }
        let message = format!(
            "this step has not ended after {MAX_STATEMENTS} statements; an `atomic` or `d_step` may loop for ever"
        );
        Err(Error::new(ErrorKind::Limit, message).at(origin.place..origin.place + 1))
    }

    fn postpone(&mut self, partial: Partial, products: Id) -> Result<()> {
        if products == NONE {
            self.spare_states.push(partial.state);
            return Ok(());
        }
        let known = self.pending.entry(partial).or_insert(NONE);
        *known = self.conditions.or(*known, products)?;
        Ok(())
    }

    /// Keeps the choices of those products that have one choice, and no edge here that others could see or enable.
    fn keep_unseen(
        &mut self,
        process: Machine<'a>,
        partial: &Partial,
        choices: &mut Vec<Choice<'a>>,
    ) -> Result<()> {
        let (mut excluded, mut seen) = (NONE, NONE);
        for edge in &process.point(&partial.state).edges {
            if !edge.is_local || (edge.when.is_some() && partial.tests >= MAX_MERGED_TESTS) {
                let having = self.having(edge, ALL)?;
                excluded = self.conditions.or(excluded, having)?;
            }
        }
        for choice in choices.iter() {
            let twice = self.conditions.and(seen, choice.products)?;
            (excluded, seen) =
                (self.conditions.or(excluded, twice)?, self.conditions.or(seen, choice.products)?);
        }
        for choice in choices.iter_mut() {
            choice.products = self.conditions.minus(choice.products, excluded)?;
        }
        choices.retain(|choice| choice.products != NONE);
        Ok(())
    }
}

/// A process goes no further in this step.
fn released(partial: Partial, pid: u8) -> Partial {
    Partial {
        counter: u16::MAX,
        holder: None,
        moved: partial.moved.map(|moved| moved.filter(|&moved| moved != pid)),
        ..partial
    }
}

fn faulted(mut partial: Partial, fault: Fault, place: usize) -> Partial {
    partial.state.clear();
    Partial { holder: None, moved: [None; 2], mishap: Some(Mishap::Fault(fault, place)), ..partial }
}

/// In a handshake control passes to the receiver, as in SPIN: a sender in an `atomic` has to get it back.
fn taken(process: Machine<'_>, choice: &Choice<'_>, mut partial: Partial) -> Partial {
    let state = &mut partial.state;
    let outcome = match (choice.fault, choice.partner) {
        (Some(fault), _) => Err(fault),
        (None, None) => process.take(choice.edge, state),
        (None, Some((receiver, edge))) => process.message(choice.edge, state).and_then(|message| {
            process.advance(choice.edge, state);
            receiver.receive(edge, &message, state).map(|()| true)
        }),
    };
    let assertion_holds = match outcome {
        Ok(holds) => holds,
        Err(fault) => return faulted(partial, fault, choice.edge.place),
    };
    let (last, edge) = choice.partner.unwrap_or((process, choice.edge));
    let other = if choice.partner.is_some() {
        Some(process.pid as u8)
    } else {
        partial.moved[1].filter(|&other| other != last.pid as u8)
    };
    let is_test = choice.edge.when.is_some() || !choice.edge.unless.is_empty();
    Partial {
        counter: edge.target,
        holder: edge.holds.map(|must_go_on| (last.pid as u8, must_go_on)),
        moved: [Some(last.pid as u8), other],
        tests: partial.tests.saturating_add(u8::from(is_test && partial.holder.is_none())),
        mishap: partial.mishap.or((!assertion_holds).then_some(Mishap::Assertion(choice.edge.place))),
        state: partial.state,
    }
}
