use std::fmt;

use smallvec::SmallVec;

/// What one character folds to. Unicode's longest folding has three characters.
pub type Folded = SmallVec<[char; 3]>;

/// When a backreference takes two texts for the same.
///
/// The rule is a function from the dialect. Its name stands for it in comparisons and snapshots.
/// Within ASCII, a rule may join only the two cases of a letter: engines filter on that.
#[derive(Clone, Copy)]
pub enum Folding {
    /// The same characters.
    Exact,
    /// As many characters, each alike.
    Pairwise {
        /// Identifies the rule.
        name: &'static str,
        /// Whether the captured character (first) accepts the text's (second).
        alike: fn(char, char) -> bool,
    },
    /// The same characters after each is folded, perhaps to several.
    Full {
        /// Identifies the rule.
        name: &'static str,
        /// The folding of one character.
        fold: fn(char) -> Folded,
    },
}

impl Folding {
    /// The name that identifies the rule.
    pub fn name(&self) -> &'static str {
        match self {
            Folding::Exact => "exact",
            Folding::Pairwise { name, .. } | Folding::Full { name, .. } => name,
        }
    }

    /// Takes from `text` the characters that repeat `captured`, and says whether they all do.
    pub fn consume(
        &self,
        mut captured: impl Iterator<Item = char>,
        text: &mut impl Iterator<Item = char>,
    ) -> bool {
        match *self {
            Folding::Exact => captured.all(|c| text.next() == Some(c)),
            Folding::Pairwise { alike, .. } => {
                captured.all(|c| text.next().is_some_and(|t| t == c || alike(c, t)))
            }
            Folding::Full { fold, .. } => consume_folded(captured, text, |c| fold(c).into_iter()),
        }
    }

    /// As [`consume`](Self::consume), for two texts that are both read from right to left.
    pub fn consume_backwards(
        &self,
        captured: impl Iterator<Item = char>,
        text: &mut impl Iterator<Item = char>,
    ) -> bool {
        match *self {
            Folding::Full { fold, .. } => {
                consume_folded(captured, text, |c| fold(c).into_iter().rev())
            }
            _ => self.consume(captured, text),
        }
    }

    /// Whether, within ASCII, it joins only the two cases of a letter.
    pub fn keeps_ascii_apart(&self) -> bool {
        let ascii = || '\0'..='\x7F';
        ascii().all(|a| match *self {
            Folding::Exact => true,
            Folding::Pairwise { alike, .. } => {
                ascii().all(|b| a.eq_ignore_ascii_case(&b) || !alike(a, b))
            }
            Folding::Full { fold, .. } => matches!(fold(a)[..], [b] if a.eq_ignore_ascii_case(&b)),
        })
    }

    /// False if no text that starts with `here` repeats one that starts with `captured`.
    #[inline]
    pub fn may_start_alike(&self, captured: char, here: char) -> bool {
        captured == here
            || match *self {
                Folding::Exact => false,
                Folding::Pairwise { alike, .. } => alike(captured, here),
                Folding::Full { fold, .. } => fold(captured).first() == fold(here).first(),
            }
    }

    /// Whether `text` ends while it still repeats `captured`, before all of that has been repeated.
    pub fn runs_out(
        &self,
        captured: impl Iterator<Item = char>,
        text: &mut impl Iterator<Item = char>,
    ) -> bool {
        let mut has_ended = false;
        let mut watched = text.chain(std::iter::from_fn(|| {
            has_ended = true;
            None
        }));
        self.consume(captured, &mut watched);
        has_ended
    }
}

fn consume_folded<I: Iterator<Item = char>>(
    captured: impl Iterator<Item = char>,
    text: &mut impl Iterator<Item = char>,
    fold: impl Fn(char) -> I,
) -> bool {
    let mut wanted = captured.flat_map(&fold).peekable();
    while wanted.peek().is_some() {
        let Some(next) = text.next() else { return false };
        if !fold(next).all(|c| wanted.next() == Some(c)) {
            return false;
        }
    }
    true
}

impl PartialEq for Folding {
    fn eq(&self, other: &Folding) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Folding {}

impl fmt::Debug for Folding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
