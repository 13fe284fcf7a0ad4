//! Text as it comes from users: files, names and tokens.

mod decode;
mod excerpt;
mod names;
mod source;
mod tokens;

pub use excerpt::Excerpt;
pub use names::{Name, closest, quote, quote_unless_plain, unknown_name};
pub use source::Source;
pub use tokens::{
    Dialect, MAX_NESTING, QUOTES, Token, TokenKind, Tokens, help_with_stray, is_word_char, quoted,
};
