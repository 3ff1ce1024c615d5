//! Many patterns at once.

mod generate;
mod limits;
mod lines;
mod members;
