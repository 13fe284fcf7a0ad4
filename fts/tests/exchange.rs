//! Lint, conversion and projection against each product, on seeded random models.
#![allow(clippy::unwrap_used)]

use std::collections::BTreeSet;

use famcheck_fts::internal::{Dice, Sketch};
use famcheck_fts::{CheckOptions, Checker, Diff, Fts, Property, ReadOptions};
use famcheck_logic::{Expr, Family, FeatureModel};

fn models() -> impl Iterator<Item = (Sketch, Fts, Dice)> {
    (0..150).map(|seed| {
        let mut dice = Dice::new(seed);
        let sketch = Sketch::new(&mut dice, seed as usize % 5);
        (sketch.clone(), sketch.read(&mut dice).unwrap(), dice)
    })
}

fn found(fts: &Fts, query: &str) -> BTreeSet<String> {
    Checker::new(fts, &CheckOptions::default())
        .unwrap()
        .query(query)
        .unwrap()
        .iter()
        .map(|found| found.element.to_string())
        .collect()
}

#[test]
fn lint_agrees_with_the_derived_products_and_its_fix_changes_none() {
    for (sketch, fts, _) in models() {
        let (lint, fixed, mut reached) = (fts.lint().unwrap(), fts.lint_fixed().unwrap(), BTreeSet::new());
        for product in sketch.products().unwrap() {
            let derived = fts.derive(&product).unwrap();
            let has_transitions = |state: &String| sketch.text().contains(&format!("\n{state} ->"));
            let stuck = lint
                .hidden_deadlocks
                .iter()
                .filter(|hidden| hidden.products.contains(&product))
                .map(|hidden| hidden.state.clone());
            assert_eq!(
                stuck.collect::<BTreeSet<_>>(),
                found(&derived, "states where deadlock").into_iter().filter(has_transitions).collect()
            );
            for needless in lint
                .false_optional
                .iter()
                .filter(|transition| derived.states().any(|state| state == transition.source))
            {
                assert!(product.satisfies(&needless.condition));
            }
            reached.extend(derived.states().map(str::to_owned));
        }
        assert_eq!(
            lint.unreachable,
            fts.states().filter(|state| !reached.contains(*state)).collect::<Vec<_>>()
        );
        assert!(
            lint.hidden_deadlocks.iter().all(|hidden| hidden
                .path
                .as_ref()
                .unwrap()
                .steps
                .last()
                .unwrap()
                .state
                == hidden.state)
        );
        assert!(Diff::between(&fts, &fixed).unwrap().is_empty());
        let after = fixed.lint().unwrap();
        assert_eq!(
            (after.dead.len(), after.false_optional.len(), fixed.transition_count()),
            (0, 0, fts.transition_count() - lint.dead.len())
        );
    }
}

#[test]
fn a_round_trip_keeps_every_verdict() {
    let folder = tempfile::tempdir().unwrap();
    for (sketch, fts, mut dice) in models() {
        assert!(
            Diff::between(&fts, &Fts::parse("m.dot", &fts.to_dot().unwrap().text).unwrap())
                .unwrap()
                .is_empty()
        );
        let (export, [aut, fd]) =
            (fts.to_aut().unwrap(), ["m.aut", "m.fd"].map(|name| folder.path().join(name)));
        assert_eq!(export.losses.len(), 2, "names and propositions");
        std::fs::write(&aut, export.text).unwrap();
        let options = export.feature_model.iter().fold(ReadOptions::default(), |options, text| {
            std::fs::write(&fd, text).unwrap();
            options.feature_model(&fd)
        });
        let (back, formula) =
            (Fts::read_with(&aut, &options).unwrap(), dice.ltl(3).replace(['p', 'q'], "s1"));
        let holds = |fts: &Fts, formula: &str| {
            Checker::new(fts, &CheckOptions::default()).unwrap().check(&Property::ltl(formula)).unwrap().holds
        };
        let number = |state: &str| fts.states().position(|name| name == state).unwrap().to_string();
        let (before, after) = (
            holds(&fts, &formula),
            holds(&back, &formula.replace("s0", &number("s0")).replace("s1", &number("s1"))),
        );
        assert_eq!(back.family().all().count(), fts.family().all().count());
        assert!(
            sketch
                .products()
                .unwrap()
                .iter()
                .all(|product| before.contains(product) == after.contains(product)),
            "{formula}"
        );
    }
}

/// A sketch's constraints, and others over further features that no variable order keeps small.
fn too_large(sketch: &Sketch) -> FeatureModel {
    let dice = &mut Dice::new(1);
    let mut constraints: Vec<Expr> =
        sketch.constraints.iter().map(|constraint| constraint.parse().unwrap()).collect();
    constraints.extend((0..450).map(|_| {
        format!("X{} | X{} | X{}", dice.below(300), dice.below(300), dice.below(300)).parse().unwrap()
    }));
    FeatureModel::new(sketch.features.clone(), constraints)
}

#[test]
fn a_projection_has_the_choices_of_the_whole_model_and_keeps_only_those_with_no_new_product() {
    for seed in 0..4 {
        let dice = &mut Dice::new(seed);
        let (old, new) = (Sketch::new(dice, 4), Sketch::new(dice, 4));
        let [was, is] = [&old, &new].map(|sketch| {
            Family::fitted(too_large(sketch), ["F0"]).unwrap().including(["F1", "Nothing"]).unwrap()
        });
        assert!(
            is.is_projected()
                && is.features() == ["F0", "F1"]
                && is.select_foreign(&"F2".parse().unwrap()).is_err()
        );
        let (kept, before, now) =
            (is.shared_with(&was).unwrap(), old.products().unwrap(), new.products().unwrap());
        for choice in [vec![], vec!["F0"], vec!["F1"], vec!["F0", "F1"]] {
            let wholes: Vec<_> = now
                .iter()
                .filter(|whole| ["F0", "F1"].iter().all(|name| whole.has(name) == choice.contains(name)))
                .collect();
            let choice = choice.into_iter().collect();
            assert_eq!(is.all().contains(&choice), !wholes.is_empty());
            assert_eq!(
                kept.contains(&choice),
                !wholes.is_empty() && wholes.iter().all(|whole| before.contains(whole))
            );
        }
    }
}

#[test]
fn core_and_dead_features_are_those_that_all_products_agree_on() {
    for (sketch, fts, _) in models() {
        let products = sketch.products().unwrap();
        let agreed = sketch
            .features
            .iter()
            .filter(|name| products.iter().all(|product| product.has(name) == products[0].has(name)));
        assert_eq!(
            fts.family().feature_model().fixed_features().unwrap(),
            agreed.map(|name| (name.as_str(), products[0].has(name))).collect::<Vec<_>>()
        );
    }
}
