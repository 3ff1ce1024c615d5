//! The `.langdef` reader: an error, or a lexer whose tokens cover the text without gaps.

#![no_main]

use polyrex::langdef::{Error, Loader};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // A definition, a text, and the definition that stands for every child language.
    let [xml, text, child] = polyrex_fuzz::fields(data);
    let [xml, child] = [xml, child].map(String::from_utf8_lossy);
    let child = |_: &str| Ok(Some(child.to_string()).filter(|child| !child.is_empty()));
    let language = match Loader::new().size_limit(8 << 20).load("fuzz.langdef", &xml, child) {
        Ok(language) => language,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let mut covered = 0;
    let lexed = language.try_for_each_token(text, |token| {
        assert!(token.span.start == covered && token.span.end > covered, "{token:?}");
        covered = token.span.end;
        Ok::<(), Error>(())
    });
    assert!(lexed.is_err() || covered == text.len());
});
