//! Family-based against product-based checking, by products, states and formula size.
#![allow(missing_docs, clippy::unwrap_used)]

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use famcheck_benches::{LIVENESS, Plant, SAFETY, edited, every_product, fairness};
use famcheck_fts::internal::Dice;
use famcheck_fts::{CheckOptions, Checker, Diff, Engine, Fts, Property};
use rayon::prelude::*;

/// Times all engines on each plant and property. The number beside them is what varies.
fn compare(criterion: &mut Criterion, name: &str, cases: impl Iterator<Item = (usize, Plant, Property)>) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10);
    for (size, plant, property) in cases {
        let fts = plant.model().unwrap();
        for engine in [Engine::Bits, Engine::Bdd, Engine::Products] {
            let options = CheckOptions::default().engine(engine);
            group.bench_function(BenchmarkId::new(engine.to_string(), size), |b| {
                b.iter(|| Checker::new(&fts, &options).unwrap().check(&property).unwrap());
            });
        }
    }
}

fn checking(criterion: &mut Criterion) {
    for (kind, [ltl, actl]) in [("safety", SAFETY), ("liveness", LIVENESS)] {
        for (logic, property) in [("ltl", Property::ltl(ltl)), ("actl", Property::actl(actl))] {
            let by_products = [4, 7, 12]
                .into_iter()
                .map(|features| (1 << features, Plant { states: 1000, features }, property.clone()));
            compare(criterion, &format!("{logic} {kind} by products"), by_products);
            let by_states = [1000, 10_000]
                .into_iter()
                .map(|states| (states, Plant { states, features: 7 }, property.clone()));
            compare(criterion, &format!("{logic} {kind} by states"), by_states);
        }
    }
    let by_premises = [1, 4, 16]
        .into_iter()
        .map(|premises| (premises, Plant { states: 1000, features: 7 }, Property::ltl(&fairness(premises))));
    compare(criterion, "ltl by fairness premises", by_premises);
}

/// The product-based side derives each product and runs the same analysis on that.
fn query_and_diff(criterion: &mut Criterion) {
    const QUERY: &str = "states where has alarm and satisfies \"AF idle\"";
    let mut group = criterion.benchmark_group("query and diff by products");
    group.sample_size(10);
    for features in [4, 7] {
        let old = Plant { states: 1000, features }.model().unwrap();
        let new = edited(&old, 10, &mut Dice::new(1), |_| true).unwrap();
        let (id, products) = (|name: &str| BenchmarkId::new(name, 1 << features), every_product(features));
        let query = |fts: &Fts, engine| {
            Checker::new(fts, &CheckOptions::default().engine(engine)).unwrap().query(QUERY).unwrap()
        };
        for engine in [Engine::Bits, Engine::Bdd] {
            group.bench_function(id(&format!("query {engine}")), |b| b.iter(|| query(&old, engine)));
            group.bench_function(id(&format!("diff {engine}")), |b| {
                b.iter(|| Diff::on_engine(&old, &new, engine).unwrap())
            });
        }
        group.bench_function(id("query products"), |b| {
            b.iter(|| {
                products
                    .par_iter()
                    .map(|product| query(&old.derive(product).unwrap(), Engine::Bits))
                    .collect::<Vec<_>>()
            });
        });
        let diff =
            |product| Diff::between(&old.derive(product).unwrap(), &new.derive(product).unwrap()).unwrap();
        group.bench_function(id("diff products"), |b| {
            b.iter(|| products.par_iter().map(diff).collect::<Vec<_>>())
        });
    }
}

criterion_group!(benches, checking, query_and_diff);
criterion_main!(benches);
