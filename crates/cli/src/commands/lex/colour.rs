//! Shows a classification's style on a terminal.

use anstyle::{AnsiColor, Style};

/// The style for `DefaultStyle`: foreground, bold, italic and background, each of them optional.
///
/// Exact colours are meant for one background, so each becomes the terminal's colour of its hue.
pub(super) fn style(default_style: &str) -> Style {
    let mut fields = default_style.split(',').map(str::trim);
    let mut next = || fields.next().unwrap_or("");
    let (foreground, bold, italic, background) = (hue(next()), next(), next(), hue(next()));
    let mut style = match background {
        Some(background) => background.on_default().invert(),
        None => Style::new().fg_color(foreground.map(Into::into)),
    };
    if bold.eq_ignore_ascii_case("true") {
        style = style.bold();
    }
    if italic.eq_ignore_ascii_case("true") {
        style = style.italic();
    }
    style
}

/// The colour for `#AARRGGBB` or `#RRGGBB`, unless it is about black or white.
fn hue(colour: &str) -> Option<AnsiColor> {
    let [_, red, green, blue] =
        u32::from_str_radix(colour.strip_prefix('#')?, 16).ok()?.to_be_bytes();
    let (least, most) = (red.min(green).min(blue), red.max(green).max(blue));
    if most - least < 32 {
        return (64..208).contains(&most).then_some(AnsiColor::BrightBlack);
    }
    Some(match [red, green, blue].map(|channel| channel > least.midpoint(most)) {
        [true, false, false] => AnsiColor::Red,
        [true, true, false] => AnsiColor::Yellow,
        [false, true, false] => AnsiColor::Green,
        [false, true, true] => AnsiColor::Cyan,
        [true, false, true] => AnsiColor::Magenta,
        _ => AnsiColor::Blue,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_keep_their_hue() {
        assert_eq!(style("#FF800000"), AnsiColor::Red.on_default());
        assert_eq!(style("#2B91AF,True"), AnsiColor::Cyan.on_default().bold());
        assert_eq!(style("#FF000000,,True"), Style::new().italic());
        assert_eq!(style("#FF000000,,,#FFFFFF00"), AnsiColor::Yellow.on_default().invert());
        assert_eq!(style("nonsense"), Style::new());
    }
}
