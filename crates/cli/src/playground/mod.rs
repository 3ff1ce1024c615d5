//! The server of `polyrex playground`, and its page.
//!
//! A thread reads each request and a process answers each question. So whatever a pattern does, it
//! can be stopped, and it takes nothing else down with it.

mod answers;
mod http;
mod question;
mod seats;
pub(crate) mod server;
pub(crate) mod worker;
