//! The kernels, through their public API.

mod arrays;
mod errors;
mod layouts;
#[path = "../spark/rows.rs"]
mod rows;
mod spark;
