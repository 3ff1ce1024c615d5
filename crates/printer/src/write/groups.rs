//! The numbers and names of groups, and references to them.

use std::collections::{HashMap, HashSet};

use polyrex_ir::{Backref, Condition, Error, Features, Kind, Node, Span};
use polyrex_syntax::notation::Names;

use super::{Writer, Written};
use crate::context::Context;
use crate::nodes::{groups_in, groups_named_by};

/// The longest name that every engine takes.
const LONGEST_NAME: usize = 32;

/// What number each group of the source gets in the text.
pub(super) struct Numbering<'a> {
    context: &'a Context<'a>,
    /// The groups opened so far in the text.
    pub opened: u32,
    numbers: HashMap<u32, u32>,
    /// The same from an earlier pass, for references to groups that come later.
    foreseen: Option<HashMap<u32, u32>>,
    needs_foresight: bool,
    referenced: HashSet<u32>,
    names: HashMap<u32, &'a str>,
    /// Whether a name has been written.
    has_named: bool,
}

pub(crate) fn is_portable_name(name: &str, names: Names) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic() || (c == '_' && names.underscore);
    name.starts_with(is_letter)
        && name.chars().all(|c| is_letter(c) || c.is_ascii_digit())
        && name.len() <= LONGEST_NAME
}

impl<'a> Numbering<'a> {
    pub fn new(context: &'a Context<'a>, root: &Node) -> Numbering<'a> {
        let groups = &context.request.pattern.groups;
        let style = context.request.target.notation.operators.names;
        let tests_calls = root.descendants().any(|node| match node.kind() {
            Kind::Conditional(conditional) => matches!(conditional.condition, Condition::InCall(_)),
            _ => false,
        });
        let is_usable = |name: &str, style: Names| {
            is_portable_name(name, style) && !(tests_calls && (style.hides_call_test)(name))
        };
        let names = groups.names().into_iter().filter(|&(_, name)| {
            groups.named(name).len() == 1 && style.is_some_and(|style| is_usable(name, style))
        });
        Numbering {
            context,
            opened: 0,
            numbers: HashMap::new(),
            foreseen: None,
            needs_foresight: false,
            referenced: root.descendants().flat_map(groups_named_by).copied().collect(),
            names: names.collect(),
            has_named: false,
        }
    }

    /// Prepares for a second pass, if the first met a reference before its group.
    pub fn start_again(&mut self) -> bool {
        if self.needs_foresight {
            self.foreseen = Some(std::mem::take(&mut self.numbers));
            (self.opened, self.has_named) = (0, false);
        }
        self.needs_foresight
    }

    pub fn finish(&self, root: &Node) -> Written {
        match self.context.is_exact && self.opened != self.context.request.pattern.groups.count() {
            true => Err(self.context.differs(root.span(), "how many groups this has")),
            false => Ok(()),
        }
    }

    /// Opens the group `index` of the source, or one that only holds things together. Gives the
    /// name to write.
    fn open(&mut self, index: Option<u32>, span: Span) -> Result<Option<&'a str>, Error> {
        self.opened += 1;
        let Some(index) = index else {
            let lack = || self.context.lacks(span, "groups that do not capture");
            return if self.context.is_exact { Err(lack()) } else { Ok(None) };
        };
        let is_first = !self.numbers.contains_key(&index);
        let number = *self.numbers.entry(index).or_insert(self.opened);
        let is_split = number != self.opened && self.referenced.contains(&index);
        if is_split || (self.context.is_exact && self.opened != index) {
            return Err(self.context.lacks(span, "way to give this group its number"));
        }
        Ok(self.names.get(&index).copied().filter(|_| is_first))
    }

    pub fn number(&mut self, index: u32, span: Span) -> Result<u32, Error> {
        match (self.numbers.get(&index), &self.foreseen) {
            (Some(&number), _) => Ok(number),
            (None, Some(all)) => {
                all.get(&index).copied().ok_or_else(|| self.context.lacks(span, "such group"))
            }
            (None, None) => {
                self.needs_foresight = true;
                Ok(1)
            }
        }
    }
}

impl Writer<'_> {
    pub(super) fn open_capture(&mut self, index: Option<u32>, span: Span) -> Written {
        let name = self.numbering.open(index, span)?;
        match (name, self.notation.operators.names) {
            (Some(name), Some(names)) => self.out.extend([names.open, name, ">"]),
            (None, Some(names)) if names.are_numbered_last && self.numbering.has_named => {
                self.out.extend([names.open, &self.numbering.opened.to_string(), ">"]);
            }
            _ => self.operator("("),
        }
        self.numbering.has_named |= name.is_some();
        Ok(())
    }

    /// Whether `branches` must be written as `(?|..)`, since they share the numbers of groups.
    pub(super) fn resets_numbers(&self, branches: &[Node]) -> bool {
        let with_groups = branches.iter().filter(|b| b.properties().has(Features::CAPTURE));
        let mut firsts = with_groups.filter_map(|branch| Some(groups_in(branch).next()?.0));
        self.notation.references.perl_extensions
            && firsts.next().is_some_and(|first| firsts.next() == Some(first))
    }

    pub(super) fn backreference(&mut self, backref: &Backref, span: Span) -> Written {
        let index = backref.groups.first().copied().unwrap_or_default();
        let number = self.numbering.number(index, span)?;
        let is_opened = number <= self.numbering.opened;
        let mut openers = self.target.foldings.iter().filter(|(_, rule)| *rule == backref.folding);
        let opener = openers.next().map_or("", |&(opener, _)| opener);
        self.out += opener;
        let highest = self.notation.references.highest;
        match self.numbering.names.get(&index).zip(self.notation.operators.names) {
            Some((name, names)) if is_opened => {
                self.out.extend([names.reference.0, name, names.reference.1]);
            }
            _ if number > highest => {
                return Err(self
                    .context
                    .lacks(span, &format!("reference to a group above {highest}")));
            }
            _ if number > 9 && !is_opened => {
                return Err(self.context.lacks(span, "reference to a later group above 9"));
            }
            _ => {
                self.out += &format!(r"\{number}");
                self.number_end = (highest > 9).then_some(self.out.len());
            }
        }
        self.out += if opener.is_empty() { "" } else { ")" };
        Ok(())
    }
}
