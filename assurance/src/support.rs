//! Support: in which products each node's derived case is supported, and why not in the others.
//!
//! Lifts the product-level rule that every leaf has adequate evidence and every strategy has a subgoal and meets
//! its criterion.

use std::fmt;

use famcheck_logic::{Family, Product, ProductSet, Result};

use crate::argument::{Basis, Entry, Node, Note, Outcome, Refutation, Tree};
use crate::baseline::Past;
use crate::build::{Analysed, Repair};
use crate::grades::{Grades, because_of};
use crate::words::{Review, coverage};

/// Why a node is not supported in a product, worst first. Each prints as its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Lack {
    /// An analysis shows that the claim is false.
    Refuted,
    /// There is no evidence, or a strategy's criterion fails.
    Open,
    /// There is evidence, but something that it is bound to has changed.
    Stale,
}

impl fmt::Display for Lack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["refuted", "open", "stale"][*self as usize])
    }
}

/// Why a node has a value in some products.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason<V> {
    /// The value.
    pub value: V,
    /// The products. There is at least one.
    pub products: ProductSet,
    /// The cause, in a few words.
    pub text: String,
    /// Whether the cause lies in the node itself, and not in one above or under it.
    pub own: bool,
    /// Where structural regression gave the value, its rule: `removal`, `covered`, `extended`, `violation`,
    /// `undecided` or `no_proof`.
    pub rule: Option<&'static str>,
}

impl<V> Reason<V> {
    /// `None` if there is no product.
    pub(crate) fn own(value: V, products: ProductSet, text: impl Into<String>) -> Option<Self> {
        (!products.is_empty()).then(|| Self { value, products, text: text.into(), own: true, rule: None })
    }
}

/// The support of one node. `supported`, `refuted`, `open` and `stale` partition the products that have it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeStatus {
    /// The node.
    pub node: Node,
    /// Where everything at and under it is supported.
    pub supported: ProductSet,
    /// Where something is refuted.
    pub refuted: ProductSet,
    /// Where something is open, and nothing refuted.
    pub open: ProductSet,
    /// Where something is stale, and nothing refuted or open.
    pub stale: ProductSet,
    /// Why, for every product in which it is not supported.
    pub reasons: Vec<Reason<Lack>>,
    /// What its own analysis found against it.
    pub refutations: Vec<Refutation>,
    /// Remarks of its own analysis, such as on vacuity.
    pub notes: Vec<Note>,
    /// The reviews of it that are current, the newest first.
    pub reviews: Vec<Review>,
}

/// The support of a whole case.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Status {
    /// Today's products.
    pub family: Family,
    /// The root, then every other node after its parent.
    pub nodes: Vec<NodeStatus>,
    /// What a build did; `None` if nothing was built.
    pub repair: Option<Repair>,
    /// What deserves a look, but does not affect support.
    pub warnings: Vec<String>,
}

impl Status {
    /// Whether the root is supported in every product that has it.
    pub fn is_supported(&self) -> bool {
        self.nodes.first().is_some_and(|root| root.supported == root.node.present)
    }

    /// The ordinary assurance case of one valid product: the nodes that it has, with every set cut down to it.
    pub fn derive(&self, product: &Product) -> Result<Self> {
        let product = self.family.product(product.features())?;
        let literal = |name: &String| {
            let feature = famcheck_logic::Expr::Feature(name.clone());
            if product.has(name) { feature } else { !feature }
        };
        let only =
            self.family.select(&famcheck_logic::Expr::all(self.family.features().iter().map(literal)))?;
        let nodes = self.nodes.iter().filter(|status| status.node.present.contains(&product));
        Ok(Self {
            nodes: nodes.map(|status| status.cut_to(&only)).collect::<Result<_>>()?,
            repair: None,
            ..self.clone()
        })
    }
}

impl NodeStatus {
    fn cut_to(&self, only: &ProductSet) -> Result<Self> {
        fn cut<T>(
            items: &mut Vec<T>,
            only: &ProductSet,
            products: fn(&mut T) -> &mut ProductSet,
        ) -> Result<()> {
            items.iter_mut().map(products).try_for_each(|set| set.and(only).map(|part| *set = part))?;
            items.retain_mut(|item| !products(item).is_empty());
            Ok(())
        }
        let mut status = self.clone();
        for set in [
            &mut status.node.present,
            &mut status.supported,
            &mut status.refuted,
            &mut status.open,
            &mut status.stale,
        ] {
            *set = set.and(only)?;
        }
        cut(&mut status.reasons, only, |reason| &mut reason.products)?;
        cut(&mut status.refutations, only, |refutation| &mut refutation.products)?;
        cut(&mut status.notes, only, |note| &mut note.products)?;
        cut(&mut status.reviews, only, |review| &mut review.products)?;
        status
            .refutations
            .iter_mut()
            .flat_map(|why| &mut why.counterexample)
            .for_each(|path| path.products = only.clone());
        Ok(status)
    }

    fn lacking(&self, lack: Lack) -> &ProductSet {
        [&self.refuted, &self.open, &self.stale][lack as usize]
    }
}

