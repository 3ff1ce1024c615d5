use std::borrow::Cow;
use std::ops::{Index, Range};
use std::rc::Rc;
use std::sync::Arc;

use polyrex_matcher::{self as matcher, Encoding};

use crate::Error;

/// The two kinds of text: [`str`], and `[u8]`, which need not be valid UTF-8.
///
/// A byte that belongs to no valid sequence matches nothing, not even `.` or `[^a]`, and the
/// search goes on past it.
pub trait Text: ToOwned + Index<Range<usize>, Output = Self> + sealed::Text {}

impl Text for str {}
impl Text for [u8] {}

/// Whatever can be searched: strings and byte strings, borrowed or owned.
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// let word = Regex::new(Flavor::Java, "[a-z]+")?;
/// assert_eq!(word.find("12 ab")?.unwrap().as_str(), "ab");
/// assert_eq!(word.find(b"\xFF\xFEab")?.unwrap().as_bytes(), b"ab");
/// # Ok::<(), polyrex::Error>(())
/// ```
pub trait Haystack {
    /// What a match in it is a slice of.
    type Text: Text + ?Sized;

    /// The text to search.
    fn as_text(&self) -> &Self::Text;
}

macro_rules! haystacks {
    ($(impl[$($generics:tt)*] $haystack:ty => $text:ty, |$this:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Haystack for $haystack {
            type Text = $text;

            #[inline]
            fn as_text(&self) -> &$text {
                let $this = self;
                $body
            }
        }
    )*};
}

haystacks! {
    impl[] str => str, |text| text;
    impl[] String => str, |text| text;
    impl[] [u8] => [u8], |bytes| bytes;
    impl[] Vec<u8> => [u8], |bytes| bytes;
    impl[const N: usize] [u8; N] => [u8], |bytes| bytes;
    impl[H: Haystack + ?Sized] &H => H::Text, |pointer| H::as_text(pointer);
    impl[H: Haystack + ?Sized] &mut H => H::Text, |pointer| H::as_text(pointer);
    impl[H: Haystack + ?Sized] Box<H> => H::Text, |pointer| H::as_text(pointer);
    impl[H: Haystack + ?Sized] Rc<H> => H::Text, |pointer| H::as_text(pointer);
    impl[H: Haystack + ?Sized] Arc<H> => H::Text, |pointer| H::as_text(pointer);
    impl[H: Haystack + ToOwned + ?Sized] Cow<'_, H> => H::Text, |pointer| H::as_text(pointer);
}

/// `text` as the matcher reads it.
#[inline]
pub(crate) fn engine_text<T: Text + ?Sized>(text: &T, single_byte: bool) -> matcher::Text<'_> {
    let encoding = match (single_byte, T::IS_STR) {
        (true, _) => Encoding::SingleByte,
        (false, true) => Encoding::Utf8,
        (false, false) => Encoding::Utf8WithErrors,
    };
    matcher::Text { bytes: text.raw(), encoding }
}

/// Fails if a match in `text` could cut one of its characters in two.
#[inline(always)]
pub(crate) fn check_can_slice<T: Text + ?Sized>(text: &T, single_byte: bool) -> Result<(), Error> {
    if T::IS_STR && single_byte && !text.raw().is_ascii() {
        return Err(Error::input("a single-byte match could cut this str; search its bytes"));
    }
    Ok(())
}

pub(crate) mod sealed {
    pub trait Text: ToOwned {
        const IS_STR: bool;

        fn raw(&self) -> &[u8];

        /// Takes back bytes that were put together from pieces of this kind of text.
        fn from_raw(bytes: Vec<u8>) -> Option<Self::Owned>;
    }

    impl Text for str {
        const IS_STR: bool = true;

        #[inline]
        fn raw(&self) -> &[u8] {
            self.as_bytes()
        }

        fn from_raw(bytes: Vec<u8>) -> Option<String> {
            String::from_utf8(bytes).ok()
        }
    }

    impl Text for [u8] {
        const IS_STR: bool = false;

        #[inline]
        fn raw(&self) -> &[u8] {
            self
        }

        fn from_raw(bytes: Vec<u8>) -> Option<Vec<u8>> {
            Some(bytes)
        }
    }
}
