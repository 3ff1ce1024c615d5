//! The POSIX and GNU parsers.

#![no_main]

use polyrex::Flavor;

libfuzzer_sys::fuzz_target!(|data: &[u8]| polyrex_fuzz::check_parser(
    &[Flavor::Bre, Flavor::Ere, Flavor::GnuBre, Flavor::GnuEre, Flavor::Emacs, Flavor::Sre],
    data
));
