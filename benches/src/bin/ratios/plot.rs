//! Panels of milliseconds against products, on logarithmic axes, as SVG.

use std::fmt::Write;

pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

pub struct Panel {
    pub title: &'static str,
    pub series: Vec<Series>,
}

const WIDTH: f64 = 310.0;
/// A colour and a dash pattern for each series, so that they differ in print too.
const PENS: [(&str, &str); 3] = [("#b3401e", "6 3"), ("#7a5fb0", "2 2"), ("#12669e", "none")];

fn x(products: f64) -> f64 {
    55.0 + products.log2() * 12.0
}

fn y(milliseconds: f64) -> f64 {
    190.0 - milliseconds.log10().clamp(-2.0, 4.0) * 38.0
}

pub fn svg(panels: &[Panel]) -> String {
    let width = WIDTH * panels.len() as f64;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} 310' width='{width}' font-family='sans-serif' font-size='11'>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    for (index, panel) in panels.iter().enumerate() {
        _ = writeln!(svg, "<g transform='translate({})' text-anchor='middle'>", WIDTH * index as f64);
        _ = writeln!(
            svg,
            "<text x='175' y='20' font-weight='bold'>{}</text><text x='175' y='300'>products</text>",
            panel.title
        );
        for (power, label) in (-2..).zip(["10 µs", "0.1 ms", "1 ms", "10 ms", "0.1 s", "1 s", "10 s"]) {
            let y = y(10f64.powi(power));
            _ = writeln!(
                svg,
                "<path d='M55 {y:.0}h240' stroke='#ddd'/><text x='50' y='{y:.0}' dy='4' text-anchor='end'>{label}</text>"
            );
        }
        for (power, label) in (0..).step_by(4).zip(["1", "16", "256", "4,096", "65,536", "1M"]) {
            _ = writeln!(svg, "<text x='{:.0}' y='282'>{label}</text>", x(2f64.powi(power)));
        }
        for (row, (series, (colour, dashes))) in panel.series.iter().zip(PENS).enumerate() {
            let points: Vec<String> =
                series.points.iter().map(|&(n, ms)| format!("{:.0},{:.0}", x(n), y(ms))).collect();
            let (pen, key) = (
                format!("fill='none' stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'"),
                50 + 14 * row,
            );
            _ = writeln!(
                svg,
                "<polyline points='{}' {pen}/><path d='M62 {key}h22' {pen}/>",
                points.join(" ")
            );
            _ = writeln!(svg, "<text x='88' y='{key}' dy='4' text-anchor='start'>{}</text>", series.name);
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}
