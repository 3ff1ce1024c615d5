//! The plan in words: how a pattern is searched for, and whether that takes linear time.

use std::fmt;

use polyrex_ir::{Error, ErrorKind};

use super::Matcher;
use super::plan::{Anchor, CaptureEngine, Engine, Iteration, Obstacle, Plan};

/// How a pattern is searched for. It displays in plain words.
#[derive(Clone, Copy, Debug)]
pub struct Strategy<'a>(&'a Matcher);

impl Matcher {
    /// How the pattern is searched for.
    pub fn strategy(&self) -> Strategy<'_> {
        Strategy(self)
    }

    /// Why a search might take more than linear time, if it might.
    pub fn obstacle_to_linear_time(&self) -> Option<Error> {
        let Obstacle { span, construct } = match self.plan {
            Plan { engine: Engine::Backtracker { because, .. }, .. }
            | Plan { groups: CaptureEngine::Backtracker { because }, .. }
            | Plan { iteration: Iteration::Rescanning { because }, .. } => because,
            Plan { groups: CaptureEngine::PosixTaggedDfa, .. } if self.ranker().is_none() => {
                Obstacle::too_large(&self.pattern)
            }
            _ => return None,
        };
        let message = format!("linear time is not guaranteed for {construct}");
        Some(Error::new(ErrorKind::NotLinear, message).at(span))
    }
}

impl fmt::Display for Strategy<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Matcher { plan, prefilter, .. } = self.0;
        f.write_str(match plan.engine {
            Engine::Substring(_) => return f.write_str("substring search"),
            Engine::LazyDfa(_) => "lazy DFA",
            Engine::Backtracker { .. } => "backtracker",
        })?;
        if plan.start == Anchor::None && prefilter.get().is_some() {
            f.write_str(" behind a vector prefilter")?;
        }
        f.write_str(match &plan.groups {
            _ if matches!(plan.engine, Engine::Backtracker { .. }) => "",
            CaptureEngine::Fixed(groups) if groups.is_empty() => "",
            CaptureEngine::Fixed(_) => "; groups at fixed offsets",
            CaptureEngine::TaggedDfa => "; groups by a tagged DFA",
            CaptureEngine::PosixTaggedDfa => "; groups by a tagged DFA that ranks the paths",
            CaptureEngine::Backtracker { .. } => "; groups by the backtracker",
        })
    }
}
