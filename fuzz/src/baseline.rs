//! Manifests that match their hash and make no sense.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use famcheck_assurance::{Case, EvidenceMode};
use serde_json::Value;
use sha2::{Digest, Sha256};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../assurance/tests/fixtures/format-1/.");
const MANIFEST: &str = "x.baseline/case.json";

static COPY: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let copy = tempfile::tempdir().unwrap();
    assert!(Command::new("cp").args(["-r", FIXTURE]).arg(copy.path()).status().unwrap().success());
    copy
});

/// The JSON pointer of each value below this one.
fn pointers(value: &Value, own: &str, into: &mut Vec<String>) {
    let fields = value.as_object().into_iter().flatten().map(|(key, inner)| (key.clone(), inner));
    let items = value.as_array().into_iter().flatten().enumerate().map(|(at, inner)| (at.to_string(), inner));
    for (key, inner) in fields.chain(items) {
        into.push(format!("{own}/{key}"));
        pointers(inner, &format!("{own}/{key}"), into);
    }
}

/// Each four bytes copy one value of a real manifest over another, or blank one. Mutated text would seldom be JSON.
pub fn baseline(bytes: &[u8]) {
    let original: Value =
        serde_json::from_slice(&std::fs::read(Path::new(FIXTURE).join(MANIFEST)).unwrap()).unwrap();
    let (mut manifest, mut places) = (original.clone(), Vec::new());
    pointers(&original, "", &mut places);
    let blanks = [Value::Null, "".into(), 99.into(), Value::Array(Vec::new())];
    for edit in bytes.chunks_exact(4) {
        let [to, from] = [0, 2].map(|at| usize::from(u16::from_le_bytes([edit[at], edit[at + 1]])));
        let value = places.get(from % (2 * places.len())).and_then(|from| original.pointer(from));
        if let Some(target) = manifest.pointer_mut(&places[to % places.len()]) {
            *target = value.unwrap_or(&blanks[from % blanks.len()]).clone();
        }
    }
    let zeros = "0".repeat(64);
    manifest["sha256"] = zeros.as_str().into();
    let text = manifest.to_string();
    let hash: String = Sha256::digest(&text).iter().map(|byte| format!("{byte:02x}")).collect();
    std::fs::write(COPY.path().join(MANIFEST), text.replacen(&zeros, &hash, 1)).unwrap();

    let case = Case::open(COPY.path().join("x.case.yaml")).unwrap();
    let status = case.status();
    assert!(status.is_ok() || bytes.len() >= 4, "the manifest is not sealed as famcheck seals it");
    _ = (case.report(EvidenceMode::Structural), case.verify());
}
