//! Confines a pattern to whole words or to the whole text, in the IR, so that it works in any flavor.

use polyrex_ir::utf16::BMP;
use polyrex_ir::{
    Assertion, CharSet, End, Error, Features, First, Kind, LineBreaks, Node, Pattern, Span,
    WordEdge, Words,
};
use polyrex_syntax::sets::unicode;
use polyrex_syntax::{Options, cached};

const ASCII: CharSet = CharSet::range('\0', '\x7F');
const ALL: CharSet = CharSet::range('\0', char::MAX);

/// `pattern` between the conditions that `options` ask for.
pub(crate) fn confined(pattern: Pattern, options: &Options) -> Result<Pattern, Error> {
    if !options.whole_text && !options.whole_words {
        return Ok(pattern);
    }
    check_has_ends(&pattern.root)?;
    let characters = WordCharacters::of(&pattern, options);
    let confine = |root: Node| {
        let (span, range) = (root.span(), root.span().range());
        let [before, after] = match options.whole_text {
            true => [Assertion::TextStart, Assertion::TextEnd],
            false => [End::Front, End::Back].map(|end| characters.none_beyond(&root, end)),
        };
        let at = |assertion, offset| Node::assertion(assertion, Span::new(offset, offset));
        Node::concat(vec![at(before, range.start), root, at(after, range.end)], span)
    };
    let (root, separator) = (confine(pattern.root), pattern.separator.map(confine));
    Ok(Pattern { root, separator, ..pattern })
}

/// A call to the whole pattern would take the conditions along, and `(*ACCEPT)` would skip one.
fn check_has_ends(root: &Node) -> Result<(), Error> {
    let is_culprit = |node: &&Node| match node.kind() {
        Kind::Verb(_) => node.properties().has(Features::ACCEPT),
        kind => *kind == Kind::Call(0),
    };
    let may_have_one = root.properties().has(Features::CALL | Features::ACCEPT);
    match may_have_one.then(|| root.descendants().find(is_culprit)).flatten() {
        Some(node) => {
            Err(Error::unsupported(node.span(), "this cannot be confined to whole words or texts"))
        }
        None => Ok(()),
    }
}

/// Letters, digits and `_`, as grep has them, and all the other characters.
struct WordCharacters {
    inside: CharSet,
    outside: CharSet,
}

impl WordCharacters {
    fn of(pattern: &Pattern, options: &Options) -> WordCharacters {
        let (inside, outside) = if options.single_byte {
            (cached!(words_within(&ASCII)), cached!(words_within(&ASCII).complement()))
        } else if pattern.rules.counts_code_units {
            (cached!(words_within(&BMP)), cached!(words_within(&BMP).complement()))
        } else {
            (cached!(words_within(&ALL)), cached!(words_within(&ALL).complement()))
        };
        WordCharacters { inside, outside }
    }

    /// Holds where no word character lies beyond that `end` of a match of `root`.
    fn none_beyond(&self, root: &Node, end: End) -> Assertion {
        let mut ends_in_word = true;
        let may_be_empty = root.visit_first(end, &mut |first| {
            ends_in_word &= matches!(first, First::Set(set) if set.is_subset(&self.inside));
        });
        // The engines are quickest at a word's edge. In general it is a lookaround, which POSIX's
        // rules do not allow; but the edge of a line that every other character ends is the same.
        let edge = |edge| Assertion::Word(edge, Words::new(self.inside.clone()));
        let breaks = LineBreaks { singles: self.outside.clone(), pair: None };
        match (end, ends_in_word && !may_be_empty) {
            (End::Front, true) => edge(WordEdge::Start),
            (End::Back, true) => edge(WordEdge::End),
            (End::Front, false) => Assertion::line_start(breaks),
            (End::Back, false) => Assertion::line_end(breaks),
        }
    }
}

fn words_within(set: &CharSet) -> CharSet {
    unicode(&["Alphabetic", "Nd"]).union(&CharSet::single('_')).intersection(set)
}
