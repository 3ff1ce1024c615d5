//! Backslash escapes that several flavors read or write alike.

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
