//! DIMACS CNF, with names from `c ID NAME` lines or from a `.map` file beside it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use famcheck_logic::internal::Source;
use famcheck_logic::{Error, ErrorKind, Expr, FeatureModel, Result};
use nom::bytes::complete::tag;
use nom::character::complete::{char, i64 as integer, space0, space1, usize as number};
use nom::combinator::{all_consuming, opt, rest};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};
use rustc_hash::FxHashSet;

const MAX_VARIABLES: usize = 200_000;

/// By variable: its name, and where that is given.
type Naming = BTreeMap<usize, (String, Range<usize>)>;

/// The lines that are not blank, trimmed, with their bytes.
fn lines(text: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    let start = |line: &str| line.as_ptr() as usize - text.as_ptr() as usize;
    text.lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map(move |line| (line, start(line)..start(line) + line.len()))
}

fn header(line: &str) -> IResult<&str, (usize, usize)> {
    all_consuming(preceded((char('p'), space1, tag("cnf"), space1), (terminated(number, space1), number)))
        .parse(line)
}

/// `7 Name`. Some tools write `7$ Name` for a variable that they made up, which is then no feature.
fn naming(line: &str) -> IResult<&str, (usize, Option<char>, &str)> {
    (preceded(space0, number), opt(char('$')), preceded(space1, rest)).parse(line)
}

fn add_name(names: &mut Naming, line: &str, span: Range<usize>) -> Result<()> {
    let Ok((_, (variable, None, name))) = naming(line) else { return Ok(()) };
    match names.insert(variable, (name.trim_matches('"').to_owned(), span.clone())) {
        Some((earlier, _)) if earlier != names[&variable].0 => Err(Error::new(
            ErrorKind::Ambiguous,
            format!("variable {variable} has the name `{earlier}` already"),
        )
        .at(span)),
        _ => Ok(()),
    }
}

pub(super) fn read(source: &Source, path: &Path, warnings: &mut Vec<String>) -> Result<FeatureModel> {
    let (mut names, mut declared, mut clauses) = (Naming::new(), None, vec![Vec::new()]);
    for (line, span) in lines(source.text()).take_while(|(line, _)| *line != "%") {
        match (line.strip_prefix('c'), &declared) {
            (Some(comment), _) => add_name(&mut names, comment, span)?,
            (None, None) => {
                let counts = header(line)
                    .map_err(|_| {
                        Error::syntax("expected the header `p cnf VARIABLES CLAUSES`", span.clone())
                    })?
                    .1;
                if counts.0 > MAX_VARIABLES {
                    return Err(Error::new(
                        ErrorKind::Unsupported,
                        format!("more than {MAX_VARIABLES} variables are not read"),
                    )
                    .at(span));
                }
                declared = Some((counts, span));
            }
            (None, Some(_)) => literals(line, &mut clauses).map_err(|error| error.shifted(span.start))?,
        }
    }
    let ((variables, promised), at) =
        declared.ok_or_else(|| Error::syntax("there is no header `p cnf VARIABLES CLAUSES`", 0..0))?;
    // VIBeS counts the variables that it uses, but does not always number them from 1.
    let highest = clauses.iter().flatten().map(|literal| literal.unsigned_abs() as usize).max().unwrap_or(0);
    if highest > variables {
        warnings.push(format!(
            "{}: the header says {variables} variables, but the clauses go up to {highest}; all are read",
            source.location(at.clone())
        ));
    }
    let variables = variables.max(highest);
    if clauses.pop_if(|last| last.is_empty()).is_none() {
        warnings.push(format!(
            "{}: the last clause does not end in 0, so the file may be cut short",
            source.name()
        ));
    }
    if clauses.len() != promised {
        warnings.push(format!(
            "{}: the header says {promised} clauses, but there are {}; all are read",
            source.location(at),
            clauses.len()
        ));
    }
    let map = Some(path.with_extension("map"))
        .filter(|map| names.is_empty() && map.is_file())
        .map(|map| Source::read(&map))
        .transpose()?;
    warnings.extend(map.iter().flat_map(Source::warnings));
    let named = map.iter().flat_map(|map| lines(map.text())).try_for_each(|(line, span)| {
        match line.parse::<usize>().is_ok() || naming(line).is_ok() {
            true => add_name(&mut names, line, span),
            false => Err(Error::syntax("expected a variable's number and its name", span)),
        }
    });
    named
        .and_then(|()| model(variables, &names, clauses))
        .map_err(|error| error.locate(map.as_ref().unwrap_or(source)))
}

fn literals(line: &str, clauses: &mut Vec<Vec<i64>>) -> Result<()> {
    for word in line.split_whitespace() {
        let start = word.as_ptr() as usize - line.as_ptr() as usize;
        let parsed: IResult<&str, i64> = all_consuming(integer).parse(word);
        let fault = match parsed {
            Ok((_, 0)) => {
                clauses.push(Vec::new());
                continue;
            }
            Ok((_, literal)) if literal.unsigned_abs() <= MAX_VARIABLES as u64 => {
                clauses.last_mut().into_iter().for_each(|clause| clause.push(literal));
                continue;
            }
            Ok(_) => format!("more than {MAX_VARIABLES} variables are not read"),
            Err(_) => format!("expected a number, found `{word}`"),
        };
        return Err(Error::syntax(fault, start..start + word.len()));
    }
    Ok(())
}

/// With no names, each variable is a feature named by its number. With some, the others are auxiliary.
fn model(variables: usize, names: &Naming, clauses: Vec<Vec<i64>>) -> Result<FeatureModel> {
    let mut taken = FxHashSet::default();
    for (&variable, (name, span)) in names {
        let fault = match () {
            () if !(1..=variables).contains(&variable) => format!("there is no variable {variable} to name"),
            () if !taken.insert(name.as_str()) => format!("two variables are named `{name}`"),
            () => continue,
        };
        return Err(Error::new(ErrorKind::Invalid, fault).at(span.clone()));
    }
    let unnamed = |variable: usize| {
        let candidates =
            (usize::from(!names.is_empty())..).map(|marks| format!("{}{variable}", "_".repeat(marks)));
        candidates.into_iter().find(|name| !taken.contains(name.as_str())).unwrap_or_default()
    };
    let all: Vec<String> = (1..=variables)
        .map(|variable| names.get(&variable).map_or_else(|| unnamed(variable), |(name, _)| name.clone()))
        .collect();
    let literal = |literal: i64| {
        let feature = Expr::Feature(all[literal.unsigned_abs() as usize - 1].clone());
        if literal < 0 { !feature } else { feature }
    };
    let constraints = clauses.into_iter().map(|clause| Expr::any(clause.into_iter().map(literal))).collect();
    Ok(FeatureModel::new(all, constraints).with_auxiliary(|name| !names.is_empty() && !taken.contains(name)))
}
