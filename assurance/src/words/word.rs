//! What a person's word is about.

use famcheck_logic::{ProductSet, Result};
use serde::{Deserialize, Serialize};

use super::HashedFile;
use crate::argument::Entry;
use crate::baseline::StoredWord;
use crate::models::Models;

/// All that a word on a node is bound to, as it is today, apart from the models.
#[derive(Debug, Clone)]
pub(crate) struct Word {
    pub(crate) claim: String,
    /// The formula, the query, or an informal strategy's text.
    pub(crate) subject: String,
    /// The goal's own `when`, as written.
    pub(crate) when: Option<String>,
    pub(crate) files: Vec<HashedFile>,
    /// For an informal strategy, its subgoals. One more does no harm, but it may not lose one.
    pub(crate) premises: Vec<Premise>,
    /// Whether editing a claim changes the node's id.
    pub(crate) named_by_claim: bool,
}

/// A subgoal of an informal strategy.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Premise {
    pub(crate) id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) when: Option<String>,
}

impl Word {
    pub(crate) fn missing_file(&self) -> Option<&str> {
        self.files.iter().find(|file| file.sha256.is_none()).map(|file| file.path.as_str())
    }

    /// A file that is a qualification report, but not one that this version of famcheck passed, and what is wrong.
    pub(crate) fn unfit_report(&self) -> Option<String> {
        self.files.iter().find_map(|file| Some(format!("{} {}", file.path, file.report.as_ref()?.fault()?)))
    }

    /// The word as given today, for all the node's products or for those that satisfy `only`.
    pub(super) fn stored(
        &self,
        entry: &Entry,
        models: &Models,
        only: Option<(&str, &ProductSet)>,
    ) -> Result<StoredWord> {
        let products = match only {
            _ if !entry.models.is_empty() => {
                entry.node.present.and(only.map_or(&entry.node.present, |(_, set)| set))?.expr()?.to_string()
            }
            Some((condition, _)) => condition.to_owned(),
            None => "true".to_owned(),
        };
        let bound = entry.models.iter().map(|&model| &models.0[model]);
        Ok(StoredWord {
            node: entry.node.id.clone(),
            claim: self.claim.clone(),
            subject: self.subject.clone(),
            when: self.when.clone(),
            files: self.files.clone(),
            premises: self.premises.clone(),
            models: bound.map(|model| (model.name.clone(), model.snapshot.sha256.clone())).collect(),
            products,
        })
    }
}
