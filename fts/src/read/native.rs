//! The native format: one declaration a line.

use std::borrow::Cow;
use std::ops::Range;

use famcheck_logic::internal::{
    Dialect, EXPR_DIALECT, Name, Tokens, closest, expr_from_tokens, is_word_char, quoted,
};
use famcheck_logic::{Error, ErrorKind, Expr, Result};
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::{IResult, Parser};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Place};
use crate::model::{ALWAYS, ConditionId, StateId};

/// The words that start a declaration.
const DECLARATIONS: [&str; 7] =
    ["features", "constraint", "feature-model", "initial", "state", "actions", "propositions"];
/// The words that start a part of one. As names they are quoted.
pub(crate) const KEYWORDS: [&str; 3] = ["when", "is", "note"];

/// Feature expressions, with comments.
const CONDITION: Dialect = Dialect { comments: &["#"], ..EXPR_DIALECT };

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut draft = Reader::run(text, false)?;
    draft.builder.warn_of_stray_states();
    draft.require_initial("add a line `initial STATE`")
}

/// Reads a file that may only declare features and constraints.
pub(super) fn read_features(text: &str) -> Result<Draft> {
    let draft = Reader::run(text, true)?;
    if draft.declared.is_none() && draft.constraints.is_empty() {
        return Err(Error::new(
            ErrorKind::Invalid,
            "this feature model has no `features` and no `constraint`",
        ));
    }
    Ok(draft)
}

/// Words joined by `.` or `-`, perhaps with arguments: `pump.off`, `push-hard`, `insert(Euro)`.
fn bare(input: &str) -> IResult<&str, &str> {
    let word = || take_while1(is_word_char);
    recognize((
        word(),
        many0_count((one_of(".-"), word())),
        opt((char('('), opt(is_not("()#\"\n")), char(')'))),
    ))
    .parse(input)
}

/// Whether a name reads back without quotes, keywords aside.
pub(crate) fn is_bare_name(name: &str) -> bool {
    bare(name).is_ok_and(|(rest, _)| rest.is_empty()) && !name.contains(char::is_control)
}

/// What is left of a line.
struct Line<'a> {
    rest: &'a str,
    /// The offset of the line's end in the file.
    end: usize,
}

impl<'a> Line<'a> {
    fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    fn is_done(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    fn take<T>(
        &mut self,
        mut parser: impl Parser<&'a str, Output = T, Error = nom::error::Error<&'a str>>,
    ) -> Option<T> {
        let (rest, value) = parser.parse(self.rest).ok()?;
        self.rest = rest.trim_start();
        Some(value)
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        let after = self.rest.strip_prefix(keyword).filter(|after| !after.starts_with(is_word_char));
        after.map(|after| self.rest = after.trim_start()).is_some()
    }

    fn expected(&self, what: &str) -> Error {
        let found = self.rest.split_whitespace().next().filter(|_| !self.is_done());
        let shown = found.map_or("the end of the line".to_owned(), |word| format!("`{word}`"));
        Error::syntax(
            format!("expected {what}, found {shown}"),
            self.offset()..self.offset() + found.map_or(0, str::len),
        )
    }

    fn name(&mut self, what: &str) -> Result<Cow<'a, str>> {
        if KEYWORDS.iter().any(|keyword| self.rest.starts_with(keyword))
            && bare(self.rest).is_ok_and(|(_, word)| KEYWORDS.contains(&word))
        {
            return Err(self.expected(what).with_help("as a name, this word needs double quotes"));
        }
        self.take(alt((bare.map(Cow::Borrowed), quoted.map(Cow::Owned)))).ok_or_else(|| self.expected(what))
    }

    fn names(&mut self, what: &str) -> Result<Vec<Cow<'a, str>>> {
        let mut names = vec![self.name(what)?];
        while self.take(char(',')).is_some() {
            names.push(self.name(what)?);
        }
        Ok(names)
    }

    /// The text of the condition that starts here: up to a comment, or to `is` or `note`.
    fn condition_text(&mut self) -> &'a str {
        let (all, mut rest) = (self.rest, self.rest);
        while let Some(next) = rest.chars().next().filter(|&next| next != '#') {
            let word = rest.find(|c| !is_word_char(c) && c != '.').unwrap_or(rest.len());
            rest = match &rest[..word] {
                "is" | "note" => break,
                "" => quoted(rest).map_or(&rest[next.len_utf8()..], |(after, _)| after),
                _ => &rest[word..],
            };
        }
        self.rest = rest;
        all[..all.len() - rest.len()].trim_end()
    }
}

struct Reader<'a> {
    draft: Draft,
    conditions: FxHashMap<&'a str, ConditionId>,
    declared_states: FxHashSet<StateId>,
}

impl<'a> Reader<'a> {
    fn run(text: &'a str, features_only: bool) -> Result<Draft> {
        let mut reader = Self {
            draft: Draft::default(),
            conditions: FxHashMap::default(),
            declared_states: FxHashSet::default(),
        };
        let mut start = 0;
        for written in text.split('\n') {
            let mut line = Line { rest: written.trim_start(), end: start + written.len() };
            start = line.end + 1;
            if !line.is_done() {
                let may_follow = reader.declaration(&mut line, features_only)?;
                line.is_done().then_some(()).ok_or_else(|| line.expected(may_follow))?;
            }
        }
        Ok(reader.draft)
    }

