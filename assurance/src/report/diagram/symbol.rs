//! One GSN symbol, sized to hold its id, its text and its badges.

use std::fmt::Write;

use super::canvas::{Canvas, Point};
use super::text::{width, wrapped};
use crate::argument::Kind;
use crate::report::view::Item;

const LINE: i32 = 15;
const PADDING: i32 = 9;
/// How far a strategy's top is to the right of its bottom.
const SLANT: i32 = 14;
/// A solution is a circle, which must fit in a column. What does not fit in the largest is left to the outline.
const DIAMETERS: [i32; 5] = [100, 124, 150, 180, 220];

/// A word or a condition in a frame.
pub(super) struct Pill {
    pub(super) class: String,
    pub(super) lines: Vec<String>,
    /// Shown after the text, unless one product is picked.
    pub(super) count: String,
}

impl Pill {
    pub(super) fn size(&self) -> Point {
        let widest = self.lines.iter().map(|line| width(line, 11)).max().unwrap_or(0);
        (widest + width(&self.count, 11) + 10, 13 * self.lines.len() as i32 + 4)
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, (x, y): Point) {
        let (width, height) = self.size();
        _ = write!(
            canvas.body,
            "<g class=\"pill {}\"><rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"8\"/>",
            self.class
        );
        self.lines
            .iter()
            .zip(0..)
            .for_each(|(line, row)| canvas.text("small", (x + width / 2, y + 12 + 13 * row), line));
        if !self.count.is_empty() {
            canvas.body.truncate(canvas.body.len() - "</text>".len());
            _ = write!(canvas.body, "<tspan class=\"count\">{}</tspan></text>", self.count);
        }
        canvas.body += "</g>";
    }
}

pub(super) struct Symbol {
    kind: Kind,
    /// Each with its class.
    lines: Vec<(&'static str, String)>,
    /// In rows.
    pills: Vec<Vec<Pill>>,
    pub(super) width: i32,
    pub(super) height: i32,
}

impl Symbol {
    /// A symbol of this width, but for a solution, which is as small as it can be.
    pub(super) fn new(
        kind: Kind,
        id: &str,
        text: &str,
        pills: impl FnOnce(i32) -> Vec<Pill>,
        width: i32,
    ) -> Self {
        let room = match kind {
            Kind::Goal => width - 2 * PADDING,
            Kind::Strategy | Kind::Context => width - 2 * (PADDING + SLANT),
            Kind::Assumption | Kind::Justification => width * 7 / 10,
            Kind::Solution => return Self::solution(text),
        };
        let name = wrapped(id, 12, room).into_iter().map(|line| ("name", line));
        let lines = name.chain(wrapped(text, 12, room).into_iter().map(|line| ("", line))).collect();
        let mut rows: Vec<Vec<Pill>> = Vec::new();
        for pill in pills(room) {
            match rows.last_mut().filter(|row| row_size(row).0 + 4 + pill.size().0 <= room) {
                Some(row) => row.push(pill),
                None => rows.push(vec![pill]),
            }
        }
        let mut symbol = Self { kind, lines, pills: rows, width, height: 0 };
        let is_oval = matches!(kind, Kind::Assumption | Kind::Justification);
        symbol.height = if is_oval {
            symbol.content_height() * 10 / 7 + 8
        } else {
            symbol.content_height() + 2 * PADDING
        };
        symbol
    }

    fn solution(text: &str) -> Self {
        let fitted = |diameter: i32| {
            (diameter, wrapped(text, 11, diameter * 84 / 100), (diameter * 54 / 100 / LINE) as usize)
        };
        let whole = |line: &String| {
            text.split(", ")
                .flat_map(|file| file.split([' ', '/']))
                .any(|word| line.trim_end_matches([',', '/']).ends_with(word))
        };
        let smallest = DIAMETERS
            .into_iter()
            .map(fitted)
            .find(|(_, lines, most)| lines.len() <= *most && lines.iter().all(whole));
        let (diameter, mut lines, most) = smallest.unwrap_or_else(|| fitted(DIAMETERS[DIAMETERS.len() - 1]));
        if lines.len() > most {
            lines.splice(most - 1.., ["…".to_owned()]);
        }
        let lines = lines.into_iter().map(|line| ("small", line)).collect();
        Self { kind: Kind::Solution, lines, pills: Vec::new(), width: diameter, height: diameter }
    }

    /// `with_condition` shows its presence condition even if that is its parent's.
    pub(super) fn of(item: &Item, with_condition: bool, width: i32) -> Self {
        let pills = |room: i32| {
            let condition = (item.conditional || with_condition && !item.present.is_all).then(|| Pill {
                class: "condition".to_owned(),
                lines: wrapped(&format!("when {}", item.present.expr), 11, room - 10),
                count: String::new(),
            });
            let values = item.values().iter().map(|value| Pill {
                class: format!("{} in{}", value.word, value.products.number),
                lines: vec![value.word.clone()],
                count: format!(" {}", short(&value.products.count)),
            });
            condition.into_iter().chain(values).collect()
        };
        Self::new(item.kind, if item.is_annotation() { "" } else { &item.id }, &item.text, pills, width)
    }

    fn content_height(&self) -> i32 {
        LINE * self.lines.len() as i32 + self.pills.iter().map(|row| row_size(row).1 + 4).sum::<i32>()
    }

    /// Where a line leaves its right side, halfway down, if it starts at `x`.
    pub(super) fn right(&self, x: i32) -> i32 {
        x + self.width - if self.kind == Kind::Strategy { SLANT / 2 } else { 0 }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, (x, y): Point) {
        let (width, height, middle) = (self.width, self.height, x + self.width / 2);
        let shape = match self.kind {
            Kind::Goal => format!("rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\""),
            Kind::Context => format!(
                "rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"20\" ry=\"{}\"",
                height / 2
            ),
            Kind::Strategy => {
                format!("path d=\"M{} {y}h{1}l-{SLANT} {height}h-{1}z\"", x + SLANT, width - SLANT)
            }
            Kind::Solution => format!("circle cx=\"{middle}\" cy=\"{}\" r=\"{}\"", y + height / 2, width / 2),
            Kind::Assumption | Kind::Justification => format!(
                "ellipse cx=\"{middle}\" cy=\"{}\" rx=\"{}\" ry=\"{}\"",
                y + height / 2,
                width / 2,
                height / 2
            ),
        };
        _ = write!(canvas.body, "<{shape} class=\"shape\"/>");
        if matches!(self.kind, Kind::Assumption | Kind::Justification) {
            canvas.text(
                "letter",
                (x + width - 2, y + height + 7),
                if self.kind == Kind::Assumption { "A" } else { "J" },
            );
        }
        let mut top = y + (height - self.content_height()) / 2;
        for (class, line) in &self.lines {
            top += LINE;
            canvas.text(class, (middle, top - 4), line);
        }
        for row in &self.pills {
            let mut left = middle - row_size(row).0 / 2;
            for pill in row {
                pill.draw(canvas, (left, top + 4));
                left += pill.size().0 + 4;
            }
            top += row_size(row).1 + 4;
        }
        canvas.cover((x + width, y + height));
    }
}

fn row_size(row: &[Pill]) -> Point {
    row.iter().map(Pill::size).fold((-4, 0), |(width, height), size| (width + 4 + size.0, height.max(size.1)))
}

/// A count that fits a badge.
fn short(count: &str) -> String {
    if count.len() <= 9 {
        count.to_owned()
    } else {
        format!("~{}.{}e{}", &count[..1], &count[1..2], count.len() - 1)
    }
}
