//! Reviews: a person renews or gives their word.

use std::path::PathBuf;
use std::time::SystemTime;

use famcheck_fts::internal::select_some;
use famcheck_logic::internal::{Excerpt, unknown_name};
use famcheck_logic::{Error, ErrorKind, ProductSet, Result};
use indexmap::IndexSet;

use crate::argument::{Basis, Kind, Tree};
use crate::baseline::{StoredReview, WordFile};
use crate::models::Models;

/// A review that is current.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Review {
    /// Who reviewed.
    pub by: String,
    /// When, in UTC, as RFC 3339.
    pub date: String,
    /// Why the evidence holds.
    pub note: String,
    /// The products for which it is current.
    pub products: ProductSet,
}

impl Review {
    pub(super) fn new(stored: &StoredReview, products: ProductSet) -> Self {
        Self { by: stored.by.clone(), date: stored.date.clone(), note: stored.note.clone(), products }
    }
}

/// A review to record.
#[derive(Debug, Clone)]
pub struct ReviewRequest {
    nodes: Vec<String>,
    by: String,
    note: String,
    when: Option<String>,
}

impl ReviewRequest {
    /// A review of these nodes in all their products. An id that starts with `*` stands for all that end like it.
    pub fn new(nodes: impl IntoIterator<Item = impl Into<String>>, by: &str, note: &str) -> Self {
        Self {
            nodes: nodes.into_iter().map(Into::into).collect(),
            by: by.trim().to_owned(),
            note: note.trim().to_owned(),
            when: None,
        }
    }

    /// Limits the review to the products that satisfy a feature expression.
    #[must_use]
    pub fn when(mut self, condition: &str) -> Self {
        self.when = Some(condition.to_owned());
        self
    }
}

/// A review that was recorded.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reviewed {
    /// The file that holds it.
    pub file: PathBuf,
    /// The id of each node that it is about, with what was recorded for it.
    pub nodes: Vec<(String, Review)>,
}

/// The file to store, and what it says of each node.
pub(crate) fn review(
    request: &ReviewRequest,
    tree: &Tree,
    models: &Models,
) -> Result<(WordFile, Vec<(String, Review)>)> {
    if request.by.is_empty() || request.note.is_empty() || request.nodes.is_empty() {
        return Err(Error::new(ErrorKind::Invalid, "a review needs a node, the reviewer's name and a note"));
    }
    let selected = request
        .when
        .as_ref()
        .map(|when| select_some(models.family(), &Excerpt::alone("when", when)))
        .transpose()?;
    let date = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
    let stored = StoredReview { by: request.by.clone(), date, note: request.note.clone() };
    let mut chosen = IndexSet::new();
    for id in &request.nodes {
        chosen.extend(reviewable(tree, id)?);
    }
    let (mut file, mut nodes) = (WordFile::default(), Vec::new());
    for entry in chosen.into_iter().map(|index| &tree.entries[index]) {
        let (Basis::Word(word), id) = (&entry.basis, &entry.node.id) else { continue };
        if let Some(fault) = word
            .missing_file()
            .map(|path| format!("{path} is missing or empty"))
            .or_else(|| word.unfit_report())
        {
            return Err(Error::new(ErrorKind::Invalid, format!("`{id}` cannot be reviewed: {fault}")));
        }
        let products = entry.node.present.and(selected.as_ref().unwrap_or(&entry.node.present))?;
        if !products.is_empty() {
            file.words.push(word.stored(entry, models, request.when.as_deref().zip(selected.as_ref()))?);
            nodes.push((id.clone(), Review::new(&stored, products)));
        } else if request.nodes.contains(id) {
            return Err(Error::new(
                ErrorKind::NoProducts,
                format!("none of the selected products has `{id}`"),
            ));
        }
    }
    if nodes.is_empty() {
        return Err(Error::new(ErrorKind::NoProducts, "none of the selected products has these nodes"));
    }
    Ok((WordFile { review: Some(stored), ..file }, nodes))
}

/// The nodes whose word an id stands for: the node itself, a solution's goal, or a goal's informal strategy.
fn reviewable(tree: &Tree, id: &str) -> Result<Vec<usize>> {
    let has_word = |index: &usize| matches!(tree.entries[*index].basis, Basis::Word(_));
    let all = || 0..tree.entries.len();
    let Some(index) = all().find(|&index| tree.entries[index].node.id == id) else {
        let ending = id.strip_prefix('*');
        let alike: Vec<usize> = all()
            .filter(|&i| ending.is_some_and(|end| tree.entries[i].node.id.ends_with(end)))
            .filter(has_word)
            .collect();
        let known = all().filter(has_word).map(|index| tree.entries[index].node.id.as_str());
        return if alike.is_empty() { Err(unknown_name("node", id, known)) } else { Ok(alike) };
    };
    let entry = &tree.entries[index];
    let stands_for = match entry.node.kind {
        Kind::Solution => entry.parent,
        Kind::Goal => tree.premises(index).next().or(Some(index)),
        _ => Some(index),
    };
    let help = match entry.basis {
        Basis::Undeveloped => "it is undeveloped: give it `evidence`, or decompose it",
        Basis::Analysis(_) => "its support comes from the analysis alone: run `famcheck case build`",
        _ => "review the goals under it that have evidence files or justifications",
    };
    let refusal =
        || Error::new(ErrorKind::Invalid, format!("`{id}` does not rest on a person's word")).with_help(help);
    stands_for.filter(has_word).map(|index| vec![index]).ok_or_else(refusal)
}
