//! Unsaved work on disk, in a private folder beside the ward's file.
//!
//! A server locks one numbered slot there, so that two servers on one file keep their drafts apart.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::form::Form;
use crate::error::{Error, Result};
use crate::formats::files;

const FOLDER: &str = ".wardplan";
const SLOTS: usize = 20;
pub const VERSION: u32 = 1;

/// The stored format.
#[derive(Serialize, Deserialize)]
pub struct Draft {
    pub version: u32,
    /// Of the file that it is based on.
    pub name: String,
    pub fingerprint: String,
    /// Then it is kept for its locks alone.
    pub is_saved: bool,
    pub form: Form,
}

pub struct Drafts {
    slot: Option<Slot>,
    /// What the manager should know about her work's safety.
    pub warning: Option<String>,
}

struct Slot {
    /// The paths of its files without their last extension.
    stem: PathBuf,
    _lock: File,
}

fn file(stem: &Path, extension: &str) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.extend([".", extension].map(std::ffi::OsStr::new));
    name.into()
}

impl Drafts {
    pub fn beside(path: &Path) -> (Self, Option<Draft>) {
        let path = fs::canonicalize(path).unwrap_or(path.into());
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Self::open(&path.with_file_name(FOLDER), &name)
    }

    pub fn of_start_page() -> (Self, Option<Draft>) {
        Self::open(FOLDER.as_ref(), "start page")
    }

    /// Takes a free slot, if possible one with a draft. A draft that cannot be read is left as it is.
    fn open(folder: &Path, name: &str) -> (Self, Option<Draft>) {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        let _ = builder.create(folder);
        let stems = (1..=SLOTS).map(|number| folder.join(format!("{name}.{number}")));
        let mut warning = None;
        for stem in stems.sorted_by_key(|stem| !file(stem, "json").exists()) {
            let Some(slot) = Slot::take(stem) else { continue };
            match slot.read() {
                Ok(draft) => return (Self { slot: Some(slot), warning }, draft),
                Err(cause) => warning = Some(format!("An earlier draft was left alone. {cause}")),
            }
        }
        let warning = format!("No draft can be kept in {}, so save your work often.", folder.display());
        (Self { slot: None, warning: Some(warning) }, None)
    }

    /// The uploaded file that the draft is based on.
    pub fn upload(&self) -> Option<Vec<u8>> {
        files::read_bytes(&file(&self.slot.as_ref()?.stem, "upload")).ok()
    }

    /// Without a draft, the earlier one is removed.
    pub fn keep(&mut self, draft: Option<Draft>, upload: Option<&[u8]>) {
        let Some(slot) = &self.slot else { return };
        let failure = slot.write(draft, upload).err();
        self.warning =
            failure.map(|cause| format!("No draft could be kept, so save your work soon. {cause}"));
    }
}

impl Slot {
    fn take(stem: PathBuf) -> Option<Self> {
        let lock = File::options().create(true).append(true).read(true).open(file(&stem, "lock")).ok()?;
        // A file system without locks still keeps drafts.
        (!matches!(lock.try_lock(), Err(TryLockError::WouldBlock))).then(|| Self { stem, _lock: lock })
    }

    fn read(&self) -> Result<Option<Draft>> {
        let path = file(&self.stem, "json");
        if !path.exists() {
            return Ok(None);
        }
        let damaged = |cause| Error::in_file(&path, format_args!("is damaged: {cause}"));
        let value: Value = serde_json::from_slice(&files::read_bytes(&path)?).map_err(damaged)?;
        if value["version"] != VERSION {
            return Err(Error::in_file(
                &path,
                format_args!("is no draft of version {VERSION}, which this program reads"),
            ));
        }
        let draft: Draft = serde_json::from_value(value).map_err(damaged)?;
        draft.form.tables.read().map_err(damaged)?;
        Ok(Some(draft))
    }

    fn write(&self, draft: Option<Draft>, upload: Option<&[u8]>) -> Result<()> {
        let [path, of_upload] = ["json", "upload"].map(|extension| file(&self.stem, extension));
        let Some(draft) = draft else {
            [path, of_upload].iter().for_each(|path| _ = fs::remove_file(path));
            return Ok(());
        };
        if let Some(bytes) = upload.filter(|_| !path.exists()) {
            files::write(&of_upload, bytes)?;
        }
        files::write(&path, &serde_json::to_vec(&draft).map_err(Error::input)?)
    }
}

/// The folder goes too, if nothing is left in it.
impl Drop for Slot {
    fn drop(&mut self) {
        let _ = fs::remove_file(file(&self.stem, "lock"));
        let _ = self.stem.parent().map(fs::remove_dir);
    }
}
