//! GSN diagrams. A case is cut into pieces of one step of the argument each, so none is wider than a page.
//!
//! A piece has a goal, its strategy, and the subgoals in rows. A subgoal that goes on links to its own piece.

mod canvas;
mod legend;
mod piece;
mod symbol;
mod text;

use std::fmt::Write;

use rustc_hash::FxHashMap;

use self::canvas::Canvas;
pub(super) use self::legend::legend;
use self::piece::Piece;
use self::text::escaped;
use super::view::{Item, View};
use crate::argument::Kind;

pub(super) const STYLE: &str = include_str!("../pages/diagram.css");

/// A strategy with more subgoals goes on in another piece.
const MAX_SUBGOALS: usize = 16;

pub(super) struct Picture<'v> {
    pub(super) goal: &'v Item,
    pub(super) anchor: String,
    /// The number and anchor of the piece that leads here.
    pub(super) from: Option<(usize, String)>,
    pub(super) canvas: Canvas,
}

/// Whether there is more to a goal than fits in a row of subgoals.
pub(super) fn heads_a_piece(view: &View, item: &Item) -> bool {
    item.kind == Kind::Goal
        && (item.parent.is_none() || view.children(item).any(|child| child.kind != Kind::Solution))
}

/// The pieces, depth first. With `linked`, each node links to its place in the outline.
pub(super) fn pictures(view: &View, linked: bool) -> Vec<Picture<'_>> {
    let (mut pieces, mut pending) = (Vec::new(), vec![(view.root(), None)]);
    while let Some((goal, from)) = pending.pop() {
        let strategy = view.strategy_of(goal);
        let subgoals: Vec<&Item> = strategy
            .iter()
            .flat_map(|strategy| view.children(strategy))
            .filter(|child| child.kind == Kind::Goal)
            .collect();
        let (sheets, first) = (subgoals.len().div_ceil(MAX_SUBGOALS).max(1), pieces.len());
        for sheet in 0..sheets {
            let subgoals = subgoals.iter().copied().skip(sheet * MAX_SUBGOALS).take(MAX_SUBGOALS).collect();
            let from = if sheet == 0 { from } else { Some(pieces.len() - 1) };
            pieces.push((Piece { view, goal, strategy, subgoals, sheet, sheets, linked }, from));
        }
        let onward = subgoals.iter().enumerate().rev().filter(|(_, subgoal)| heads_a_piece(view, subgoal));
        pending.extend(onward.map(|(at, &subgoal)| (subgoal, Some(first + at / MAX_SUBGOALS))));
    }
    let numbers: FxHashMap<String, usize> =
        pieces.iter().zip(1..).map(|((piece, _), number)| (piece.anchor(), number)).collect();
    let picture = |(piece, from): &(Piece<'_>, Option<usize>)| {
        (piece.anchor(), from.map(|from| (from + 1, pieces[from].0.anchor())), piece.draw(&numbers))
    };
    let drawn = pieces.iter().map(|entry| (entry.0.goal, picture(entry)));
    drawn.map(|(goal, (anchor, from, canvas))| Picture { goal, anchor, from, canvas }).collect()
}

/// The legend and all pieces in one file.
pub(super) fn document(view: &View) -> String {
    let legend = legend(view);
    let (mut body, mut width, mut height) = (legend.body, legend.width, legend.height);
    for (picture, number) in pictures(view, false).into_iter().zip(1..) {
        let from = picture.from.map(|(number, anchor)| {
            format!(", from <a href=\"#{anchor}\"><tspan class=\"onward\">diagram {number}</tspan></a>")
        });
        _ = write!(
            body,
            "<g id=\"{}\" transform=\"translate(0 {height})\"><text class=\"left\" x=\"8\" y=\"28\">Diagram {number}{}</text>\
             <g transform=\"translate(0 34)\">\n{}</g></g>\n",
            picture.anchor,
            from.unwrap_or_default(),
            picture.canvas.body
        );
        (width, height) = (width.max(picture.canvas.width), height + picture.canvas.height + 40);
    }
    let head = format!(
        "<title>{}</title>\n<style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
        escaped(&view.root().text)
    );
    let whole = Canvas { body: head + &body, width, height };
    whole.element().replacen("<svg ", "<svg xmlns=\"http://www.w3.org/2000/svg\" ", 1) + "\n"
}
