//! Java's names for characters, scripts and blocks. They ignore case, and nothing else.

use std::collections::HashMap;
use std::sync::LazyLock;

use polyrex_ir::CharSet;
use polyrex_unicode::{self as unicode, AliasKind, Block};

const NAMELESS_CONTROL: char = '\u{84}';

/// The script that `UnicodeScript.forName` finds, by long name or four-letter code.
pub(crate) fn script(name: &str) -> Option<CharSet> {
    let name = name.to_uppercase();
    let named = |script: &&unicode::NamedSet| {
        [script.short_name(), script.long_name()].iter().any(|it| it.eq_ignore_ascii_case(&name))
    };
    // Katakana_Or_Hiragana has no characters, and Java leaves it out.
    unicode::scripts().iter().find(named).map(unicode::NamedSet::set).filter(|set| !set.is_empty())
}

/// The block that `UnicodeBlock.forName` finds: by its constant, or by its name with all of the
/// spaces or none.
pub(crate) fn block(name: &str) -> Option<CharSet> {
    static BLOCKS: LazyLock<HashMap<String, CharSet>> = LazyLock::new(|| {
        let mut blocks = HashMap::from([("SURROGATES_AREA".to_owned(), CharSet::empty())]);
        for block in unicode::blocks() {
            let names = [block.name, original_name(block)].map(str::to_uppercase);
            let spellings = names.into_iter().flat_map(|name| [name.replace(' ', ""), name]);
            blocks.extend(spellings.chain([constant(block)]).map(|name| (name, block.set())));
        }
        blocks
    });
    BLOCKS.get(&name.to_uppercase()).cloned()
}

/// What the block was called when Java gave it a constant.
fn original_name(block: &Block) -> &'static str {
    match block.name {
        "Greek and Coptic" => "Greek",
        "Cyrillic Supplement" => "Cyrillic Supplementary",
        "Combining Diacritical Marks for Symbols" => "Combining Marks for Symbols",
        name => name,
    }
}

fn constant(block: &Block) -> String {
    original_name(block).to_uppercase().replace([' ', '-'], "_")
}

/// The code point that `Character.codePointOf` finds.
pub(crate) fn character(name: &str) -> Option<u32> {
    static CONTROLS: LazyLock<HashMap<&str, char>> =
        LazyLock::new(|| ('\0'..='\u{9F}').filter_map(|c| Some((control_name(c)?, c))).collect());
    let name = name.trim_matches(|c| c <= ' ').to_uppercase();
    let listed = unicode::char_by_listed_name(&name);
    let control = || CONTROLS.get(name.as_str()).copied();
    listed.or_else(control).map(u32::from).or_else(|| by_block_and_number(&name))
}

/// Control characters have no names in Unicode. Java mostly uses those of Unicode 1.0.
fn control_name(c: char) -> Option<&'static str> {
    Some(match c {
        '\x07' => "BEL",
        '\n' => "LINE FEED (LF)",
        '\x0C' => "FORM FEED (FF)",
        '\r' => "CARRIAGE RETURN (CR)",
        NAMELESS_CONTROL => return None,
        '\u{85}' => "NEXT LINE (NEL)",
        '\u{8E}' => "SINGLE SHIFT TWO",
        '\u{8F}' => "SINGLE SHIFT THREE",
        '\u{91}' => "PRIVATE USE ONE",
        '\u{92}' => "PRIVATE USE TWO",
        _ => {
            let aliases = unicode::name_aliases().iter().take_while(|alias| alias.character <= c);
            let mut own = aliases.filter(|alias| alias.character == c);
            own.find(|alias| matches!(alias.kind, AliasKind::Control | AliasKind::Figment))?.name
        }
    })
}

/// An assigned code point without a name goes by its block, as in `HANGUL SYLLABLES AC00`.
fn by_block_and_number(name: &str) -> Option<u32> {
    let code_point = u32::from_str_radix(name.rsplit(' ').next()?, 16).ok()?;
    let block = unicode::block_of(code_point)?;
    let nameless = char::from_u32(code_point).is_none_or(|c| match unicode::category_of(c) {
        "Cc" => c == NAMELESS_CONTROL,
        "Co" => true,
        "Lo" => {
            block.name.starts_with("CJK Unified")
                || ["Hangul Syllables", "Tangut", "Tangut Supplement"].contains(&block.name)
        }
        _ => false,
    });
    let expected = format!("{} {code_point:X}", constant(block).replace('_', " "));
    (nameless && name == expected).then_some(code_point)
}
