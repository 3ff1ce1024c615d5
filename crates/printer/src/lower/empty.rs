//! Loops whose body can match the empty text, which is where the rules for iterations part.

use polyrex_ir::{
    EmptyIteration, Error, Features, Greed, Kind, Node, Preference, Repeat, Rules, Span,
};

use super::derivatives::Derivatives;
use super::loops::node;
use super::{Lowering, Place};
use crate::nodes::{Build, groups_in, is_optional, is_zero_width, never_matches, try_map};

/// The most iterations, or items of a sequence, that are written out one by one.
const MOST_COPIES: u32 = 8;

impl Lowering<'_> {
    /// What to write for a loop whose body can be empty, or `None` if it can stay.
    pub(super) fn empty_iterations(
        &self,
        repeat: &Repeat,
        span: Span,
        place: &Place,
    ) -> Result<Option<Node>, Error> {
        let (from, to) = (self.rules, self.target.rules);
        let Repeat { body, min, max, greed } = repeat;
        let shows_groups = self.shows_groups(body);
        let order_shows = place.is_ordered && !tries_empty_last(body);
        let refusal = || self.context.differs(span, "what a loop does after an empty iteration");
        if *max == Some(1) {
            // `x?` is `(?:x|)` everywhere but where an empty iteration fails.
            let differs = rejects_empty(from) != rejects_empty(to)
                && *min == 0
                && (order_shows || self.shows_empty_group(body));
            if !differs {
                return Ok(None);
            }
            if rejects_empty(from) {
                return self.over_nonempty(repeat, span, place).map(Some).ok_or_else(refusal);
            }
            let mut choices = vec![self.context.meter.copy(body)?, Node::empty(span)];
            choices.rotate_left(usize::from(*greed == Greed::Lazy));
            return Ok(Some(Node::alternation(choices, span)));
        }
        let is_free = !shows_groups && !order_shows;
        let loses_texts = *min > 1 && !is_optional(body) && stops_early(from) != stops_early(to);
        if self.notation.operators.loops_need_width {
            let rewritten = self.with_width(repeat, span, place).filter(|_| is_free);
            let lack = || self.context.lacks(span, "loop over what can match the empty text");
            return rewritten.map(Some).ok_or_else(lack);
        }
        if go_alike(from, to, repeat) {
            return Ok(None);
        }
        let is_referenced = groups_in(body).any(|(index, _)| self.referenced.contains(&index));
        let groups_agree = !is_referenced
            && (keeps_empty_iteration(from, *max) && keeps_empty_iteration(to, *max)
                || !self.shows_empty_group(body));
        if !loses_texts && !order_shows && groups_agree {
            return Ok(None);
        }
        if let Some(rewritten) =
            rejects_empty(from).then(|| self.over_nonempty(repeat, span, place)).flatten()
        {
            return Ok(Some(rewritten));
        }
        let is_plain = go_alike(from, Rules::BACKTRACKING, repeat)
            || (from.preference == Preference::First && !order_shows);
        let rewritten = if shows_groups {
            None
        } else if stops_early(to) && is_plain && *min <= MOST_COPIES {
            self.context.meter.copies(body, *min as usize)?;
            let last = Repeat { min: 1, max: max.map(|max| max - min + 1), ..repeat.clone() };
            let copies = std::iter::repeat_n(body.clone(), *min as usize - 1);
            Some(Node::concat(copies.chain([node(last, span)]).collect(), span))
        } else {
            self.with_width(repeat, span, place)
        };
        rewritten.map(Some).ok_or_else(refusal)
    }

    /// A loop in which an optional iteration fails if it is empty, as its required iterations and then
    /// a loop that cannot have an empty one: `(a*)*` is `(a+)*`.
    fn over_nonempty(&self, repeat: &Repeat, span: Span, place: &Place) -> Option<Node> {
        let Repeat { ref body, min, max, greed } = *repeat;
        if place.is_backward
            || max == Some(min)
            || (min > 0 && body.properties().has(Features::CAPTURE))
        {
            return None;
        }
        let more = Repeat {
            body: self.nonempty_in_order(body)?,
            min: 0,
            max: max.map(|max| max - min),
            greed,
        };
        let required = match min {
            0 => Node::empty(span),
            1 => self.context.meter.copy(body).ok()?,
            _ => {
                let body = self.context.meter.copy(body).ok()?;
                self.repetition(Repeat { body, min, max: Some(min), greed }, span, place).ok()?
            }
        };
        Some(Node::concat(vec![required, self.within_counts(more, span, place).ok()?], span))
    }

    /// The matches of `body` that are not empty, in their order and with their groups.
    fn nonempty_in_order(&self, body: &Node) -> Option<Node> {
        let (span, has_groups) = (body.span(), body.properties().has(Features::CAPTURE));
        self.context.meter.copies(body, 1).ok()?;
        let either = |mut ways: Vec<Node>| {
            ways.retain(|way| !never_matches(way));
            Node::alternation(ways, span)
        };
        match body.kind() {
            _ if !body.properties().can_be_empty() => Some(body.clone()),
            _ if is_zero_width(body) && !has_groups => Some(Node::fail(span)),
            Kind::Capture(..) => try_map(body, |it| self.nonempty_in_order(it).ok_or(())).ok(),
            Kind::Alternation(branches) => branches
                .iter()
                .map(|it| self.nonempty_in_order(it))
                .collect::<Option<_>>()
                .map(either),
            Kind::Repeat(it) if it.max != Some(0) && !it.body.properties().can_be_empty() => {
                Some(node(Repeat { min: 1, ..(**it).clone() }, span))
            }
            // Each item in turn is the first to consume anything.
            Kind::Concat(items) if !has_groups && items.len() <= MOST_COPIES as usize => {
                self.context.meter.copies(body, items.len()).ok()?;
                let from = |(i, item): (usize, &Node)| {
                    let first = self.nonempty_in_order(item)?;
                    (is_optional(item) && tries_empty_last(item))
                        .then(|| Node::concat([&[first], &items[i + 1..]].concat(), span))
                };
                items.iter().enumerate().map(from).collect::<Option<_>>().map(either)
            }
            _ => None,
        }
    }

    /// Whether an empty match of `body` may record something that shows.
    fn shows_empty_group(&self, body: &Node) -> bool {
        match body.kind() {
            _ if !body.properties().can_be_empty() => false,
            Kind::Look(_) | Kind::ResetStart => self.shows_groups(body),
            Kind::Capture(index, _) if self.shows(*index) => true,
            kind => kind.children().any(|child| self.shows_empty_group(child)),
        }
    }

    /// The loop as one over the matches of its body that are not empty. Their order is lost.
    fn with_width(&self, repeat: &Repeat, span: Span, place: &Place) -> Option<Node> {
        let (build, derivatives) =
            (Build(span), Derivatives::new(&self.referenced, &repeat.body, self.context.meter));
        let wide = derivatives.nonempty(&repeat.body).filter(|_| !place.is_ordered)?;
        self.context.meter.copies(&wide, 2).ok()?;
        let run = |min, max| build.repeat(wide.clone(), min, max);
        if repeat.min == 0 || is_optional(&repeat.body) {
            return Some(run(0, repeat.max));
        }
        let only_at_the_end = repeat.min == 1 || stops_early(self.rules);
        let cut_short =
            build.all([run(0, Some(repeat.min - 1)), derivatives.nullability(&repeat.body)?]);
        only_at_the_end.then(|| build.any([run(repeat.min, repeat.max), cut_short]))
    }
}

