//! The emoji that are sequences of characters, as Unicode Technical Standard #51 lists them.

use crate::tables::emoji::SEQUENCES;

/// The members of `RGI_Emoji`, or of one of the six properties that it is the union of.
pub fn emoji_sequences(property: &str) -> Option<Vec<&'static str>> {
    let lists = SEQUENCES.iter().filter(|(name, _)| property == "RGI_Emoji" || property == *name);
    let members: Vec<&str> = lists.flat_map(|(_, list)| list.split(' ')).collect();
    (!members.is_empty()).then_some(members)
}
