//! Translation to every target: a sound refusal, or a pattern that gives the same answers.

#![no_main]

use std::ops::Range;

use polyrex::{Error, ErrorKind, Flavor, Regex, Target, Translator};
use polyrex_fuzz::{Case, check_error, limit};
use polyrex_ir::Scope;

fn spans(regex: &Regex, text: &str) -> Result<Option<Vec<Option<Range<usize>>>>, Error> {
    let groups = regex.captures(text)?;
    Ok(groups.map(|groups| groups.iter().map(|group| Some(group?.range())).collect()))
}

fn check(source: &Regex, target: Target, match_only: bool, text: &str) {
    let translation = match Translator::new().match_only(match_only).translate(source, target) {
        Ok(translation) => translation,
        Err(refusal) => return check_error(&refusal.error, source.as_str()),
    };
    let flavor: Flavor = target.name().parse().expect("each target is a flavor");
    let case = format!("{source:?} as {flavor} {translation:?} on {text:?}");
    let mut builder = Regex::builder(flavor, &translation.pattern);
    limit(builder.flags(&translation.flags));
    let written = match builder.build() {
        Ok(written) => written,
        Err(error) => {
            return assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{case}: {error}");
        }
    };
    let (Ok(wanted), Ok(found)) = (spans(source, text), spans(&written, text)) else { return };
    assert_eq!(found.is_some(), wanted.is_some(), "{case}");
    let both_search = [source, &written].iter().all(|it| it.ir().rules.scope == Scope::Anywhere);
    // A match that was widened to whole characters is not the source engine's own.
    let may_be_widened =
        source.ir().rules.counts_code_units && text.chars().any(|c| c.len_utf16() == 2);
    if both_search && !match_only && !may_be_widened {
        assert_eq!(found, wanted, "{case}");
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(Flavor::ALL, data);
    let Some(source) = case.compile() else { return };
    // One question an input keeps it quick. The fuzzer varies the length to ask the others.
    let targets: Vec<Target> = Target::all().collect();
    let (target, match_only) = (targets[data.len() / 2 % targets.len()], data.len() % 2 == 1);
    check(&source, target, match_only, &String::from_utf8_lossy(case.text));
});
