//! Compiling a simple statement. One that uses features becomes one action for each choice among them.

use std::cell::RefCell;

use famcheck_logic::internal::unknown_name;
use famcheck_logic::{Error, ErrorKind, Expr, Result};

use super::layout::Variable;
use super::names::Scope;
use super::{Action, Code, Field, Names, invalid};
use crate::promela::syntax::{Expression, Form, Pattern, Process, Statement};

/// The most features in one statement that also has data in it.
const MAX_MIXED_FEATURES: usize = 10;

pub(super) struct Actions<'a> {
    pub(super) names: &'a Names,
    pub(super) locals: &'a [Variable],
    pub(super) processes: &'a [&'a Process],
}

impl Actions<'_> {
    /// Each action with the products that have it.
    pub(super) fn of(&self, statement: &Statement) -> Result<Vec<(Expr, Action)>> {
        let mut scope = Scope { locals: Some(self.locals), features: Some(RefCell::default()), choice: 0 };
        if let Form::Guard(guard) = &statement.form
            && let Some(condition) = self.names.condition(guard, &scope)
        {
            return Ok(vec![(condition, Action::Guard(Code::Constant(1)))]);
        }
        self.action(&statement.form, &scope)?;
        let features: Vec<String> = scope.features.iter().flat_map(|met| met.borrow().clone()).collect();
        if features.len() > MAX_MIXED_FEATURES {
            let message = format!(
                "more than {MAX_MIXED_FEATURES} features in a statement that also has data are not read"
            );
            return Err(Error::new(ErrorKind::Unsupported, message).at(statement.span.clone()));
        }
        let variant = |choice: usize| {
            scope.choice = choice;
            let literal = |(index, name): (usize, &String)| {
                if choice >> index & 1 == 1 {
                    Expr::Feature(name.clone())
                } else {
                    !Expr::Feature(name.clone())
                }
            };
            Ok((Expr::all(features.iter().enumerate().map(literal)), self.action(&statement.form, &scope)?))
        };
        (0..1 << features.len()).map(variant).collect()
    }

    fn action(&self, form: &Form, scope: &Scope<'_>) -> Result<Action> {
        let (names, code) = (self.names, |expression| self.names.code(expression, scope));
        Ok(match form {
            Form::Guard(guard) => Action::Guard(code(guard)?),
            Form::Assert(claim) => Action::Assert(code(claim)?),
            Form::Assign(target, value) => Action::Assign(vec![(names.place(target, scope)?, code(value)?)]),
            Form::Send(channel, values) => {
                Action::Send(names.channel(channel, scope)?, self.values(values, scope)?)
            }
            Form::Receive(channel, patterns) => {
                let fields =
                    patterns.iter().map(|pattern| self.fields(pattern, scope)).collect::<Result<Vec<_>>>()?;
                Action::Receive(names.channel(channel, scope)?, fields.concat())
            }
            Form::Run(target, name, arguments) => {
                let known = || self.processes.iter().map(|process| process.name.text.as_str());
                let index = known()
                    .position(|known| known == name.text)
                    .ok_or_else(|| unknown_name("proctype", &name.text, known()).at(name.span.clone()))?;
                if arguments.len() != self.processes[index].parameters.len() {
                    return Err(invalid(
                        format!("`{}` takes {} arguments", name.text, self.processes[index].parameters.len()),
                        &name.span,
                    ));
                }
                Action::Run(
                    index,
                    self.values(arguments, scope)?,
                    target.as_ref().map(|target| names.place(target, scope)).transpose()?,
                )
            }
            _ => Action::Guard(Code::Constant(1)),
        })
    }

    /// A struct stands for all its fields.
    fn values(&self, written: &[Expression], scope: &Scope<'_>) -> Result<Vec<Code>> {
        let values = |expression: &Expression| match (self.names.code(expression, scope), expression) {
            (Err(_), Expression::Variable(whole)) => {
                Ok(self.names.places(whole, scope)?.into_iter().map(Code::Load).collect())
            }
            (code, _) => Ok(vec![code?]),
        };
        written.iter().map(values).collect::<Result<Vec<Vec<Code>>>>().map(|values| values.concat())
    }

    fn fields(&self, pattern: &Pattern, scope: &Scope<'_>) -> Result<Vec<Field>> {
        Ok(match pattern {
            Pattern::Any => vec![Field::Ignore],
            Pattern::Equal(value) => vec![Field::Match(self.names.code(value, scope)?)],
            Pattern::Written(written) => {
                let field = |code| {
                    if let Code::Load(place) = code { Field::Store(place) } else { Field::Match(code) }
                };
                self.values(std::slice::from_ref(written), scope)?.into_iter().map(field).collect()
            }
        })
    }
}
