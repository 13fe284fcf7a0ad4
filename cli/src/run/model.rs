//! The commands that look at a model: `info`, `lint`, `query` and `diff`.

use std::path::Path;

use famcheck_fts::internal::{is_feature_model, read_feature_model_and_warnings};
use famcheck_fts::{CheckOptions, Checker, Diff, Fts};
use famcheck_logic::Result;

use super::write::write_model;
use super::{answer, read_model, warn_if_projected};
use crate::args::Cli;
use crate::output::{Answer, warn};
use crate::{json, text};

fn read_counted(cli: &Cli, path: &Path) -> Result<Fts> {
    read_model(cli, path).inspect(|fts| warn_if_projected(fts.family()))
}

pub fn info(cli: &Cli, path: &Path) -> Result<Answer> {
    let fts = (!is_feature_model(path)).then(|| read_counted(cli, path)).transpose()?;
    let (family, warnings) = fts.as_ref().map_or_else(
        || read_feature_model_and_warnings(path),
        |fts| Ok((fts.family().clone(), Vec::new())),
    )?;
    warn(warnings);
    answer(cli, false, || json::info(&family, fts.as_ref()), || text::info(&family, fts.as_ref()))
}

pub fn lint(cli: &Cli, path: &Path, fixed: Option<&Path>) -> Result<Answer> {
    let fts = read_counted(cli, path)?;
    let lint = fts.lint()?;
    let written = fixed.map(|output| write_model(&fts.lint_fixed()?, output)).transpose()?;
    let wrote = written.map(|written| format!("\n{}\n", written.summary())).unwrap_or_default();
    answer(
        cli,
        !lint.is_clean(),
        || json::lint(fts.family(), &lint),
        || Ok(text::lint(&fts, &lint)? + &wrote),
    )
}

pub fn query(cli: &Cli, path: &Path, query: &str) -> Result<Answer> {
    let fts = read_counted(cli, path)?;
    let found = Checker::new(&fts, &CheckOptions::default())?.query(query)?;
    answer(cli, false, || json::matches(fts.family(), &found), || text::matches(&fts, &found))
}

pub fn diff(cli: &Cli, old: &Path, new: &Path) -> Result<Answer> {
    let (old, new) = (read_model(cli, old)?, read_model(cli, new)?);
    let features: Vec<String> =
        [&old, &new].into_iter().flat_map(Fts::features_used).map(str::to_owned).collect();
    let (old, new) = (
        old.including(features.iter().map(String::as_str))?,
        new.including(features.iter().map(String::as_str))?,
    );
    warn_if_projected(new.family());
    let diff = Diff::between(&old, &new)?;
    answer(cli, !diff.is_empty(), || json::diff(&diff), || text::diff(&diff, &old, &new))
}
