//! The parser's state, and the rules from a whole expression down to an atom.

use std::cell::RefCell;

use nom::Parser as _;
use nom::character::complete::{anychar, char};
use polyrex_ir::{
    Assertion, CharSet, Error, Groups, LineBreaks, Node, Pattern, Rules, Scope, Span, SplitRules,
};
use polyrex_syntax::{Context, Failure, Options, Parsed, fail};

use crate::flags::Flags;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Xsd10,
    Xsd11,
    XPath,
}

/// Where a rule is used. The `x` flag does not reach into classes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    InClass,
    Outside,
}

pub(crate) struct Parser<'a> {
    pub context: Context<'a>,
    pub language: Language,
    pub flags: Flags,
    /// For each group opened so far, whether it has been closed.
    pub closed: RefCell<Vec<bool>>,
}

const SCHEMA_RULES: Rules = Rules { scope: Scope::WholeText, ..Rules::BACKTRACKING };

const XPATH_RULES: Rules = Rules {
    split: SplitRules { pieces_of_empty_text: Some(0), ..SplitRules::KEEP_ALL },
    empty_separator_error: Some("FORX0003"),
    ..Rules::BACKTRACKING
};

const NOT_LF_OR_CR: CharSet =
    CharSet::from_table(&[('\0', '\t'), ('\x0B', '\x0C'), ('\x0E', char::MAX)]);

/// About the bytes of the nodes that spell `$` under the `m` flag.
const LINE_END_SIZE: usize = 12 * size_of::<Node>();

pub(crate) fn parse(language: Language, source: &str, options: &Options) -> Result<Pattern, Error> {
    let parser = Parser {
        context: Context::new(source, options.limits),
        language,
        flags: Flags::parse(language, &options.flags)?,
        closed: RefCell::default(),
    };
    let root = if parser.flags.literal { parser.plain_text(source) } else { parser.whole(source) };
    let root = parser.context.finish(root)?;
    let mut groups = Groups::default();
    groups.extend_to(parser.groups_opened());
    Ok(Pattern::new(root, groups, if parser.is_xpath() { XPATH_RULES } else { SCHEMA_RULES }))
}

impl Parser<'_> {
    pub(crate) fn is_xpath(&self) -> bool {
        self.language == Language::XPath
    }

    /// Passes what the `x` flag deletes, which may stand even inside an escape or a number.
    pub(crate) fn skip<'i>(&self, place: Place, input: &'i str) -> &'i str {
        if self.flags.ignore_whitespace && place == Place::Outside {
            input.trim_start_matches([' ', '\t', '\n', '\r'])
        } else {
            input
        }
    }

    /// The character `c`, outside a class.
    pub(crate) fn symbol(&self, c: char) -> impl Fn(&str) -> Parsed<'_, char> {
        move |input| char(c).parse(self.skip(Place::Outside, input))
    }

    /// A syntax error over what lies between two inputs, with what the user may have meant.
    pub(crate) fn hinted_error(
        &self,
        (before, after): (&str, &str),
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> nom::Err<Failure> {
        fail(Error::syntax(self.context.span(before, after), message).with_hint(hint))
    }

    fn plain_text<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let chars = (input.char_indices())
            .map(|(start, c)| self.literal(c, Span::new(start, start + c.len_utf8())));
        Ok(("", Node::concat(chars.collect(), self.context.span(input, ""))))
    }

    fn whole<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (rest, node) = self.reg_exp(input)?;
        match rest.strip_prefix(')') {
            Some(after) => Err(self.context.syntax_error(rest, after, "unmatched `)`")),
            None => Ok((rest, node)),
        }
    }

    /// `regExp ::= branch ('|' branch)*`
    pub(crate) fn reg_exp<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (mut branches, mut next) = (Vec::new(), input);
        loop {
            let (rest, branch) = self.branch(next)?;
            branches.push(branch);
            match rest.strip_prefix('|') {
                Some(after) => next = after,
                None => {
                    return Ok((rest, Node::alternation(branches, self.context.span(input, rest))));
                }
            }
        }
    }

    /// `branch ::= piece*`, where `piece ::= atom quantifier?`
    fn branch<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (mut pieces, mut rest) = (Vec::new(), self.skip(Place::Outside, input));
        while !rest.is_empty() && !rest.starts_with(['|', ')']) {
            let (after, atom) =
                if rest.starts_with('(') { self.group(rest) } else { self.flat_atom(rest) }?;
            let (after, piece) = self.quantified(atom, rest, after)?;
            pieces.push(piece);
            rest = self.skip(Place::Outside, after);
        }
        Ok((rest, Node::concat(pieces, self.context.span(input, rest))))
    }

    /// Any atom but a group.
    #[inline(never)]
    fn flat_atom<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (rest, c) = anychar(input)?;
        let span = self.context.span(input, rest);
        let node = match c {
            '[' => {
                let (rest, set) = self.char_class_expr(input)?;
                return Ok((rest, Node::set(set, self.context.span(input, rest))));
            }
            '\\' => return self.escape_atom(input),
            '.' if self.flags.dot_all => Node::set(CharSet::all(), span),
            '.' => Node::set(NOT_LF_OR_CR, span),
            '^' if self.is_xpath() => self.start_anchor(span),
            '$' if self.is_xpath() => self.end_anchor(span)?,
            '?' | '*' | '+' | '{' | '}' | ']' => {
                let message = match c {
                    '}' | ']' => format!("unmatched `{c}`"),
                    _ => format!("`{c}` has nothing to repeat"),
                };
                let hint = format!("write `\\{c}` for the character itself");
                return Err(self.hinted_error((input, rest), message, hint));
            }
            _ => self.literal(c, span),
        };
        Ok((rest, node))
    }

    fn start_anchor(&self, span: Span) -> Node {
        let line_start = Assertion::LineStart {
            breaks: LineBreaks::LINE_FEED,
            at_text_start: true,
            in_empty_text: true,
            after_final_break: false,
        };
        Node::assertion(if self.flags.multi_line { line_start } else { Assertion::TextStart }, span)
    }

    fn end_anchor(&self, span: Span) -> Result<Node, nom::Err<Failure>> {
        let text_end = Node::assertion(Assertion::TextEnd, span);
        if !self.flags.multi_line {
            return Ok(text_end);
        }
        self.context.charge(LINE_END_SIZE, span)?;
        // No line follows a final LF, so none ends there.
        let unterminated = vec![text_end, Node::lookbehind(true, Node::char('\n', span), span)];
        let before_lf = Assertion::LineEnd { breaks: LineBreaks::LINE_FEED, at_text_end: false };
        let ends = vec![Node::assertion(before_lf, span), Node::concat(unterminated, span)];
        Ok(Node::alternation(ends, span))
    }
}
