//! How a flavor is written, as far as a printer needs to know.
//!
//! A [`Notation`] lists spellings but not their meanings. The printer learns those by parsing each
//! spelling, so the two cannot drift apart.

use polyrex_ir::Node;

/// All that the printer needs to write one flavor.
#[derive(Clone, Copy, Debug)]
pub struct Notation {
    /// Groups, alternation and quantifiers.
    pub operators: Operators,
    /// Literals and classes.
    pub characters: Characters,
    /// Spellings of sets that stand alone, such as `.`.
    pub sets: &'static [&'static str],
    /// Spellings of sets that may stand in a class, such as `\d`.
    pub members: &'static [&'static str],
    /// What `\p{..}` can name.
    pub properties: &'static [Property],
    /// Spellings of anchors and word boundaries, the most usual first.
    pub assertions: &'static [&'static str],
    /// The settings that a whole pattern may be written under, the plainest first.
    pub modes: &'static [Mode],
    /// What becomes of the flags of a pattern whose text can stay as it is.
    pub flags: Flags,
    /// Opens a group in which ASCII letters, and no others, match in either case.
    pub ascii_caseless: Option<&'static str>,
    /// Which lookarounds there are.
    pub lookaround: Lookaround,
    /// What a lookbehind can hold, besides what `lookaround` says.
    pub lookbehind: Lookbehind,
    /// What can refer to a group.
    pub references: References,
    /// Ends a pattern that an engine for UTF-16 could otherwise apply to half a character.
    pub pair_guard: Option<PairGuard>,
    /// The engine's optimizations that can change an answer.
    pub faulty_optimizations: &'static [Optimization],
    /// Whether the engine also tries a match between the bytes of a character.
    pub searches_by_bytes: bool,
    /// Whether it makes one loop of two that are directly nested, even if another match then wins.
    pub merges_loops: bool,
    /// Whether the notation also serves releases that read less than the dialect does.
    pub has_older_releases: bool,
    /// Whether the real engines read a text, which is a pattern or a class, as the dialect does. It
    /// is also told whether case may be ignored. A needless no only has a pattern written afresh.
    pub is_portable: fn(&str, bool) -> bool,
}

/// The operators of a [`Notation`].
#[derive(Clone, Copy, Debug)]
pub struct Operators {
    /// Whether all but `*` take a backslash, and `^` and `$` are anchors only at a branch's ends.
    pub basic: bool,
    /// Whether `|`, `+` and `?` exist.
    pub alternation: bool,
    /// Whether `+` and `?` take no backslash even if the rest is `basic`.
    pub bare_short_forms: bool,
    /// Whether `(?:..)` exists.
    pub non_capturing: bool,
    /// How groups are named.
    pub names: Option<Names>,
    /// Whether a `?` makes a quantifier lazy.
    pub lazy: bool,
    /// Whether a lazy loop can be relied on if its body can match the empty text.
    pub lazy_over_empty: bool,
    /// Whether `(?>..)` exists.
    pub atomic: bool,
    /// What a `+` after a quantifier does, if it makes that possessive.
    pub possessive: Option<Possessive>,
    /// Whether only `?` may follow what can match the empty text.
    pub loops_need_width: bool,
    /// Whether `{0}` can be relied on after a single character.
    pub zero_count: bool,
    /// The largest count.
    pub max_count: u32,
    /// Whether the product of nested counts must stay within it too.
    pub counts_multiply: bool,
    /// The pattern that matches the empty text.
    pub empty: &'static str,
}

/// What a possessive quantifier does. Where that is not enough, an atomic group is written.
#[derive(Clone, Copy, Debug)]
pub struct Possessive {
    /// Whether an iteration can give text back so that the loop reaches its minimum.
    pub backtracks_between_iterations: bool,
    /// Whether a group is put back as it was when the path that entered it fails.
    pub restores_groups: bool,
}

