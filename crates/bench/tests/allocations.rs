//! Once a search has been made, making it again allocates nothing.

use polyrex::{Flavor, Regex};

#[test]
fn a_warm_search_allocates_nothing() {
    let line = "On 2024-05-17 the the Café Müller mailed \"ann@example.org\" (twice (really)).\n";
    let patterns = [
        (Flavor::Java, "example"),
        (Flavor::Java, "(?i)CAF|mail"),
        (Flavor::Java, r"\b\w+\b"),
        (Flavor::Java, r"(\d+)-(\d+)-(\d+)"),
        (Flavor::Java, r#""((?:[^"\\]|\\.)*+)""#),
        (Flavor::Java, r"(?<=the )(?=(\w+))[a-zA-Z]+(?!.*Z)"),
        (Flavor::Java, r".*Z|[a-z]"),
        (Flavor::Perl, r"\b(\w+) \1\b"),
        (Flavor::Perl, r"(\((?:[^()]++|(?1))*\))"),
        (Flavor::Ere, "(a|an|ann)(n?@)(([a-z]+)[.]?)*"),
        (Flavor::Xsd, r"[^@]+@(\p{L}|\P{L})+"),
    ];
    for text in [line.to_owned(), line.repeat(300), line[..22].to_owned()] {
        for (flavor, pattern) in patterns {
            for operation in 0..4 {
                let regex = Regex::new(flavor, pattern).unwrap();
                let mut groups = regex.capture_locations();
                let mut search = || match operation {
                    0 => usize::from(regex.is_match(&text).unwrap()),
                    1 => regex.find(&text).unwrap().map_or(0, |found| found.end()),
                    2 => regex.find_iter(&text).count(),
                    _ => regex
                        .captures_read(&mut groups, &text)
                        .unwrap()
                        .map_or(0, |found| found.end()),
                };
                let (first, repeats) = (search(), 100_000 / text.len());
                let counted = allocation_counter::measure(|| {
                    (0..repeats).for_each(|_| assert_eq!(search(), first))
                });
                assert_eq!(
                    counted.count_total,
                    0,
                    "{pattern}, operation {operation}, {} bytes",
                    text.len()
                );
            }
        }
    }
}
