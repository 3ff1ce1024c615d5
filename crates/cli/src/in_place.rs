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
        let file = (tempfile::Builder::new().prefix(".polyrex-").tempfile_in(folder_of(target)?))
            .context("cannot make a temporary file beside it")?;
        let writer = BufWriter::with_capacity(64 * 1024, file);
        Ok(Draft { target: target.to_owned(), original, writer })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    /// Puts the draft in the file's place, once all of it is on the disk.
    pub(crate) fn commit(self) -> Result<()> {
        let draft = self.writer.into_inner().map_err(io::Error::from)?;
        let current = fs::metadata(&self.target)?;
        let version = |file: &Metadata| (file.len(), file.modified().ok());
        ensure!(
            version(&current) == version(&self.original),
            "another program wrote to it meanwhile, so it is left as that program wrote it"
        );
        system::copy_metadata(draft.as_file(), &current, &self.target)?;
        draft.as_file().sync_all()?;
        draft.persist(&self.target).map_err(io::Error::from)?;
        system::sync_folder(folder_of(&self.target)?, &self.target);
        Ok(())
    }
}

fn folder_of(file: &Path) -> Result<&Path> {
    file.parent().context("it is in no folder")
}

#[cfg(unix)]
mod system {
    use std::ffi::OsString;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    use xattr::FileExt;

    use super::*;
    use crate::report::warn;

    const SET_USER_ID: u32 = 0o4000;
    const SET_GROUP_ID: u32 = 0o2000;

    /// Checksums of the old contents, which the kernel makes anew.
    const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

    /// Gives `draft` the owner, attributes and mode of the file at `path`, in that order: a change
    /// of owner clears capabilities and the set-user-ID bit, and setting an ACL changes the mode.
    pub(super) fn copy_metadata(draft: &File, original: &Metadata, path: &Path) -> Result<()> {
        let mut mode = original.mode();
        if let Err(error) = fchown(draft, None, Some(original.gid())) {
            // The group's permissions would pass to another group.
            let (group, others) = (mode >> 3 & 7, mode & 7);
            ensure!(group == others, "cannot keep its group, so it is left unchanged: {error}");
            warn(format_args!("{}: cannot keep its group: {error}", path.display()));
            mode &= !SET_GROUP_ID;
        }
        if let Err(error) = fchown(draft, Some(original.uid()), None) {
            warn(format_args!("{}: cannot keep its owner: {error}", path.display()));
            mode &= !SET_USER_ID;
        }
        copy_attributes(draft, path)?;
        draft.set_permissions(fs::Permissions::from_mode(mode))?;
        if original.nlink() > 1 {
            warn(format_args!("{}: its other hard links keep the old text", path.display()));
        }
        Ok(())
    }

    /// Linux stores access control lists as extended attributes, so this copies those too.
    fn copy_attributes(draft: &File, path: &Path) -> Result<()> {
        let mut wanted = names(xattr::list(path))?;
        // A new file inherits the folder's default ACL, which the original may not have.
        let mut inherited = names(draft.list_xattr())?;
        inherited.retain(|name| is_acl(name) && !wanted.contains(name));
        // An ACL may take away the permission to set the others.
        wanted.sort_by_key(is_acl);
        for name in inherited.iter().chain(&wanted) {
            let copy = || match xattr::get(path, name)? {
                value if value == draft.get_xattr(name)? => Ok(()),
                Some(value) => draft.set_xattr(name, &value),
                None => draft.remove_xattr(name),
            };
            copy().with_context(|| {
                format!("cannot keep its attribute {}, so it is left unchanged", name.display())
            })?;
        }
        Ok(())
    }

    fn is_acl(name: &OsString) -> bool {
        name.as_encoded_bytes().starts_with(b"system.")
    }

    fn names(listed: io::Result<xattr::XAttrs>) -> Result<Vec<OsString>> {
        match listed {
            Ok(names) => Ok(names.filter(|name| CHECKSUMS.iter().all(|it| name != it)).collect()),
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
            Err(error) => Err(error).context("cannot list its extended attributes"),
        }
    }

    /// Makes the rename last through a crash. The file has changed by now, so this only warns.
    pub(super) fn sync_folder(folder: &Path, file: &Path) {
        match File::open(folder).and_then(|folder| folder.sync_all()) {
            // Some file systems cannot sync a folder.
            Err(error) if error.kind() != io::ErrorKind::InvalidInput => {
                warn(format_args!("{}: cannot sync its folder: {error}", file.display()));
            }
            _ => {}
        }
    }
}

#[cfg(not(unix))]
mod system {
    use super::*;

    pub(super) fn copy_metadata(draft: &File, original: &Metadata, _: &Path) -> Result<()> {
        Ok(draft.set_permissions(original.permissions())?)
    }

    pub(super) fn sync_folder(_: &Path, _: &Path) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_another_program_wrote_meanwhile_is_not_lost() {
        let file = NamedTempFile::new().unwrap();
        let draft = Draft::new(file.path()).unwrap();
        fs::write(file.path(), "newer").unwrap();
        assert!(draft.commit().unwrap_err().to_string().contains("another program"));
        assert_eq!(fs::read(file.path()).unwrap(), b"newer");
    }
}
