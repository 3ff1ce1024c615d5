//! Writes a pattern of the IR in another language, or says why that cannot be done exactly.
//!
//! [`translate`] tries three things, in order:
//!
//! 1. The text as it stands, if the target reads it the same way (`unchanged`).
//! 2. Rewriting the tree into what the target has (`lower`), and writing that out (`write`). Both
//!    are driven by the target's [`Notation`](polyrex_syntax::notation::Notation).
//! 3. A pattern that is only similar (`similar`), if it is proved to be the same, and the rewriting
//!    refused or gave something longer.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

pub mod foreign;
mod job;
mod lower;
mod neighbours;
mod nodes;
mod similar;
mod target;
mod unchanged;
mod vocabulary;
mod write;

use std::{panic, thread};

use polyrex_ir::{Error, Features, Limit, Pattern};

pub use job::Request;
pub use target::Target;

use crate::job::Job;
use crate::vocabulary::Vocabulary;

/// How many characters a mode must save to be worth reading about.
const PRICE_OF_A_MODE: usize = 8;

/// The passes recurse on the tree, with frames of some kilobytes. A tree deeper than this gets a
/// thread with a stack to suit, so that the caller's may be small.
const SHALLOW: usize = 32;
const STACK_PER_LEVEL: usize = 16 << 10;

/// A pattern in the target's language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    /// Its text.
    pub pattern: String,
    /// The flags to compile it with.
    pub flags: String,
}

/// Writes the pattern of `request` for its target.
pub fn translate(request: &Request<'_>) -> Result<Printed, Error> {
    let properties = request.pattern.root.properties();
    // Writing out calls can make a shallow tree as deep as any.
    let has_calls = properties.has(Features::CALL);
    let depth = if has_calls { request.limits.tree_depth() } else { properties.depth() };
    if depth <= SHALLOW {
        return on_this_stack(request);
    }
    thread::scope(|scope| {
        let stack = depth.saturating_mul(STACK_PER_LEVEL).saturating_add(1 << 20);
        let worker = thread::Builder::new().stack_size(stack);
        let worker = (worker.spawn_scoped(scope, || on_this_stack(request)))
            .map_err(|_| Error::limit(Limit::Nesting, SHALLOW))?;
        worker.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
    })
}

fn on_this_stack(request: &Request<'_>) -> Result<Printed, Error> {
    let modes = Vocabulary::all(request.target);
    let job = Job::new(request, &modes[0]);
    let mut printed = match unchanged::find(&job, &modes) {
        Some(printed) => printed,
        None => rewrite(&job, &modes)?,
    };
    if let Target::Foreign(foreign) = request.target {
        printed.flags += foreign.flags.unwrap_or("");
    }
    Ok(printed)
}

fn rewrite(job: &Job<'_>, modes: &[Vocabulary]) -> Result<Printed, Error> {
    let by_rule = print(job, job.request.pattern, modes);
    let to_beat = by_rule.as_ref().map_or(usize::MAX, |printed| printed.pattern.len());
    let proved = similar::candidates(job, &modes[0]).find_map(|similar| {
        let printed = print(job, &similar, modes).ok()?;
        (printed.pattern.len() < to_beat && job.proves(&similar)).then_some(printed)
    });
    proved.map_or(by_rule, Ok)
}

/// The shortest that any mode makes of `pattern`, or else the plainest mode's refusal.
fn print(job: &Job<'_>, pattern: &Pattern, modes: &[Vocabulary]) -> Result<Printed, Error> {
    let in_mode = |mode| write::pattern(job, mode, &lower::pattern(job, mode, pattern)?);
    let mut best = in_mode(&modes[0]);
    for mode in modes[1..].iter().filter(|mode| !mode.is_caseless || job.may_ignore_case) {
        let Ok(printed) = in_mode(mode) else { continue };
        let price = if mode.is_caseless { 1 } else { PRICE_OF_A_MODE };
        if !best.as_ref().is_ok_and(|best| best.pattern.len() < printed.pattern.len() + price) {
            best = Ok(printed);
        }
    }
    best
}
