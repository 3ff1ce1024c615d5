//! The state that the grammar rules share.

use std::cell::RefCell;

use polyrex_ir::{CharSet, Error, Groups, Node, Pattern, Rules, Span};
use polyrex_syntax::{Context, Failure, Options, fail};

use crate::macros::{self, Call, Macros};
use crate::sets;

/// What lasts for the whole pattern, through every macro that it calls.
pub(crate) struct Shared<'a> {
    pub cx: Context<'a>,
    pub ignore_case: bool,
    pub lexing: bool,
    pub groups: RefCell<Groups>,
    pub macros: Macros<'a>,
}

/// Parses the pattern itself, or the text of one macro.
pub(crate) struct PatternParser<'a> {
    pub shared: &'a Shared<'a>,
    /// The call whose macro is being read.
    pub within: Option<Call<'a>>,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    if let Some(letter) = options.flags.chars().find(|&letter| letter != 'i') {
        return Err(Error::unknown_flag(letter));
    }
    let shared = Shared {
        cx: Context::new(source, options.limits),
        ignore_case: options.flags.contains('i'),
        lexing: options.lexing,
        groups: RefCell::default(),
        macros: Macros::new(options.settings.table(macros::SETTING)),
    };
    let root = shared.cx.finish(PatternParser { shared: &shared, within: None }.whole(source))?;
    Ok(Pattern::new(root, shared.groups.take(), Rules::BACKTRACKING))
}

impl PatternParser<'_> {
    /// The span between two inputs. All that a macro makes has the span of its call in the pattern.
    pub fn span(&self, before: &str, after: &str) -> Span {
        match &self.within {
            Some(call) => call.span,
            None => self.shared.cx.span(before, after),
        }
    }

    /// A syntax error over what lies between two inputs.
    #[cold]
    pub fn error(&self, before: &str, after: &str, message: &str) -> Error {
        let span = self.span(before, after);
        match &self.within {
            Some(call) => Error::syntax(span, format!("{message}, in the macro `{}`", call.name)),
            None => Error::syntax(span, message),
        }
    }

    /// As [`PatternParser::error`], and it stops the parse.
    #[cold]
    pub fn reject(&self, before: &str, after: &str, message: &str) -> nom::Err<Failure> {
        fail(self.error(before, after, message))
    }

    /// An ordinary character.
    pub fn literal(&self, c: char, span: Span) -> Node {
        let set = CharSet::single(c);
        Node::set(if self.shared.ignore_case { sets::ignoring_case(&set) } else { set }, span)
    }
}
