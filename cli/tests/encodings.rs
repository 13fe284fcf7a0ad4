//! Every file that is not Unicode is named in a warning, whichever way it is reached.
#![allow(clippy::unwrap_used)]

mod common;

use common::Workplace;

/// Each has a `ü`.
const FILES: [(&str, &str); 11] = [
    ("m.fts", "initial Tür\nTür -> s when A"),
    ("m.properties", "ltl offen: F Tür"),
    ("m.uvl", "imports\n  part\nfeatures\n  Tür\n    optional\n      part.P\n      A"),
    ("part.uvl", "features\n  P\n    optional\n      Müll"),
    ("m.dimacs", "c für A\np cnf 2 0"),
    ("m.map", "1 A\n2 Müll"),
    ("m.pml", "/* für */\n#include \"part.h\"\ninit { assert(x == 0) }"),
    ("part.h", "bit x; /* für */"),
    ("m.tvl", "root R // für\n"),
    (
        "m.case.yaml",
        "model: m.fts\ngoal:\n  claim: Die Tür\n  strategy: {text: s, goals: [include: part.yaml]}",
    ),
    ("part.yaml", "claim: Die Tür"),
];

#[test]
fn a_guessed_encoding_gives_the_same_result_and_a_warning_for_each_file() {
    let (clean, legacy) = (Workplace::of("three-state"), Workplace::of("three-state"));
    for (name, text) in FILES {
        clean.write(name, text);
        std::fs::write(legacy.path(name), text.chars().map(|c| c as u8).collect::<Vec<_>>()).unwrap();
    }
    for (command, read) in [
        ("check m.fts --properties m.properties", "m.fts m.properties"),
        ("info m.fts --feature-model m.uvl", "m.fts m.uvl part.uvl"),
        ("info m.dimacs", "m.dimacs m.map"),
        ("check m.pml", "m.pml m.tvl part.h"),
        ("case status m.case.yaml", "m.case.yaml m.fts part.yaml"),
    ] {
        let [expected, ran] = [&clean, &legacy].map(|place| place.shell(&format!("famcheck {command}")));
        assert!(expected.code < 2 && !expected.err.contains("1252"), "{command}: {}", expected.err);
        assert_eq!((ran.code, ran.out), (expected.code, expected.out), "{command}");
        let guesses = ran.err.lines().filter(|line| line.contains("Windows-1252") && line.contains('ü'));
        let mut named: Vec<&str> = guesses.map(|line| line.split(':').nth(1).unwrap().trim()).collect();
        named.sort_unstable();
        assert_eq!(named.join(" "), read, "{command}");
    }
}
