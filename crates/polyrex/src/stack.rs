//! Keeps the promise that 256 KB of stack is enough, for work that recurses on a pattern's tree.
//!
//! There is one rule: work that may go deeper than a small stack allows runs on a thread of its
//! own, whose stack is made to fit.

use std::{panic, thread};

/// So many levels of a tree fit in the caller's stack, whatever the work and the build.
const SHALLOW: usize = 32;

/// The largest frames are those of the printer in a build without optimisation.
const STACK_PER_LEVEL: usize = 16 << 10;

/// For what lies below the recursion, and for the levels that rewriting adds to a tree.
const BASE_STACK: usize = 4 << 20;

/// A group makes at least two levels of a parser's recursion, and as a rule no more of a tree.
const LEVELS_PER_BRACKET: usize = 2;

/// Optimised, so many nested groups take about half of a small stack to compile. The largest frames
/// are those that rewrite a pattern over code units.
const BRACKETS_IF_OPTIMISED: usize = 48;

/// Runs `work`, which recurses on a tree of up to so many `levels`.
pub(crate) fn with_levels<T: Send>(levels: usize, work: impl Fn() -> T + Sync) -> T {
    if levels <= SHALLOW {
        return work();
    }
    let size = levels.saturating_mul(STACK_PER_LEVEL).saturating_add(BASE_STACK);
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(size).spawn_scoped(scope, &work) {
            Ok(worker) => worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            // Some platforms have no threads.
            Err(_) => work(),
        }
    })
}

/// Runs `work`, which parses or compiles `pattern`.
pub(crate) fn with_room<T: Send>(
    pattern: &[u8],
    has_macros: bool,
    limits: &polyrex_ir::Limits,
    work: impl Fn() -> T + Sync,
) -> T {
    let brackets = pattern.iter().filter(|byte| b"([".contains(byte)).count();
    if !cfg!(debug_assertions) && brackets <= BRACKETS_IF_OPTIMISED {
        return work();
    }
    let deepest = limits.tree_depth();
    let levels = if has_macros { deepest } else { deepest.min(brackets * LEVELS_PER_BRACKET) };
    with_levels(levels, work)
}
