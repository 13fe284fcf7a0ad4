//! The DOT files of FTS4VMC: a Graphviz digraph whose labels are `action | condition`.

mod graph;
mod lex;

use famcheck_logic::{Error, ErrorKind, Result};
use rustc_hash::FxHashMap;

use self::graph::{Attributes, Graph};
use self::lex::Id;
pub(super) use self::lex::starts_a_graph;
use super::draft::{Draft, Place};
use crate::model::{ALWAYS, ActionId, ConditionId};

/// The node on which FTS4VMC draws the feature model. It is not a state.
const LEGEND: &str = "FeatureModel";

pub(super) fn read(text: &str) -> Result<Draft> {
    let graph = Graph::parse(text)?;
    let mut draft = Draft::default();
    if let Some(written) =
        attribute(&graph.attributes, "FM")?.filter(|written| !written.text.trim().is_empty())
    {
        let constraint = expr(&mut draft, &written.text, text, written)?;
        draft.constraints.push((constraint, written.span.clone()));
    }
    let mut states = Vec::with_capacity(graph.nodes.len());
    for (name, attributes) in &graph.nodes {
        states.push((name != LEGEND).then(|| draft.builder.state(name)));
        if let (Some(&Some(state)), Some(value)) = (states.last(), attribute(attributes, "initial")?)
            && is_true(value)?
        {
            draft.set_initial(state, value.span.clone())?;
        }
    }
    let mut labels: FxHashMap<&str, (ActionId, ConditionId)> = FxHashMap::default();
    for edge in &graph.edges {
        let (Some(source), Some(target)) = (states[edge.source], states[edge.target]) else {
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("`{LEGEND}` is not a state, so it can have no edge"),
            )
            .at(edge.span.clone()));
        };
        let (action, condition) = match attribute(&edge.attributes, "label")? {
            None => (draft.builder.action(""), ALWAYS),
            Some(written) => match labels.get(&*written.text) {
                Some(&known) => known,
                None => *labels.entry(&written.text).or_insert(label(&mut draft, written, text)?),
            },
        };
        draft.builder.transition(source, action, target, condition, "");
    }
    draft.require_initial("give one node `[initial=True]`")
}

/// The last value of an attribute. One that is nearly it is an error, since ignoring it would change the model.
fn attribute<'g, 'a>(attributes: &'g Attributes<'a>, name: &str) -> Result<Option<&'g Id<'a>>> {
    if let Some((_, value)) = attributes.iter().rev().find(|(key, _)| key.text == name) {
        return Ok(Some(value));
    }
    match attributes.iter().find(|(key, _)| famcheck_logic::internal::closest(&key.text, [name]).is_some()) {
        Some((key, _)) => {
            Err(Error::new(ErrorKind::UnknownName, format!("the attribute `{}` is not read", key.text))
                .with_help(format!("did you mean `{name}`?"))
                .at(key.span.clone()))
        }
        None => Ok(None),
    }
}

fn is_true(value: &Id<'_>) -> Result<bool> {
    match value.text.trim().to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" | "" => Ok(false),
        _ => Err(Error::syntax("`initial` is `True` or `False`", value.span.clone())),
    }
}

/// Graphviz's line breaks only lay a label out. Each becomes two spaces, so that columns stay right.
fn on_one_line(text: &str) -> String {
    ["\\n", "\\l", "\\r"].iter().fold(text.to_owned(), |text, line_break| text.replace(line_break, "  "))
}

fn expr(draft: &mut Draft, part: &str, file: &str, written: &Id<'_>) -> Result<famcheck_logic::Expr> {
    draft.expr(&on_one_line(part), &Place::of(part, file, written.span.clone()))
}

fn label(draft: &mut Draft, written: &Id<'_>, file: &str) -> Result<(ActionId, ConditionId)> {
    if written.is_html {
        return Err(Error::new(ErrorKind::Unsupported, "an HTML label is not read")
            .with_help("write \"action | condition\"")
            .at(written.span.clone()));
    }
    let (action, condition) =
        written.text.split_once('|').map_or((&*written.text, None), |(action, rest)| (action, Some(rest)));
    let condition = condition.map(|condition| expr(draft, condition, file, written)).transpose()?;
    Ok((
        draft.builder.action(on_one_line(action).trim()),
        condition.map_or(ALWAYS, |expr| draft.builder.condition(expr)),
    ))
}
