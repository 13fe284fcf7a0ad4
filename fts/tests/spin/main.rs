//! Seeded random fPromela programs against SPIN, product by product.
//!
//! It needs `spin` and a C compiler, so it runs only when asked:
//! `cargo test -p famcheck-fts --test spin -- --ignored`. `SPIN_SEEDS=100..400` takes other programs.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod program;

use std::path::Path;
use std::process::Command;

use famcheck_fts::{CheckOptions, Checker, Fts, ReadOptions};
use famcheck_logic::{ErrorKind, Product};
use rayon::prelude::*;

use self::program::{FORMULAS, Program};

/// Each feature's initial value in the text that SPIN gets. In the C that it writes, the number is replaced by a
/// look at the environment, so that one compiled verifier serves all products.
const FEATURES: [(&str, u8); 3] = [("A", 231), ("B", 232), ("C", 233)];

fn run(folder: &Path, line: &str, product: &Product) -> String {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap().replace("./", &format!("{}/", folder.display())));
    command.args(words).current_dir(folder).envs(product.features().map(|name| (format!("HAS_{name}"), "1")));
    let output = command.output().expect("`spin` and `cc` are installed");
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{line}: {printed}");
    printed
}

fn compile(folder: &Path, text: &str) {
    let none = Product::from_iter([""; 0]);
    let fields = FEATURES.map(|(name, mark)| format!("byte {name} = {mark}")).join("; ");
    let text = text.replace("gd ", "if ").replace(" dg", " fi");
    std::fs::write(folder.join("m.pml"), format!("typedef features {{ {fields} }}; features f;\n{text}"))
        .unwrap();
    run(folder, "spin -o1 -o2 -o3 -a m.pml", &none);
    let mut code = std::fs::read_to_string(folder.join("pan.c")).unwrap();
    for (name, mark) in FEATURES {
        assert!(code.contains(&format!("now.f.{name} = {mark};")));
        code = code.replace(&format!("f.{name} = {mark};"), &format!("f.{name} = !!getenv(\"HAS_{name}\");"));
    }
    std::fs::write(folder.join("pan.c"), code).unwrap();
    run(folder, "cc -w -DNOREDUCE -DNOCLAIM -o safety pan.c", &none);
    run(folder, "cc -w -DNOREDUCE -o claims pan.c", &none);
}

fn spin_finds_error(folder: &Path, line: &str, product: &Product) -> bool {
    let printed = run(folder, &format!("{line} -n -w14 -m60000"), product);
    assert!(printed.contains("errors: ") && !printed.contains("too small"), "{printed}");
    !printed.contains("errors: 0")
}

/// The first program of a seed that SPIN can search quickly.
fn small_program(seed: u64, folder: &Path) -> (String, Fts) {
    let read = |text: String| {
        let path = folder.join("family.pml");
        std::fs::write(&path, format!("typedef features {{ bool A; bool B; bool C }}; features f;\n{text}"))
            .unwrap();
        match Fts::read_with(&path, &ReadOptions::default().max_states(2000)) {
            Err(error) if error.kind() == ErrorKind::Limit => None,
            read => Some((text.clone(), read.expect(&text))),
        }
    };
    (0..).map(|attempt| Program::text(seed << 8 | attempt)).find_map(read).unwrap()
}

/// For each comparison: whether the product fails, and a description if SPIN disagrees.
fn compare(seed: u64) -> Vec<(bool, Option<String>)> {
    let folder = tempfile::tempdir().unwrap();
    let (text, fts) = small_program(seed, folder.path());
    let verdicts =
        Checker::new(&fts, &CheckOptions::default()).unwrap().check_all(&fts.own_properties()).unwrap();
    compile(folder.path(), &text);
    let mut outcomes = Vec::new();
    for bits in 0..8 {
        let product: Product = (0..3).filter(|at| bits >> at & 1 == 1).map(|at| FEATURES[at].0).collect();
        let fails = |name: &str| {
            verdicts.iter().find(|verdict| verdict.name == name).unwrap().fails.contains(&product)
        };
        // SPIN reports an index out of range as an assertion, and what it does afterwards is undefined.
        let mut questions = vec![("./safety -E".to_owned(), fails("assertions") || fails("run-time-errors"))];
        if !fails("run-time-errors") {
            questions.push(("./safety -A".to_owned(), fails("end-states")));
        }
        // A claim reports some violations by an assertion of its own, so the model's cannot be switched off.
        if !questions[0].1 {
            questions
                .extend((0..FORMULAS).map(|at| (format!("./claims -a -N p{at}"), fails(&format!("p{at}")))));
        }
        outcomes.extend(questions.into_iter().map(|(line, ours)| {
            let differs = spin_finds_error(folder.path(), &line, &product) != ours;
            (
                ours,
                differs
                    .then(|| format!("seed {seed}, {product}, {line}: famcheck says fails = {ours}\n{text}")),
            )
        }));
    }
    outcomes
}

#[test]
#[ignore = "needs spin and a C compiler"]
fn random_programs_agree_with_spin_product_by_product() {
    let seeds = std::env::var("SPIN_SEEDS").unwrap_or("0..40".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let programs: Vec<_> =
        (first.parse::<u64>().unwrap()..end.parse().unwrap()).into_par_iter().map(compare).collect();
    let wrong: Vec<_> =
        programs.iter().filter_map(|outcomes| outcomes.iter().find_map(|(_, wrong)| wrong.clone())).collect();
    assert!(wrong.is_empty(), "{} programs disagree\n{}", wrong.len(), wrong.join("\n\n"));
    let (failing, holding): (Vec<_>, Vec<_>) = programs.iter().flatten().partition(|(fails, _)| *fails);
    assert!(
        failing.len() * 5 > holding.len() && holding.len() * 5 > failing.len(),
        "both verdicts are common"
    );
}
