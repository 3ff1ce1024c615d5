//! Each flavor's grammar, and the faults of its real engine.

mod dotnet;
mod dotnet_lexer;
mod ecmascript;
mod java;
mod pcre2;
mod perl;
mod posix;
mod python;
mod re2;
mod rust;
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
        Flavor::EcmaScript => &ecmascript::GRAMMAR,
        Flavor::Python => &python::GRAMMAR,
        Flavor::Pcre2 => &pcre2::GRAMMAR,
        Flavor::DotNet => &dotnet::GRAMMAR,
        Flavor::Re2 => &re2::GRAMMAR,
        Flavor::Rust => &rust::GRAMMAR,
        _ => panic!("{flavor} has no grammar yet"),
    }
}
