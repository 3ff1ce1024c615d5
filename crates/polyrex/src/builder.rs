use polyrex_ir::{self as ir, Limit, Pattern};
use polyrex_syntax::{BuiltIn, Flag, Options, Switch};

use crate::{Error, Flavor, Regex, single_byte, stack, whole};

/// A [`Regex`] with flags, options or limits.
///
/// Flags are the flavor's own letters, or the typed methods, which apply after the letters.
/// Asking for what the flavor does anyway succeeds, such as `greedy(true)` in Java. Asking for what
/// it cannot do makes [`build`](RegexBuilder::build) fail: turning on a flag or an option that it
/// lacks, or turning off what is always on there.
///
/// ```
/// use polyrex::{ErrorKind, Flavor, Regex};
///
/// let by_letter = Regex::builder(Flavor::XPath, "^b$").flags("im").build()?;
/// let by_method = Regex::builder(Flavor::XPath, "^b$").case_insensitive(true).multi_line(true).build()?;
/// assert!(by_letter.is_match("a\nB")? && by_method.is_match("a\nB")?);
///
/// let error = Regex::builder(Flavor::Xsd, "b").case_insensitive(true).build().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Flags);
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    pub(crate) flavor: Flavor,
    pub(crate) pattern: Vec<u8>,
    pub(crate) options: Options,
    switches: Vec<(Switch, &'static str, bool)>,
    pub(crate) require_linear_time: bool,
}

