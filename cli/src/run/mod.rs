//! One function a command: read the input, call the library, choose text or JSON.

mod case;
mod check;
mod model;
mod qualify;

use std::path::Path;

use clap::ArgMatches;
use famcheck_fts::{Fts, ReadOptions};
use famcheck_logic::Result;

use crate::args::{Cli, Command};
use crate::json;
use crate::output::{Answer, warn};

pub fn command(cli: &Cli, matches: &ArgMatches) -> Result<Answer> {
    match &cli.command {
        Command::Check(args) => check::check(cli, args, matches.subcommand().map_or(matches, |(_, own)| own)),
        Command::Info { model } => model::info(cli, model),
        Command::Query { model, query } => model::query(cli, model, query),
        Command::Diff { old, new } => model::diff(cli, old, new),
        Command::Derive { model, product, output } => model::derive(cli, model, product, output.as_deref()),
        Command::Qualify { output, seed, inputs } => {
            qualify::qualify(cli, output.as_deref(), *seed, inputs.get() as usize)
        }
        Command::Case(command) => case::command(cli, command),
    }
}

fn read_model(cli: &Cli, path: &Path) -> Result<Fts> {
    let fts = Fts::read_with(
        path,
        &cli.feature_model.iter().fold(ReadOptions::default(), ReadOptions::feature_model),
    )?;
    warn(fts.warnings());
    Ok(fts)
}

fn answer(
    cli: &Cli,
    finding: bool,
    as_json: impl FnOnce() -> Result<serde_json::Value>,
    as_text: impl FnOnce() -> Result<String>,
) -> Result<Answer> {
    Ok(Answer { printed: if cli.json { json::document(as_json()?) } else { as_text()? }, finding })
}
