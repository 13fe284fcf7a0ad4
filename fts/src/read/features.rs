//! Feature models in files of their own.

use std::path::Path;

use famcheck_logic::internal::Source;
use famcheck_logic::{Error, ErrorKind, Family, Result};

use super::{ending, native};

/// Reads a feature model: a native file with only `features` and `constraint` lines.
pub fn read_feature_model(path: impl AsRef<Path>) -> Result<Family> {
    let (path, source) = (path.as_ref(), Source::read(path.as_ref())?);
    let family = match ending(path).as_str() {
        other @ ("uvl" | "tvl" | "dimacs" | "cnf" | "fd" | "dot" | "xml" | "productline") => {
            Err(Error::new(ErrorKind::Unsupported, format!("a .{other} file is not read as a feature model"))
                .with_help("write `features` and `constraint` lines in a .fts file"))
        }
        _ => native::read_features(source.text()).and_then(|draft| draft.own_family(path)),
    };
    family.map_err(|error| error.or_at(0..0).locate(&source))
}

/// Whether a file is a feature model, and not a model.
pub fn is_feature_model(path: &Path) -> bool {
    ["uvl", "tvl", "dimacs", "cnf", "fd"].contains(&ending(path).as_str())
        || Source::read(path).is_ok_and(|source| native::read_features(source.text()).is_ok())
}
