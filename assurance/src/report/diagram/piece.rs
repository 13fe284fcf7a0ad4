//! Laying out one piece. Every symbol has a cell of its own and every line runs between cells, so nothing overlaps.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::canvas::{Canvas, Point};
use super::heads_a_piece;
use super::symbol::Symbol;
use crate::argument::Kind;
use crate::report::view::{Item, View};

const COLUMNS: usize = 4;
const COLUMN: i32 = 232;
const GAP: i32 = 14;
/// The rows start here, to the right of the line that leads to the later ones.
const LEFT: i32 = 22;
const HEAD: i32 = 330;
const ANNOTATION: i32 = 280;
const ARROW: i32 = 26;

pub(super) struct Piece<'v> {
    pub(super) view: &'v View,
    pub(super) goal: &'v Item,
    pub(super) strategy: Option<&'v Item>,
    pub(super) subgoals: Vec<&'v Item>,
    /// Which of the goal's pieces this is, from 0, and how many it has.
    pub(super) sheet: usize,
    pub(super) sheets: usize,
    pub(super) linked: bool,
}

fn anchor(goal: &Item, sheet: usize) -> String {
    if sheet == 0 { format!("d-{}", goal.anchor) } else { format!("d{}-{}", sheet + 1, goal.anchor) }
}

impl Piece<'_> {
    pub(super) fn anchor(&self) -> String {
        anchor(self.goal, self.sheet)
    }

    /// `numbers` has each piece's number, by its anchor.
    pub(super) fn draw(&self, numbers: &FxHashMap<String, usize>) -> Canvas {
        let (mut canvas, row_width) =
            (Canvas::default(), self.subgoals.len().min(COLUMNS) as i32 * (COLUMN + GAP) - GAP);
        let middle = LEFT + row_width.max(HEAD) / 2;
        let (mut bottom, mut free) = self.head(&mut canvas, self.goal, (middle, 8), None);
        match self.strategy {
            Some(strategy) => {
                (bottom, free) = self.head(&mut canvas, strategy, (middle, free + ARROW), Some(bottom))
            }
            None => _ = self.ending(&mut canvas, self.goal, (middle, bottom)),
        }
        let mut feed = (middle, bottom);
        for row in self.subgoals.chunks(COLUMNS) {
            let (bus, symbols) = (free + 14, row.iter().map(|goal| Symbol::of(goal, false, COLUMN)));
            let centre = |column: usize| middle - row_width / 2 + COLUMN / 2 + column as i32 * (COLUMN + GAP);
            let trunk = if self.subgoals.len() > COLUMNS { LEFT - GAP } else { centre(0) };
            canvas.line(&[feed, (feed.0, bus)]);
            canvas.line(&[(trunk, bus), (centre(row.len() - 1), bus)]);
            feed = (trunk, bus);
            for (column, (goal, symbol)) in row.iter().zip(symbols).enumerate() {
                let (x, top) = (centre(column), bus + 20);
                canvas.support((x, bus), top);
                self.node(&mut canvas, goal, &symbol, (x - COLUMN / 2, top));
                let below = (x, top + symbol.height);
                free = free.max(match heads_a_piece(self.view, goal) {
                    true => onward(&mut canvas, below, "continued in", anchor(goal, 0), numbers),
                    false => self.ending(&mut canvas, goal, below),
                });
            }
        }
        if self.sheet + 1 < self.sheets {
            onward(
                &mut canvas,
                (middle, free + 8),
                "more subgoals in",
                anchor(self.goal, self.sheet + 1),
                numbers,
            );
        }
        canvas
    }

    /// A goal or strategy with its annotations beside it. Returns where it ends, and where they all do.
    fn head(&self, canvas: &mut Canvas, item: &Item, (middle, top): Point, from: Option<i32>) -> (i32, i32) {
        let (symbol, left) = (Symbol::of(item, from.is_none(), HEAD), middle - HEAD / 2);
        let annotations = self.view.children(item).filter(|child| child.is_annotation() && self.sheet == 0);
        let annotations: Vec<_> =
            annotations.map(|note| (note, Symbol::of(note, false, ANNOTATION))).collect();
        let y = top + annotations.first().map_or(0, |(_, first)| (first.height - symbol.height).max(0) / 2);
        from.into_iter().for_each(|from| canvas.support((middle, from), y));
        self.node(canvas, item, &symbol, (left, y));
        let (level, fork) = (y + symbol.height / 2, left + HEAD + 16);
        let mut next = annotations.first().map_or(top, |(_, first)| level - first.height / 2);
        for (note, shape) in &annotations {
            canvas.line(&[(symbol.right(left), level), (fork, level), (fork, next + shape.height / 2)]);
            canvas.context((fork, next + shape.height / 2), fork + 24);
            self.node(canvas, note, shape, (fork + 24, next));
            next += shape.height + 10;
        }
        if self.subgoals.is_empty() && item.kind == Kind::Strategy {
            canvas.diamond((middle, y + symbol.height));
        }
        (y + symbol.height, next.max(y + symbol.height))
    }

    /// What is under a goal without a strategy: its solution, or else a diamond. Returns where that ends.
    fn ending(&self, canvas: &mut Canvas, goal: &Item, (x, y): Point) -> i32 {
        let Some(solution) = self.view.children(goal).find(|child| child.kind == Kind::Solution) else {
            return canvas.diamond((x, y));
        };
        let symbol = Symbol::of(solution, false, COLUMN);
        canvas.support((x, y), y + ARROW);
        self.node(canvas, solution, &symbol, (x - symbol.width / 2, y + ARROW));
        y + ARROW + symbol.height
    }

    fn node(&self, canvas: &mut Canvas, item: &Item, symbol: &Symbol, at: Point) {
        let (tag, link) =
            if self.linked { ("a", format!(" href=\"#n-{}\"", item.anchor)) } else { ("g", String::new()) };
        _ = write!(canvas.body, "<{tag} class=\"symbol at{}\"{link}>", item.present.number);
        symbol.draw(canvas, at);
        _ = writeln!(canvas.body, "</{tag}>");
    }
}

/// A link to another piece, under a point. Returns where it ends.
fn onward(
    canvas: &mut Canvas,
    (x, y): Point,
    words: &str,
    anchor: String,
    numbers: &FxHashMap<String, usize>,
) -> i32 {
    let number = numbers.get(&anchor).copied().unwrap_or_default();
    canvas.link((x, y + 14), &anchor, &format!("{words} diagram {number}"));
    y + 18
}
