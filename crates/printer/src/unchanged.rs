//! Finds out whether the text of a pattern can stay as it is.

use polyrex_ir::utf16::PAIRED;
use polyrex_ir::{Direction, Features, Kind, Node, Pattern};
use polyrex_syntax::notation::{Flags, Lookaround};

use crate::context::{Context, Request};
use crate::nodes::try_map;
use crate::source::{units_as_characters, within_bmp};
use crate::vocabulary::Vocabulary;
use crate::{Printed, lower, write};

/// The source, if its own flavor is the target and takes it with its flags.
pub(crate) fn at_home(request: &Request<'_>, target: &Vocabulary) -> Option<Printed> {
    if request.flavor.name != request.target.name {
        return None;
    }
    [request.flags, ""].map(|flags| with_flags(request, flags)).into_iter().find(|printed| {
        request.read(printed).is_ok_and(|read| {
            read == *request.pattern
                && (!target.notation.has_older_releases
                    || is_portable(request, target, printed, &read))
        })
    })
}

/// The source, with its own flags or with none, if the target reads it the same way.
pub(crate) fn find(context: &Context<'_>, modes: &[Vocabulary]) -> Option<Printed> {
    let request = context.request;
    let mut choices = Vec::from(["", request.flags].map(|flags| with_flags(request, flags)));
    if request.flavor.name == request.target.name {
        choices.reverse();
    }
    choices.dedup();
    let sound: Vec<_> = (choices.into_iter())
        .filter_map(|printed| {
            let read = comparable(context, request.read(&printed).ok()?)?;
            let is_set =
                |it: &&Vocabulary| it.mode.flags.chars().all(|c| printed.flags.contains(c));
            let mode = modes.iter().filter(|mode| mode.mode.prefix.is_empty()).rfind(is_set)?;
            is_sound(context, mode, &printed, &read).then_some((printed, read, mode))
        })
        .collect();
    let by_shape = sound.iter().find(|(_, read, mode)| has_same_shape(context, mode, read));
    // Where `a*+` is two loops it may match the same, but it would mislead its reader.
    let is_atomic = |pattern: &Pattern| pattern.root.properties().has(Features::ATOMIC);
    let is_proved = |read| (is_atomic(read) || !is_atomic(request.pattern)) && context.proves(read);
    let (printed, ..) = by_shape.or_else(|| sound.iter().find(|(_, read, _)| is_proved(read)))?;
    Some(printed.clone())
}

/// The source with those of `flags` that the target's notation passes on, where it puts them.
fn with_flags(request: &Request<'_>, flags: &str) -> Printed {
    let (notation, pattern) = (&request.target.notation, request.source.to_owned());
    let is_set =
        |&letter: &char| flags.contains(letter) || notation.modes[0].flags.contains(letter);
    let among = |letters: &str| letters.chars().filter(is_set).collect::<String>();
    match notation.flags {
        Flags::Any => Printed { pattern, flags: flags.to_owned() },
        Flags::Apart(letters) => Printed { pattern, flags: among(letters) },
        Flags::Inline(letters) => match among(letters) {
            flags if flags.is_empty() => Printed { pattern, flags },
            flags => Printed { pattern: format!("(?{flags}){pattern}"), flags: String::new() },
        },
    }
}

/// `read` over the same characters as the source, if it can be had so.
fn comparable(context: &Context<'_>, read: Pattern) -> Option<Pattern> {
    match (read.rules.counts_code_units, context.is_in_units) {
        _ if read.rules.is_right_to_left => None,
        (false, false) => Some(read),
        (true, true) => Some(units_as_characters(read)),
        (true, false) if context.alphabet.is_disjoint(&PAIRED) => {
            context.meter.copies(&read.root, 1).ok().map(|()| within_bmp(read))
        }
        _ => None,
    }
}

/// Whether the real engine does with the source what `read` says, so that nothing is to be mended.
fn is_sound(context: &Context<'_>, mode: &Vocabulary, printed: &Printed, read: &Pattern) -> bool {
    is_portable(context.request, mode, printed, read)
        && !write::needs_workarounds(context, mode, &read.root, &printed.pattern)
        && lower::pattern(context, mode, read).is_ok_and(|lowered| lowered == read.root)
}

/// Whether every release of the target takes `printed`, and reads it as `read`.
fn is_portable(
    request: &Request<'_>,
    mode: &Vocabulary,
    printed: &Printed,
    read: &Pattern,
) -> bool {
    let (notation, groups) = (mode.notation, &read.groups);
    let is_old_name = |&(_, name): &(u32, &str)| {
        groups.named(name).len() == 1
            && notation.operators.names.is_some_and(|style| write::is_portable_name(name, style))
    };
    let is_old_lookbehind = |node: &Node| match node.kind() {
        Kind::Look(look) if look.direction != Direction::Ahead => {
            notation.lookaround == Lookaround::None || lower::fits(notation, &look.body)
        }
        _ => true,
    };
    write::is_portable(&printed.pattern, notation, mode.is_caseless || request.may_ignore_case())
        && (!notation.has_older_releases
            || groups.names().iter().all(is_old_name)
                && read.root.descendants().all(is_old_lookbehind))
}

fn has_same_shape(context: &Context<'_>, mode: &Vocabulary, read: &Pattern) -> bool {
    let source = context.request.pattern;
    let is_same = |own: Node| {
        own == read.root
            || narrow(context, &own).is_some_and(|own| Some(own) == narrow(context, &read.root))
    };
    source.groups.count() == read.groups.count()
        && lower::pattern(context, mode, source).is_ok_and(is_same)
}

/// `node` with only the alphabet's characters in its sets, if the alphabet leaves any out.
fn narrow(context: &Context<'_>, node: &Node) -> Option<Node> {
    match node.kind() {
        _ if context.alphabet.is_all() => None,
        Kind::Set(set) => {
            context.meter.set(set).and(context.meter.set(context.alphabet)).ok()?;
            Some(Node::set(set.intersection(context.alphabet), node.span()))
        }
        _ => try_map(node, |child| narrow(context, child).ok_or(())).ok(),
    }
}
