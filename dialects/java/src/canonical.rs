//! `CANON_EQ`: literals and classes as alternatives over their equivalent spellings.

use std::collections::HashMap;

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::none_of;
use nom::combinator::{map_opt, peek};
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Greed, Node, Span};
use polyrex_syntax::{Checked, Parsed, cached, char, grapheme, present};
use polyrex_unicode::compose;

use crate::atom::Atom;
use crate::case;
use crate::composition::{self, HANGUL_LEADS, HANGUL_SYLLABLES, HANGUL_TAILS, HANGUL_VOWELS};
use crate::lookbehind::Step;
use crate::parser::Parser;
use crate::quantifier::Operand;

impl<'a> Parser<'a> {
    /// Adds to `items` a literal with its accents and their quantifier, and says whether it did.
    /// It leaves alone anything else, and a character that has only one spelling.
    pub fn canonical_cluster(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, bool> {
        let (rest, written) = self.literal_cluster(input)?;
        let span = self.cx.span(input, rest);
        let pay = |len| self.cx.charge(len * size_of::<Node>(), span);
        let spellings = composition::of_literal(&written, pay)?;
        if written.len() < 2 && spellings.len() < 2 {
            return Ok((input, false));
        }
        let mark = self.ruler.mark();
        let longest = spellings.iter().map(Vec::len).max().unwrap_or(0) as i32;
        self.ruler.push(if spellings.len() > 1 { Step::Choice } else { Step::Fixed }(longest));
        let branches = spellings.iter().map(|spelling| {
            let sets = spelling.iter().map(|&c| case::character(c.into(), self.flags));
            Node::concat(sets.map(|set| Node::set(set, span)).collect(), span)
        });
        let node = self.charged(Node::alternation(branches.collect(), span))?;
        // Unless Java makes a group of the cluster, a quantifier takes only its last character.
        let (node, mark, operand) = match node.items() {
            [before @ .., last] if spellings.len() == 1 && !composition::is_accented(&written) => {
                items.extend_from_slice(before);
                self.ruler.push(Step::Fixed(-1));
                let mark = self.ruler.mark();
                self.ruler.push(Step::Fixed(1));
                (last.clone(), mark, Operand::Character)
            }
            _ => (node, mark, Operand::Group),
        };
        let (rest, ()) = self.quantified(input, rest, (node, operand, mark), items)?;
        Ok((rest, true))
    }

    /// A literal character, if one is next, and those that attach to it.
    fn literal_cluster(&self, mut input: &'a str) -> Parsed<'a, Vec<char>> {
        let mut cluster = Vec::new();
        while let Ok((rest, c)) = self.literal(input) {
            // An escape with a quantifier of its own stands alone: `e\u0301*` repeats the accent.
            let stands_alone =
                input.starts_with('\\') && present(|input| self.quantifier(input)).parse(rest)?.1;
            if !cluster.is_empty() && (stands_alone || !composition::attaches(c)) {
                break;
            }
            cluster.push(c);
            input = rest;
        }
        Ok((input, cluster))
    }

    fn literal(&self, input: &'a str) -> Parsed<'a, char> {
        let escaped = map_opt(
            |input| self.character_escape(input),
            |atom| match atom {
                Atom::Char(code_point) => char::from_u32(code_point),
                _ => None,
            },
        );
        alt((none_of(r".[()|^$?*+{\"), preceded(peek(char('\\')), escaped))).parse(input)
    }

    /// A class matches several characters that compose to a member, the most first, or a member
    /// that is a whole cluster. So `[a]` does not match the start of a decomposed `å`.
    pub fn canonical_class(&self, set: &CharSet, span: Span) -> Checked<Node> {
        // Nearly every large class has all of Hangul, whose 22,000 spellings follow a simple rule.
        let all_hangul = HANGUL_SYLLABLES.is_subset(set);
        let listed = if all_hangul { set.difference(&HANGUL_SYLLABLES) } else { set.clone() };
        let mut spellings = composition::of_members(&listed);
        self.cx.charge(spellings.len() * size_of::<Node>(), span)?;
        spellings.sort_unstable();
        let mut tree = Tree::of(&spellings, 0);
        if all_hangul {
            tree.branches.extend(hangul_branches());
        }
        let longer = Node::lookahead(true, grapheme::joined_pair(span), span);
        let alone = Node::concat(vec![longer, Node::set(set.clone(), span)], span);
        let mut branches = tree.branch_nodes(span);
        branches.push(alone);
        self.charged(Node::alternation(branches, span))
    }
}

/// Spellings with their common starts shared, and with one branch for all the characters that can
/// be followed by the same things. It is at most four levels deep.
#[derive(PartialEq, Eq, Hash)]
struct Tree {
    may_end: bool,
    branches: Vec<(CharSet, Tree)>,
}

impl Tree {
    const END: Tree = Tree { may_end: true, branches: Vec::new() };

    /// The tree of sorted spellings, past their first `depth` characters, which are the same.
    fn of(spellings: &[Vec<char>], depth: usize) -> Tree {
        let (ended, longer) = spellings.split_at(spellings.partition_point(|it| it.len() == depth));
        let mut firsts: HashMap<Tree, Vec<char>> = HashMap::new();
        for alike in longer.chunk_by(|a, b| a[depth] == b[depth]) {
            firsts.entry(Tree::of(alike, depth + 1)).or_default().push(alike[0][depth]);
        }
        let mut branches: Vec<(CharSet, Tree)> =
            firsts.into_iter().map(|(tree, chars)| (chars.into_iter().collect(), tree)).collect();
        branches.sort_unstable_by_key(|(set, _)| set.ranges().first().copied());
        Tree { may_end: !ended.is_empty(), branches }
    }

    fn branch_nodes(&self, span: Span) -> Vec<Node> {
        let branch = |(set, tree): &(CharSet, Tree)| {
            Node::concat(vec![Node::set(set.clone(), span), tree.node(span)], span)
        };
        self.branches.iter().map(branch).collect()
    }

    fn node(&self, span: Span) -> Node {
        if self.branches.is_empty() {
            return Node::empty(span);
        }
        let more = Node::alternation(self.branch_nodes(span), span);
        Node::repeat(more, u32::from(!self.may_end), Some(1), Greed::Greedy, span)
    }
}

/// A lead, a vowel and perhaps a tail; or a syllable without a tail, and then one.
fn hangul_branches() -> [(CharSet, Tree); 2] {
    let open_syllables = cached!({
        let with = |lead| HANGUL_VOWELS.chars().filter_map(|vowel| compose(lead, vowel)).collect();
        HANGUL_LEADS.chars().map::<CharSet, _>(with).collect()
    });
    let tail = |may_end| Tree { may_end, branches: vec![(HANGUL_TAILS, Tree::END)] };
    let vowel = Tree { may_end: false, branches: vec![(HANGUL_VOWELS, tail(true))] };
    [(HANGUL_LEADS, vowel), (open_syllables, tail(false))]
}
