//! Turns a pattern group into one pattern.

use anyhow::{Context, Result, ensure};
use polyrex::Flavor::DotNetLexer;
use polyrex::lexer::State;
use polyrex::{Lexer, RegexBuilder};

use super::xml::Element;
use crate::report::Diagnostic;

/// Every pattern is parsed with its own copy of the macros.
const MAX_MACROS: usize = 256;
const MAX_MACRO_BYTES: usize = 64 << 10;

/// The bytes that one pattern may expand to once it is parsed.
const PATTERN_SIZE_LIMIT: usize = 2 << 20;

const SENSITIVITIES: [(&str, bool); 3] =
    [("Sensitive", true), ("Insensitive", false), ("AutoCorrect", false)];

/// The macros of one definition.
pub(super) struct Macros<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Macros<'a> {
    pub(super) fn of(lexer: Element<'a>) -> Result<Macros<'a>> {
        let macros: Vec<(&str, &str)> = (lexer.listed("DynamicLexer.Macros", "Macro"))
            .map(|it| Ok((it.required("Key")?, it.required("Pattern")?)))
            .collect::<Result<_>>()?;
        let bytes: usize = macros.iter().map(|(name, pattern)| name.len() + pattern.len()).sum();
        ensure!(
            macros.len() <= MAX_MACROS && bytes <= MAX_MACRO_BYTES,
            "{}: there are more than {MAX_MACROS} macros, or {MAX_MACRO_BYTES} bytes of them",
            lexer.place()
        );
        Ok(Macros(macros))
    }

    fn builder(&self, source: &str, is_sensitive: bool) -> RegexBuilder {
        let mut builder = RegexBuilder::new(DotNetLexer, source);
        builder.case_insensitive(!is_sensitive);
        for (name, pattern) in &self.0 {
            builder.define_macro(name, pattern);
        }
        builder
    }
}

/// The patterns of a group as alternatives, between its look-behind and its look-ahead.
pub(super) struct GroupPattern {
    source: String,
    is_sensitive: bool,
}

impl GroupPattern {
    /// Reads `group`, which belongs to `state`. `spend` is called before each regex is parsed.
    pub(super) fn read(
        group: Element<'_>,
        state: Element<'_>,
        macros: &Macros<'_>,
        mut spend: impl FnMut() -> Result<()>,
    ) -> Result<GroupPattern> {
        let inherited = state.choice("DefaultCaseSensitivity", &SENSITIVITIES)?;
        let is_sensitive = group.choice("CaseSensitivity", &SENSITIVITIES)?.or(inherited);
        let is_sensitive = is_sensitive.unwrap_or(false);
        // Each regex must be sound alone, so that an error points into it and `a)(b` is one.
        let mut checked = |element: Element<'_>, source: &str| -> Result<String> {
            spend()?;
            let mut pattern = macros.builder(source, is_sensitive);
            (Lexer::builder(()).rule(State::START, pattern.size_limit(PATTERN_SIZE_LIMIT), ()))
                .map_err(|error| Diagnostic::new(error, source))
                .with_context(|| element.place())?;
            Ok(source.to_owned())
        };

        let is_regex = group.name() == "RegexPatternGroup";
        let escaped = |text: &str| polyrex::escape(DotNetLexer, text);
        let mut branches = Vec::new();
        if let Some(pattern) = group.attribute("Pattern") {
            branches.push(if is_regex { checked(group, pattern)? } else { escaped(pattern) });
        }
        for child in group.elements() {
            match (child.name(), is_regex) {
                ("RegexPattern", true) => branches.push(checked(child, child.required("Value")?)?),
                ("ExplicitPattern", false) => branches.push(escaped(child.required("Value")?)),
                ("ExplicitPatterns", false) => {
                    branches.extend(child.text().split_whitespace().map(escaped))
                }
                _ => {}
            }
        }
        ensure!(!branches.is_empty(), "{}: <{}> has no pattern", group.place(), group.name());

        let mut look = |name, opening| match group.attribute(name) {
            Some(source) => checked(group, source).map(|source| format!("{opening}{source})")),
            None => Ok(String::new()),
        };
        let (behind, ahead) =
            (look("LookBehindPattern", "(?<=")?, look("LookAheadPattern", "(?=")?);
        Ok(GroupPattern {
            source: format!("{behind}({}){ahead}", branches.join("|")),
            is_sensitive,
        })
    }

    pub(super) fn builder(&self, macros: &Macros<'_>) -> RegexBuilder {
        macros.builder(&self.source, self.is_sensitive)
    }
}
