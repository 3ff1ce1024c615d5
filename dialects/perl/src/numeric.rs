//! The numbers in `\p{nv=1/2}`, `\p{ccc=230}` and `\p{Age=5.2}`.

use nom::Parser as _;
use nom::character::complete::{digit1, one_of};
use nom::combinator::{all_consuming, opt, recognize};
use nom::multi::separated_list1;
use nom::sequence::preceded;
use polyrex_ir::CharSet;
use polyrex_syntax::{Parsed, char, number};
use polyrex_unicode::{NamedSet, numeric_values};

/// An integer with an optional sign, and with single underscores allowed between its digits.
fn integer(input: &str) -> Parsed<'_, i128> {
    (opt(one_of("+-")), recognize(separated_list1(char('_'), digit1)))
        .map(|(sign, digits): (_, &str)| {
            let magnitude = i128::from(number::value(digits.chars(), 10));
            if sign == Some('-') { -magnitude } else { magnitude }
        })
        .parse(input)
}

fn fraction(text: &str) -> Option<(i128, i128)> {
    let (_, (above, below)) =
        all_consuming((integer, opt(preceded(char('/'), integer)))).parse(text).ok()?;
    Some((above, below.unwrap_or(1))).filter(|&(_, below)| below > 0)
}

/// A combining class or a version, spelled as Unicode's tables spell it.
pub(crate) fn canonical(text: &str, is_version: bool) -> Option<String> {
    let (rest, whole) = integer(text).ok()?;
    let decimals = if rest.is_empty() { "0" } else { rest.strip_prefix('.')? };
    let is_zero = !decimals.is_empty() && decimals.bytes().all(|digit| digit == b'0');
    match (is_version, is_zero) {
        (true, true) => Some(format!("{whole}.0")),
        (true, false) => Some(format!("{whole}.{decimals}")),
        (false, _) => is_zero.then(|| whole.to_string()),
    }
}

/// The characters with this Numeric_Value: an integer, a fraction or a decimal.
pub(crate) fn with_value(text: &str) -> Option<CharSet> {
    let (exact, decimal) = (fraction(text), text.parse::<f64>().ok());
    let is_meant = |value: &&NamedSet| match (fraction(value.short_name()), exact, decimal) {
        (Some((a, b)), Some((c, d)), _) => a * d == b * c,
        (Some((whole, 1)), None, Some(decimal)) => whole as f64 == decimal,
        (Some((a, b)), None, Some(decimal)) => rounds_to(a as f64 / b as f64, decimal),
        _ => false,
    };
    numeric_values().iter().find(is_meant).map(NamedSet::set)
}

/// A decimal names a fraction if they agree to four significant digits. A tie may go either way.
fn rounds_to(fraction: f64, decimal: f64) -> bool {
    let scale = 10_f64.powf(3.0 - fraction.abs().log10().floor());
    ((decimal * scale).round() - fraction * scale).abs() <= 0.500_001
}
