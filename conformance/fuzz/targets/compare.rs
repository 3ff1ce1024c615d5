//! Comparing two flavors: what is proved the same answers alike, and each example tells them apart.

#![no_main]

use polyrex::{Analyzer, Cause, Flavor, SideBySide, Verdict};
use polyrex_fuzz::{Case, flavor_named, limit};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The template's field names the second flavor.
    let case = Case::new(Flavor::ALL, data);
    let flavors = [case.flavor, flavor_named(Flavor::ALL, case.template.as_bytes())];
    let pattern = SideBySide::with_options(&case.pattern, &flavors, |_, builder| limit(builder));
    let comparison = Analyzer::new().state_limit(20_000).compare(&pattern);

    let answers = pattern.run(&String::from_utf8_lossy(case.text));
    let has_failed = answers.iter().any(|it| matches!(it.outcome, polyrex::Outcome::Failed(_)));
    if matches!(comparison.verdict, Verdict::Same) && comparison.rejections.is_empty() {
        assert!(answers.len() == 1 || has_failed, "proved the same, but {answers:?}");
    }
    for difference in &comparison.differences {
        assert!(difference.answers.len() > 1, "no difference in {difference:?}");
        if let Cause::Construct(spans) = &difference.cause {
            let is_inside = spans.iter().all(|span| case.pattern.get(span.clone()).is_some());
            assert!(is_inside, "{spans:?} is not in {:?}", case.pattern);
        }
    }
});
