//! What is asked for, what every pass needs to know of it, and the refusals.

use polyrex_analysis::{Aspect, Finding, Question, distinguish};
use polyrex_ir::{Assertion, CharSet, Error, Kind, Limits, Pattern, Scope, Span};
use polyrex_syntax::Dialect;
use polyrex_syntax::spelling::inline_flags;

use crate::Printed;
use crate::meter::Meter;
use crate::nodes::is;
use crate::vocabulary::{Vocabulary, parse};

/// The states that one proof may explore. Without a proof a translation is only longer, or refused.
const PROOF_STATES: usize = 100_000;

/// About what a parser takes, in steps of the budget.
pub(crate) const STEPS_PER_PARSED_BYTE: usize = 8;

/// A pattern to translate.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The language that it is written in.
    pub flavor: &'static Dialect,
    /// Its text, which the spans of `pattern` point into.
    pub source: &'a str,
    /// Its flags.
    pub flags: &'a str,
    /// What it means.
    pub pattern: &'a Pattern,
    /// The language to write it in.
    pub target: &'static Dialect,
    /// Whether spans and groups may differ.
    pub match_only: bool,
    /// Only texts of these characters count.
    pub alphabet: &'a CharSet,
    /// What the translation may use.
    pub limits: Limits,
    /// What its work is charged to.
    pub meter: &'a Meter,
}

impl Request<'_> {
    /// Whether the first span and the groups must be kept. A flavor that takes the whole text or
    /// nothing reports neither.
    pub(crate) fn is_exact(&self, target: &Vocabulary) -> bool {
        !self.match_only && [self.pattern.rules.scope, target.rules.scope] == [Scope::Anywhere; 2]
    }

    /// Whether the source seems to have an `i` flag.
    pub(crate) fn may_ignore_case(&self) -> bool {
        let inline = inline_flags(self.source).filter_map(|(letters, _)| letters.split('-').next());
        inline.chain([self.flags]).any(|letters| letters.contains(['i', 'I']))
    }

    /// What the target makes of `printed`.
    pub(crate) fn read(&self, printed: &Printed) -> Result<Pattern, Error> {
        self.meter.steps(STEPS_PER_PARSED_BYTE * printed.pattern.len())?;
        let pattern = parse(self.target, &printed.pattern, &printed.flags, self.limits)?;
        self.meter.walk(&pattern.root)?;
        Ok(pattern)
    }
}

pub(crate) struct Context<'a> {
    pub request: &'a Request<'a>,
    pub alphabet: &'a CharSet,
    pub meter: &'a Meter,
    /// Whether the first span and the groups must be kept.
    pub is_exact: bool,
    /// Whether the source seems to have an `i` flag, so that a reader would expect one.
    pub may_ignore_case: bool,
    /// Whether the pattern's characters stand for the code units that both sides count.
    pub is_in_units: bool,
}

impl<'a> Context<'a> {
    pub fn new(request: &'a Request<'a>, target: &Vocabulary, is_in_units: bool) -> Context<'a> {
        Context {
            request,
            alphabet: request.alphabet,
            meter: request.meter,
            is_exact: request.is_exact(target),
            may_ignore_case: request.may_ignore_case(),
            is_in_units,
        }
    }

    /// What was written at `span`.
    pub fn text(&self, span: Span) -> &'a str {
        self.request.source.get(span.range()).unwrap_or("")
    }

    pub fn target(&self) -> &'static str {
        self.request.target.name
    }

    /// Whether the source is small enough for a proof to have a chance.
    pub fn may_be_provable(&self) -> bool {
        self.request.pattern.root.descendants().nth(PROOF_STATES).is_none()
    }

    /// Whether `other` is proved to give the answers that must be kept.
    pub fn proves(&self, other: &Pattern) -> bool {
        let source = self.request.pattern;
        let aspect = if self.is_exact { Aspect::Groups } else { Aspect::Match };
        let budget = &self.meter.budget;
        let question = Question { alphabet: self.alphabet.clone(), budget: budget.clone() };
        // The analysis takes `\G` for the start of the text, which it is only in the first search.
        let is_decidable = |pattern: &Pattern| {
            pattern.irregular_construct().is_none()
                && !pattern.root.properties().has(polyrex_ir::Features::SEARCH_START)
        };
        is_decidable(source)
            && is_decidable(other)
            && (!self.is_exact || source.groups.count() == other.groups.count())
            && budget.with_at_most(PROOF_STATES, || distinguish(source, other, aspect, &question))
                == Finding::Same
    }

    /// Refuses the construct at `span`, which is or needs `feature`.
    #[cold]
    pub fn lacks(&self, span: Span, feature: &str) -> Error {
        let (target, text) = (self.target(), self.text(span));
        let mut written = self.request.pattern.root.descendants().filter(|n| n.span() == span);
        let meaning = written.find_map(|node| match node.kind() {
            Kind::Assertion(assertion) => meaning(assertion),
            _ => None,
        });
        let first = self.request.pattern.root.items().first().filter(|it| it.span() == span);
        let is_sticky = text.is_empty() && first.is_some_and(|it| is(it, &Assertion::SearchStart));
        let message = match meaning {
            Some(meaning) => format!("`{text}` {meaning}; {target} has no {feature} to say that"),
            None if is_sticky => {
                format!("a flag ties a match to where the search starts; {target} has no {feature}")
            }
            None => format!("{target} has no {feature}"),
        };
        Error::unsupported(span, message)
    }

    /// Refuses the construct at `span`, for which the flavors differ in `what`.
    #[cold]
    pub fn differs(&self, span: Span, what: &str) -> Error {
        let (flavor, target) = (self.request.flavor.name, self.target());
        Error::unsupported(span, format!("{flavor} and {target} differ in {what}"))
    }
}

/// What sets `assertion` apart from its namesakes.
fn meaning(assertion: &Assertion) -> Option<&'static str> {
    Some(match assertion {
        Assertion::TextStart
        | Assertion::TextEnd
        | Assertion::SearchStart
        | Assertion::Range(_) => return None,
        Assertion::LastLineEnd(_) => "also matches before a line break that ends the text",
        Assertion::LineStart { .. } => "has its own rule for where a line starts",
        Assertion::LineEnd { .. } => "has its own rule for where a line ends",
        Assertion::Word(_, words) if words.attached.is_some() => {
            "counts a combining mark as part of a word"
        }
        Assertion::Word(..) => "has its own rule for the edges of words",
    })
}