fn go_alike(a: Rules, b: Rules, repeat: &Repeat) -> bool {
    a.preference == b.preference && a.empty_iteration.agrees_on(b.empty_iteration, repeat)
}

fn rejects_empty(rules: Rules) -> bool {
    rules.empty_iteration == EmptyIteration::FailsIfOptional
}

/// Only under this rule can `(?:^|a){2}` not match `a`.
fn stops_early(rules: Rules) -> bool {
    rules.empty_iteration == EmptyIteration::EndsLoop
}

/// Whether a loop that could go on ends with an empty iteration, whose groups then show.
fn keeps_empty_iteration(rules: Rules, max: Option<u32>) -> bool {
    match rules.empty_iteration {
        _ if rules.preference == Preference::Longest => false,
        EmptyIteration::FailsIfOptional => false,
        EmptyIteration::FailsOnRevisit => max.is_some(),
        _ => true,
    }
}

/// Whether `node` matches the empty text only after it has tried every longer match.
fn tries_empty_last(node: &Node) -> bool {
    let can_be_empty = |node: &Node| node.properties().can_be_empty();
    match node.kind() {
        _ if !can_be_empty(node) || is_zero_width(node) => true,
        // These match in one way at most.
        Kind::Atomic(_) | Kind::Backref(_) => true,
        Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => true,
        Kind::Repeat(repeat) => {
            (repeat.greed == Greed::Greedy || repeat.max == Some(repeat.min))
                && tries_empty_last(&repeat.body)
        }
        Kind::Alternation(branches) => {
            let mut from_first_empty = branches.iter().skip_while(|branch| !can_be_empty(branch));
            from_first_empty.next().is_none_or(tries_empty_last)
                && from_first_empty.all(is_zero_width)
        }
        Kind::Concat(_) | Kind::Capture(..) => node.kind().children().all(tries_empty_last),
        _ => false,
    }
}
