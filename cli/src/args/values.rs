//! Values with units or words.

use std::time::Duration;

pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().trim_end_matches(['b', 'i']) {
        "k" => Some(10),
        "m" => Some(20),
        "g" => Some(30),
        _ => unit.is_empty().then_some(20),
    };
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(shift)
        .map(|(number, shift)| (number * f64::from(1u32 << shift)) as u64);
    size.filter(|&size| size > 0).ok_or("expected a size such as 4G or 500M")
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.or_else(|| humantime::parse_duration(text).ok()).ok_or("expected a time such as 90s or 10min")
}

pub fn cap(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().map_err(|_| "expected a number or `all`") }
}
