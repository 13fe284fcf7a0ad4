//! The sets of products that a report mentions, each printed and numbered once.

use std::sync::Arc;

use famcheck_logic::internal::SetWriter;
use famcheck_logic::{Error, ErrorKind, Expr, Family, ProductSet, Result};
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::plain;

#[derive(Debug)]
pub(super) struct Products {
    pub(super) set: ProductSet,
    pub(super) number: usize,
    pub(super) expr: String,
    pub(super) count: String,
    pub(super) is_all: bool,
    /// The features of one of them.
    pub(super) example: Vec<String>,
}

impl Products {
    /// "3 products (A & !B)", or "all 10 products".
    pub(super) fn phrase(&self) -> String {
        match (self.is_all, self.count.as_str()) {
            (true, "1") => "the only product".to_owned(),
            (true, count) => format!("all {count} products"),
            (false, "1") => format!("1 product ({})", self.expr),
            (false, count) => format!("{count} products ({})", self.expr),
        }
    }

    pub(super) fn example_text(&self) -> String {
        plain(&format!("{{{}}}", self.example.join(", ")))
    }

    pub(super) fn example_json(&self) -> Value {
        json!(self.example)
    }
}

pub(super) struct Sets {
    pub(super) family: Family,
    known: IndexMap<ProductSet, Arc<Products>>,
}

impl Sets {
    pub(super) fn new(family: &Family) -> Self {
        Self { family: family.clone(), known: IndexMap::new() }
    }

    pub(super) fn get(&mut self, set: &ProductSet) -> Result<Arc<Products>> {
        if let Some(known) = self.known.get(set) {
            return Ok(Arc::clone(known));
        }
        let example = set.example().map(|product| product.features().map(str::to_owned).collect());
        let products = Arc::new(Products {
            set: set.clone(),
            number: self.known.len(),
            expr: plain(&set.expr()?.to_string()),
            count: set.count().to_string(),
            is_all: set.is_all(),
            example: example.unwrap_or_default(),
        });
        self.known.insert(set.clone(), Arc::clone(&products));
        Ok(products)
    }

    /// What the picker needs: the feature model as a decision diagram, and each set as an expression.
    pub(super) fn to_json(&self) -> Result<Value> {
        let mut writer = SetWriter::new(&self.family, self.family.features().iter().map(String::as_str))?;
        let root = writer.add(&self.family.all())?;
        let sets = self.known.keys().map(|set| tree(&set.expr()?)).collect::<Result<Vec<_>>>()?;
        Ok(
            json!({"features": writer.table().features, "nodes": writer.table().nodes, "root": root, "sets": sets}),
        )
    }
}

/// A constant, a feature's name, or a list of an operator and its operands.
fn tree(expr: &Expr) -> Result<Value> {
    let list = |operator: &str, operands: &[Expr]| {
        std::iter::once(Ok(json!(operator))).chain(operands.iter().map(tree)).collect()
    };
    match expr {
        Expr::Const(value) => Ok(json!(value)),
        Expr::Feature(name) => Ok(json!(name)),
        Expr::Not(inner) => Ok(json!(["!", tree(inner)?])),
        Expr::And(operands) => list("&", operands),
        Expr::Or(operands) => list("|", operands),
        Expr::Xor(operands) => list("^", operands),
        Expr::Implies(left, right) => Ok(json!(["|", ["!", tree(left)?], tree(right)?])),
        Expr::Iff(left, right) => Ok(json!(["!", ["^", tree(left)?, tree(right)?]])),
        other => Err(Error::new(ErrorKind::Internal, format!("the picker cannot evaluate `{other}`"))),
    }
}
