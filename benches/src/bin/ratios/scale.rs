//! Very many products, many states, and more threads.

use std::process::Command;

use famcheck_benches::{LIVENESS, Plant, fairness, fastest};
use famcheck_fts::{Engine, Fts, Property};

use crate::{Result, on_threads, properties, time};

/// The flag on which this program measures one file, so that the peak memory is that file's alone.
pub const CHILD: &str = "--one-file";

pub fn huge() -> Result<()> {
    let fts = Plant { states: 1000, features: 100 }.model()?;
    println!("| Property, 2^100 products | Time |\n|---|--:|");
    for (name, property) in properties() {
        println!("| {name} | {:.0} ms |", time(&fts, Engine::Auto, &[property])?);
    }
    Ok(())
}

/// Prints the milliseconds to read and to check, and the peak memory in MiB, which only Linux tells.
pub fn child(file: &str) -> Result<()> {
    let (read, fts) = fastest(1, || Fts::read(file));
    let check = time(&fts?, Engine::Auto, &[Property::ltl(LIVENESS[0])])?;
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status
        .split("VmHWM:")
        .nth(1)
        .and_then(|rest| rest.split_whitespace().next())
        .ok_or("no peak memory")?;
    println!("{read} {check} {}", peak.parse::<f64>()? / 1024.0);
    Ok(())
}

pub fn states() -> Result<()> {
    println!("| Transitions go | States | Reading | Checking | Peak memory |\n|---|--:|--:|--:|--:|");
    let (folder, mut before) = (tempfile::tempdir()?, Vec::new());
    for (local, states) in
        [true, false].into_iter().flat_map(|local| [10_000, 100_000, 1_000_000].map(|states| (local, states)))
    {
        before.retain(|_| states > 10_000);
        let file = folder.path().join("plant.fts");
        std::fs::write(&file, Plant { states, features: 8 }.text_with_locality(local))?;
        let mut best = vec![f64::MAX; 3];
        for _ in 0..2 {
            let printed = Command::new(std::env::current_exe()?).arg(CHILD).arg(&file).output()?.stdout;
            for (best, figure) in best.iter_mut().zip(String::from_utf8(printed)?.split_whitespace()) {
                *best = best.min(figure.parse()?);
            }
        }
        let cell = |(at, unit): (usize, &str)| {
            let growth = before.get(at).map(|before| format!(" ({:.1}×)", best[at] / before));
            format!("{:.0} {unit}{}", best[at], growth.unwrap_or_default())
        };
        println!(
            "| {} | {states} | {} |",
            if local { "nearby" } else { "anywhere" },
            ["ms", "ms", "MiB"].into_iter().enumerate().map(cell).collect::<Vec<_>>().join(" | ")
        );
        before = best;
    }
    Ok(())
}

pub fn threads() -> Result<()> {
    println!("| Work | One thread | Two | Ratio |\n|---|--:|--:|--:|");
    let many: Vec<Property> = (0..32).map(|at| Property::ltl(&fairness(1 + at % 4))).collect();
    for (name, features, engine, properties) in [
        ("32 properties, 256 products", 8, Engine::Auto, &many[..]),
        ("one property, 65,536 products in blocks", 16, Engine::Bits, &many[3..4]),
    ] {
        let fts = Fts::parse("plant.fts", &Plant { states: 10_000, features }.text_with_locality(false))?;
        let [one, two] = [1, 2].map(|threads| on_threads(threads, || time(&fts, engine, properties)));
        let (one, two) = (one?, two?);
        println!("| {name} | {one:.0} ms | {two:.0} ms | {:.2} |", one / two);
    }
    Ok(())
}
