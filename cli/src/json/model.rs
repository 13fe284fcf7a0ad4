//! JSON for the commands on models.

use famcheck_fts::{Counterexample, Diff, Difference, Element, End, Fts, Match, Step, Verdict};
use famcheck_logic::{Family, Result};
use serde_json::{Value, json};

use super::{family, list, merged, set};

pub fn verdicts(products: &Family, verdicts: &[Verdict]) -> Result<Value> {
    let verdict = |verdict: &Verdict| {
        Ok(json!({
            "name": verdict.name,
            "logic": verdict.logic.to_string(),
            "formula": verdict.formula,
            "holds": set(&verdict.holds)?,
            "fails": set(&verdict.fails)?,
            "counterexamples": list(&verdict.counterexamples, counterexample)?,
            "vacuity": list(&verdict.vacuity, |note| Ok(json!({"atom": note.atom, "products": set(&note.products)?})))?,
        }))
    };
    Ok(merged(family(products), json!({"results": list(verdicts, verdict)?})))
}

pub(super) fn counterexample(path: &Counterexample) -> Result<Value> {
    let step = |step: &Step| {
        let note = step.note.as_ref().map(|note| json!({"note": note}));
        Ok(merged(json!({"state": step.state, "action": step.action}), note.unwrap_or_default()))
    };
    let (end, loop_to) = match path.end {
        End::Prefix => ("prefix", None),
        End::Deadlock => ("deadlock", None),
        End::Loop(to) => ("loop", Some(to)),
    };
    Ok(json!({
        "products": set(&path.products)?,
        "steps": list(&path.steps, step)?,
        "end": end,
        "loop_to": loop_to,
        "subformula": path.subformula.as_ref().map(|part| json!({"formula": part.formula, "step": part.step})),
    }))
}

pub fn info(products: &Family, model: Option<&Fts>) -> Result<Value> {
    let of_model = model.map(|fts| {
        json!({
            "states": fts.states().len(),
            "transitions": fts.transition_count(),
            "initial": fts.initial_state(),
            "state_names": fts.states().collect::<Vec<_>>(),
            "actions": fts.actions().collect::<Vec<_>>(),
            "propositions": fts.propositions().collect::<Vec<_>>(),
        })
    });
    Ok(merged(family(products), of_model.unwrap_or_default()))
}

fn element(element: &Element) -> Value {
    let parts = match element {
        Element::Transition { source, action, target } => {
            json!({"kind": "transition", "source": source, "action": action, "target": target})
        }
        Element::Action(_) => json!({"kind": "action"}),
        _ => json!({"kind": "state"}),
    };
    merged(json!({"element": element.to_string()}), parts)
}

pub fn matches(products: &Family, found: &[Match]) -> Result<Value> {
    let one = |found: &Match| Ok(merged(element(&found.element), json!({"present": set(&found.present)?})));
    Ok(merged(family(products), json!({"results": list(found, one)?})))
}

pub fn diff(diff: &Diff) -> Result<Value> {
    let one = |difference: &Difference| {
        let change = json!({"detail": difference.detail, "added": set(&difference.added)?, "removed": set(&difference.removed)?});
        Ok(merged(element(&difference.element), change))
    };
    let fields = json!({
        "unchanged": set(&diff.unchanged)?,
        "changed": set(&diff.changed)?,
        "new": set(&diff.new)?,
        "dropped": set(&diff.dropped)?,
        "differences": list(&diff.differences, one)?,
    });
    Ok(merged(family(diff.new.family()), fields))
}
