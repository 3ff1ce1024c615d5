//! The parser's state, and the rules from a whole pattern down to a sequence.

use nom::Parser as _;
use polyrex_ir::{Error, Groups, Node, Pattern, Rules, Scope, SplitRules};
use polyrex_syntax::{Context, Options, Parsed, char, forbidden, text};

use crate::flags::Flags;
use crate::token::Place;

const SCHEMA_RULES: Rules = Rules { scope: Scope::WholeText, ..Rules::BACKTRACKING };

const XPATH_RULES: Rules = Rules {
    split: SplitRules { pieces_of_empty_text: Some(0), ..SplitRules::KEEP_ALL },
    empty_separator_error: Some("FORX0003"),
    ..Rules::BACKTRACKING
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Xsd10,
    Xsd11,
    XPath,
}

pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub language: Language,
    pub flags: Flags,
    pub groups: Groups,
    /// The groups around this place, which a backreference cannot name.
    pub open_groups: Vec<u32>,
}

pub(crate) fn parse(language: Language, source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(language, &options.flags)?;
    let cx = &Context::new(source, options.limits);
    let mut parser =
        Parser { cx, language, flags, groups: Groups::default(), open_groups: Vec::new() };
    let root = cx.finish(parser.pattern(source))?;
    let rules = if parser.is_xpath() { XPATH_RULES } else { SCHEMA_RULES };
    Ok(Pattern::new(root, parser.groups, rules))
}

impl<'a> Parser<'a> {
    pub fn is_xpath(&self) -> bool {
        self.language == Language::XPath
    }

    fn pattern(&mut self, input: &'a str) -> Parsed<'a, Node> {
        if self.flags.literal {
            return Ok(("", text::plain(input, |c, span| self.literal(c, span))));
        }
        let (rest, root) = self.alternation(input)?;
        forbidden(char(')'), |at, after| self.cx.syntax_error(at, after, "unmatched `)`"))
            .parse(rest)?;
        Ok((rest, root))
    }

    /// `regExp ::= branch ('|' branch)*`
    pub fn alternation(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let (mut branches, mut next) = (Vec::new(), input);
        loop {
            let (rest, ()) = self.sequence(next, &mut branches)?;
            let Some(after) = rest.strip_prefix('|') else {
                return Ok((rest, Node::alternation(branches, self.cx.span(input, rest))));
            };
            next = after;
        }
    }

    /// `branch ::= piece*`, which is added to `branches`.
    fn sequence(&mut self, input: &'a str, branches: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (mut items, mut rest) = (Vec::new(), input);
        loop {
            rest = self.skip(Place::Outside, rest);
            (rest, ()) = match rest.as_bytes().first() {
                None | Some(b'|' | b')') => break,
                Some(b'(') => self.group(rest, &mut items),
                Some(_) => self.term(rest, &mut items),
            }?;
        }
        branches.push(Node::concat(items, self.cx.span(input, rest)));
        Ok((rest, ()))
    }
}
