//! `famcheck merge`.

use std::path::{Path, PathBuf};

use famcheck_fts::Verdict;
use famcheck_fts::internal::{Shard, join};
use famcheck_logic::internal::Source;
use famcheck_logic::{Error, ErrorKind, ProductSet, Result};

use super::{answer, warn_if_projected};
use crate::args::Cli;
use crate::json::{self, Document, Header};
use crate::output::Answer;
use crate::text;

const MOST_NAMED: usize = 20;

fn refused(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Invalid, format!("{} {why}", path.display()))
}

fn read(path: &Path) -> Result<(Header, Document)> {
    let again = "write it again with `famcheck check --shard I/N --json`";
    let mut document: Document = serde_json::from_str(Source::read(path)?.text()).map_err(|cause| {
        let why = if cause.is_eof() { "is truncated" } else { "is not the JSON of a shard" };
        refused(path, format!("{why}: {cause}")).with_help(again)
    })?;
    match document.shard.take() {
        Some(header) if document.format == 1 => Ok((header, document)),
        Some(_) => {
            Err(refused(path, format!("has format {}, which this version does not read", document.format)))
        }
        None => Err(refused(path, "is not the JSON of a shard").with_help(again)),
    }
}

pub fn merge(cli: &Cli, paths: &[PathBuf]) -> Result<Answer> {
    let damaged = |path: &Path, error: Error| refused(path, format!("is damaged: {}", error.message()));
    let mut shards = paths
        .iter()
        .map(|path| read(path).map(|(header, document)| (path, header, document)))
        .collect::<Result<Vec<_>>>()?;
    // The odd one out is the one that differs from most.
    let agreeing =
        |header: &Header| shards.iter().filter(|(_, other, _)| other.inputs == header.inputs).count();
    let usual =
        (0..shards.len().min(MOST_NAMED)).rev().max_by_key(|&at| agreeing(&shards[at].1)).unwrap_or(0);
    shards.swap(0, usual);
    let (first_path, first, document) = &shards[0];
    let family = document.family(first).map_err(|error| damaged(first_path, error))?;
    let mut parts = Vec::new();
    for (path, header, document) in &shards {
        if let Some(difference) = header.inputs.difference(&first.inputs) {
            return Err(refused(
                path,
                format!(
                    "(shard {}) was made from other inputs than {}: {difference}",
                    header.part,
                    first_path.display()
                ),
            ));
        }
        let part = || {
            let products = header.products.read(&family)?;
            Ok((header.part.parse::<Shard>()?, document.verdicts(&products)?, products))
        };
        let part = part().map_err(|error| damaged(path, error))?;
        let names = |verdicts: &[Verdict]| {
            verdicts.iter().take(first.asked).map(|verdict| verdict.name.clone()).collect::<Vec<_>>()
        };
        if part.1.len() < first.asked
            || parts.first().is_some_and(|(_, known, _): &(_, Vec<_>, _)| names(known) != names(&part.1))
        {
            return Err(refused(path, "is damaged: it lacks a result"));
        }
        parts.push(part);
    }
    parts.sort_by_key(|(shard, ..)| shard.start());
    let selected = first.selected.read(&family).map_err(|error| damaged(first_path, error))?;
    require_all(&parts, &selected)?;
    let verdicts = joined(&parts, &selected, first.asked, first.counterexamples.unwrap_or(usize::MAX))?;
    warn_if_projected(&family);
    let finding = verdicts.iter().any(|verdict| !verdict.fails.is_empty());
    answer(cli, finding, || json::verdicts(&family, &verdicts), || text::verdicts(&verdicts))
}

type Part = (Shard, Vec<Verdict>, ProductSet);

fn require_all(parts: &[Part], selected: &ProductSet) -> Result<()> {
    let missing = Shard::missing(&parts.iter().map(|(shard, ..)| *shard).collect::<Vec<_>>(), MOST_NAMED);
    let rest = parts.iter().try_fold(selected.clone(), |rest, (.., products)| rest.minus(products))?;
    let names = missing.iter().map(Shard::to_string).collect::<Vec<_>>().join(", ");
    let message = match missing.len() {
        0 if rest.is_empty() => return Ok(()),
        0 => format!("no shard has the products `{}`", rest.expr()?),
        1 => format!("shard {names} is missing"),
        MOST_NAMED => format!("shards {names} are missing, and perhaps more"),
        _ => format!("shards {names} are missing"),
    };
    Err(Error::new(ErrorKind::Invalid, message))
}

/// A fault of a program is a result only in the shards that have it, and holds in all others.
fn joined(parts: &[Part], selected: &ProductSet, asked: usize, cap: usize) -> Result<Vec<Verdict>> {
    let mut groups: Vec<Vec<&Verdict>> =
        (0..asked).map(|at| parts.iter().map(|(_, verdicts, _)| &verdicts[at]).collect()).collect();
    let mut faults: Vec<&Verdict> = parts.iter().flat_map(|(_, verdicts, _)| &verdicts[asked..]).collect();
    faults.sort_by_key(|verdict| &verdict.name);
    groups.extend(faults.chunk_by(|a, b| a.name == b.name).map(<[_]>::to_vec));
    let mut verdicts =
        groups.iter().map(|group| join(group[0], &group[1..], cap)).collect::<Result<Vec<_>>>()?;
    verdicts[asked..]
        .iter_mut()
        .try_for_each(|fault| selected.minus(&fault.fails).map(|holds| fault.holds = holds))?;
    Ok(verdicts)
}
