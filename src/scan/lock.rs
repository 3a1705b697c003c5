//! The lock that keeps two scans from writing to one file.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

/// A file that is open for reading and writing, and locked until it is dropped.
pub(super) struct LockedFile {
    pub file: File,
}

impl LockedFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        // Some network file systems have no locks, and the scan goes on without one.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another scan is writing to it"));
        }
        Ok(Self { file })
    }
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        // Closing is not enough: a child that the host has forked meanwhile has a copy of the descriptor, which keeps the lock.
        let _ = self.file.unlock();
    }
}

#[cfg(test)]
mod tests {
    use super::LockedFile;

    #[test]
    fn a_copy_of_the_descriptor_does_not_keep_the_lock() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scan");
        let locked = LockedFile::open(&path).unwrap();
        let _copy = locked.file.try_clone().unwrap();
        assert!(LockedFile::open(&path).is_err());
        drop(locked);
        assert!(LockedFile::open(&path).is_ok());
    }
}
