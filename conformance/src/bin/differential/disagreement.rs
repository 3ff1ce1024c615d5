//! A case on which polyrex and the real engine differ, and the means to say why.

use polyrex::{Captures, Regex};
use polyrex_cases::{self as cases, PatternSpec};
use polyrex_conformance::{Oracles, reference_of};
use polyrex_ir::{Condition, Kind, Node, Repeat};
use serde::Deserialize;
use serde_json::Value;

pub struct Disagreement<'a> {
    request: Value,
    pub ours: Value,
    pub theirs: Value,
    regex: Option<Regex>,
    oracles: &'a Oracles,
}

/// What came of a request.
pub enum Outcome<'a> {
    Agreed,
    /// The real engine crashed or hung, or the request is outside what it defines.
    Unanswered,
    Differed(Box<Disagreement<'a>>),
}

pub fn compare(request: Value, oracles: &Oracles) -> Outcome<'_> {
    let theirs = oracles.ask(reference_of(request["flavor"].as_str().expect("a flavor")), &request);
    judge(request, theirs, oracles)
}

/// As `compare`, when the real engine has given its answer.
pub fn judge(request: Value, theirs: Value, oracles: &Oracles) -> Outcome<'_> {
    if !is_answer(&theirs) {
        return Outcome::Unanswered;
    }
    let ours = cases::answer(&request);
    if cases::is_right(&theirs, &ours) {
        return Outcome::Agreed;
    }
    let regex = regex_of(&request);
    Outcome::Differed(Box::new(Disagreement { request, ours, theirs, regex, oracles }))
}

/// Whether the real engine got through the request, and defines it.
pub fn is_answer(theirs: &Value) -> bool {
    !matches!(theirs["error"].as_str(), Some("limit" | "crash" | "unsupported"))
}

/// The case that expects `answer` to `request`.
pub fn with_answer(mut request: Value, answer: &Value) -> Value {
    let verdict = if answer.get("error").is_some() { "error" } else { "result" };
    request[verdict] = answer[verdict].clone();
    request
}

pub fn regex_of(request: &Value) -> Option<Regex> {
    PatternSpec::deserialize(request).expect("a request").compile().ok()
}

fn compiled(shape: &str) -> Regex {
    Regex::new(polyrex::Flavor::Perl, shape).expect("a valid shape")
}

/// `text`, with `template` in place of each match of `shape`, a Perl pattern.
pub fn rewrite(text: &str, shape: &str, template: &str) -> String {
    compiled(shape).replace_all(text, template).expect("a valid template").into_owned()
}

/// `text`, with what `respell` makes of each match of `shape`, a Perl pattern.
pub fn rewrite_with(text: &str, shape: &str, mut respell: impl FnMut(&str) -> String) -> String {
    let respell = |groups: &Captures<'_>| respell(groups.get_match().as_str());
    compiled(shape).replace_all(text, respell).expect("within the limits").into_owned()
}

/// Whether `node` or any node below it passes `test`.
pub fn holds(node: &Node, test: impl Fn(&Kind) -> bool) -> bool {
    node.descendants().any(|node| test(node.kind()))
}

pub fn is_capture(kind: &Kind) -> bool {
    matches!(kind, Kind::Capture(..))
}

