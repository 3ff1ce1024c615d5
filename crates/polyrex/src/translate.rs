use std::fmt;
use std::str::FromStr;

use polyrex_ir as ir;
use polyrex_printer::{self as printer, Meter};
use polyrex_syntax::Dialect;

use crate::{Alphabet, Error, ErrorKind, Flavor, Regex, stack};

/// The alphabets that are offered where they would help, the widest first.
const NARROWER: [(&str, Alphabet); 3] =
    [("bmp", Alphabet::BMP), ("ascii", Alphabet::ASCII), ("printable", Alphabet::PRINTABLE)];

/// The targets that every build has, whatever its cargo features.
const ALWAYS: [Target; 4] = [Target::Rust, Target::Pcre2, Target::EcmaScript, Target::Python];

/// A language that a pattern can be translated to: any [`Flavor`].
///
/// Four have variants of their own, which exist even in a build without their flavors. Those translate
/// as the flavors do, and are what [`From`], [`FromStr`] and [`Target::all`] give.
///
/// ```
/// use polyrex::{Flavor, Target};
///
/// assert_eq!("ecmascript".parse::<Target>()?, Target::EcmaScript);
/// assert_eq!("java".parse::<Target>()?, Target::Flavor(Flavor::Java));
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// One of polyrex's own flavors.
    Flavor(Flavor),
    /// The `regex` crate: `rust`.
    Rust,
    /// PCRE2 in UTF mode, without `PCRE2_UCP`: `pcre2`.
    Pcre2,
    /// ECMAScript with the `u` flag: `ecmascript`.
    EcmaScript,
    /// Python's `re`, on `str`: `python`.
    Python,
}

/// Writes a pattern in another language, with the same meaning or not at all.
///
/// The translation gives the same [`is_match`](Regex::is_match) on every text and, unless one side
/// is XML Schema, the same first span and the same groups. Later matches, replacing and splitting
/// follow the target's own rules.
///
/// ```
/// use polyrex::{Alphabet, Flavor, Regex, Target, Translator};
///
/// let code = Regex::new(Flavor::Xsd, r"\d{3}-[A-Z]{2}")?;
/// let json_schema = Translator::new().translate(&code, Target::EcmaScript)?;
/// assert_eq!(json_schema.pattern, r"^\p{Nd}{3}-[A-Z]{2}$");
///
/// // Java's `$` also matches before a final line break, which Rust cannot say.
/// let word = Regex::new(Flavor::Java, r"^\w+$")?;
/// let refusal = Translator::new().translate(&word, Target::Rust).unwrap_err();
/// assert_eq!(refusal.error.span(), Some(4..5));
/// assert!(refusal.match_only_helps);
///
/// let printable = Translator::new().alphabet(Alphabet::PRINTABLE).translate(&word, Target::Rust)?;
/// assert_eq!(printable.pattern, r"^\w+$");
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Translator {
    match_only: bool,
    alphabet: Alphabet,
}

/// A pattern in the language of a [`Target`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Translation {
    /// The text, as the engine receives it: without delimiters or a host language's escapes.
    pub pattern: String,
    /// The target's own flag letters. They include `u` for ECMAScript, and are always empty for
    /// Rust, PCRE2, Python and RE2, whose flags are written into the pattern.
    pub flags: String,
}

/// Why there is no [`Translation`], and what would give one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The reason, with the span of the construct. Its hint puts the other fields into words.
    pub error: Error,
    /// Whether there is a translation with [`Translator::match_only`].
    pub match_only_helps: bool,
    /// The first of [`Alphabet::BMP`], [`Alphabet::ASCII`] and [`Alphabet::PRINTABLE`] on which there is
    /// a translation.
    pub alphabet_that_helps: Option<Alphabet>,
}

impl Translator {
    /// A translator that keeps spans and groups, on all of Unicode.
    pub fn new() -> Translator {
        Translator::default()
    }

    /// Keeps only whether a text matches, and lets spans and groups differ.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex, Translator};
    ///
    /// // POSIX takes the longest match, and Java the first.
    /// let posix = Regex::new(Flavor::Ere, "[[:digit:]]?(1x)?")?;
    /// assert!(Translator::new().translate(&posix, Flavor::Java).is_err());
    /// assert_eq!(Translator::new().match_only(true).translate(&posix, Flavor::Java)?.flags, "");
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn match_only(&mut self, yes: bool) -> &mut Translator {
        self.match_only = yes;
        self
    }

    /// Keeps the meaning only on texts of these characters.
    pub fn alphabet(&mut self, alphabet: Alphabet) -> &mut Translator {
        self.alphabet = alphabet;
        self
    }

    /// Writes `regex` for `target`. One that means the same there comes back unchanged.
    ///
    /// The work is bounded by the [size limit](crate::RegexBuilder::size_limit) of `regex`, or by
    /// the default one if that is higher. Past it, the refusal's error is a
    /// [`Limit::Size`](crate::Limit::Size).
    pub fn translate(
        &self,
        regex: &Regex,
        target: impl Into<Target>,
    ) -> Result<Translation, Refusal> {
        let target = target.into();
        with_meter(regex, |meter| {
            let attempt = self.attempt(regex, target, meter);
            attempt.map_err(|error| self.refusal(error, regex, target, meter))
        })
    }

