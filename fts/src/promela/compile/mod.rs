//! From a syntax tree to a program: guarded edges between control points, over a vector of bytes.
//!
//! A state is the global variables and channels, then one frame for each process: its control point in two bytes,
//! and its local variables and channels.

mod actions;
mod code;
mod expressions;
mod flatten;
mod flow;
mod layout;
mod names;
mod program;

use famcheck_logic::{Error, ErrorKind, Result};

pub(super) use self::code::{Code, Fault, Machine, Place};
use self::flow::Flow;
pub(super) use self::layout::{Channel, Frame, Scalar};
pub(super) use self::names::Names;
pub(super) use self::program::{Action, Edge, Field, Point, Process, Program, stable_hash};
use super::syntax::Item;

/// As in SPIN.
pub(super) const MAX_PROCESSES: usize = 255;

fn invalid(message: impl Into<String>, span: &std::ops::Range<usize>) -> Error {
    Error::new(ErrorKind::Invalid, message).at(span.clone())
}

pub(super) fn compile(items: &[Item]) -> Result<Program> {
    let mut program = Program::default();
    let written: Vec<_> = items
        .iter()
        .filter_map(|item| if let Item::Process(process) = item { Some(process) } else { None })
        .collect();
    for item in items {
        match item {
            Item::Variable(declaration) => program.names.declare_global(declaration)?,
            Item::Typedef(name, fields) => program.names.typedef(name, fields)?,
            Item::Mtype(names) => program.names.mtype(names)?,
            Item::Ltl(name, formula) => {
                program.properties.push((name.as_ref().map(|name| name.text.clone()), formula.clone()))
            }
            Item::Process(process) => {
                if program.processes.iter().any(|earlier| earlier.name == process.name.text) {
                    return Err(invalid(
                        format!("`{}` is declared twice", process.name.text),
                        &process.name.span,
                    ));
                }
                let copies = program
                    .names
                    .constant(&process.active)
                    .map_err(|error| error.or_at(process.name.span.clone()))?;
                let copies = usize::try_from(copies)
                    .ok()
                    .filter(|copies| copies + program.active.len() <= MAX_PROCESSES);
                let copies = copies.ok_or_else(|| {
                    invalid(format!("there can be 0 to {MAX_PROCESSES} processes"), &process.name.span)
                })?;
                program.active.extend(std::iter::repeat_n(program.processes.len(), copies));
                Flow::new(&program.names, &written).process(process)?.add_to(&mut program)?;
            }
        }
    }
    // The empty vector stands for a run that has stopped with an error, so no other state may be empty.
    program.names.globals.size = program.names.globals.size.max(1);
    if program.active.is_empty() {
        return Err(invalid("the model starts no process", &(0..0))
            .with_help("add `init`, or make a proctype `active`"));
    }
    Ok(program)
}
