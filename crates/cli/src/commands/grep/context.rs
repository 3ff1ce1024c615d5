//! Keeps track of the lines that `-A`, `-B` and `-C` ask for, from one block of input to the next.

use std::collections::VecDeque;

use super::Args;
use crate::records::Records;

pub(super) struct Context {
    before: usize,
    after: usize,
    /// How many lines are still to be printed after the last selected one.
    pub(super) owed: usize,
    /// The latest lines that were not printed.
    held: VecDeque<Vec<u8>>,
    /// Whether anything lies between those and the last line that was.
    has_gap: bool,
    has_printed: bool,
}

impl Context {
    /// `None` if no context is wanted. Even none, as in `-C0`, has its separators.
    pub(super) fn new(args: &Args) -> Option<Context> {
        let [before, after] =
            [args.before_context, args.after_context].map(|it| it.or(args.context));
        before.or(after).map(|_| Context {
            before: before.unwrap_or(0),
            after: after.unwrap_or(0),
            owed: 0,
            held: VecDeque::new(),
            has_gap: false,
            has_printed: false,
        })
    }

    pub(super) fn start_file(&mut self) {
        self.held.clear();
        (self.owed, self.has_gap) = (0, true);
    }

    /// Notes lines that were passed over.
    pub(super) fn hold(&mut self, text: &[u8], records: Records) {
        let start = records.start_of_last(self.before, text);
        self.held.extend(records.spans(text, start..text.len()).map(|span| text[span].to_vec()));
        let excess = self.held.len().saturating_sub(self.before);
        self.held.drain(..excess);
        self.has_gap |= start > 0 || excess > 0;
    }

    /// Notes a selected line. Says whether a separator comes first, and which lines follow that.
    pub(super) fn release(&mut self) -> (bool, VecDeque<Vec<u8>>) {
        let is_apart = self.has_gap && self.has_printed;
        (self.owed, self.has_gap, self.has_printed) = (self.after, false, true);
        (is_apart, std::mem::take(&mut self.held))
    }
}
