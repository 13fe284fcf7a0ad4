//! XML elements and attribute values, with their places in the file.

use std::ops::Range;

use famcheck_logic::internal::unknown_name;
use famcheck_logic::{Error, ErrorKind, Result};
use roxmltree::{Document, Node};

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    /// Where the document starts in the file.
    offset: usize,
}

/// The value of an attribute.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub(super) text: &'a str,
    /// With its entities.
    written: &'a str,
    start: usize,
}

impl<'a> Element<'a> {
    pub(super) fn root(document: &'a Document<'a>, offset: usize) -> Self {
        Self { node: document.root_element(), offset }
    }

    /// The name without its namespace.
    pub(super) fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(super) fn span(self) -> Range<usize> {
        self.node.range().start + self.offset..self.node.range().end + self.offset
    }

    /// The text directly inside, without the blanks around it.
    pub(super) fn text(self) -> &'a str {
        self.node
            .children()
            .filter(Node::is_text)
            .filter_map(|part| part.text())
            .map(str::trim)
            .find(|text| !text.is_empty())
            .unwrap_or_default()
    }

    fn elements(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub(super) fn children(self, name: &'a str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.name() == name)
    }

    pub(super) fn attribute(self, name: &str) -> Option<Value<'a>> {
        let attribute =
            self.node.attributes().find(|found| found.name() == name && found.namespace().is_none())?;
        let range = attribute.range_value();
        let written = self.node.document().input_text().get(range.clone()).unwrap_or_default();
        Some(Value { text: attribute.value(), written, start: range.start + self.offset })
    }

    pub(super) fn required(self, name: &str) -> Result<Value<'a>> {
        self.attribute(name).ok_or_else(|| self.invalid(format!("this `{}` has no `{name}`", self.name())))
    }

    /// Fails on any other attribute or child, since a misspelt condition would count as true.
    /// Attributes in a namespace, such as `xmi:version`, are the serialiser's own.
    pub(super) fn allow(self, attributes: &[&str], children: &[&str]) -> Result<()> {
        let mut own = self.node.attributes().filter(|found| found.namespace().is_none());
        if let Some(other) = own.find(|found| !attributes.contains(&found.name())) {
            let error = unknown_name("attribute", other.name(), attributes.iter().copied());
            return Err(error.at(other.range_qname()).shifted(self.offset));
        }
        match self.elements().find(|child| !children.contains(&child.name())) {
            Some(other) => {
                Err(unknown_name("element", other.name(), children.iter().copied()).at(other.span()))
            }
            None => Ok(()),
        }
    }

    pub(super) fn invalid(self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Invalid, message).at(self.span())
    }
}

impl Value<'_> {
    pub(super) fn span(self) -> Range<usize> {
        self.start..self.start + self.written.len()
    }

    /// The bytes of the file that bytes of the text came from. Each character is written as itself or as an entity.
    pub(super) fn place(self, span: Range<usize>) -> Range<usize> {
        let in_file = |offset: usize| {
            let mut rest = self.written;
            for _ in self.text.char_indices().take_while(|&(at, _)| at < offset) {
                let entity = rest.strip_prefix('&').and_then(|entity| entity.split_once(';'));
                rest = entity.map_or_else(|| &rest[rest.ceil_char_boundary(1)..], |(_, after)| after);
            }
            self.span().end - rest.len()
        };
        in_file(span.start)..in_file(span.end)
    }
}