/// The support of every node. `outcomes` has, by node, what a build has just found; without it the baseline speaks.
pub(crate) fn support(
    tree: &Tree,
    past: &Past<'_>,
    outcomes: Option<&[Option<Analysed>]>,
) -> Result<Vec<NodeStatus>> {
    let own = |(index, entry): (usize, &Entry)| {
        own_status(tree, entry, past, outcomes.and_then(|all| Some(&all[index].as_ref()?.outcome)))
    };
    let mut nodes = tree.entries.iter().enumerate().map(own).collect::<Result<Vec<_>>>()?;
    for index in (0..nodes.len()).rev() {
        let mut grades = Grades::<3>::all_best(&nodes[index].node.present);
        nodes[index]
            .reasons
            .iter()
            .try_for_each(|reason| grades.lower(reason.value as usize, &reason.products))?;
        for lack in [Lack::Refuted, Lack::Open, Lack::Stale] {
            let culprits: Vec<&NodeStatus> = tree
                .premises(index)
                .map(|child| &nodes[child])
                .filter(|child| !child.lacking(lack).is_empty())
                .collect();
            let products = culprits
                .iter()
                .try_fold(past.models.family().none(), |all, child| all.or(child.lacking(lack)))?;
            grades.lower(lack as usize, &products)?;
            let text = because_of(&culprits.iter().map(|child| child.node.id.as_str()).collect::<Vec<_>>());
            nodes[index]
                .reasons
                .extend(Reason::own(lack, products, text).map(|reason| Reason { own: false, ..reason }));
        }
        let status = &mut nodes[index];
        ([status.refuted, status.open, status.stale], status.supported) =
            grades.partition(&status.node.present)?;
    }
    for (index, entry) in tree.entries.iter().enumerate() {
        if let (Basis::Parent, Some(parent)) = (&entry.basis, entry.parent) {
            let NodeStatus { supported, refuted, open, stale, reasons, .. } = nodes[parent].clone();
            let reasons = reasons.into_iter().map(|reason| Reason { own: false, ..reason }).collect();
            nodes[index] = NodeStatus { supported, refuted, open, stale, reasons, ..nodes[index].clone() };
        }
    }
    Ok(nodes)
}

/// A node with its own reasons. Its four sets are filled in later.
fn own_status(tree: &Tree, entry: &Entry, past: &Past<'_>, outcome: Option<&Outcome>) -> Result<NodeStatus> {
    let (present, none) = (&entry.node.present, entry.node.present.family().none());
    let mut reasons: Vec<_> =
        entry.gaps.iter().filter_map(|gap| Reason::own(Lack::Open, gap.products.clone(), &gap.why)).collect();
    let mut add =
        |lack, products: &ProductSet, text: &str| reasons.extend(Reason::own(lack, products.clone(), text));
    let (mut found, mut reviews) = (outcome.cloned(), Vec::new());
    match (&entry.basis, outcome) {
        (Basis::Nothing | Basis::Parent, _) => {}
        (Basis::Undeveloped, _) => add(Lack::Open, present, "it is undeveloped"),
        (Basis::Uninstantiable(why), _) => {
            add(Lack::Stale, present, &format!("it cannot be instantiated: {why}"))
        }
        (Basis::Carried(_), _) => reasons.extend(
            Reason::own(Lack::Stale, present.clone(), "a strategy above it cannot be instantiated")
                .map(|r| Reason { own: false, ..r }),
        ),
        (Basis::Word(word), _) => {
            let coverage = coverage(tree, entry, word, past)?;
            coverage.open.iter().for_each(|why| add(Lack::Open, &why.products, &why.text));
            coverage.stale.iter().for_each(|why| add(Lack::Stale, &why.products, &why.text));
            reviews = coverage.reviews;
        }
        (Basis::Analysis(_), Some(outcome)) => {
            add(Lack::Refuted, &present.minus(&outcome.holds)?, "the analysis refutes it")
        }
        (Basis::Analysis(_), None) => match past.recorded(entry)? {
            Some(recorded) => {
                let changed = recorded.outdated.or(&recorded.failed)?.minus(&recorded.still_fails)?;
                add(Lack::Refuted, &recorded.still_fails, "the analysis refutes it");
                add(Lack::Stale, &changed, "the model has changed since the last build");
                let unseen =
                    present.minus(&recorded.current.holds)?.minus(&recorded.failed)?.minus(&changed)?;
                add(Lack::Open, &unseen, "no build has analysed these products yet");
                found = Some(recorded.current);
            }
            None if past.node(entry).is_some_and(|stored| stored.evidence.is_some()) => {
                add(Lack::Stale, present, "the formula has changed since the last build");
            }
            None => add(Lack::Open, present, "no build has analysed it yet"),
        },
    }
    let (refutations, notes) = found.map(|outcome| (outcome.refutations, outcome.notes)).unwrap_or_default();
    let (supported, refuted, open, stale) = (none.clone(), none.clone(), none.clone(), none);
    Ok(NodeStatus {
        node: entry.node.clone(),
        supported,
        refuted,
        open,
        stale,
        reasons,
        refutations,
        notes,
        reviews,
    })
}
