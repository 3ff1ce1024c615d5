//! Calls `regex-syntax`, and puts its errors in our terms.

use polyrex_ir::{EmptyIteration, Error, Groups, Limit, Pattern, Rules, Span, Stepping};
use polyrex_syntax::{Context, Options};
use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{self, ErrorKind};

use crate::flags::Flags;
use crate::lower::Lowering;

const RULES: Rules = Rules {
    empty_iteration: EmptyIteration::FailsOnRevisit,
    stepping: Stepping::NoEmptyAfterMatch,
    ..Rules::BACKTRACKING
};

/// About the most bytes of syntax tree that a byte of the pattern makes.
const TREE_PER_BYTE: usize = 64;

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let (flags, limits) = (Flags::from_letters(&options.flags)?, options.limits);
    if source.len().saturating_mul(TREE_PER_BYTE) > limits.size {
        return Err(Error::limit(Limit::Size, limits.size));
    }
    let mut builder = ParserBuilder::new();
    builder.ignore_whitespace(options.flags.contains('x'));
    builder.nest_limit(u32::try_from(limits.tree_depth()).unwrap_or(u32::MAX));
    let ast = builder.build().parse(source).map_err(|error| match error.kind() {
        ErrorKind::NestLimitExceeded(_) => {
            Error::limit(Limit::Nesting, limits.nesting).at(span(error.span()))
        }
        _ => syntax_error(&error),
    })?;
    let cx = &Context::new(source, limits);
    let mut lowering =
        Lowering { cx, flags, groups: Groups::default(), depth: 0, is_discarded: false };
    let root = cx.finish(lowering.node(&ast).map(|root| ("", root)))?;
    Ok(Pattern::new(root, lowering.groups, RULES))
}

pub(crate) fn span(span: &ast::Span) -> Span {
    Span::new(span.start.offset, span.end.offset)
}

fn syntax_error(error: &ast::Error) -> Error {
    let hint = match error.kind() {
        ErrorKind::UnsupportedLookAround => {
            "match the text around it too, and capture the part that you want"
        }
        ErrorKind::UnsupportedBackreference => "capture both parts, and compare them in code",
        ErrorKind::RepetitionCountDecimalEmpty | ErrorKind::RepetitionCountUnclosed => {
            r"write {0,n} for at most n, and \{ for a brace"
        }
        ErrorKind::RepetitionMissing => "put a backslash before it for the character",
        ErrorKind::FlagUnrecognized => "the inline flags are i m s x R U u",
        ErrorKind::GroupUnopened => r"write \) for a parenthesis",
        ErrorKind::GroupUnclosed => r"write \( for a parenthesis",
        ErrorKind::ClassUnclosed => r"classes nest, so write \[ for a bracket inside one too",
        _ => return Error::syntax(span(error.span()), error.kind().to_string()),
    };
    Error::syntax(span(error.span()), error.kind().to_string()).with_hint(hint)
}