    /// Returns what else the line could have had.
    fn declaration(&mut self, line: &mut Line<'a>, features_only: bool) -> Result<&'static str> {
        let whole = line.offset()..line.end;
        let first = line.name("a declaration or a transition")?;
        let is_transition = line.take(alt((tag("->"), tag("→")))).is_some();
        if features_only && (is_transition || !matches!(&*first, "features" | "constraint")) {
            return Err(Error::syntax("a feature model has only `features` and `constraint` lines", whole));
        }
        match &*first {
            _ if is_transition => return self.transition(&first, line),
            "state" => return self.state(line, whole),
            "features" => self
                .draft
                .declared
                .get_or_insert_default()
                .extend(line.names("a feature")?.into_iter().map(Cow::into_owned)),
            "actions" => {
                line.names("an action")?.iter().for_each(|action| _ = self.draft.builder.action(action))
            }
            "propositions" => {
                line.names("a proposition")?.iter().for_each(|name| _ = self.draft.builder.proposition(name))
            }
            "constraint" => {
                let (offset, text) = (line.offset(), std::mem::take(&mut line.rest));
                let constraint = self.expr(text, offset)?;
                self.draft.constraints.push((constraint, whole));
            }
            "initial" => {
                let state = self.draft.builder.state(&line.name("a state")?);
                self.draft.set_initial(state, whole)?;
                return Ok("the end of the line");
            }
            "feature-model" => {
                let name = Name {
                    text: line.name("a file's name in double quotes")?.into_owned(),
                    span: whole.clone(),
                };
                if self.draft.feature_model.replace(name).is_some() {
                    return Err(Error::new(ErrorKind::Invalid, "a second `feature-model`").at(whole));
                }
                return Ok("the end of the line");
            }
            word => {
                let help = closest(word, DECLARATIONS).map(|keyword| format!("did you mean `{keyword}`?"));
                let shape =
                    "a transition reads `A -> B : action when FEATURES`; quote a name that has spaces";
                return Err(line
                    .expected(&format!("`->` after `{word}`"))
                    .with_help(help.as_deref().unwrap_or(shape)));
            }
        }
        Ok("`,` or the end of the line")
    }

    fn expr(&mut self, text: &str, offset: usize) -> Result<Expr> {
        let parse = || {
            let mut tokens = Tokens::new(text, &CONDITION)?;
            let parsed = expr_from_tokens(&mut tokens)?;
            tokens.finish("an operator such as `&` or `|`").map(|()| parsed)
        };
        let (expr, features) = parse().map_err(|error| error.shifted(offset))?;
        self.draft.mention(features, &Place::Verbatim(offset));
        Ok(expr)
    }

    /// An optional `when`.
    fn condition(&mut self, line: &mut Line<'a>) -> Result<ConditionId> {
        if !line.keyword("when") {
            return Ok(ALWAYS);
        }
        let (offset, text) = (line.offset(), line.condition_text());
        if let Some(&known) = self.conditions.get(text) {
            return Ok(known);
        }
        let expr = self.expr(text, offset)?;
        Ok(*self.conditions.entry(text).or_insert(self.draft.builder.condition(expr)))
    }

    fn state(&mut self, line: &mut Line<'a>, whole: Range<usize>) -> Result<&'static str> {
        let name = line.name("a state")?;
        let state = self.draft.builder.state(&name);
        if !self.declared_states.insert(state) {
            return Err(
                Error::new(ErrorKind::Invalid, format!("the state `{name}` is declared twice")).at(whole)
            );
        }
        let mut condition = self.condition(line)?;
        if line.keyword("is") {
            line.names("a proposition")?
                .iter()
                .for_each(|proposition| self.draft.builder.label(state, proposition));
            if condition == ALWAYS {
                condition = self.condition(line)?;
            }
        }
        self.draft.builder.set_condition(state, condition);
        Ok("`when FEATURES`, `is PROPOSITION, ...` or the end of the line")
    }

    fn transition(&mut self, source: &str, line: &mut Line<'a>) -> Result<&'static str> {
        let target = line.name("the target state")?;
        let named = line.take(char(':')).is_some() && line.take(char('-')).is_none();
        let action = if named { line.name("an action")? } else { Cow::Borrowed("") };
        let condition = self.condition(line)?;
        let note = line
            .keyword("note")
            .then(|| line.take(quoted).ok_or_else(|| line.expected("a note in double quotes")))
            .transpose()?;
        let builder = &mut self.draft.builder;
        let (source, target, action) =
            (builder.state(source), builder.state(&target), builder.action(&action));
        builder.transition(source, action, target, condition, note.as_deref().unwrap_or_default());
        Ok(if named {
            "`when FEATURES`, `note \"TEXT\"` or the end of the line"
        } else {
            "`: ACTION`, `when FEATURES` or the end of the line"
        })
    }
}
