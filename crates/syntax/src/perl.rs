//! The syntax that Perl and PCRE2 have in common, beyond what most flavors have.

use std::collections::HashMap;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::combinator::{map_opt, opt, recognize, value};
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{
    Assertion, BehindOrder, CharSet, Condition, Direction, Error, GroupList, LineBreaks, Node,
    Span, Verb,
};

use crate::group::{conditional, lookaround};
use crate::{Checked, Context, Parsed, char, fail, required};

/// `^` under `m`. A line feed that ends the text starts no line.
pub const LINE_START: Assertion = Assertion::LineStart {
    breaks: LineBreaks::LINE_FEED,
    at_text_start: true,
    in_empty_text: true,
    after_final_break: false,
};

/// What may stand just inside any braces, and is skipped in a class under `xx`.
pub const BLANKS: [char; 2] = [' ', '\t'];

/// What a group does with its branches.
#[derive(Clone, Debug)]
pub enum Group {
    /// `(?:...)`.
    Plain,
    /// `(?|...)`, where each branch numbers its groups from the same start.
    BranchReset,
    /// `(...)`, or a named group.
    Capture(u32),
    /// `(?>...)`.
    Atomic,
    /// A lookaround.
    Look {
        /// The side that it looks at.
        direction: Direction,
        /// Whether the body must fail.
        negated: bool,
    },
    /// `(?(condition)...)`.
    Conditional(Box<Condition>),
    /// `(?(DEFINE)...)`, whose groups are only there to be called.
    Define,
}

impl Group {
    /// The node of a group with these branches.
    pub fn close(self, branches: Vec<Node>, span: Span) -> Checked<Node> {
        let body = |branches| Node::alternation(branches, span);
        Ok(match self {
            Group::Plain | Group::BranchReset => body(branches),
            Group::Capture(index) => Node::capture(index, body(branches), span),
            Group::Atomic => Node::atomic(body(branches), span),
            Group::Look { direction, negated } => {
                Node::look(direction, negated, body(branches), span)
            }
            Group::Conditional(condition) => conditional(*condition, branches, span)?,
            Group::Define if branches.len() > 1 => {
                return Err(fail(Error::syntax(span, "(?(DEFINE)...) cannot have branches")));
            }
            Group::Define => conditional(Condition::GroupSet(GroupList::new()), branches, span)?,
        })
    }
}

/// The groups that a symbol after `(?` opens.
pub fn symbol(input: &str) -> Parsed<'_, Group> {
    alt((
        value(Group::Plain, char(':')),
        value(Group::BranchReset, char('|')),
        value(Group::Atomic, char('>')),
        lookaround(BehindOrder::Farthest)
            .map(|(direction, negated)| Group::Look { direction, negated }),
    ))
    .parse(input)
}

/// A word in lower case and a colon, after `(*`.
pub fn label(input: &str) -> Parsed<'_, &str> {
    terminated(take_while(|c: char| c.is_ascii_lowercase() || c == '_'), char(':')).parse(input)
}

/// `pla:` and its kin, after `(*`.
pub fn alphabetic_group(input: &str) -> Parsed<'_, Group> {
    let look = |direction, negated| Some(Group::Look { direction, negated });
    let behind = Direction::Behind(BehindOrder::Farthest);
    map_opt(label, move |name| match name {
        "pla" | "positive_lookahead" => look(Direction::Ahead, false),
        "nla" | "negative_lookahead" => look(Direction::Ahead, true),
        "plb" | "positive_lookbehind" => look(behind, false),
        "nlb" | "negative_lookbehind" => look(behind, true),
        "atomic" => Some(Group::Atomic),
        _ => None,
    })
    .parse(input)
}

/// The `<` or `'` before a name. It gives the character that closes the name.
pub fn name_quote(input: &str) -> Parsed<'_, char> {
    alt((value('>', char('<')), char('\''))).parse(input)
}

