//! Patterns over UTF-16 code units. The reference matcher reads a copy of the text that has a
//! character for each unit, so it shares no decoding with the engines.

use polyrex_ir::utf16::{self, Ends};
use polyrex_ir::{Assertion, CharSet, Kind, Node, Pattern, Rules, Scope, Span, Words};

use super::generate::{Generator, Power};
use super::{engines, on_large_stack, setting};
use crate::{Extent, Matcher, Search, UNSET, reference};

const EMOJI: char = '😀';
/// Its first two bytes are those of [`EMOJI`], and its first surrogate is not.
const OTHER_EMOJI: char = '🍕';

/// `node` with the emoji spelled as its pair, or as one half of it. Groups and backreferences get
/// spans in the order in which they end, which the rewrite goes by.
fn in_units(node: &Node, rng: &mut fastrand::Rng, offset: &mut usize) -> Node {
    let (halves, span) = (utf16::halves(EMOJI).unwrap(), node.span());
    match node.kind() {
        Kind::Set(set) if set.as_single() == Some(EMOJI) => match halves.get(rng.usize(..6)) {
            Some(&half) => Node::char(half, span),
            None => Node::concat(halves.map(|half| Node::char(half, span)).into(), span),
        },
        Kind::Set(set) => Node::set(utf16::tidied(set.clone()), span),
        // No flavor that counts code units has a word character above U+FFFF.
        Kind::Assertion(assertion) => match &**assertion {
            Assertion::Word(edge, words) => {
                let words = Words::new(words.chars.intersection(&utf16::BMP));
                Node::assertion(Assertion::Word(*edge, words), span)
            }
            _ => node.clone(),
        },
        Kind::ResetStart => Node::set(CharSet::all(), span),
        Kind::Capture(index, body) => {
            let body = in_units(body, rng, offset);
            *offset += 1;
            Node::capture(*index, body, Span::new(0, *offset))
        }
        Kind::Backref(it) => {
            Node::backref(it.groups.clone(), it.folding, it.unset, Span::new(*offset, *offset))
        }
        _ => node.map_children(&mut |child| in_units(child, rng, offset)),
    }
}

/// The groups that the reference finds, widened, and whether any had to be.
fn expected(pattern: &Pattern, text: &str, extent: Extent) -> Option<(Option<Vec<usize>>, bool)> {
    let units: String = text.encode_utf16().map(utf16::from_unit).collect();
    // For each offset into `units`, the character boundaries of `text` on either side.
    let mut bounds = vec![(0, 0)];
    for (at, c) in text.char_indices() {
        let end = at + c.len_utf8();
        if c.len_utf16() == 2 {
            bounds.extend([(at, end); 4]);
        }
        bounds.extend(vec![(end, end); c.len_utf8()]);
    }
    let search = Search { extent, ..Search::from(0) };
    let mut plain = pattern.clone();
    plain.rules.counts_code_units = false;
    let Some(slots) = reference::search(&plain, units.as_str().into(), search).ok()? else {
        return Some((None, false));
    };
    let is_cut = slots.iter().any(|&at| at != UNSET && bounds[at].0 != bounds[at].1);
    let widen = |(slot, &at): (usize, &usize)| match at {
        UNSET => UNSET,
        _ => [bounds[at].0, bounds[at].1][slot % 2],
    };
    Some((Some(slots.iter().enumerate().map(widen).collect()), is_cut))
}

fn groups(matcher: &Matcher, text: &str, extent: Extent) -> Option<Vec<usize>> {
    let search = Search { extent, ..Search::from(0) };
    let mut slots = vec![0; 2 * (matcher.pattern().groups.count() as usize + 1)];
    let found = matcher.searcher(text.into()).captures(search, &mut slots).unwrap();
    assert_eq!(matcher.searcher(text.into()).find(search).unwrap(), found);
    assert_eq!(matcher.is_match(text.into(), search).unwrap(), found.is_some());
    found.map(|_| slots)
}

#[test]
fn engines_and_rewrites_agree_with_the_reference() {
    on_large_stack(|| {
        let mut generator = Generator::new(setting("POLYREX_SEED", 1), Power::Backrefs, false);
        generator.may_go_leftwards = true;
        let (mut cut, mut rewritten) = (0, 0);
        for _ in 0..4000 * setting("POLYREX_ROUNDS", 1) {
            let Pattern { root, groups: names, rules, .. } = generator.pattern();
            let rules = Rules { counts_code_units: true, scope: Scope::Anywhere, ..rules };
            let pattern = Pattern::new(in_units(&root, &mut generator.rng, &mut 0), names, rules);
            let whole = |ends| {
                Matcher::new(pattern.in_whole_characters(ends).ok()?, <_>::default(), false).ok()
            };
            let (engines, exact, widened) =
                (engines(&pattern, false), whole(Ends::Exact), whole(Ends::Widened));
            rewritten += usize::from(exact.is_some());
            for _ in 0..6 {
                let rng = &mut generator.rng;
                let pool = ['a', 'a', 'b', ' ', '\n', 'é', EMOJI, EMOJI, OTHER_EMOJI];
                let len = if rng.u8(..8) == 0 { 40 } else { rng.usize(..6) };
                let text: String = (0..len).map(|_| pool[rng.usize(..pool.len())]).collect();
                let extent = *[Extent::AtStart, Extent::ToEnd]
                    .get(rng.usize(..6))
                    .unwrap_or(&Extent::Anywhere);
                let Some((wanted, is_cut)) = expected(&pattern, &text, extent) else { continue };
                cut += usize::from(is_cut);
                let case = format!("{} on {text:?} {extent:?} {rules:?}", pattern.root);
                for (name, engine) in &engines {
                    assert_eq!(groups(engine, &text, extent), wanted, "{name}: {case}");
                }
                for rewrite in
                    exact.iter().chain(widened.iter().filter(|_| extent == Extent::Anywhere))
                {
                    let found = groups(rewrite, &text, extent);
                    let agrees = if is_cut { found.is_some() } else { found == wanted };
                    assert!(agrees, "{found:?} from {}: {case}", rewrite.pattern().root);
                }
            }
        }
        assert!(cut > 300 && rewritten > 700, "{cut} were cut, and {rewritten} rewritten");
    });
}
