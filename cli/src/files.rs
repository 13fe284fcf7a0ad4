//! The files that commands write.

use std::io::Write;
use std::path::Path;

use famcheck_logic::{Error, Result};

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
