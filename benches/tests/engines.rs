//! The engines agree on models that are large enough for several blocks, long sweeps and every short cut.
#![allow(clippy::unwrap_used)]

use famcheck_benches::{LIVENESS, Plant, SAFETY, edited, fairness};
use famcheck_fts::internal::Dice;
use famcheck_fts::{CheckOptions, Checker, Engine, Property};

#[test]
fn verdicts_and_notes_on_edited_plants_are_those_of_the_products() {
    let ltl = [
        SAFETY[0],
        LIVENESS[0],
        &fairness(3),
        "G F idle",
        "G !s117",
        "F G !s58 | G F {a3}",
        "G (s91 -> X !trapped)",
    ];
    let actl = [
        SAFETY[1],
        LIVENESS[1],
        "AG EF s45",
        "EG {not a0} not alarm",
        "AG [a1] AF {a2 or a0}",
        "E[not dosing {not a5} U s77]",
    ];
    let properties = [&ltl.map(Property::ltl)[..], &actl.map(Property::actl)].concat();
    let mut divided = 0;
    for (seed, features) in (0..).zip([3, 5, 7, 8, 10]) {
        let fts =
            edited(&Plant { states: 160, features }.model().unwrap(), 25, &mut Dice::new(seed), |_| true)
                .unwrap();
        let [bits, bdd, products] = [Engine::Bits, Engine::Bdd, Engine::Products].map(|engine| {
            let checker =
                Checker::new(&fts, &CheckOptions::default().engine(engine).counterexamples(0)).unwrap();
            checker
                .check_all(&properties)
                .unwrap()
                .into_iter()
                .map(|verdict| (verdict.fails, verdict.vacuity))
                .collect::<Vec<_>>()
        });
        assert_eq!((&bits, &bdd), (&products, &products));
        divided += products.iter().filter(|(fails, _)| !fails.is_empty() && !fails.is_all()).count();
    }
    assert!(divided >= 15, "only {divided} verdicts tell products apart");
}
