//! A case as a tree, with what needs attention first. Support and regression both print through it.

use famcheck_assurance::{Kind, Node, Refutation, Role};
use famcheck_logic::{ProductSet, Result};
use indexmap::IndexMap;

use super::page::{Page, Tone, share, some};
use super::path::path;

/// Under one node, at most this many branches that need attention are shown, and as many that do not.
const BRANCHES: usize = 20;

/// A value that a node has in some products.
#[derive(Clone)]
pub(super) struct Part<'a> {
    pub(super) word: String,
    pub(super) tone: Tone,
    pub(super) products: &'a ProductSet,
}

/// A node with what there is to say about it.
pub(super) struct Row<'a> {
    pub(super) node: &'a Node,
    /// Its values, worst first. Empty ones may be among them.
    pub(super) parts: Vec<Part<'a>>,
    /// The causes that lie in the node itself.
    pub(super) causes: Vec<(Part<'a>, String)>,
    pub(super) refutations: &'a [Refutation],
    pub(super) remarks: Vec<String>,
}

impl Row<'_> {
    fn worst(&self) -> (usize, Option<&Part<'_>>) {
        let at = self.parts.iter().position(|part| !part.products.is_empty());
        (at.unwrap_or(self.parts.len()), at.map(|at| &self.parts[at]))
    }

    fn is_fine(&self) -> bool {
        self.worst().1.is_none_or(|part| part.tone == Tone::Good)
    }

    /// What templates add is shown only where it has something to say.
    fn stands_out(&self) -> bool {
        let speaks = self.causes.iter().any(|(part, _)| part.tone != Tone::Good) || !self.remarks.is_empty();
        match (self.node.kind, self.node.role) {
            (Kind::Solution, _) => false,
            (Kind::Strategy, _) => speaks || self.node.template.as_deref() == Some("informal"),
            (Kind::Goal, Some(role)) if role != Role::Element => speaks,
            _ => true,
        }
    }
}

pub(super) struct Outline<'a> {
    /// The root first, then each after its parent.
    pub(super) rows: Vec<Row<'a>>,
    /// Whether to show every node.
    pub(super) all: bool,
    /// Whether the case is that of one product, so that no set needs naming.
    pub(super) single: bool,
}

impl Outline<'_> {
    /// The root's values, the best first.
    pub(super) fn summary(&self, page: &mut Page) -> Result<()> {
        for root in self.rows.iter().take(1) {
            for part in
                root.parts.iter().rev().filter(|part| !part.products.is_empty() && part.word != "obsolete")
            {
                page.line(format!("  {} in {}", part.word, share(part.products, &root.node.present)?));
            }
        }
        Ok(())
    }

    pub(super) fn tree(&self, page: &mut Page) -> Result<()> {
        // By id: the nearest row at or above that node that is shown.
        let mut shown: IndexMap<&str, usize> = IndexMap::new();
        let mut children = vec![Vec::new(); self.rows.len()];
        for (index, row) in self.rows.iter().enumerate() {
            let above = row.node.parent.as_deref().and_then(|id| shown.get(id).copied()).unwrap_or(0);
            let visible = index == 0 || self.all || row.stands_out();
            children[above].extend((visible && index > 0).then_some(index));
            shown.insert(&row.node.id, if visible { index } else { above });
        }
        let is_annotation =
            |row: &Row<'_>| !matches!(row.node.kind, Kind::Goal | Kind::Strategy | Kind::Solution);
        children.iter_mut().for_each(|list| {
            list.sort_by_key(|&child| (!is_annotation(&self.rows[child]), self.rows[child].worst().0))
        });
        page.line("");
        self.branch(page, &children, 0, None, ("", ""))
    }

    /// `lead` starts the node's own line, and `indent` the lines under it.
    fn branch(
        &self,
        page: &mut Page,
        children: &[Vec<usize>],
        index: usize,
        above: Option<&Node>,
        (lead, indent): (&str, &str),
    ) -> Result<()> {
        let row = &self.rows[index];
        let (fine, pressing): (Vec<usize>, Vec<usize>) =
            children[index].iter().partition(|&&child| self.rows[child].is_fine());
        let cap = if self.all { usize::MAX } else { BRANCHES };
        let cut: Vec<usize> = pressing.iter().skip(cap).chain(fine.iter().skip(cap)).copied().collect();
        let hidden: std::collections::HashSet<usize> = cut.iter().copied().collect();
        let listed: Vec<usize> =
            children[index].iter().copied().filter(|child| !hidden.contains(child)).collect();

        self.heading(page, row, above, lead)?;
        self.details(page, row, &format!("{indent}{}", if listed.is_empty() { "    " } else { "│   " }))?;
        for (place, &child) in listed.iter().enumerate() {
            let (fork, stem) = if place + 1 == listed.len() && cut.is_empty() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            self.branch(
                page,
                children,
                child,
                Some(row.node),
                (&format!("{indent}{fork}"), &format!("{indent}{stem}")),
            )?;
        }
        if !cut.is_empty() {
            let pressing = pressing.len().saturating_sub(cap);
            page.line(format!(
                "{indent}└─ {} more, of which {pressing} need attention (see --all)",
                cut.len()
            ));
        }
        Ok(())
    }

    fn heading(&self, page: &mut Page, row: &Row<'_>, above: Option<&Node>, lead: &str) -> Result<()> {
        let node = row.node;
        let text = node.text.split_whitespace().collect::<Vec<_>>().join(" ");
        if !matches!(node.kind, Kind::Goal | Kind::Strategy) {
            page.line(format!("{lead}{}: {text}", node.kind));
            return Ok(());
        }
        let limited = !self.single
            && !node.present.is_empty()
            && above.map_or(!node.present.is_all(), |above| above.present != node.present);
        let when = if limited { format!("  [when {}]", node.present.expr()?) } else { String::new() };
        let vacuous = if node.vacuous { "  (vacuous)" } else { "" };
        let (word, tone) = row.worst().1.map_or(("unused", Tone::Doubtful), |part| (&part.word, part.tone));
        page.marked(lead, tone, word, format!("  {}  {text}{when}{vacuous}", node.id));
        Ok(())
    }

    fn details(&self, page: &mut Page, row: &Row<'_>, indent: &str) -> Result<()> {
        let parts: Vec<&Part<'_>> = row.parts.iter().filter(|part| !part.products.is_empty()).collect();
        if parts.len() > 1 {
            let counts: Vec<String> =
                parts.iter().rev().map(|part| format!("{} {}", part.products.count(), part.word)).collect();
            page.line(format!("{indent}{}", counts.join(", ")));
        }
        for (part, why) in row.causes.iter().filter(|(part, _)| self.all || part.tone != Tone::Good) {
            let among = if self.single { String::new() } else { format!(" in {}", some(part.products)?) };
            page.line(format!("{indent}{}{among}: {why}", part.word));
        }
        for refutation in row.refutations {
            let named = row.causes.iter().any(|(part, _)| *part.products == refutation.products)
                && row.causes.len() == 1;
            if !named && !self.single {
                page.line(format!("{indent}  in {}:", some(&refutation.products)?));
            }
            let indent = format!("{indent}{}", if named || self.single { "  " } else { "    " });
            match &refutation.counterexample {
                Some(counterexample) => path(page, &indent, counterexample),
                None => page.line(format!("{indent}{}", refutation.text)),
            }
        }
        row.remarks.iter().for_each(|remark| page.line(format!("{indent}{remark}")));
        Ok(())
    }
}
