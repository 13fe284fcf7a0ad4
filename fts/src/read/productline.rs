//! MMINT's `.productline` files over the StateMachine metamodel.
//!
//! Such a file is a flat list of `classes`, each with a type, attributes and references to others by position.

use famcheck_logic::{Error, ErrorKind, Expr, Result};
use roxmltree::Node;

use super::draft::Draft;
use super::xml::{condition, elements, invalid, refuse_misspelt};
use crate::model::StateId;

const PRESENCE: &str = "presenceCondition";

/// An element of the state machine.
struct Class<'a, 'i> {
    node: Node<'a, 'i>,
    kind: &'a str,
    /// Its own condition, with those of the machine and of the reference that contains it.
    present: Expr,
}

pub(super) fn read(root: Node<'_, '_>) -> Result<Draft> {
    let mut draft = Draft::default();
    refuse_misspelt(root, &["featuresConstraint"])?;
    let constraint = condition(&mut draft, root, "featuresConstraint")?;
    draft.constraints.push((
        constraint,
        root.attribute_node("featuresConstraint").map_or(root.range(), |found| found.range()),
    ));
    let classes = classes(root, &mut draft)?;

    let mut states = vec![None; classes.len()];
    for (index, class) in classes.iter().enumerate().filter(|(_, class)| class.kind.ends_with("State")) {
        states[index] = Some(state(class, states.iter().flatten().count(), &mut draft)?);
    }
    for class in classes.iter().filter(|class| class.kind == "Transition") {
        transition(class, &states, &mut draft)?;
    }
    draft.require_initial("one class must have the type `InitialState`")
}

fn children<'a, 'i>(parent: Node<'a, 'i>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    elements(parent).filter(move |child| child.tag_name().name() == tag)
}

/// What follows `#//` in an element's type, such as `Transition/source`.
fn type_of<'a>(node: Node<'a, '_>) -> Result<&'a str> {
    refuse_misspelt(node, &[PRESENCE, "target", "value"])?;
    let href = children(node, "type").find_map(|child| child.attribute("href")).or(node.attribute("type"));
    let (metamodel, name) = href
        .and_then(|href| href.split_once("#//"))
        .ok_or_else(|| invalid(node, "this element has no type"))?;
    require_state_machine(metamodel, node).map(|()| name)
}

fn require_state_machine(metamodel: &str, node: Node<'_, '_>) -> Result<()> {
    if metamodel.rsplit('/').next().is_some_and(|name| name.trim_end_matches(".ecore") == "StateMachine") {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Unsupported, format!("the metamodel `{metamodel}` is not read"))
        .with_help("only StateMachine is")
        .at(node.range()))
}

/// The position that a reference such as `//@classes.7` points to.
fn target(reference: Node<'_, '_>, classes: usize) -> Result<usize> {
    let index = reference
        .attribute("target")
        .and_then(|target| target.trim().strip_prefix("//@classes.")?.parse().ok());
    index
        .filter(|&index| index < classes)
        .ok_or_else(|| invalid(reference, "this reference points to no class"))
}

fn classes<'a, 'i>(root: Node<'a, 'i>, draft: &mut Draft) -> Result<Vec<Class<'a, 'i>>> {
    for declared in children(root, "metamodel") {
        require_state_machine(
            declared.attribute("href").unwrap_or_default().split('#').next().unwrap_or_default(),
            declared,
        )?;
    }
    let mut classes = Vec::new();
    for node in elements(root).filter(|node| node.tag_name().name() != "metamodel") {
        let kind = if node.tag_name().name() == "classes" { type_of(node)? } else { node.tag_name().name() };
        if !["StateMachine", "State", "InitialState", "FinalState", "Transition"].contains(&kind) {
            return Err(Error::new(ErrorKind::Unsupported, format!("`{kind}` is not read")).at(node.range()));
        }
        classes.push(Class { node, kind, present: condition(draft, node, PRESENCE)? });
    }
    let machines: Vec<_> = classes
        .iter()
        .filter(|class| class.kind == "StateMachine")
        .map(|class| (class.node, class.present.clone()))
        .collect();
    if let Some((second, _)) = machines.get(1) {
        return Err(invalid(*second, "this is a second state machine; only one is read"));
    }
    for (machine, present) in machines {
        for reference in children(machine, "references") {
            let (index, contained) =
                (target(reference, classes.len())?, condition(draft, reference, PRESENCE)?);
            classes[index].present =
                conjunction([classes[index].present.clone(), contained, present.clone()]);
        }
    }
    Ok(classes)
}

