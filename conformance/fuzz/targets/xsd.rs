//! The XML Schema and XPath parsers.

#![no_main]

use polyrex::Flavor;

libfuzzer_sys::fuzz_target!(|data: &[u8]| polyrex_fuzz::check_parser(
    &[Flavor::Xsd, Flavor::Xsd10, Flavor::XPath],
    data
));
