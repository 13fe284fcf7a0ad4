//! SACM 2.2 XMI, as EMF reads it with the metamodel of the Eclipse ACME project (github.com/wrwei/SACM).

use askama::Template;
use famcheck_logic::Result;

use super::view::{Item, View};
use crate::argument::Kind;

#[derive(Template)]
#[template(path = "sacm.xml")]
struct Package<'v> {
    view: &'v View,
}

/// The relationship that ties a node to the goal above it.
struct Tie {
    class: &'static str,
    sources: String,
    target: String,
}

impl Package<'_> {
    fn class(&self, item: &Item) -> &'static str {
        match item.kind {
            Kind::Strategy => "ArgumentReasoning",
            Kind::Solution => "ArtifactReference",
            _ => "Claim",
        }
    }

    /// A claim is `asserted` only if it is supported in every product that has it.
    fn declaration(&self, item: &Item) -> &'static str {
        match (item.kind, item.support.first().map(|worst| worst.word.as_str())) {
            (Kind::Assumption, _) => "assumed",
            (Kind::Context | Kind::Justification, _) => "axiomatic",
            (_, Some("supported")) => "asserted",
            (_, Some("refuted")) => "defeated",
            _ => "needsSupport",
        }
    }

    fn tags(&self, item: &Item) -> Vec<(String, String)> {
        let values = item
            .support
            .iter()
            .chain(&item.regression)
            .map(|value| (value.word.clone(), value.products.expr.clone()));
        [("kind".to_owned(), item.kind.to_string()), ("present".to_owned(), item.present.expr.clone())]
            .into_iter()
            .chain(values)
            .collect()
    }

    fn tie(&self, item: &Item) -> Option<Tie> {
        let (name, parent) = (|item: &Item| format!("n-{}", item.anchor), &self.view.items[item.parent?]);
        let (class, sources) = match item.kind {
            Kind::Goal => return None,
            Kind::Strategy => (
                "AssertedInference",
                self.view.children(item).filter(|child| child.kind == Kind::Goal).map(name).collect(),
            ),
            Kind::Solution => ("AssertedEvidence", vec![name(item)]),
            _ => ("AssertedContext", vec![name(item)]),
        };
        (!sources.is_empty()).then(|| Tie { class, sources: sources.join(" "), target: name(parent) })
    }
}

pub(super) fn write(view: &View) -> Result<String> {
    super::rendered(&Package { view })
}