    /// The widest of [`Alphabet::BMP`], [`Alphabet::ASCII`] and [`Alphabet::PRINTABLE`] on which `regex`
    /// translates unchanged, or else the one with the shortest translation, if that is any shorter.
    ///
    /// ```
    /// use polyrex::{Alphabet, Flavor, Regex, Target, Translator};
    ///
    /// let digits = Regex::new(Flavor::Perl, r"\d+")?;
    /// assert_eq!(Translator::new().translate(&digits, Flavor::Java)?.pattern, r"\p{Nd}+");
    ///
    /// let (alphabet, simpler) = Translator::new().simpler(&digits, Flavor::Java).unwrap();
    /// assert_eq!((alphabet, &simpler.pattern[..]), (Alphabet::ASCII, r"\d+"));
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn simpler(
        &self,
        regex: &Regex,
        target: impl Into<Target>,
    ) -> Option<(Alphabet, Translation)> {
        let target = target.into();
        let rank =
            |it: &Translation| if it.pattern == regex.as_str() { 0 } else { it.pattern.len() };
        with_meter(regex, |meter| {
            let to_beat = rank(&self.attempt(regex, target, meter).ok()?);
            (self.on_narrower(regex, target, meter).take_while(|_| to_beat > 0))
                .filter(|(.., translation)| rank(translation) < to_beat)
                .min_by_key(|(.., translation)| rank(translation))
                .map(|(_, alphabet, translation)| (alphabet, translation))
        })
    }

    fn attempt(
        &self,
        regex: &Regex,
        target: Target,
        meter: &Meter,
    ) -> Result<Translation, ir::Error> {
        let options = &regex.0.options;
        if options.single_byte {
            let message = "a pattern over bytes cannot be translated to one over characters";
            return Err(ir::Error::new(ir::ErrorKind::Unsupported, message));
        }
        let printed = printer::translate(&printer::Request {
            flavor: regex.flavor().dialect(),
            source: regex.as_str(),
            flags: &options.flags,
            pattern: regex.0.matcher.pattern(),
            target: target.dialect(),
            match_only: self.match_only,
            alphabet: &self.alphabet.0,
            limits: options.limits,
            meter,
        })?;
        Ok(Translation { pattern: printed.pattern, flags: printed.flags })
    }

    fn on_narrower(
        &self,
        regex: &Regex,
        target: Target,
        meter: &Meter,
    ) -> impl Iterator<Item = (&'static str, Alphabet, Translation)> {
        let narrower = NARROWER
            .into_iter()
            .filter(|(_, other)| *other != self.alphabet && other.0.is_subset(&self.alphabet.0));
        narrower.filter_map(move |(name, alphabet)| {
            let translator = Translator { alphabet, ..*self };
            let translation = translator.attempt(regex, target, meter).ok()?;
            Some((name, translator.alphabet, translation))
        })
    }

    fn refusal(&self, error: ir::Error, regex: &Regex, target: Target, meter: &Meter) -> Refusal {
        let mut refusal =
            Refusal { error: error.into(), match_only_helps: false, alphabet_that_helps: None };
        if refusal.error.kind() != ErrorKind::Unsupported {
            return refusal;
        }
        refusal.match_only_helps =
            !self.match_only && self.clone().match_only(true).attempt(regex, target, meter).is_ok();
        let mut ways = Vec::new();
        if refusal.match_only_helps {
            ways.push("with match-only, which waives spans and groups".to_owned());
        }
        if let Some((name, alphabet, _)) = self.on_narrower(regex, target, meter).next() {
            ways.push(format!("with the alphabet `{name}`"));
            refusal.alphabet_that_helps = Some(alphabet);
        }
        if !ways.is_empty() {
            let hint = format!("it can be translated {}", ways.join(", or "));
            refusal.error = refusal.error.0.with_hint(hint).into();
        }
        refusal
    }
}

/// Runs `work` with the stack and the one budget that all its attempts at `regex` share.
fn with_meter<T: Send>(regex: &Regex, work: impl Fn(&Meter) -> T + Sync) -> T {
    let limits = regex.0.options.limits;
    stack::with_levels(printer::recursion_depth(regex.ir(), limits), || work(&Meter::new(limits)))
}

impl Target {
    /// Every target of this build, each name once.
    pub fn all() -> impl Iterator<Item = Target> {
        let flavors = Flavor::ALL.iter().map(|&flavor| Target::from(flavor));
        flavors.filter(|target| !ALWAYS.contains(target)).chain(ALWAYS)
    }

    /// The name that [`FromStr`] reads and [`Display`](fmt::Display) writes.
    pub fn name(self) -> &'static str {
        self.dialect().name
    }

    fn dialect(self) -> &'static Dialect {
        match self {
            Target::Flavor(flavor) => flavor.dialect(),
            Target::Rust => &polyrex_rust::RUST,
            Target::Pcre2 => &polyrex_pcre2::PCRE2,
            Target::EcmaScript => &polyrex_ecmascript::ECMASCRIPT,
            Target::Python => &polyrex_python::PYTHON,
        }
    }
}

impl From<Flavor> for Target {
    fn from(flavor: Flavor) -> Target {
        let own = ALWAYS.into_iter().find(|target| target.name() == flavor.name());
        own.unwrap_or(Target::Flavor(flavor))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Target, Error> {
        Target::all().find(|target| target.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<&str> = Target::all().map(Target::name).collect();
            ir::Error::new(ir::ErrorKind::Input, format!("unknown target {name:?}"))
                .with_hint(format!("the targets are {}", names.join(", ")))
                .into()
        })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl std::error::Error for Refusal {}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        refusal.error
    }
}
