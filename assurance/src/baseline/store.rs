//! Reading and writing the baseline folder.
//!
//! Every file but `case.json` is named after its hash and is complete before it gets that name. `case.json` is
//! renamed into place last, and only then are unused files removed. So a build that is killed, or meets a full
//! disk, leaves the old baseline or the new one.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{ErrorKind as IoKind, Write};
use std::path::{Path, PathBuf};

use famcheck_logic::internal::writing;
use famcheck_logic::{Error, ErrorKind, Result};

use super::seal::{Fault, seal, unseal};
use super::{Manifest, ProofFile, WordFile};
use crate::digest::{sha256, with_plain_line_ends};
use crate::models::{Models, Snapshot};

const MANIFEST: &str = "case.json";
const MODELS: &str = "models";
const PROOFS: &str = "proofs";
const WORDS: &str = "words";
const REVIEWS: &str = "reviews";
const UNFINISHED: &str = ".unfinished-";

const REBUILD: &str = "restore it from version control, or run `famcheck case build --fresh`";
const RESTORE: &str = "restore it from version control: without it, stale evidence could pass as current. \
                       To start over and take all evidence as given again, delete the baseline folder";

/// What a baseline holds.
#[derive(Debug, Default)]
pub(crate) struct Baseline {
    /// `None` before the first build, and for a fresh one.
    pub(crate) manifest: Option<Manifest>,
    /// The word files, then the reviews, by name.
    pub(crate) words: Vec<(String, WordFile)>,
    /// Models in the native format, by hash.
    pub(crate) snapshots: BTreeMap<String, String>,
    pub(crate) proofs: ProofFile,
}

/// What may be damaged without an error. It is then left out of the [`Baseline`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tolerate {
    Nothing,
    Proofs,
    /// All that a build can make again.
    Results,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
}

/// The baseline folder of a case, locked for as long as this lives.
pub(crate) struct Store {
    folder: PathBuf,
    _lock: Option<File>,
}

fn stem(hash: &str) -> &str {
    hash.get(..20).unwrap_or(hash)
}

