use crate::{Kind, Node, Repeat};

/// The ways in which flavors differ that belong to no single construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    /// Which of the matches at the leftmost start wins.
    pub preference: Preference,
    /// What a loop does after an iteration that consumed nothing.
    pub empty_iteration: EmptyIteration,
    /// Whether each iteration of a loop that can have several begins by unsetting the groups in it.
    pub clears_groups: bool,
    /// Whether the pattern runs as the body of a [`Backwards`](crate::BehindOrder::Backwards)
    /// lookbehind does, and is tried at each place from the end of the text to its start. It goes
    /// with [`Preference::First`] only.
    pub is_right_to_left: bool,
    /// Whether the sets match [UTF-16 code units](crate::utf16) rather than characters. A match or a
    /// group that would cut a pair in two is widened to take in the whole character.
    pub counts_code_units: bool,
    /// How backtracking verbs act.
    pub verbs: VerbRules,
    /// Whether a match may be part of the text.
    pub scope: Scope,
    /// Where the next search begins.
    pub stepping: Stepping,
    /// How matches cut a text into pieces.
    pub split: SplitRules,
    /// The error code with which replacing and splitting refuse a pattern that matches the empty
    /// text. With `None` they accept one.
    pub empty_separator_error: Option<&'static str>,
    /// Whether a bad template is an error only once something matches.
    pub checks_template_on_match: bool,
}

impl Rules {
    /// What a plain backtracking engine does. Dialects state how they differ.
    pub const BACKTRACKING: Rules = Rules {
        preference: Preference::First,
        empty_iteration: EmptyIteration::EndsLoopAfterMinimum,
        clears_groups: false,
        is_right_to_left: false,
        counts_code_units: false,
        verbs: VerbRules {
            reach: VerbReach::OutOfCalls,
            commits_when_passed: true,
            accept_is_final: false,
        },
        scope: Scope::Anywhere,
        stepping: Stepping::SkipCharacter,
        split: SplitRules::KEEP_ALL,
        empty_separator_error: None,
        checks_template_on_match: false,
    };

    /// POSIX's choice of a match and its groups.
    pub const LONGEST: Rules =
        Rules { preference: Preference::Longest, clears_groups: true, ..Rules::BACKTRACKING };

    /// These rules, but with the preference and the loops of `other`.
    pub fn choosing_as(self, other: Rules) -> Rules {
        let Rules { preference, empty_iteration, clears_groups, .. } = other;
        Rules { preference, empty_iteration, clears_groups, ..self }
    }
}

/// Which of the matches at the leftmost start wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// The first that backtracking finds.
    First,
    /// The longest, and then each item from left to right as long as it can be. An iteration is
    /// empty only if it is the only one, or the minimum or a backreference needs it. That leaves
    /// nothing to [`EmptyIteration`], which must be `EndsLoopAfterMinimum`. The tree has no
    /// lookaround, atomic group, conditional, call, verb, balancing group or lazy repetition.
    Longest,
}

/// What a loop does after an iteration that consumed nothing. An iteration is optional if the loop
/// had reached its minimum before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyIteration {
    /// It ends, even below its minimum.
    EndsLoop,
    /// It ends if it has reached its minimum.
    EndsLoopAfterMinimum,
    /// It ends if the iteration was optional.
    EndsLoopIfOptional,
    /// It ends if it has reached its minimum and has no maximum. Otherwise it is so many copies.
    EndsUnboundedLoop,
    /// The iteration fails if it was optional.
    FailsIfOptional,
    /// It goes on, but a path fails where it comes to the same fork twice at one position, as in a
    /// simulation of Thompson's automaton.
    ///
    /// Each alternation is a fork. `X?` is a fork and `X`, and `X+` is `X` and a fork back to it.
    /// `X*` is `(?:X+)?` if `X` can be empty, and otherwise one fork to which `X` leads back. `X{2,}`
    /// is `XX+` and `X{1,3}` is `X(?:XX?)?`, where each copy has forks of its own, as has each run
    /// of a lookaround or a call.
    FailsOnRevisit,
}

/// What comes of one empty iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AfterEmpty {
    /// It counts like any other.
    GoesOn,
    /// It is kept, and is the last.
    Ends,
    /// It is backtracked into.
    Fails,
}

impl EmptyIteration {
    /// Every rule.
    pub const ALL: [EmptyIteration; 6] = [
        EmptyIteration::EndsLoop,
        EmptyIteration::EndsLoopAfterMinimum,
        EmptyIteration::EndsLoopIfOptional,
        EmptyIteration::EndsUnboundedLoop,
        EmptyIteration::FailsIfOptional,
        EmptyIteration::FailsOnRevisit,
    ];

