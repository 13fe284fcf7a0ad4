//! Building and regressing cases, by the number of goals and of products.
#![allow(missing_docs, clippy::unwrap_used)]

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use famcheck_assurance::{Case, CaseOptions, EvidenceMode};
use famcheck_benches::{CaseFolder, every_product};
use famcheck_fts::Fts;
use rayon::prelude::*;

fn build(folder: &CaseFolder) {
    assert!(Case::open(folder.path("plant.case.yaml")).unwrap().build_fresh().unwrap().is_supported());
}

fn regress(folder: &CaseFolder) {
    let evolved = CaseOptions::default().with_model(None, folder.path("evolved.fts"));
    let case = Case::open_with(folder.path("plant.case.yaml"), &evolved).unwrap();
    assert!(case.regress(EvidenceMode::Structural).unwrap().is_reusable());
}

fn goals(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("goals");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for goals in [1_000, 10_000] {
        let folder = CaseFolder::new(goals, 4).unwrap();
        build(&folder);
        group.bench_function(BenchmarkId::new("build", goals), |b| b.iter(|| build(&folder)));
        group.bench_function(BenchmarkId::new("regress", goals), |b| b.iter(|| regress(&folder)));
    }
}

/// One case for the family, against one for each product with that product's derived models.
fn products(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cases by products");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for features in [3, 6] {
        let derived = |product| {
            let folder = CaseFolder::new(100, features).unwrap();
            for file in ["plant.fts", "evolved.fts"].map(|name| folder.path(name)) {
                std::fs::write(&file, Fts::read(&file).unwrap().derive(product).unwrap().to_native())
                    .unwrap();
            }
            folder
        };
        let (family, each) = (vec![CaseFolder::new(100, features).unwrap()], every_product(features));
        for (name, folders) in [("family", family), ("products", each.iter().map(derived).collect())] {
            let id = |work: &str| BenchmarkId::new(format!("{work} {name}"), each.len());
            folders.iter().for_each(build);
            group.bench_function(id("build"), |b| b.iter(|| folders.par_iter().for_each(build)));
            group.bench_function(id("regress"), |b| b.iter(|| folders.par_iter().for_each(regress)));
        }
    }
}

criterion_group!(benches, goals, products);
criterion_main!(benches);
