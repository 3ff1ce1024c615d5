//! The open scopes.
//!
//! Any of them may end at any position, but where one scope is open several times, only its
//! innermost opening can. Keeping those apart makes a token's cost independent of the depth.

use super::{Scope, ScopeDefinition, State};

/// A scope, and how many were open once it was.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub(super) scope: Scope,
    pub(super) depth: usize,
}

#[derive(Default)]
pub(super) struct Nesting {
    frames: Vec<Frame>,
    /// The innermost opening of each open scope, from the outside in.
    innermost: Vec<Opening>,
}

struct Frame {
    state: State,
    /// The depth of the innermost sealed scope, or 0.
    sealed_at: usize,
    /// The depth of the innermost embedding scope, or 0.
    embedded_at: usize,
    /// The outer opening of the same scope, and its place in `innermost`.
    hides: Option<(usize, Opening)>,
}

impl Nesting {
    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn state(&self) -> State {
        self.frames.last().map_or(State::START, |frame| frame.state)
    }

    /// The openings whose ends come before the state's rules, and those whose ends come after. Each
    /// list runs from the outside in.
    pub(super) fn endable(&self) -> (&[Opening], &[Opening]) {
        let Some(frame) = self.frames.last() else { return (&[], &[]) };
        let hidden = self.innermost.partition_point(|opening| opening.depth < frame.sealed_at);
        let visible = &self.innermost[hidden..];
        visible.split_at(visible.partition_point(|opening| opening.depth <= frame.embedded_at))
    }

    pub(super) fn open(&mut self, scope: Scope, definition: &ScopeDefinition) {
        let depth = self.depth() + 1;
        let (sealed_at, embedded_at) =
            self.frames.last().map_or((0, 0), |outer| (outer.sealed_at, outer.embedded_at));
        let place = self.innermost.iter().rposition(|opening| opening.scope == scope);
        self.frames.push(Frame {
            state: definition.state,
            sealed_at: if definition.is_sealed { depth } else { sealed_at },
            embedded_at: if definition.is_embedding { depth } else { embedded_at },
            hides: place.map(|place| (place, self.innermost.remove(place))),
        });
        self.innermost.push(Opening { scope, depth });
    }

    /// Closes `opening` and all inside it.
    pub(super) fn close(&mut self, opening: Opening) {
        for frame in self.frames.drain(opening.depth - 1..).rev() {
            self.innermost.pop();
            if let Some((place, hidden)) = frame.hides {
                self.innermost.insert(place, hidden);
            }
        }
    }
}
