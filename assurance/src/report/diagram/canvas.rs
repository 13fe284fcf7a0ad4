//! A growing piece of SVG.

use std::fmt::Write;

use super::text::escaped;

const MARGIN: i32 = 8;

pub(super) type Point = (i32, i32);

#[derive(Default)]
pub(in crate::report) struct Canvas {
    pub(super) body: String,
    pub(super) width: i32,
    pub(in crate::report) height: i32,
}

impl Canvas {
    pub(super) fn cover(&mut self, (x, y): Point) {
        (self.width, self.height) = (self.width.max(x + MARGIN), self.height.max(y + MARGIN));
    }

    /// `y` is the baseline.
    pub(super) fn text(&mut self, class: &str, (x, y): Point, text: &str) {
        let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
        _ = write!(self.body, "<text{class} x=\"{x}\" y=\"{y}\">{}</text>", escaped(text));
    }

    pub(super) fn link(&mut self, at: Point, anchor: &str, text: &str) {
        _ = write!(self.body, "<a href=\"#{anchor}\">");
        self.text("onward", at, text);
        self.body += "</a>\n";
        self.cover(at);
    }

    pub(super) fn line(&mut self, points: &[Point]) {
        let points: Vec<String> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
        _ = write!(self.body, "<polyline class=\"line\" points=\"{}\"/>", points.join(" "));
    }

    /// "Supported by": down, with a filled head.
    pub(super) fn support(&mut self, (x, from): Point, to: i32) {
        self.line(&[(x, from), (x, to - 9)]);
        _ = writeln!(self.body, "<path d=\"M{x} {to}l-5 -10h10z\"/>");
    }

    /// "In context of": to the right, with a hollow head.
    pub(super) fn context(&mut self, (from, y): Point, to: i32) {
        self.line(&[(from, y), (to - 10, y)]);
        _ = writeln!(self.body, "<path class=\"shape\" d=\"M{to} {y}l-10 -5v10z\"/>");
    }

    /// The diamond under what is undeveloped. Returns where it ends.
    pub(super) fn diamond(&mut self, (x, y): Point) -> i32 {
        _ = writeln!(self.body, "<path class=\"shape\" d=\"M{x} {y}l11 10l-11 10l-11 -10z\"/>");
        self.cover((x, y + 20));
        y + 20
    }

    pub(in crate::report) fn element(&self) -> String {
        let Self { body, width, height } = self;
        format!(
            "<svg class=\"gsn\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{body}</svg>"
        )
    }
}
