//! Measures family-based against product-based checking, and how it scales. It prints Markdown tables.
//!
//! `ratios [products|engines|states|threads|huge]... [--plot FILE.svg]`; with no part named, it measures all.
#![allow(clippy::print_stdout)]

mod plot;
mod products;
mod scale;

use famcheck_benches::{LIVENESS, SAFETY, fastest};
use famcheck_fts::{CheckOptions, Checker, Engine, Fts, Property};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Each holds in every product, so no engine can stop early.
fn properties() -> [(&'static str, Property); 4] {
    [
        ("LTL safety", Property::ltl(SAFETY[0])),
        ("LTL liveness", Property::ltl(LIVENESS[0])),
        ("v-ACTL safety", Property::actl(SAFETY[1])),
        ("v-ACTL liveness", Property::actl(LIVENESS[1])),
    ]
}

/// Milliseconds for all the work after reading the model: the best of as many runs as fit in about 0.4 s.
fn time(fts: &Fts, engine: Engine, properties: &[Property]) -> Result<f64> {
    let work = || Checker::new(fts, &CheckOptions::default().engine(engine))?.check_all(properties);
    let (first, verdicts) = fastest(1, work);
    verdicts?;
    Ok(fastest((400.0 / first).clamp(1.0, 300.0) as usize, work).0.min(first))
}

/// Runs work inside a pool, as the command does.
fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(16 << 20).build()?.install(work)
}

fn main() -> Result<()> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, file] = arguments.as_slice()
        && flag == scale::CHILD
    {
        return on_threads(0, || scale::child(file));
    }
    let plot = arguments.iter().position(|word| word == "--plot").and_then(|at| arguments.drain(at..).nth(1));
    type Part<'a> = (&'a str, &'a (dyn Fn() -> Result<()> + Sync));
    let parts: [Part<'_>; 5] = [
        ("products", &products::ratios),
        ("engines", &|| products::sweep(plot.as_deref())),
        ("huge", &scale::huge),
        ("states", &scale::states),
        ("threads", &scale::threads),
    ];
    if let Some(unknown) = arguments.iter().find(|word| parts.iter().all(|(name, _)| name != word)) {
        return Err(format!("there is no part called {unknown}").into());
    }
    for (_, part) in
        parts.iter().filter(|(name, _)| arguments.is_empty() || arguments.iter().any(|word| word == name))
    {
        on_threads(0, part)?;
        println!();
    }
    Ok(())
}
