//! Reads definitions from files.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::{Language, xml};
use crate::input::{self, Decoding, Input};

/// Room for the largest definition in UTF-16 with CRLF.
const MAX_FILE_SIZE: u64 = 4 * xml::MAX_LENGTH as u64 + 2;

impl Language {
    /// Loads the definition at `path`, and its child languages from the same folder.
    pub fn open(path: &Path, decoding: Decoding) -> Result<Language> {
        let child = |name: &str| {
            let path = path.with_file_name(name);
            path.is_file().then(|| read(&path, decoding)).transpose()
        };
        Language::parse(&path.display().to_string(), &read(path, decoding)?, child)
    }
}

/// `decoding` is mostly meant for the text to lex, so it counts only for a file that is not UTF-8
/// and does not say what it is.
fn read(path: &Path, decoding: Decoding) -> Result<String> {
    let name = path.display().to_string();
    let reader: Box<dyn Read> = match input::is_stdin(path) {
        true => Box::new(std::io::stdin()),
        false => Box::new(File::open(path).with_context(|| name.clone())?),
    };
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes).with_context(|| name.clone())?;
    ensure!(bytes.len() as u64 <= MAX_FILE_SIZE, "{name}: {}", xml::TOO_LONG);
    let decoding = match declared_encoding(&bytes) {
        _ if str::from_utf8(&bytes).is_ok() && !bytes.contains(&0) => Decoding::default(),
        // Had it been in any UTF, it would be valid UTF-8 or its declaration unreadable.
        Some(label) if !label.to_ascii_lowercase().starts_with("utf") => decoding.declared(label),
        _ => decoding,
    };
    let mut input = Input::new(name, Cursor::new(bytes), decoding)?;
    input.expect_lone_cr();
    Ok(input.text()?.replace('\r', "\n"))
}

/// The name in `<?xml ... encoding="name"?>`.
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let head = bytes.utf8_chunks().next()?.valid().trim_start();
    let (declaration, _) = head.strip_prefix("<?xml")?.split_once("?>")?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}
