//! Room for recursion in builds without optimisation, whose stack frames are several times larger.

use std::{panic, thread};

/// A pattern with no more opening brackets than this cannot nest deeply.
const FEW_BRACKETS: usize = 16;

/// Runs `work` on `pattern`. In a debug build, one that may nest deeply gets a stack of its own.
pub(crate) fn with_room<T: Send>(
    pattern: &[u8],
    has_macros: bool,
    work: impl Fn() -> T + Sync,
) -> T {
    let brackets = || pattern.iter().filter(|byte| b"([".contains(byte)).count();
    if !cfg!(debug_assertions) || (brackets() <= FEW_BRACKETS && !has_macros) {
        return work();
    }
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, &work) {
            Ok(worker) => worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            // Some platforms have no threads.
            Err(_) => work(),
        }
    })
}