/// The number of each name that a verb uses.
#[derive(Debug, Default)]
pub struct Marks(HashMap<String, u32>);

impl Marks {
    /// A backtracking verb, after the `(*` at `start`.
    pub fn verb<'a>(&mut self, cx: &Context<'_>, start: &str, input: &'a str) -> Parsed<'a, Node> {
        let argument = opt(preceded(char(':'), take_till(|c| c == ')')));
        let name = take_till(|c| c == ':' || c == ')');
        let close = required(char(')'), |_| cx.unclosed_group(start));
        let (rest, (name, argument)) = terminated((name, argument), close).parse(input)?;
        let span = cx.span(start, rest);
        // The other verbs' arguments are only reported to the caller; `(*SKIP:name)` does not see them.
        let verb = match (name, argument.filter(|argument| !argument.is_empty())) {
            ("F" | "FAIL", _) => return Ok((rest, Node::fail(span))),
            ("ACCEPT", _) => Verb::Accept,
            ("COMMIT", _) => Verb::Commit,
            ("PRUNE", _) => Verb::Prune,
            ("THEN", _) => Verb::Then,
            ("SKIP", None) => Verb::Skip,
            ("SKIP", Some(mark)) => Verb::SkipToMark(self.number(mark)),
            ("" | "MARK", Some(mark)) => Verb::Mark(self.number(mark)),
            ("" | "MARK", None) => return Err(cx.syntax_error(start, rest, "a mark needs a name")),
            _ => {
                let hint = "the verbs are ACCEPT, COMMIT, FAIL, MARK, PRUNE, SKIP and THEN";
                return Err(cx.hinted_error(start, rest, "unknown verb", hint));
            }
        };
        Ok((rest, Node::verb(verb, span)))
    }

    fn number(&mut self, name: &str) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(name.to_owned()).or_insert(next)
    }
}

/// Skips `(?#...)`, and if the syntax is `extended`, whitespace and `#` comments.
pub fn comments_and_spaces<'a>(cx: &Context<'_>, input: &'a str, extended: bool) -> Parsed<'a, ()> {
    let comment = |input| crate::group::comment(cx, input);
    if !extended {
        return many0_count(comment).map(drop).parse(input);
    }
    let line_comment = recognize((char('#'), take_till(|c| c == '\n')));
    many0_count(alt((take_while1(is_pattern_space), comment, line_comment))).map(drop).parse(input)
}

/// The text before the next `}`, without blanks at its ends, and then the brace. It belongs to the
/// escape at `start`.
pub fn up_to_brace<'a>(cx: &Context<'_>, start: &str, input: &'a str) -> Parsed<'a, &'a str> {
    let text = terminated(take_until("}"), tag("}")).map(|text: &str| text.trim_matches(BLANKS));
    required(text, |at| cx.syntax_error(start, at, "missing } in the escape")).parse(input)
}

/// Unicode's `Pattern_White_Space`, which never changes.
pub fn is_pattern_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}')
}

/// `\R` over these `breaks`. It never gives back half of a CR LF.
pub fn line_break(cx: &Context<'_>, breaks: &CharSet, span: Span) -> Checked<Node> {
    const NODES: usize = 8;
    cx.charge(NODES * size_of::<Node>(), span)?;
    let [cr, lf] = ['\r', '\n'].map(|c| Node::char(c, span));
    let after_cr = Node::alternation(vec![lf.clone(), Node::lookahead(true, lf, span)], span);
    let others = Node::set(breaks.difference(&CharSet::single('\r')), span);
    Ok(Node::alternation(vec![Node::concat(vec![cr, after_cr], span), others], span))
}

/// Writes a pattern that matches `text` literally, even under `x`.
pub fn quote(text: &str) -> String {
    crate::escape::backslashed(text, |c| {
        (c.is_ascii_punctuation() && c != '_') || is_pattern_space(c)
    })
}
