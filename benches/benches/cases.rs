//! Building and regressing cases, by the number of goals.
#![allow(missing_docs, clippy::unwrap_used)]

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use famcheck_assurance::{Case, CaseOptions, EvidenceMode};
use famcheck_benches::CaseFolder;

fn goals(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("goals");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for goals in [1_000, 10_000] {
        let folder = CaseFolder::new(goals, 4).unwrap();
        let (path, evolved) = (
            folder.path("plant.case.yaml"),
            CaseOptions::default().with_model(None, folder.path("evolved.fts")),
        );
        assert!(Case::open(&path).unwrap().build().unwrap().is_supported());
        group.bench_function(BenchmarkId::new("build", goals), |b| {
            b.iter(|| Case::open(&path).unwrap().build_fresh().unwrap())
        });
        group.bench_function(BenchmarkId::new("regress", goals), |b| {
            b.iter(|| Case::open_with(&path, &evolved).unwrap().regress(EvidenceMode::Structural).unwrap());
        });
    }
}

criterion_group!(benches, goals);
criterion_main!(benches);
