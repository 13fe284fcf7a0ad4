//! The text of `check`.

use famcheck_fts::Verdict;
use famcheck_fts::internal::Shard;
use famcheck_logic::{ProductSet, Result};

use super::page::{Page, Tone, share, some};
use super::path::path;

pub fn verdicts(verdicts: &[Verdict]) -> Result<String> {
    let mut page = Page::new();
    if verdicts.len() > 1 {
        match verdicts.iter().filter(|verdict| !verdict.fails.is_empty()).count() {
            0 => page.line(format!("All {} properties hold.", verdicts.len())),
            1 => page.line(format!("1 of {} properties fails.", verdicts.len())),
            failing => page.line(format!("{failing} of {} properties fail.", verdicts.len())),
        }
    }
    for verdict in verdicts {
        if verdicts.len() > 1 {
            page.line("");
        }
        one(&mut page, verdict)?;
    }
    page.finish()
}

pub fn shard(shard: Shard, own: &ProductSet, selected: &ProductSet) -> Result<String> {
    let mut page = Page::new();
    page.line(format!("Shard {shard} has {}", share(own, selected)?));
    page.line("");
    page.finish()
}

fn one(page: &mut Page, verdict: &Verdict) -> Result<()> {
    let asked = verdict.holds.or(&verdict.fails)?;
    let (tone, word) = match () {
        () if asked.is_empty() => (Tone::Doubtful, "SKIPPED"),
        () if verdict.fails.is_empty() => (Tone::Good, "HOLDS"),
        () => (Tone::Bad, "FAILS"),
    };
    let formula = verdict.formula.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let name = if verdict.name == verdict.formula { String::new() } else { format!("{}: ", verdict.name) };
    page.marked("", tone, word, format!("  {name}{formula}"));
    if !verdict.holds.is_empty() {
        page.line(format!("  holds in {}", share(&verdict.holds, &asked)?));
    }
    for note in &verdict.vacuity {
        let among = if note.products.is_all() { "any product".to_owned() } else { some(&note.products)? };
        page.line(format!("    note: `{}` never occurs in {among}", note.atom));
    }
    if !verdict.fails.is_empty() {
        page.line(format!("  fails in {}", share(&verdict.fails, &asked)?));
    }
    let mut unexplained = verdict.fails.clone();
    for counterexample in &verdict.counterexamples {
        unexplained = unexplained.minus(&counterexample.products)?;
        if counterexample.products == verdict.fails {
            path(page, "    ", counterexample);
        } else {
            page.line(format!("    in {}:", some(&counterexample.products)?));
            path(page, "      ", counterexample);
        }
    }
    if !unexplained.is_empty() && !verdict.counterexamples.is_empty() {
        page.line(format!("    for {} more, use --counterexamples all", unexplained.count()));
    }
    Ok(())
}
