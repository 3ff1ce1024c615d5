//! Prints requests with random patterns and texts: `random-cases PATTERNS [SEED]`.

use polyrex_conformance::random::Generator;
use serde_json::json;

fn main() {
    let mut numbers = std::env::args().skip(1).map(|text| text.parse().expect("a number"));
    let (count, seed) = (numbers.next().unwrap_or(1000), numbers.next().unwrap_or(0));
    let mut generators = [Generator::new(seed), Generator::for_backtracking(seed)];
    for index in 0..count {
        let generator = &mut generators[index as usize % 2];
        let (regex, flags) = generator.regex();
        for _ in 0..12 {
            let (flavor, pattern, text) = (regex.flavor().name(), regex.as_str(), generator.text());
            let request = json!({
                "flavor": flavor, "op": "is_match", "pattern": pattern, "flags": flags, "text": text
            });
            println!("{request}");
        }
    }
}
