//! Standard output, standard error, written files and the exit code.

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

/// A file's extension, in lower case.
pub fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Writes a file whole or not at all. Unless `replace`, a file that exists is an error.
pub fn write_file(path: &Path, content: &[u8], replace: bool) -> Result<()> {
    let write = || {
        // A device or a pipe, such as /dev/stdout, is written to and not replaced. So is a link's target.
        if replace && path.metadata().is_ok_and(|found| !found.is_file()) {
            return std::fs::write(path, content);
        }
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let _held = famcheck_logic::internal::writing();
        let mut file = tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(content)?;
        if replace { file.persist(path) } else { file.persist_noclobber(path) }
            .map(drop)
            .map_err(|failed| failed.error)
    };
    write().map_err(|cause| Error::io("write", path, &cause))
}
