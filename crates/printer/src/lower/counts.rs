//! Counts above the target's largest.

use polyrex_ir::{Greed, Kind, Node, Repeat, Span};

use super::loops::node;
use super::{Lowered, Lowering, Place};
use crate::nodes::Build;

/// The most loops that one is cut into, where they cannot be nested.
const MOST_RUNS: u32 = 64;

impl Lowering<'_> {
    /// `repeat`, as several if its counts are more than the target allows.
    pub(super) fn within_counts(&self, repeat: Repeat, span: Span, place: &Place) -> Lowered {
        if self.notation.operators.counts_multiply {
            return self.within_product(repeat, span, place);
        }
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

    /// `repeat`, as several in a row if its count and those inside multiply to more than is allowed.
    fn within_product(&self, repeat: Repeat, span: Span, place: &Place) -> Lowered {
        let Repeat { ref body, min, max, greed } = repeat;
        let limit = self.notation.operators.max_count;
        let (most, highest) = ((limit / product_of_counts(body)).max(1), max.unwrap_or(min));
        if highest <= most {
            return Ok(node(repeat, span));
        }
        let keeps_order = greed == Greed::Greedy || max == Some(min) || !place.is_ordered;
        let runs = highest.div_ceil(most);
        if runs > MOST_RUNS
            || !keeps_order
            || self.shows_groups(body)
            || body.properties().can_be_empty()
        {
            return Err(self
                .context
                .lacks(span, &format!("counts that multiply to more than {limit}")));
        }
        self.context.meter.copies(body, runs as usize)?;
        let run = |index: u32| {
            let share = |count: u32| count.saturating_sub(index * most).min(most);
            let is_endless = max.is_none() && index + 1 == runs;
            Build(span).repeat(body.clone(), share(min), (!is_endless).then(|| share(highest)))
        };
        Ok(Node::concat((0..runs).map(run).collect(), span))
    }
}

fn product_of_counts(node: &Node) -> u32 {
    let inside = node.kind().children().map(product_of_counts).max().unwrap_or(1);
    match node.kind() {
        Kind::Repeat(repeat) => inside.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1)),
        _ => inside,
    }
}
