//! The commands that look at a model: `info`, `query`, `diff` and `derive`.

use std::path::Path;

use famcheck_fts::internal::is_feature_model;
use famcheck_fts::{CheckOptions, Checker, Diff, read_feature_model};
use famcheck_logic::{Error, ErrorKind, Result};
use serde_json::json;

use super::{answer, read_model};
use crate::args::{Cli, ProductArg};
use crate::output::{Answer, write_file};
use crate::{json, text};

pub fn info(cli: &Cli, path: &Path) -> Result<Answer> {
    let fts = (!is_feature_model(path)).then(|| read_model(cli, path)).transpose()?;
    let family = fts.as_ref().map_or_else(|| read_feature_model(path), |fts| Ok(fts.family().clone()))?;
    answer(cli, false, || json::info(&family, fts.as_ref()), || text::info(&family, fts.as_ref()))
}

pub fn query(cli: &Cli, path: &Path, query: &str) -> Result<Answer> {
    let fts = read_model(cli, path)?;
    let found = Checker::new(&fts, &CheckOptions::default())?.query(query)?;
    answer(cli, false, || json::matches(fts.family(), &found), || text::matches(&found))
}

pub fn diff(cli: &Cli, old: &Path, new: &Path) -> Result<Answer> {
    let diff = Diff::between(&read_model(cli, old)?, &read_model(cli, new)?)?;
    answer(cli, !diff.is_empty(), || json::diff(&diff), || text::diff(&diff))
}

pub fn derive(cli: &Cli, path: &Path, product: &ProductArg, output: Option<&Path>) -> Result<Answer> {
    let fts = read_model(cli, path)?;
    let product = fts.family().product(product.features())?;
    let derived = fts.derive(&product)?;
    let (written, states, transitions) =
        (derived.to_native(), derived.states().len(), derived.transition_count());
    if let Some(output) = output {
        if output.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("fts")) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a derived model is written in the native format",
            )
            .with_help("name it NAME.fts"));
        }
        write_file(output, written.as_bytes(), true)?;
    }
    let features: Vec<&str> = product.features().collect();
    let as_json =
        || Ok(json!({"product": features, "states": states, "transitions": transitions, "model": written}));
    let summary = |output: &Path| {
        format!("wrote {}: {product} has {states} states and {transitions} transitions\n", output.display())
    };
    answer(cli, false, as_json, || Ok(output.map_or_else(|| written.clone(), summary)))
}
