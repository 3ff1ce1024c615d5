//! Working memory for each thread, so that threads which share a pattern never wait for each other.

use std::cell::RefCell;
use std::fmt;

use thread_local::ThreadLocal;

/// The values that each thread has finished with.
pub(crate) struct Pool<T: Send>(ThreadLocal<RefCell<Shelf<T>>>);

/// Has a cache line to itself, since its thread writes to it on every search.
#[repr(align(64))]
struct Shelf<T> {
    first: Option<Box<T>>,
    /// A thread needs several values only when its searches overlap.
    spares: Vec<Box<T>>,
}

/// A value from a pool, which goes back when this is dropped.
pub(crate) struct PoolGuard<'a, T: Send> {
    pool: &'a Pool<T>,
    value: Option<Box<T>>,
}

impl<T: Send> Pool<T> {
    pub(crate) const fn new() -> Pool<T> {
        Pool(ThreadLocal::new())
    }

    /// Looks at this thread's value, if it has one.
    #[inline(always)]
    pub(crate) fn peek<R>(&self, look: impl FnOnce(&T) -> Option<R>) -> Option<R> {
        look(self.0.get()?.borrow().first.as_ref()?)
    }

    /// Runs `work`, which must not use the pool, with a value.
    #[inline(always)]
    pub(crate) fn with<R>(&self, create: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let Shelf { first, spares } = &mut *self.shelf().borrow_mut();
        work(first.get_or_insert_with(|| spare_or_new(spares, create)))
    }

    /// A value to keep for a while. It is taken from the pool when it is first used.
    #[inline(always)]
    pub(crate) fn lend(&self) -> PoolGuard<'_, T> {
        PoolGuard { pool: self, value: None }
    }

    #[inline(always)]
    fn shelf(&self) -> &RefCell<Shelf<T>> {
        self.0.get_or(|| RefCell::new(Shelf { first: None, spares: Vec::new() }))
    }
}

#[cold]
fn spare_or_new<T>(spares: &mut Vec<Box<T>>, create: impl FnOnce() -> T) -> Box<T> {
    spares.pop().unwrap_or_else(|| Box::new(create()))
}

impl<T: Send> PoolGuard<'_, T> {
    /// The value, which is passed to `reset` when it is taken.
    #[inline(always)]
    pub(crate) fn get(&mut self, create: impl FnOnce() -> T, reset: impl FnOnce(&mut T)) -> &mut T {
        self.value.get_or_insert_with(|| {
            let Shelf { first, spares } = &mut *self.pool.shelf().borrow_mut();
            let mut value = first.take().unwrap_or_else(|| spare_or_new(spares, create));
            reset(&mut value);
            value
        })
    }
}

impl<T: Send> Drop for PoolGuard<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(value) = self.value.take() {
            let mut shelf = self.pool.shelf().borrow_mut();
            if let Some(spare) = shelf.first.replace(value) {
                shelf.spares.push(spare);
            }
        }
    }
}

impl<T: Send> fmt::Debug for Pool<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pool")
    }
}

impl<T: Send> fmt::Debug for PoolGuard<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("PoolGuard")
    }
}
