//! `famcheck qualify`.

use std::path::Path;

use famcheck_assurance::qualification_report;
use famcheck_fts::Tally;
use famcheck_logic::Result;
use serde_json::json;

use super::answer;
use crate::args::Cli;
use crate::files::write_file;
use crate::output::Answer;

pub fn qualify(cli: &Cli, output: Option<&Path>, seed: u64, inputs: usize) -> Result<Answer> {
    let campaign = famcheck_fts::qualify(seed, inputs);
    let (report, passed) = (qualification_report(&campaign), campaign.passed());
    output.map(|output| write_file(output, report.as_bytes(), true)).transpose()?;
    let law = |tally: &Tally| json!({"law": tally.law, "statement": tally.statement, "inputs": tally.inputs, "comparisons": tally.comparisons, "disagreements": tally.disagreements});
    let laws: Vec<_> = campaign.tallies.iter().map(law).collect();
    let as_json = || {
        Ok(
            json!({"version": env!("CARGO_PKG_VERSION"), "seed": seed.to_string(), "passed": passed, "laws": laws}),
        )
    };
    let summary = |output: &Path| {
        let comparisons: usize = campaign.tallies.iter().map(|tally| tally.comparisons).sum();
        let disagreements: usize = campaign.tallies.iter().map(|tally| tally.disagreements.len()).sum();
        let word = if passed { "PASSED" } else { "FAILED" };
        format!(
            "{word}  {comparisons} comparisons, {disagreements} disagreements; wrote {}\n",
            output.display()
        )
    };
    answer(cli, !passed, as_json, || Ok(output.map_or_else(|| report.clone(), summary)))
}
