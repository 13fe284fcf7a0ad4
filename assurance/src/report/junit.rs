//! JUnit XML: one test for each leaf goal.

use askama::Template;
use famcheck_logic::Result;

use super::view::{Item, View};
use crate::argument::Kind;

#[derive(Template)]
#[template(path = "junit.xml")]
struct Suite<'v> {
    view: &'v View,
    tests: Vec<&'v Item>,
    failures: usize,
}

pub(super) fn write(view: &View) -> Result<String> {
    let is_leaf = |item: &&Item| item.kind == Kind::Goal && view.strategy_of(item).is_none();
    let mut tests: Vec<&Item> = view.items.iter().filter(is_leaf).collect();
    // A strategy can fail where all its leaves pass. It is then a test too, lest the suite pass when the case does not.
    let lacking = |item: &Item| {
        item.values()
            .iter()
            .filter(|value| !value.is_good())
            .map(|value| value.products.set.clone())
            .collect::<Vec<_>>()
    };
    let mut shown = tests
        .iter()
        .flat_map(|test| lacking(test))
        .try_fold(view.sets.family.none(), |all, set| all.or(&set))?;
    for item in view.items.iter().rev().filter(|item| !is_leaf(item)) {
        let grown = lacking(item).iter().try_fold(shown.clone(), |all, set| all.or(set))?;
        tests.extend((std::mem::replace(&mut shown, grown) != shown).then_some(item));
    }
    super::rendered(&Suite { view, failures: tests.iter().filter(|test| !test.is_good()).count(), tests })
}
