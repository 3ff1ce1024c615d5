//! A small set of workloads on generated text, for a run without a workload folder.

use fastrand::Rng;

use crate::workload::{Model, Workload};

/// Log lines with a date, a level, words of Latin and Cyrillic letters, and now and then an address.
pub fn log(lines: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let latin: Vec<char> = "eeeetttaaaooiinnsshhrrddllccummwfgypbvk".chars().collect();
    let cyrillic: Vec<char> = "оооееааииннттссрвлкмдпуяызьбгчй".chars().collect();
    let word = |rng: &mut Rng, letters: &[char]| -> String {
        (0..rng.usize(2..10)).map(|_| letters[rng.usize(..letters.len())]).collect()
    };
    let line = |_| {
        let level = ["INFO", "INFO", "DEBUG", "WARN"][rng.usize(..4)];
        let mut line = format!(
            "2026-{:02}-{:02} {level} [{}]",
            rng.u8(1..13),
            rng.u8(1..29),
            word(&mut rng, &latin)
        );
        for _ in 0..rng.usize(2..9) {
            line += &match rng.u8(..100) {
                0 => format!(" {}@{}.org", word(&mut rng, &latin), word(&mut rng, &latin)),
                1 => " Connection refused".to_owned(),
                2..6 => format!(" \"{} {}\"", word(&mut rng, &latin), word(&mut rng, &latin)),
                6..16 => format!(" {}", word(&mut rng, &cyrillic)),
                _ => format!(" {}", word(&mut rng, &latin)),
            };
        }
        line + "\n"
    };
    (0..lines).map(line).collect()
}

pub fn workloads() -> Vec<Workload> {
    use Model::{Count, CountCaptures, CountSpans, Grep, GrepCaptures};
    let log = log(5000);
    let fields = log.replace(' ', "\n");
    let rows = [
        ("plain/literal", "java", "", Count, "Connection refused", None),
        ("plain/any-case", "java", "i", Count, "connection (?:refused|reset)", None),
        ("plain/words", "java", "U", CountSpans, r"\b\w{6,}\b", None),
        ("plain/address", "java", "", CountCaptures, r"([a-z]+)@([a-z]+)\.(com|org)", None),
        ("plain/fields", "java", "", GrepCaptures, r"^([0-9-]+) ([A-Z]+) \[([a-z]+)\] (.*)$", None),
        ("plain/rare-lines", "java", "", GrepCaptures, r"Connection (refused|reset) (\w+)", None),
        ("plain/tokens", "java", "U", Count, r" ?\p{L}+| ?\p{N}+| ?[^\s\p{L}\p{N}]+|\s+", None),
        ("extended/lookaround", "java", "", Count, r"(?<=\[)[a-z]+(?=\])", None),
        ("extended/possessive", "java", "", Count, r#""(?:[^"\\]++|\\.)*+""#, None),
        ("extended/backreference", "perl", "a", Count, r"\b([a-z]+) \1\b", None),
        ("validate/date", "xsd", "", Grep, r"\d{4}-\d\d-\d\d", Some(r"\A\d{4}-\d\d-\d\d\z")),
        ("validate/name", "xsd", "", Grep, r"\p{L}{1,64}", Some(r"\A\p{L}{1,64}\z")),
        ("posix/fields", "ere", "", GrepCaptures, r"^([0-9]+)-(.*) (WARN|INFO) (.*)$", None),
    ];
    let row = |(name, flavor, flags, model, pattern, peer_pattern): (
        &str,
        &str,
        &str,
        _,
        &str,
        Option<&str>,
    )| Workload {
        name: name.to_owned(),
        flavor: flavor.to_owned(),
        model,
        pattern: pattern.to_owned(),
        flags: flags.to_owned(),
        peer_pattern: peer_pattern.unwrap_or(pattern).to_owned(),
        unicode: flavor == "xsd" || flags == "U",
        haystack: if flavor == "xsd" { &fields } else { &log }.clone(),
        count: None,
    };
    rows.into_iter().map(row).collect()
}
