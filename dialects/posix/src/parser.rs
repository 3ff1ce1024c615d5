//! The state that the grammar rules share.

use std::cell::{Cell, RefCell};

use polyrex_ir::{CharSet, Error, Groups, Node, Pattern, Preference, Rules, Span, Stepping};
use polyrex_syntax::{Context, Options};

use crate::flags::Flags;
use crate::locale::Locale;
use crate::syntax::Syntax;

const RULES: Rules = Rules {
    preference: Preference::Longest,
    stepping: Stepping::NoEmptyAfterMatch,
    ..Rules::BACKTRACKING
};

pub(crate) struct PatternParser<'a> {
    pub cx: Context<'a>,
    pub syntax: Syntax,
    pub flags: Flags,
    pub locale: Locale,
    pub groups: RefCell<Groups>,
    /// A bit for each of the groups 1 to 9 that a back-reference may name from here.
    pub referable: Cell<u16>,
}

pub(crate) fn parse(syntax: Syntax, source: &str, options: &Options) -> Result<Pattern, Error> {
    let parser = PatternParser {
        cx: Context::new(source, options.limits),
        syntax,
        flags: Flags::parse(syntax, &options.flags)?,
        locale: Locale::of(options),
        groups: RefCell::default(),
        referable: Cell::new(0),
    };
    parser.check_encoding()?;
    let root = parser.cx.finish(parser.alternation(source, false))?;
    Ok(Pattern::new(root, parser.groups.into_inner(), RULES))
}

impl PatternParser<'_> {
    fn check_encoding(&self) -> Result<(), Error> {
        let source = self.cx.source();
        let Some(at) = source.find(|c| c > self.locale.last_char()) else { return Ok(()) };
        let message = "a character above U+00FF in a single-byte pattern";
        Err(Error::syntax(self.cx.span_of_next(&source[at..]), message)
            .with_code("REG_BADPAT")
            .with_hint("write each of its bytes as a character up to U+00FF"))
    }

    /// An ordinary character.
    pub fn literal(&self, c: char, span: Span) -> Node {
        Node::set(self.spellings(c), span)
    }

    /// The characters that `c` matches.
    pub fn spellings(&self, c: char) -> CharSet {
        if self.flags.ignore_case { self.locale.equal_ignoring_case(c) } else { CharSet::single(c) }
    }

    /// What `.` and `[^...]` choose from.
    pub fn any_character(&self) -> CharSet {
        let all = self.locale.all();
        if self.flags.newline { all.difference(&CharSet::single('\n')) } else { all }
    }

    /// A syntax error over what lies between two inputs, with its `REG_*` code.
    #[cold]
    pub fn error(
        &self,
        before: &str,
        after: &str,
        code: &'static str,
        message: impl Into<String>,
    ) -> Error {
        Error::syntax(self.cx.span(before, after), message).with_code(code)
    }

    /// The flavor to name in a hint.
    pub fn gnu_name(&self) -> &'static str {
        self.syntax.gnu().name()
    }
}

/// The text between two inputs.
pub(crate) fn between<'i>(before: &'i str, after: &str) -> &'i str {
    &before[..before.len() - after.len()]
}
