//! Working memory for each thread, so that threads which share a pattern never wait for each other.

use std::cell::Cell;
use std::fmt;

use thread_local::ThreadLocal;

/// The values that each thread has finished with.
pub(crate) struct Pool<T: Send>(ThreadLocal<Shelf<T>>);

/// Has a cache line to itself, since its thread writes to it on every search.
#[repr(align(64))]
struct Shelf<T>(Cell<Option<Box<Item<T>>>>);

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

    /// Runs `work` with a value.
    #[inline(always)]
    pub(crate) fn with<R>(&self, create: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let shelf = self.shelf();
        let mut item = shelf.0.take().unwrap_or_else(|| Item::new(create));
        let result = work(&mut item.value);
        // `work` runs none of the caller's code, so the shelf is still empty.
        std::mem::forget(shelf.0.replace(Some(item)));
        result
    }

    /// A value to keep for a while.
    #[inline(always)]
    pub(crate) fn lend(&self, create: impl FnOnce() -> T) -> Loan<'_, T> {
        let shelf = self.shelf();
        let mut item = shelf.0.take().unwrap_or_else(|| Item::new(create));
        std::mem::forget(shelf.0.replace(item.next.take()));
        Loan { pool: self, item: Some(item) }
    }

    #[inline(always)]
    fn shelf(&self) -> &Shelf<T> {
        self.0.get_or(|| Shelf(Cell::new(None)))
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
    #[inline(always)]
    pub(crate) fn get(&mut self) -> &mut T {
        &mut self.item.as_mut().expect("it is taken only when dropped").value
    }
}

impl<T: Send> Drop for Loan<'_, T> {
    #[inline]
    fn drop(&mut self) {
        let (shelf, mut item) = (self.pool.shelf(), self.item.take());
        if let Some(item) = &mut item {
            item.next = shelf.0.take();
        }
        shelf.0.set(item);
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
