//! A bounded pool of caches, from which threads that share a pattern take without waiting.
//!
//! The pool is a fixed number of slots, each with a lock that is only ever tried. A thread starts at
//! a slot of its own, so it usually finds its last cache there and shares no cache line. If every
//! slot is taken it gets a new cache, which is dropped after use.

use std::cell::Cell;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};

use spin::mutex::{SpinMutex, SpinMutexGuard};

/// Enough for each core to have a search running and an iterator waiting.
static SLOTS: LazyLock<usize> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    (2 * cores).max(8).next_power_of_two()
});

pub(crate) struct Pool<T> {
    /// Most patterns are used by one thread, so its slot is here and the others are made on demand.
    first: Slot<T>,
    first_thread: AtomicUsize,
    others: OnceLock<Box<[Slot<T>]>>,
}

/// Has a cache line to itself, since its thread writes to it on every search.
#[repr(align(64))]
struct Slot<T>(SpinMutex<Option<Box<T>>>);

type Locked<'a, T> = SpinMutexGuard<'a, Option<Box<T>>>;

/// A value from a pool, which is taken when it is first used and goes back when this is dropped.
pub(crate) struct PoolGuard<'a, T> {
    pool: &'a Pool<T>,
    taken: Option<Taken<'a, T>>,
}

enum Taken<'a, T> {
    InSlot(Locked<'a, T>),
    /// Every slot was in use.
    Spare(Spare<T>),
}

struct Spare<T>(Option<Box<T>>);

/// Keeps the dropping of a whole cache out of the code that is inlined for every search.
impl<T> Drop for Spare<T> {
    #[cold]
    #[inline(never)]
    fn drop(&mut self) {
        self.0 = None;
    }
}

/// No code of the user's runs while a cache is being changed, so a panic finds it in order.
impl<T> RefUnwindSafe for Pool<T> {}

impl<T> Pool<T> {
    pub(crate) fn new() -> Pool<T> {
        let first = Slot(SpinMutex::new(None));
        Pool { first, first_thread: AtomicUsize::new(NO_THREAD), others: OnceLock::new() }
    }

    /// Looks at this thread's value, if it has one.
    #[inline(always)]
    pub(crate) fn peek<R>(&self, look: impl FnOnce(&T) -> Option<R>) -> Option<R> {
        look(self.lock()?.as_ref()?)
    }

    /// A guard that has taken nothing yet.
    #[inline(always)]
    pub(crate) fn guard(&self) -> PoolGuard<'_, T> {
        PoolGuard { pool: self, taken: None }
    }

    /// Drops every value that is not in use.
    pub(crate) fn clear(&self) {
        let slots = self.others.get().into_iter().flatten().chain([&self.first]);
        slots.filter_map(|slot| slot.0.try_lock()).for_each(|mut value| *value = None);
    }

    #[inline(always)]
    fn lock(&self) -> Option<Locked<'_, T>> {
        let is_first = self.first_thread.load(Relaxed) == THREAD.get();
        is_first.then(|| self.first.0.try_lock()).flatten().or_else(|| self.lock_another())
    }

    #[inline(never)]
    fn lock_another(&self) -> Option<Locked<'_, T>> {
        let thread = thread_number();
        if self.first_thread.load(Relaxed) == NO_THREAD {
            self.first_thread.store(thread, Relaxed);
            return self.first.0.try_lock();
        }
        let empty = || (0..*SLOTS).map(|_| Slot(SpinMutex::new(None))).collect();
        let slots = self.others.get_or_init(empty);
        (thread..thread + slots.len()).find_map(|at| slots[at & (slots.len() - 1)].0.try_lock())
    }
}

const NO_THREAD: usize = usize::MAX;

thread_local! {
    /// The thread's number, or 0 before it has one. Having no destructor, it can be read from the
    /// destructors of other thread-local values.
    static THREAD: Cell<usize> = const { Cell::new(0) };
}

/// A small number that no other thread has.
#[inline]
pub fn thread_number() -> usize {
    static THREADS: AtomicUsize = AtomicUsize::new(0);
    if THREAD.get() == 0 {
        THREAD.set(THREADS.fetch_add(1, Relaxed) % (NO_THREAD / 2) + 1);
    }
    THREAD.get()
}

impl<T> PoolGuard<'_, T> {
    /// The value, which is passed to `reset` when it is taken.
    #[inline(always)]
    pub(crate) fn get(&mut self, create: impl FnOnce() -> T, reset: impl FnOnce(&mut T)) -> &mut T {
        let is_new = self.taken.is_none();
        if is_new {
            let taken = self.pool.lock().map_or_else(|| Taken::Spare(Spare(None)), Taken::InSlot);
            // There was none before, so there is nothing to drop.
            std::mem::forget(self.taken.replace(taken));
        }
        let place = match &mut self.taken {
            Some(Taken::InSlot(slot)) => &mut **slot,
            Some(Taken::Spare(spare)) => &mut spare.0,
            None => unreachable!("it has just been taken"),
        };
        let value = match place {
            Some(value) => value,
            None => fill(place, create),
        };
        if is_new {
            reset(value);
        }
        value
    }

    #[inline(always)]
    pub(crate) fn is_taken(&self) -> bool {
        self.taken.is_some()
    }

    /// The value, if it has been taken.
    #[inline(always)]
    pub(crate) fn taken(&self) -> Option<&T> {
        match self.taken.as_ref()? {
            Taken::InSlot(slot) => slot.as_deref(),
            Taken::Spare(spare) => spare.0.as_deref(),
        }
    }
}

#[cold]
fn fill<T>(place: &mut Option<Box<T>>, create: impl FnOnce() -> T) -> &mut Box<T> {
    place.insert(Box::new(create()))
}

impl<T> fmt::Debug for Pool<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pool")
    }
}

impl<T> fmt::Debug for PoolGuard<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("PoolGuard")
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn values_dropped_on_another_thread_do_not_pile_up() {
        let (pool, alive) = (Pool::new(), Arc::new(()));
        let take = |_| {
            let mut guard = pool.guard();
            guard.get(|| alive.clone(), |_| {});
            guard
        };
        for _ in 0..20 {
            let guards: Vec<_> = (0..3 * *SLOTS).map(take).collect();
            std::thread::scope(|scope| scope.spawn(move || drop(guards)).join().unwrap());
            assert_eq!(Arc::strong_count(&alive) - 1, *SLOTS + 1);
        }
        pool.clear();
        assert_eq!(Arc::strong_count(&alive), 1);
    }
}
