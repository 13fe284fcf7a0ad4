//! The text of `info`, `query` and `diff`.

use famcheck_fts::{Diff, Element, Fts, Match};
use famcheck_logic::{Family, ProductSet, Result};

use super::page::{Page, Tone, counted, share, some};

const WIDTH: usize = 100;
/// Text lists at most this many names or differences. JSON has them all.
pub(super) const LISTED: usize = 200;

pub fn info(family: &Family, model: Option<&Fts>) -> Result<String> {
    let mut page = Page::new();
    let products = counted(family.all().count(), "product");
    match model {
        Some(fts) => {
            let (states, transitions) =
                (counted(fts.states().len(), "state"), counted(fts.transition_count(), "transition"));
            page.line(format!("{products}, {states}, {transitions}"));
        }
        None if family.is_projected() => page.line(format!(
            "{} features; too large to count the products",
            family.feature_model().features().len()
        )),
        None => page.line(format!("{products}, {}", counted(family.features().len(), "feature"))),
    }
    let features = if model.is_some() { family.features() } else { family.feature_model().features() };
    names(&mut page, "features", features.iter().map(String::as_str));
    let fixed = family.feature_model().fixed_features().unwrap_or_default();
    for (heading, value) in [("core", true), ("dead", false)] {
        names(
            &mut page,
            heading,
            fixed
                .iter()
                .filter(|(_, on)| *on == value)
                .map(|&(name, _)| name)
                .collect::<Vec<_>>()
                .into_iter(),
        );
    }
    if let Some(fts) = model {
        names(&mut page, "initial", std::iter::once(fts.initial_state()));
        // The states of a program are named by hashes, which are of no use in a formula.
        names(&mut page, "states", fts.states().take(if fts.is_program() { 0 } else { usize::MAX }));
        names(&mut page, "variables", fts.variables().into_iter());
        names(&mut page, "actions", fts.actions());
        names(&mut page, "propositions", fts.propositions());
    }
    page.finish()
}

/// A wrapped list under a heading; nothing if it is empty.
pub(super) fn names<'a>(page: &mut Page, heading: &str, names: impl ExactSizeIterator<Item = &'a str>) {
    let (total, mut line) = (names.len(), format!("{heading:<13}"));
    let more = (total > LISTED).then(|| format!("and {} more (see --json)", total - LISTED));
    for (index, name) in names.take(LISTED).map(str::to_owned).chain(more).enumerate() {
        if index > 0 && line.chars().count() + name.chars().count() + 2 > WIDTH {
            page.line(std::mem::replace(&mut line, " ".repeat(13)));
        }
        line += &format!(" {name}{}", if index + 1 < total.min(LISTED) { "," } else { "" });
    }
    if total > 0 {
        page.line(line);
    }
}

pub fn matches(fts: &Fts, found: &[Match]) -> Result<String> {
    let mut page = Page::new();
    page.line(if found.is_empty() {
        "Nothing matches in any product.".to_owned()
    } else {
        counted(found.len(), "result")
    });
    let elements: Vec<String> = found.iter().map(|one| one.element.to_string()).collect();
    let width = elements.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(WIDTH / 2);
    for (element, one) in elements.iter().zip(found) {
        page.line(format!("  {element:<width$}  in {}", share(&one.present, &one.present.family().all())?));
        fts.describe(&one.element).inspect(|description| page.line(format!("    {description}")));
    }
    page.finish()
}

/// One line for each kind of product that there is.
pub(super) fn change(page: &mut Page, [unchanged, changed, new, dropped]: [&ProductSet; 4]) -> Result<()> {
    for (word, products) in
        [("unchanged", unchanged), ("changed", changed), ("new", new), ("dropped", dropped)]
    {
        if !products.is_empty() {
            page.line(format!("  {word:<9} {}", share(products, &products.family().all())?));
        }
    }
    Ok(())
}

/// A program's states have hashes for names. Of its differences, the steps out of a state that both versions have
/// say where behaviour starts to differ, and the others follow from those.
fn step_of_program(element: &Element, owner: &Fts, other: &Fts) -> Option<String> {
    let Element::Transition { source, .. } = element else { return None };
    other.describe(&Element::State(source.clone())).and_then(|_| owner.describe(element))
}

pub fn diff(diff: &Diff, old: &Fts, new: &Fts) -> Result<String> {
    let mut page = Page::new();
    let (tone, word) = if diff.is_empty() { (Tone::Good, "UNCHANGED") } else { (Tone::Doubtful, "CHANGED") };
    page.marked("", tone, word, "");
    change(&mut page, [&diff.unchanged, &diff.changed, &diff.new, &diff.dropped])?;
    let mut groups: indexmap::IndexMap<(&str, &ProductSet), Vec<String>> = indexmap::IndexMap::new();
    let of_programs = old.is_program() && new.is_program() && old.initial_state() == new.initial_state();
    for difference in &diff.differences {
        let kind = if matches!(difference.element, Element::State(_)) { "state " } else { "" };
        let detail = difference.detail.as_ref().map(|detail| format!("   ({detail})")).unwrap_or_default();
        for (key, owner, other) in
            [(("Removed from", &difference.removed), old, new), (("Added to", &difference.added), new, old)]
        {
            let line = match () {
                () if key.1.is_empty() => None,
                () if of_programs => step_of_program(&difference.element, owner, other),
                () => Some(format!("{kind}{}{detail}", difference.element)),
            };
            line.into_iter().for_each(|line| groups.entry(key).or_default().push(line));
        }
    }
    let mut room = LISTED;
    for ((how, products), elements) in &groups {
        if room == 0 {
            break;
        }
        page.line("");
        page.line(format!("{how} {}:", some(products)?));
        elements.iter().take(room).for_each(|element| page.line(format!("  {element}")));
        room = room.saturating_sub(elements.len());
    }
    if let Some(more @ 1..) = groups.values().map(Vec::len).sum::<usize>().checked_sub(LISTED) {
        page.line(format!("and {more} more (see --json)"));
    }
    page.finish()
}