/// MMINT repeats a class's condition on everything that belongs to it.
fn conjunction(conditions: [Expr; 3]) -> Expr {
    Expr::all(conditions.into_iter().collect::<indexmap::IndexSet<_>>())
}

/// The value of an attribute. A model has one name or note for all products, so it must be there in all.
fn value<'a>(class: &Class<'a, '_>, name: &str, draft: &mut Draft) -> Result<Option<&'a str>> {
    let mut found = None;
    for node in children(class.node, "attributes") {
        if type_of(node)?.rsplit('/').next() == Some(name) {
            let varies = Error::new(
                ErrorKind::Unsupported,
                format!("this `{name}` differs between products, which is not read"),
            )
            .at(node.range());
            let present = condition(draft, node, PRESENCE)?;
            if found.replace(node.attribute("value").unwrap_or_default().trim()).is_some() {
                return Err(varies);
            } else if present != class.present && present != Expr::Const(true) {
                draft.impossible.push((Expr::all([class.present.clone(), !present]), varies));
            }
        }
    }
    Ok(found.filter(|value| !value.is_empty()))
}

/// `earlier` is the number of states so far.
fn state(class: &Class<'_, '_>, earlier: usize, draft: &mut Draft) -> Result<StateId> {
    let name = value(class, "name", draft)?.or((class.kind != "State").then_some(class.kind));
    let name = name.ok_or_else(|| invalid(class.node, "this state has no name"))?;
    let (state, condition) = (draft.builder.state(name), draft.builder.condition(class.present.clone()));
    if (state as usize) < earlier {
        return Err(invalid(class.node, format!("two states are named `{name}`")));
    }
    draft.builder.set_condition(state, condition);
    // Each state's name is an action too, so that a formula may use it even if nothing leads there.
    draft.builder.action(name);
    if class.kind == "InitialState" {
        draft.set_initial(state, class.node.range())?;
    }
    Ok(state)
}

fn transition(class: &Class<'_, '_>, states: &[Option<StateId>], draft: &mut Draft) -> Result<()> {
    let (trigger, effect) = (value(class, "trigger", draft)?, value(class, "action", draft)?);
    if trigger.is_some_and(|trigger| {
        !trigger.trim_end_matches(['?', '!', ' ']).chars().all(famcheck_logic::internal::is_word_char)
    }) {
        draft
            .builder
            .warn("guards in triggers are not evaluated, so the model has more runs than the state machine");
    }
    let note = [trigger.map(str::to_owned), effect.map(|effect| format!("/ {effect}"))]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ");
    let mut ends = |which: &str| -> Result<Vec<(StateId, Expr)>> {
        let mut found = Vec::new();
        for reference in children(class.node, "references") {
            if type_of(reference)?.rsplit('/').next() == Some(which) {
                let state = states[target(reference, states.len())?]
                    .ok_or_else(|| invalid(reference, "this reference points to no state"))?;
                found.push((state, condition(draft, reference, PRESENCE)?));
            }
        }
        if found.is_empty() {
            Err(invalid(class.node, format!("this transition has no {which}")))
        } else {
            Ok(found)
        }
    };
    let (sources, targets) = (ends("source")?, ends("target")?);
    for ((source, from), (target, to)) in
        sources.iter().flat_map(|source| targets.iter().map(move |target| (source, target)))
    {
        let condition =
            draft.builder.condition(conjunction([class.present.clone(), from.clone(), to.clone()]));
        let name = draft.builder.state_name(*target).to_owned();
        let action = draft.builder.action(&name);
        draft.builder.transition(*source, action, *target, condition, &note);
    }
    Ok(())
}
