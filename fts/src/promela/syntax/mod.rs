//! From text to a syntax tree.

mod cursor;
mod expression;
mod items;
mod macros;
mod preprocess;
mod statement;
mod token;
mod tree;

pub(super) use cursor::Cursor;
pub(super) use items::parse;
pub(super) use macros::Macros;
pub(super) use preprocess::preprocess;
pub(super) use token::{Files, Kind, Token, joined, lex};
pub(super) use tree::*;
