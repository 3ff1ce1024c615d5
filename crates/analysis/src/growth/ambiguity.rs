//! How the number of paths on a text grows, by the criteria of Weber and Seidl (1991), which are
//! tested on products of the graph with itself as Allauzen, Mohri and Rastogi (2008) do.
//!
//! - It is exponential if some place has two cycles that read the same text. In `(a|aa)*`, `aa` is
//!   one iteration or two.
//! - Otherwise, call `p` and `q` a link if one text leads from `p` to `p`, from `p` to `q` and from
//!   `q` to `q`. In `a*a*`, `a` links the two loops. With `d` links in a row there are `n^d` paths.

use super::Growth;
use super::contexts::Contexts;
use super::graph::{Graph, Successors, shortest_path};
use super::paths::{Paths, Step};
use crate::budget::{Budget, Exhausted};

/// The worst ambiguity, with a text that shows it.
pub(super) struct Ambiguity {
    pub(super) is_exponential: bool,
    /// One if it is exponential, and otherwise one for each link in the longest row.
    pub(super) pumps: Vec<Pump>,
    pub(super) suffix: Vec<char>,
}

impl Ambiguity {
    /// Each path takes a step at each position, so the steps have one degree more than the paths.
    pub(super) fn growth(&self) -> Growth {
        match self.is_exponential {
            true => Growth::Exponential,
            false => Growth::Polynomial(self.pumps.len() as u32 + 1),
        }
    }

    /// The text, with each pump once.
    pub(super) fn chars(&self) -> impl Iterator<Item = char> {
        let pumps = self.pumps.iter().flat_map(|it| it.prefix.iter().copied().chain(it.chars()));
        pumps.chain(self.suffix.iter().copied())
    }
}

/// A piece of the text that is repeated.
pub(super) struct Pump {
    /// What comes between the pump before and this one.
    pub(super) prefix: Vec<char>,
    /// The steps of two cycles that read it.
    pub(super) cycles: Vec<[Step; 2]>,
}

impl Pump {
    pub(super) fn chars(&self) -> impl Iterator<Item = char> {
        self.cycles.iter().map(|[step, _]| step.char)
    }
}

/// An edge of [`Paths`], by its number.
type EdgeId = u32;

/// Two places, perhaps the same, with cycles that read one text.
struct Link {
    places: [u32; 2],
    cycles: Vec<[EdgeId; 2]>,
    /// The link that follows in the longest row.
    next: Option<usize>,
}

/// The longest row of links that can be reached from a component.
#[derive(Clone, Copy, Default)]
struct Row {
    length: usize,
    first: Option<usize>,
}

struct Finder<'a> {
    paths: &'a Paths,
    components: Vec<u32>,
    /// The places that lie on a cycle.
    cyclic: Vec<u32>,
    budget: &'a Budget,
}

/// `None` if the number of paths is bounded.
pub(super) fn ambiguity(
    paths: &Paths,
    contexts: &Contexts,
    budget: &Budget,
) -> Result<Option<Ambiguity>, Exhausted> {
    let components = paths.components();
    let is_cyclic = |&place: &u32| {
        let mut edges = paths.edges_from(place).iter();
        edges.any(|&(_, to)| components[to as usize] == components[place as usize])
    };
    let cyclic = paths.ids().filter(is_cyclic).collect();
    let finder = Finder { paths, components, cyclic, budget };
    let (is_exponential, links) = match finder.two_cycles()? {
        Some(link) => (true, vec![link]),
        None => (false, finder.longest_row()?),
    };
    let Some(last) = links.last() else { return Ok(None) };
    let suffix = contexts.rest_of_text(paths.nodes[last.places[1] as usize].context);

    let (mut pumps, mut from) = (Vec::new(), 0..contexts.starts.len() as u32);
    for Link { places: [first, second], cycles, .. } in links {
        let cycles: Vec<_> = cycles.iter().map(|it| it.map(|edge| finder.step(edge))).collect();
        let successors = |&place: &u32, found: &mut Successors<char, u32>| {
            found.extend(paths.edges_from(place).iter().map(|&(step, to)| (step.char, to)));
            // A prefix that ends as the pump does can become part of it.
            found.sort_by_key(|&(c, _)| cycles.last().is_some_and(|[step, _]| step.char != c));
            Ok(())
        };
        let prefix = shortest_path(from, |&place| place == first, budget, successors)?;
        pumps.push(Pump { prefix: prefix.unwrap_or_default(), cycles });
        from = second..second + 1;
    }
    Ok(Some(Ambiguity { is_exponential, pumps, suffix }))
}

