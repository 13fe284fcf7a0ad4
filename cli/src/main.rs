//! The `famcheck` command: arguments in, text or JSON and an exit code out. It has no analysis of its own.

mod args;
mod json;
mod limits;
mod output;
mod run;
mod text;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

/// Diagrams recurse once for each feature, and formulas once for each level of nesting.
const STACK_BYTES: usize = 16 << 20;

fn main() -> ExitCode {
    shrink_bdd_worker_stack();
    let matches = args::Cli::command().get_matches();
    let cli = args::Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    limits::watch(cli.timeout, cli.max_memory);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, |threads| threads.get().into()))
        .stack_size(STACK_BYTES);
    let outcome = match pool.build() {
        Ok(pool) => pool.install(|| run::command(&cli, &matches)),
        Err(cause) => Err(famcheck_logic::Error::new(
            famcheck_logic::ErrorKind::Limit,
            format!("cannot start threads: {cause}"),
        )),
    };
    output::finish(outcome)
}

/// OxiDD reserves 1 GiB for a worker thread that famcheck never uses, and panics under `ulimit -v 1000000`.
/// An environment variable is its only setting for that.
#[allow(unsafe_code)]
fn shrink_bdd_worker_stack() {
    // SAFETY: `main` calls this first, so no other thread exists that could read the environment.
    unsafe { std::env::set_var("OXIDD_STACK_SIZE", "1048576") }
}
