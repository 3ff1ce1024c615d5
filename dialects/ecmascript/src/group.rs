//! Everything that starts with `(`.

use nom::Parser as _;
use polyrex_ir::{BehindOrder, Direction, Node, Span};
use polyrex_syntax::Parsed;
use polyrex_syntax::group::lookaround;
use polyrex_syntax::spine::Role;
use polyrex_syntax::text::past_next;

use crate::flags::Flags;
use crate::parser::Parser;

#[derive(Clone, Copy)]
enum Group {
    Plain,
    Capture(u32),
    Look(Direction, bool),
}

/// A group whose body is being read, and the flags outside it.
pub(crate) struct Open(Group, Flags);

impl<'a> Parser<'a> {
    pub fn opening(&mut self, start: &'a str) -> Parsed<'a, Open> {
        let outside = self.flags;
        let (rest, group) = match start.strip_prefix("(?") {
            Some(input) => self.special_group(start, input)?,
            None => (past_next(start), Group::Capture(self.groups.open())),
        };
        Ok((rest, Open(group, outside)))
    }

    /// What follows the `(?` at `start`.
    fn special_group(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Group> {
        if let Ok((rest, (direction, negated))) = lookaround(BehindOrder::Backwards).parse(input) {
            return Ok((rest, Group::Look(direction, negated)));
        }
        if !input.starts_with('<') {
            return Ok((self.modifiers(start, input)?.0, Group::Plain));
        }
        let (rest, name) = self.group_name(input)?;
        self.cx.check_nesting(self.earlier_branches.len() - 1, start)?;
        // If the latest group of this name cannot take part beside the new one, no earlier one can.
        if let Some(other) = self.groups.named(&name).last()
            && !self.earlier_branches.iter().any(|earlier| earlier.contains(other))
        {
            let message = format!("there is already a group named {name}");
            let hint = "a name can be used again only in another alternative";
            return Err(self.cx.hinted_error(input, rest, message, hint));
        }
        let index = self.groups.open();
        self.groups.add_name(&name, index);
        Ok((rest, Group::Capture(index)))
    }

    pub fn closing(&mut self, Open(group, outside): Open, body: Node, span: Span) -> (Node, Role) {
        self.flags = outside;
        match group {
            Group::Plain => (body, Role::Atom),
            Group::Capture(index) => (Node::capture(index, body, span), Role::Atom),
            Group::Look(direction, negated) => {
                let can_repeat = direction == Direction::Ahead && self.flags.is_legacy();
                let role = if can_repeat { Role::Atom } else { Role::Anchor };
                (Node::look(direction, negated, body, span), role)
            }
        }
    }
}
