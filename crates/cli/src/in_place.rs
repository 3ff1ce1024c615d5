//! Replaces a file's contents all at once, or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

/// The next contents of a file, kept beside it. Dropping the draft leaves the file as it was.
pub(crate) struct Draft {
    target: PathBuf,
    original: Metadata,
    writer: BufWriter<NamedTempFile>,
}

impl Draft {
    /// `target` must have its symbolic links resolved, or a link would be replaced by a file.
    pub(crate) fn new(target: &Path) -> Result<Draft> {
        let original = fs::metadata(target)?;
        ensure!(original.is_file(), "only a regular file can be changed in place");
        let folder = target.parent().context("it is in no folder")?;
        let file = (tempfile::Builder::new().prefix(".polyrex-").tempfile_in(folder))
            .context("cannot make a temporary file beside it")?;
        let writer = BufWriter::with_capacity(64 * 1024, file);
        Ok(Draft { target: target.to_owned(), original, writer })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    /// Puts the draft in the file's place, once all of it is on the disk.
    pub(crate) fn commit(self) -> io::Result<()> {
        let draft = self.writer.into_inner()?;
        // Before the permissions, because a change of owner clears the set-user-ID bit.
        keep_owner(draft.as_file(), &self.original, &self.target);
        draft.as_file().set_permissions(self.original.permissions())?;
        draft.as_file().sync_all()?;
        draft.persist(&self.target)?;
        Ok(())
    }
}

/// Also warns of what a new file cannot keep.
#[cfg(unix)]
fn keep_owner(draft: &File, original: &Metadata, path: &Path) {
    use std::os::unix::fs::{MetadataExt, fchown};

    use crate::report::warn;

    let group = fchown(draft, None, Some(original.gid()));
    if let Err(error) = group.and(fchown(draft, Some(original.uid()), None)) {
        warn(format_args!("{}: cannot keep its owner and group: {error}", path.display()));
    }
    if original.nlink() > 1 {
        warn(format_args!("{}: its other hard links keep the old text", path.display()));
    }
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata, _: &Path) {}
