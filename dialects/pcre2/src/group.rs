//! Everything that starts with `(`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::{map_opt, not, peek, success, value};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Condition, Direction, Error, Features, Kind, Node, Span, Verb};
use polyrex_syntax::number::digit;
use polyrex_syntax::perl::{Group, alphabetic_group, label, name_quote, symbol};
use polyrex_syntax::spine::{Role, Sequence};
use polyrex_syntax::{Checked, Parsed, char, fail};

use crate::flags::Flags;
use crate::parser::Parser;
use crate::reference::MAX_NUMBER;

/// The longest name of a mark, in bytes.
const MAX_MARK: usize = 255;

/// A group whose body is being read, and the parser's state outside it.
pub(crate) struct Open {
    /// `None` for a conditional while its lookaround is being read.
    group: Option<Group>,
    flags: Flags,
    in_lookaround: bool,
    last_group: u32,
    /// The highest number that an earlier branch gave a group.
    highest_group: u32,
}

impl Open {
    pub fn next_branch(&mut self, last_group: &mut u32) {
        if let Some(Group::BranchReset) = self.group {
            self.highest_group =
                self.highest_group.max(std::mem::replace(last_group, self.last_group));
        }
    }
}

/// What tells the constructs apart.
#[derive(Clone)]
enum Construct {
    Group(Group),
    Numbered,
    /// With the character that closes the name.
    Named(char),
    NamedBackreference,
    NamedCall,
    NumberedCall,
    Conditional,
    Verb,
    Unsupported(&'static str),
    Flags,
}

const NON_ATOMIC: Construct = Construct::Unsupported("non-atomic lookaround");

/// What follows `(?`.
fn special(input: &str) -> Parsed<'_, Construct> {
    let call_target = alt((one_of("R+0123456789"), terminated(char('-'), digit(10))));
    alt((
        symbol.map(Construct::Group),
        value(NON_ATOMIC, alt((tag("*"), tag("<*")))),
        alt((name_quote, value('>', tag("P<")))).map(Construct::Named),
        value(Construct::NamedBackreference, tag("P=")),
        value(Construct::NamedCall, alt((tag("P>"), tag("&")))),
        value(Construct::NumberedCall, peek(call_target)),
        value(Construct::Conditional, peek(char('('))),
        value(Construct::Unsupported("callouts"), char('C')),
        value(Construct::Unsupported("extended classes"), char('[')),
        success(Construct::Flags),
    ))
    .parse(input)
}

/// What follows `(*`.
fn starred(input: &str) -> Parsed<'_, Construct> {
    let unsupported = map_opt(label, |name| match name {
        "napla" | "naplb" | "non_atomic_positive_lookahead" | "non_atomic_positive_lookbehind" => {
            Some(NON_ATOMIC)
        }
        "sr" | "script_run" | "asr" | "atomic_script_run" => {
            Some(Construct::Unsupported("script runs"))
        }
        "scs" | "scan_substring" => Some(Construct::Unsupported("scanning a substring")),
        _ => None,
    });
    alt((
        alphabetic_group.map(Construct::Group),
        unsupported,
        value(Construct::Verb, not(char(')'))),
    ))
    .parse(input)
}

fn construct(input: &str) -> Parsed<'_, Construct> {
    let marked = alt((preceded(char('?'), special), preceded(char('*'), starred)));
    preceded(char('('), alt((marked, success(Construct::Numbered)))).parse(input)
}

