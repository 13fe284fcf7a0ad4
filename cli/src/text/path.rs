//! A counterexample: on one line if it is short, else one step a line.

use famcheck_fts::{Counterexample, End};

use super::page::Page;

const LONGEST_LINE: usize = 100;
/// Of a longer path, so many steps are shown at each end. JSON has them all.
const ENDS: usize = 500;

pub(super) fn path(page: &mut Page, indent: &str, path: &Counterexample) {
    let plain = path.steps.len() <= LONGEST_LINE && path.steps.iter().all(|step| step.note.is_none());
    if let Some(line) = plain.then(|| path.to_string()).filter(|line| line.chars().count() <= LONGEST_LINE) {
        return page.line(format!("{indent}{line}"));
    }
    let state = |index: usize| path.steps.get(index).map_or("", |step| step.state.as_str());
    let of_program = path.is_of_program();
    page.line(format!("{indent}{}", if of_program { "from the start:" } else { state(0) }));
    for (index, step) in path.steps.iter().enumerate() {
        if let Some(part) = path.subformula.as_ref().filter(|part| part.step == index) {
            page.line(format!("{indent}here `{}` fails", part.formula));
        }
        if path.end == End::Loop(index) {
            page.line(format!("{indent}then, for ever:"));
        }
        let left_out = ENDS..path.steps.len().saturating_sub(ENDS);
        if index == ENDS && !left_out.is_empty() {
            page.line(format!("{indent}  ... {} steps (see --json)", left_out.len()));
        }
        let Some(action) = step.action.as_ref().filter(|_| !left_out.contains(&index)) else { continue };
        if let Some(note) = step.note.as_ref().filter(|_| of_program) {
            page.line(format!("{indent}  {note}"));
            continue;
        }
        let next = match path.end {
            End::Loop(to) if index + 1 == path.steps.len() => to,
            _ => index + 1,
        };
        let note = step.note.as_ref().map(|note| format!("   ({note})")).unwrap_or_default();
        // MMINT names each action after its target.
        let action = if action == state(next) { String::new() } else { format!("--{action}") };
        page.line(format!("{indent}  {action}--> {}{note}", state(next)));
    }
    if path.end == End::Deadlock {
        page.line(format!("{indent}a deadlock"));
    }
}
