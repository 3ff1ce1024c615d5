//! The character classes of glibc's C and C.UTF-8 locales.

use std::sync::OnceLock;

use polyrex_ir::CharSet;
use polyrex_syntax::sets::{NO_BREAK_SPACE, unicode};
use polyrex_syntax::{Options, cached};
use polyrex_unicode::{cased_chars, simple_lower, simple_upper};

/// What the characters are, and which of them have classes and case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Locale {
    /// Bytes, of which only ASCII has classes and case.
    C,
    /// All of Unicode.
    Utf8,
}

/// What `[:name:]` can name.
#[derive(Clone, Copy)]
pub(crate) enum Class {
    Alnum,
    Alpha,
    Blank,
    Cntrl,
    Digit,
    Graph,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Xdigit,
}

/// A set for each class, computed when first used.
pub(crate) struct ClassCache([OnceLock<CharSet>; Class::ALL.len()]);

impl ClassCache {
    pub const fn new() -> ClassCache {
        ClassCache([const { OnceLock::new() }; Class::ALL.len()])
    }

    pub fn get(&self, class: Class, compute: impl FnOnce() -> CharSet) -> CharSet {
        self.0[class as usize].get_or_init(compute).clone()
    }
}

impl Locale {
    pub fn of(options: &Options) -> Locale {
        if options.single_byte { Locale::C } else { Locale::Utf8 }
    }

    pub fn last_char(self) -> char {
        match self {
            Locale::C => '\u{FF}',
            Locale::Utf8 => char::MAX,
        }
    }

    pub fn all(self) -> CharSet {
        CharSet::range('\0', self.last_char())
    }

    pub fn class(self, class: Class) -> CharSet {
        static CLASSES: ClassCache = ClassCache::new();
        self.classified(CLASSES.get(class, || class.definition()))
    }

    /// The characters of GNU's `\w`.
    pub fn word(self) -> CharSet {
        self.classified(cached!(Locale::Utf8.class(Class::Alnum).union(&CharSet::single('_'))))
    }

    /// The part of `set` that has classes and case in this locale.
    pub fn classified(self, set: CharSet) -> CharSet {
        match self {
            Locale::C => set.intersection(&CharSet::range('\0', '\x7F')),
            Locale::Utf8 => set,
        }
    }
}

impl Class {
    pub const ALL: [(&str, Class); 12] = [
        ("alnum", Class::Alnum),
        ("alpha", Class::Alpha),
        ("blank", Class::Blank),
        ("cntrl", Class::Cntrl),
        ("digit", Class::Digit),
        ("graph", Class::Graph),
        ("lower", Class::Lower),
        ("print", Class::Print),
        ("punct", Class::Punct),
        ("space", Class::Space),
        ("upper", Class::Upper),
        ("xdigit", Class::Xdigit),
    ];

    pub fn named(name: &str) -> Option<Class> {
        Class::ALL.into_iter().find_map(|(known, class)| (known == name).then_some(class))
    }

    /// The members in C.UTF-8.
    fn definition(self) -> CharSet {
        let class = |class| Locale::Utf8.class(class);
        let breaking_spaces = || unicode(&["Zs"]).difference(&NO_BREAK_SPACE);
        match self {
            Class::Alnum => unicode(&["Alphabetic", "Nd"]),
            // C allows only 0 to 9 in `digit`, so other scripts' digits pass for letters.
            Class::Alpha => class(Class::Alnum).difference(&class(Class::Digit)),
            Class::Blank => breaking_spaces().union(&CharSet::single('\t')),
            Class::Cntrl => unicode(&["Cc", "Zl", "Zp"]),
            Class::Digit => CharSet::range('0', '9'),
            Class::Graph => class(Class::Print).difference(&class(Class::Space)),
            Class::Lower => unicode(&["Lowercase"]).union(&changed_by(simple_upper)),
            Class::Print => class(Class::Cntrl).union(&unicode(&["Cn"])).complement(),
            Class::Punct => class(Class::Graph).difference(&class(Class::Alnum)),
            Class::Space => [CharSet::range('\t', '\r'), breaking_spaces(), unicode(&["Zl", "Zp"])]
                .into_iter()
                .collect(),
            Class::Upper => unicode(&["Uppercase"]).union(&changed_by(simple_lower)),
            Class::Xdigit => CharSet::from_table(&[('0', '9'), ('A', 'F'), ('a', 'f')]),
        }
    }
}

fn changed_by(mapping: fn(char) -> char) -> CharSet {
    cased_chars().filter(|&c| mapping(c) != c).collect()
}