    /// What happens if iteration `number` of `repeat`, counted from 1, is empty.
    pub fn outcome(self, repeat: &Repeat, number: u32) -> AfterEmpty {
        let Repeat { min, max, .. } = *repeat;
        match self {
            EmptyIteration::EndsLoop => AfterEmpty::Ends,
            EmptyIteration::EndsLoopAfterMinimum if number >= min => AfterEmpty::Ends,
            EmptyIteration::EndsLoopIfOptional if number > min => AfterEmpty::Ends,
            EmptyIteration::EndsUnboundedLoop if number >= min && max.is_none() => AfterEmpty::Ends,
            EmptyIteration::FailsIfOptional if number > min => AfterEmpty::Fails,
            _ => AfterEmpty::GoesOn,
        }
    }

    /// Whether `repeat` can bring a path back to a fork without consuming.
    pub fn is_circular(self, repeat: &Repeat) -> bool {
        self == EmptyIteration::FailsOnRevisit
            && repeat.max.is_none()
            && repeat.body.properties().can_be_empty()
    }

    /// Whether the empty iterations of `repeat` go the same way under this rule and under `other`.
    pub fn agrees_on(self, other: EmptyIteration, repeat: &Repeat) -> bool {
        let outcome = |rule: EmptyIteration, number| match rule.outcome(repeat, number) {
            AfterEmpty::GoesOn if repeat.max == Some(number) => AfterEmpty::Ends,
            outcome => outcome,
        };
        // Every other iteration goes as one of these does.
        let numbers = [1, repeat.min.max(1), repeat.min.saturating_add(1)].into_iter();
        (numbers.filter(|&number| repeat.max.is_none_or(|max| number <= max)))
            .all(|number| outcome(self, number) == outcome(other, number))
    }

    /// The first loop in `root` that may go differently under this rule and under `other`.
    pub fn first_difference(self, other: EmptyIteration, root: &Node) -> Option<&Node> {
        root.descendants().take_while(|_| self != other).find(|node| {
            matches!(node.kind(), Kind::Repeat(it) if it.body.properties().can_be_empty() && !self.agrees_on(other, it))
        })
    }
}

/// How backtracking verbs act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VerbRules {
    /// What fails when a verb is backtracked into.
    pub reach: VerbReach,
    /// Whether [`Verb::Commit`](crate::Verb::Commit) bars later starts once it has been passed, on any
    /// path. Otherwise it does so only if backtracking into it is what fails the attempt.
    pub commits_when_passed: bool,
    /// Whether [`Verb::Accept`](crate::Verb::Accept) fails the attempt, with no backtracking, if the
    /// match has to reach the end of the text and has not.
    pub accept_is_final: bool,
}

/// From where a verb that is backtracked into acts on what lies outside. In a negative lookaround or
/// a condition it always fails just that body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VerbReach {
    /// From a call. In a positive lookaround it fails just the body.
    OutOfCalls,
    /// From a positive lookaround, unless it is [`Verb::Then`](crate::Verb::Then). In a call it fails
    /// just the call.
    OutOfPositiveLookaround,
}

/// Whether a match may be part of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// A search may find it anywhere.
    Anywhere,
    /// It spans the whole text.
    WholeText,
}

/// Where the search for the next match begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// At the end of the last match, or one character on if that was empty.
    SkipCharacter,
    /// As `SkipCharacter`, and [`Assertion::SearchStart`](crate::Assertion::SearchStart) moves on too.
    SkipCharacterAfresh,
    /// At the end of the last match; if that was empty, the next must end further on.
    RetryLonger,
    /// As `SkipCharacter`, and an empty match directly after another match is passed over.
    NoEmptyAfterMatch,
}

/// How matches cut a text into pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SplitRules {
    /// Whether a separator must end beyond the start of its piece, backtracking if need be.
    pub separator_must_advance: bool,
    /// Whether, if no longer match starts where an empty one did, the next search starts afresh one
    /// character on. That shows only in verbs, and in where [`Assertion::SearchStart`](crate::Assertion::SearchStart) holds.
    pub restarts_after_empty_match: bool,
    /// Whether an empty match at the start of the text makes no piece.
    pub skips_leading_empty_match: bool,
    /// Whether an empty match at the start of a piece or at the end of the text is passed over. The
    /// empty text then gives no piece if it matches.
    pub skips_empty_match_at_edge: bool,
    /// Whether empty pieces at the end are dropped, if a separator was found and there is no limit.
    pub drops_trailing_empty: bool,
    /// Whether the groups of each separator go between the pieces.
    pub inserts_groups: bool,
    /// Whether a group that took no part is left out of those.
    pub omits_unset_groups: bool,
    /// What the empty text gives, if the pattern has no say: this many empty pieces.
    pub pieces_of_empty_text: Option<usize>,
}

impl SplitRules {
    /// Every match cuts, and every piece is kept.
    pub const KEEP_ALL: SplitRules = SplitRules {
        separator_must_advance: false,
        restarts_after_empty_match: false,
        skips_leading_empty_match: false,
        skips_empty_match_at_edge: false,
        drops_trailing_empty: false,
        inserts_groups: false,
        omits_unset_groups: false,
        pieces_of_empty_text: None,
    };
}