impl Store {
    /// `pump.case.yaml` has the baseline `pump.baseline`.
    pub(crate) fn folder_of(case: &Path) -> PathBuf {
        let name = case.file_name().unwrap_or_default().to_string_lossy();
        let name = [".yaml", ".yml"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(&name);
        case.with_file_name(format!("{}.baseline", name.strip_suffix(".case").unwrap_or(name)))
    }

    /// Waits for the lock. It is taken on the case's folder, so that it needs no file and reading writes nothing.
    /// Where folders cannot be locked (Windows, NFS), writers lock a file in the baseline.
    pub(crate) fn open(case: &Path, access: Access) -> Result<Self> {
        let folder = Self::folder_of(case);
        let inner = [MODELS, PROOFS, WORDS, REVIEWS, ".lock"].map(|name| folder.join(name));
        if let Some(link) =
            [&folder].into_iter().chain(&inner).find(|path| access == Access::Write && path.is_symlink())
        {
            let message =
                format!("{} is a link, so a build could write outside the baseline", link.display());
            return Err(
                Error::new(ErrorKind::Baseline, message).with_help("put what it leads to in its place")
            );
        }
        let lock = |file: File| {
            if access == Access::Write { file.lock() } else { file.lock_shared() }.map(|()| file)
        };
        let beside = case.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let held = match (File::open(beside).and_then(lock), folder.join(".lock")) {
            (Ok(held), _) => Some(held),
            (Err(_), file) if access == Access::Read => File::open(file).and_then(lock).ok(),
            (Err(_), file) => {
                let held = fs::create_dir_all(&folder).and_then(|()| File::create(&file)).and_then(lock);
                Some(held.map_err(|cause| Error::io("lock", &file, &cause))?)
            }
        };
        Ok(Self { folder, _lock: held })
    }

    /// Reads everything, and checks it against its hashes.
    pub(crate) fn read(&self, tolerate: Tolerate) -> Result<Baseline> {
        let mut baseline = Baseline::default();
        let unless = |tolerated: bool, read: Result<()>| {
            read.or_else(
                |error| if tolerated && error.kind() == ErrorKind::Baseline { Ok(()) } else { Err(error) },
            )
        };
        unless(tolerate == Tolerate::Results, self.read_built(&mut baseline))?;
        unless(tolerate != Tolerate::Nothing, self.read_proofs(&mut baseline))?;
        for folder in [WORDS, REVIEWS] {
            for path in self
                .list(folder)?
                .into_iter()
                .filter(|path| path.extension().is_some_and(|ending| ending == "json"))
            {
                let (file, hash): (WordFile, _) = unseal(&text(&path)?.unwrap_or_default())
                    .map_err(|fault| fault.into_error(&path, RESTORE))?;
                for model in file
                    .words
                    .iter()
                    .flat_map(|word| word.models.values())
                    .collect::<std::collections::BTreeSet<_>>()
                {
                    self.read_snapshot(WORDS, model, &mut baseline, RESTORE)?;
                }
                baseline.words.push((stem(&hash).to_owned(), file));
            }
        }
        let mut listed = baseline.manifest.iter().flat_map(|manifest| &manifest.words);
        match listed.find(|&name| baseline.words.iter().all(|(found, _)| found != name)) {
            Some(lost) => Err(missing(&self.path(WORDS, lost, "json"), RESTORE)),
            None => Ok(baseline),
        }
    }

    fn read_built(&self, baseline: &mut Baseline) -> Result<()> {
        let path = self.folder.join(MANIFEST);
        let Some(text) = text(&path)? else { return Ok(()) };
        let (manifest, _): (Manifest, _) = unseal(&text).map_err(|fault| fault.into_error(&path, REBUILD))?;
        let models = manifest
            .models
            .values()
            .try_for_each(|model| self.read_snapshot(MODELS, model, baseline, REBUILD));
        // Without its models the manifest still says which word files there must be.
        baseline.manifest = Some(if models.is_ok() {
            manifest
        } else {
            Manifest { words: manifest.words, ..Manifest::default() }
        });
        models
    }

    fn read_proofs(&self, baseline: &mut Baseline) -> Result<()> {
        let Some(hash) = baseline.manifest.as_ref().and_then(|manifest| manifest.proofs.as_ref()) else {
            return Ok(());
        };
        let path = self.path(PROOFS, hash, "json");
        let found = unseal(&text(&path)?.ok_or_else(|| missing(&path, REBUILD))?)
            .map_err(|fault| fault.into_error(&path, REBUILD))?;
        if found.1 != *hash {
            return Err(Fault::Damaged("it belongs to another build".to_owned()).into_error(&path, REBUILD));
        }
        baseline.proofs = found.0;
        Ok(())
    }

    /// The start of a hash names a file. Only hexadecimal digits count, so a stored hash cannot lead elsewhere.
    fn path(&self, folder: &str, hash: &str, ending: &str) -> PathBuf {
        let name: String = stem(hash).chars().filter(char::is_ascii_hexdigit).collect();
        self.folder.join(folder).join(format!("{name}.{ending}"))
    }

    fn read_snapshot(&self, folder: &str, hash: &str, baseline: &mut Baseline, remedy: &str) -> Result<()> {
        let path = self.path(folder, hash, "fts");
        let text = text(&path)?.ok_or_else(|| missing(&path, remedy))?;
        if sha256(text.as_bytes()) != hash {
            return Err(Fault::Damaged("it does not match its hash".to_owned()).into_error(&path, remedy));
        }
        baseline.snapshots.insert(hash.to_owned(), text);
        Ok(())
    }

    /// The files of a subfolder, sorted.
    fn list(&self, folder: &str) -> Result<Vec<PathBuf>> {
        let folder = self.folder.join(folder);
        let paths = fs::read_dir(&folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
        let mut paths = match paths {
            Err(cause) if cause.kind() == IoKind::NotFound => Vec::new(),
            other => other.map_err(|cause| Error::io("read", &folder, &cause))?,
        };
        paths.sort();
        Ok(paths)
    }

    /// Replaces the built case, and adds the words that the build took as given.
    pub(crate) fn write_build(
        &self,
        (mut manifest, proofs): (Manifest, ProofFile),
        given: Option<&WordFile>,
        models: &Models,
    ) -> Result<()> {
        let mut files: Vec<(PathBuf, String)> =
            models.0.iter().map(|model| self.snapshot_file(MODELS, &model.snapshot)).collect();
        if !proofs.proofs.is_empty() {
            let (text, hash) = seal(&proofs)?;
            files.push((self.path(PROOFS, &hash, "json"), text));
            manifest.proofs = Some(hash);
        }
        let used: Vec<PathBuf> = files.iter().map(|(path, _)| path.clone()).collect();
        if let Some(given) = given {
            manifest.words.push(self.word_files(WORDS, given, models, &mut files)?);
        }
        manifest.words.sort();
        files.push((self.folder.join(MANIFEST), seal(&manifest)?.0));
        self.write_in_order(&files)?;
        // What is left over does no harm, so failing to remove it is no error.
        let ours = |path: &PathBuf| {
            path.file_stem().is_some_and(|name| {
                name.len() == 20 && name.to_string_lossy().chars().all(|c| c.is_ascii_hexdigit())
            })
        };
        let unused = [self.list(MODELS)?, self.list(PROOFS)?]
            .concat()
            .into_iter()
            .filter(|path| ours(path) && !used.contains(path));
        let unfinished = self
            .list("")?
            .into_iter()
            .filter(|path| path.file_name().is_some_and(|n| n.to_string_lossy().starts_with(UNFINISHED)));
        unused.chain(unfinished).for_each(|path| _ = fs::remove_file(path));
        Ok(())
    }

    /// Adds a review, and returns its file.
    pub(crate) fn write_review(&self, review: &WordFile, models: &Models) -> Result<PathBuf> {
        let mut files = Vec::new();
        self.word_files(REVIEWS, review, models, &mut files)?;
        self.write_in_order(&files)?;
        Ok(files.pop().map(|(path, _)| path).unwrap_or_default())
    }

    fn snapshot_file(&self, folder: &str, snapshot: &Snapshot) -> (PathBuf, String) {
        (self.path(folder, &snapshot.sha256, "fts"), snapshot.text.clone())
    }

    /// Lists a word file after the models that it is bound to, and returns its name.
    fn word_files(
        &self,
        folder: &str,
        file: &WordFile,
        models: &Models,
        into: &mut Vec<(PathBuf, String)>,
    ) -> Result<String> {
        let bound = models
            .0
            .iter()
            .filter(|model| file.words.iter().any(|word| word.models.contains_key(&model.name)));
        into.extend(bound.map(|model| self.snapshot_file(WORDS, &model.snapshot)));
        let (text, hash) = seal(&WordFile { projection: models.projection(), ..file.clone() })?;
        into.push((self.path(folder, &hash, "json"), text));
        Ok(stem(&hash).to_owned())
    }

    /// Writes all files out in full before the first gets its name, so that a full disk changes nothing.
    fn write_in_order(&self, files: &[(PathBuf, String)]) -> Result<()> {
        let _held = writing();
        let mut written = Vec::new();
        for (path, content) in
            files.iter().filter(|(path, content)| text(path).ok().flatten().as_ref() != Some(content))
        {
            written.push((
                path,
                self.write_unfinished(content).map_err(|cause| Error::io("write", path, &cause))?,
            ));
        }
        for (path, file) in written {
            let folder = path.parent().unwrap_or(&self.folder);
            let named =
                fs::create_dir_all(folder).and_then(|()| file.persist(path).map_err(|failed| failed.error));
            named.map_err(|cause| Error::io("write", path, &cause))?;
            // Not every system can sync a folder.
            _ = File::open(folder).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }

    fn write_unfinished(&self, content: &str) -> std::io::Result<tempfile::TempPath> {
        fs::create_dir_all(&self.folder)?;
        // Unlike `tempfile_in`, this gives the file the usual permissions.
        let mut file = tempfile::Builder::new()
            .prefix(UNFINISHED)
            .make_in(&self.folder, |path| File::create_new(path))?;
        file.write_all(content.as_bytes())?;
        file.as_file().sync_all()?;
        Ok(file.into_temp_path())
    }
}

/// A file's text with plain line ends; `None` if there is no such file.
fn text(path: &Path) -> Result<Option<String>> {
    match fs::metadata(path) {
        Err(cause) if cause.kind() == IoKind::NotFound => Ok(None),
        Ok(found) if !found.is_file() => {
            Err(Fault::Damaged("it is not a file".to_owned()).into_error(path, REBUILD))
        }
        _ => {
            let bytes = fs::read(path).map_err(|cause| Error::io("read", path, &cause))?;
            Ok(Some(String::from_utf8_lossy(&with_plain_line_ends(bytes)).into_owned()))
        }
    }
}

fn missing(path: &Path, remedy: &str) -> Error {
    Fault::Damaged("it is missing".to_owned()).into_error(path, remedy)
}
