//! Reads the everyday part of a foreign language, to learn whether a pattern, or a piece of one,
//! can stay as it is. It declines whatever it is not sure of, so it needs no error messages.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{anychar, char};
use nom::combinator::{opt, value};
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{
    Assertion, CharSet, Direction, Folding, Greed, GroupList, Groups, Kind, Limits, Node, Pattern,
    Rules, Span,
};
use polyrex_syntax::notation::Lookaround;
use polyrex_syntax::{Parsed, number};
use polyrex_unicode::widen;

use super::Foreign;
use crate::write::is_portable_name;

type Read<'i, T> = Option<(&'i str, T)>;

#[derive(Clone, Copy, Default, PartialEq)]
enum Case {
    #[default]
    Exact,
    Ascii,
    Unicode,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    case: Case,
    multi_line: bool,
    dot_all: bool,
}

/// What an escape or a plain character stands for.
enum Member {
    Char(char),
    Named(Node),
}

struct Reader<'a> {
    foreign: &'static Foreign,
    source: &'a str,
    groups: Groups,
    open_groups: Vec<u32>,
    levels_left: usize,
}

pub(crate) fn read(
    foreign: &'static Foreign,
    source: &str,
    letters: &str,
    limits: Limits,
) -> Option<Pattern> {
    let (groups, open_groups) = Default::default();
    let mut reader = Reader { foreign, source, groups, open_groups, levels_left: limits.nesting };
    let mut start = (source, Flags::default().with(letters)?);
    if let Some((rest, letters)) = reader.inline_flags(source, ')') {
        start = (rest, start.1.with(letters)?);
    }
    let (rest, root) = reader.alternation(start.0, start.1)?;
    rest.is_empty().then(|| Pattern::new(root, reader.groups, Rules::BACKTRACKING))
}

impl Flags {
    fn with(self, letters: &str) -> Option<Flags> {
        letters.chars().try_fold(self, |flags, letter| match letter {
            'i' if flags.case != Case::Ascii => Some(Flags { case: Case::Unicode, ..flags }),
            'm' => Some(Flags { multi_line: true, ..flags }),
            's' => Some(Flags { dot_all: true, ..flags }),
            _ => None,
        })
    }
}

impl<'i> Reader<'i> {
    fn span(&self, before: &str, after: &str) -> Span {
        Span::new(self.source.len() - before.len(), self.source.len() - after.len())
    }

    fn inline_flags(&self, input: &'i str, end: char) -> Read<'i, &'i str> {
        let flags: Parsed<_> =
            delimited(tag("(?"), take_while1(|c| "ims".contains(c)), char(end)).parse(input);
        let is_once = |letters: &str| letters.chars().all(|c| letters.matches(c).count() == 1);
        flags.ok().filter(|(_, letters)| self.foreign.flags.is_none() && is_once(letters))
    }

