//! What starts with `(*`: backtracking verbs, and groups that are spelled in words.

use nom::Parser as _;
use nom::bytes::complete::{take_till, take_while};
use nom::combinator::{map_opt, opt};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, Node, Verb};
use polyrex_syntax::{Parsed, char, fail, required};

use crate::group::{Group, Opening};
use crate::parser::Parser;

fn label(input: &str) -> Parsed<'_, &str> {
    terminated(take_while(|c: char| c.is_ascii_lowercase() || c == '_'), char(':')).parse(input)
}

/// `pla:` and its kin.
pub(crate) fn alphabetic_group(input: &str) -> Parsed<'_, Group> {
    map_opt(label, |name| match name {
        "pla" | "positive_lookahead" => Some(Group::ahead(false)),
        "nla" | "negative_lookahead" => Some(Group::ahead(true)),
        "plb" | "positive_lookbehind" => Some(Group::behind(false)),
        "nlb" | "negative_lookbehind" => Some(Group::behind(true)),
        "atomic" => Some(Group::Atomic),
        _ => None,
    })
    .parse(input)
}

impl<'a> Parser<'a> {
    /// What follows the `(*` at `start`.
    pub fn starred(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Opening> {
        if let Ok((rest, group)) = alphabetic_group(input) {
            // Perl counts `(*atomic:` among the lookarounds, in which `\K` is an error.
            self.in_lookaround = true;
            return Ok((rest, Opening::Group(group)));
        }
        if let Ok((rest, "sr" | "script_run" | "asr" | "atomic_script_run")) = label(input) {
            self.refuse(start, rest, "script runs are not supported");
            return Ok((rest, Opening::Group(Group::Plain)));
        }
        self.verb(start, input).map(|(rest, ())| (rest, Opening::Complete))
    }

    fn verb(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, ()> {
        let argument = opt(preceded(char(':'), take_till(|c| c == ')')));
        let name = take_till(|c| c == ':' || c == ')');
        let close = required(char(')'), |_| fail(self.unclosed_group(start)));
        let (rest, (name, argument)) = terminated((name, argument), close).parse(input)?;
        let span = self.cx.span(start, rest);
        // The other verbs' arguments only set `$REGMARK` and `$REGERROR`; `(*SKIP:name)` does
        // not see them.
        let verb = match (name, argument.filter(|argument| !argument.is_empty())) {
            ("F" | "FAIL", _) => None,
            ("ACCEPT", _) => Some(Verb::Accept),
            ("COMMIT", _) => Some(Verb::Commit),
            ("PRUNE", _) => Some(Verb::Prune),
            ("THEN", _) => Some(Verb::Then),
            ("SKIP", None) => Some(Verb::Skip),
            ("SKIP", Some(mark)) => Some(Verb::SkipToMark(self.mark(mark))),
            ("" | "MARK", Some(mark)) => Some(Verb::Mark(self.mark(mark))),
            ("" | "MARK", None) => return Err(fail(Error::syntax(span, "a mark needs a name"))),
            _ => {
                return Err(fail(
                    Error::syntax(span, "unknown verb").with_hint(
                        "the verbs are ACCEPT, COMMIT, FAIL, MARK, PRUNE, SKIP and THEN",
                    ),
                ));
            }
        };
        self.push(verb.map_or_else(|| Node::fail(span), |verb| Node::verb(verb, span)));
        Ok((rest, ()))
    }

    fn mark(&mut self, name: &str) -> u32 {
        let next = self.marks.len() as u32;
        *self.marks.entry(name.to_owned()).or_insert(next)
    }
}
