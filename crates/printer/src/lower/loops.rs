//! Repetitions. Engines agree on them until an iteration can be empty, or can skip a group.

use polyrex_ir::{Condition, Error, Features, Greed, GroupList, Kind, Node, Repeat, Span};
use polyrex_syntax::notation::Operators;

use super::derivatives::Derivatives;
use super::{Lowered, Lowering, Place};
use crate::nodes::{Build, groups_in, is_optional, is_zero_width};
use crate::target::Loops;

/// The most iterations that are written out one by one.
const MOST_COPIES: u32 = 8;

impl Lowering<'_> {
    /// `repeat`, whose body has been lowered.
    pub(super) fn repetition(&self, mut repeat: Repeat, span: Span, place: &Place) -> Lowered {
        let operators = &self.notation.operators;
        if repeat.max == Some(0) {
            repeat.greed = Greed::Greedy;
            // An engine that looks for anchors in advance may take the one in `(a|^b){0}` for
            // the pattern's own.
            let is_safe =
                operators.zero_count && !repeat.body.has_choice() && !is_zero_width(&repeat.body);
            return Ok(if is_safe { node(repeat, span) } else { self.never(repeat, span) });
        }
        let records = Features::CAPTURE | Features::RESET_START | Features::VERB;
        if is_zero_width(&repeat.body) && !repeat.body.properties().has(records) {
            return Ok(Build(span).repeat(repeat.body, repeat.min, repeat.max));
        }
        if repeat.greed == Greed::Possessive {
            let greedy = Repeat { greed: Greed::Greedy, ..repeat };
            let inner = self.repetition(greedy, span, &place.committed())?;
            return match inner.kind() {
                Kind::Repeat(it) if it.greed == Greed::Greedy && self.can_be_possessive(it) => {
                    self.context.meter.copies(&inner, 1)?;
                    Ok(node(Repeat { greed: Greed::Possessive, ..(**it).clone() }, span))
                }
                _ => self.atomic(inner, span, place),
            };
        }
        if repeat.greed == Greed::Lazy && !operators.lazy {
            if place.is_ordered && repeat.max != Some(repeat.min) {
                return Err(self.context.lacks(span, "lazy quantifiers"));
            }
            repeat.greed = Greed::Greedy;
        }
        self.check_resets(&repeat)?;
        if repeat.body.properties().can_be_empty()
            && let Some(rewritten) = self.empty_iterations(&repeat, span, place)?
        {
            return Ok(rewritten);
        }
        self.within_counts(repeat, span, place)
    }

    /// Whether the target's possessive quantifier does what an atomic group around `repeat` does.
    fn can_be_possessive(&self, repeat: &Repeat) -> bool {
        let Operators { atomic, possessive, .. } = self.notation.operators;
        // `(?:a+){2}+` matches `aa` only if the first iteration can give an `a` back.
        let may_give_back = repeat.min > 1
            && !matches!(repeat.body.kind(), Kind::Atomic(_))
            && repeat.body.has_choice();
        atomic
            && (possessive.backtracks_between_iterations || !may_give_back)
            && (possessive.restores_groups || !repeat.body.properties().has(Features::CAPTURE))
    }

    /// A repetition of no iterations, which stays only for the sake of its groups.
    pub(super) fn never(&self, repeat: Repeat, span: Span) -> Node {
        let is_needed = groups_in(&repeat.body).any(|(index, _)| self.shows(index));
        match is_needed {
            false => Node::empty(span),
            true if self.notation.references.perl_extensions => {
                let never = Condition::GroupSet(GroupList::new());
                Node::conditional(never, repeat.body, Node::empty(span), span)
            }
            true => node(repeat, span),
        }
    }

    /// Refuses a group that one side keeps from an earlier iteration while the other forgets it.
    fn check_resets(&self, repeat: &Repeat) -> Result<(), Error> {
        let differs = self.loops.resets_groups() != self.target.loops.resets_groups();
        match skippable_group(&repeat.body).filter(|_| differs && self.context.is_exact) {
            Some(group) if repeat.max != Some(1) => Err(self
                .context
                .differs(group, "whether a group outlasts an iteration that skips it")),
            _ => Ok(()),
        }
    }

    /// What to write for a loop whose body can be empty, or `None` if it can stay.
    fn empty_iterations(
        &self,
        repeat: &Repeat,
        span: Span,
        place: &Place,
    ) -> Result<Option<Node>, Error> {
        let (from, to) = (self.loops, self.target.loops);
        let Repeat { body, min, max, greed } = repeat;
        let shows_groups = self.shows_groups(body);
        let order_shows = place.is_ordered && !tries_empty_last(body);
        if *max == Some(1) {
            // `x?` is `(?:x|)` everywhere but where an empty iteration fails.
            let differs = to == Loops::REJECTS_EMPTY
                && *min == 0
                && (order_shows || self.shows_empty_group(body));
            if !differs {
                return Ok(None);
            }
            let mut choices = vec![self.context.meter.copy(body)?, Node::empty(span)];
            choices.rotate_left(usize::from(*greed == Greed::Lazy));
            return Ok(Some(Node::alternation(choices, span)));
        }
        let is_free = !shows_groups && !order_shows;
        // Only under this rule can `(?:^|a){2}` not match `a`.
        let stops_early = |rule| rule == Loops::ENDS_BELOW_MINIMUM;
        let loses_texts = *min > 1 && !is_optional(body) && stops_early(from) != stops_early(to);
        if self.notation.operators.loops_need_width {
            let rewritten = self.with_width(repeat, span, place).filter(|_| is_free);
            let lack = || self.context.lacks(span, "loop over what can match the empty text");
            return rewritten.map(Some).ok_or_else(lack);
        }
        if from == to || (from.is_plain(*min, *max) && to.is_plain(*min, *max)) {
            return Ok(None);
        }
        let is_referenced = groups_in(body).any(|(index, _)| self.referenced.contains(&index));
        let groups_agree = !is_referenced
            && (from.keeps_empty_iteration(*max) && to.keeps_empty_iteration(*max)
                || !self.shows_empty_group(body));
        if !loses_texts && !order_shows && groups_agree {
            return Ok(None);
        }
        let rewritten = if shows_groups {
            None
        } else if stops_early(to) && from.is_plain(*min, *max) && *min <= MOST_COPIES {
            self.context.meter.copies(body, *min as usize)?;
            let last = Repeat { min: 1, max: max.map(|max| max - min + 1), ..repeat.clone() };
            let copies = std::iter::repeat_n(body.clone(), *min as usize - 1);
            Some(Node::concat(copies.chain([node(last, span)]).collect(), span))
        } else {
            self.with_width(repeat, span, place)
        };
        let refusal = || self.context.differs(span, "what a loop does after an empty iteration");
        rewritten.map(Some).ok_or_else(refusal)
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
        let only_at_the_end = repeat.min == 1 || self.loops == Loops::ENDS_BELOW_MINIMUM;
        let cut_short =
            build.all([run(0, Some(repeat.min - 1)), derivatives.nullability(&repeat.body)?]);
        only_at_the_end.then(|| build.any([run(repeat.min, repeat.max), cut_short]))
    }

    /// `repeat`, as several if its counts are more than the target allows.
    fn within_counts(&self, repeat: Repeat, span: Span, place: &Place) -> Lowered {
        let most = self.notation.operators.max_count;
        let (min, more) = (repeat.min, repeat.max.map(|max| max - repeat.min));
        let highest = repeat.max.unwrap_or(min);
        if highest <= most {
            return Ok(node(repeat, span));
        }
        let is_single = matches!(repeat.body.kind(), Kind::Set(_)) && repeat.greed == Greed::Greedy;
        let is_free = !place.is_ordered
            && !self.shows_groups(&repeat.body)
            && !repeat.body.properties().can_be_empty();
        if highest / most > most || !(is_single || is_free) {
            return Err(self.context.lacks(span, &format!("counts above {most}")));
        }
        // The body stands in up to five runs.
        self.context.meter.copies(&repeat.body, 5)?;
        let build = Build(span);
        let run = |min, max| build.repeat(repeat.body.clone(), min, max);
        let blocks = |min, max| build.repeat(run(most, Some(most)), min, Some(max));
        let mut items = vec![blocks(min / most, min / most), run(min % most, Some(min % most))];
        match more {
            Some(more) if more >= most => items.extend([
                blocks(0, more / most - 1),
                run(0, Some(most)),
                run(0, Some(more % most)),
            ]),
            more => items.push(run(0, more)),
        }
        Ok(build.all(items))
    }
}

fn node(repeat: Repeat, span: Span) -> Node {
    Node::repeat(repeat.body, repeat.min, repeat.max, repeat.greed, span)
}

/// The span of a group that a match of `node` need not set.
fn skippable_group(node: &Node) -> Option<Span> {
    match node.kind() {
        _ if !node.properties().has(Features::CAPTURE) => None,
        Kind::Look(look) if look.negated => None,
        Kind::Repeat(repeat) if repeat.max == Some(0) => None,
        Kind::Repeat(repeat) if repeat.min > 0 => skippable_group(&repeat.body),
        Kind::Concat(_) | Kind::Capture(..) | Kind::Atomic(_) | Kind::Look(_) => {
            node.kind().children().find_map(skippable_group)
        }
        _ => groups_in(node).next().map(|(_, group)| group.span()),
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
