//! `{Name}`: a call to one of the user's macros, or to a built-in set.
//!
//! A call in the pattern is served in two passes. The first reads each macro that it reaches once,
//! to find errors and cycles and to add up the length of the expansion. Only if that fits the size
//! limit does the second build it, so macros that double forty times cost forty short parses.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};

use nom::Parser;
use nom::bytes::complete::take_while1;
use nom::character::complete::char;
use nom::sequence::delimited;
use polyrex_ir::{Node, Span};
use polyrex_syntax::{Failure, Parsed, fail};

use crate::parser::PatternParser;
use crate::quantifier::spaced;
use crate::sets;

/// The setting that holds the text of each macro by its name.
pub(crate) const SETTING: &str = "define_macro";

type Outcome<T> = Result<T, nom::Err<Failure>>;

/// The user's macros, and what the first pass has learnt of them.
pub(crate) struct Macros<'a> {
    definitions: &'a BTreeMap<String, String>,
    /// The bytes of text that each expands to; `None` while the macro is being read.
    lengths: RefCell<HashMap<String, Option<usize>>>,
}

#[derive(Clone, Copy)]
struct Macro<'a> {
    name: &'a str,
    text: &'a str,
}

/// A macro that is being read.
pub(crate) struct Call<'a> {
    pub name: &'a str,
    /// The call in the pattern that led here.
    pub span: Span,
    /// In the first pass, the length of the expansion so far.
    length: Option<Cell<usize>>,
}

impl<'a> Macros<'a> {
    pub fn new(definitions: &'a BTreeMap<String, String>) -> Macros<'a> {
        Macros { definitions, lengths: RefCell::default() }
    }

    fn get(&self, name: &str) -> Option<Macro<'a>> {
        self.definitions.get_key_value(name).map(|(name, text)| Macro { name, text })
    }
}

impl<'a> PatternParser<'a> {
    /// `{Name}` and its quantifier, which repeats the whole macro.
    #[inline(never)]
    pub fn macro_call<'i>(&self, input: &'i str, out: &mut Vec<Node>) -> Parsed<'i, ()> {
        let (rest, name) = self.macro_name(input)?;
        let span = self.span(input, rest);
        let node = match self.shared.macros.get(name) {
            Some(callee) => self.user_macro(callee, span),
            None => self.built_in(input, rest, name),
        }?;
        self.push_quantified(input, rest, node, out)
    }

    #[inline(never)]
    fn macro_name<'i>(&self, input: &'i str) -> Parsed<'i, &'i str> {
        let name = take_while1(|c: char| c.is_alphanumeric() || "_-.".contains(c));
        delimited(spaced(char('{')), spaced(name), char('}')).parse(input).map_err(|_| {
            let error = self.error(input, &input[1..], "`{` starts neither a count nor a macro");
            fail(error.with_hint(r"write `\{` for a brace"))
        })
    }

    #[inline(never)]
    fn built_in(&self, input: &str, rest: &str, name: &str) -> Outcome<Node> {
        if let Some(set) = sets::built_in_macro(name) {
            return Ok(Node::set(set, self.span(input, rest)));
        }
        let defined = self.shared.macros.definitions.keys().map(String::as_str);
        let mut known = defined.chain(sets::built_in_macro_names());
        let hint = match known.find(|known| known.eq_ignore_ascii_case(name)) {
            Some(known) => format!("names are case-sensitive: write `{{{known}}}`"),
            None => r"define it, or write `\{` for a brace".to_owned(),
        };
        Err(fail(self.error(input, rest, &format!("unknown macro `{name}`")).with_hint(hint)))
    }

    fn user_macro(&self, callee: Macro<'a>, span: Span) -> Outcome<Node> {
        match &self.within {
            None => {
                let length = self.expanded_length(callee, span)?;
                self.shared.cx.charge(length.saturating_mul(size_of::<Node>()), span)?;
            }
            Some(Call { length: Some(so_far), .. }) => {
                so_far.set(so_far.get().saturating_add(self.expanded_length(callee, span)?));
                return Ok(Node::empty(span));
            }
            Some(_) => {}
        }
        self.inside(callee, span, None).read(callee.text, span)
    }

    /// The first pass.
    fn expanded_length(&self, callee: Macro<'a>, span: Span) -> Outcome<usize> {
        if let Some(length) = self.known_length(callee.name)? {
            return Ok(length);
        }
        self.record_length(callee.name, None);
        let parser = self.inside(callee, span, Some(Cell::new(callee.text.len())));
        parser.read(callee.text, span)?;
        let length = parser.within.and_then(|call| call.length).map_or(0, Cell::into_inner);
        self.record_length(callee.name, Some(length));
        Ok(length)
    }

    #[inline(never)]
    fn known_length(&self, name: &str) -> Outcome<Option<usize>> {
        match self.shared.macros.lengths.borrow().get(name) {
            Some(None) => Err(self.reject("", "", &format!("the macro `{name}` calls itself"))),
            known => Ok(known.copied().flatten()),
        }
    }

    #[inline(never)]
    fn record_length(&self, name: &str, length: Option<usize>) {
        self.shared.macros.lengths.borrow_mut().insert(name.to_owned(), length);
    }

    fn inside(&self, callee: Macro<'a>, span: Span, length: Option<Cell<usize>>) -> Self {
        PatternParser {
            shared: self.shared,
            within: Some(Call { name: callee.name, span, length }),
        }
    }

    /// Parses a macro's text, one level deeper. Limits too are reported at the call.
    fn read(&self, text: &str, call: Span) -> Outcome<Node> {
        match self.shared.cx.nested(text, |text| self.whole(text)) {
            Ok((_, node)) => Ok(node),
            Err(nom::Err::Failure(Failure::Fatal(error))) => Err(fail(error.at(call))),
            Err(other) => Err(other),
        }
    }
}
