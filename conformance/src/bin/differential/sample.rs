//! A request that remembers how it was derived, and so how it can be made smaller.

use std::ops::Range;

use polyrex_conformance::MONO_NOTE;
use serde_json::{Value, json};

/// A piece of text, as polyrex is given it and as the real engine is.
pub type Token = [String; 2];

/// Whether the engines still disagree on a smaller candidate.
type Test<'a, T> = &'a mut dyn FnMut(&T) -> bool;

#[derive(Clone, Default)]
pub struct Derivation {
    pub tokens: Vec<Token>,
    /// The tokens that each rule made, inner rules first.
    pub nodes: Vec<Range<usize>>,
}

#[derive(Clone, Default)]
pub struct Sample {
    flavor: String,
    pub op: String,
    pub pattern: Derivation,
    pub flags: String,
    pub text: String,
    pub template: Derivation,
}

impl Derivation {
    fn of_text(text: &str) -> Derivation {
        let tokens = text.chars().map(|c| [c, c].map(String::from)).collect();
        Derivation { tokens, nodes: Vec::new() }
    }

    pub fn spelling(&self, side: usize) -> String {
        self.tokens.iter().map(|token| &*token[side]).collect()
    }

    /// Blanks the tokens of `range` that are not in `kept`, so that the nodes stay valid.
    fn without(&self, range: &Range<usize>, kept: &Range<usize>) -> Derivation {
        let mut rest = self.clone();
        for index in range.clone().filter(|index| !kept.contains(index)) {
            rest.tokens[index] = Token::default();
        }
        rest
    }

    /// Drops each node, puts an `a` in its place, or keeps only one of the largest nodes in it.
    fn shrink_nodes(&mut self, still_fails: Test<Derivation>) {
        let mut nodes = self.nodes.clone();
        nodes.dedup();
        for (index, node) in nodes.iter().enumerate().rev().filter(|(_, node)| !node.is_empty()) {
            if self.tokens[node.clone()].iter().all(|token| token[0].is_empty()) {
                continue;
            }
            let mut letter = self.without(node, &(0..0));
            let mut candidates = vec![letter.clone()];
            letter.tokens[node.start].fill("a".to_owned());
            let mut unclaimed = node.end;
            for inner in nodes[..index].iter().rev() {
                if node.start <= inner.start && inner.end <= unclaimed && !inner.is_empty() {
                    candidates.push(self.without(node, inner));
                    unclaimed = inner.start;
                }
            }
            candidates.push(letter);
            let size = self.size();
            if let Some(smaller) =
                candidates.into_iter().find(|it| it.size() < size && still_fails(it))
            {
                *self = smaller;
            }
        }
    }

    /// Drops short runs of characters, and pairs of parentheses.
    fn shrink_characters(&mut self, still_fails: Test<Derivation>) {
        *self = Derivation::of_text(&self.spelling(0));
        let len = self.tokens.len();
        let places = |of: &str| (0..len).filter(|&at| self.tokens[at][0] == of).collect::<Vec<_>>();
        let (opening, closing) = (places("("), places(")"));
        let pairs =
            (opening.iter().flat_map(|&open| closing.iter().map(move |&close| (open, close))))
                .filter(|(open, close)| open < close)
                .map(|(open, close)| (open..close + 1, open + 1..close));
        let runs =
            (1..=3.min(len)).rev().flat_map(|n| (0..=len - n).map(move |at| (at..at + n, 0..0)));
        for (range, kept) in pairs.chain(runs) {
            let smaller = self.without(&range, &kept);
            if smaller.size() < self.size() && still_fails(&smaller) {
                *self = smaller;
            }
        }
    }

    /// Shorter is smaller, and of two that are as long, the one with more `a`.
    fn size(&self) -> usize {
        let chars = self.tokens.iter().flat_map(|token| token[0].chars());
        chars.map(|c| if c == 'a' { 1 } else { 2 }).sum()
    }
}

impl Sample {
    pub fn new(flavor: &str, pattern: Derivation) -> Sample {
        let (op, template) = ("compile".to_owned(), Derivation::of_text("-"));
        Sample { flavor: flavor.to_owned(), op, pattern, template, ..Sample::default() }
    }

    pub fn of_case(case: &Value) -> Sample {
        let field = |name| case[name].as_str().unwrap_or_default().to_owned();
        let mut pattern = Derivation::of_text(&field("pattern"));
        if let Some((_, theirs)) = field("note").split_once(MONO_NOTE) {
            pattern.tokens = vec![[field("pattern"), theirs.to_owned()]];
        }
        let [flavor, op, flags, text] = ["flavor", "op", "flags", "text"].map(field);
        Sample {
            flavor,
            op,
            pattern,
            flags,
            text,
            template: Derivation::of_text(case["template"].as_str().unwrap_or("-")),
        }
    }

    fn has_two_spellings(&self) -> bool {
        self.flavor == "dotnet-lexer"
    }

    pub fn request(&self) -> Value {
        let pattern = self.pattern.spelling(0);
        let mut request = json!({"flavor": self.flavor, "op": self.op, "pattern": pattern});
        if !self.flags.is_empty() {
            request["flags"] = self.flags.as_str().into();
        }
        if self.op != "compile" {
            request["text"] = self.text.as_str().into();
        }
        if self.op == "replace" {
            request["template"] = self.template.spelling(0).into();
        }
        if self.has_two_spellings() {
            request["note"] = format!("{MONO_NOTE}{}", self.pattern.spelling(1)).into();
        }
        request
    }

    /// Makes the sample smaller for as long as it `still_fails`.
    pub fn shrink(&mut self, still_fails: Test<Sample>) {
        self.shrink_by(Derivation::shrink_nodes, still_fails);
        if !self.has_two_spellings() {
            self.shrink_by(Derivation::shrink_characters, still_fails);
        }
    }

    fn shrink_by(
        &mut self,
        step: fn(&mut Derivation, Test<Derivation>),
        still_fails: Test<Sample>,
    ) {
        loop {
            let before = self.request();
            self.shrink_operation(still_fails);
            let rest = self.clone();
            step(&mut self.pattern, &mut |it| {
                still_fails(&Sample { pattern: it.clone(), ..rest.clone() })
            });
            let rest = self.clone();
            step(&mut self.template, &mut |it| {
                still_fails(&Sample { template: it.clone(), ..rest.clone() })
            });
            self.shrink_string(|sample| &mut sample.flags, still_fails);
            self.shrink_string(|sample| &mut sample.text, still_fails);
            if self.request() == before {
                return;
            }
        }
    }

    fn shrink_operation(&mut self, still_fails: Test<Sample>) {
        let operations = ["compile", "find", "find_all", "is_match", "replace"].into_iter();
        let mut simpler = (operations.take_while(|&op| op != self.op))
            .map(|op| Sample { op: op.to_owned(), ..self.clone() });
        if let Some(sample) = simpler.find(|sample| still_fails(sample)) {
            *self = sample;
        }
    }

    fn shrink_string(&mut self, field: fn(&mut Sample) -> &mut String, still_fails: Test<Sample>) {
        let mut at = field(self).len();
        while let Some(c) = field(self)[..at].chars().next_back() {
            at -= c.len_utf8();
            let mut smaller = self.clone();
            field(&mut smaller).remove(at);
            // Some engines are wrong about any pattern on the empty text, which would hide the cause.
            if smaller.text.is_empty() == self.text.is_empty() && still_fails(&smaller) {
                *self = smaller;
            }
        }
    }
}
