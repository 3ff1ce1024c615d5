//! The named sets: built-in macros, `\d \s \w` and Unicode categories.

use std::sync::LazyLock;

use polyrex_ir::CharSet;
use polyrex_syntax::sets::unicode;
use polyrex_unicode::general_category;

/// A built-in macro and its complement.
pub(crate) struct BuiltIn {
    names: [&'static str; 2],
    sets: LazyLock<[CharSet; 2]>,
}

macro_rules! built_in {
    ($name:literal, $complement:literal, $set:expr) => {
        BuiltIn { names: [$name, $complement], sets: LazyLock::new(|| with_complement($set)) }
    };
}

static ALL: BuiltIn = built_in!("All", "None", CharSet::all());
static ALPHA: BuiltIn = built_in!("Alpha", "NonAlpha", union("", &["L"]));
pub(crate) static DIGIT: BuiltIn = built_in!("Digit", "NonDigit", union("", &["Nd"]));
static HEX_DIGIT: BuiltIn =
    built_in!("HexDigit", "NonHexDigit", CharSet::of("0123456789ABCDEFabcdef"));
static LINE_TERMINATOR: BuiltIn =
    built_in!("LineTerminator", "NonLineTerminator", union("\n\r", &["Zl", "Zp"]));
static WHITESPACE: BuiltIn =
    built_in!("Whitespace", "NonWhitespace", union("\t\x0B\x0C\u{85}", &["Zs"]));
pub(crate) static SPACE: BuiltIn = built_in!(
    "LineTerminatorWhitespace",
    "NonLineTerminatorWhitespace",
    LINE_TERMINATOR.set(false).union(&WHITESPACE.set(false))
);
/// Unlike .NET's `\w`, it has no combining marks.
pub(crate) static WORD: BuiltIn = built_in!("Word", "NonWord", union("", &["L", "Nd", "Pc"]));

static BUILT_INS: [&BuiltIn; 8] =
    [&ALL, &ALPHA, &DIGIT, &HEX_DIGIT, &LINE_TERMINATOR, &WHITESPACE, &SPACE, &WORD];

impl BuiltIn {
    pub fn set(&self, negated: bool) -> CharSet {
        self.sets[usize::from(negated)].clone()
    }
}

/// The set that `{name}` stands for. The vendor's samples also write `{WordMacro}` for `{Word}`.
pub(crate) fn built_in_macro(name: &str) -> Option<CharSet> {
    let name = name.strip_suffix("Macro").unwrap_or(name);
    (BUILT_INS.iter().find(|built_in| built_in.names.contains(&name)))
        .map(|built_in| built_in.set(name == built_in.names[1]))
}

pub(crate) fn built_in_macro_names<'a>() -> impl Iterator<Item = &'a str> {
    BUILT_INS.iter().flat_map(|built_in| built_in.names)
}

/// The set that `\p{name}` stands for: a general category by its one or two letters.
pub(crate) fn category(name: &str, ignore_case: bool) -> Option<CharSet> {
    match name {
        // As in .NET, each of these stands for all three when case is ignored.
        "Lu" | "Ll" | "Lt" if ignore_case => general_category("LC"),
        "LC" => None,
        _ if name.len() <= 2 => general_category(name),
        _ => None,
    }
}

fn union(chars: &str, categories: &[&str]) -> CharSet {
    unicode(categories).union(&CharSet::of(chars))
}

fn with_complement(set: CharSet) -> [CharSet; 2] {
    let complement = set.complement();
    [set, complement]
}