macro_rules! switches {
    ($($(#[$doc:meta])* $method:ident => $switch:ident;)*) => {$(
        $(#[$doc])*
        pub fn $method(&mut self, yes: bool) -> &mut RegexBuilder {
            self.switches.retain(|&(switch, ..)| switch != Switch::$switch);
            self.switches.push((Switch::$switch, stringify!($method), yes));
            self
        }
    )*};
}

macro_rules! limits {
    ($($(#[$doc:meta])* $method:ident($value:ident: $type:ty) => $field:ident;)*) => {$(
        $(#[$doc])*
        pub fn $method(&mut self, $value: $type) -> &mut RegexBuilder {
            self.options.limits.$field = $value;
            self
        }
    )*};
}

impl RegexBuilder {
    /// Starts on `pattern`, with no flags and the default limits.
    pub fn new(flavor: Flavor, pattern: &str) -> RegexBuilder {
        RegexBuilder::from_bytes(flavor, pattern.as_bytes())
    }

    /// Starts on a pattern that need not be UTF-8 if [`single_byte`](Self::single_byte) is set.
    pub fn from_bytes(flavor: Flavor, pattern: &[u8]) -> RegexBuilder {
        RegexBuilder {
            flavor,
            pattern: pattern.to_vec(),
            options: Options::default(),
            switches: Vec::new(),
            require_linear_time: false,
        }
    }

    /// Compiles the pattern.
    pub fn build(&self) -> Result<Regex, Error> {
        let regex = self.with_room(|| {
            let (pattern, options) = self.parse()?;
            Regex::compile(self.flavor, &self.pattern, pattern, options)
        })?;
        match self.require_linear_time.then(|| regex.obstacle_to_linear_time()).flatten() {
            Some(obstacle) => Err(obstacle.into()),
            None => Ok(regex),
        }
    }

    /// Sets the flags by the flavor's own letters, which [`Flavor::flags`] lists.
    pub fn flags(&mut self, letters: &str) -> &mut RegexBuilder {
        letters.clone_into(&mut self.options.flags);
        self
    }

    switches! {
        /// Letters match in either case, by the flavor's own rule.
        case_insensitive => CaseInsensitive;
        /// `^` and `$` match at line breaks. In POSIX this is `REG_NEWLINE`.
        multi_line => MultiLine;
        /// `.` matches line breaks.
        dot_matches_new_line => DotMatchesNewLine;
        /// Whitespace in the pattern is ignored.
        ignore_whitespace => IgnoreWhitespace;
        /// `\w`, `\d` and their kin cover Unicode: Java's `UNICODE_CHARACTER_CLASS`.
        unicode => Unicode;
        /// Case folding covers Unicode: Java's `UNICODE_CASE`.
        unicode_case => UnicodeCase;
        /// The pattern is plain text.
        literal => Literal;
        /// Only a line feed ends a line: Java's `UNIX_LINES`.
        unix_lines => UnixLines;
        /// Canonically equivalent texts match: Java's `CANON_EQ`.
        canonical_equivalence => CanonicalEquivalence;
        /// Repetitions prefer more: TRegExpr's `g`.
        greedy => Greedy;
        /// The text does not start a line: POSIX's `REG_NOTBOL`.
        not_line_start => NotLineStart;
        /// The text does not end a line: POSIX's `REG_NOTEOL`.
        not_line_end => NotLineEnd;
    }

    /// Gives a value to a setting that only this flavor has. The flavor's page in the manual lists
    /// the names.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let word = Regex::builder(Flavor::TRegExpr, r"^\w+$").setting("word_chars", "ab-").build()?;
    /// assert!(word.is_match("a-b")? && !word.is_match("abc")?);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn setting(&mut self, name: &str, value: &str) -> &mut RegexBuilder {
        self.options.settings.set_text(name, value);
        self
    }

    /// Defines `{name}` for the .NET lexer flavor. It replaces a built-in macro of that name.
    pub fn define_macro(&mut self, name: &str, pattern: &str) -> &mut RegexBuilder {
        self.options.settings.set_entry("define_macro", name, pattern);
        self
    }

    /// Sets TRegExpr's `WordChars`.
    pub fn word_chars(&mut self, chars: &str) -> &mut RegexBuilder {
        self.setting("word_chars", chars)
    }

    /// Sets TRegExpr's `SpaceChars`.
    pub fn space_chars(&mut self, chars: &str) -> &mut RegexBuilder {
        self.setting("space_chars", chars)
    }

    /// Sets TRegExpr's `LineSeparators`.
    pub fn line_separators(&mut self, chars: &str) -> &mut RegexBuilder {
        self.setting("line_separators", chars)
    }

    /// Sets TRegExpr's `LinePairedSeparator`: two characters, or none.
    pub fn line_paired_separator(&mut self, pair: &str) -> &mut RegexBuilder {
        self.setting("line_paired_separator", pair)
    }

    /// Selects POSIX's C locale: every byte of the pattern and of the text is a character, and only
    /// ASCII has classes and case. A match could cut a character of a `str` in two, so pass bytes.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let two = Regex::builder(Flavor::Ere, "^..$").single_byte(true).build()?;
    /// assert!(two.is_match("é".as_bytes())? && two.is_match(b"\xFF\xFE")?);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn single_byte(&mut self, yes: bool) -> &mut RegexBuilder {
        self.options.single_byte = yes;
        self
    }

    /// Allows only matches with no letter, digit or `_` directly before or after them, as `grep -w`
    /// does. Those characters are the same in every flavor.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let option = Regex::builder(Flavor::Bre, "-v").whole_words(true).build()?;
    /// assert!(option.is_match("grep -v x")? && !option.is_match("a-v -vv")?);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn whole_words(&mut self, yes: bool) -> &mut RegexBuilder {
        self.options.whole_words = yes;
        self
    }

    /// Allows only matches that span the whole text, as `grep -x` does.
    ///
    /// This and [`whole_words`](Self::whole_words) cannot serve `(?R)` or `(*ACCEPT)`, which are then
    /// [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported).
    pub fn whole_text(&mut self, yes: bool) -> &mut RegexBuilder {
        self.options.whole_text = yes;
        self
    }

    /// Refuses, with [`ErrorKind::NotLinear`](crate::ErrorKind::NotLinear), any pattern for which
    /// [`Regex::is_linear`] would be false.
    pub fn require_linear_time(&mut self, yes: bool) -> &mut RegexBuilder {
        self.require_linear_time = yes;
        self
    }

    limits! {
        /// The longest pattern, in bytes. The default is 2 MiB.
        pattern_length_limit(bytes: usize) => pattern_length;
        /// How deeply groups, classes and macros may nest. The default, 100, fits a stack of
        /// 256 KB; allow 2.5 KB for each further level.
        nest_limit(levels: usize) => nesting;
        /// The most bytes for the parsed pattern, and for each compiled form. The default is 128 MiB.
        size_limit(bytes: usize) => size;
        /// The most bytes of automaton states that each thread keeps. A full cache is cleared, which
        /// costs time and is never an error. The default is 64 MiB.
        cache_limit(bytes: usize) => cache;
        /// The most bytes that one backtracking search may hold. The default is 256 MiB.
        backtrack_memory_limit(bytes: usize) => backtrack_memory;
    }

    /// Lets a search take `steps`, and `per_byte` more for each byte of the text. The budget is
    /// for one call or one whole iteration. The defaults are 500 million, which is one to
    /// four seconds, and 200. Unless this is called, only 50 million may go into remembering states.
    pub fn step_limit(&mut self, steps: u64, per_byte: u64) -> &mut RegexBuilder {
        self.options.limits.steps = steps;
        self.options.limits.state_steps = steps;
        self.options.limits.steps_per_byte = per_byte;
        self
    }

    /// The IR, and the options that it was parsed with.
    pub(crate) fn parse(&self) -> Result<(Pattern, Options), ir::Error> {
        let allowed = self.options.limits.pattern_length;
        if self.pattern.len() > allowed {
            return Err(ir::Error::limit(Limit::PatternLength, allowed));
        }
        self.check_settings()?;
        let options = Options { flags: self.letters(), ..self.options.clone() };
        self.check_switches(&options)?;
        let parse = |source: &str| (self.flavor.dialect().parse)(source, &options);
        let pattern = match str::from_utf8(&self.pattern) {
            _ if options.single_byte => single_byte::parse(&self.pattern, parse),
            Ok(source) => parse(source),
            Err(error) => {
                let span = ir::Span::new(error.valid_up_to(), error.valid_up_to() + 1);
                Err(ir::Error::syntax(span, "the pattern is not UTF-8"))
            }
        }?;
        Ok((whole::confined(pattern, &options)?, options))
    }

    /// As [`parse`](Self::parse), for a pattern that will share an automaton with others.
    pub(crate) fn parse_as_member(&self) -> Result<(Pattern, Options), Error> {
        if self.require_linear_time {
            self.build()?;
        }
        Ok(self.with_room(|| self.parse())?)
    }

    pub(crate) fn with_room<T: Send>(&self, work: impl Fn() -> T + Sync) -> T {
        stack::with_room(
            &self.pattern,
            self.options.settings.has_tables(),
            &self.options.limits,
            work,
        )
    }

    /// The pattern as text.
    pub(crate) fn source(&self) -> String {
        String::from_utf8_lossy(&self.pattern).into_owned()
    }

    fn check_settings(&self) -> Result<(), ir::Error> {
        let dialect = self.flavor.dialect();
        match self.options.settings.undeclared(dialect.settings) {
            Some(name) => Err(self.lacks(name)),
            None if self.options.single_byte && !dialect.has_single_byte => {
                Err(self.lacks("single_byte"))
            }
            None => Ok(()),
        }
    }

    /// Fails if a switch asks for something that the flavor will not do under `options`.
    fn check_switches(&self, options: &Options) -> Result<(), ir::Error> {
        let built_in = self.flavor.dialect().built_in;
        for &(switch, method, on) in &self.switches {
            let problem = match (on, built_in(switch, options)) {
                (true, BuiltIn::Yes) | (false, BuiltIn::No) => continue,
                (true, _) if self.flag_for(switch).is_some() => continue,
                (true, _) if built_in(switch, &Options::default()) == BuiltIn::Yes => {
                    format!("cannot combine {method} with these flags and options")
                }
                (true, _) => return Err(self.lacks(method)),
                (false, _) => format!("cannot turn off {method}"),
            };
            return Err(ir::Error::new(ir::ErrorKind::Flags, format!("{} {problem}", self.flavor)));
        }
        Ok(())
    }

    fn flag_for(&self, switch: Switch) -> Option<&'static Flag> {
        self.flavor.dialect().flags.iter().find(|flag| flag.switch == Some(switch))
    }

    /// The flags, with the typed switches written into them.
    fn letters(&self) -> String {
        let dialect = self.flavor.dialect();
        let mut letters = self.options.flags.clone();
        for &(switch, _, on) in &self.switches {
            let Some(flag) = self.flag_for(switch) else { continue };
            if dialect.negates_flags {
                letters.make_ascii_lowercase();
                letters = letters.replace(flag.letters, "");
            }
            match on {
                true if letters.contains(flag.letters) => {}
                true => letters.insert_str(0, flag.letters),
                false if dialect.negates_flags => {
                    letters.extend((!letters.contains('-')).then_some('-'));
                    letters.push_str(flag.letters);
                }
                false => letters = letters.replace(flag.letters, ""),
            }
        }
        letters
    }

    fn lacks(&self, method: &str) -> ir::Error {
        ir::Error::new(ir::ErrorKind::Flags, format!("{} has no option {method}", self.flavor))
    }
}

/// A pattern with no flags, for a [`RegexSet`](crate::RegexSet) or a [`Lexer`](crate::Lexer).
impl<S: AsRef<str>> From<(Flavor, S)> for RegexBuilder {
    fn from((flavor, pattern): (Flavor, S)) -> RegexBuilder {
        RegexBuilder::new(flavor, pattern.as_ref())
    }
}

impl From<&RegexBuilder> for RegexBuilder {
    fn from(builder: &RegexBuilder) -> RegexBuilder {
        builder.clone()
    }
}

/// Lets a chain such as `Regex::builder(flavor, pattern).flags("i")` be passed as it stands.
impl From<&mut RegexBuilder> for RegexBuilder {
    fn from(builder: &mut RegexBuilder) -> RegexBuilder {
        builder.clone()
    }
}
