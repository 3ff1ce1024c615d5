//! Reads a language definition, and its child languages from the same folder.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use polyrex::langdef::{self, Language, Loader};

use crate::input::{self, Decoding, Input};
use crate::limits::Limits;
use crate::report::Diagnostic;

/// Room for the longest definition that the default limit allows, in UTF-16 with CRLF.
const DEFAULT_FILE_LIMIT: usize = 64 << 20;

pub(super) fn open(path: &Path, decoding: Decoding, limits: Limits) -> Result<Language> {
    let mut loader = Loader::new();
    loader.configure(move |pattern| limits.apply(pattern));
    if let Some(bytes) = limits.size_limit {
        loader.size_limit(bytes);
    }
    let read = |path: &Path| read(path, decoding, limits.size_limit.unwrap_or(DEFAULT_FILE_LIMIT));
    let read_child = |name: &str| {
        let path = path.with_file_name(name);
        let xml = path.is_file().then(|| read(&path)).transpose();
        xml.map_err(|error| io::Error::other(format!("{error:#}")))
    };
    let language = loader.load(&path.display().to_string(), &read(path)?, read_child);
    language.map_err(|error| diagnosed(error.into()))
}

/// Makes an error of a definition show its pattern, and name options rather than methods.
pub(super) fn diagnosed(error: anyhow::Error) -> anyhow::Error {
    let diagnostic = |error: &langdef::Error| {
        let cause = Diagnostic::new(error.regex_error()?.clone(), error.pattern().unwrap_or(""));
        Some(anyhow::Error::new(cause).context(error.place().to_owned()))
    };
    error.downcast_ref().and_then(diagnostic).unwrap_or(error)
}

/// `decoding` is mostly meant for the text to lex, so it counts only for a file that is not UTF-8
/// and does not say what it is.
fn read(path: &Path, decoding: Decoding, limit: usize) -> Result<String> {
    let name = path.display().to_string();
    let reader: Box<dyn Read> = match input::is_stdin(path) {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).with_context(|| name.clone())?),
    };
    let mut bytes = Vec::new();
    let mut reader = reader.take((limit as u64).saturating_add(1));
    reader.read_to_end(&mut bytes).with_context(|| name.clone())?;
    ensure!(bytes.len() <= limit, "{name}: it is longer than {limit} bytes; raise --size-limit");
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
