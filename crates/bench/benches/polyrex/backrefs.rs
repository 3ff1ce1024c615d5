//! Everyday patterns with a backreference, on texts where they fail and so take quadratic time.

use fastrand::Rng;

use crate::workload::{Model, Workload};

/// Thue's word over three letters, in which no text stands twice in a row.
fn square_free(len: usize) -> String {
    let parity = |n: usize| n.count_ones() as usize % 2;
    (0..len).map(|n| ['a', 'b', 'c'][1 + parity(n + 1) - parity(n)]).collect()
}

/// Each pattern as Java and as Perl.
pub fn workloads() -> Vec<Workload> {
    let mut rng = Rng::with_seed(1);
    let lines: String = (0..1000).map(|n| format!("line number {n} of the file\n")).collect();
    let words: String = (0..3000).map(|n| format!("w{n}x ")).collect();
    let items: String = (0..3000).map(|n| format!("{},", n * 7919)).collect();
    let letters: String = (0..6000).map(|_| rng.lowercase()).collect();
    let digits: String = (0..5000).map(|_| rng.digit(10)).collect();
    let han: String = ('一'..).take(5000).collect();
    let (square_free, almost, ones) =
        (square_free(6000), "ab".repeat(10_000) + "c", "1".repeat(10_007));
    let rows = [
        ("line", r"(?m)^(.+)\n(?=[\s\S]*^\1$)", &lines),
        ("line-lazy", r"(?ms)^([^\n]+)$(?=.*?^\1$)", &lines),
        ("line-any-case", r"(?mi)^(.+)\n(?=[\s\S]*^\1$)", &lines),
        ("word", r"\b(\w+)\b(?=.*\b\1\b)", &words),
        ("word-any-case", r"(?i)\b(\w+)\b(?=.*\b\1\b)", &words),
        ("word-by-word", r"\b(\w+)(?:\s+\w+)*?\s+\1\b", &words),
        ("phrase", r"\b(.+)\s+\1\b", &words),
        ("item", r"(?:^|,)([^,]+)(?=,(?:[^,]*,)*\1(?:,|$))", &items),
        ("character", r"(.)(?!.*\1)", &han),
        ("substring", r"(.{12})(?=.*\1)", &letters),
        ("border", r"^(.+).*\1$", &letters),
        ("square", r"(.+)\1", &square_free),
        ("square-lazy", r"(.+?)\1+", &square_free),
        ("square-any-case", r"(?i)(.{3,})\1", &letters),
        ("square-han", r"(.+)\1", &han),
        ("cube", r"(\d+)\1{2,}", &digits),
        ("period", r"^(.+?)\1+$", &almost),
        ("prime", r"^(11+)\1+$", &ones),
    ];
    let row = |flavor: &str, (name, pattern, haystack): (&str, &str, &String)| Workload {
        name: format!("{flavor}/{name}"),
        flavor: flavor.to_owned(),
        model: Model::Count,
        pattern: pattern.to_owned(),
        flags: String::new(),
        peer_pattern: pattern.to_owned(),
        unicode: false,
        haystack: haystack.clone(),
        count: None,
    };
    ["java", "perl"].into_iter().flat_map(|flavor| rows.map(|it| row(flavor, it))).collect()
}
