use std::fmt;
use std::str::FromStr;

use polyrex_syntax::Dialect;

use crate::Error;

macro_rules! flavors {
    ($($(#[$doc:meta])* $variant:ident = $feature:literal, $dialect:path;)*) => {
        /// The language that a pattern is written in, and whose answers it gets.
        ///
        /// A flavor exists only if the cargo feature of its family is on, as all are by default.
        ///
        /// ```
        /// use polyrex::Flavor;
        ///
        /// assert_eq!("xsd-1.0".parse::<Flavor>()?, Flavor::Xsd10);
        /// assert_eq!(Flavor::Java.to_string(), "java");
        /// # Ok::<(), polyrex::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Flavor {
            $($(#[$doc])* #[cfg(feature = $feature)] $variant,)*
        }

        impl Flavor {
            /// Every flavor of this build.
            pub const ALL: &[Flavor] = &[$(#[cfg(feature = $feature)] Flavor::$variant,)*];

            pub(crate) fn dialect(self) -> &'static Dialect {
                match self {
                    $(#[cfg(feature = $feature)] Flavor::$variant => &$dialect,)*
                }
            }
        }
    };
}

flavors! {
    /// The pattern facet of XML Schema 1.1: `xsd`.
    Xsd = "xsd", polyrex_xsd::XSD;
    /// The pattern facet of XML Schema 1.0, second edition: `xsd-1.0`.
    Xsd10 = "xsd", polyrex_xsd::XSD_1_0;
    /// XPath 3.1's `fn:matches`, `fn:replace` and `fn:tokenize`: `xpath`.
    XPath = "xsd", polyrex_xsd::XPATH;

    /// `java.util.regex` as in JDK 25: `java`.
    Java = "java", polyrex_java::JAVA;

    /// Perl 5.36, on decoded strings: `perl`.
    Perl = "perl", polyrex_perl::PERL;

    /// TRegExpr 0.987, as Free Pascal 3.2.2 ships it: `tregexpr`.
    TRegExpr = "tregexpr", polyrex_tregexpr::TREGEXPR;

    /// POSIX basic regular expressions: `bre`.
    Bre = "posix", polyrex_posix::BRE;
    /// POSIX extended regular expressions: `ere`.
    Ere = "posix", polyrex_posix::ERE;
    /// Basic regular expressions with GNU's operators: `gnu-bre`.
    GnuBre = "posix", polyrex_posix::GNU_BRE;
    /// Extended regular expressions with GNU's operators: `gnu-ere`.
    GnuEre = "posix", polyrex_posix::GNU_ERE;

    /// The lexer and find/replace patterns of Actipro's SyntaxEditor for .NET: `dotnet-lexer`.
    DotNetLexer = "dotnet-lexer", polyrex_dotnet_lexer::DOTNET_LEXER;

    /// JavaScript's `RegExp`, ES2025 with Annex B: `ecmascript`.
    EcmaScript = "ecmascript", polyrex_ecmascript::ECMASCRIPT;

    /// `re` as in CPython 3.14, on `str`: `python`.
    Python = "python", polyrex_python::PYTHON;

    /// PCRE2 10.47 in UTF mode: `pcre2`.
    Pcre2 = "pcre2", polyrex_pcre2::PCRE2;

    /// `System.Text.RegularExpressions` as in .NET 8: `dotnet`.
    DotNet = "dotnet", polyrex_dotnet::DOTNET;

    /// RE2, with its default options: `re2`.
    Re2 = "re2", polyrex_re2::RE2;

    /// The `regex` crate: `rust`.
    Rust = "rust", polyrex_rust::RUST;

    /// The syntax that GNU find reads by default, which is that of early Emacs: `emacs`.
    Emacs = "posix", polyrex_posix::EMACS;
    /// The historical Simple Regular Expressions of the Single UNIX Specification: `sre`.
    Sre = "posix", polyrex_posix::SRE;
}

impl Flavor {
    /// The name that [`FromStr`] reads and [`Display`](fmt::Display) writes, such as `gnu-ere`.
    pub fn name(self) -> &'static str {
        self.dialect().name
    }

    /// The engine or standard that the flavor follows, in a few words.
    pub fn reference(self) -> &'static str {
        self.dialect().reference
    }

    /// The flavor's flags: the letters of each, and what it does.
    pub fn flags(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.dialect().flags.iter().map(|flag| (flag.letters, flag.meaning))
    }
}

impl fmt::Display for Flavor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Flavor {
    type Err = Error;

    fn from_str(name: &str) -> Result<Flavor, Error> {
        let mut flavors = Flavor::ALL.iter().copied();
        flavors.find(|flavor| flavor.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<&str> = Flavor::ALL.iter().map(|flavor| flavor.name()).collect();
            polyrex_ir::Error::new(polyrex_ir::ErrorKind::Input, format!("unknown flavor {name:?}"))
                .with_hint(format!("the flavors are {}", names.join(", ")))
                .into()
        })
    }
}

/// Writes a pattern that matches `text` literally in `flavor`.
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// for &flavor in Flavor::ALL {
///     let sum = Regex::new(flavor, &polyrex::escape(flavor, "(1+1) $"))?;
///     assert!(sum.is_match("(1+1) $")? && !sum.is_match("11 ")?);
/// }
/// # Ok::<(), polyrex::Error>(())
/// ```
pub fn escape(flavor: Flavor, text: &str) -> String {
    (flavor.dialect().escape)(text)
}

/// Writes a template that `flavor` expands to exactly `text`, like Java's `quoteReplacement`.
///
/// Use it to put text of unknown origin into a template that also refers to groups. Under XPath's
/// flag `q` a template is plain text already, and must not be escaped.
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// let template = polyrex::escape_template(Flavor::Java, "US$ ") + "$0";
/// assert_eq!(Regex::new(Flavor::Java, r"\d+")?.replace_all("pay 5", &template)?, "pay US$ 5");
/// # Ok::<(), polyrex::Error>(())
/// ```
pub fn escape_template(flavor: Flavor, text: &str) -> String {
    (flavor.dialect().escape_template)(text)
}

#[cfg(feature = "serde")]
impl serde::Serialize for Flavor {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Flavor {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Flavor, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
