//! Regression of one product's case: section 5 of the paper, with no set of products.

use std::collections::{BTreeMap, BTreeSet};

use famcheck_assurance::Value::{self, Recheck, Reuse, Revise};
use famcheck_logic::Product;

use crate::product_case::{Basis, Node, Word};

pub struct Regression<'a> {
    pub product: &'a Product,
    /// This product's nodes in the baseline. A new product has none.
    pub before: BTreeMap<&'a str, &'a Node>,
    /// Any product's. What depends on no model is the same for all, so a product can use another's.
    pub anywhere: &'a BTreeMap<&'a str, &'a Node>,
    /// All ids in the baseline, with those of goals that no product has.
    pub ids: &'a BTreeSet<String>,
    /// By model: whether this product was valid before, and its derived model differs.
    pub changed: [bool; 2],
    /// Whether changed evidence is checked again, and not just marked.
    pub rerun: bool,
}

impl Regression<'_> {
    /// The forward pass runs on the way down, and the backward pass on the way up.
    ///
    /// `suspended` says that a strategy above is `recheck`. Returns the goal's value, and records all values.
    pub fn goal(&self, goal: &Node, suspended: bool, values: &mut BTreeMap<String, Value>) -> Value {
        let cap = if suspended { Recheck } else { Reuse };
        let mut least = self.own(goal, suspended).min(cap);
        for strategy in &goal.children {
            let is_missing = |subgoal: &Node| {
                !self.ids.contains(&subgoal.id) || (self.had(strategy) && !self.had(subgoal))
            };
            let own =
                if strategy.children.iter().any(is_missing) { Revise } else { self.own(strategy, suspended) };
            values.insert(strategy.id.clone(), own.min(cap));
            let known = strategy.children.iter().filter(|subgoal| self.ids.contains(&subgoal.id));
            least = known
                .map(|subgoal| self.goal(subgoal, suspended || own == Recheck, values))
                .fold(least.min(own), Value::min);
        }
        values.insert(goal.id.clone(), least);
        least
    }

    fn had(&self, node: &Node) -> bool {
        self.before.contains_key(node.id.as_str())
    }

    fn has_changed(&self, node: &Node) -> bool {
        node.models.iter().any(|&model| self.changed[model])
    }

    fn own(&self, node: &Node, suspended: bool) -> Value {
        let known = if node.models.is_empty() { self.anywhere } else { &self.before };
        let Some(old) = known.get(node.id.as_str()).filter(|old| old.subject == node.subject) else {
            return Revise;
        };
        match (&node.basis, &old.basis) {
            (Basis::Goal | Basis::Strategy(true, None), _) => Reuse,
            (Basis::Word(word), Basis::Word(given)) => self.word(node, word, given),
            (Basis::Strategy(true, Some(word)), Basis::Strategy(_, Some(given))) => {
                let any_changed = node.all().into_iter().any(|below| self.has_changed(below));
                self.word(node, word, given).min(if any_changed { Recheck } else { Reuse })
            }
            (Basis::Verdict(holds), Basis::Verdict(true)) => match self.has_changed(node) {
                false => Reuse,
                true if suspended || !self.rerun => Recheck,
                true if *holds => Reuse,
                true => Revise,
            },
            // Undeveloped, refuted before, or a criterion that fails.
            _ => Revise,
        }
    }

    fn word(&self, node: &Node, word: &Word, given: &Word) -> Value {
        let needed = |when: &Option<String>| {
            when.as_ref().is_none_or(|when| self.product.satisfies(&when.parse().unwrap()))
        };
        let lost_a_premise = given
            .premises
            .iter()
            .any(|(id, when)| needed(when) && node.children.iter().all(|child| child.id != *id));
        if word.text.is_none() || given.text.is_none() {
            Revise
        } else if word.text != given.text
            || word.about != given.about
            || lost_a_premise
            || self.has_changed(node)
        {
            Recheck
        } else {
            Reuse
        }
    }
}
