//! Backslash escapes that several flavors read or write alike.

/// What `\b` is in the classes of some flavors.
pub const BACKSPACE: char = '\x08';

/// What `\v` is in the flavors where it is one character.
pub const VERTICAL_TAB: char = '\x0B';

/// The character that `\a`, `\e`, `\f`, `\n`, `\r` or `\t` stands for.
#[inline]
pub fn control_character(letter: char) -> Option<char> {
    match letter {
        'a' => Some('\x07'),
        'e' => Some('\x1B'),
        'f' => Some('\x0C'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        _ => None,
    }
}

/// The code of `\cX`: that of `X` with the bit flipped that tells `@A-Z[\]^_` from the controls.
pub fn caret_notation(c: char) -> u32 {
    u32::from(c) ^ u32::from('@')
}

/// `text` with a backslash before each character that `is_special`.
pub fn backslashed(text: &str, is_special: impl Fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_special(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
