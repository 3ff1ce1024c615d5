//! Writes a lowered tree as text.

mod class;
mod confirm;
mod groups;
mod pairs;
mod sets;
mod units;

use polyrex_ir::{
    Assertion, CharSet, Condition, Conditional, Direction, Error, Greed, Kind, Limit, Node, Repeat,
    Span,
};
use polyrex_syntax::notation::Notation;

pub(crate) use class::is_portable;
pub(crate) use groups::is_portable_name;

use self::confirm::confirm;
use self::groups::Numbering;
use self::pairs::{matches_between_bytes, pair_guard};
use self::sets::SetWriter;
use crate::Printed;
use crate::context::Context;
use crate::nodes::never_matches;
use crate::vocabulary::Vocabulary;

type Written = Result<(), Error>;

/// `(?i:abc)` is shorter than `[Aa][Bb][Cc]`, but with two letters nothing is saved.
const FEWEST_CASELESS_LETTERS: usize = 3;

/// How tightly the surroundings bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Branch,
    Item,
    Operand,
}

struct Writer<'a> {
    context: &'a Context<'a>,
    target: &'a Vocabulary,
    notation: &'static Notation,
    sets: SetWriter<'a>,
    numbering: Numbering<'a>,
    out: String,
    /// Where the latest backreference by number ends, since a digit there would lengthen it.
    number_end: Option<usize>,
}

/// The text of `root`, which has been lowered for `target`.
pub(crate) fn pattern(
    context: &Context<'_>,
    target: &Vocabulary,
    root: &Node,
) -> Result<Printed, Error> {
    let adapted = if target.rules.counts_code_units && !context.is_in_units {
        Some(units::in_code_units(context, root)?)
    } else if matches_between_bytes(context, target, root) {
        Some(pairs::from_text_start(context, root)?)
    } else {
        None
    };
    let root = adapted.as_ref().unwrap_or(root);
    context.meter.copies(root, 1)?;
    let mut writer = Writer {
        context,
        target,
        notation: target.notation,
        sets: SetWriter::new(context, target),
        numbering: Numbering::new(context, root),
        out: String::new(),
        number_end: None,
    };
    writer.whole(root)?;
    if writer.numbering.start_again() {
        writer.whole(root)?;
    }
    writer.numbering.finish(root)?;
    let switches: String = optimizations_to_disable(target, root, &writer.out).collect();
    let printed = Printed { pattern: switches + &writer.out, flags: target.mode.flags.to_owned() };
    confirm(context, target, root, &printed)?;
    Ok(printed)
}

/// Whether `text`, which the target reads as `root`, runs into a fault that writing it would avoid.
pub(crate) fn needs_workarounds(
    context: &Context<'_>,
    target: &Vocabulary,
    root: &Node,
    text: &str,
) -> bool {
    pair_guard(context, target, root).is_some()
        || matches_between_bytes(context, target, root)
        || optimizations_to_disable(target, root, text).next().is_some()
}

fn optimizations_to_disable(
    target: &Vocabulary,
    root: &Node,
    text: &str,
) -> impl Iterator<Item = &'static str> {
    let all = target.notation.faulty_optimizations.iter();
    all.filter(|it| (it.may_go_wrong)(root, text)).map(|it| it.disable)
}