    fn alternation(&mut self, input: &'i str, flags: Flags) -> Read<'i, Node> {
        let (mut branches, mut items, mut rest) = (Vec::new(), Vec::new(), input);
        loop {
            if rest.is_empty() || rest.starts_with(['|', ')']) {
                let span = self.span(input, rest);
                branches.push(Node::concat(std::mem::take(&mut items), span));
                match rest.strip_prefix('|') {
                    Some(next) => rest = next,
                    None => return Some((rest, Node::alternation(branches, span))),
                }
            } else {
                let (after, atom) = match self.leaf(rest, flags) {
                    Some(leaf) => leaf,
                    None => self.group(rest, flags)?,
                };
                let (after, item) = self.quantified(atom, rest, after)?;
                items.push(item);
                rest = after;
            }
        }
    }

    fn quantified(&self, atom: Node, start: &str, input: &'i str) -> Read<'i, Node> {
        let Ok((rest, (min, max))) = counts(input) else { return Some((input, atom)) };
        let operators = &self.foreign.notation.operators;
        let (rest, greed) = match rest.chars().next() {
            Some('?') => (&rest[1..], Greed::Lazy),
            Some('+') if operators.atomic => (&rest[1..], Greed::Possessive),
            _ => (rest, Greed::Greedy),
        };
        let is_plain = atom.properties().max_len() != Some(0)
            && (min..=operators.max_count).contains(&max.unwrap_or(min));
        let gives_nothing_back =
            greed == Greed::Possessive && !operators.possessive.backtracks_between_iterations;
        let atom = match gives_nothing_back && min > 1 && atom.has_choice() {
            true => Node::atomic(atom, self.span(start, input)),
            false => atom,
        };
        is_plain.then(|| (rest, Node::repeat(atom, min, max, greed, self.span(start, rest))))
    }

    fn group(&mut self, input: &'i str, flags: Flags) -> Read<'i, Node> {
        let (inside, (opening, flags)) = self.opening(input, flags)?;
        self.levels_left = self.levels_left.checked_sub(1)?;
        let (rest, body) = self.alternation(inside, flags)?;
        self.levels_left += 1;
        let rest = rest.strip_prefix(')')?;
        let span = self.span(input, rest);
        let node = match opening {
            Opening::Plain => body,
            Opening::Capture => Node::capture(self.open_groups.pop()?, body, span),
            Opening::Look(direction, negated) => Node::look(direction, negated, body, span),
            Opening::Atomic => Node::atomic(body, span),
        };
        Some((rest, node))
    }

    fn opening(&mut self, input: &'i str, flags: Flags) -> Read<'i, (Opening, Flags)> {
        let notation = &self.foreign.notation;
        let (looks, behind) =
            (notation.lookaround != Lookaround::None, Direction::Behind(self.foreign.behind));
        let openings = [
            ("(?:", Opening::Plain, true),
            ("(?>", Opening::Atomic, notation.operators.atomic),
            ("(?=", Opening::Look(Direction::Ahead, false), looks),
            ("(?!", Opening::Look(Direction::Ahead, true), looks),
            ("(?<=", Opening::Look(behind, false), looks),
            ("(?<!", Opening::Look(behind, true), looks),
        ];
        if let Some(&(text, opening, exists)) = openings.iter().find(|o| input.starts_with(o.0)) {
            return exists.then_some((&input[text.len()..], (opening, flags)));
        }
        if let Some(rest) = notation.ascii_caseless.and_then(|opener| input.strip_prefix(opener)) {
            return Some((rest, (Opening::Plain, Flags { case: Case::Ascii, ..flags })));
        }
        if let Some((rest, letters)) = self.inline_flags(input, ':') {
            return Some((rest, (Opening::Plain, flags.with(letters)?)));
        }
        let mut rest = input.strip_prefix('(')?;
        let index = self.groups.open();
        self.open_groups.push(index);
        let names = notation.operators.names?;
        // Every engine that has inline flags also has Python's way to name a group.
        let python_style = input.strip_prefix("(?P<").filter(|_| self.foreign.flags.is_none());
        if let Some(named) = input.strip_prefix(names.open).or(python_style) {
            let (after, name) = name(named, ">").ok()?;
            if !is_portable_name(name, names) || !self.groups.named(name).is_empty() {
                return None;
            }
            self.groups.add_name(name, index);
            rest = after;
        }
        Some((rest, (Opening::Capture, flags)))
    }

    /// Any atom but a group.
    fn leaf(&self, input: &'i str, flags: Flags) -> Read<'i, Node> {
        if let Some(found) = self.backreference(input, flags).or_else(|| self.listed(input, flags))
        {
            return Some(found);
        }
        let (rest, set) = match input.chars().next()? {
            '[' => self.class(&input[1..], flags)?,
            '(' | '*' | '+' | '?' | '{' | '.' | '^' | '$' => return None,
            ']' | '}' if !self.foreign.has_bare_closers => return None,
            _ => match self.member(input, false, flags)? {
                (rest, Member::Char(c)) => (rest, self.folded(CharSet::single(c), flags)?),
                (rest, Member::Named(node)) => return Some((rest, node)),
            },
        };
        Some((rest, Node::set(set, self.span(input, rest))))
    }

    /// `.`, `^`, `$`, or a group that the notation lists as one spelling.
    fn listed(&self, input: &'i str, flags: Flags) -> Read<'i, Node> {
        let (len, text) = match input.chars().next()? {
            '.' if flags.dot_all => (1, "(?s:.)"),
            '^' if flags.multi_line => (1, "(?m:^)"),
            '$' if flags.multi_line => (1, "(?m:$)"),
            '.' | '^' | '$' => (1, &input[..1]),
            '(' => {
                let mut spellings = self.foreign.notation.assertions.iter();
                spellings.find(|&text| input.starts_with(text)).map(|&text| (text.len(), text))?
            }
            _ => return None,
        };
        Some((&input[len..], self.meaning(text, self.span(input, &input[len..]), flags)?))
    }

    /// What `text` stands for, unless ignoring case might change that.
    fn meaning(&self, text: &str, span: Span, flags: Flags) -> Option<Node> {
        let is_unaffected = |set: &CharSet| match flags.case {
            Case::Exact => true,
            Case::Ascii => false,
            Case::Unicode => widen(set, |_, _| true) == *set,
        };
        match self.foreign.meaning(text)?.kind() {
            Kind::Set(set) => is_unaffected(set).then(|| Node::set(set.clone(), span)),
            Kind::Assertion(assertion) => match &**assertion {
                Assertion::Word(_, words) if !is_unaffected(&words.chars) => None,
                other => Some(Node::assertion(other.clone(), span)),
            },
            _ => None,
        }
    }

    fn backreference(&self, input: &'i str, flags: Flags) -> Read<'i, Node> {
        let notation = &self.foreign.notation;
        let (before, after) = notation.operators.names?.reference;
        let (rest, group) = match input.strip_prefix(before) {
            Some(named) => {
                let (rest, name) = name(named, after).ok()?;
                (rest, *self.groups.named(name).first()?)
            }
            None => preceded(char('\\'), count).parse(input).ok()?,
        };
        let has_closed = group <= self.groups.count() && !self.open_groups.contains(&group);
        let is_plain = (1..=notation.references.highest).contains(&group) && has_closed;
        let folding = match flags.case {
            Case::Exact => Folding::Exact,
            Case::Ascii => {
                Folding::Pairwise { name: "ascii", alike: |a, b| a.eq_ignore_ascii_case(&b) }
            }
            Case::Unicode => self.foreign.folding,
        };
        let (groups, span) = (GroupList::from_elem(group, 1), self.span(input, rest));
        (is_plain && !input.starts_with(r"\0"))
            .then(|| (rest, Node::backref(groups, folding, self.foreign.unset, span)))
    }

    /// A class, after its bracket.
    fn class(&self, input: &'i str, flags: Flags) -> Read<'i, CharSet> {
        let start = input.strip_prefix('^').unwrap_or(input);
        let (mut ranges, mut named, mut rest) = (Vec::new(), CharSet::empty(), start);
        while !rest.starts_with(']') {
            let is_inner_hyphen =
                rest.starts_with('-') && rest.len() < start.len() && !rest.starts_with("-]");
            let (after, member) = self.member(rest, true, flags).filter(|_| !is_inner_hyphen)?;
            rest = after;
            match (member, after.strip_prefix('-').filter(|end| !end.starts_with(']'))) {
                (Member::Char(c), None) => ranges.push((c, c)),
                (Member::Char(first), Some(end)) => match self.member(end, true, flags)? {
                    (after, Member::Char(last)) if first <= last => {
                        ranges.push((first, last));
                        rest = after;
                    }
                    _ => return None,
                },
                (Member::Named(node), _) => match node.kind() {
                    Kind::Set(set) => named = named.union(set),
                    _ => return None,
                },
            }
        }
        // These are nested classes, set operators or POSIX names to one engine or another.
        let inside = &start[..start.len() - rest.len()];
        let is_doubtful = ["&&", "--", "~~", "||"].iter().any(|pair| inside.contains(pair))
            || (":.=".chars()).any(|c| inside.strip_prefix(c).is_some_and(|end| end.ends_with(c)));
        let set = self.folded(CharSet::from_ranges(ranges), flags)?.union(&named);
        (!inside.is_empty() && !is_doubtful)
            .then(|| (&rest[1..], set.negated_if(start.len() < input.len())))
    }

    /// A character or an escape.
    fn member(&self, input: &'i str, in_class: bool, flags: Flags) -> Read<'i, Member> {
        let (escaped, c) = anychar::<_, ()>(input).ok()?;
        if c != '\\' {
            return (c != '[').then_some((escaped, Member::Char(c)));
        }
        let (rest, letter) = anychar::<_, ()>(escaped).ok()?;
        let own = self.foreign.notation.characters.escapes;
        if let Some(&(c, _)) = own.iter().find(|(_, text)| input.starts_with(text)) {
            return Some((rest, Member::Char(c)));
        }
        if (self.foreign.is_escapable)(letter, in_class) {
            return Some((rest, Member::Char(letter)));
        }
        if let Some((rest, c)) = self.hexadecimal(escaped) {
            return Some((rest, Member::Char(c)));
        }
        let rest = if "pP".contains(letter) { rest.split_once('}')?.1 } else { rest };
        let text = &input[..input.len() - rest.len()];
        Some((rest, Member::Named(self.meaning(text, self.span(input, rest), flags)?)))
    }

    fn hexadecimal(&self, input: &'i str) -> Read<'i, char> {
        let &(opener, digits) = self.foreign.hexadecimal.iter().find(|h| input.starts_with(h.0))?;
        let code = number::digits(16, digits.unwrap_or(1), digits.unwrap_or(6));
        let closer = if digits.is_none() { "}" } else { "" };
        let (rest, code) = delimited(tag(opener), code, tag(closer)).parse(input).ok()?;
        Some((rest, char::from_u32(code.try_into().ok()?)?))
    }

    fn folded(&self, members: CharSet, flags: Flags) -> Option<CharSet> {
        match flags.case {
            Case::Exact => Some(members),
            Case::Ascii => None,
            Case::Unicode => (self.foreign.fold)(&members),
        }
    }
}

#[derive(Clone, Copy)]
enum Opening {
    Plain,
    Capture,
    Look(Direction, bool),
    Atomic,
}

fn counts(input: &str) -> Parsed<'_, (u32, Option<u32>)> {
    let braced = delimited(char('{'), (count, opt(preceded(char(','), opt(count)))), char('}'));
    alt((
        value((0, Some(1)), char('?')),
        value((0, None), char('*')),
        value((1, None), char('+')),
        braced.map(|(min, max)| (min, max.unwrap_or(Some(min)))),
    ))
    .parse(input)
}

fn count(input: &str) -> Parsed<'_, u32> {
    number::digits(10, 1, 10).map_opt(|count| count.try_into().ok()).parse(input)
}

fn name<'i>(input: &'i str, closer: &str) -> Parsed<'i, &'i str> {
    terminated(take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'), tag(closer))
        .parse(input)
}
