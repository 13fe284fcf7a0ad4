//! Formulas in negation normal form, shared and simplified as they are made.
//!
//! Most rules rest on two classes (Etessami and Holzmann). An *eventual* formula `e` equals `F e`, and a *universal*
//! one `u` equals `G u`. One that is both, such as a fairness premise, ignores every finite prefix.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(super) type Id = u32;

pub(super) const TRUE: Id = 0;
pub(super) const FALSE: Id = 1;

/// `F p` is `true U p`, and `G p` is `false R p`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Formula {
    /// Sorted. `true` has no operand.
    And(Vec<Id>),
    /// Sorted. `false` has no operand.
    Or(Vec<Id>),
    /// A test's index and its value.
    Literal(usize, bool),
    Next(Id),
    Until(Id, Id),
    Release(Id, Id),
}

#[derive(Debug, Clone, Copy)]
struct Class {
    eventual: bool,
    universal: bool,
    propositional: bool,
}

#[derive(Debug)]
pub(super) struct Formulas {
    formulas: IndexSet<Formula, FxBuildHasher>,
    classes: Vec<Class>,
}

impl Formulas {
    pub(super) fn new() -> Self {
        let mut formulas = Self { formulas: IndexSet::default(), classes: Vec::new() };
        formulas.intern(Formula::And(Vec::new()));
        formulas.intern(Formula::Or(Vec::new()));
        formulas
    }

    pub(super) fn get(&self, id: Id) -> &Formula {
        &self.formulas[id as usize]
    }

    fn class(&self, id: Id) -> Class {
        self.classes[id as usize]
    }

    fn ignores_prefixes(&self, id: Id) -> bool {
        self.class(id).eventual && self.class(id).universal
    }

    /// The `p` of `G F p`, if it is propositional.
    pub(super) fn recurring(&self, id: Id) -> Option<Id> {
        let &Formula::Release(FALSE, inner) = self.get(id) else { return None };
        let &Formula::Until(TRUE, p) = self.get(inner) else { return None };
        self.class(p).propositional.then_some(p)
    }

    fn intern(&mut self, formula: Formula) -> Id {
        let temporal = |eventual, universal| Class { eventual, universal, propositional: false };
        let class = match &formula {
            Formula::And(operands) | Formula::Or(operands) => {
                let all = |has: fn(Class) -> bool| operands.iter().all(|&operand| has(self.class(operand)));
                Class {
                    eventual: all(|c| c.eventual),
                    universal: all(|c| c.universal),
                    propositional: all(|c| c.propositional),
                }
            }
            Formula::Literal(..) => Class { eventual: false, universal: false, propositional: true },
            Formula::Next(p) => temporal(self.class(*p).eventual, self.class(*p).universal),
            Formula::Until(p, q) => temporal(*p == TRUE, *p == TRUE && self.class(*q).universal),
            Formula::Release(p, q) => temporal(*p == FALSE && self.class(*q).eventual, *p == FALSE),
        };
        let (id, new) = self.formulas.insert_full(formula);
        self.classes.extend(new.then_some(class));
        id as Id
    }

    pub(super) fn literal(&mut self, test: usize, value: bool) -> Id {
        self.intern(Formula::Literal(test, value))
    }

    pub(super) fn next(&mut self, p: Id) -> Id {
        if self.ignores_prefixes(p) { p } else { self.intern(Formula::Next(p)) }
    }

    pub(super) fn until(&mut self, p: Id, q: Id) -> Id {
        match *self.get(q) {
            _ if self.class(q).eventual || p == FALSE || p == q => q,
            // F (r U s) = F s, and p U (p U s) = p U s
            Formula::Until(r, s) if p == TRUE || p == r => self.until(p, s),
            // F X r = X F r, which lets G F X r become G F r
            Formula::Next(r) if p == TRUE => {
                let inner = self.until(TRUE, r);
                self.next(inner)
            }
            _ => self.intern(Formula::Until(p, q)),
        }
    }

    pub(super) fn release(&mut self, p: Id, q: Id) -> Id {
        match self.get(q).clone() {
            _ if self.class(q).universal || p == TRUE || p == q => q,
            Formula::Release(r, s) if p == FALSE || p == r => self.release(p, s),
            Formula::Next(r) if p == FALSE => {
                let inner = self.release(FALSE, r);
                self.next(inner)
            }
            // G (r & s) = G r & G s, which brings out the fairness premises in G (F r & F s)
            Formula::And(operands) if p == FALSE => {
                let each = operands.into_iter().map(|operand| self.release(FALSE, operand)).collect();
                self.junction(each, true)
            }
            _ => self.intern(Formula::Release(p, q)),
        }
    }

    /// The conjunction or the disjunction.
    pub(super) fn junction(&mut self, operands: Vec<Id>, conjunction: bool) -> Id {
        let mut operands = self.flattened(operands, conjunction);
        if conjunction {
            // F u & F v = F (u & v): all premises of the form "from some point on" are guessed at one point.
            let waits = |&id: &Id| self.ignores_prefixes(id) && self.recurring(id).is_none();
            let (waiting, others): (Vec<Id>, Vec<Id>) = operands.iter().partition(|id| waits(id));
            if waiting.len() > 1 {
                let cores = waiting.into_iter().map(|id| self.core(id)).collect();
                let together = self.plain(cores, true);
                operands = [others, vec![self.until(TRUE, together)]].concat();
            }
        } else {
            // F p | F q = F (p | q)
            let awaited = |id: Id| if let Formula::Until(TRUE, p) = *self.get(id) { Some(p) } else { None };
            let goals: Vec<Id> = operands.iter().filter_map(|&id| awaited(id)).collect();
            if goals.len() > 1 {
                operands.retain(|&id| awaited(id).is_none());
                let either = self.plain(goals, false);
                operands.push(self.until(TRUE, either));
            }
        }
        self.plain(operands, conjunction)
    }

    /// For a universal formula `s`, a universal `u` with `F s = F u`, and without `F` at its top.
    fn core(&mut self, id: Id) -> Id {
        match self.get(id).clone() {
            Formula::Until(TRUE, inner) => self.core(inner),
            Formula::And(operands) | Formula::Or(operands) => {
                let (conjunction, cores) = (
                    matches!(self.get(id), Formula::And(_)),
                    operands.into_iter().map(|operand| self.core(operand)).collect(),
                );
                self.plain(cores, conjunction)
            }
            _ => id,
        }
    }

    fn flattened(&self, operands: Vec<Id>, conjunction: bool) -> Vec<Id> {
        let mut flat = Vec::new();
        for id in operands {
            match (self.get(id), conjunction) {
                (Formula::And(inner), true) | (Formula::Or(inner), false) => flat.extend(inner),
                _ => flat.push(id),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        flat
    }

    /// A junction with Boolean simplification only.
    fn plain(&mut self, operands: Vec<Id>, conjunction: bool) -> Id {
        let (operands, absorbing) =
            (self.flattened(operands, conjunction), if conjunction { FALSE } else { TRUE });
        let has_opposite = |&id: &Id| match *self.get(id) {
            Formula::Literal(test, value) => self
                .formulas
                .get_index_of(&Formula::Literal(test, !value))
                .is_some_and(|other| operands.binary_search(&(other as Id)).is_ok()),
            _ => false,
        };
        match operands[..] {
            _ if operands.contains(&absorbing) || operands.iter().any(has_opposite) => absorbing,
            [only] => only,
            _ => self.intern(if conjunction { Formula::And(operands) } else { Formula::Or(operands) }),
        }
    }
}
