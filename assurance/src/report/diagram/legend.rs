//! What the symbols and badges mean.

use super::canvas::Canvas;
use super::symbol::{Pill, Symbol};
use super::text::width;
use crate::argument::Kind;
use crate::report::view::View;

const SUPPORT: [(&str, &str); 4] = [
    ("supported", "all under it has current evidence"),
    ("stale", "evidence was given for something that has changed since"),
    ("open", "evidence is lacking"),
    ("refuted", "an analysis shows a claim to be false"),
];
const REGRESSION: [(&str, &str); 3] = [
    ("reuse", "the baseline's argument and evidence still support it"),
    ("recheck", "they may or may not"),
    ("revise", "they do not"),
];

pub(in crate::report) fn legend(view: &View) -> Canvas {
    let (mut canvas, mut x) = (Canvas::default(), 8);
    for kind in
        [Kind::Goal, Kind::Strategy, Kind::Solution, Kind::Context, Kind::Assumption, Kind::Justification]
    {
        let symbol = Symbol::new(kind, "", &kind.to_string(), |_| Vec::new(), 124);
        symbol.draw(&mut canvas, (x, 58 - symbol.height / 2));
        x += symbol.width + 14;
    }
    canvas.support((x + 24, 14), 42);
    canvas.context((x + 10, 58), x + 38);
    canvas.diamond((x + 24, 76));
    for (y, meaning) in [(32, "is supported by"), (62, "is in the context of"), (90, "undeveloped")] {
        caption(&mut canvas, (x + 46, y), meaning);
    }
    let values = if view.has_changed() { &REGRESSION[..] } else { &SUPPORT[..] };
    let values = values
        .iter()
        .map(|(word, meaning)| (*word, format!("{word} N"), format!("in N products, {meaning}")));
    let condition = (
        "condition",
        "when A".to_owned(),
        "only the products that meet this condition have the node".to_owned(),
    );
    for ((class, text, meaning), at) in values.chain([condition]).zip(0..) {
        let (x, y) = (8 + at % 2 * 440, 118 + at / 2 * 23);
        Pill { class: class.to_owned(), lines: vec![text], count: String::new() }.draw(&mut canvas, (x, y));
        caption(&mut canvas, (x + 88, y + 12), &meaning);
    }
    if view.has_changed() {
        caption(
            &mut canvas,
            (8, 178),
            "A strategy's value is that of its own step. A goal has the worst of its strategy and its subgoals.",
        );
    }
    canvas
}

fn caption(canvas: &mut Canvas, (x, y): (i32, i32), text: &str) {
    canvas.text("small left", (x, y), text);
    canvas.cover((x + width(text, 11), y + 4));
}