impl<'a> Parser<'a> {
    /// The start of a group, or a whole construct such as `(?1)`.
    pub fn opening(
        &mut self,
        start: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, Option<Open>> {
        let Parser { flags, in_lookaround, last_group, .. } = *self;
        let mut complete = |(rest, node): (&'a str, Node), role| {
            sequence.push(start, node, role);
            Ok((rest, None))
        };
        let (input, construct) = construct(start)?;
        let (rest, group) = match construct {
            Construct::Group(group) => (input, Some(group)),
            Construct::Numbered if flags.named_only => (input, Some(Group::Plain)),
            Construct::Numbered => (input, Some(Group::Capture(self.next_group(start)?))),
            Construct::Named(close) => self.named_group(start, input, close)?,
            Construct::Conditional => self.condition(input)?,
            Construct::NamedBackreference => {
                return complete(self.named_backreference(start, input, ')')?, Role::Atom);
            }
            Construct::NamedCall => {
                return complete(self.named_call(start, input, ')')?, Role::Atom);
            }
            Construct::NumberedCall => {
                return complete(self.numbered_call(start, input)?, Role::Atom);
            }
            Construct::Verb => {
                let (rest, verb) = self.verb(start, input)?;
                let is_accept = *verb.kind() == Kind::Verb(Verb::Accept);
                return complete((rest, verb), if is_accept { Role::Atom } else { Role::Anchor });
            }
            Construct::Unsupported(what) => return Err(self.unsupported(start, input, what)),
            Construct::Flags => match self.inline_flags(start, input)? {
                (rest, true) => (rest, Some(Group::Plain)),
                (rest, false) => {
                    sequence.set_role(Role::Nothing);
                    return Ok((rest, None));
                }
            },
        };
        self.in_lookaround |= matches!(group, Some(Group::Look { .. }));
        self.lookbehinds.has_branch_reset |= matches!(group, Some(Group::BranchReset));
        Ok((rest, Some(Open { group, flags, in_lookaround, last_group, highest_group: 0 })))
    }

    fn verb(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Node> {
        let (rest, verb) = self.marks.verb(self.cx, start, input)?;
        let inside = &input[..input.len() - rest.len() - ")".len()];
        if inside.split_once(':').is_some_and(|(_, name)| name.len() > MAX_MARK) {
            return Err(self.cx.syntax_error(
                start,
                rest,
                format!("a mark's name cannot exceed {MAX_MARK} bytes"),
            ));
        }
        // Unlike an empty class, `(*FAIL)` adds nothing to the length of a lookbehind.
        let span = verb.span();
        Ok(match verb.kind() {
            Kind::Set(_) if self.in_lookaround => {
                (rest, Node::lookahead(true, Node::empty(span), span))
            }
            _ => (rest, verb),
        })
    }

    fn named_group(
        &mut self,
        start: &'a str,
        input: &'a str,
        close: char,
    ) -> Parsed<'a, Option<Group>> {
        let (rest, name) = self.group_name(input, close)?;
        let index = self.next_group(start)?;
        let error =
            |message: String| Error::syntax(self.cx.span(input, &input[name.len()..]), message);
        match self.names.insert(index, name) {
            Some(other) if other == name => {}
            Some(other) => {
                return Err(fail(error(format!("group {index} is already named {other}"))));
            }
            None if self.flags.shares_names || self.groups.named(name).is_empty() => {
                self.groups.add_name(name, index);
            }
            None => {
                let error = error(format!("there is already a group named {name}"));
                return Err(fail(error.with_hint("the flag J lets groups share a name")));
            }
        }
        Ok((rest, Some(Group::Capture(index))))
    }

    fn next_group(&mut self, start: &str) -> Checked<u32> {
        if self.last_group == MAX_NUMBER {
            return Err(fail(Error::syntax(self.cx.span_of_next(start), "too many groups")));
        }
        self.last_group += 1;
        self.groups.extend_to(self.last_group);
        Ok(self.last_group)
    }

    /// The node of a group, unless it is the condition of the `enclosing` one.
    pub fn closing(
        &mut self,
        open: Open,
        mut branches: Vec<Node>,
        span: Span,
        enclosing: Option<&mut Open>,
    ) -> Checked<Option<Node>> {
        (self.flags, self.in_lookaround) = (open.flags, open.in_lookaround);
        self.last_group = self.last_group.max(open.highest_group);
        let node = match open.group.unwrap_or(Group::Plain) {
            Group::Look { direction: Direction::Behind(_), negated } => {
                self.lookbehinds.lookbehind(negated, branches, span)
            }
            Group::Conditional(mut condition) => {
                if let Some(positive) = keeping_groups(&condition).filter(|_| branches.len() <= 2) {
                    *condition = positive;
                    branches.resize(2, Node::empty(span));
                    branches.reverse();
                }
                Group::Conditional(condition).close(branches, span)?
            }
            group => group.close(branches, span)?,
        };
        let Some(Open { group: waiting @ None, .. }) = enclosing else { return Ok(Some(node)) };
        *waiting = Some(Group::Conditional(Box::new(Condition::Look(node))));
        Ok(None)
    }
}

/// The opposite of a negative condition with groups. Those keep what they captured when its body
/// matches, as a positive one's do.
fn keeping_groups(condition: &Condition) -> Option<Condition> {
    let Condition::Look(node) = condition else { return None };
    let Kind::Look(look) = node.kind() else { return None };
    (look.negated && node.properties().has(Features::CAPTURE))
        .then(|| Condition::Look(Node::look(look.direction, false, look.body.clone(), node.span())))
}
