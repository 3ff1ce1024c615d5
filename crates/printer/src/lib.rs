//! Writes a pattern of the IR in another language, or says why that cannot be done exactly.
//!
//! [`translate`] brings the pattern to whole characters and to one direction (`source`), and then
//! tries three things, in order:
//!
//! 1. The text as it stands, if the target reads it the same way (`unchanged`).
//! 2. Rewriting the tree into what the target has (`lower`), and writing that out (`write`). Both
//!    are driven by the target's [`Notation`](polyrex_syntax::notation::Notation).
//! 3. A pattern that is only similar (`similar`), if it is proved to be the same, and the rewriting
//!    refused or gave something longer.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod context;
mod follow;
mod lower;
mod meter;
mod nodes;
mod similar;
mod source;
mod unchanged;
mod vocabulary;
mod write;

use polyrex_ir::utf16::PAIRED;
use polyrex_ir::{Error, Features, Limits, Pattern};

pub use context::Request;
pub use meter::Meter;

use crate::context::Context;
use crate::vocabulary::Vocabulary;

/// How many characters a mode must save to be worth reading about.
const PRICE_OF_A_MODE: usize = 8;

/// A pattern in the target's language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    /// Its text.
    pub pattern: String,
    /// The flags to compile it with.
    pub flags: String,
}

/// How deep the passes may recurse on `pattern`. The caller provides the stack for that.
pub fn recursion_depth(pattern: &Pattern, limits: Limits) -> usize {
    let properties = pattern.root.properties();
    // Writing out calls can make a shallow tree as deep as any.
    if properties.has(Features::CALL) { limits.tree_depth() } else { properties.depth() }
}

/// Writes the pattern of `request` for its target.
pub fn translate(request: &Request<'_>) -> Result<Printed, Error> {
    let modes = Vocabulary::all(request.target);
    let at_home = unchanged::at_home(request, &modes[0]);
    match at_home {
        Some(printed) if !request.target.notation.has_older_releases => Ok(printed),
        // The faults of those releases are worked around where that can be done.
        _ => translate_in(request, &modes).or_else(|refusal| at_home.ok_or(refusal)),
    }
}

fn translate_in(request: &Request<'_>, modes: &[Vocabulary]) -> Result<Printed, Error> {
    let source = source::prepare(request, &modes[0])?;
    let alphabet = match source.is_in_units {
        true => &request.alphabet.union(&PAIRED),
        false => request.alphabet,
    };
    let request = Request { pattern: &source.pattern, alphabet, ..*request };
    let context = Context::new(&request, &modes[0], source.is_in_units);
    unchanged::find(&context, modes).map_or_else(|| rewrite(&context, modes), Ok)
}

fn rewrite(context: &Context<'_>, modes: &[Vocabulary]) -> Result<Printed, Error> {
    let by_rule = print(context, context.request.pattern, modes);
    if !context.may_be_provable() {
        return by_rule;
    }
    let to_beat = by_rule.as_ref().map_or(usize::MAX, |printed| printed.pattern.len());
    let proved = similar::candidates(context, &modes[0]).unwrap_or_default().into_iter().find_map(
        |similar| {
            let printed = print(context, &similar, modes).ok()?;
            (printed.pattern.len() < to_beat && context.proves(&similar)).then_some(printed)
        },
    );
    proved.map_or(by_rule, Ok)
}

/// The shortest that any mode makes of `pattern`, or else the plainest mode's refusal.
fn print(context: &Context<'_>, pattern: &Pattern, modes: &[Vocabulary]) -> Result<Printed, Error> {
    let in_mode = |mode| write::pattern(context, mode, &lower::pattern(context, mode, pattern)?);
    let mut best = in_mode(&modes[0]).map_err(|error| context.meter.shortfall().unwrap_or(error));
    for mode in modes[1..].iter().filter(|mode| !mode.is_caseless || context.may_ignore_case) {
        let Ok(printed) = in_mode(mode) else { continue };
        let price = if mode.is_caseless { 1 } else { PRICE_OF_A_MODE };
        if !best.as_ref().is_ok_and(|best| best.pattern.len() < printed.pattern.len() + price) {
            best = Ok(printed);
        }
    }
    best
}
