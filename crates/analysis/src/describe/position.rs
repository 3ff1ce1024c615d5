//! An assertion in words.

use polyrex_ir::{Assertion, LineBreaks, WordEdge};

use super::set::{character, summary};

pub(super) fn position(assertion: &Assertion) -> String {
    match assertion {
        Assertion::TextStart => "the start of the text".into(),
        Assertion::TextEnd => "the very end of the text".into(),
        Assertion::SearchStart => "where the last match ended, or the search began".into(),
        Assertion::Range(_) => "a place in the range that is searched".into(),
        Assertion::LineStart { breaks, at_text_start, in_empty_text, after_final_break } => {
            let start = match (at_text_start, in_empty_text) {
                (true, true) => "the start of the text, or ",
                (true, false) => "the start of a text that is not empty, or ",
                (false, true) => "an empty text, or ",
                (false, false) => "",
            };
            let unless = if *after_final_break { "" } else { " that does not end the text" };
            format!("{start}after a line break ({}){unless}", line_breaks(breaks))
        }
        Assertion::LineEnd { breaks, at_text_end } => {
            let end = if *at_text_end { "the end of the text, or " } else { "" };
            format!("{end}before a line break ({})", line_breaks(breaks))
        }
        Assertion::LastLineEnd(breaks) => {
            format!("the end of the text, or before a final line break ({})", line_breaks(breaks))
        }
        Assertion::Word(edge, words) => {
            let place = match edge {
                WordEdge::Either => "the start or end",
                WordEdge::Neither => "anywhere but the start or end",
                WordEdge::Start => "the start",
                WordEdge::End => "the end",
            };
            let marks =
                if words.attached.is_some() { ", with the marks attached to them" } else { "" };
            format!("{place} of a word, which is made of {}{marks}", summary(&words.chars))
        }
    }
}

fn line_breaks(breaks: &LineBreaks) -> String {
    let pair = breaks.pair.map(|(a, b)| format!(", or {}{} as one", character(a), character(b)));
    summary(&breaks.singles) + &pair.unwrap_or_default()
}
