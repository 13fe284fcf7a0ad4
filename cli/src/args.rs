//! The command line.

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// Checks every product of a software product line at once, and keeps its assurance case.
#[derive(Parser)]
#[command(
    name = "famcheck",
    version,
    after_help = "\
Exit codes:
  0  everything holds, is supported, is reusable or is unchanged
  1  a finding
  2  bad usage or input
  3  a limit was reached, so there is no verdict"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as JSON
    #[arg(long, global = true, help_heading = "Options for all commands")]
    pub json: bool,
    /// Use this feature model in place of the model's own
    #[arg(long, global = true, value_name = "FILE", help_heading = "Options for all commands")]
    pub feature_model: Option<PathBuf>,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Options for all commands")]
    pub threads: Option<NonZeroU16>,
    /// Give up on an fPromela model with more states than this
    #[arg(long, global = true, value_name = "N", help_heading = "Options for all commands")]
    pub max_states: Option<usize>,
    /// Give up on using more memory than this, such as 4G or 500M; a bare number is in MiB
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes, help_heading = "Options for all commands")]
    pub max_memory: Option<u64>,
    /// Give up after this long, such as 90s or 10min; a bare number is in seconds
    #[arg(long, global = true, value_name = "TIME", value_parser = duration, help_heading = "Options for all commands")]
    pub timeout: Option<Duration>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say which products satisfy LTL and v-ACTL properties, and why the others do not
    #[command(after_help = "Example:\n  famcheck check pump.fts --ltl 'G (alarm -> X !dosing)'")]
    Check(CheckArgs),
    /// Describe a model or a feature model
    #[command(after_help = "Example:\n  famcheck info pump.fts")]
    Info {
        /// The model or feature model
        model: PathBuf,
    },
    /// Find dead and false-optional transitions, hidden deadlocks and unreachable states
    #[command(after_help = "Example:\n  famcheck lint pump.fts --fix -o tidy.fts")]
    Lint {
        /// The model
        model: PathBuf,
        /// Also write the model without dead transitions and false-optional conditions
        #[arg(long, requires = "output")]
        fix: bool,
        /// The file for --fix: .fts, .dot or .aut
        #[arg(short, long, value_name = "OUT", requires = "fix")]
        output: Option<PathBuf>,
    },
    /// Write a model in another format
    #[command(after_help = "Example:\n  famcheck convert pump.productline -o pump.fts")]
    Convert {
        /// The model
        model: PathBuf,
        /// The file to write: .fts, .dot, or .aut with its feature model in .fd beside it
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// List states, transitions or actions, each with the products that have it
    #[command(after_help = "Example:\n  famcheck query pump.fts 'states where has alarm'")]
    Query {
        /// The model
        model: PathBuf,
        /// `states`, `transitions` or `actions`, then optionally `where` and a test
        query: String,
    },
    /// Say which products differ between two versions of a model, and in what
    #[command(after_help = "Example:\n  famcheck diff pump.fts pump-evolved.fts")]
    Diff {
        /// The earlier version
        old: PathBuf,
        /// The later version
        new: PathBuf,
    },
    /// Write the model of one product
    #[command(
        after_help = "Example:\n  famcheck derive pump.fts --product HW_MONITORING,VISUAL_DISPLAY -o basic.fts"
    )]
    Derive {
        /// The model
        model: PathBuf,
        #[command(flatten)]
        product: ProductArg,
        /// The file to write: .fts, .dot or .aut [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Test this binary on seeded random inputs, and write a report that can serve as tool evidence
    #[command(after_help = "Example:\n  famcheck qualify -o qualification.md")]
    Qualify {
        /// The report to write [default: standard output]
        #[arg(short, long, value_name = "REPORT")]
        output: Option<PathBuf>,
        /// The same seed and version give the same report
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// The number of random inputs for each law
        #[arg(long, value_name = "N", default_value = "2000")]
        inputs: std::num::NonZeroU32,
    },
    /// Build, inspect and regress a variational assurance case
    #[command(subcommand)]
    Case(CaseCommand),
}

#[derive(Args)]
pub struct CheckArgs {
    /// The model
    pub model: PathBuf,
    /// An LTL formula
    #[arg(long, value_name = "FORMULA")]
    pub ltl: Vec<String>,
    /// A v-ACTL formula
    #[arg(long, value_name = "FORMULA")]
    pub actl: Vec<String>,
    /// A file of named properties
    #[arg(long, value_name = "FILE")]
    pub properties: Vec<PathBuf>,
    /// Check only the products that satisfy this feature expression
    #[arg(long, value_name = "EXPR")]
    pub when: Option<String>,
    /// How to compute sets of products; all give the same answers
    #[arg(long, value_enum, default_value = "auto")]
    pub engine: EngineArg,
    /// The most counterexamples for each property; `all` covers every failing product
    #[arg(long, value_name = "N|all", default_value = "3", value_parser = cap)]
    pub counterexamples: usize,
    /// Also print the engine and the time taken
    #[arg(long)]
    pub stats: bool,
    /// Also check each product on its own, confirm that the answers match, and print both times
    #[arg(long)]
    pub compare: bool,
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().trim_end_matches(['b', 'i']) {
        "k" => Some(10),
        "m" => Some(20),
        "g" => Some(30),
        _ => unit.is_empty().then_some(20),
    };
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(shift)
        .map(|(number, shift)| (number * f64::from(1u32 << shift)) as u64);
    size.filter(|&size| size > 0).ok_or("expected a size such as 4G or 500M")
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.or_else(|| humantime::parse_duration(text).ok()).ok_or("expected a time such as 90s or 10min")
}

