//! A quicker way to run a program without branches, such as `\b(\w+) \1\b`.
//!
//! Every link runs once on any path, so a match is just the position before each link. Those are the
//! choices and the groups alike, and nothing has to be pushed or undone. A chain has no memo: when
//! its steps run out it says so, and a general engine takes over.

use polyrex_ir::{Folding, Greed};

use super::machine::repeats;
use super::program::{Instruction as I, Program, Run};
use super::stops::Stops;
use crate::Text;
use crate::assertion::Evaluator;

#[derive(Debug)]
pub(super) struct Chain {
    links: Vec<Link>,
    /// For each group, the links before which it starts and ends.
    groups: Vec<[usize; 2]>,
    /// For each link, and for the end, the last link before it that can end elsewhere.
    retreats: Vec<Option<usize>>,
    /// If the chain starts with a run and makes no choice before its first backreference, that
    /// link. Attempts from all the starts within one run then go the same way as far as there.
    shared_until: Option<usize>,
    /// If only single characters come before the first backreference: how many come before its
    /// group, and before it. The bytes at those two distances from a start must be the same.
    echo: Option<(usize, usize)>,
    /// Whether no state can come twice, so that a memo would be no help: there is one choice at
    /// most, and a backreference depends on where the attempt began.
    pub(super) needs_no_memo: bool,
}

#[derive(Clone, Copy, Debug)]
#[repr(u8)] // A plain tag is quicker to dispatch on than one hidden in a field.
enum Link {
    Char(u32),
    /// One fixed byte.
    Byte(u8),
    /// A run of a class that takes all it can and gives nothing back, and whether it may be empty.
    Span(u32, bool),
    Run(Run),
    Assert(u32),
    Backref([usize; 2], Folding),
}

/// Where a link starts, and for a run how far it can still go.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    at: usize,
    bound: usize,
}

/// A chain at work.
pub(super) struct Walker<'a> {
    pub(super) program: &'a Program,
    pub(super) chain: &'a Chain,
    pub(super) text: &'a Text<'a>,
    /// The text up to where consuming must stop.
    pub(super) bytes: &'a [u8],
    pub(super) positions: &'a mut [Position],
    pub(super) evaluator: &'a mut Evaluator,
    pub(super) steps: usize,
    /// After a failed attempt on a chain with a shared part: the end of its first run, and the
    /// furthest link that it reached.
    pub(super) last_attempt: (usize, usize),
}

impl Chain {
    pub(super) fn new(program: &Program) -> Option<Chain> {
        let (mut links, mut opened, mut start) = (Vec::new(), Vec::new(), 0);
        let mut groups = vec![None; program.slots / 2];
        for &instruction in &program.code {
            match instruction {
                I::Char(class) => {
                    let only =
                        program.classes[class as usize].set.as_single().filter(char::is_ascii);
                    links.push(only.map_or(Link::Char(class), |c| Link::Byte(c as u8)));
                }
                I::Run(run @ Run { min: 0 | 1, max: u32::MAX, gives_back: false, .. })
                    if run.greed != Greed::Lazy =>
                {
                    links.push(Link::Span(run.class, run.min == 0))
                }
                I::Run(run) => links.push(Link::Run(run)),
                I::Assert(check) => links.push(Link::Assert(check)),
                I::Backref(backref) => {
                    let backref =
                        Some(&program.backrefs[backref as usize]).filter(|it| !it.is_cut_short)?;
                    links.push(Link::Backref(
                        groups[*backref.groups.first()? as usize]?,
                        backref.folding,
                    ));
                }
                I::Store(register) if register as usize >= program.marks.end => {
                    opened.push(links.len())
                }
                I::Close { group, .. } => {
                    groups[group as usize] = Some([opened.pop()?, links.len()])
                }
                I::Store(0) => start = links.len(),
                I::Match => groups[0] = Some([start, links.len()]),
                _ => return None,
            }
        }
        let mut retreats = vec![None];
        for (index, link) in links.iter().enumerate() {
            let has_choice =
                matches!(link, Link::Run(run) if run.gives_back || run.greed == Greed::Lazy);
            retreats.push(if has_choice { Some(index) } else { retreats[index] });
        }
        let first_backref = links.iter().position(|link| matches!(link, Link::Backref(..)));
        let shared_until = first_backref
            .filter(|&index| matches!(links[0], Link::Span(..)) && retreats[index].is_none());
        let has_one_choice = retreats[links.len()].is_none_or(|last| retreats[last].is_none());
        let leading = links.iter().take_while(|link| matches!(link, Link::Assert(_))).count();
        let refers_to_start =
            |link: &Link| matches!(link, Link::Backref([start, _], _) if *start <= leading);
        let needs_no_memo = has_one_choice && links.iter().any(refers_to_start);
        let echo = first_backref.and_then(|index| echo(&links[..=index]));
        Some(Chain {
            needs_no_memo,
            echo,
            links,
            retreats,
            shared_until,
            groups: groups.into_iter().collect::<Option<_>>()?,
        })
    }

