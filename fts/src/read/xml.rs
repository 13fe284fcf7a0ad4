//! The way into the XML formats.

use famcheck_logic::{Error, ErrorKind, Expr, Result};
use roxmltree::{Document, Node};

use super::draft::{Draft, Place};
use super::productline;

pub(super) fn read(file: &str) -> Result<Draft> {
    // XML allows nothing before its declaration, but blank lines there do no harm.
    let blank = file.len() - file.trim_start().len();
    let text = match file[blank..].strip_prefix("<?xml").and_then(|rest| rest.find("?>")) {
        Some(length) if blank > 0 => " ".repeat(blank + length + 7) + &file[blank + length + 7..],
        _ => file.to_owned(),
    };
    let document = Document::parse(&text).map_err(|fault| {
        let line = text.split_inclusive('\n').take(fault.pos().row as usize - 1).map(str::len).sum::<usize>();
        let at =
            line + text[line..].chars().take(fault.pos().col as usize - 1).map(char::len_utf8).sum::<usize>();
        let (cause, position) = (fault.to_string(), format!(" at {}", fault.pos()));
        let error =
            Error::syntax(format!("this XML cannot be read: {}", cause.replace(&position, "")), at..at + 1);
        if text[at..].starts_with('&') { error.with_help("in XML, `&` is written `&amp;`") } else { error }
    })?;
    let root = document.root_element();
    match root.tag_name().name() {
        "ProductLine" => productline::read(root),
        other => Err(Error::new(ErrorKind::Unsupported, format!("XML with the root `{other}` is not read"))
            .with_help("an MMINT product line has the root `ProductLine`")
            .at(root.range())),
    }
}

pub(super) fn elements<'a, 'i>(parent: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    parent.children().filter(Node::is_element)
}

pub(super) fn invalid(node: Node<'_, '_>, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Invalid, message).at(node.range())
}

/// Fails if an element has an attribute that is nearly one of `meant`, since ignoring it would change the model.
pub(super) fn refuse_misspelt(node: Node<'_, '_>, meant: &[&str]) -> Result<()> {
    for attribute in node
        .attributes()
        .filter(|attribute| attribute.namespace().is_none() && !meant.contains(&attribute.name()))
    {
        if let Some(name) = famcheck_logic::internal::closest(attribute.name(), meant.iter().copied()) {
            let error = Error::new(
                ErrorKind::UnknownName,
                format!("the attribute `{}` is not read", attribute.name()),
            );
            return Err(error.with_help(format!("did you mean `{name}`?")).at(attribute.range()));
        }
    }
    Ok(())
}

/// The feature expression in an attribute; `true` if it is absent or blank.
pub(super) fn condition(draft: &mut Draft, node: Node<'_, '_>, name: &str) -> Result<Expr> {
    match node.attribute_node(name).filter(|attribute| !attribute.value().trim().is_empty()) {
        Some(found) => {
            draft.expr(found.value(), &Place::of(found.value(), node.document().input_text(), found.range()))
        }
        None => Ok(Expr::Const(true)),
    }
}