fn cap(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().map_err(|_| "expected a number or `all`") }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EngineArg {
    /// Bits for up to some thousands of products, BDDs beyond
    Auto,
    /// The whole family at once, one bit a product
    Bits,
    /// The whole family at once, with binary decision diagrams
    Bdd,
    /// One product at a time
    Products,
}

#[derive(Args)]
pub struct ProductArg {
    /// The features that are on, with commas between them; '' for none
    #[arg(long, value_name = "A,B")]
    product: String,
}

impl ProductArg {
    /// It also takes a product as famcheck prints it, in braces.
    pub fn features(&self) -> impl Iterator<Item = &str> {
        let list = self.product.trim();
        let list = list.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(list);
        list.split(',').map(str::trim).filter(|feature| !feature.is_empty())
    }
}

#[derive(Subcommand)]
pub enum CaseCommand {
    /// Write a commented starter case for a model
    #[command(after_help = "Example:\n  famcheck case init pump.fts -o pump.case.yaml")]
    Init {
        /// The model
        model: PathBuf,
        /// The file to write, which must not exist [default: standard output]
        #[arg(short, long, value_name = "CASE")]
        output: Option<PathBuf>,
    },
    /// Run the case's analyses and write its baseline; with a baseline, run only what is not reusable
    #[command(after_help = "Example:\n  famcheck case build pump.case.yaml")]
    Build {
        #[command(flatten)]
        case: CaseArg,
        /// Run every analysis again; stale evidence stays stale
        #[arg(long)]
        fresh: bool,
    },
    /// Say whether the baseline supports today's files; changes nothing
    #[command(after_help = "Example:\n  famcheck case status pump.case.yaml")]
    Status {
        #[command(flatten)]
        case: CaseArg,
    },
    /// Say for each goal and product what to reuse, recheck or revise; changes nothing
    #[command(after_help = "Example:\n  famcheck case regress pump.case.yaml --with pump-evolved.fts")]
    Regress {
        #[command(flatten)]
        case: CaseArg,
        #[command(flatten)]
        regression: RegressionArgs,
    },
    /// Record that a person has reviewed evidence, which renews it
    #[command(
        after_help = "Example:\n  famcheck case review pump.case.yaml G2 --by \"$USER\" --note 'The tests were run again'"
    )]
    Review {
        /// The case file
        case: PathBuf,
        /// The goals or informal strategies; '*/lift' is all whose id ends in /lift
        #[arg(required = true, value_name = "NODE_ID")]
        nodes: Vec<String>,
        /// Who reviewed
        #[arg(long, value_name = "NAME")]
        by: String,
        /// Why the evidence holds
        #[arg(long, value_name = "TEXT")]
        note: String,
        /// Review only for the products that satisfy this feature expression
        #[arg(long, value_name = "EXPR")]
        when: Option<String>,
    },
    /// Validate the stored proofs and counterexamples against the model, without the checker
    #[command(after_help = "Example:\n  famcheck case verify pump.case.yaml")]
    Verify {
        #[command(flatten)]
        case: CaseArg,
    },
    /// Show the ordinary assurance case of one product
    #[command(after_help = "Example:\n  famcheck case derive pump.case.yaml --product HW_MONITORING")]
    Derive {
        #[command(flatten)]
        case: CaseArg,
        #[command(flatten)]
        product: ProductArg,
    },
}

#[derive(Args)]
pub struct CaseArg {
    /// The case file
    #[arg(value_name = "CASE")]
    pub path: PathBuf,
    /// Show every node, not only the goals and what needs attention
    #[arg(long)]
    pub all: bool,
}

#[derive(Args)]
pub struct RegressionArgs {
    /// What becomes of machine evidence in changed products
    #[arg(long, value_enum, default_value = "structural")]
    pub evidence: EvidenceArg,
    /// Regress against this candidate in place of the model that the case names
    #[arg(long, value_name = "[NAME=]MODEL")]
    pub with: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EvidenceArg {
    /// It is to be rechecked
    Changed,
    /// Its proof is carried over the change where that is possible
    Structural,
    /// It is checked again, and is then to be reused or revised
    Rerun,
}
