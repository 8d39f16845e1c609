//! The cache's folder: values under the hash of all that they depend on.
//!
//! An entry is written whole under a temporary name, and carries a checksum that covers its key.
//! Whatever else is found in its place, or goes wrong, counts as a miss.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, process};

use blake3::{Hash, Hasher};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::sources::read_bytes;

const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 60 * 60);
/// One write in this many also removes the old entries around it.
const SWEEP_PERIOD: u8 = 64;

pub struct Store {
    folder: PathBuf,
}

/// Builds a key from parts, such that no two lists of parts give the same one.
#[derive(Clone, Default)]
pub struct Key(Hasher);

impl Store {
    /// There is none if the cache is turned off, or if the user has no home.
    pub fn open() -> Option<Self> {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        if variable("CATALYST_NO_CACHE").is_some_and(|value| value != "0") {
            return None;
        }
        let usual = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        let user_cache = variable("XDG_CACHE_HOME")
            .or(variable("LOCALAPPDATA"))
            .map(PathBuf::from)
            .or_else(|| Some(PathBuf::from(variable("HOME")?).join(usual)));
        let folder = variable("CATALYST_CACHE_DIR").map(PathBuf::from);
        Some(Self { folder: folder.or(user_cache.map(|cache| cache.join("catalyst")))? })
    }

    pub fn get<T: DeserializeOwned>(&self, key: Hash) -> Option<T> {
        let bytes = read_bytes(&self.path(key)).ok()?;
        let (sum, body) = bytes.split_first_chunk::<32>()?;
        serde_json::from_slice(Some(body).filter(|body| checksum(key, body) == *sum)?).ok()
    }

    pub fn put(&self, key: Hash, value: &impl Serialize) {
        let Ok(body) = serde_json::to_vec(value) else { return };
        let bytes = [checksum(key, &body).as_bytes(), &body[..]].concat();
        let path = self.path(key);
        let folder = path.parent().unwrap_or(&self.folder);
        let temporary = path.with_extension(process::id().to_string());
        let written = fs::write(&temporary, &bytes)
            .or_else(|_| fs::create_dir_all(folder).and_then(|()| fs::write(&temporary, &bytes)));
        if written.and_then(|()| fs::rename(&temporary, &path)).is_err() {
            let _ = fs::remove_file(&temporary);
        }
        if key.as_bytes()[31].is_multiple_of(SWEEP_PERIOD) {
            sweep(folder);
        }
    }

    /// The hash of a program's bytes. It is read again only when its size or a time changes.
    pub fn hash_of_program(&self, path: &Path) -> Option<String> {
        let metadata = path.metadata().ok()?;
        let stamp = format!("{path:?} {} {:?}", metadata.len(), metadata.modified().ok()?);
        // An image or a package may give every build the same time of modification.
        #[cfg(unix)]
        let stamp = {
            use std::os::unix::fs::MetadataExt;
            format!("{stamp} {} {}", metadata.ctime(), metadata.ctime_nsec())
        };
        let key = Key::default().with("program").with(stamp).finish();
        self.get(key).or_else(|| {
            let hash = Hasher::new().update_reader(File::open(path).ok()?).ok()?.finalize();
            self.put(key, &hash.to_hex().as_str());
            Some(hash.to_string())
        })
    }

    fn path(&self, key: Hash) -> PathBuf {
        let hex = key.to_hex();
        self.folder.join(&hex[..1]).join(hex.as_str())
    }
}

impl Key {
    #[must_use]
    pub fn with(mut self, part: impl AsRef<[u8]>) -> Self {
        self.add(part);
        self
    }

    pub fn add(&mut self, part: impl AsRef<[u8]>) {
        let part = part.as_ref();
        self.0.update(&(part.len() as u64).to_le_bytes()).update(part);
    }

    pub fn finish(&self) -> Hash {
        self.0.finalize()
    }
}

fn checksum(key: Hash, body: &[u8]) -> Hash {
    blake3::keyed_hash(key.as_bytes(), body)
}

/// The user chooses the folder, so only files named as entries are removed.
fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        let is_entry = Hash::from_hex(path.file_stem().unwrap_or_default().as_encoded_bytes());
        let is_old = |time: SystemTime| time.elapsed().is_ok_and(|age| age > MAX_AGE);
        if is_entry.is_ok() && entry.metadata().and_then(|m| m.modified()).is_ok_and(is_old) {
            let _ = fs::remove_file(path);
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs::{self, File};
    use std::os::unix::fs::MetadataExt;

    use super::Store;

    #[test]
    fn a_program_with_the_size_and_the_date_of_another_is_hashed_again() {
        let folder = tempfile::tempdir().unwrap();
        let (store, path) = (Store { folder: folder.path().into() }, folder.path().join("solver"));
        let install = |bytes| {
            fs::write(&path, bytes).unwrap();
            let file = File::options().write(true).open(&path).unwrap();
            file.set_modified(std::time::UNIX_EPOCH).unwrap();
            file.metadata().map(|it| (it.ctime(), it.ctime_nsec())).unwrap()
        };
        let (changed, first) = (install("one"), store.hash_of_program(&path).unwrap());
        assert_eq!(store.hash_of_program(&path).unwrap(), first);
        // The clock of a file system moves in steps.
        while install("two") == changed {}
        assert_ne!(store.hash_of_program(&path).unwrap(), first);
    }
}
