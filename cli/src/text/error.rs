//! An error with the line that it is about.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use famcheck_logic::Error;

use super::page::wants_colour;

/// A longer line, such as a whole XML file, is not shown.
const LONGEST_LINE: usize = 2000;

pub fn error(error: &Error) -> String {
    let mut group = Group::with_title(Level::ERROR.primary_title(error.message()));
    match error.location() {
        Some(at) if at.line_text.len() > LONGEST_LINE || at.line_text.is_empty() => {
            group = group.element(Origin::path(&at.file).line(at.line).char_column(at.column));
        }
        Some(at) => {
            let line = Snippet::source(&at.line_text).line_start(at.line).path(&at.file);
            group = group.element(line.annotation(AnnotationKind::Primary.span(at.span.clone())));
        }
        None => {}
    }
    group = group.elements(error.help().map(|help| Level::HELP.message(super::printable(help))));
    if wants_colour(&std::io::stderr()) { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}
