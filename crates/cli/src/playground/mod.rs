//! The server of `polyrex playground`, and its page.
//!
//! One thread serves the connections, and a process of its own answers each question. So whatever a
//! pattern does, it can be stopped, and it takes nothing else down with it.

mod answers;
mod http;
mod limiter;
mod question;
pub(crate) mod server;
pub(crate) mod worker;
