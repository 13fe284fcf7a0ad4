//! Patterns for names: `*` is any text, `?` is one character, and `\` takes the next character as it is.

#[derive(Debug, Clone, Copy, PartialEq)]
enum Piece {
    AnyText,
    AnyChar,
    Literal(char),
}

#[derive(Debug, Clone)]
pub(super) struct Glob(Vec<Piece>);

impl Glob {
    /// `None` for a pattern with `[..]` or `{..}`, which shells give a meaning and this does not.
    pub(super) fn new(pattern: &str) -> Option<Self> {
        let mut chars = pattern.chars();
        let pieces = std::iter::from_fn(|| {
            Some(match chars.next()? {
                '*' => Some(Piece::AnyText),
                '?' => Some(Piece::AnyChar),
                '[' | '{' => None,
                '\\' => Some(Piece::Literal(chars.next().unwrap_or('\\'))),
                other => Some(Piece::Literal(other)),
            })
        });
        pieces.collect::<Option<_>>().map(Self)
    }

    /// Whether the whole name matches. On a mismatch only the last `*` takes more, which is enough.
    pub(super) fn matches(&self, name: &str) -> bool {
        let (mut piece, mut rest) = (0, name.chars());
        let mut retry = None;
        loop {
            if self.0.get(piece) == Some(&Piece::AnyText) {
                piece += 1;
                retry = Some((piece, rest.clone()));
                continue;
            }
            match (self.0.get(piece), rest.next()) {
                (None, None) => return true,
                (Some(&wanted), Some(found))
                    if wanted == Piece::AnyChar || wanted == Piece::Literal(found) =>
                {
                    piece += 1
                }
                _ => {
                    let Some((after, skipped)) = &mut retry else { return false };
                    if skipped.next().is_none() {
                        return false;
                    }
                    (piece, rest) = (*after, skipped.clone());
                }
            }
        }
    }
}

/// The pattern that matches exactly this name.
pub fn escape_glob(name: &str) -> String {
    name.chars().flat_map(|c| "*?[{\\".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_matches_whole_names() {
        let matches = |pattern: &str, name| Glob::new(pattern).unwrap().matches(name);
        assert!(matches("A*b?", "Abbé") && matches("*", "") && matches("*a*a", "banana"));
        assert!(!matches("A*b", "Abc") && !matches("a", "ab") && !matches("?", ""));
        assert!(matches(&escape_glob("a*[\\"), "a*[\\") && !matches(&escape_glob("a*"), "ab"));
    }
}
