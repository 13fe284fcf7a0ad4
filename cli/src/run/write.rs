//! The commands that write a model: `convert` and `derive`.

use std::path::Path;

use famcheck_fts::Fts;
use famcheck_logic::{Error, ErrorKind, Result};
use serde_json::json;

use super::{answer, read_model};
use crate::args::{Cli, ProductArg};
use crate::files::{ending, write_file};
use crate::output::{Answer, warn};

pub struct Written {
    /// The model, then its feature model if that has a file of its own.
    files: Vec<String>,
    losses: Vec<String>,
}

impl Written {
    pub fn summary(&self) -> String {
        format!("wrote {}", self.files.join(" and its feature model "))
    }
}

/// Writes a model in the format that the file's ending names, and warns of what that cannot hold.
pub fn write_model(fts: &Fts, path: &Path) -> Result<Written> {
    fts.require_writable()?;
    let labelled = (!fts.variables().is_empty()).then(|| fts.with_variables_as_propositions());
    warn(labelled.iter().map(|_| "the variables' values are lost; each global and macro becomes a proposition that is true where it is not 0"));
    let fts = labelled.as_ref().unwrap_or(fts);
    let export = match ending(path).as_str() {
        "fts" | "" => None,
        "dot" | "gv" => Some(fts.to_dot()?),
        "aut" => Some(fts.to_aut()?),
        other => {
            return Err(Error::new(ErrorKind::Unsupported, format!("a model is not written as .{other}"))
                .with_help("end its name in .fts, .dot or .aut"));
        }
    };
    let (text, feature_model, losses) =
        export.map_or_else(|| (fts.to_native(), None, Vec::new()), |e| (e.text, e.feature_model, e.losses));
    let files = std::iter::once((path.to_owned(), text))
        .chain(feature_model.map(|text| (path.with_extension("fd"), text)));
    let files = files
        .map(|(path, text)| write_file(&path, text.as_bytes(), true).map(|()| path.display().to_string()))
        .collect::<Result<_>>()?;
    warn(&losses);
    Ok(Written { files, losses })
}

pub fn convert(cli: &Cli, path: &Path, output: &Path) -> Result<Answer> {
    let written = write_model(&read_model(cli, path)?, output)?;
    answer(
        cli,
        false,
        || Ok(json!({"files": written.files, "losses": written.losses})),
        || Ok(written.summary() + "\n"),
    )
}

pub fn derive(cli: &Cli, path: &Path, product: &ProductArg, output: Option<&Path>) -> Result<Answer> {
    let fts = read_model(cli, path)?.including(product.features())?;
    let product = fts.family().product(product.features())?;
    let derived = fts.derive(&product)?;
    let written = output.map(|output| write_model(&derived, output)).transpose()?;
    let (features, states, transitions) =
        (product.features().collect::<Vec<_>>(), derived.states().len(), derived.transition_count());
    let native = || derived.with_variables_as_propositions().to_native();
    let as_json =
        || Ok(json!({"product": features, "states": states, "transitions": transitions, "model": native()}));
    let summary = |written: &Written| {
        format!("{}: {product} has {states} states and {transitions} transitions\n", written.summary())
    };
    answer(cli, false, as_json, || Ok(written.as_ref().map_or_else(native, summary)))
}
