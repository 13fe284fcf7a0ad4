//! The XML of VIBeS: `start`, and `state` elements with their `transition` elements.

use famcheck_logic::internal::{EXPR_DIALECT, Name, TokenKind, Tokens, unknown_name};
use famcheck_logic::{Error, ErrorKind, Result};

use super::element::{Element, Value};
use crate::model::ALWAYS;
use crate::read::draft::Draft;

pub(super) fn read(root: Element<'_>) -> Result<Draft> {
    root.allow(&[], &["start", "states", "state"])?;
    root.children("states").try_for_each(|states| states.allow(&[], &["state"]))?;
    let states = || root.children("states").chain([root]).flat_map(|parent| parent.children("state"));
    let mut draft = Draft::default();
    let mut names = indexmap::IndexSet::new();
    for state in states() {
        state.allow(&["id"], &["transition"])?;
        let id = state.required("id")?.text.trim();
        draft.builder.state(id);
        if !names.insert(id) {
            return Err(state.invalid(format!("two states have the id `{id}`")));
        }
    }
    for (state, transition) in
        states().flat_map(|state| state.children("transition").map(move |transition| (state, transition)))
    {
        transition.allow(&["target", "action", "fexpression"], &[])?;
        let written = transition.attribute("fexpression").filter(|written| !written.text.trim().is_empty());
        let condition = written
            .map_or(Ok(ALWAYS), |written| draft.condition(written.text, |span| written.place(span)))?;
        written.map(require_one_reading).transpose()?;
        let target = transition.required("target")?.text.trim();
        names.insert(target);
        let (source, target) =
            (draft.builder.state(state.required("id")?.text.trim()), draft.builder.state(target));
        let action =
            draft.builder.action(transition.attribute("action").map_or("", |action| action.text.trim()));
        draft.builder.transition(source, action, target, condition, "");
    }
    for start in root.children("start") {
        if !names.contains(start.text()) {
            return Err(unknown_name("state", start.text(), names.iter().copied()).at(start.span()));
        }
        draft.set_initial(Name { text: start.text().to_owned(), span: start.span() })?;
    }
    draft.initial("add a `start` element")?;
    Ok(draft)
}

/// VIBeS reads `&&` and `||` from left to right, which is the usual reading unless `&&` follows `||`.
fn require_one_reading(written: Value<'_>) -> Result<()> {
    let (mut tokens, mut after_or) = (Tokens::new(written.text, &EXPR_DIALECT)?, vec![false]);
    while tokens.peek().kind != TokenKind::End {
        let token = tokens.advance();
        match after_or.last_mut() {
            _ if token.is("(") => after_or.push(false),
            _ if token.is(")") => _ = after_or.pop(),
            Some(seen) if token.is("|") => *seen = true,
            Some(true) if token.is("&") => {
                return Err(Error::new(ErrorKind::Ambiguous, "this mix of `||` and `&&` needs parentheses")
                    .with_help(
                        "`a || b && c` usually means `a || (b && c)`, but VIBeS reads it as `(a || b) && c`",
                    )
                    .at(written.place(token.span)));
            }
            _ => {}
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::read::tests::{assert_refused, shown};

    fn model(transition: &str) -> String {
        format!(
            "<v:fts xmlns:v='v'><v:start> s </v:start><v:states><v:state id='s'><v:transition {transition}/></v:state></v:states></v:fts>"
        )
    }

    #[test]
    fn local_names_count_and_no_action_is_tau() {
        assert_eq!(
            shown("m.fts", &model("target='t' fexpression='a &amp;&amp; !b || c'")),
            "features a, b, c; initial s; s -> t when (a & !b) | c"
        );
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        assert_refused("m.fts", &model("target='s' fexpression='a || b ‸&amp;&amp; c'"), "parentheses");
        assert_refused("m.fts", &model("target='s' ‸fexpresion='a'"), "`fexpression`");
    }
}
