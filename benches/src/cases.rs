//! Cases of any number of goals over one small model.

use std::path::PathBuf;

use crate::Plant;

/// A case in a temporary folder, with a model and an evolved one.
pub struct CaseFolder(tempfile::TempDir);

impl CaseFolder {
    /// About so many goals: branches of 105, each of which checks a formula for the 20 alarms of a plant.
    pub fn new(goals: usize, features: usize) -> std::io::Result<Self> {
        let folder = Self(tempfile::tempdir()?);
        let mut case =
            "model: plant.fts\ntool_evidence: why.md\ngoal:\n  claim: All is well\n  by_feature:\n"
                .to_owned();
        for branch in 0..goals.div_ceil(105) {
            let formula =
                format!("G (${{alarm}} -> X !(dosing | s{}))", branch % 20 * 10 + 7 + branch / 20 % 3);
            case += &format!(
                "    - {{id: B{branch}, when: 'true', claim: Branch {branch}, for_each: {{name: alarm, query: states where has alarm, justified_by: why.md,\n        \
                 goal: {{claim: 'After ${{alarm}}', check: {{ltl: '{formula}', justified_by: why.md}}}}}}}}\n"
            );
        }
        let model = Plant { states: 200, features }.text();
        let evolved = format!("{model}s0 -> log : a0 when F0\nlog -> s0 : a1\n");
        for (name, text) in [
            ("plant.case.yaml", &*case),
            ("plant.fts", &model),
            ("evolved.fts", &evolved),
            ("why.md", "For the benchmark."),
        ] {
            std::fs::write(folder.path(name), text)?;
        }
        Ok(folder)
    }

    /// `plant.case.yaml`, `plant.fts` or `evolved.fts`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }
}
