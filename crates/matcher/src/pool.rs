//! Working memory for each thread, so that threads which share a pattern never wait for each other.

use std::cell::RefCell;
use std::fmt;

use thread_local::ThreadLocal;

/// The values that each thread has finished with.
pub(crate) struct Pool<T: Send>(ThreadLocal<Shelf<T>>);

/// Has a cache line to itself, since its thread writes to it on every search.
#[repr(align(64))]
struct Shelf<T>(RefCell<Option<Box<Item<T>>>>);

struct Item<T> {
    value: T,
    /// A thread needs several values when its searches overlap.
    next: Option<Box<Item<T>>>,
}

/// A value from a pool, which goes back when this is dropped.
pub(crate) struct Loan<'a, T: Send> {
    pool: &'a Pool<T>,
    item: Option<Box<Item<T>>>,
}

impl<T: Send> Pool<T> {
    pub(crate) const fn new() -> Pool<T> {
        Pool(ThreadLocal::new())
    }

    /// Looks at this thread's value, if it has one.
    #[inline(always)]
    pub(crate) fn peek<R>(&self, look: impl FnOnce(&T) -> Option<R>) -> Option<R> {
        look(&self.0.get()?.0.borrow().as_ref()?.value)
    }

    /// Runs `work`, which must not use the pool, with a value.
    #[inline(always)]
    pub(crate) fn with<R>(&self, create: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        work(&mut self.shelf().0.borrow_mut().get_or_insert_with(|| Item::new(create)).value)
    }

    /// A value to keep for a while. It is taken from the pool when it is first used.
    #[inline(always)]
    pub(crate) fn lend(&self) -> Loan<'_, T> {
        Loan { pool: self, item: None }
    }

    #[inline(always)]
    fn shelf(&self) -> &Shelf<T> {
        self.0.get_or(|| Shelf(RefCell::new(None)))
    }
}

impl<T> Item<T> {
    #[cold]
    fn new(create: impl FnOnce() -> T) -> Box<Item<T>> {
        Box::new(Item { value: create(), next: None })
    }
}

/// Unlinks the list one by one, since dropping it whole would recurse.
impl<T> Drop for Shelf<T> {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut item) = next {
            next = item.next.take();
        }
    }
}

impl<T: Send> Loan<'_, T> {
    /// The value. One that has been used before is passed to `reset` first.
    #[inline(always)]
    pub(crate) fn get(&mut self, create: impl FnOnce() -> T, reset: impl FnOnce(&mut T)) -> &mut T {
        let take = || {
            let mut first = self.pool.shelf().0.borrow_mut();
            let Some(mut item) = first.take() else { return Item::new(create) };
            std::mem::swap(&mut *first, &mut item.next);
            reset(&mut item.value);
            item
        };
        &mut self.item.get_or_insert_with(take).value
    }
}

impl<T: Send> Drop for Loan<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(item) = self.item.take() {
            let mut first = self.pool.shelf().0.borrow_mut();
            let rest = first.take();
            first.insert(item).next = rest;
        }
    }
}

impl<T: Send> fmt::Debug for Pool<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pool")
    }
}

impl<T: Send> fmt::Debug for Loan<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Loan")
    }
}
