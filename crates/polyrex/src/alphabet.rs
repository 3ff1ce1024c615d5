use polyrex_analysis::Plainness;
use polyrex_ir::{CharSet, Kind, utf16};

use crate::{Error, Flavor, Regex};

/// The characters that texts are made of, which limits a question about patterns to those texts.
///
/// Many patterns differ only on U+0085 or a combining mark. If the data has neither, the simpler
/// answer is the useful one.
///
/// ```
/// use polyrex::{Alphabet, Analyzer, Flavor, Regex, Relation};
///
/// let (java, perl) = (Regex::new(Flavor::Java, r"\d")?, Regex::new(Flavor::Perl, r"\d")?);
/// assert_eq!(Analyzer::new().relate(&java, &perl)?.relation, Relation::Subset);
/// assert_eq!(Analyzer::new().alphabet(Alphabet::ASCII).relate(&java, &perl)?.relation, Relation::Equal);
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet(pub(crate) CharSet);

impl Alphabet {
    /// Every character. This is the default.
    pub const UNICODE: Alphabet = Alphabet(CharSet::all());
    /// U+0000 to U+FFFF, the Basic Multilingual Plane: the characters that take one UTF-16 unit.
    pub const BMP: Alphabet = Alphabet(utf16::BMP);
    /// U+0000 to U+007F.
    pub const ASCII: Alphabet = Alphabet(Plainness::Ascii.chars());
    /// U+0020 to U+007E: ASCII without line breaks, tabs and other controls.
    pub const PRINTABLE: Alphabet = Alphabet(Plainness::Printable.chars());

    /// The characters that `class`, a pattern for one character, matches in `flavor`.
    ///
    /// ```
    /// use polyrex::{Alphabet, Flavor};
    ///
    /// let consonants = Alphabet::from_class(Flavor::Xsd, "[a-z-[aeiou]]")?;
    /// assert!(consonants.contains('b') && !consonants.contains('a'));
    /// assert!(Alphabet::from_class(Flavor::Xsd, "[a-z]+").is_err());
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn from_class(flavor: Flavor, class: &str) -> Result<Alphabet, Error> {
        match Regex::builder(flavor, class).parse()?.0.root.kind() {
            Kind::Set(set) => Ok(Alphabet(set.clone())),
            _ => Err(Error::input("an alphabet is one class of characters, such as [a-z0-9]")),
        }
    }

    /// Whether texts may have `c`.
    pub fn contains(&self, c: char) -> bool {
        self.0.contains(c)
    }
}

impl Default for Alphabet {
    fn default() -> Alphabet {
        Alphabet::UNICODE
    }
}
