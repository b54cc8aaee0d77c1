//! Replacing files in one step, and removing those of an earlier run.

use std::collections::BTreeMap;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tempfile::TempPath;

use super::destination::{Destination, duplicate};
use super::open_elsewhere;
use crate::error::{Error, Result};

/// How the name of a file starts while it is being written.
const DRAFT: &str = ".wardplan-draft-";

/// The files that this process removed as stale. Those that take their places inherit their access rights.
static REMOVED: Mutex<BTreeMap<PathBuf, Metadata>> = Mutex::new(BTreeMap::new());

/// A hidden file that has been written in full.
struct Draft {
    file: TempPath,
    replaces: PathBuf,
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::in_file(path, format_args!("cannot be written: {cause}"))
}

/// Replaces the file in one step, and creates its folder if need be. It keeps its mode and group.
pub fn write(path: &Path, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    write_all(&[(path, content)])
}

/// The same for files that belong together: none is replaced until all have been written in full.
pub fn write_all(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Result<()> {
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        let path = path.as_ref();
        open_elsewhere::check(path)?;
        drafts.extend(deliver(path, bytes.as_ref()).map_err(|cause| unwritable(path, cause))?);
    }
    drafts.into_iter().try_for_each(|Draft { file, replaces }| {
        file.persist(&replaces).map_err(|cause| unwritable(&replaces, cause.error))
    })
}

/// Only a regular file has a draft. Anything else is written through at once.
fn deliver(path: &Path, bytes: &[u8]) -> io::Result<Option<Draft>> {
    match Destination::of(path)? {
        Destination::File(path) => draft(path, bytes).map(Some),
        Destination::Special => fs::write(path, bytes).map(|()| None),
        Destination::Descriptor(number) => duplicate(number)?.write_all(bytes).map(|()| None),
    }
}

fn draft(path: PathBuf, bytes: &[u8]) -> io::Result<Draft> {
    let folder = created_folder_of(&path)?;
    let mut draft = tempfile::Builder::new().prefix(DRAFT).make_in(folder, |path| File::create_new(path))?;
    let removed = || REMOVED.lock().ok()?.remove(&path);
    if let Some(earlier) = fs::metadata(&path).ok().or_else(removed) {
        inherit(draft.as_file(), &earlier)?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(Draft { file: draft.into_temp_path(), replaces: path })
}

fn created_folder_of(path: &Path) -> io::Result<&Path> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map(|()| folder)
}

fn inherit(file: &File, earlier: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and only a member may give it to a group. Neither is worth a lost roster.
        let _ = fchown(file, Some(earlier.uid()), Some(earlier.gid()))
            .or_else(|_| fchown(file, None, Some(earlier.gid())));
    }
    file.set_permissions(earlier.permissions())
}

/// Removes the drafts of a run that was killed while it wrote into this folder.
pub fn remove_drafts(folder: &Path) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let drafts = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(DRAFT.as_bytes()));
    drafts.for_each(|draft| _ = fs::remove_file(draft.path()));
}

/// Checks that the file can be written later, so that a long run does not end in a lost roster.
pub fn prepare(path: &Path) -> Result<()> {
    open_elsewhere::check(path)?;
    let check = || match Destination::of(path)? {
        Destination::File(path) => tempfile::tempfile_in(created_folder_of(&path)?).map(drop),
        Destination::Special => Ok(()),
        Destination::Descriptor(number) => duplicate(number).map(drop),
    };
    check().map_err(|cause| unwritable(path, cause))
}

/// Removes an earlier run's output, so that it is not taken for this run's. One of the `inputs` stays.
pub fn remove_stale(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let Ok(Destination::File(file)) = Destination::of(path) else { return Ok(()) };
    let Ok(metadata) = fs::metadata(&file) else { return Ok(()) };
    if inputs.iter().any(|input| are_same(input.as_ref(), &file)) {
        return Ok(());
    }
    open_elsewhere::check(path)?;
    fs::remove_file(&file)
        .map_err(|cause| Error::in_file(path, format_args!("cannot be replaced: {cause}")))?;
    if let Ok(mut removed) = REMOVED.lock() {
        removed.insert(file, metadata);
    }
    Ok(())
}

/// Whether the path leads to a regular file, or to none yet.
pub fn is_replaceable(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::File(_)))
}

pub fn are_same(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolved(a) == resolved(b) && fs::metadata(a).map_or(true, |metadata| metadata.is_file())
}
