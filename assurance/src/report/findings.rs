//! The open items: each cause once, with the nodes and products that it affects.

use famcheck_logic::{ProductSet, Result};
use indexmap::IndexMap;

use super::sets::Sets;
use super::view::{Item, Remark, Value, View};

/// What needs attention most comes first.
const ORDER: [&str; 5] = ["refuted", "revise", "open", "recheck", "stale"];

pub(super) struct Finding {
    /// With the products in which it applies to any of the nodes.
    pub(super) remark: Remark,
    /// Whether it is one node's, whose counterexamples show it.
    pub(super) has_traces: bool,
    /// There is at least one.
    nodes: Vec<usize>,
}

/// Whether a node's regression value says the same already: what is open is to revise.
fn is_repeated(item: &Item, value: &Value) -> Result<bool> {
    let revise = item.regression.iter().find(|own| own.word == "revise" && value.word == "open");
    revise.map_or(Ok(false), |revise| Ok(value.products.set.minus(&revise.products.set)?.is_empty()))
}

pub(super) fn findings(items: &[Item], sets: &mut Sets) -> Result<Vec<Finding>> {
    let mut causes: IndexMap<_, (ProductSet, Vec<usize>)> = IndexMap::new();
    for (index, item) in items.iter().enumerate() {
        for Remark { value, text } in item.reasons.iter().filter(|remark| !remark.value.is_good()) {
            if is_repeated(item, value)? {
                continue;
            }
            // A claim with counterexamples is an item of its own.
            let mut shown = item.traces.iter().filter(|_| ORDER[..2].contains(&value.word.as_str()));
            let shown = shown.try_fold(false, |any, trace| {
                trace.products.set.and(&value.products.set).map(|both| any || !both.is_empty())
            });
            let apart = shown?.then_some(index);
            let (products, nodes) =
                causes.entry((&value.word, text, apart)).or_insert((sets.family.none(), Vec::new()));
            *products = products.or(&value.products.set)?;
            nodes.extend((nodes.last() != Some(&index)).then_some(index));
        }
    }
    causes.sort_by_key(|(word, _, apart), (_, nodes)| {
        (ORDER.iter().position(|known| known == word), apart.is_none(), nodes.len() > 1)
    });
    let finding = |((word, text, apart), (products, nodes))| {
        Ok(Finding {
            remark: sets.remark(word, &products, String::as_str(text))?,
            has_traces: Option::is_some(&apart),
            nodes,
        })
    };
    causes.into_iter().map(finding).collect()
}

impl View {
    pub(super) fn nodes_of(&self, finding: &Finding) -> Vec<&Item> {
        finding.nodes.iter().map(|&index| &self.items[index]).collect()
    }
}
