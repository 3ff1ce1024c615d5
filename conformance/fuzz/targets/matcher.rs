//! Every engine against the reference matcher, on any flavor's pattern and any bytes.

#![no_main]

use polyrex::Flavor;
use polyrex_fuzz::{Case, check_searches};
use polyrex_ir::{Limits, Pattern, Scope};
use polyrex_matcher::{Encoding, Extent, Matcher, Search, Text, reference};

/// The planner's choice; the same with a cache that is cleared at every new state; the backtracker.
fn engines(pattern: &Pattern) -> Option<[Matcher; 3]> {
    let limits = Limits { size: 1 << 20, steps: 100_000, ..Limits::default() };
    let new = |cache| Matcher::new(pattern.clone(), Limits { cache, ..limits }, false).ok();
    // The backtracker's program may be larger than the automaton.
    let roomy = Limits { size: Limits::default().size, ..limits };
    Some([new(1 << 20)?, new(0)?, Matcher::new(pattern.clone(), roomy, false).ok()?.backtracking()])
}

/// Returns where the match ends, if there is one and the reference matcher could find it.
fn compare(engines: &[Matcher], text: Text<'_>, search: Search) -> Option<usize> {
    let pattern = engines[0].pattern();
    let wanted = reference::search(pattern, text, search).ok()?;
    let span = wanted.as_ref().map(|slots| slots[0].min(slots[1])..slots[1]);
    let mut slots = vec![0; 2 * (pattern.groups.count() as usize + 1)];
    for (number, engine) in engines.iter().enumerate() {
        let case = || format!("engine {number}: {} {search:?}", pattern.root);
        // An engine may run into a limit, but may not give another answer.
        if let Ok(found) = engine.searcher(text).captures(search, &mut slots) {
            assert_eq!(found.map(|_| &slots), wanted.as_ref(), "groups, {}", case());
        }
        if let Ok(found) = engine.searcher(text).find(search) {
            assert_eq!(found, span, "span, {}", case());
        }
        if let Ok(found) = engine.is_match(text, search) {
            assert_eq!(found, span.is_some(), "whether, {}", case());
        }
    }
    span.map(|span| span.end)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(Flavor::ALL, data);
    let Some(regex) = case.compile() else { return };
    check_searches(&regex, &String::from_utf8_lossy(case.text), &case.template);
    let Some(engines) = engines(regex.ir()) else { return };
    let is_utf8 = str::from_utf8(case.text).is_ok();
    let encoding = if is_utf8 { Encoding::Utf8 } else { Encoding::Utf8WithErrors };
    let text = Text { bytes: case.text, encoding };
    compare(&engines, text, Search { extent: Extent::ToEnd, ..Search::from(0) });
    if engines[0].pattern().rules.scope == Scope::Anywhere
        && let Some(end) = compare(&engines, text, Search::from(0))
        && !regex.is_right_to_left()
    {
        compare(&engines, text, Search { must_advance: true, ..Search::from(end) });
    }
});
