//! A DOT file as Graphviz understands it: nodes and edges, with the defaults that were in force for each.

use std::borrow::Cow;
use std::ops::Range;

use famcheck_logic::internal::MAX_NESTING;
use famcheck_logic::{Error, ErrorKind, Result};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lex::{Cursor, Id};

/// Edges between subgraphs multiply, so a small file could otherwise ask for any number.
const MAX_EDGES: usize = 20_000_000;

/// Keys and values. A later one overrides an earlier one.
pub(super) type Attributes<'a> = Vec<(Id<'a>, Id<'a>)>;

pub(super) struct Edge<'a> {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) attributes: Attributes<'a>,
    pub(super) span: Range<usize>,
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub(super) attributes: Attributes<'a>,
    pub(super) nodes: IndexMap<Cow<'a, str>, Attributes<'a>, FxBuildHasher>,
    pub(super) edges: Vec<Edge<'a>>,
}

/// The defaults and the nodes of the graph or of a subgraph.
#[derive(Default, Clone)]
struct Scope<'a> {
    node: Attributes<'a>,
    edge: Attributes<'a>,
    members: IndexSet<usize, FxBuildHasher>,
    depth: usize,
}

struct GraphParser<'a> {
    cursor: Cursor<'a>,
    graph: Graph<'a>,
    /// In a strict graph, the one edge between two nodes.
    strict: Option<FxHashMap<(usize, usize), usize>>,
    /// A subgraph that is named again goes on where it left off.
    named: FxHashMap<Cow<'a, str>, Scope<'a>>,
}

impl<'a> Graph<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self> {
        let mut cursor = Cursor::new(text);
        let strict = cursor.keyword("strict").then(FxHashMap::default);
        if !cursor.keyword("digraph") {
            return Err(cursor
                .expected("`digraph`")
                .with_help("a model is a directed graph: `digraph NAME { ... }`"));
        }
        cursor.id()?;
        let mut parser = GraphParser { cursor, graph: Self::default(), strict, named: FxHashMap::default() };
        parser.block(&mut Scope::default())?;
        parser.cursor.symbol(";");
        if parser.cursor.is_done() {
            Ok(parser.graph)
        } else {
            Err(parser.cursor.expected("the end of the file after the graph"))
        }
    }
}

impl<'a> GraphParser<'a> {
    fn block(&mut self, scope: &mut Scope<'a>) -> Result<()> {
        self.cursor.require("{")?;
        while !self.cursor.symbol("}") {
            if !self.cursor.symbol(";") {
                self.statement(scope)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, scope: &mut Scope<'a>) -> Result<()> {
        let start = self.cursor.offset();
        if let Some(kind) = ["node", "edge", "graph"].into_iter().find(|kind| self.cursor.keyword(kind)) {
            if !self.cursor.is_at("[") {
                return Err(self
                    .cursor
                    .expected("`[`")
                    .with_help(format!("as a state's name, `{kind}` needs double quotes")));
            }
            let attributes = self.attributes()?;
            match kind {
                "node" => scope.node.extend(attributes),
                "edge" => scope.edge.extend(attributes),
                _ => attributes
                    .into_iter()
                    .try_for_each(|(key, value)| self.graph_attribute(key, value, scope))?,
            }
            return Ok(());
        }
        let (first, is_subgraph) = match self.subgraph(scope)? {
            Some(members) => (members, true),
            None => {
                let id = self.id("a statement or `}`")?;
                if self.cursor.symbol("=") {
                    let value = self.id("a value")?;
                    return self.graph_attribute(id, value, scope);
                }
                (self.nodes(id, scope)?, false)
            }
        };
        let mut chain = vec![first];
        while self.cursor.symbol("->") {
            let next = match self.subgraph(scope)? {
                Some(members) => members,
                None => self.id("the target of the edge").and_then(|id| self.nodes(id, scope))?,
            };
            chain.push(next);
        }
        if self.cursor.is_at("--") {
            return Err(self.cursor.expected("`->`").with_help("a transition has a direction"));
        }
        let (span, attributes) = (start..self.cursor.offset(), self.attributes()?);
        if let ([only], false) = (chain.as_slice(), is_subgraph) {
            only.iter().for_each(|&node| self.graph.nodes[node].extend(attributes.iter().cloned()));
        }
        for pair in chain.windows(2) {
            if self.graph.edges.len() + pair[0].len() * pair[1].len() > MAX_EDGES {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("the graph has more than {MAX_EDGES} edges"),
                )
                .at(span));
            }
            for (&source, &target) in
                pair[0].iter().flat_map(|source| pair[1].iter().map(move |target| (source, target)))
            {
                self.edge(
                    Edge { source, target, attributes: attributes.clone(), span: span.clone() },
                    scope,
                )?;
            }
        }
        Ok(())
    }

