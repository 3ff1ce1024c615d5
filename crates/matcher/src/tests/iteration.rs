//! An iteration, which finds matches ahead in batches, gives what one search after another does.

use polyrex_ir::{Limits, Stepping};

use super::generate::{Generator, Power};
use super::setting;
use crate::{Encoding, Iter, Matcher, Search, Text};

fn all(mut next: impl FnMut() -> Option<Vec<usize>>) -> Vec<Vec<usize>> {
    std::iter::from_fn(&mut next).collect()
}

#[test]
fn batches_give_the_backtrackers_matches() {
    let mut matches = 0;
    for (power, is_longest) in
        [(Power::Plain, false), (Power::Lookaround, false), (Power::Assertions, true)]
    {
        let mut generator = Generator::new(setting("POLYREX_SEED", 1), power, is_longest);
        for round in 0..2500 * setting("POLYREX_ROUNDS", 1) as usize {
            let mut pattern = generator.pattern();
            pattern.rules.stepping =
                [Stepping::SkipCharacter, Stepping::RetryLonger, Stepping::NoEmptyAfterMatch]
                    [round % 3];
            let limits =
                Limits { cache: if round % 7 == 0 { 0 } else { 1 << 20 }, ..Limits::default() };
            let [planned, plain] =
                [(); 2].map(|()| Matcher::new(pattern.clone(), limits, false).unwrap());
            let (plain, slots) = (plain.backtracking(), 2 * (pattern.groups.count() as usize + 1));
            for encoding in [Encoding::Utf8, Encoding::Utf8, Encoding::Utf8WithErrors] {
                let bytes: Vec<u8> =
                    (0..8).flat_map(|_| generator.text(8, encoding != Encoding::Utf8)).collect();
                let text = Text { bytes: &bytes, encoding };
                let iter =
                    |matcher| Iter::new(Matcher::searcher(matcher, text), Search::from(0), None);
                let [found, wanted] = [&planned, &plain].map(iter).map(|mut iter| {
                    let mut slots = vec![0; slots];
                    all(|| iter.captures(&mut slots).unwrap().map(|_| slots.clone()))
                });
                let case = || format!("{} on {:?}", pattern.root, bytes.escape_ascii().to_string());
                assert_eq!(found, wanted, "groups, {}", case());
                let mut spans = iter(&planned);
                let spans = all(|| spans.find().unwrap().map(|span| vec![span.start, span.end]));
                assert!(
                    spans.iter().eq(wanted.iter().map(|slots| &slots[..2])),
                    "spans, {}",
                    case()
                );
                matches += spans.len();
            }
        }
    }
    assert!(matches > 200_000, "only {matches} matches");
}
