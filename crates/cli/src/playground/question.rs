//! What the page asks, and how much of it is allowed.

use hyper::StatusCode;
use polyrex::{Flavor, Regex, RegexBuilder, SideBySide};
use serde::{Deserialize, Serialize};

use super::http::{Response, refusal};
use crate::commands::compare::{flags_for, flags_of};

const PATTERN_BYTES: usize = 8 << 10;
const FLAG_BYTES: usize = 256;
const TEMPLATE_BYTES: usize = 1 << 10;
const TEXTS: usize = 32;
/// For all the texts together.
const TEXT_BYTES: usize = 16 << 10;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Question {
    pub topic: Topic,
    pub pattern: String,
    /// Values of `compare --flags`, with spaces between.
    #[serde(default)]
    flags: String,
    #[serde(default = "all_flavors")]
    pub flavors: Vec<Flavor>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Topic {
    Matches { texts: Vec<String>, template: Option<String> },
    Differences,
    Backtracking,
    Translations { from: Flavor, match_only: bool, alphabet: Option<String> },
}

fn all_flavors() -> Vec<Flavor> {
    Flavor::ALL.into()
}

impl Question {
    pub(super) fn read(json: &[u8]) -> Result<Question, Response> {
        let mut question: Question = serde_json::from_slice(json)
            .map_err(|error| refusal(StatusCode::BAD_REQUEST, error.to_string()))?;
        question.flavors.sort();
        question.flavors.dedup();
        let mut sizes = vec![
            (question.pattern.len(), PATTERN_BYTES, "bytes of pattern"),
            (question.flags.len(), FLAG_BYTES, "bytes of flags"),
        ];
        if let Topic::Matches { texts, template } = &question.topic {
            sizes.extend([
                (texts.len(), TEXTS, "texts"),
                (texts.iter().map(String::len).sum(), TEXT_BYTES, "bytes of text"),
                (template.as_ref().map_or(0, String::len), TEMPLATE_BYTES, "bytes of template"),
            ]);
        }
        if let Some((size, most, unit)) = sizes.into_iter().find(|(size, most, _)| size > most) {
            let reason = format!("the playground takes {most} {unit} at most, and this is {size}");
            return Err(refusal(StatusCode::PAYLOAD_TOO_LARGE, reason));
        }
        if let Some(error) = question.flags().find_map(Result::err) {
            return Err(refusal(
                StatusCode::BAD_REQUEST,
                format!("in the flags: {}", error.message()),
            ));
        }
        Ok(question)
    }

    pub(super) fn side_by_side(&self) -> SideBySide {
        SideBySide::with_options(&self.pattern, &self.flavors, |flavor, builder| {
            *builder = self.builder(flavor);
        })
    }

    /// With limits that let one flavor give up while there is time and memory left for the rest.
    pub(super) fn builder(&self, flavor: Flavor) -> RegexBuilder {
        let flags: Vec<_> = self.flags().flatten().collect();
        let mut builder = Regex::builder(flavor, &self.pattern);
        builder.flags(flags_of(flavor, &flags)).step_limit(1_000_000, 200);
        builder.size_limit(8 << 20).cache_limit(2 << 20).backtrack_memory_limit(8 << 20);
        builder
    }

    fn flags(&self) -> impl Iterator<Item = Result<(Option<Flavor>, String), polyrex::Error>> {
        self.flags.split_whitespace().map(flags_for)
    }
}
