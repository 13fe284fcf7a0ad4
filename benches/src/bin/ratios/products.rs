//! Time against the number of products.

use famcheck_benches::{Plant, every_product};
use famcheck_fts::{Engine, Fts, Property};
use famcheck_logic::Product;

use crate::plot::{Panel, Series, svg};
use crate::{Result, properties, time};

const STATES: usize = 10_000;

/// The derived model with the most transitions.
fn largest_product(fts: &Fts) -> Result<Fts> {
    let mut largest = fts.derive(&Product::from_iter([""; 0]))?;
    for product in every_product(fts.family().features().len()) {
        largest = std::cmp::max_by_key(largest, fts.derive(&product)?, Fts::transition_count);
    }
    Ok(largest)
}

pub fn ratios() -> Result<()> {
    println!(
        "| Property | Products | Family | Product by product | Ratio | Largest product | Family costs |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for features in [7, 8, 12] {
        let fts = Plant { states: STATES, features }.model()?;
        let largest = (features <= 8).then(|| largest_product(&fts)).transpose()?;
        for (name, property) in properties() {
            let property = [property];
            let (family, each) =
                (time(&fts, Engine::Auto, &property)?, time(&fts, Engine::Products, &property)?);
            let one =
                largest.as_ref().map(|largest| time(largest, Engine::Products, &property)).transpose()?;
            let one = one.map_or("|".to_owned(), |one| format!("{one:.2} ms | {:.1}×", family / one));
            println!(
                "| {name} | {} | {family:.2} ms | {each:.0} ms | {:.0} | {one} |",
                1 << features,
                each / family
            );
        }
    }
    Ok(())
}

/// All engines from one product up, on a property that holds and on one that fails at once.
pub fn sweep(plot: Option<&str>) -> Result<()> {
    let mut panels = Vec::new();
    for (title, formula, states, local) in [
        ("Holds; features everywhere", famcheck_benches::LIVENESS[0], 1000, false),
        ("Holds; each feature in one part", famcheck_benches::LIVENESS[0], 1000, true),
        ("Fails at the start", "G !idle", 1000, false),
    ] {
        let mut series = [Engine::Products, Engine::Bdd, Engine::Bits].map(|engine| (engine, Vec::new()));
        println!("{title}\n\n| Products | products | bdd | bits |\n|--:|--:|--:|--:|");
        for features in [0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20] {
            let fts = Fts::parse("plant.fts", &Plant { states, features }.text_with_locality(local))?;
            let mut cells = Vec::new();
            for (engine, points) in &mut series {
                // An engine drops out once it has taken half a second.
                let going = points.last().is_none_or(|&(_, last)| last < 500.0);
                let taken = going.then(|| time(&fts, *engine, &[Property::ltl(formula)])).transpose()?;
                points.extend(taken.map(|taken| (f64::from(1 << features), taken)));
                cells.push(taken.map(|taken| format!("{taken:.2} ms")).unwrap_or_default());
            }
            println!("| {} | {} |", 1 << features, cells.join(" | "));
        }
        println!();
        panels.push(Panel {
            title,
            series: series.map(|(engine, points)| Series { name: engine.to_string(), points }).into(),
        });
    }
    Ok(plot.map_or(Ok(()), |path| std::fs::write(path, svg(&panels)))?)
}
