//! The names of a pattern's groups, as each [`Captures`](crate::Captures) holds them.
//!
//! A `Captures` outlives its regex, so it has to own a reference. One count for all would make
//! threads fight over its cache line at every match. So each thread counts on a handle of its own.

use std::sync::{Arc, OnceLock};

use polyrex_ir::Groups;

/// Threads beyond this many share handles.
const HANDLES: usize = 32;

pub(crate) struct SharedNames {
    groups: Arc<Groups>,
    handles: [OnceLock<Arc<Names>>; HANDLES],
}

/// The alignment gives the count a cache line to itself.
#[repr(align(64))]
pub(crate) struct Names(pub(crate) Arc<Groups>);

impl SharedNames {
    pub(crate) fn new(groups: Groups) -> SharedNames {
        SharedNames { groups: Arc::new(groups), handles: Default::default() }
    }

    #[inline]
    pub(crate) fn for_this_thread(&self) -> Arc<Names> {
        let handle = &self.handles[polyrex_matcher::thread_number() % HANDLES];
        handle.get_or_init(|| Arc::new(Names(self.groups.clone()))).clone()
    }
}
