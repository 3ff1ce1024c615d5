//! `{Name}`: a call to one of the user's macros, or to a built-in set.
//!
//! A call in the pattern is served in two passes. The first reads each macro that it reaches once,
//! to find errors and cycles and to add up the length of the expansion. Only if that fits the size
//! limit does the second build it, so macros that double forty times cost forty short parses.

use std::collections::{BTreeMap, HashMap};

use nom::Parser as _;
use nom::bytes::complete::take_while1;
use nom::sequence::delimited;
use polyrex_ir::{Node, Span};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Failure, Parsed, char, fail, required};

use crate::parser::Parser;
use crate::sets;
use crate::token::spaced;

/// The setting that holds the text of each macro by its name.
pub(crate) const SETTING: &str = "define_macro";

/// The user's macros, and how far the parser has got with them.
pub(crate) struct Macros<'a> {
    definitions: &'a BTreeMap<String, String>,
    lengths: HashMap<&'a str, Length>,
    /// The macros that are being read, from the outermost in.
    calls: Vec<Call<'a>>,
}

#[derive(Clone, Copy)]
struct Macro<'a> {
    name: &'a str,
    text: &'a str,
}

/// What the first pass knows of the bytes of text that a macro expands to.
#[derive(Clone, Copy)]
enum Length {
    BeingMeasured,
    Known(usize),
}

/// A macro that is being read.
pub(crate) struct Call<'a> {
    pub name: &'a str,
    /// The call in the pattern that led here.
    pub span: Span,
    pass: Pass,
}

#[derive(Clone, Copy)]
enum Pass {
    /// The first, with the length of the expansion so far.
    Measuring(usize),
    Building,
}

impl<'a> Macros<'a> {
    pub fn new(definitions: &'a BTreeMap<String, String>) -> Macros<'a> {
        Macros { definitions, lengths: HashMap::new(), calls: Vec::new() }
    }

    /// The innermost call, unless the parser is in the pattern itself.
    pub fn current_call(&self) -> Option<&Call<'a>> {
        self.calls.last()
    }

    #[inline(never)]
    fn get(&self, name: &str) -> Option<Macro<'a>> {
        self.definitions.get_key_value(name).map(|(name, text)| Macro { name, text })
    }

    #[inline(never)]
    fn enter(&mut self, name: &'a str, span: Span, pass: Pass) {
        if let Pass::Measuring(_) = pass {
            self.lengths.insert(name, Length::BeingMeasured);
        }
        self.calls.push(Call { name, span, pass });
    }

    #[inline(never)]
    fn leave(&mut self) {
        if let Some(Call { name, pass: Pass::Measuring(length), .. }) = self.calls.pop() {
            self.lengths.insert(name, Length::Known(length));
        }
    }
}

impl<'a> Parser<'a> {
    /// `{Name}`, which is added to `items` with its quantifier. That repeats the whole macro.
    #[inline(never)]
    pub fn macro_call(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (rest, name) = self.macro_name(input)?;
        let node = match self.macros.get(name) {
            Some(callee) => self.user_macro(callee, self.span(input, rest)),
            None => self.built_in_macro(input, rest, name),
        }?;
        self.quantified(input, rest, node, items)
    }

    #[inline(never)]
    fn macro_name(&self, input: &'a str) -> Parsed<'a, &'a str> {
        let name = take_while1(|c: char| c.is_alphanumeric() || "_-.".contains(c));
        required(delimited(spaced(char('{')), spaced(name), char('}')), |at| {
            let message = "`{` starts neither a count nor a macro";
            self.hinted_error(at, past_next(at), message, r"write `\{` for a brace")
        })
        .parse(input)
    }

    #[inline(never)]
    fn built_in_macro(&self, input: &str, rest: &str, name: &str) -> Checked<Node> {
        if let Some(set) = sets::built_in_macro(name) {
            return Ok(Node::set(set, self.span(input, rest)));
        }
        let defined = self.macros.definitions.keys().map(String::as_str);
        let mut known = defined.chain(sets::built_in_macro_names());
        let hint = match known.find(|known| known.eq_ignore_ascii_case(name)) {
            Some(known) => format!("names are case-sensitive: write `{{{known}}}`"),
            None => r"define it, or write `\{` for a brace".to_owned(),
        };
        Err(self.hinted_error(input, rest, &format!("unknown macro `{name}`"), &hint))
    }

    fn user_macro(&mut self, callee: Macro<'a>, span: Span) -> Checked<Node> {
        let length = self.expanded_length(callee, span)?;
        match self.macros.calls.last_mut().map(|call| &mut call.pass) {
            None => self.cx.charge(length.saturating_mul(size_of::<Node>()), span)?,
            Some(Pass::Measuring(so_far)) => {
                *so_far = so_far.saturating_add(length);
                return Ok(Node::empty(span));
            }
            Some(Pass::Building) => {}
        }
        self.read_macro(callee, span, Pass::Building)
    }

    /// The first pass, unless it has been made already.
    fn expanded_length(&mut self, callee: Macro<'a>, span: Span) -> Checked<usize> {
        if let Some(length) = self.known_length(callee.name)? {
            return Ok(length);
        }
        self.read_macro(callee, span, Pass::Measuring(callee.text.len()))?;
        Ok(self.known_length(callee.name)?.unwrap_or_default())
    }

    #[inline(never)]
    fn known_length(&self, name: &str) -> Checked<Option<usize>> {
        match self.macros.lengths.get(name) {
            None => Ok(None),
            Some(&Length::Known(length)) => Ok(Some(length)),
            Some(Length::BeingMeasured) => {
                Err(self.syntax_error("", "", &format!("the macro `{name}` calls itself")))
            }
        }
    }

    /// Parses a macro's text, one level deeper. Limits too are reported at the call.
    fn read_macro(&mut self, callee: Macro<'a>, span: Span, pass: Pass) -> Checked<Node> {
        self.macros.enter(callee.name, span, pass);
        let parsed = self.cx.nested(callee.text, |text| self.pattern(text));
        self.macros.leave();
        match parsed {
            Ok((_, node)) => Ok(node),
            Err(nom::Err::Failure(Failure::Fatal(error))) => Err(fail(error.at(span))),
            Err(other) => Err(other),
        }
    }
}
