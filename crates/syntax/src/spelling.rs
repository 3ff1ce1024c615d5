//! Quick looks at the text of a pattern, without parsing it, for the tests in a
//! [`Notation`](crate::notation::Notation). They also find what is quoted or stands in a class.

/// What follows each backslash that is not itself escaped.
pub fn escapes(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let escaped = text.split_once('\\')?.1;
        text = escaped.strip_prefix('\\').unwrap_or(escaped);
        Some(escaped)
    })
}

/// `text` with a `_` in place of each backslash and the character after it.
pub fn without_escapes(text: &str) -> String {
    let mut chars = text.chars();
    let next =
        || Some(chars.next()?).map(|c| if c == '\\' { chars.next().map_or(c, |_| '_') } else { c });
    std::iter::from_fn(next).collect()
}

/// The letters of each `(?i)` or `(?i-s:`, and the text after them.
pub fn inline_flags(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let all = text.split("(?").skip(1).filter_map(|rest| {
        Some(rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic() && !"^-".contains(c))?))
    });
    all.filter(|(letters, after)| !letters.is_empty() && after.starts_with([':', ')']))
}

/// The name in each `\p{..}` and `\P{..}`, in lower case and without punctuation.
pub fn property_names(text: &str) -> impl Iterator<Item = String> {
    escapes(text).filter_map(|escape| {
        let name = escape.strip_prefix(['p', 'P'])?.strip_prefix('{')?.split(['}', '\\']).next()?;
        Some(name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_escaped_backslash_escapes_nothing() {
        assert!(escapes(r"\\z\d").eq([r"\z\d", "d"]));
        assert_eq!(without_escapes(r"\\[\[é\é"), "_[_é_");
        assert!(property_names(r"\\p{L}\P{sc=Ol_Onal}").eq(["scolonal"]));
    }

    #[test]
    fn only_flags_are_taken_for_flags() {
        assert!(inline_flags("(?:(?P<i>(?i-s:a)(?x)").eq([("i-s", ":a)"), ("x", ")")]));
    }
}
