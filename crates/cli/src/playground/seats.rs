//! A bound on how many clients are served at once.

use std::collections::VecDeque;
use std::net::TcpStream;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(super) type Client = Arc<TcpStream>;

/// When all are taken, the client that has sat longest gives way. Were newcomers to wait instead,
/// a few slow clients could shut out the rest.
pub(super) struct Seats {
    count: usize,
    taken: Mutex<VecDeque<Client>>,
}

/// A client's place, until this is dropped or a newcomer needs it.
pub(super) struct Seat<'a> {
    seats: &'a Seats,
    client: Client,
}

impl Seats {
    pub(super) fn new(count: usize) -> Seats {
        Seats { count, taken: Mutex::default() }
    }

    /// Seats `client`, and returns any that had to give way.
    pub(super) fn take(&self, client: &Client) -> (Seat<'_>, Option<Client>) {
        let mut taken = self.taken();
        let unseated = if taken.len() == self.count { taken.pop_front() } else { None };
        taken.push_back(client.clone());
        (Seat { seats: self, client: client.clone() }, unseated)
    }

    fn taken(&self) -> MutexGuard<'_, VecDeque<Client>> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Seat<'_> {
    pub(super) fn is_held(&self) -> bool {
        self.seats.taken().iter().any(|other| Arc::ptr_eq(other, &self.client))
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.seats.taken().retain(|other| !Arc::ptr_eq(other, &self.client));
    }
}