    /// False if an attempt from `at` is bound to fail at its first backreference.
    #[inline(always)]
    pub(super) fn may_start(&self, bytes: &[u8], at: usize) -> bool {
        let (Some((group, backref)), Some(next)) = (self.echo, bytes[at..].first_chunk::<ECHO>())
        else {
            return true;
        };
        // The distances are in characters, so they hold only in ASCII.
        (next[group % ECHO] == next[backref % ECHO]) | !next.is_ascii()
    }

    pub(super) fn positions(&self) -> usize {
        self.links.len() + 1
    }
}

/// The bytes from a start within which [`Chain::echo`] lies.
const ECHO: usize = 8;

/// [`Chain::echo`] for `links`, which end with a backreference.
fn echo(links: &[Link]) -> Option<(usize, usize)> {
    let (&Link::Backref([start, end], Folding::Exact), before) = links.split_last()? else {
        return None;
    };
    let width = |link: &Link| match link {
        Link::Char(_) | Link::Byte(_) => Some(1),
        Link::Assert(_) => Some(0),
        _ => None,
    };
    let chars = |links: &[Link]| links.iter().map(width).sum::<Option<usize>>();
    let (group, backref) = (chars(&before[..start])?, chars(before)?);
    (backref < ECHO && chars(&before[start..end])? > 0).then_some((group, backref))
}

impl<'a> Walker<'a> {
    /// Offers `accept` the end of each path from `start` in order, until it takes one. Gives `None`
    /// if `may_go_on`, which is told the steps so far and a position reached, says no before that.
    #[inline(always)]
    pub(super) fn walk(
        &mut self,
        start: usize,
        mut accept: impl FnMut(&Self, usize) -> bool,
        mut may_go_on: impl FnMut(usize, usize) -> bool,
    ) -> Option<bool> {
        let (Chain { links, retreats, shared_until, .. }, mut index, mut at) =
            (self.chain, 0, start);
        if let Some(shared_until) = *shared_until
            && start < self.last_attempt.0
        {
            self.positions[0].at = start;
            (index, at) = (shared_until, self.positions[shared_until].at);
        }
        loop {
            loop {
                self.positions[index].at = at;
                let next = match links.get(index) {
                    Some(link) => self.pass(link, index, at),
                    None if accept(self, at) => return Some(true),
                    None => None,
                };
                let Some(next) = next else { break };
                (index, at) = (index + 1, next);
            }
            self.steps += index + 1;
            if shared_until.is_some() && index > 0 {
                self.last_attempt = (self.positions[1].at, index);
            }
            if !may_go_on(self.steps, at) {
                return None;
            }
            at = loop {
                let Some(retreat) = retreats[index] else { return Some(false) };
                index = retreat;
                if let Some(at) = self.retry(index) {
                    break at;
                }
            };
            index += 1;
        }
    }

    /// After a failed attempt, the first start that is not bound to fail in the same way.
    #[inline(always)]
    pub(super) fn next_start(&self) -> usize {
        let (end_of_run, reached) = self.last_attempt;
        if self.chain.shared_until.is_some_and(|shared| reached < shared) { end_of_run } else { 0 }
    }

