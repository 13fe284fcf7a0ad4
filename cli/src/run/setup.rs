//! What a new installation needs: the example, shell completions and manual pages.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use famcheck_logic::{Error, ErrorKind, Result};
use serde_json::json;

use super::answer;
use crate::args::Cli;
use crate::files::write_file;
use crate::output::Answer;

macro_rules! example_files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!(env!("FAMCHECK_EXAMPLE"), "/", $name)))),*] };
}

const EXAMPLE: [(&str, &str); 12] = example_files![
    "pump.fts",
    "pump-evolved.fts",
    "pump.properties",
    "pump.case.yaml",
    "safety.case.yaml",
    "alarms.goal.yaml",
    "qualification.md",
    "rationale/alarms.md",
    "rationale/hazards.md",
    "rationale/labels.md",
    "rationale/start-up.md",
    "rationale/stopping.md"
];

fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|cause| Error::io("make", folder, &cause))
}

pub fn example(cli: &Cli, folder: &Path) -> Result<Answer> {
    let files = EXAMPLE.map(|(name, _)| folder.join(name));
    if let Some(taken) = files.iter().find(|file| file.exists()) {
        return Err(Error::new(ErrorKind::Invalid, format!("{} exists already", taken.display()))
            .with_help("name a new folder"));
    }
    make_folder(&folder.join("rationale"))?;
    files.iter().zip(EXAMPLE).try_for_each(|(file, (_, text))| write_file(file, text.as_bytes(), false))?;
    let case = folder.join("pump.case.yaml");
    let summary = format!(
        "wrote the example to {}; next, run: famcheck case build {}\n",
        folder.display(),
        case.display()
    );
    answer(
        cli,
        false,
        || Ok(json!({"files": files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>()})),
        || Ok(summary),
    )
}

pub fn completions(shell: Shell) -> Answer {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "famcheck", &mut script);
    Answer { printed: String::from_utf8_lossy(&script).into_owned(), finding: false }
}

/// The page of a command, then those of the commands under it, each with its file's name.
fn pages(command: &clap::Command, into: &mut Vec<(String, Vec<u8>)>) -> Result<()> {
    let (manual, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
    manual.render(&mut page).map_err(|cause| Error::io("write", Path::new("the manual page"), &cause))?;
    into.push((manual.get_filename(), page));
    command.get_subcommands().try_for_each(|under| pages(under, into))
}

pub fn man(folder: Option<&Path>) -> Result<Answer> {
    let (mut command, mut all) = (Cli::command().disable_help_subcommand(true), Vec::new());
    command.build();
    pages(&command, &mut all)?;
    let Some(folder) = folder else {
        return Ok(Answer { printed: String::from_utf8_lossy(&all[0].1).into_owned(), finding: false });
    };
    make_folder(folder)?;
    all.iter().try_for_each(|(name, page)| write_file(&folder.join(name), page, true))?;
    Ok(Answer { printed: format!("wrote {} pages to {}\n", all.len(), folder.display()), finding: false })
}
