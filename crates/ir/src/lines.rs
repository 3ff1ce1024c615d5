//! Rewrites patterns so that one search of many lines finds the first line that matches alone.
//!
//! The text must have no CR but those of CRLF. Then no line holds a CR or an LF, so a set loses
//! nothing by losing them, and without them neither a match nor a lookaround can leave its line.
//! What is left is to make the ends of a line count as the ends of the text.

use crate::{
    Assertion, AttachedMarks, CharSet, End, Features, Greed, Groups, Kind, LineBreaks, Node,
    Pattern, Preference, Rules, Scope, Span, Words,
};

const LINE_ENDS: CharSet = CharSet::from_table(&[('\n', '\n'), ('\r', '\r')]);

const LINE_START: Assertion = Assertion::line_start(LineBreaks::LINE_FEED);

impl Pattern {
    /// A pattern that matches within exactly those lines of a text that one of `patterns` matches
    /// as a text of its own, or `None` if there is no such rewrite.
    ///
    /// Its spans and groups are not those of `patterns`. It may also match the empty text in the two
    /// places that belong to no line: inside a CRLF, and after the last line's end.
    pub fn for_lines(patterns: &[&Pattern]) -> Option<Pattern> {
        match patterns {
            _ if patterns.iter().any(|pattern| pattern.rules.is_right_to_left) => None,
            [only] if !only.root.properties().is_regular() => irregular_for_lines(only),
            _ => union_for_lines(patterns),
        }
    }
}

fn union_for_lines(patterns: &[&Pattern]) -> Option<Pattern> {
    // Whether a regular pattern matches depends neither on its groups nor on which match POSIX prefers.
    let Rules { empty_iteration, counts_code_units, .. } = patterns.first()?.rules;
    let branch = |pattern: &&Pattern| {
        let fits = pattern.root.properties().is_regular()
            && pattern.rules.empty_iteration == empty_iteration
            && pattern.rules.counts_code_units == counts_code_units;
        fits.then(|| trim(&trim(&without_groups(&confined(pattern)), End::Front), End::Back))
    };
    let root =
        Node::alternation(patterns.iter().map(branch).collect::<Option<_>>()?, Span::default());
    let rules = Rules { empty_iteration, counts_code_units, ..Rules::BACKTRACKING };
    Some(Pattern::new(root, Groups::default(), rules))
}

fn irregular_for_lines(pattern: &Pattern) -> Option<Pattern> {
    let root = confined(pattern);
    let has = |features| root.properties().has(features);
    // A verb can end the search of all later lines, and a call to the whole pattern would take
    // the added anchors along.
    let is_inexact = has(Features::VERB)
        || has(Features::CALL) && pattern.rules.scope == Scope::WholeText
        || has(Features::LOOK) && pattern.rules.preference == Preference::Longest;
    let rules = Rules { scope: Scope::Anywhere, ..pattern.rules };
    (!is_inexact).then(|| Pattern::new(root, pattern.groups.clone(), rules))
}

fn confined(pattern: &Pattern) -> Node {
    let (root, span) = (confine(&pattern.root), pattern.root.span());
    match pattern.rules.scope {
        Scope::Anywhere => root,
        Scope::WholeText => {
            let [start, end] = [LINE_START, line_end()].map(|edge| Node::assertion(edge, span));
            Node::concat(vec![start, root, end], span)
        }
    }
}

fn confine(node: &Node) -> Node {
    match node.kind() {
        Kind::Set(set) if set.is_disjoint(&LINE_ENDS) => node.clone(),
        Kind::Set(set) => Node::set(set.difference(&LINE_ENDS), node.span()),
        Kind::Assertion(assertion) => confine_assertion(assertion, node.span()),
        _ => node.map_children(&mut confine),
    }
}

#[inline(never)]
fn confine_assertion(assertion: &Assertion, span: Span) -> Node {
    let confined = match assertion {
        Assertion::TextStart | Assertion::SearchStart => LINE_START,
        Assertion::LineStart { breaks, at_text_start: true, in_empty_text: true, .. }
            if never_inside_line(breaks) =>
        {
            LINE_START
        }
        Assertion::TextEnd => line_end(),
        Assertion::LineEnd { breaks, at_text_end: true } | Assertion::LastLineEnd(breaks)
            if never_inside_line(breaks) =>
        {
            line_end()
        }
        Assertion::Word(edge, words) => Assertion::Word(*edge, confine_words(words)),
        _ => return confine(&assertion.definition(span).expect("line assertions have one")),
    };
    Node::assertion(confined, span)
}

fn line_end() -> Assertion {
    Assertion::LineEnd { breaks: LineBreaks { singles: LINE_ENDS, pair: None }, at_text_end: true }
}

fn never_inside_line(breaks: &LineBreaks) -> bool {
    breaks.singles.is_subset(&LINE_ENDS)
        && breaks.pair.is_none_or(|(a, b)| LINE_ENDS.contains(a) || LINE_ENDS.contains(b))
}

fn confine_words(words: &Words) -> Words {
    let inside = |set: &CharSet| match set.is_disjoint(&LINE_ENDS) {
        true => set.clone(),
        false => set.difference(&LINE_ENDS),
    };
    let attached = (words.attached.as_ref())
        .map(|old| AttachedMarks { marks: inside(&old.marks), bases: inside(&old.bases) });
    Words { chars: inside(&words.chars), attached }
}

fn without_groups(node: &Node) -> Node {
    match node.kind() {
        Kind::Capture(_, body) => without_groups(body),
        Kind::ResetStart => Node::empty(node.span()),
        _ => node.map_children(&mut without_groups),
    }
}

/// Drops what is optional at one end, which cannot decide whether a line matches: `.*a+b` finds
/// the lines that `ab` finds.
fn trim(node: &Node, end: End) -> Node {
    let span = node.span();
    match node.kind() {
        Kind::Alternation(_) => node.map_children(&mut |branch| trim(branch, end)),
        Kind::Repeat(repeat) if repeat.greed != Greed::Possessive => match repeat.min {
            0 => Node::empty(span),
            1 => trim(&repeat.body, end),
            min => Node::repeat(repeat.body.clone(), min, Some(min), repeat.greed, span),
        },
        Kind::Concat(items) => {
            let mut items = items.clone();
            let mut trim_away = |item: &mut Node| {
                *item = trim(item, end);
                *item.kind() == Kind::Empty
            };
            match end {
                End::Front => items.iter_mut().all(&mut trim_away),
                End::Back => items.iter_mut().rev().all(&mut trim_away),
            };
            Node::concat(items, span)
        }
        _ => node.clone(),
    }
}
