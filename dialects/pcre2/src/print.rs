//! How to write a pattern for PCRE2, 10.40 or later, with `PCRE2_UTF` but not `PCRE2_UCP`.

use polyrex_ir::{CharSet, Direction, End, Features, First, Greed, Kind, Node};
use polyrex_syntax::notation::{
    Characters, Flags, Lookaround, Lookbehind, Mode, Names, Notation, Operators, Optimization,
    Possessive, Property, References,
};
use polyrex_syntax::spelling::{inline_flags, property_names, without_escapes};

use crate::reference::MAX_NUMBER;

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        names: Some(Names {
            hides_call_test: |name| name.trim_end_matches(|c: char| c.is_ascii_digit()) == "R",
            ..Names::ANGLED
        }),
        atomic: true,
        possessive: Some(Possessive::ATOMIC),
        max_count: MAX_NUMBER,
        ..Operators::COMMON
    },
    characters: Characters { nothing: Some("(?!)"), ..Characters::COMMON },
    members: &[r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\h", r"\H", r"\v", r"\V"],
    properties: &[
        Property::Category,
        Property::Binary(""),
        Property::Script("sc:"),
        Property::ScriptExtensions("scx:"),
    ],
    assertions: &[r"\A", "^", r"\z", "$", r"\Z", "(?m:^)", "(?m:$)", r"\b", r"\B", r"\G"],
    modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
    flags: Flags::Inline("imnsxJU"),
    lookaround: Lookaround::FixedBranches,
    lookbehind: Lookbehind { longest: MAX_NUMBER as usize, ..Lookbehind::UNLIMITED },
    references: References {
        highest: MAX_NUMBER,
        forward: true,
        caseless: &["(?i:"],
        conditionals: true,
        perl_extensions: true,
    },
    faulty_optimizations: &[
        Optimization { disable: "(*NO_AUTO_POSSESS)", may_go_wrong: may_possessify_wrongly },
        Optimization { disable: "(*NO_START_OPT)", may_go_wrong: may_count_a_literal_twice },
    ],
    has_older_releases: true,
    is_portable,
    ..Notation::COMMON
};

/// What 10.40 lacks. It has `(*UCP)`, but with fewer characters in `\w`.
const NEW_OPENERS: [&str; 6] = ["(?[", "(*scs", "(*scan", "(*CASELESS", "(*TURKISH", "(*UCP"];

fn is_portable(text: &str, ignores_case: bool) -> bool {
    let bare = without_escapes(text);
    let has_new_option = NEW_OPENERS.iter().any(|opener| bare.contains(opener))
        || inline_flags(&bare).any(|(letters, _)| letters.contains(['a', 'r']));
    // Before 10.43, `{,2}` and `{1, 2}` are text.
    let has_new_braces = (bare.split('{').skip(1).filter_map(|rest| rest.split_once('}')))
        .any(|(inside, _)| inside.starts_with(',') || inside.contains([' ', '\t']));
    // The tree does not show that the branches of `(?<=(?:a|bc))` are not the lookbehind's own.
    let may_hide_branches = bare.split("(?<").skip(1).any(|rest| {
        rest.strip_prefix(['=', '!']).is_some_and(|body| body.trim_start().starts_with("(?"))
    });
    // Before 10.45, ignoring case does not widen these.
    let has_cased_category =
        ignores_case && property_names(text).any(|name| matches!(&name[..], "lu" | "ll" | "lt"));
    !(has_new_option || has_new_braces || may_hide_branches || has_cased_category)
}

/// PCRE2 makes a repeated character possessive if it believes that what follows cannot match the
/// same character. Up to 10.47 at least, it believes that wrongly:
///
/// - of `\S` beside `\h` or `\v`, which share U+00A0 and U+0085;
/// - of two negated properties, and of two scripts if one has its extensions;
/// - if an atomic group that can be empty follows, as in `a+(?:b)?+a`, whose end it takes for the
///   end of a group around the repetition;
/// - at the end of a pattern that calls itself, where it expects nothing to follow.
fn may_possessify_wrongly(root: &Node, text: &str) -> bool {
    let is_candidate = |node: &Node| match node.kind() {
        Kind::Repeat(repeat) => {
            matches!(repeat.body.kind(), Kind::Set(_))
                && repeat.greed != Greed::Possessive
                && repeat.max != Some(repeat.min)
        }
        _ => false,
    };
    let is_empty_atomic = |node: &Node| {
        let is_atomic = match node.kind() {
            Kind::Atomic(_) => true,
            Kind::Repeat(repeat) => {
                repeat.greed == Greed::Possessive && !matches!(repeat.body.kind(), Kind::Set(_))
            }
            _ => false,
        };
        is_atomic && node.properties().can_be_empty() && node.has_choice()
    };
    let count = |spelling| text.matches(spelling).count();
    // The tree does not show that `(?:b)?+` has a group.
    let repeats_a_group_of_one = root.properties().has(Features::ATOMIC)
        && text.match_indices(')').any(|(at, _)| is_optional_possessive(&text[at + 1..]));
    let has_misjudged_sets = (count(r"\S") > 0 && count(r"\h") + count(r"\v") > 0)
        || count(r"\P{") > 1
        || (count("{scx:") > 0 && count("{sc") > 1);
    root.descendants().any(is_candidate)
        && (has_misjudged_sets
            || root.properties().has(Features::CALL)
            || repeats_a_group_of_one
            || root.descendants().any(is_empty_atomic))
}

/// Whether `text` starts with a possessive quantifier whose minimum is 0.
fn is_optional_possessive(text: &str) -> bool {
    let after_count = text.strip_prefix("{0").map(|rest| {
        rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').trim_start_matches('}')
    });
    after_count.or(text.strip_prefix(['?', '*'])).is_some_and(|rest| rest.starts_with('+'))
}

/// Before it searches, PCRE2 looks for the first literal of a match and, after that, for a literal
/// that the match must have. Up to 10.42 it takes the first from a lookahead even if the two can be
/// one character, so `(?=a).*a` misses `a`.
fn may_count_a_literal_twice(root: &Node, _: &str) -> bool {
    /// The literals that `node` can start with, in one case or in all, and how many starts it has.
    fn first_literals(node: &Node) -> (CharSet, usize) {
        let (mut literals, mut starts) = (Vec::new(), 0);
        node.visit_first(End::Front, &mut |first| {
            starts += 1;
            match first {
                First::Set(set) if set.chars().nth(2).is_none() => literals.push(set.clone()),
                _ => {}
            }
        });
        (literals.into_iter().collect(), starts)
    }
    let looked_for = root.descendants().filter_map(|node| match node.kind() {
        Kind::Look(look) if look.direction == Direction::Ahead && !look.negated => {
            Some(first_literals(&look.body).0)
        }
        _ => None,
    });
    let (literals, starts) = first_literals(root);
    starts > 1 && !literals.is_disjoint(&looked_for.collect())
}
