//! Reads the data of `regex-syntax` and `unicode-properties`.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, HirKind, Literal};
use unicode_properties::UnicodeGeneralCategory;

/// The code points of `\p{query}`, if `regex-syntax` knows that property or value.
pub fn property(query: &str) -> Option<Vec<RangeInclusive<u32>>> {
    let hir = regex_syntax::parse(&format!(r"\p{{{query}}}")).ok()?;
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().map(|range| range.start().into()..=range.end().into()).collect())
        }
        // A class of one character is simplified to that character.
        HirKind::Literal(Literal(bytes)) => {
            Some(str::from_utf8(bytes).ok()?.chars().map(|c| c.into()..=c.into()).collect())
        }
        _ => None,
    }
}

/// The two-letter general category of `c`.
pub fn general_category(c: char) -> &'static str {
    use unicode_properties::GeneralCategory::*;
    match c.general_category() {
        UppercaseLetter => "Lu",
        LowercaseLetter => "Ll",
        TitlecaseLetter => "Lt",
        ModifierLetter => "Lm",
        OtherLetter => "Lo",
        NonspacingMark => "Mn",
        SpacingMark => "Mc",
        EnclosingMark => "Me",
        DecimalNumber => "Nd",
        LetterNumber => "Nl",
        OtherNumber => "No",
        ConnectorPunctuation => "Pc",
        DashPunctuation => "Pd",
        OpenPunctuation => "Ps",
        ClosePunctuation => "Pe",
        InitialPunctuation => "Pi",
        FinalPunctuation => "Pf",
        OtherPunctuation => "Po",
        MathSymbol => "Sm",
        CurrencySymbol => "Sc",
        ModifierSymbol => "Sk",
        OtherSymbol => "So",
        SpaceSeparator => "Zs",
        LineSeparator => "Zl",
        ParagraphSeparator => "Zp",
        Control => "Cc",
        Format => "Cf",
        Surrogate => "Cs",
        PrivateUse => "Co",
        Unassigned => "Cn",
    }
}
