//! Running the binary in a copy of the examples.
#![allow(dead_code, clippy::unwrap_used)]

use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Workplace(pub tempfile::TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Copies a folder, but for the baselines that someone may have built there.
fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for path in std::fs::read_dir(from).unwrap().map(|entry| entry.unwrap().path()) {
        match to.join(path.file_name().unwrap()) {
            _ if path.extension().is_some_and(|ending| ending == "baseline") => {}
            target if path.is_dir() => copy(&path, &target),
            target => _ = std::fs::copy(&path, target).unwrap(),
        }
    }
}

impl Workplace {
    /// A copy of a folder of `models/`.
    pub fn of(example: &str) -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        copy(&repository().join("models").join(example), place.0.path());
        place
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(assert_cmd::cargo::cargo_bin!("famcheck"));
        command.args(args).current_dir(self.0.path());
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        ran(self.command(args))
    }

    /// Runs a line of shell, in which `famcheck` is the binary under test.
    pub fn shell(&self, script: &str) -> Ran {
        let folder = assert_cmd::cargo::cargo_bin!("famcheck").parent().unwrap().display().to_string();
        let mut command = Command::new("sh");
        command
            .args(["-c", script])
            .current_dir(self.0.path())
            .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        ran(command)
    }

    /// The JSON of a command that must end with this code.
    pub fn json(&self, code: i32, args: &[&str]) -> serde_json::Value {
        let ran = self.run(&[args, &["--json"]].concat());
        assert_eq!(ran.code, code, "{args:?}: {}", ran.err);
        let document: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
        assert_eq!(document["format"], 1);
        document
    }
}

fn ran(mut command: Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
}
