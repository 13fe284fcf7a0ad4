//! `merc-peer MODEL.aut MODEL.fd FORMULA`, with products on standard input, one a line, as features with commas.
//!
//! It prints the best time in milliseconds to make and solve the game, then `holds` or `fails` for each product.

use std::error::Error;
use std::fs::File;
use std::time::Instant;

use merc_syntax::UntypedStateFrmSpec;
use merc_vpg::{FeatureDiagram, PG, VpgSolver, read_fts, solve_variability_zielonka, translate_vpg};
use oxidd::BooleanFunction;

const RUNS: usize = 10;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [model, feature_model, formula] = arguments.as_slice() else {
        return Err("usage: merc-peer MODEL.aut MODEL.fd FORMULA".into());
    };
    let products = std::io::stdin().lines().collect::<Result<Vec<_>, _>>()?;
    let text = |error: &dyn std::fmt::Display| error.to_string();
    let formula = UntypedStateFrmSpec::parse(formula).map_err(|e| text(&e))?.formula;
    let (mut best, mut verdicts) = (f64::MAX, Vec::new());
    for solver in [VpgSolver::Family, VpgSolver::FamilyOptimisedLeft].into_iter().cycle().take(RUNS) {
        let manager = oxidd::bdd::new_manager(1 << 20, 1 << 16, 1);
        let diagram =
            FeatureDiagram::from_reader(&manager, File::open(feature_model)?).map_err(|e| text(&e))?;
        let fts = read_fts(&manager, File::open(model)?, diagram.features().clone()).map_err(|e| text(&e))?;
        let start = Instant::now();
        let game =
            translate_vpg(&manager, &fts, diagram.configuration().clone(), &formula).map_err(|e| text(&e))?;
        let [holding, _] =
            solve_variability_zielonka(&manager, &game, solver, false).map_err(|e| text(&e))?;
        best = best.min(start.elapsed().as_secs_f64() * 1e3);
        let holds = |product: &String| {
            let values = (0..)
                .zip(diagram.feature_names())
                .map(|(at, name)| (at, product.split(',').any(|on| on == name)));
            holding[game.initial_vertex()].eval(values)
        };
        verdicts = products.iter().map(|product| if holds(product) { "holds" } else { "fails" }).collect();
    }
    println!("{best}\n{}", verdicts.join("\n"));
    Ok(())
}
