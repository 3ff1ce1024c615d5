use crate::{CharSet, Node, Span};

/// A condition on a position, which consumes nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Assertion {
    /// The start of the text.
    TextStart,
    /// The very end of the text.
    TextEnd,
    /// Where the previous match ended, or else where the search began (`\G`).
    SearchStart,
    /// Within the range that the caller asked to search, its ends included; and there the inner
    /// assertion, if any, holds as if the range were the whole text. No dialect emits this: it is
    /// what [`Pattern::within_range`](crate::Pattern::within_range) is made of.
    Range(Option<Box<Assertion>>),
    /// After a line break, or at the start of the text.
    LineStart {
        /// What ends a line.
        breaks: LineBreaks,
        /// Whether the start of a text that is not empty counts.
        at_text_start: bool,
        /// Whether the start of an empty text counts.
        in_empty_text: bool,
        /// Whether a break that ends the text is followed by a line.
        after_final_break: bool,
    },
    /// Before a line break, or at the end of the text.
    LineEnd {
        /// What ends a line.
        breaks: LineBreaks,
        /// Whether the end of the text counts.
        at_text_end: bool,
    },
    /// At the end of the text, or before a line break that ends it.
    LastLineEnd(LineBreaks),
    /// At, or away from, the edge of a word.
    Word(WordEdge, Words),
}

/// What ends a line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LineBreaks {
    /// The characters that end a line alone.
    pub singles: CharSet,
    /// Two characters that make one break, such as CR LF. No line starts or ends between them.
    pub pair: Option<(char, char)>,
}

/// Which positions a word assertion accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordEdge {
    /// A word character on exactly one side.
    Either,
    /// Word characters on both sides or on neither.
    Neither,
    /// A word character after, and none before.
    Start,
    /// A word character before, and none after.
    End,
}

/// What words are made of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Words {
    /// The word characters.
    pub chars: CharSet,
    /// Marks that count only when they are attached to a base.
    pub attached: Option<AttachedMarks>,
}

/// A mark is a word character if the run of marks that it belongs to follows a base.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AttachedMarks {
    /// The marks.
    pub marks: CharSet,
    /// The characters that they attach to.
    pub bases: CharSet,
}

impl Assertion {
    /// The same condition in terms of lookaround, [`Assertion::TextStart`] and
    /// [`Assertion::TextEnd`]. This is the definition of the other assertions. It is `None` for
    /// those two and for the ones that ask about the search, which nothing simpler defines.
    pub fn definition(&self, span: Span) -> Option<Node> {
        let spell = Speller(span);
        let (start, end) = (|| spell.assertion(Self::TextStart), || spell.assertion(Self::TextEnd));
        Some(match self {
            Self::TextStart | Self::TextEnd | Self::SearchStart | Self::Range(_) => return None,
            Self::LineStart { breaks, at_text_start, in_empty_text, after_final_break } => {
                let more_text = || Node::lookahead(true, end(), span);
                let at_start = match (at_text_start, in_empty_text) {
                    (true, true) => Some(start()),
                    (true, false) => Some(spell.all([start(), more_text()])),
                    (false, true) => Some(spell.all([start(), end()])),
                    (false, false) => None,
                };
                let after_break = spell.all([
                    spell.behind(spell.line_break(breaks)),
                    spell.outside_pair(breaks),
                    if *after_final_break { Node::empty(span) } else { more_text() },
                ]);
                spell.any(at_start.into_iter().chain([after_break]))
            }
            Self::LineEnd { breaks, at_text_end } => {
                let before_break =
                    spell.all([spell.ahead(spell.line_break(breaks)), spell.outside_pair(breaks)]);
                spell.any(at_text_end.then(end).into_iter().chain([before_break]))
            }
            Self::LastLineEnd(breaks) => {
                let final_break = spell.ahead(spell.all([spell.line_break(breaks), end()]));
                spell.any([end(), spell.all([final_break, spell.outside_pair(breaks)])])
            }
            Self::Word(edge, words) => spell.any(edge.sides().iter().map(|&(before, after)| {
                spell.all([
                    Node::lookbehind(!before, spell.word_before(words), span),
                    Node::lookahead(!after, spell.word_after(words), span),
                ])
            })),
        })
    }
}

impl Assertion {
    /// `^` where every line break starts a line, even one that ends the text.
    pub const fn line_start(breaks: LineBreaks) -> Assertion {
        let (at_text_start, in_empty_text, after_final_break) = (true, true, true);
        Assertion::LineStart { breaks, at_text_start, in_empty_text, after_final_break }
    }

    /// `$` before any line break, and at the end of the text.
    pub const fn line_end(breaks: LineBreaks) -> Assertion {
        Assertion::LineEnd { breaks, at_text_end: true }
    }
}

impl LineBreaks {
    /// Only U+000A ends a line.
    pub const LINE_FEED: LineBreaks = LineBreaks { singles: CharSet::single('\n'), pair: None };
}

impl WordEdge {
    /// The accepted pairs of (word before, word after).
    pub fn sides(self) -> &'static [(bool, bool)] {
        match self {
            WordEdge::Either => &[(true, false), (false, true)],
            WordEdge::Neither => &[(true, true), (false, false)],
            WordEdge::Start => &[(false, true)],
            WordEdge::End => &[(true, false)],
        }
    }
}

impl Words {
    /// Words of `chars`, with no rule for marks.
    pub const fn new(chars: CharSet) -> Words {
        Words { chars, attached: None }
    }
}

/// Builds nodes that all have one span.
#[derive(Clone, Copy)]
struct Speller(Span);

impl Speller {
    fn assertion(self, assertion: Assertion) -> Node {
        Node::assertion(assertion, self.0)
    }

    fn set(self, set: &CharSet) -> Node {
        Node::set(set.clone(), self.0)
    }

    fn all(self, nodes: impl IntoIterator<Item = Node>) -> Node {
        Node::concat(nodes.into_iter().collect(), self.0)
    }

    fn any(self, nodes: impl IntoIterator<Item = Node>) -> Node {
        Node::alternation(nodes.into_iter().collect(), self.0)
    }

    fn ahead(self, body: Node) -> Node {
        Node::lookahead(false, body, self.0)
    }

    fn behind(self, body: Node) -> Node {
        Node::lookbehind(false, body, self.0)
    }

    fn line_break(self, breaks: &LineBreaks) -> Node {
        let pair = breaks.pair.map(|(a, b)| self.all([a, b].map(|c| Node::char(c, self.0))));
        self.any(pair.into_iter().chain([self.set(&breaks.singles)]))
    }

    fn outside_pair(self, breaks: &LineBreaks) -> Node {
        let Some((first, second)) = breaks.pair else { return Node::empty(self.0) };
        let inside = self.all([self.behind(Node::char(first, self.0)), Node::char(second, self.0)]);
        Node::lookahead(true, inside, self.0)
    }

    fn base_and_marks(self, attached: &AttachedMarks, least: u32) -> Node {
        let marks =
            Node::repeat(self.set(&attached.marks), least, None, crate::Greed::Greedy, self.0);
        self.all([self.set(&attached.bases), marks])
    }

    fn word_before(self, words: &Words) -> Node {
        let mark = words.attached.as_ref().map(|attached| self.base_and_marks(attached, 1));
        self.any([self.set(&words.chars)].into_iter().chain(mark))
    }

    fn word_after(self, words: &Words) -> Node {
        let mark = words.attached.as_ref().map(|attached| {
            self.all([self.behind(self.base_and_marks(attached, 0)), self.set(&attached.marks)])
        });
        self.any([self.set(&words.chars)].into_iter().chain(mark))
    }
}
