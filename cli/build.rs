//! Finds the example that `famcheck example` carries.
//!
//! `example` is a link to it, which `cargo package` turns into a copy. A checkout without links has the original.

fn main() {
    let folder =
        if std::path::Path::new("example/pump.fts").is_file() { "example" } else { "../models/pump" };
    println!("cargo::rustc-env=FAMCHECK_EXAMPLE=../../{folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