/// How a [`Notation`] names groups. A name is an ASCII identifier.
#[derive(Clone, Copy, Debug)]
pub struct Names {
    /// What comes before the name and its `>`.
    pub open: &'static str,
    /// What comes before and after the name in a backreference.
    pub reference: (&'static str, &'static str),
    /// Whether a name may have `_`.
    pub underscore: bool,
    /// Whether a group of this name would turn `(?(R)..)` or `(?(R1)..)` into a test of that group.
    pub hides_call_test: fn(&str) -> bool,
    /// Whether named groups are numbered after the others, unless those give a number as their name.
    pub are_numbered_last: bool,
}

/// How a [`Notation`] writes characters and classes.
#[derive(Clone, Copy, Debug)]
pub struct Characters {
    /// The characters that take a backslash outside a class.
    pub special: &'static str,
    /// The characters that have an escape of their own.
    pub escapes: &'static [(char, &'static str)],
    /// The escape for a character by its number, if there is one.
    pub by_number: fn(char) -> Option<String>,
    /// The syntax of a class.
    pub brackets: Brackets,
    /// What comes before and after the members that a class leaves out, at its end.
    pub subtraction: Option<(&'static str, &'static str)>,
    /// An atom that never matches.
    pub nothing: Option<&'static str>,
    /// The capitals that a class must list even when case is ignored.
    pub explicit_capitals: &'static str,
}

/// The syntax of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    /// A backslash escapes.
    Escaped,
    /// As `Escaped`, but a range across the surrogates takes in all that lies above U+FFFF.
    Utf16,
    /// As `Escaped`, but the members are [code units](polyrex_ir::utf16).
    CodeUnits,
    /// Only its place makes a character literal, and ranges are portable only within ASCII.
    Posix,
}