impl Disagreement<'_> {
    /// The request with the real engine's answer, and polyrex's beside it.
    pub fn case(&self) -> Value {
        let mut case = with_answer(self.request.clone(), &self.theirs);
        case["polyrex"] = self.ours.clone();
        case
    }

    /// The error of each side. Shrinking keeps these, so that it stays with one cause.
    pub fn errors(&self) -> [&str; 2] {
        [&self.ours, &self.theirs].map(|answer| answer["error"].as_str().unwrap_or_default())
    }

    /// Whether both ran the pattern. A template that is checked only on a match may have failed.
    pub fn both_answer(&self) -> bool {
        self.errors().iter().all(|error| ["", "template"].contains(error))
    }

    pub fn only_we_reject(&self) -> bool {
        self.errors()[0] == "syntax"
    }

    pub fn only_they_reject(&self) -> bool {
        self.errors()[1] == "syntax"
    }

    /// Whether the two found the same matches, and differ only in groups.
    pub fn only_groups_differ(&self) -> bool {
        let spans = |answer: &Value| match answer["result"].as_array() {
            Some(all) if self.field("op") == "find_all" => {
                all.iter().map(|it| it[0].clone()).collect()
            }
            _ => answer["result"][0].clone(),
        };
        let gives_spans = ["find", "find_all", "full"].contains(&self.field("op"));
        gives_spans && self.both_answer() && spans(&self.ours) == spans(&self.theirs)
    }

    pub fn field(&self, name: &str) -> &str {
        self.request[name].as_str().unwrap_or_default()
    }

    pub fn pattern(&self) -> &str {
        self.field("pattern")
    }

    pub fn text(&self) -> &str {
        self.field("text")
    }

    /// Whether the pattern contains any of `texts`.
    pub fn spells(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.pattern().contains(text))
    }

    /// Whether `shape`, a Perl pattern, matches in the pattern.
    pub fn looks_like(&self, shape: &str) -> bool {
        compiled(shape).is_match(self.pattern()).expect("within the limits")
    }

    /// The pattern, with `template` in place of each match of `shape`.
    pub fn rewritten(&self, shape: &str, template: &str) -> String {
        rewrite(self.pattern(), shape, template)
    }

    /// Whether `flag` is given, or is named inline.
    pub fn has_flag(&self, flag: char) -> bool {
        self.field("flags").contains(flag) || self.looks_like(&format!(r"\(\?[\w^-]*{flag}"))
    }

    /// Whether any node of polyrex's IR passes `test`.
    pub fn has(&self, test: impl Fn(&Kind) -> bool) -> bool {
        self.regex.as_ref().is_some_and(|regex| holds(&regex.ir().root, test))
    }

    pub fn has_repeat(&self, test: impl Fn(&Repeat) -> bool) -> bool {
        self.has(|kind| matches!(kind, Kind::Repeat(repeat) if test(repeat)))
    }

    pub fn has_backref(&self) -> bool {
        self.has(|kind| matches!(kind, Kind::Backref(_)))
    }

    /// Whether a backreference or a condition names a group that closes after it.
    pub fn refers_ahead(&self) -> bool {
        let nodes = || self.regex.iter().flat_map(|regex| regex.ir().root.descendants());
        nodes().any(|reference| {
            let groups = match reference.kind() {
                Kind::Backref(backref) => &backref.groups,
                Kind::Conditional(it) => match &it.condition {
                    Condition::GroupSet(groups) => groups,
                    _ => return false,
                },
                _ => return false,
            };
            let mut later =
                nodes().filter(|node| node.span().range().end > reference.span().range().end);
            later.any(
                |node| matches!(node.kind(), Kind::Capture(group, _) if groups.contains(group)),
            )
        })
    }

    /// Whether another engine gives polyrex's answer.
    pub fn is_backed_by(&self, oracle: &str) -> bool {
        self.is_backed_with(oracle, &[])
    }

    /// Whether the real engine gives polyrex's answer to `pattern`, which has the same meaning.
    pub fn is_mended_by(&self, pattern: &str) -> bool {
        self.is_mended_with(&[("pattern", pattern)])
    }

    /// Whether the real engine gives polyrex's answer once the request has these fields.
    pub fn is_mended_with(&self, fields: &[(&str, &str)]) -> bool {
        self.is_backed_with(reference_of(self.field("flavor")), fields)
    }

    /// Those of the request's flags that are among `letters`.
    pub fn flags_among(&self, letters: &str) -> String {
        self.field("flags").chars().filter(|&flag| letters.contains(flag)).collect()
    }

    /// Whether `oracle` gives polyrex's answer once the request has these fields.
    pub fn is_backed_with(&self, oracle: &str, fields: &[(&str, &str)]) -> bool {
        let mut request = self.request.clone();
        for &(name, value) in fields {
            request[name] = value.into();
        }
        cases::is_right(&self.ours, &self.oracles.ask(oracle, &request))
    }
}
