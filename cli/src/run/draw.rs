//! `famcheck draw`.

use famcheck_fts::{CheckOptions, Checker, Property};
use famcheck_logic::{Error, ErrorKind, Result};
use serde_json::json;

use super::{answer, read_model};
use crate::args::{Cli, DrawArgs, features_of};
use crate::files::{ending, write_file};
use crate::output::{Answer, warn};
use crate::text;

pub fn draw(cli: &Cli, args: &DrawArgs) -> Result<Answer> {
    let as_svg = match ending(&args.output).as_str() {
        "svg" => true,
        "dot" | "gv" => false,
        _ => return Err(Error::new(ErrorKind::Unsupported, "a drawing's name must end in .svg or .dot")),
    };
    let mut fts = read_model(cli, &args.model)?;
    if let Some(product) = &args.product {
        fts = fts.including(features_of(product))?;
        fts = fts.derive(&fts.family().product(features_of(product))?)?;
    }
    let property = args.ltl.as_deref().map(Property::ltl).or(args.actl.as_deref().map(Property::actl));
    let verdict = property
        .map(|property| Checker::new(&fts, &CheckOptions::default().counterexamples(1))?.check(&property))
        .transpose()?;
    let path = verdict.as_ref().and_then(|verdict| verdict.counterexamples.first());
    let drawing = fts.drawing(path);
    warn((!drawing.is_whole()).then_some("the model is large, so only the counterexample is drawn"));
    write_file(&args.output, if as_svg { drawing.to_svg()? } else { drawing.to_dot() }.as_bytes(), true)?;
    let as_text = || Ok(format!("{}wrote {}\n", text::verdicts(verdict.as_slice())?, args.output.display()));
    answer(cli, path.is_some(), || Ok(json!({"files": [args.output.to_string_lossy()]})), as_text)
}
