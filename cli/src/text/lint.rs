//! The text of `lint`.

use famcheck_fts::{Element, Fts, Lint};
use famcheck_logic::Result;

use super::model::{LISTED, names};
use super::page::{Page, Tone, counted, some};
use super::path::path;

pub fn lint(fts: &Fts, lint: &Lint) -> Result<String> {
    let mut page = Page::new();
    let counts = [
        (lint.hidden_deadlocks.len(), "hidden deadlock"),
        (lint.dead.len(), "dead transition"),
        (lint.false_optional.len(), "false-optional transition"),
        (lint.unreachable.len(), "unreachable state"),
        (lint.dead_features.len(), "dead feature"),
    ];
    let found: Vec<String> = counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    let (tone, word) = if lint.is_clean() { (Tone::Good, "CLEAN") } else { (Tone::Doubtful, "FOUND") };
    page.marked("", tone, word, format!("  {}", found.join(", ")));
    let heading = |page: &mut Page, count: usize, heading: &str| {
        if count > 0 {
            page.line("");
            page.line(if count > LISTED {
                format!("{heading} (the first {LISTED}; see --json):")
            } else {
                format!("{heading}:")
            });
        }
    };
    heading(
        &mut page,
        lint.hidden_deadlocks.len(),
        "Hidden deadlocks, which some products reach and cannot leave",
    );
    for hidden in lint.hidden_deadlocks.iter().take(LISTED) {
        page.line(format!("  {} in {}", hidden.state, some(&hidden.products)?));
        hidden.path.iter().for_each(|into| path(&mut page, "    ", into));
    }
    let kinds = [
        (&lint.dead, "Dead transitions, which no product has"),
        (&lint.false_optional, "False-optional transitions, whose condition is never false there"),
    ];
    for (transitions, title) in kinds {
        heading(&mut page, transitions.len(), title);
        transitions.iter().take(LISTED).for_each(|t| {
            let element = Element::Transition {
                source: t.source.clone(),
                action: t.action.clone(),
                target: t.target.clone(),
            };
            page.line(format!(
                "  {}  when {}",
                fts.describe(&element).unwrap_or_else(|| element.to_string()),
                t.condition
            ))
        });
    }
    let lists = [
        ("unreachable", &lint.unreachable),
        ("dead features", &lint.dead_features),
        ("core features", &lint.core_features),
    ];
    if lists.iter().any(|(_, list)| !list.is_empty()) {
        page.line("");
    }
    lists.into_iter().for_each(|(heading, list)| names(&mut page, heading, list.iter().map(String::as_str)));
    page.finish()
}