impl Writer<'_> {
    fn whole(&mut self, root: &Node) -> Written {
        self.out = self.target.mode.prefix.to_owned();
        self.number_end = None;
        match pair_guard(self.context, self.target, root) {
            Some(guard) => {
                self.node(root, Binding::Item)?;
                self.out += guard;
            }
            None if *root.kind() == Kind::Empty => self.out += self.notation.operators.empty,
            None => self.node(root, Binding::Branch)?,
        }
        Ok(())
    }

    fn node(&mut self, node: &Node, binding: Binding) -> Written {
        let span = node.span();
        if binding > self.binding_of(node) {
            return self.grouped(node);
        }
        match node.kind() {
            Kind::Concat(items) => self.sequence(items),
            Kind::Alternation(branches) => self.alternation(branches),
            Kind::Repeat(repeat) => self.repeat(repeat),
            Kind::Capture(index, body) => {
                self.open_capture(Some(*index), span)?;
                self.body(body)
            }
            Kind::Atomic(body) => self.enclosed("(?>", body),
            Kind::Look(look) => {
                let openers = match look.direction {
                    Direction::Ahead => ["(?=", "(?!"],
                    Direction::Behind(_) => ["(?<=", "(?<!"],
                };
                self.enclosed(openers[usize::from(look.negated)], &look.body)
            }
            Kind::Conditional(conditional) => self.conditional(conditional, span),
            _ => self.leaf(node),
        }
    }

    /// The tightest binding that `node` can stand in without a group around it.
    fn binding_of(&self, node: &Node) -> Binding {
        match node.kind() {
            Kind::Alternation(branches) if self.resets_numbers(branches) => Binding::Operand,
            Kind::Alternation(_) => Binding::Branch,
            Kind::Set(_) if never_matches(node) && self.notation.characters.nothing.is_none() => {
                Binding::Branch
            }
            Kind::Set(_) if never_matches(node) => Binding::Item,
            Kind::Set(_) | Kind::Capture(..) | Kind::Atomic(_) | Kind::Backref(_) => {
                Binding::Operand
            }
            Kind::Call(_) | Kind::Conditional(_) => Binding::Operand,
            _ => Binding::Item,
        }
    }

    fn grouped(&mut self, node: &Node) -> Written {
        if self.notation.operators.non_capturing {
            return self.enclosed("(?:", node);
        }
        self.open_capture(None, node.span())?;
        self.body(node)
    }

    fn enclosed(&mut self, opener: &str, body: &Node) -> Written {
        self.out += opener;
        self.body(body)
    }

    /// What a group holds, and its closing parenthesis.
    fn body(&mut self, body: &Node) -> Written {
        self.node(body, Binding::Branch)?;
        self.operator(")");
        Ok(())
    }

    fn operator(&mut self, symbol: &str) {
        self.out.extend(self.notation.operators.basic.then_some('\\'));
        self.out += symbol;
    }

    fn sequence(&mut self, items: &[Node]) -> Written {
        let mut done = 0;
        while let Some(item) = items.get(done) {
            let run = self.caseless_run(&items[done..]);
            done += run.max(1);
            match run {
                0 if self.is_misplaced(item, done == 1, done == items.len()) => {
                    self.grouped(item)?
                }
                0 => self.node(item, Binding::Item)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether `item` is an anchor that a basic expression would take for a character here.
    fn is_misplaced(&self, item: &Node, is_first: bool, is_last: bool) -> bool {
        let Kind::Assertion(assertion) = item.kind() else { return false };
        self.notation.operators.basic
            && match self.spelling(assertion, item.span()) {
                "^" => !is_first,
                "$" => !is_last,
                _ => false,
            }
    }

    /// Writes the ASCII letters at the start of `items` that match in either case as one group, if
    /// that is shorter, and says how many items it took.
    fn caseless_run(&mut self, items: &[Node]) -> usize {
        let Some(opener) = self.notation.ascii_caseless else { return 0 };
        if self.target.is_caseless || !self.context.may_ignore_case {
            return 0;
        }
        let (mut text, mut letters, mut taken) = (String::new(), 0, (0, 0));
        for (i, item) in items.iter().enumerate() {
            let Kind::Set(set) = item.kind() else { break };
            let Some(c) = set.chars().take(2).last().filter(|c| (' '..='~').contains(c)) else {
                break;
            };
            let is_letter = c.is_ascii_alphabetic();
            let cases = CharSet::from_iter([c.to_ascii_lowercase(), c.to_ascii_uppercase()]);
            if *set != cases || (!is_letter && i == 0) {
                break;
            }
            let written = self
                .context
                .text(item.span())
                .chars()
                .next()
                .filter(|w| w.eq_ignore_ascii_case(&c));
            text += &class::literal(&self.notation.characters, written.unwrap_or(c));
            if is_letter {
                letters += 1;
                taken = (i + 1, text.len());
            }
        }
        if letters < FEWEST_CASELESS_LETTERS {
            return 0;
        }
        self.out.extend([opener, &text[..taken.1], ")"]);
        taken.0
    }

    fn alternation(&mut self, branches: &[Node]) -> Written {
        let resets = self.resets_numbers(branches);
        self.out += if resets { "(?|" } else { "" };
        let (before, mut most) = (self.numbering.opened, self.numbering.opened);
        for (i, branch) in branches.iter().enumerate() {
            if i > 0 {
                self.operator("|");
            }
            if resets {
                self.numbering.opened = before;
            }
            self.node(branch, Binding::Branch)?;
            most = most.max(self.numbering.opened);
        }
        self.numbering.opened = most;
        self.out += if resets { ")" } else { "" };
        Ok(())
    }

    fn repeat(&mut self, repeat: &Repeat) -> Written {
        self.node(&repeat.body, Binding::Operand)?;
        self.counts(repeat.min, repeat.max);
        self.out += match repeat.greed {
            Greed::Greedy => "",
            Greed::Lazy => "?",
            Greed::Possessive => "+",
        };
        Ok(())
    }

    fn counts(&mut self, min: u32, max: Option<u32>) {
        let has_short_forms = self.notation.operators.alternation;
        match (min, max) {
            (0, None) => self.out.push('*'),
            (1, None) if self.notation.operators.bare_short_forms => self.out.push('+'),
            (0, Some(1)) if self.notation.operators.bare_short_forms => self.out.push('?'),
            (1, None) if has_short_forms => self.operator("+"),
            (0, Some(1)) if has_short_forms => self.operator("?"),
            _ => {
                self.operator("{");
                self.out += &match max {
                    None => format!("{min},"),
                    Some(max) if max == min => format!("{min}"),
                    Some(max) => format!("{min},{max}"),
                };
                self.operator("}");
            }
        }
    }

    fn conditional(&mut self, conditional: &Conditional, span: Span) -> Written {
        let test = match &conditional.condition {
            Condition::GroupSet(groups) => match groups.first() {
                Some(&group) => self.numbering.number(group, span)?.to_string(),
                None if *conditional.no.kind() == Kind::Empty => "DEFINE".to_owned(),
                None => "?!".to_owned(),
            },
            Condition::InCall(None) => "R".to_owned(),
            Condition::InCall(Some(0)) => {
                return Err(self.context.lacks(span, "test for this call"));
            }
            Condition::InCall(Some(group)) => format!("R{}", self.numbering.number(*group, span)?),
            Condition::Look(_) => return Err(self.context.lacks(span, "such test")),
        };
        self.out += &format!("(?({test})");
        self.node(&conditional.yes, Binding::Item)?;
        if *conditional.no.kind() != Kind::Empty {
            self.out.push('|');
            self.node(&conditional.no, Binding::Item)?;
        }
        self.out.push(')');
        Ok(())
    }

    fn spelling(&self, assertion: &Assertion, span: Span) -> &'static str {
        self.target.spelling(assertion, self.context.text(span)).unwrap_or_default()
    }

    fn leaf(&mut self, node: &Node) -> Written {
        let span = node.span();
        match node.kind() {
            Kind::Set(set) if set.is_empty() => match self.notation.characters.nothing {
                Some(nothing) => self.out += nothing,
                None => {
                    if self.target.spelling(&Assertion::TextStart, "").is_none() {
                        return Err(self.context.lacks(span, "way to say that nothing matches"));
                    }
                    let start = Node::assertion(Assertion::TextStart, span);
                    self.sequence(&[Node::char('x', span), start])?;
                }
            },
            Kind::Set(set) => {
                let text = self.sets.spell(set, span)?;
                let lengthens_number = self.number_end == Some(self.out.len())
                    && text.starts_with(|c: char| c.is_ascii_digit());
                self.out.extend(if lengthens_number { ["[", &text, "]"] } else { ["", &text, ""] });
            }
            Kind::Assertion(assertion) => self.out += self.spelling(assertion, span),
            Kind::Backref(backref) => self.backreference(backref, span)?,
            Kind::Call(0) => self.out += "(?R)",
            Kind::Call(group) => {
                self.out += &format!("(?{})", self.numbering.number(*group, span)?)
            }
            Kind::ResetStart => self.out += r"\K",
            _ => {}
        }
        let allowed = self.context.request.limits.pattern_length;
        if self.out.len() > allowed {
            return Err(Error::limit(Limit::PatternLength, allowed).at(span));
        }
        Ok(())
    }
}
