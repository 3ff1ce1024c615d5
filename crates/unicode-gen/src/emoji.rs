//! The emoji sequences, which are not part of the character database. The npm package
//! `regenerate-unicode-properties` has them as lists of JavaScript strings.

use std::path::Path;

use crate::source::table;
use crate::{Result, crates};

const PROPERTIES: [&str; 6] = [
    "Basic_Emoji",
    "Emoji_Keycap_Sequence",
    "RGI_Emoji_Flag_Sequence",
    "RGI_Emoji_Modifier_Sequence",
    "RGI_Emoji_Tag_Sequence",
    "RGI_Emoji_ZWJ_Sequence",
];

/// Each property with its members, which have spaces between them.
pub fn tables(package: &Path) -> Result<String> {
    let mut lists = Vec::new();
    for name in PROPERTIES {
        let path = package.join(format!("Property_of_Strings/{name}.js"));
        let code = std::fs::read_to_string(&path)
            .map_err(|error| format!("{}: {error}", path.display()))?;
        let (_, strings) = code.split_once("exports.strings").ok_or("no strings")?;
        let mut members =
            strings.split('\'').skip(1).step_by(2).map(unescape).collect::<Result<Vec<_>>>()?;
        if name == "Basic_Emoji" {
            members.extend(single_emoji().ok_or("no emoji properties")?);
        }
        lists.push(format!("({name:?},\"{}\")", members.join(" ")));
    }
    Ok(table("SEQUENCES", "(&str, &str)", 1, lists))
}

/// The characters that show as an emoji by themselves.
fn single_emoji() -> Option<Vec<String>> {
    let halves_of_flags = crates::property("Regional_Indicator")?;
    let codes = crates::property("Emoji_Presentation")?.into_iter().flatten();
    let whole = codes.filter(|code| !halves_of_flags.iter().any(|range| range.contains(code)));
    Some(whole.filter_map(char::from_u32).map(String::from).collect())
}

/// A string with the escapes `\xA9`, `\u20E3` and `\u{1F3F4}`.
fn unescape(literal: &str) -> Result<String> {
    let mut parts = literal.split('\\');
    let mut text = parts.next().unwrap_or("").to_owned();
    for escape in parts {
        let code = u32::from_str_radix(escape.trim_matches(['x', 'u', '{', '}']), 16)?;
        text.push(char::from_u32(code).ok_or("a surrogate")?);
    }
    Ok(text)
}
