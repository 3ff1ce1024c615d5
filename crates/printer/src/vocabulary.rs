//! What the spellings of a notation mean in one of its modes, learnt once by reading each.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use polyrex_ir::{
    Assertion, CharSet, Direction, Error, Folding, Kind, Limits, Node, Pattern, Rules, UnsetGroup,
};
use polyrex_syntax::notation::{Mode, Notation, Property};
use polyrex_syntax::spelling::property_names;
use polyrex_syntax::{Dialect, Options};
use polyrex_unicode::{
    NamedSet, binary_property, blocks, general_categories, present_in, scripts,
    scripts_with_extensions,
};

/// The binary properties that every engine with any has, under these names.
const BINARY_PROPERTIES: [&str; 7] =
    ["Alphabetic", "Lowercase", "Uppercase", "White_Space", "Ideographic", "Join_Control", "Cased"];

/// Engines agree on the names of the first few blocks only, which are the Latin ones.
const PORTABLE_BLOCKS: usize = 4;

/// A set and its spelling.
pub(crate) struct Named {
    pub text: String,
    pub set: CharSet,
}

pub(crate) struct Vocabulary {
    dialect: &'static Dialect,
    pub notation: &'static Notation,
    pub mode: Mode,
    pub rules: Rules,
    pub is_caseless: bool,
    /// Sets that stand alone.
    pub sets: Vec<Named>,
    /// Sets that stand in a class.
    pub members: Vec<Named>,
    pub assertions: Vec<(&'static str, Assertion)>,
    /// The opener of the group, if any, in which a backreference compares by each rule.
    pub foldings: Vec<(&'static str, Folding)>,
    pub unset: UnsetGroup,
    pub behind: Option<Direction>,
    properties: OnceLock<Vec<Named>>,
}

type Modes = Arc<[Vocabulary]>;

impl Vocabulary {
    /// The vocabularies of the modes of `target`, in order.
    pub fn all(target: &'static Dialect) -> Modes {
        static LEARNT: LazyLock<Mutex<HashMap<&str, Modes>>> = LazyLock::new(Mutex::default);
        let learn = || target.notation.modes.iter().map(|&m| Self::learn(target, m)).collect();
        let mut learnt = LEARNT.lock().unwrap_or_else(PoisonError::into_inner);
        learnt.entry(target.name).or_insert_with(learn).clone()
    }

    fn learn(dialect: &'static Dialect, mode: Mode) -> Vocabulary {
        let notation = &dialect.notation;
        // Only a pattern that can tell the difference is sure to say that it counts code units.
        let rules = parse(dialect, ".", mode.flags, Limits::default())
            .map_or(Rules::BACKTRACKING, |pattern| pattern.rules);
        let mut this = Vocabulary {
            dialect,
            notation,
            mode,
            rules,
            is_caseless: false,
            sets: Vec::new(),
            members: Vec::new(),
            assertions: Vec::new(),
            foldings: Vec::new(),
            unset: UnsetGroup::Fails,
            behind: None,
            properties: OnceLock::new(),
        };
        this.is_caseless = this.read_set("a").is_some_and(|set| set.contains('A'));
        this.learn_sets();
        this.learn_backreferences();
        for &text in notation.assertions {
            if let Some(Kind::Assertion(assertion)) = this.read(text).as_ref().map(Node::kind) {
                this.assertions.push((text, (**assertion).clone()));
            }
        }
        if let Some(Kind::Look(look)) = this.read("(?<=a)").as_ref().map(Node::kind) {
            this.behind = Some(look.direction);
        }
        this
    }

    fn learn_sets(&mut self) {
        let named = |text: &str, set| Named { text: text.to_owned(), set };
        for &text in self.notation.members {
            let Some(set) = self.read_set(&format!("[{text}]")) else { continue };
            if self.read_set(text).as_ref() == Some(&set) {
                self.sets.push(named(text, set.clone()));
            }
            self.members.push(named(text, set));
        }
        for &text in self.notation.sets {
            self.sets.extend(self.read_set(text).map(|set| named(text, set)));
        }
    }

    fn learn_backreferences(&mut self) {
        let group = if self.notation.operators.basic { r"\(a\)" } else { "(a)" };
        for &opener in [""].iter().chain(self.notation.references.caseless) {
            let closer = if opener.is_empty() { "" } else { ")" };
            let Some(probe) = self.read(&format!(r"{group}{opener}\1{closer}")) else { continue };
            if let Some(Kind::Backref(backref)) = probe.items().last().map(Node::kind) {
                self.foldings.push((opener, backref.folding));
                self.unset = backref.unset;
            }
        }
    }

    fn read(&self, text: &str) -> Option<Node> {
        let text = format!("{}{text}", self.mode.prefix);
        Some(parse(self.dialect, &text, self.mode.flags, Limits::default()).ok()?.root)
    }

    /// The set that `text` spells, if it spells one.
    pub fn read_set(&self, text: &str) -> Option<CharSet> {
        match self.read(text)?.kind() {
            Kind::Set(set) => Some(set.clone()),
            _ => None,
        }
    }

    /// The spelling of `assertion`: `preferred` if that is one, or else the most usual.
    pub fn spelling(&self, assertion: &Assertion, preferred: &str) -> Option<&'static str> {
        let spellings = self.assertions.iter().filter(|(_, known)| known == assertion);
        spellings.map(|&(text, _)| text).min_by_key(|&text| text != preferred)
    }

    /// Every `\p{..}` and `\P{..}`.
    pub fn properties(&self) -> &[Named] {
        self.properties.get_or_init(|| {
            let both = properties(self.notation).flat_map(|(name, set)| {
                let complement = Named { text: format!(r"\P{{{name}}}"), set: set.complement() };
                [Named { text: format!(r"\p{{{name}}}"), set }, complement]
            });
            let as_read = |Named { text, set }| {
                let read = self.read_set(&text)?;
                // A property of code units lacks the characters that take two.
                (read == set || self.rules.counts_code_units).then_some(Named { text, set: read })
            };
            both.filter_map(as_read).collect()
        })
    }
}

/// What `text` means in `dialect`.
pub(crate) fn parse(
    dialect: &Dialect,
    text: &str,
    flags: &str,
    limits: Limits,
) -> Result<Pattern, Error> {
    (dialect.parse)(text, &Options { flags: flags.into(), limits, ..Options::default() })
}

/// The names that `notation` may have between the braces of `\p{..}`, with their sets.
fn properties(notation: &Notation) -> impl Iterator<Item = (String, CharSet)> {
    let by_long_name = |prefix: &str, sets: &[NamedSet]| -> Vec<_> {
        let known = sets.iter().filter(|script| script.long_name() != "Unknown");
        known.map(|script| (format!("{prefix}{}", script.long_name()), script.set())).collect()
    };
    let all = notation.properties.iter().flat_map(move |&property| match property {
        Property::Category => (general_categories().iter())
            .filter(|category| category.short_name() != "LC")
            .map(|category| (category.short_name().to_owned(), category.set()))
            .collect(),
        Property::Binary(prefix) => (BINARY_PROPERTIES.iter())
            .filter_map(|name| Some((format!("{prefix}{name}"), binary_property(name)?)))
            .collect(),
        Property::Script(prefix) => by_long_name(prefix, scripts()),
        Property::ScriptExtensions(prefix) => by_long_name(prefix, scripts_with_extensions()),
        Property::Block(prefix) => (blocks().iter().take(PORTABLE_BLOCKS))
            .map(|block| (format!("{prefix}{}", block.name.replace(' ', "")), block.set()))
            .collect(),
    });
    all.filter(|(name, set)| name == "Cn" || is_established(set))
}

/// Whether `set` has a character of Unicode 14. A later script is an error to many engines in use.
fn is_established(set: &CharSet) -> bool {
    static ESTABLISHED: LazyLock<CharSet> =
        LazyLock::new(|| present_in("14.0").unwrap_or_default());
    !set.is_disjoint(&ESTABLISHED)
}

/// Whether a `\p{..}` in `text` names a script that is not established.
pub(crate) fn names_new_script(text: &str) -> bool {
    static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
        let new =
            scripts().iter().filter(|it| it.long_name() != "Unknown" && !is_established(&it.set()));
        let names = new.flat_map(|script| [script.short_name(), script.long_name()]);
        names.map(|name| name.replace('_', "").to_lowercase()).collect()
    });
    property_names(text).any(|name| NAMES.iter().any(|new| name.ends_with(new)))
}
