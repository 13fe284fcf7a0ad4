//! Standard output, standard error and the exit code.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use famcheck_logic::{Error, ErrorKind, Result};

use crate::text;

/// What a command has to say.
pub struct Answer {
    pub printed: String,
    /// Whether something fails, lacks support or differs.
    pub finding: bool,
}

pub fn warn(warnings: impl IntoIterator<Item = impl AsRef<str>>) {
    for warning in warnings {
        _ = writeln!(std::io::stderr(), "warning: {}", text::printable(warning.as_ref()));
    }
}

/// Shows, on a terminal only, how far the exploration of a model is. `None` clears the line.
pub fn show_progress(states: Option<usize>) {
    if std::io::stderr().is_terminal() {
        _ = write!(
            std::io::stderr(),
            "\r{:<40}\r",
            states.map(|states| format!("exploring: {states} states")).unwrap_or_default()
        );
    }
}

/// Prints the answer or the error. A reader that has gone away, as `head` does, changes no exit code.
pub fn finish(outcome: Result<Answer>) -> ExitCode {
    crate::limits::stand_down();
    let printed = outcome.and_then(|answer| {
        let mut out = std::io::stdout().lock();
        match out.write_all(answer.printed.as_bytes()).and_then(|()| out.flush()) {
            Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
                Err(Error::io("write", Path::new("standard output"), &cause))
            }
            _ => Ok(answer.finding),
        }
    });
    ExitCode::from(match printed {
        Ok(finding) => u8::from(finding),
        Err(error) => {
            _ = writeln!(std::io::stderr(), "{}", text::error(&error));
            if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Internal) { 3 } else { 2 }
        }
    })
}
