//! Where the bytes for a path go: into a file that is replaced, or through something that is not ours to replace.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    /// A regular file, which need not exist yet. The path is absolute and no link.
    File(PathBuf),
    /// A pipe or a device.
    Special,
    /// One of this process's open files, such as `/dev/stdout`. The shell may have opened a log there.
    Descriptor(i32),
}

impl Destination {
    /// Follows links one by one, since the last may dangle, and one on the way may be a descriptor.
    pub fn of(path: &Path) -> io::Result<Self> {
        let descriptors = fs::canonicalize("/dev/fd").ok();
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
                return Err(io::ErrorKind::IsADirectory.into());
            };
            let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
            let number = name.to_str().and_then(|name| name.parse().ok());
            if let Some(number) = number.filter(|_| descriptors.as_ref() == Some(&folder)) {
                return Ok(Self::Descriptor(number));
            }
            match (fs::metadata(&path), fs::read_link(&path)) {
                (Ok(found), _) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                (Ok(found), Err(_)) if !found.is_file() => return Ok(Self::Special),
                (_, Ok(target)) => path = folder.join(target),
                (_, Err(_)) => return Ok(Self::File(folder.join(name))),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

/// A handle that shares the descriptor's position, so that neither overwrites what the other wrote.
#[cfg(unix)]
pub fn duplicate(descriptor: i32) -> io::Result<File> {
    // SAFETY: `dup` takes any number, and what it returns belongs to nobody else.
    match unsafe { libc::dup(descriptor) } {
        -1 => Err(io::Error::last_os_error()),
        copy => Ok(unsafe { std::os::fd::FromRawFd::from_raw_fd(copy) }),
    }
}

#[cfg(not(unix))]
pub fn duplicate(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
