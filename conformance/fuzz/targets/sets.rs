//! A set of patterns, of any flavors, against a loop over the single regexes.

#![no_main]

use polyrex::{Flavor, RegexSet};
use polyrex_fuzz::Case;

/// Parts the cases of an input. It is never part of UTF-8.
const SEPARATOR: u8 = 0xFE;

const MOST_PATTERNS: usize = 8;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let parts = data.splitn(MOST_PATTERNS, |&byte| byte == SEPARATOR);
    let cases: Vec<Case<'_>> = parts.map(|part| Case::new(Flavor::ALL, part)).collect();
    let (builders, regexes): (Vec<_>, Vec<_>) =
        cases.iter().filter_map(|case| Some((case.builder(), case.compile()?))).unzip();
    let set = match RegexSet::mixed(builders) {
        Ok(set) => set,
        // The size limit holds for the whole set.
        Err(error) => {
            return assert!(matches!(error.kind(), polyrex::ErrorKind::Limit(_)), "{error}");
        }
    };
    for Case { text, .. } in &cases {
        // Either side may run into a limit, but may not give another answer.
        let wanted: Result<Vec<bool>, _> = regexes.iter().map(|it| it.is_match(*text)).collect();
        let Ok(wanted) = wanted else { continue };
        if let Ok(found) = set.matches(*text) {
            let found: Vec<bool> = (0..set.len()).map(|index| found.matched(index)).collect();
            assert_eq!(found, wanted, "{regexes:?} on {text:?}");
        }
        if let Ok(found) = set.is_match(*text) {
            assert_eq!(found, wanted.contains(&true), "{regexes:?} on {text:?}");
        }
    }
});
