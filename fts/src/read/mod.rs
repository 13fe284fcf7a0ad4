//! Reading models and feature models. Each format fills a [`Draft`], which settles the features and makes the model.

mod dot;
mod draft;
mod format;
mod native;
mod strays;
#[cfg(test)]
mod tests;
mod xml;

use std::path::{Path, PathBuf};

use famcheck_logic::internal::Source;
use famcheck_logic::{Error, ErrorKind, Family, Result};

use crate::Fts;
use draft::Draft;
use format::{FeatureModelFormat, Format, ModelFormat};

/// How to read a model.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    feature_model: Option<PathBuf>,
}

impl ReadOptions {
    /// Takes the products from this file, in place of the model's own feature model.
    /// It must have every feature that a state or transition mentions.
    #[must_use]
    pub fn feature_model(mut self, path: impl Into<PathBuf>) -> Self {
        self.feature_model = Some(path.into());
        self
    }
}

impl Fts {
    /// Reads a model. Its content and its extension tell the format.
    pub fn read(path: impl AsRef<Path>) -> Result<Fts> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// Like [`Fts::read`], with options.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Fts> {
        let path = path.as_ref();
        let source = Source::read(path)?;
        read_model(&source, Format::of(&source), path, options)
    }

    /// Reads a model from text, as if it were the content of the file `name`.
    ///
    /// ```
    /// use famcheck_fts::Fts;
    ///
    /// let door = Fts::parse("door.fts", "initial shut\nshut -> open : unlock when Lock")?;
    /// assert_eq!(door.family().features(), ["Lock"]);
    /// # Ok::<(), famcheck_logic::Error>(())
    /// ```
    pub fn parse(name: &str, text: &str) -> Result<Fts> {
        let source = Source::new(name, text);
        read_model(&source, Format::of(&source), Path::new(name), &ReadOptions::default())
    }
}

/// Reads a model in the native format, whatever the source is called.
pub fn parse_native(source: &Source) -> Result<Fts> {
    let format = Format::Model(ModelFormat::Native);
    read_model(source, format, Path::new(source.name()), &ReadOptions::default())
}

/// Reads a file that holds only a feature model.
pub fn read_feature_model(path: impl AsRef<Path>) -> Result<Family> {
    let source = Source::read(path.as_ref())?;
    let family = match Format::of(&source) {
        Format::FeatureModel(FeatureModelFormat::Native) | Format::Model(ModelFormat::Native) => {
            native::read_feature_model(source.text())
        }
        Format::FeatureModel(other) => Err(not_read(other.name())),
        Format::Model(other) => {
            Err(Error::new(ErrorKind::Invalid, format!("expected a feature model, found {}", other.name())))
        }
    };
    family.map_err(|error| locate(error, &source))
}

/// Whether a file holds only a feature model, as far as its name and its form tell.
pub fn is_feature_model(path: impl AsRef<Path>) -> bool {
    Source::read(path.as_ref()).is_ok_and(|source| matches!(Format::of(&source), Format::FeatureModel(_)))
}

fn read_model(source: &Source, format: Format, path: &Path, options: &ReadOptions) -> Result<Fts> {
    let read = || {
        let draft = draft(source, format)?;
        let separate = match (&options.feature_model, &draft.feature_model) {
            (Some(given), _) => Some(read_feature_model(given)?),
            (None, Some(named)) => {
                let beside = path.parent().unwrap_or(Path::new("")).join(&named.text);
                Some(read_feature_model(beside).map_err(|error| error.or_at(named.span.clone()))?)
            }
            (None, None) => None,
        };
        draft.finish(separate)
    };
    read().map_err(|error| error.locate(source))
}

fn draft(source: &Source, format: Format) -> Result<Draft> {
    let draft = match format {
        _ if source.text().trim().is_empty() => Err(Error::new(ErrorKind::Syntax, "this file is empty")),
        Format::Model(ModelFormat::Native) => native::read(source),
        Format::Model(ModelFormat::Dot) => dot::read(source),
        Format::Model(ModelFormat::Xml) => xml::read(source),
        Format::Model(other) => Err(not_read(other.name())),
        Format::FeatureModel(_) => {
            Err(Error::new(ErrorKind::Invalid, "this is a feature model: it has no states or transitions")
                .with_help("give a model, and this file as its feature model"))
        }
    };
    draft.map_err(|error| error.or_at(0..0))
}

/// Places an error in a file, at its start if the fault is the whole file's.
fn locate(error: Error, source: &Source) -> Error {
    error.or_at(0..0).locate(source)
}

fn not_read(what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("famcheck does not read {what}")).with_help(
        "models are read from .fts, FTS4VMC .dot and MMINT .productline, and feature models from .fts",
    )
}
