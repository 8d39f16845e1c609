//! Changes the contents of a user's file, and nothing else about it.

use std::ffi::c_int;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

/// The signals by which a user or a system asks a program to stop.
#[cfg(unix)]
const STOPS: [c_int; 4] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP, consts::SIGQUIT];
#[cfg(not(unix))]
const STOPS: [c_int; 2] = [consts::SIGINT, consts::SIGTERM];

/// Runs `work` to its end even if Ctrl-C is pressed, and only then lets the signal stop the program.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    // A handler cannot be taken away again, so while no work is under way it acts as none would.
    static HANDLERS: LazyLock<(Arc<AtomicBool>, Arc<AtomicUsize>)> = LazyLock::new(|| {
        let (is_idle, received) = (Arc::new(AtomicBool::new(true)), Arc::default());
        // Without a handler the work is still done, so a failure to set one is no error.
        for signal in STOPS {
            let _ = flag::register_conditional_default(signal, is_idle.clone())
                .and_then(|_| flag::register_usize(signal, Arc::clone(&received), signal as usize));
        }
        // A write past the limit on a file's size then fails as one to a full disk does.
        #[cfg(unix)]
        let _ = flag::register(consts::SIGXFSZ, Arc::default());
        (is_idle, received)
    });
    let (is_idle, received) = &*HANDLERS;
    is_idle.store(false, Ordering::SeqCst);
    let result = work();
    is_idle.store(true, Ordering::SeqCst);
    if let signal @ 1.. = received.swap(0, Ordering::SeqCst) {
        let _ = low_level::emulate_default_handler(signal as c_int);
    }
    result
}

/// Puts `new` in a file that holds `old`, which is no longer. After an error the file is as it was.
///
/// A new file takes its place if it can be the same in owner, mode and links, since readers then
/// see the old text or the new, and never a part. Otherwise the file is overwritten.
pub fn replace_file(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let metadata = path.metadata()?;
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut file = OpenOptions::new().write(true).open(&path)?;
    let draft = path.with_file_name(format!(".catalyst-{}", std::process::id()));
    uninterrupted(|| match create_like(&draft, &metadata) {
        Some(mut twin) => {
            write_at(&mut twin, 0, new).and_then(|()| fs::rename(&draft, &path)).or_else(|error| {
                let _ = fs::remove_file(&draft);
                // A file that is mounted on its own, as in a container, cannot be renamed over.
                let is_mounted = error.kind() == io::ErrorKind::ResourceBusy;
                if is_mounted { overwrite(&mut file, old, new) } else { Err(error) }
            })
        }
        None => overwrite(&mut file, old, new),
    })
}

/// An empty file that could take the place of one with this metadata.
fn create_like(path: &Path, model: &Metadata) -> Option<File> {
    let file = File::create_new(path).ok()?;
    // A change of owner clears some bits of the mode, so it comes first.
    if takes_identity(&file, model) && file.set_permissions(model.permissions()).is_ok() {
        return Some(file);
    }
    let _ = fs::remove_file(path);
    None
}

/// Gives the file the owner and group of a model that has no other hard link.
#[cfg(unix)]
fn takes_identity(file: &File, model: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    model.nlink() == 1 && fchown(file, Some(model.uid()), Some(model.gid())).is_ok()
}

/// Here the owner and the links cannot be seen.
#[cfg(not(unix))]
fn takes_identity(_: &File, _: &Metadata) -> bool {
    false
}

/// The file grows first, so that a full disk is found before any of the old text is gone.
fn overwrite(file: &mut File, old: &[u8], new: &[u8]) -> io::Result<()> {
    let (within, beyond) = new.split_at(old.len());
    let written = write_at(file, old.len(), beyond)
        .and_then(|()| write_at(file, 0, within).inspect_err(|_| drop(write_at(file, 0, old))));
    written.inspect_err(|_| drop(file.set_len(old.len() as u64)))
}

fn write_at(file: &mut File, offset: usize, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset as u64))?;
    file.write_all(bytes)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;

    /// It runs itself in a process of its own, for the signal to stop.
    #[test]
    fn a_signal_waits_for_the_work() {
        if let Some(path) = std::env::var_os("CATALYST_TEST_FILE") {
            uninterrupted(|| {
                low_level::raise(consts::SIGINT).and_then(|()| fs::write(path, "whole"))
            })
            .unwrap();
            return;
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.arg("a_signal_waits_for_the_work").env("CATALYST_TEST_FILE", file.path());
        assert_eq!(command.output().unwrap().status.signal(), Some(consts::SIGINT));
        assert_eq!(fs::read_to_string(file).unwrap(), "whole");
    }
}
