//! Each flavor's grammar, and the faults of its real engine.

mod dotnet_lexer;
mod java;
mod perl;
mod posix;
mod tregexpr;
mod xsd;

use polyrex::Flavor;

use crate::grammar::Grammar;

pub fn grammar_of(flavor: Flavor) -> &'static Grammar {
    match flavor {
        Flavor::Xsd | Flavor::Xsd10 => &xsd::XSD,
        Flavor::XPath => &xsd::XPATH,
        Flavor::Java => &java::GRAMMAR,
        Flavor::Perl => &perl::GRAMMAR,
        Flavor::TRegExpr => &tregexpr::GRAMMAR,
        Flavor::Bre => &posix::BRE,
        Flavor::Ere => &posix::ERE,
        Flavor::GnuBre => &posix::GNU_BRE,
        Flavor::GnuEre => &posix::GNU_ERE,
        Flavor::DotNetLexer => &dotnet_lexer::GRAMMAR,
        _ => panic!("{flavor} has no grammar yet"),
    }
}
