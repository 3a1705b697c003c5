//! Replaces the contents of a file, so that a failure or a kill leaves the old ones.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

/// Replaces the contents of a file as a whole, so that a failure or a kill leaves the old ones. The file keeps its mode,
/// its owner and its links. A device, a pipe or an open descriptor such as `/dev/fd/3` is appended to.
///
/// # Errors
/// If the file or its draft cannot be written.
pub fn write_whole(path: &Path, contents: &[u8]) -> io::Result<()> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) || names_a_descriptor(path) {
        return File::options().append(true).open(path)?.write_all(contents);
    }
    match Draft::new(path) {
        Ok(mut draft) => draft.file.write_all(contents).and_then(|()| draft.commit()),
        // The file may be writable in a folder that is not.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied && path.is_file() => {
            std::fs::write(path, contents)
        }
        Err(error) => Err(error),
    }
}

/// Waits until the contents of the file are on its disk, if its file system can do that.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

/// Waits until the name of the file is on its disk. A folder that cannot be opened, as none can on Windows, is left to the system.
pub(crate) fn sync_name(path: &Path) -> io::Result<()> {
    let target = link_chain(path).pop().unwrap_or_else(|| path.into());
    File::open(target.with_file_name(".")).map_or(Ok(()), |folder| sync(&folder))
}

/// Whether a sync has failed because the file system has none. POSIX says so by EINVAL.
fn is_unsupported(error: &io::Error) -> bool {
    // These have no kind of their own: ENOTTY and ENOTSUP on macOS, and ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED on Windows.
    let codes: &[i32] = match std::env::consts::OS {
        "macos" => &[25, 45],
        "windows" => &[1, 50],
        _ => &[],
    };
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Whether the path leads through `/dev/fd/N` or `/proc/PID/fd/N`, to a file that the shell has opened.
fn names_a_descriptor(path: &Path) -> bool {
    let mut folders = link_chain(path).into_iter().filter_map(|link| link.parent()?.canonicalize().ok());
    folders.any(|folder| folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")))
}

/// The new contents, in a file beside the target. It is removed unless it is committed.
pub(crate) struct Draft {
    pub file: File,
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    /// An empty draft for `target`, which need not exist. Symbolic links are followed.
    pub fn new(target: &Path) -> io::Result<Self> {
        let target = link_chain(target).pop().unwrap_or_else(|| target.into());
        let mut attempt = 0;
        loop {
            // The name does not grow with the target's, which may be as long as a name can be.
            let path = target.with_file_name(format!(".tmotive-{}-{attempt}.part", std::process::id()));
            match File::options().read(true).write(true).create_new(true).open(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                opened => return Ok(Self { file: opened?, path, target }),
            }
        }
    }

    /// Gives the target these contents. It keeps its mode, its owner and its hard links.
    pub fn commit(mut self) -> io::Result<()> {
        sync(&self.file)?;
        let mut old = match File::options().write(true).open(&self.target) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return self.rename(),
            opened => opened?,
        };
        let metadata = old.metadata()?;
        if self.takes_identity_of(&metadata) {
            self.file.set_permissions(metadata.permissions())?;
            // Windows may refuse to replace a file that is open.
            drop(old);
            return self.rename();
        }
        // Only a write in place reaches the other names. If it fails, the draft is the one whole copy, and stays.
        let kept = std::mem::take(&mut self.path);
        self.file.rewind()?;
        let copied = io::copy(&mut self.file, &mut old).and_then(|len| old.set_len(len)).and_then(|()| sync(&old));
        self.path = if copied.is_ok() { kept.clone() } else { PathBuf::new() };
        copied.map_err(|error| {
            io::Error::new(error.kind(), format!("{error}; the new contents are in {}", kept.display()))
        })
    }

    fn rename(&self) -> io::Result<()> {
        std::fs::rename(&self.path, &self.target)?;
        sync_name(&self.target)
    }

    /// Whether the old file has no other name, and the draft could be given its owner.
    #[cfg(unix)]
    fn takes_identity_of(&self, old: &std::fs::Metadata) -> bool {
        use std::os::unix::fs::{MetadataExt, fchown};
        old.nlink() == 1 && fchown(&self.file, Some(old.uid()), Some(old.gid())).is_ok()
    }

    #[cfg(not(unix))]
    fn takes_identity_of(&self, _: &std::fs::Metadata) -> bool {
        true
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // After a rename there is nothing to remove.
        let _ = std::fs::remove_file(&self.path);
    }
}

/// The path, and then each path that a symbolic link leads to, as far as systems follow them.
fn link_chain(path: &Path) -> Vec<PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(40).collect()
}
