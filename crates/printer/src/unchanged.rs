//! Finds out whether the text of a pattern can stay as it is.

use polyrex_ir::{Kind, Node, Pattern};

use crate::context::Context;
use crate::nodes::try_map;
use crate::vocabulary::Vocabulary;
use crate::{Printed, Target, lower, write};

/// The source, with its own flags or with none, if the target reads it the same way.
pub(crate) fn find(context: &Context<'_>, modes: &[Vocabulary]) -> Option<Printed> {
    let request = context.request;
    let is_home = request.flavor == context.target();
    let mut choices = if is_home { vec![request.flags, ""] } else { vec!["", request.flags] };
    choices.dedup();
    let readings: Vec<_> = (choices.into_iter())
        .filter_map(|flags| Some((flags, context.read(request.source, flags).ok()?)))
        .collect();
    if let Some((flags, _)) = readings.iter().find(|(_, read)| is_home && read == request.pattern) {
        return Some(printed(context, flags));
    }
    let sound: Vec<_> = (readings.iter())
        .filter_map(|(flags, read)| {
            let is_set = |mode: &&Vocabulary| mode.mode.flags.chars().all(|c| flags.contains(c));
            let mode = modes.iter().filter(|mode| mode.mode.prefix.is_empty()).rfind(is_set)?;
            is_sound(context, mode, read).then_some((*flags, read, mode))
        })
        .collect();
    let by_shape = sound.iter().find(|(_, read, mode)| has_same_shape(context, mode, read));
    let (flags, ..) =
        by_shape.or_else(|| sound.iter().find(|(_, read, _)| context.proves(read)))?;
    Some(printed(context, flags))
}

/// Whether the real engine does with the source what `read` says, so that nothing is to be mended.
fn is_sound(context: &Context<'_>, mode: &Vocabulary, read: &Pattern) -> bool {
    write::is_portable(context.request.source, mode)
        && !write::needs_workarounds(mode, &read.root, context.request.source)
        && lower::pattern(context, mode, read).is_ok_and(|lowered| lowered == read.root)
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

fn printed(context: &Context<'_>, flags: &str) -> Printed {
    let pattern = context.request.source.to_owned();
    let Target::Foreign(foreign) = context.request.target else {
        return Printed { pattern, flags: flags.to_owned() };
    };
    let flags: String = "ims".chars().filter(|&letter| flags.contains(letter)).collect();
    match foreign.flags.is_none() && !flags.is_empty() {
        true => Printed { pattern: format!("(?{flags}){pattern}"), flags: String::new() },
        false => Printed { pattern, flags },
    }
}
