//! Worked examples: the paper's three states, and what counterexamples and errors look like.
#![allow(clippy::unwrap_used)]

use famcheck_fts::{CheckOptions, Checker, Diff, End, Engine, Fts, Property, Verdict};

fn three_state(version: &str) -> Fts {
    Fts::read(format!("{}/../models/three-state/{version}.fts", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn check(fts: &Fts, property: Property) -> famcheck_logic::Result<Verdict> {
    Checker::new(fts, &CheckOptions::default())?.check(&property)
}

fn first_path(fts: &Fts, property: Property) -> String {
    check(fts, property).unwrap().counterexamples[0].to_string()
}

#[test]
fn the_product_with_b_has_two_states_and_keeps_the_familys_names() {
    let fts = three_state("before");
    let derived = fts.derive(&fts.family().product(["B"]).unwrap()).unwrap();
    let stored = Fts::parse("b.fts", &derived.to_native()).unwrap();
    assert_eq!((stored.states().collect::<Vec<_>>(), stored.transition_count()), (vec!["s0", "s1"], 2));
    assert!(check(&stored, Property::ltl("G !(s2 | {d})")).unwrap().holds.is_all());
}

#[test]
fn the_loop_on_the_third_state_changes_exactly_the_product_with_a() {
    let diff = Diff::between(&three_state("before"), &three_state("after")).unwrap();
    assert_eq!(diff.changed.expr().unwrap().to_string(), "A");
    assert!(diff.new.is_empty() && diff.dropped.is_empty());
    assert_eq!(
        diff.differences.iter().map(|difference| difference.element.to_string()).collect::<Vec<_>>(),
        ["s2 --e--> s2"]
    );
}

#[test]
fn a_path_is_a_bad_prefix_where_there_is_one_and_else_a_lasso() {
    let fts = three_state("after");
    assert_eq!(first_path(&fts, Property::ltl("G !s2")), "s0 --a--> s1 --d--> s2");
    assert_eq!(
        first_path(&fts, Property::ltl("G F s0")),
        "s0 --a--> s1 --d--> s2, then s2 --e--> s2, for ever"
    );
    // Only the automaton of the formula itself shows that nothing can save this run.
    let hidden = check(&fts, Property::ltl("G (s2 -> F (s0 & X false)) | F G s1 & G F !s1")).unwrap();
    assert_eq!(hidden.counterexamples[0].end, End::Prefix);
}

#[test]
fn where_no_path_explains_a_failure_the_subformula_is_named() {
    let path = first_path(&three_state("before"), Property::actl("AG [a] EF s2"));
    assert_eq!(path, "s0 --a--> s1; at s1, `EF s2` fails");
}

#[test]
fn a_property_that_holds_because_an_atom_never_occurs_says_so() {
    let verdict = check(&three_state("before"), Property::ltl("G (s2 -> X s0)")).unwrap();
    let notes: Vec<_> = verdict
        .vacuity
        .iter()
        .map(|note| (note.atom.as_str(), note.products.expr().unwrap().to_string()))
        .collect();
    assert_eq!(notes, [("s2", "B".to_owned())]);
}

#[test]
fn a_name_that_the_model_lacks_is_an_error_with_a_suggestion() {
    let fts = three_state("before");
    for (formula, help) in
        [("G !s22", "`s2`"), ("G !d", "`{d}`"), ("G !A", "feature"), ("G !{s2}", "an action is expected")]
    {
        let error = check(&fts, Property::ltl(formula)).unwrap_err();
        assert!(error.help().unwrap().contains(help), "{error}");
    }
}

#[test]
fn a_long_chain_overflows_no_stack_on_any_engine() {
    let chain: String = (0..50_000).map(|at| format!("{at} -> {}\n", at + 1)).collect();
    let fts = Fts::parse("chain.fts", &format!("initial 0\n{chain}50000 -> 0 when Back\n")).unwrap();
    for engine in [Engine::Bits, Engine::Bdd, Engine::Products] {
        let checker = Checker::new(&fts, &CheckOptions::default().engine(engine)).unwrap();
        for verdict in checker.check_all(&[Property::ltl("G F 0"), Property::actl("AG AF 0")]).unwrap() {
            assert_eq!(verdict.holds.expr().unwrap().to_string(), "Back");
        }
    }
}

#[test]
fn a_family_of_two_to_the_hundred_products_is_not_enumerated() {
    let chain: String = (0..100).map(|at| format!("{at} -> {} when F{at}\n", at + 1)).collect();
    let fts = Fts::parse("wide.fts", &format!("initial 0\n{chain}")).unwrap();
    let verdict = check(&fts, Property::ltl("G !100")).unwrap();
    assert_eq!(
        (verdict.fails.count().to_string(), verdict.holds.count().to_string()),
        ("1".to_owned(), ((1u128 << 100) - 1).to_string())
    );
}
