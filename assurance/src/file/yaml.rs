//! YAML as a tree of texts that remember their place. Nothing is a number or a Boolean, so `no` stays `no`.

use std::ops::Range;
use std::sync::Arc;

use famcheck_logic::internal::{MAX_NESTING, Source};
use famcheck_logic::{Error, ErrorKind, Result};
use rustc_hash::FxHashMap;
use serde_saphyr::granit_parser::{Event, Parser, ScalarStyle, ScanError, Span};

pub(super) const QUOTE_IT: &str = "if this is a formula or a sentence, quote it: YAML gives a meaning to `: ` and ` #`, \
                                   and to a leading `!`, `[`, `{`, `&`, `*` or `\"`; 'single quotes' keep it all as it is";

/// The most bytes that aliases stand for, counting each use.
const MAX_ALIASED: usize = 32 << 20;

#[derive(Debug)]
pub(super) enum Shape {
    Empty,
    Text(String),
    List(Vec<Value>),
    Map(Vec<(Value, Value)>),
}

/// An alias shares its shape with its anchor, so aliases cost no memory.
#[derive(Debug, Clone)]
pub(super) struct Value {
    pub(super) shape: Arc<Shape>,
    pub(super) span: Range<usize>,
}

/// Parses a file of one document.
pub(super) fn parse(source: &Source) -> Result<Value> {
    let events = Parser::new_from_str(source.text());
    let mut loader =
        Loader { text: source.text(), events, anchors: FxHashMap::default(), aliased: 0, expanded: 0 };
    loader.document().map_err(|error| error.locate(source))
}

struct Loader<'a, I> {
    text: &'a str,
    events: I,
    /// Each with its size once expanded.
    anchors: FxHashMap<usize, (Value, usize)>,
    /// What aliases have stood for so far, and what all values have, in bytes.
    aliased: usize,
    expanded: usize,
}

impl<'a, I: Iterator<Item = Result<(Event<'a>, Span), ScanError>>> Loader<'a, I> {
    /// The next event that is part of the data; `None` at the end of the file.
    fn next(&mut self) -> Result<Option<(Event<'a>, Range<usize>)>> {
        for item in self.events.by_ref() {
            let (event, span) = item.map_err(|fault| {
                let at = fault.marker().byte_offset().unwrap_or(self.text.len());
                let help = if fault.info().contains("tab") { "indent with spaces" } else { QUOTE_IT };
                Error::syntax(format!("this is not YAML: {}", fault.info()), at..at + 1).with_help(help)
            })?;
            let range = span.byte_range().unwrap_or(0..0);
            match &event {
                Event::Scalar { tag: Some(_), .. }
                | Event::SequenceStart { tag: Some(_), .. }
                | Event::MappingStart { tag: Some(_), .. } => {
                    let at = span.tag_start().and_then(|start| start.byte_offset()).unwrap_or(range.start);
                    return Err(Error::syntax(
                        "YAML reads a leading `!` as a tag, not as \"not\"",
                        at..at + 1,
                    )
                    .with_help("quote the whole value, as in `when: \"!A\"`"));
                }
                Event::Scalar { .. }
                | Event::Alias { .. }
                | Event::SequenceStart { .. }
                | Event::MappingStart { .. } => {}
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {}
                _ => continue,
            }
            return Ok(Some((event, range)));
        }
        Ok(None)
    }

    fn document(&mut self) -> Result<Value> {
        let value = self.value(0)?.ok_or_else(|| Error::syntax("this file is empty", 0..0))?;
        match self.next()? {
            Some((_, span)) => {
                Err(Error::syntax("a second YAML document starts here; only one is read", span))
            }
            None => Ok(value),
        }
    }

    /// The next value; `None` at the end of the enclosing list or map.
    fn value(&mut self, depth: usize) -> Result<Option<Value>> {
        let Some((event, span)) = self.next()? else { return Ok(None) };
        if depth > MAX_NESTING {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("this nests more than {MAX_NESTING} levels deep"),
            )
            .at(span));
        }
        let before = self.expanded;
        self.expanded += 1;
        let (shape, anchor) = match event {
            Event::Alias { anchor_id, .. } => {
                let anchored = self.anchors.get(&anchor_id).cloned();
                let (value, size) = anchored
                    .ok_or_else(|| Error::syntax("this alias is inside its own anchor", span.clone()))?;
                (self.aliased, self.expanded) = (self.aliased + size, self.expanded + size);
                let too_much = || {
                    Error::new(ErrorKind::Unsupported, "the aliases stand for more than 32 MiB of text")
                        .at(span)
                };
                return (self.aliased <= MAX_ALIASED).then_some(Some(value)).ok_or_else(too_much);
            }
            Event::Scalar { value, style, anchor_id, .. } => {
                self.expanded += value.len();
                let empty =
                    matches!(style, ScalarStyle::Plain { .. }) && matches!(&*value, "" | "~" | "null");
                (if empty { Shape::Empty } else { Shape::Text(value.into_owned()) }, anchor_id)
            }
            Event::SequenceStart { anchor_id, .. } => (Shape::List(self.items(depth)?), anchor_id),
            Event::MappingStart { anchor_id, .. } => {
                let mut items = self.items(depth)?.into_iter();
                (Shape::Map(std::iter::from_fn(|| items.next().zip(items.next())).collect()), anchor_id)
            }
            _ => return Ok(None),
        };
        let value = Value { shape: Arc::new(shape), span };
        if anchor != 0 {
            self.anchors.insert(anchor, (value.clone(), self.expanded - before));
        }
        Ok(Some(value))
    }

    fn items(&mut self, depth: usize) -> Result<Vec<Value>> {
        std::iter::from_fn(|| self.value(depth + 1).transpose()).collect()
    }
}