impl Finder<'_> {
    fn step(&self, edge: EdgeId) -> Step {
        self.paths.edges[edge as usize].0
    }

    fn target(&self, edge: EdgeId) -> u32 {
        self.paths.edges[edge as usize].1
    }

    fn component(&self, place: u32) -> u32 {
        self.components[place as usize]
    }

    /// The edges out of `place` that read what `edge` does, which starts in the same context.
    fn beside(&self, edge: EdgeId, place: u32) -> std::ops::Range<EdgeId> {
        let (edges, wanted) = (self.paths.edges_from(place), self.step(edge).transition);
        let first = self.paths.edge_ids(place).start;
        let below = |bound| first + edges.partition_point(|it| it.0.transition < bound) as EdgeId;
        below(wanted)..below(wanted + 1)
    }

    /// Visits the pairs of edges on which two places read alike, each within its component.
    fn in_step(
        &self,
        [p, q]: [u32; 2],
        mut visit: impl FnMut([EdgeId; 2], [u32; 2]) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        let stays = |place, edge| self.component(self.target(edge)) == self.component(place);
        self.budget.spend_steps(self.paths.edge_ids(p).len())?;
        for a in self.paths.edge_ids(p).filter(|&a| stays(p, a)) {
            let others = self.beside(a, q);
            self.budget.spend_steps(1 + others.len())?;
            for b in others.filter(|&b| stays(q, b)) {
                visit([a, b], [self.target(a), self.target(b)])?;
            }
        }
        Ok(())
    }

    fn pairs(
        &self,
        seeds: impl Iterator<Item = [u32; 2]>,
    ) -> Result<Graph<[u32; 2], [EdgeId; 2]>, Exhausted> {
        Graph::explore(seeds, self.budget, |&pair, found| {
            self.in_step(pair, |edges, to| {
                found.push((edges, to));
                Ok(())
            })
        })
    }

    /// A place from which two paths part, and to which they both come back.
    fn two_cycles(&self) -> Result<Option<Link>, Exhausted> {
        let pairs = self.pairs(self.cyclic.iter().map(|&place| [place; 2]))?;
        let components = pairs.components();
        let parts_here = |&pair: &u32| {
            let returns = |to: u32| components[to as usize] == components[pair as usize];
            pairs.edges_from(pair).iter().any(|&([a, b], to)| a != b && returns(to))
        };
        let Some(start) = (0..self.cyclic.len() as u32).find(parts_here) else { return Ok(None) };
        let is_back = |&node: &(u32, bool)| node == (start, true);
        let cycles = shortest_path([(start, false)], is_back, self.budget, |&node, found| {
            let (pair, has_parted) = node;
            let edges = pairs.edges_from(pair).iter();
            found.extend(edges.map(|&([a, b], to)| ([a, b], (to, has_parted || a != b))));
            Ok(())
        })?;
        Ok(cycles.map(|cycles| Link { places: pairs.nodes[start as usize], cycles, next: None }))
    }

    /// Pairs of places, in different components, that have cycles on one text. Two pairs that can
    /// reach each other in step are links alike, so only one of them is listed.
    fn candidates(&self) -> Result<Vec<[u32; 2]>, Exhausted> {
        let context = |&place: &u32| self.paths.nodes[place as usize].context;
        let mut cyclic = self.cyclic.clone();
        cyclic.sort_by_key(context);
        let groups = || cyclic.chunk_by(|p, q| context(p) == context(q));
        groups().try_for_each(|it| self.budget.spend_steps(it.len().saturating_mul(it.len())))?;
        let seeds = groups()
            .flat_map(|group| group.iter().flat_map(move |&p| group.iter().map(move |&q| [p, q])))
            .filter(|&[p, q]| self.component(p) > self.component(q));
        let pairs = self.pairs(seeds)?;
        let components = pairs.components();
        let mut is_listed = vec![false; pairs.nodes.len()];
        let is_first_on_cycle = |&pair: &u32| {
            let own = components[pair as usize];
            pairs.edges_from(pair).iter().any(|&(_, to)| components[to as usize] == own)
                && !std::mem::replace(&mut is_listed[own as usize], true)
        };
        Ok(pairs.ids().filter(is_first_on_cycle).map(|pair| pairs.nodes[pair as usize]).collect())
    }

    /// Cycles at `p` and at `q`, on a text that also leads from `p` to `q`.
    fn cycles_of_link(&self, [p, q]: [u32; 2]) -> Result<Option<Vec<[EdgeId; 2]>>, Exhausted> {
        let has_crossed = |&node: &([u32; 2], u32)| node == ([p, q], q);
        shortest_path([([p, q], p)], has_crossed, self.budget, |&(pair, crossing), found| {
            self.in_step(pair, |edges, to| {
                let ways = self.beside(edges[0], crossing);
                self.budget.spend_steps(1 + ways.len())?;
                let places = ways.map(|edge| self.target(edge));
                let may_arrive = places.filter(|&place| self.component(place) >= self.component(q));
                found.extend(may_arrive.map(|place| (edges, (to, place))));
                Ok(())
            })
        })
    }

    fn longest_row(&self) -> Result<Vec<Link>, Exhausted> {
        let mut candidates = self.candidates()?;
        candidates.sort_by_key(|&[p, _]| self.component(p));
        let mut candidates = candidates.into_iter().peekable();
        let mut places: Vec<u32> = self.paths.ids().collect();
        places.sort_by_key(|&place| self.component(place));

        let (mut rows, mut links): (Vec<Row>, Vec<Link>) = (Vec::new(), Vec::new());
        let longer = |a: Row, b: Row| if b.length > a.length { b } else { a };
        for members in places.chunk_by(|&p, &q| self.component(p) == self.component(q)) {
            let edges = members.iter().flat_map(|&place| self.paths.edges_from(place));
            let later = edges.filter_map(|&(_, to)| rows.get(self.component(to) as usize));
            let mut row = later.copied().fold(Row::default(), longer);
            let own = rows.len() as u32;
            while let Some(places) = candidates.next_if(|&[p, _]| self.component(p) == own) {
                let rest = rows[self.component(places[1]) as usize];
                // A link leads to its second place, so the row from there is no longer than this.
                if rest.length == row.length
                    && let Some(cycles) = self.cycles_of_link(places)?
                {
                    row = Row { length: rest.length + 1, first: Some(links.len()) };
                    links.push(Link { places, cycles, next: rest.first });
                }
            }
            rows.push(row);
        }
        let (mut next, mut row) = (rows.into_iter().fold(Row::default(), longer).first, Vec::new());
        // Each link was found after those that follow it.
        while let Some(link) = next.and_then(|index| links.drain(index..).next()) {
            next = link.next;
            row.push(link);
        }
        Ok(row)
    }
}
