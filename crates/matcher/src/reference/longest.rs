//! Leftmost-longest matching by enumeration: `parse(n, i, j, spans)` lists the groups of every way
//! in which `n` matches exactly `i..j`, best first.

use polyrex_ir::{Kind, Node, Pattern, Repeat};

use super::{Effort, GaveUp, Spans, backref_end, boundaries, first};
use crate::{Extent, Search, Text};

type Parses = Result<Vec<Spans>, GaveUp>;

struct Matcher<'a> {
    pattern: &'a Pattern,
    text: Text<'a>,
    effort: Effort,
}

pub(super) fn search(
    pattern: &Pattern,
    text: Text<'_>,
    search: Search,
) -> Result<Option<Spans>, GaveUp> {
    let matcher = Matcher { pattern, text, effort: Effort::default() };
    let unset = vec![None; pattern.groups.count() as usize + 1];
    let last_start = if search.extent == Extent::Anywhere { text.len() } else { search.start };
    for start in boundaries(text, search.start, last_start) {
        let ends = boundaries(text, start, text.len()).rev();
        for end in ends.filter(|&end| search.accepts_end(end, text.len())) {
            let parses = matcher.parse(&pattern.root, start, end, &unset)?;
            if let Some(mut best) = parses.into_iter().next() {
                best[0] = Some((start, end));
                return Ok(Some(best));
            }
        }
    }
    Ok(None)
}

impl Matcher<'_> {
    fn parse(&self, node: &Node, i: usize, j: usize, spans: &Spans) -> Parses {
        let mut parses = self.effort.spend(|| self.dispatch(node, i, j, spans))??;
        if self.pattern.root.properties().is_regular() {
            // Without backreferences, what follows cannot tell one parse from another.
            parses.truncate(1);
        }
        Ok(parses)
    }

    fn dispatch(&self, node: &Node, i: usize, j: usize, spans: &Spans) -> Parses {
        let matches = match node.kind() {
            Kind::Empty => i == j,
            Kind::Set(set) => (self.text.unit_after(i)).is_some_and(|unit| {
                i + unit.len == j && unit.char.is_some_and(|c| set.contains(c))
            }),
            Kind::Backref(backref) => backref_end(backref, spans, self.text, i) == Some(j),
            Kind::Concat(items) => return self.sequence(items, i, j, spans),
            Kind::Repeat(repeat) => return self.iterations(repeat, 0, i, j, spans),
            Kind::Alternation(branches) => {
                let all = branches.iter().map(|branch| self.parse(branch, i, j, spans));
                return Ok(all.collect::<Result<Vec<_>, _>>()?.concat());
            }
            Kind::Capture(index, body) => {
                let mut parses = self.parse(body, i, j, spans)?;
                parses.iter_mut().for_each(|parse| parse[*index as usize] = Some((i, j)));
                return Ok(parses);
            }
            _ => i == j && first::holds(self.pattern, node, self.text, i),
        };
        Ok(if matches { vec![spans.clone()] } else { vec![] })
    }

    fn sequence(&self, items: &[Node], i: usize, j: usize, spans: &Spans) -> Parses {
        let Some((item, rest)) = items.split_first() else {
            return Ok(if i == j { vec![spans.clone()] } else { vec![] });
        };
        let mut parses = Vec::new();
        for k in boundaries(self.text, i, j).rev() {
            for head in self.parse(item, i, k, spans)? {
                parses.extend(self.sequence(rest, k, j, &head)?);
            }
        }
        Ok(parses)
    }

    /// The parses of the last iteration, when `count` are done and the next one sees `spans`.
    fn iterations(&self, repeat: &Repeat, count: u32, i: usize, j: usize, spans: &Spans) -> Parses {
        let has_room = |count| repeat.max.is_none_or(|max| count < max);
        let mut parses = Vec::new();
        if count == 0 && i == j && repeat.min == 0 {
            if has_room(0) {
                parses = self.parse(&repeat.body, i, j, spans)?;
            }
            parses.push(spans.clone());
            return Ok(parses);
        }
        let ends = boundaries(self.text, i, j).rev();
        for k in ends.filter(|&k| has_room(count) && (k > i || count < repeat.min)) {
            let this = self.parse(&repeat.body, i, k, spans)?;
            let seen_next = match self.pattern.rules.clears_groups {
                true if !this.is_empty() => std::slice::from_ref(spans),
                _ => &this[..],
            };
            if k == j && count + 1 >= repeat.min {
                parses.extend(this.iter().cloned());
                // A late empty iteration, which wins only if a backreference needs it.
                for spans in seen_next.iter().filter(|_| k > i && has_room(count + 1)) {
                    parses.extend(self.parse(&repeat.body, j, j, spans)?);
                }
            } else {
                for spans in seen_next {
                    parses.extend(self.iterations(repeat, count + 1, k, j, spans)?);
                }
            }
        }
        Ok(parses)
    }
}
