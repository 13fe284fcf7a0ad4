//! The `famcheck` command.

fn main() {}
