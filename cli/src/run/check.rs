//! `famcheck check`.

use std::time::Instant;

use clap::ArgMatches;
use famcheck_fts::internal::{features_in, select_some};
use famcheck_fts::{CheckOptions, Checker, Engine, Property};
use famcheck_logic::internal::Excerpt;
use famcheck_logic::{Error, ErrorKind, Result};
use serde_json::json;

use super::{answer, read_model, warn_if_projected};
use crate::args::{CheckArgs, Cli, EngineArg};
use crate::output::{Answer, warn};
use crate::{json, text};

pub fn check(cli: &Cli, args: &CheckArgs, matches: &ArgMatches) -> Result<Answer> {
    let started = Instant::now();
    let (fts, mut properties) = (read_model(cli, &args.model)?, properties(args, matches)?);
    properties.extend(if properties.is_empty() { fts.own_properties() } else { fts.own_violations() });
    if properties.is_empty() {
        return Err(Error::new(ErrorKind::Invalid, "there is nothing to check")
            .with_help("give --ltl, --actl or --properties"));
    }
    let features: Vec<String> = properties
        .iter()
        .flat_map(Property::features)
        .chain(args.when.iter().flat_map(|when| features_in(when)))
        .collect();
    let fts = fts.including(features.iter().map(String::as_str))?;
    warn_if_projected(fts.family());
    let loaded = Instant::now();

    let engine = match args.engine {
        EngineArg::Auto => Engine::Auto,
        EngineArg::Bits => Engine::Bits,
        EngineArg::Bdd => Engine::Bdd,
        EngineArg::Products => Engine::Products,
    };
    let mut options = CheckOptions::default().engine(engine).counterexamples(args.counterexamples);
    if let Some(when) = &args.when {
        options = options.products(select_some(fts.family(), &Excerpt::alone("--when", when))?);
    }
    let checker = Checker::new(&fts, &options)?;
    let verdicts = checker.check_all(&properties)?;
    let unasked = verdicts.iter().filter(|verdict| verdict.holds.is_empty() && verdict.fails.is_empty());
    warn(unasked.map(|verdict| format!("`{}` is claimed of none of the selected products", verdict.name)));

    // Writing the sets out is part of the work, so the clock is read after it.
    let times = || ((loaded - started).as_secs_f64() * 1e3, loaded.elapsed().as_secs_f64() * 1e3);
    let (engine, states) = (checker.engine()?.to_string(), fts.states().len());
    let as_json = || {
        let mut document = json::verdicts(fts.family(), &verdicts)?;
        if args.stats {
            let (load_ms, check_ms) = times();
            document["stats"] =
                json!({"engine": engine, "load_ms": load_ms, "check_ms": check_ms, "states": states});
        }
        Ok(document)
    };
    let as_text = || {
        let mut shown = text::verdicts(&verdicts)?;
        if args.stats {
            let (load_ms, check_ms) = times();
            shown += &format!(
                "\n{states} states, {engine} engine: read in {load_ms:.2} ms, checked in {check_ms:.2} ms\n"
            );
        }
        Ok(shown)
    };
    answer(cli, verdicts.iter().any(|verdict| !verdict.fails.is_empty()), as_json, as_text)
}

/// The properties in the order of the command line, whichever flag gave them.
fn properties(args: &CheckArgs, matches: &ArgMatches) -> Result<Vec<Property>> {
    let places = |flag| matches.indices_of(flag).into_iter().flatten();
    let mut given: Vec<(usize, Vec<Property>)> = Vec::new();
    given.extend(places("ltl").zip(&args.ltl).map(|(at, formula)| (at, vec![Property::ltl(formula)])));
    given.extend(places("actl").zip(&args.actl).map(|(at, formula)| (at, vec![Property::actl(formula)])));
    for (at, file) in places("properties").zip(&args.properties) {
        given.push((at, Property::read_all(file)?));
    }
    given.sort_by_key(|(at, _)| *at);
    Ok(given.into_iter().flat_map(|(_, properties)| properties).collect())
}
