//! The one law for cases: each lifted answer, restricted to a product, is the answer on that product.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
mod product_case;
mod product_regression;
mod world;

use std::collections::{BTreeMap, BTreeSet};

use common::Folder;
use famcheck_assurance::{EvidenceMode, Kind, NodeRegression, Regression, Status, Value};
use famcheck_fts::Fts;
use famcheck_fts::internal::Dice;
use famcheck_logic::Product;
use product_case::{Derived, Node};
use rayon::prelude::*;
use world::World;

const WORLDS: u64 = 250;

fn argues(kind: Kind) -> bool {
    matches!(kind, Kind::Goal | Kind::Strategy)
}

fn derive_all<'a>(world: &'a World, products: &'a [Product]) -> Vec<(Derived<'a>, Node)> {
    let models = world.models.each_ref().map(|model| Fts::parse("model.fts", &model.text()).unwrap());
    let with_case = |derived: Derived<'a>| {
        let case = derived.case();
        (derived, case)
    };
    products.iter().map(|product| with_case(Derived::new(world, &models, product))).collect()
}

fn differ(old: &Fts, new: &Fts) -> bool {
    let lines = |fts: &Fts| {
        fts.to_native()
            .lines()
            .filter(|line| line.contains("->") || line.contains(" is ") || line.starts_with("initial"))
            .map(str::to_owned)
            .collect::<BTreeSet<_>>()
    };
    lines(old) != lines(new)
}

fn support_is_each_products(status: &Status, cases: &[(Derived<'_>, Node)]) {
    for (derived, case) in cases {
        let own = status
            .derive(derived.product)
            .unwrap()
            .nodes
            .into_iter()
            .filter(|status| argues(status.node.kind));
        let found: BTreeMap<String, bool> =
            own.map(|status| (status.node.id, !status.supported.is_empty())).collect();
        assert_eq!(
            found,
            case.all().into_iter().map(|node| (node.id.clone(), node.is_supported())).collect(),
            "{}",
            derived.product
        );
    }
}

/// Also checks that the values partition the node's products, and that each but `reuse` has a reason.
fn value_in(node: &NodeRegression, product: &Product) -> Option<Value> {
    let sets = [(Value::Reuse, &node.reuse), (Value::Recheck, &node.recheck), (Value::Revise, &node.revise)];
    let values: Vec<Value> =
        sets.into_iter().filter(|(_, set)| set.contains(product)).map(|(value, _)| value).collect();
    assert_eq!(values.len(), usize::from(node.node.present.contains(product)), "{}", node.node.id);
    for &value in values.iter().filter(|&&value| value != Value::Reuse) {
        assert!(
            node.reasons.iter().any(|reason| reason.value == value && reason.products.contains(product)),
            "{}",
            node.node.id
        );
    }
    values.first().copied()
}

fn values_in(regression: &Regression, product: &Product) -> BTreeMap<String, Value> {
    let all = regression.nodes.iter().filter_map(|node| Some((&node.node, value_in(node, product)?)));
    all.filter(|(node, _)| argues(node.kind)).map(|(node, value)| (node.id.clone(), value)).collect()
}

fn is_supported(status: &Status, id: &str, product: &Product) -> bool {
    status.nodes.iter().any(|status| status.node.id == id && status.supported.contains(product))
}

/// Returns how often the root was revise, recheck and reuse.
fn evolve_and_compare(seed: u64) -> [usize; 3] {
    let (dice, folder, elsewhere) = (&mut Dice::new(seed), Folder::empty(), Folder::empty());
    let old = World::new(dice);
    old.write(&folder);
    let mut new = old.clone();
    (0..1 + dice.below(3)).for_each(|_| new.evolve(dice));
    let (old_products, new_products) = (old.models[0].products().unwrap(), new.models[0].products().unwrap());
    let (old_cases, new_cases) = (derive_all(&old, &old_products), derive_all(&new, &new_products));
    let built = folder.build();
    support_is_each_products(&built, &old_cases);
    support_is_each_products(&folder.status(), &old_cases);

    new.write(&folder);
    new.write(&elsewhere);
    let from_nothing = elsewhere.build();
    support_is_each_products(&from_nothing, &new_cases);
    let [marked, structural, rerun] = [EvidenceMode::Changed, EvidenceMode::Structural, EvidenceMode::Rerun]
        .map(|mode| folder.regress(mode));
    let (status, repaired) = (folder.status(), folder.build());
    assert!(folder.case().verify().unwrap().is_accepted());

    let ids = built.nodes.iter().map(|status| status.node.id.clone()).collect();
    let anywhere =
        old_cases.iter().flat_map(|(_, case)| case.all()).map(|node| (node.id.as_str(), node)).collect();
    let mut roots = [0; 3];
    for (derived, case) in &new_cases {
        let (product, before) =
            (derived.product, old_cases.iter().find(|(old, _)| old.product == derived.product));
        let expected = |rerun| {
            let changed = [0, 1].map(|model| {
                before.is_some_and(|(old, _)| differ(&old.models[model], &derived.models[model]))
            });
            let before =
                before.iter().flat_map(|(_, case)| case.all()).map(|node| (node.id.as_str(), node)).collect();
            let mut values = BTreeMap::new();
            product_regression::Regression {
                product,
                before,
                anywhere: &anywhere,
                ids: &ids,
                changed,
                rerun,
            }
            .goal(case, false, &mut values);
            values
        };
        let (doubting, exact) = (expected(false), expected(true));
        assert_eq!(values_in(&marked, product), doubting, "{product}");
        assert_eq!(values_in(&rerun, product), exact, "{product}");
        roots[exact[&case.id] as usize] += 1;
        for (id, value) in values_in(&structural, product) {
            assert!(value == exact[&id] || value == doubting[&id], "{id} in {product}");
        }
        for node in case.all() {
            let [now, after, fresh] =
                [&status, &repaired, &from_nothing].map(|status| is_supported(status, &node.id, product));
            let reused = !matches!(node.basis, product_case::Basis::Strategy(..))
                && exact.get(&node.id) == Some(&Value::Reuse);
            assert!((!(reused || now) || after) && (!after || fresh), "{} in {product}", node.id);
        }
        for value in marked.nodes.iter().filter(|value| argues(value.node.kind)) {
            let has = |case: &Node| case.all().iter().any(|node| node.id == value.node.id);
            assert_eq!(
                value.obsolete.contains(product),
                before.is_some_and(|(_, old)| has(old)) && !has(case),
                "{}",
                value.node.id
            );
        }
    }
    roots
}

#[test]
fn support_and_regression_are_lifts_and_reuse_implies_support() {
    let run =
        |seed| std::panic::catch_unwind(|| evolve_and_compare(seed)).map_err(|_| format!("seed {seed}"));
    let roots: Vec<[usize; 3]> = (0..WORLDS).into_par_iter().map(run).collect::<Result<_, _>>().unwrap();
    for value in [Value::Revise, Value::Recheck, Value::Reuse] {
        assert!(
            roots.iter().filter(|counts| counts[value as usize] > 0).count() >= 10,
            "few roots are {value}"
        );
    }
}
