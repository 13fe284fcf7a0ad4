//! The native format, in one canonical layout. Reading it back loses nothing.

use std::borrow::Cow;

use famcheck_logic::internal::quote;

use crate::model::{ALWAYS, Fts};
use crate::read::{KEYWORDS, is_bare_name};

fn name(name: &str) -> Cow<'_, str> {
    if is_bare_name(name) && !KEYWORDS.contains(&name) { name.into() } else { quote(name).into() }
}

fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(name).collect::<Vec<_>>().join(", ")
}

impl Fts {
    /// The model in the native `.fts` format.
    pub fn to_native(&self) -> String {
        let mut text = String::new();
        let mut line = |parts: &[&str]| {
            parts.iter().for_each(|part| text.push_str(part));
            text.push('\n');
        };
        let features = self.family.feature_model();
        for chunk in features.features().chunks(8) {
            line(&["features ", &list(chunk.iter().map(String::as_str))]);
        }
        features.constraints().iter().for_each(|constraint| line(&["constraint ", &constraint.to_string()]));

        let (mut used_actions, mut used_propositions) =
            (vec![false; self.actions.len()], vec![false; self.propositions.len()]);
        self.transitions.iter().for_each(|transition| used_actions[transition.action as usize] = true);
        self.states
            .iter()
            .flat_map(|state| &state.propositions)
            .for_each(|&id| used_propositions[id as usize] = true);
        for (keyword, names, used) in [
            ("actions ", &self.actions, used_actions),
            ("propositions ", &self.propositions, used_propositions),
        ] {
            let unused: Vec<&str> =
                names.iter().zip(used).filter(|(_, used)| !used).map(|(name, _)| name).collect();
            unused.chunks(8).for_each(|chunk| line(&[keyword, &list(chunk.iter().copied())]));
        }

        let whens: Vec<String> = (0..)
            .zip(&self.conditions)
            .map(|(id, expr)| if id == ALWAYS { String::new() } else { format!(" when {expr}") })
            .collect();
        let (states, actions): (Vec<_>, Vec<_>) =
            (self.states().map(name).collect(), self.actions().map(name).collect());
        for (state, written) in self.states.iter().zip(&states) {
            let mut propositions: Vec<&str> =
                state.propositions.iter().map(|&id| self.propositions.name(id)).collect();
            propositions.sort_unstable();
            let is = if propositions.is_empty() { "" } else { " is " };
            line(&["state ", written, &whens[state.condition as usize], is, &list(propositions.into_iter())]);
        }
        line(&["initial ", &states[self.initial as usize]]);
        for t in &self.transitions {
            let note = self.note(t).map(|note| format!(" note {}", quote(note))).unwrap_or_default();
            let (source, target, action) =
                (&states[t.source as usize], &states[t.target as usize], &actions[t.action as usize]);
            line(&[source, " -> ", target, " : ", action, &whens[t.condition as usize], &note]);
        }
        text
    }
}
