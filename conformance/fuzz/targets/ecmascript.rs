//! The ECMAScript parser.

#![no_main]

use polyrex::Flavor;

libfuzzer_sys::fuzz_target!(|data: &[u8]| polyrex_fuzz::check_parser(&[Flavor::EcmaScript], data));
