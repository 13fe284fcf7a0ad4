//! Adds a template and an analysis from outside the crate. Support, repair and regression need no change for them.
//!
//! `bounded: {query, at_most}` argues that a model is small enough to be tested in full: one subgoal for each state
//! that the query finds, each supported by counting that state's transitions.
//!
//! Run it with `cargo run -p famcheck-assurance --example custom_template`.

use famcheck_assurance::{
    Analysis, Case, CaseOptions, EvidenceMode, Goal, Outcome, Settings, Site, Strategy, Template, Text,
};
use famcheck_fts::Checker;
use famcheck_logic::{ProductSet, Result};

/// The template, as the case file configures it.
struct Bounded {
    query: Text,
    at_most: usize,
}

impl Bounded {
    fn read(settings: &Settings<'_>) -> Result<Self> {
        settings.allow_keys(&["query", "at_most"])?;
        let at_most = settings.require("at_most")?;
        let number = at_most.text()?.as_str().parse().map_err(|_| at_most.error("expected a number"))?;
        Ok(Self { query: settings.require("query")?.text()?, at_most: number })
    }
}

impl Template for Bounded {
    fn name(&self) -> &str {
        "bounded"
    }

    fn instantiate(&self, site: &Site<'_>) -> Result<Strategy> {
        let mut strategy = Strategy::new("By counting the transitions of each state");
        let mut without_state = site.products().clone();
        for found in site.query(&self.query)? {
            let state = found.element.to_string();
            let goal = Goal::with_claim(format!("{state} has at most {} transitions", self.at_most));
            // The key matches the subgoal across versions of the model.
            strategy.add_subgoal(
                &state,
                goal.by_analysis(FanOut { state: state.clone(), at_most: self.at_most }),
                &found.present,
            );
            without_state = without_state.minus(&found.present)?;
        }
        // The correctness criterion, for each product.
        strategy.add_gap(without_state, "the query finds no state");
        Ok(strategy)
    }
}

/// The analysis.
struct FanOut {
    state: String,
    at_most: usize,
}

impl Analysis for FanOut {
    fn subject(&self) -> String {
        format!("{} has at most {}", self.state, self.at_most)
    }

    fn evidence(&self) -> String {
        "A count of the transitions".to_owned()
    }

    fn run(&self, checker: &Checker<'_>, products: &ProductSet) -> Result<Outcome> {
        // `more_than[n]` is the products with more than `n` of the transitions so far.
        let mut more_than = vec![products.family().none(); self.at_most + 1];
        for transition in checker.query(&format!("transitions where source.name = {:?}", self.state))? {
            for n in (0..=self.at_most).rev() {
                let fewer = if n == 0 { products } else { &more_than[n - 1] };
                more_than[n] = more_than[n].or(&fewer.and(&transition.present)?)?;
            }
        }
        Ok(Outcome::new(products.minus(&more_than[self.at_most])?))
    }
}

/// Builds a case with the template, edits its model, and returns the products that must be revised.
fn products_to_revise() -> Result<String, Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let (case, model) = (folder.path().join("door.case.yaml"), folder.path().join("door.fts"));
    let door =
        "features Lock, Bell\ninitial shut\nshut -> open\nopen -> shut\nshut -> shut : lock when Lock\n";
    std::fs::write(&model, door)?;
    std::fs::write(
        &case,
        "model: door.fts\ngoal:\n  claim: The door is simple\n  bounded: {query: states, at_most: 2}\n",
    )?;
    let options = CaseOptions::default().template("bounded", Bounded::read);
    assert!(Case::open_with(&case, &options)?.build()?.is_supported());

    std::fs::write(&model, format!("{door}shut -> shut : ring when Bell\n"))?;
    let regression = Case::open_with(&case, &options)?.regress(EvidenceMode::Rerun)?;
    Ok(regression.nodes[0].revise.expr()?.to_string())
}

#[allow(clippy::print_stdout)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("revise: {}", products_to_revise()?);
    Ok(())
}

#[test]
fn the_passes_handle_a_template_that_they_do_not_know() {
    assert_eq!(products_to_revise().unwrap(), "Lock & Bell");
}
