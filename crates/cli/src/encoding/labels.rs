//! The names that people give to encodings.

use std::str::FromStr;

use encoding_rs::{Encoding, WINDOWS_874, WINDOWS_1252, WINDOWS_1254};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::Codec;

/// What stands before the number of a code page.
const CODE_PAGE_PREFIXES: [&str; 8] = ["cp", "windows", "win", "ms", "ibm", "dos", "oem", ""];

/// Names from iconv, Python, Java and Windows that are no WHATWG labels, each with the label that it
/// means. They are in lower case, without separators.
const ALIASES: [(&str, &str); 25] = [
    ("utf8sig", "utf-8"),
    ("utf8bom", "utf-8"),
    ("utf8mb4", "utf-8"),
    ("utf16", "utf-16"),
    ("utf16le", "utf-16le"),
    ("utf16be", "utf-16be"),
    ("ucs2", "utf-16"),
    ("ucs2le", "utf-16le"),
    ("ucs2be", "utf-16be"),
    ("usascii", "ascii"),
    ("latin7", "iso-8859-13"),
    ("latin8", "iso-8859-14"),
    ("latin9", "iso-8859-15"),
    ("latin10", "iso-8859-16"),
    ("iso885916", "iso-8859-16"),
    ("koi8r", "koi8-r"),
    ("koi8u", "koi8-u"),
    ("macroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
    ("shiftjis", "shift_jis"),
    ("eucjp", "euc-jp"),
    ("iso2022jp", "iso-2022-jp"),
    ("euckr", "euc-kr"),
    ("uhc", "euc-kr"),
    ("euccn", "gbk"),
];

const UNKNOWN: &str = "unknown encoding; try utf-8, utf-16le, utf-16be, windows-1252, iso-8859-2, \
                       koi8-r, cp437, macintosh, shift_jis, euc-kr, gbk or big5";

/// An encoding as the user named it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub(crate) codec: Codec,
    /// Whether it says UTF-16, but not in which byte order.
    pub(crate) lacks_byte_order: bool,
}

impl FromStr for Label {
    type Err = &'static str;

    fn from_str(label: &str) -> Result<Label, &'static str> {
        let bare = label.trim().replace(['-', '_', ' '], "").to_ascii_lowercase();
        let number = |prefix: &&str| bare.strip_prefix(prefix)?.parse().ok();
        let by_number = CODE_PAGE_PREFIXES.iter().find_map(number).and_then(code_page);
        let alias = ALIASES.iter().find(|(alias, _)| *alias == bare).map(|&(_, label)| label);
        let spellings = [alias.unwrap_or(label), &label.replace('_', "-"), &bare];
        let codec = by_number.or_else(|| spellings.into_iter().find_map(whatwg)).ok_or(UNKNOWN)?;
        Ok(Label { codec, lacks_byte_order: alias == Some("utf-16") })
    }
}

/// The encoding that Windows knows by this number.
fn code_page(number: u16) -> Option<Codec> {
    match number {
        819 => whatwg("latin1"),
        866 => whatwg("ibm866"),
        874 | 1250..=1258 => whatwg(&format!("windows-{number}")),
        932 => whatwg("shift_jis"),
        936 => whatwg("gbk"),
        949 => whatwg("euc-kr"),
        950 => whatwg("big5"),
        1200 => whatwg("utf-16le"),
        1201 => whatwg("utf-16be"),
        10000 => whatwg("macintosh"),
        20866 => whatwg("koi8-r"),
        21866 => whatwg("koi8-u"),
        28591..=28606 => whatwg(&format!("iso-8859-{}", number - 28590)),
        20932 | 51932 => whatwg("euc-jp"),
        54936 => whatwg("gb18030"),
        65001 => whatwg("utf-8"),
        _ => DECODING_TABLE_CP_MAP.get(&number).map(|table| Codec::Dos(number, table)),
    }
}

fn whatwg(label: &str) -> Option<Codec> {
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
    let label = label.to_ascii_lowercase();
    let subset = |name, last_added| Codec::Subset { name, extension: encoding, last_added };
    // The standard gives the labels of ASCII and of three ISO encodings to Windows code pages.
    Some(if label.ends_with(encoding.name().trim_start_matches("windows-")) {
        Codec::Whatwg(encoding)
    } else if encoding == WINDOWS_1252 && (label.ends_with("ascii") || label.starts_with("ansi")) {
        subset("ASCII", 0xFF)
    } else if encoding == WINDOWS_1252 {
        subset("ISO-8859-1", 0x9F)
    } else if encoding == WINDOWS_1254 {
        subset("ISO-8859-9", 0x9F)
    } else if encoding == WINDOWS_874 {
        subset("ISO-8859-11", 0x9F)
    } else {
        Codec::Whatwg(encoding)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_alias_names_an_encoding() {
        for (alias, label) in ALIASES {
            assert_eq!(alias.parse::<Label>().unwrap().codec.name(), whatwg(label).unwrap().name());
        }
    }
}