    fn id(&mut self, what: &str) -> Result<Id<'a>> {
        self.cursor.id()?.ok_or_else(|| self.cursor.expected(what))
    }

    fn graph_attribute(&mut self, key: Id<'a>, value: Id<'a>, scope: &Scope<'a>) -> Result<()> {
        let earlier = self
            .graph
            .attributes
            .iter()
            .any(|(known, before)| key.text == "FM" && known.text == "FM" && before.text != value.text);
        if earlier || (scope.depth > 0 && key.text == "FM") {
            return Err(
                Error::new(ErrorKind::Ambiguous, "a model has one `FM`, outside any subgraph").at(key.span)
            );
        }
        self.graph.attributes.extend((scope.depth == 0).then_some((key, value)));
        Ok(())
    }

    /// Graphviz lets a later edge of a strict graph overwrite an earlier one. That would lose a transition in silence.
    fn edge(&mut self, mut edge: Edge<'a>, scope: &Scope<'a>) -> Result<()> {
        let next = self.graph.edges.len();
        let index = self
            .strict
            .as_mut()
            .map_or(next, |known| *known.entry((edge.source, edge.target)).or_insert(next));
        let Some(earlier) = self.graph.edges.get_mut(index) else {
            edge.attributes.splice(..0, scope.edge.iter().cloned());
            self.graph.edges.push(edge);
            return Ok(());
        };
        let label = |all: &Attributes<'a>| {
            all.iter().rev().find(|(key, _)| key.text == "label").map(|(_, value)| value.text.clone())
        };
        if label(&earlier.attributes).zip(label(&edge.attributes)).is_some_and(|(before, now)| before != now)
        {
            return Err(Error::new(
                ErrorKind::Ambiguous,
                "in a `strict` graph this edge replaces an earlier one with another label",
            )
            .with_help("remove `strict` to keep both")
            .at(edge.span));
        }
        earlier.attributes.extend(edge.attributes);
        Ok(())
    }

    /// A node, with any port, and those that follow it after commas.
    fn nodes(&mut self, mut id: Id<'a>, scope: &mut Scope<'a>) -> Result<Vec<usize>> {
        let mut nodes = Vec::new();
        loop {
            let entry = self.graph.nodes.entry(id.text);
            nodes.push(entry.index());
            scope.members.extend((scope.depth > 0).then_some(entry.index()));
            entry.or_insert_with(|| scope.node.clone());
            while self.cursor.symbol(":") {
                self.id("a port")?;
            }
            if !self.cursor.symbol(",") {
                return Ok(nodes);
            }
            id = self.id("a node")?;
        }
    }

    /// The nodes of a subgraph, if one starts here.
    fn subgraph(&mut self, outer: &mut Scope<'a>) -> Result<Option<Vec<usize>>> {
        let name = match self.cursor.keyword("subgraph") {
            true => self.cursor.id()?.map(|id| id.text),
            false if self.cursor.is_at("{") => None,
            false => return Ok(None),
        };
        if outer.depth >= MAX_NESTING {
            let at = self.cursor.offset();
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("subgraphs nest more than {MAX_NESTING} levels deep"),
            )
            .at(at..at + 1));
        }
        let own = name.as_ref().and_then(|name| self.named.remove(name)).unwrap_or_default();
        let (node, edge) = ([outer.node.clone(), own.node].concat(), [outer.edge.clone(), own.edge].concat());
        let mut scope = Scope { node, edge, members: own.members, depth: outer.depth + 1 };
        self.block(&mut scope)?;
        outer.members.extend(scope.members.iter().filter(|_| outer.depth > 0));
        let members = scope.members.iter().copied().collect();
        scope.node.drain(..outer.node.len());
        scope.edge.drain(..outer.edge.len());
        self.named.extend(name.map(|name| (name, scope)));
        Ok(Some(members))
    }

    fn attributes(&mut self) -> Result<Attributes<'a>> {
        let mut attributes = Vec::new();
        while self.cursor.symbol("[") {
            while !self.cursor.symbol("]") {
                let key = self.id("an attribute or `]`")?;
                self.cursor
                    .require("=")
                    .map_err(|error| error.with_help("a value with spaces or symbols needs double quotes"))?;
                attributes.push((key, self.id("a value")?));
                _ = self.cursor.symbol(",") || self.cursor.symbol(";");
            }
        }
        Ok(attributes)
    }
}