    /// Writes the groups of the path that was just offered.
    #[inline(always)]
    pub(super) fn write_groups(&self, slots: &mut [usize]) {
        for (slots, links) in slots.as_chunks_mut::<2>().0.iter_mut().zip(&self.chain.groups) {
            *slots = links.map(|link| self.positions[link].at);
        }
    }

    #[inline(always)]
    fn pass(&mut self, link: &'a Link, index: usize, mut at: usize) -> Option<usize> {
        let (program, text, bytes) = (self.program, self.text, self.bytes);
        let run = match link {
            Link::Byte(byte) => return (bytes.get(at) == Some(byte)).then_some(at + 1),
            Link::Span(class, may_be_empty) => {
                let end =
                    program.classes[*class as usize].end_of_run(text, bytes, at, &mut self.steps);
                return (*may_be_empty || end > at).then_some(end);
            }
            Link::Char(class) => {
                return program.classes[*class as usize].step(text, bytes, at, false);
            }
            Link::Assert(check) => {
                return program.assertions[*check as usize]
                    .holds(self.evaluator, text, at)
                    .then_some(at);
            }
            Link::Backref(links, folding) => {
                let [start, end] = links.map(|link| self.positions[link].at);
                return repeats(folding, text, bytes, start..end, at, &mut self.steps);
            }
            Link::Run(run) => run,
        };
        let (class, start) = (&program.classes[run.class as usize], at);
        for _ in 0..run.min {
            at = class.step(text, bytes, at, false)?;
            self.steps += 1;
        }
        self.positions[index].bound = at;
        if run.greed == Greed::Lazy {
            self.positions[index].bound = run.optional();
            return self.extend(run, index, at);
        } else if run.max == u32::MAX {
            at = class.end_of_run(text, bytes, at, &mut self.steps);
        } else {
            at = (run.min..run.max)
                .try_fold(at, |at, _| class.step(text, bytes, at, false).ok_or(at))
                .unwrap_or_else(|at| at);
            self.steps += at - start;
        }
        if run.gives_back { self.give_back(run, index, at) } else { Some(at) }
    }

    #[inline(always)]
    fn retry(&mut self, index: usize) -> Option<usize> {
        let (Link::Run(run), at) = (&self.chain.links[index], self.positions[index + 1].at) else {
            return None;
        };
        let bound = &mut self.positions[index].bound;
        if run.greed == Greed::Lazy {
            *bound = bound.checked_sub(1)?;
            let at =
                self.program.classes[run.class as usize].step(self.text, self.bytes, at, false)?;
            return self.extend(run, index, at);
        }
        if at == *bound { None } else { self.give_back(run, index, self.text.unit_start(at - 1)) }
    }

    #[inline(always)]
    fn give_back(&mut self, run: &'a Run, index: usize, at: usize) -> Option<usize> {
        self.stops(run, index).last(self.positions[index].bound, at, &mut self.steps)
    }

    #[inline(always)]
    fn extend(&mut self, run: &'a Run, index: usize, mut at: usize) -> Option<usize> {
        let (class, stops) = (&self.program.classes[run.class as usize], self.stops(run, index));
        let bound = &mut self.positions[index].bound;
        loop {
            at = stops.pass_over(at, &mut self.steps);
            if stops.allows(at) {
                return Some(at);
            }
            *bound = bound.checked_sub(1)?;
            (at, self.steps) = (class.step(self.text, self.bytes, at, false)?, self.steps + 1);
        }
    }

    #[inline(always)]
    fn stops(&self, run: &'a Run, index: usize) -> Stops<'a> {
        let (program, text, bytes) = (self.program, self.text, self.bytes);
        let links = run.repetition.map(|it| (self.chain.groups[it.group as usize], it.is_square));
        let repeated = match links {
            Some(([start, end], false)) if end <= index => {
                &text.bytes[self.positions[start].at..self.positions[end].at]
            }
            Some(([start, _], true)) if start <= index => &text.bytes[self.positions[start].at..],
            _ => &[],
        };
        Stops { program, run, text, bytes, repeated }
    }
}
