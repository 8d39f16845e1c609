//! Runs that a dune rule starts, inside `_build`.

use std::env;
use std::path::PathBuf;

/// Moves to the matching folder of the source tree, if all the paths are there too.
///
/// The build folder has the generated files and the copies that earlier builds happened to need,
/// and lacks the others, so verdicts there would depend on them. A sandbox, such as a cram test's,
/// is outside the build context, and is left alone.
pub fn enter_source_tree<'a>(mut paths: impl Iterator<Item = &'a PathBuf>) {
    let source_folder = || {
        let context = PathBuf::from(env::var_os("INSIDE_DUNE")?).canonicalize().ok()?;
        let here = env::current_dir().ok()?;
        Some(PathBuf::from(env::var_os("DUNE_SOURCEROOT")?).join(here.strip_prefix(context).ok()?))
    };
    if let Some(folder) = source_folder()
        && paths.all(|path| folder.join(path).exists())
    {
        // If that fails, the copies here are checked.
        let _ = env::set_current_dir(folder);
    }
}
