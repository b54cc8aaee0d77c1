//! Noticing that a spreadsheet program has an output file open.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::error::{Error, Result};

/// Windows' ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
const HELD_ON_WINDOWS: [i32; 2] = [32, 33];

/// On Windows and its file shares, Excel holds a file so that it cannot be replaced.
pub fn check(path: &Path) -> Result<()> {
    let failure = path.is_file().then(|| File::options().write(true).open(path).err()).flatten();
    match failure.is_some_and(|cause| is_held(&cause)) {
        true => Err(Error::in_file(
            path,
            "is open in another program, such as Excel; close it there and try again",
        )),
        false => Ok(()),
    }
}

fn is_held(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::ResourceBusy | io::ErrorKind::ExecutableFileBusy)
        || (cfg!(windows) && cause.raw_os_error().is_some_and(|code| HELD_ON_WINDOWS.contains(&code)))
}

/// Elsewhere the file can be replaced, and only a lock file beside it tells. That may be left from a crash, so it is
/// no reason to refuse.
pub fn note(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy();
    let locks = [("Excel", format!("~${name}")), ("LibreOffice", format!(".~lock.{name}#"))];
    let (program, _) = locks.into_iter().find(|(_, lock)| path.with_file_name(lock).exists())?;
    Some(format!(
        "{} seems to be open in {program}. Close it there without saving, and open it again to see the result.",
        path.display()
    ))
}
