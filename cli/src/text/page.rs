//! Lines of output, their colours, and the phrases for sets of products.

use std::io::IsTerminal;

use anstyle::{AnsiColor, Style};
use famcheck_logic::{ProductSet, Result};

/// How good a verdict is, worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Tone {
    Bad,
    Doubtful,
    Good,
}

pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// A name from a file must not be able to move the cursor or start a line of its own.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

pub(super) struct Page {
    text: String,
    colour: bool,
}

impl Page {
    pub(super) fn new() -> Self {
        Self { text: String::new(), colour: wants_colour(&std::io::stdout()) }
    }

    pub(super) fn line(&mut self, line: impl AsRef<str>) {
        self.text += printable(line.as_ref()).trim_end();
        self.text.push('\n');
    }

    /// A line with one word in colour.
    pub(super) fn marked(&mut self, before: &str, tone: Tone, word: &str, after: impl AsRef<str>) {
        let colour = [AnsiColor::Red, AnsiColor::Yellow, AnsiColor::Green][tone as usize];
        let style = if self.colour { colour.on_default().bold() } else { Style::new() };
        self.text += &format!("{before}{style}{word}{style:#}");
        self.line(after);
    }

    pub(super) fn finish(self) -> Result<String> {
        Ok(self.text)
    }
}

/// "1 state", "2 states".
pub(super) fn counted(number: impl ToString, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// "3 of 12 products: c & !f", or "all 12 products".
pub(super) fn share(part: &ProductSet, whole: &ProductSet) -> Result<String> {
    let condition = if part.is_all() { String::new() } else { format!(": {}", part.expr()?) };
    Ok(match (part == whole, whole.count().to_string().as_str()) {
        (true, "1") if part.is_all() => "the only product".to_owned(),
        (true, "1") => format!("its only product{condition}"),
        (true, total) => format!("all {total} products{condition}"),
        (false, total) => format!("{} of {total} products{condition}", part.count()),
    })
}

/// "3 products (c & !f)", for the middle of a line.
pub(super) fn some(products: &ProductSet) -> Result<String> {
    if products.is_all() {
        return share(products, products);
    }
    Ok(format!("{} ({})", counted(products.count(), "product"), products.expr()?))
}
