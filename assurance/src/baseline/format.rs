//! The files of a baseline, format 1. Users keep them for years: add optional fields, and change none.
//!
//! A set of products is a feature expression that is exact on the products of the models stored with it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::argument::{Kind, Role};
use crate::words::{HashedFile, Premise};

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// `case.json`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    /// The version of famcheck that built it.
    pub(crate) tool: String,
    /// Each model's hash, by name.
    pub(crate) models: BTreeMap<String, String>,
    /// If the feature model was projected, onto which features. Later runs keep them, so that stored sets have a meaning.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) projection: Vec<String>,
    /// The word files that must exist. Others count too: a merge or an interrupted build may have added them.
    pub(crate) words: Vec<String>,
    /// The hash of the proof file, if there is one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) proofs: Option<String>,
    /// Each after its parent.
    pub(crate) nodes: Vec<StoredNode>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredNode {
    pub(crate) id: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) parent: Option<String>,
    pub(crate) kind: Kind,
    pub(crate) text: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) role: Option<Role>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) template: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) element: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) vacuous: bool,
    pub(crate) present: String,
    /// The names of the models that it depends on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) models: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) subject: String,
    /// Where it was undeveloped, its criterion failed or a file was missing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) open: Option<String>,
    /// Whether it rests on a person's word.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) word: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) evidence: Option<StoredEvidence>,
}

/// The result of an analysis. It failed in the node's other products.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredEvidence {
    pub(crate) holds: String,
    /// The key of the proof for the products in which it holds.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) proof: Option<String>,
    /// In v-ACTL, the key of the proof of the negation, for the other products.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) disproof: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) refutations: Vec<StoredRemark>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) notes: Vec<StoredRemark>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredRemark {
    pub(crate) products: String,
    pub(crate) text: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) path: Option<StoredPath>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredPath {
    /// State, action and note.
    pub(crate) steps: Vec<(String, Option<String>, Option<String>)>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) loop_to: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) deadlock: bool,
    /// The subformula that fails, and at which step.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) subformula: Option<(String, usize)>,
}

/// The file in `proofs/`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ProofFile {
    /// The lines of each proof, by a key that comes from its hash.
    pub(crate) proofs: BTreeMap<String, Vec<String>>,
}

/// A file in `words/` or `reviews/`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct WordFile {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) review: Option<StoredReview>,
    /// As in [`Manifest`].
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) projection: Vec<String>,
    pub(crate) words: Vec<StoredWord>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) continuations: Vec<Continuation>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredReview {
    pub(crate) by: String,
    /// In UTC, as RFC 3339.
    pub(crate) date: String,
    pub(crate) note: String,
}

/// A person's word on one node, with all that it is bound to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredWord {
    pub(crate) node: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) claim: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) subject: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) when: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) files: Vec<HashedFile>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) premises: Vec<Premise>,
    /// The hash of each model that it depends on, by name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) models: BTreeMap<String, String>,
    /// The products that it was given for. Without a model, this holds in later feature models too.
    pub(crate) products: String,
}

/// A node whose id changed. The words on the old id are its words too.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Continuation {
    pub(crate) node: String,
    pub(crate) was: String,
}