/// A kind of name in `\p{..}`, with what comes before the name.
#[derive(Clone, Copy, Debug)]
pub enum Property {
    /// A general category, by its short name.
    Category,
    /// One of the common binary properties, such as `Alphabetic`.
    Binary(&'static str),
    /// A script.
    Script(&'static str),
    /// A script, with the characters that it shares with others.
    ScriptExtensions(&'static str),
    /// A block, by its name without spaces.
    Block(&'static str),
}

/// A setting that holds for a whole pattern.
#[derive(Clone, Copy, Debug)]
pub struct Mode {
    /// The flags to compile with.
    pub flags: &'static str,
    /// What the pattern starts with.
    pub prefix: &'static str,
}

/// What becomes of the flags of a source. Only the listed letters are passed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flags {
    /// All stay flags.
    Any,
    /// These stay flags, and those of the plainest [`Mode`] join them.
    Apart(&'static str),
    /// These go to the start of the pattern, as in `(?i)`.
    Inline(&'static str),
}

/// Which lookarounds a [`Notation`] has. Any but `None` includes lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookaround {
    /// Neither kind.
    None,
    /// A lookbehind has one length.
    Fixed,
    /// Each branch of a lookbehind has one length.
    FixedBranches,
    /// A lookbehind has a greatest length, and repeats nothing that has a choice.
    Bounded,
    /// A lookbehind may hold anything.
    Any,
}

/// The limits of a lookbehind in a [`Notation`].
#[derive(Clone, Copy, Debug)]
pub struct Lookbehind {
    /// The most characters that it can match.
    pub longest: usize,
    /// Whether it can hold an atomic group or a possessive quantifier.
    pub holds_atomic_groups: bool,
    /// Whether a backreference or a condition in it can name a group in it.
    pub refers_to_own_groups: bool,
}

/// What can refer to a group in a [`Notation`].
#[derive(Clone, Copy, Debug)]
pub struct References {
    /// The highest group that a backreference can name; 0 if there are none.
    pub highest: u32,
    /// Whether a reference may come before its group closes.
    pub forward: bool,
    /// The openers of groups in which a backreference ignores case.
    pub caseless: &'static [&'static str],
    /// Whether `(?(1)..|..)` exists.
    pub conditionals: bool,
    /// Whether `(?1)`, `(?(R)..)`, `(?(DEFINE)..)`, `(?|..)` and `\K` exist.
    pub perl_extensions: bool,
}

/// What keeps an engine for UTF-16 to whole characters.
#[derive(Clone, Copy, Debug)]
pub struct PairGuard {
    /// The text to append.
    pub text: &'static str,
    /// Whether lookbehinds need it, as well as empty matches.
    pub for_lookbehind: bool,
}

/// An optimization that an engine gets wrong on some patterns, and that a pattern can turn off.
#[derive(Clone, Copy, Debug)]
pub struct Optimization {
    /// What turns it off, at the very start of the pattern.
    pub disable: &'static str,
    /// Whether it may go wrong on a pattern, given its tree and its text. A needless yes only makes
    /// the pattern longer.
    pub may_go_wrong: fn(&Node, &str) -> bool,
}

impl Notation {
    /// What the descendants of Perl have in common. Flavors state how they differ.
    pub const COMMON: Notation = Notation {
        operators: Operators::COMMON,
        characters: Characters::COMMON,
        sets: &[".", r"[\s\S]"],
        members: &[r"\d", r"\D", r"\w", r"\W", r"\s", r"\S"],
        properties: &[],
        assertions: &[],
        modes: &[Mode::PLAIN],
        flags: Flags::Any,
        ascii_caseless: None,
        lookaround: Lookaround::None,
        lookbehind: Lookbehind::UNLIMITED,
        references: References::NONE,
        pair_guard: None,
        faulty_optimizations: &[],
        searches_by_bytes: false,
        merges_loops: false,
        has_older_releases: false,
        is_portable: |_, _| true,
    };
}

impl Operators {
    /// Those of [`Notation::COMMON`].
    pub const COMMON: Operators = Operators {
        basic: false,
        alternation: true,
        bare_short_forms: false,
        non_capturing: true,
        names: None,
        lazy: true,
        lazy_over_empty: true,
        atomic: false,
        possessive: None,
        loops_need_width: false,
        zero_count: true,
        max_count: u32::MAX,
        counts_multiply: false,
        empty: "",
    };
}

impl Possessive {
    /// The same as an atomic group around the loop.
    pub const ATOMIC: Possessive =
        Possessive { backtracks_between_iterations: true, restores_groups: true };
}

impl Lookbehind {
    /// No further limits.
    pub const UNLIMITED: Lookbehind =
        Lookbehind { longest: usize::MAX, holds_atomic_groups: true, refers_to_own_groups: true };
}

impl Names {
    /// `(?<name>..)` and `\k<name>`.
    pub const ANGLED: Names = Names {
        open: "(?<",
        reference: (r"\k<", ">"),
        underscore: true,
        hides_call_test: |_| false,
        are_numbered_last: false,
    };
}

impl Characters {
    /// Those of [`Notation::COMMON`].
    pub const COMMON: Characters = Characters {
        special: r"\.+*?()|[]{}^$",
        escapes: &[('\t', r"\t"), ('\n', r"\n"), ('\r', r"\r"), ('\x0C', r"\f")],
        by_number: |c| {
            Some(match u32::from(c) {
                code @ ..=0xFF => format!(r"\x{code:02X}"),
                code => format!(r"\x{{{code:X}}}"),
            })
        },
        brackets: Brackets::Escaped,
        subtraction: None,
        nothing: Some(r"[^\s\S]"),
        // `ß` folds with `ẞ` but has no capital, so an engine that goes by capitals misses it.
        explicit_capitals: "ẞ",
    };
}

impl Mode {
    /// No flags.
    pub const PLAIN: Mode = Mode::flags("");

    /// A mode that is set from outside the pattern.
    pub const fn flags(flags: &'static str) -> Mode {
        Mode { flags, prefix: "" }
    }

    /// A mode that the pattern sets itself.
    pub const fn prefix(prefix: &'static str) -> Mode {
        Mode { flags: "", prefix }
    }
}

impl References {
    /// Nothing refers to a group.
    pub const NONE: References = References {
        highest: 0,
        forward: false,
        caseless: &[],
        conditionals: false,
        perl_extensions: false,
    };

    /// Backreferences to the groups up to `highest`, once they have closed.
    pub const fn up_to(highest: u32) -> References {
        References { highest, ..References::NONE }
    }
}
