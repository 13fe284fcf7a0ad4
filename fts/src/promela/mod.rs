//! fPromela: concurrent processes with data, explored once for the whole family.
//!
//! Text becomes a syntax tree (`syntax`), then a program of guarded edges over a byte vector (`compile`), then a
//! model (`explore`). The model keeps its state vectors (`data`), so that a formula's atoms can be expressions.

mod compile;
mod data;
mod describe;
mod explore;
mod formula;
mod syntax;
#[cfg(test)]
mod tests;

use std::path::Path;

use famcheck_logic::internal::Source;
use famcheck_logic::{Family, Result};

pub(crate) use self::data::Data;
pub(crate) use self::explore::Bounds;
use crate::model::Fts;

/// The action of a step in which an assertion fails. The run goes on.
const ASSERTION_FAILS: &str = "assertion_fails";
/// The action of a step that cannot be completed, such as one with an index out of range. The run stops.
const RUNTIME_ERROR: &str = "runtime_error";
/// The proposition of the states in which every process has ended or is at an `end` label.
const VALID_END: &str = "valid_end";

/// A model that is read but not yet explored.
pub(crate) struct Compiled(compile::Program);

impl Compiled {
    pub(crate) fn read(source: &Source, path: &Path) -> Result<Self> {
        let (mut files, mut macros) = (syntax::Files::default(), syntax::Macros::default());
        let parsed = syntax::preprocess(source, path, &mut files, &mut macros)
            .and_then(|tokens| syntax::parse(&tokens));
        let mut program =
            parsed.and_then(|items| compile::compile(&items)).map_err(|error| files.locate(error))?;
        (program.files, program.macros) = (files, macros);
        Ok(Self(program))
    }

    /// The declared features.
    pub(crate) fn features(&self) -> impl Iterator<Item = &str> {
        self.0.names.features.iter().map(|feature| feature.text.as_str())
    }

    pub(crate) fn explore(self, family: Family, bounds: &Bounds, warnings: &[String]) -> Result<Fts> {
        for feature in &self.0.names.features {
            family
                .require_feature(&feature.text)
                .map_err(|error| self.0.files.locate(error.at(feature.span.clone())))?;
        }
        explore::explore(self.0, family, bounds, warnings)
    }
}
