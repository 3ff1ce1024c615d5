//! A bound on how many tasks run at once.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use tokio::sync::oneshot;

/// When it is full, the oldest task is cancelled. Were new tasks to wait instead, a few slow clients
/// could shut out the rest.
pub(super) struct Limiter {
    capacity: usize,
    /// Oldest first. Dropping a sender cancels its task.
    running: Mutex<VecDeque<oneshot::Sender<()>>>,
}

impl Limiter {
    pub(super) fn new(capacity: usize) -> Limiter {
        Limiter { capacity, running: Mutex::default() }
    }

    /// The output of `task`, or `None` if it had to give way.
    pub(super) async fn run<T>(&self, task: impl Future<Output = T>) -> Option<T> {
        let cancelled = self.admit();
        tokio::select! {
            output = task => Some(output),
            _ = cancelled => None,
        }
    }

    fn admit(&self) -> oneshot::Receiver<()> {
        let mut running = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        running.retain(|task| !task.is_closed());
        if running.len() == self.capacity {
            running.pop_front();
        }
        let (sender, receiver) = oneshot::channel();
        running.push_back(sender);
        receiver
    }
}
