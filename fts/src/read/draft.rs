//! A model as its file has it, before its feature model is settled.

use std::ops::Range;
use std::path::Path;

use famcheck_logic::internal::{Name, parse_expr, unknown_name};
use famcheck_logic::{Error, ErrorKind, Expr, Family, FeatureModel, Result};
use indexmap::IndexMap;

use super::read_feature_model;
use crate::model::{Builder, Fts, StateId};

/// Where the text of a condition stands in its file.
#[derive(Debug, Clone)]
pub(super) enum Place {
    /// Byte for byte, from this offset on.
    Verbatim(usize),
    /// Somewhere in this range, with escapes.
    Within(Range<usize>),
}

impl Place {
    /// The place of `text`, which was read from `span` of `file`.
    pub(super) fn of(text: &str, file: &str, span: Range<usize>) -> Self {
        let written = file.get(span.clone()).unwrap_or_default();
        written.rfind(text).map_or(Self::Within(span.clone()), |at| Self::Verbatim(span.start + at))
    }

    fn span(&self, inner: Range<usize>) -> Range<usize> {
        match self {
            Self::Verbatim(offset) => offset + inner.start..offset + inner.end,
            Self::Within(span) => span.clone(),
        }
    }
}

/// Errors, and all spans here, count bytes of the file.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) builder: Builder,
    initial: Option<(StateId, Range<usize>)>,
    /// The features that the file declares; `None` if it has no such declaration, so that all are free.
    pub(super) declared: Option<Vec<String>>,
    pub(super) constraints: Vec<(Expr, Range<usize>)>,
    /// A feature model that the file names, relative to it.
    pub(super) feature_model: Option<Name>,
    /// Each feature's first mention.
    mentions: IndexMap<String, Range<usize>>,
    /// Conditions that no valid product may satisfy, each with the error if one does.
    pub(super) impossible: Vec<(Expr, Error)>,
}

impl Draft {
    pub(super) fn mention(&mut self, features: Vec<Name>, place: &Place) {
        for feature in features {
            self.mentions.entry(feature.text).or_insert_with(|| place.span(feature.span));
        }
    }

    /// Parses a feature expression.
    pub(super) fn expr(&mut self, text: &str, place: &Place) -> Result<Expr> {
        let placed = |error: Error| {
            let span = place.span(error.span().unwrap_or(0..0));
            error.at(span)
        };
        let (expr, features) = parse_expr(text).map_err(placed)?;
        self.mention(features, place);
        Ok(expr)
    }

    pub(super) fn set_initial(&mut self, state: StateId, span: Range<usize>) -> Result<()> {
        match self.initial.replace((state, span.clone())) {
            Some((first, _)) if first != state => {
                let (first, second) = (self.builder.state_name(first), self.builder.state_name(state));
                Err(Error::new(
                    ErrorKind::Invalid,
                    format!("there are two initial states, `{first}` and `{second}`"),
                )
                .at(span))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn has_initial(&self) -> bool {
        self.initial.is_some()
    }

    /// `help` says how the format marks the initial state.
    pub(super) fn require_initial(self, help: &str) -> Result<Self> {
        if self.has_initial() { Ok(self) } else { Err(no_initial_state().with_help(help)) }
    }

    /// The feature model that the file itself gives, with the one that it names.
    pub(super) fn own_family(&self, path: &Path) -> Result<Family> {
        let named = self.feature_model.as_ref().map(|name| {
            read_feature_model(path.with_file_name("").join(&name.text))
                .map_err(|error| error.or_at(name.span.clone()))
        });
        let named = named.transpose()?;
        if let (Some(family), None, true) = (&named, &self.declared, self.constraints.is_empty()) {
            return Ok(family.clone());
        }
        let base = named.as_ref().map(Family::feature_model);
        let mut features: Vec<String> = base
            .iter()
            .flat_map(|base| base.features())
            .chain(self.declared.iter().flatten())
            .cloned()
            .collect();
        if base.is_none() && self.declared.is_none() {
            let constrained = self.constraints.iter().flat_map(|(constraint, _)| constraint.features());
            features.extend(constrained.chain(self.mentions.keys().map(String::as_str)).map(str::to_owned));
        } else {
            self.require_among(&features)?;
        }
        let constraints = base
            .iter()
            .flat_map(|base| base.constraints())
            .chain(self.constraints.iter().map(|(constraint, _)| constraint));
        let last = self.constraints.last().map_or(0..0, |(_, span)| span.clone());
        Family::new(FeatureModel::new(features, constraints.cloned().collect()))
            .map_err(|error| error.or_at(last))
    }

    fn require_among(&self, features: &[String]) -> Result<()> {
        let known: rustc_hash::FxHashSet<&String> = features.iter().collect();
        match self.mentions.iter().find(|(name, _)| !known.contains(name)) {
            Some((name, span)) => {
                Err(unknown_name("feature", name, features.iter().map(String::as_str)).at(span.clone()))
            }
            None => Ok(()),
        }
    }

    pub(super) fn finish(mut self, path: &Path, separate: Option<Family>) -> Result<Fts> {
        let (initial, span) = self.initial.take().ok_or_else(no_initial_state)?;
        let family = match separate {
            None => self.own_family(path)?,
            Some(family) => {
                if self.feature_model.is_some()
                    || self.constraints.iter().any(|(constraint, _)| *constraint != Expr::Const(true))
                {
                    self.builder
                        .warn(&format!("the given feature model replaces the one in {}", path.display()));
                }
                // The replaced constraints may mention what they like.
                let used: rustc_hash::FxHashSet<&str> = self.builder.features().collect();
                self.mentions.retain(|name, _| used.contains(name.as_str()));
                self.require_among(family.features())?;
                family
            }
        };
        for (condition, error) in self.impossible {
            if !family.select_foreign(&condition)?.is_empty() {
                return Err(error);
            }
        }
        self.builder.finish(family, initial).map_err(|error| error.or_at(span))
    }
}

fn no_initial_state() -> Error {
    Error::new(ErrorKind::Invalid, "the model has no initial state")
}
