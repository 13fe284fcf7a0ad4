//! Reading models. Each format fills a [`Draft`], which then meets its feature model.

mod dot;
mod draft;
mod features;
mod native;
mod productline;
mod xml;

use std::path::{Path, PathBuf};

use famcheck_logic::internal::Source;
use famcheck_logic::{Error, ErrorKind, Result};

use self::draft::Draft;
pub use self::features::{is_feature_model, read_feature_model};
pub(crate) use self::native::{KEYWORDS, is_bare_name};
use crate::model::Fts;

/// How to read a model. The default is to take everything from its own file.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    feature_model: Option<PathBuf>,
}

impl ReadOptions {
    /// Uses the feature model in this file in place of the model's own.
    #[must_use]
    pub fn feature_model(mut self, path: impl Into<PathBuf>) -> Self {
        self.feature_model = Some(path.into());
        self
    }
}

impl Fts {
    /// Reads a model in any supported format.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// The same, with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        from_source(&Source::read(path.as_ref())?, path.as_ref(), options)
    }

    /// Reads a model from text. `name` is the file that it stands for: its ending helps to tell the format.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        from_source(&Source::new(name, text), Path::new(name), &ReadOptions::default())
    }
}

fn from_source(source: &Source, path: &Path, options: &ReadOptions) -> Result<Fts> {
    let separate = options.feature_model.as_ref().map(read_feature_model).transpose()?;
    draft(source.text(), path)
        .and_then(|draft| draft.finish(path, separate))
        .map_err(|error| error.or_at(0..0).locate(source))
}

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The content decides the format where it can, since files are often misnamed.
fn draft(text: &str, path: &Path) -> Result<Draft> {
    match ending(path).as_str() {
        _ if text.trim().is_empty() => Err(Error::syntax("this file is empty", 0..0)),
        _ if text.trim_start().starts_with('<') => xml::read(text),
        "dot" | "gv" => dot::read(text),
        _ if dot::starts_a_graph(text) => dot::read(text),
        other @ ("aut" | "pml" | "uvl" | "tvl" | "dimacs" | "cnf" | "fd" | "yaml" | "yml") => {
            Err(Error::new(ErrorKind::Unsupported, format!("a .{other} file is not read as a model"))
                .with_help("models are native .fts, FTS4VMC DOT or MMINT .productline"))
        }
        _ => native::read(text),
    }
}
