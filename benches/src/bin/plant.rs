//! `plant STATES FEATURES` prints a generated model, for profiling the command or for giving to another tool.
#![allow(clippy::print_stdout)]

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let numbers = std::env::args().skip(1).map(|word| word.parse()).collect::<Result<Vec<usize>, _>>()?;
    let [states @ (10..), features] = numbers[..] else { return Err("usage: plant STATES FEATURES".into()) };
    print!("{}", famcheck_benches::Plant { states: states / 10 * 10, features }.text());
    Ok(())
}
