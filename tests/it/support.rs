//! Scratch projects, and runs of the built binary.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const CATALYST: &str = env!("CARGO_BIN_EXE_catalyst");

/// A folder of files, deleted at the end of the test.
pub struct Project(TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    /// `None` if a signal ended it.
    pub exit: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A path in this repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The binary, with the cache off.
pub fn catalyst(arguments: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(CATALYST);
    command.args(arguments).env("CATALYST_NO_CACHE", "1").env_remove("NO_COLOR");
    command
}

pub fn run(command: &mut Command) -> Run {
    let output = command.output().unwrap_or_else(|error| {
        panic!("cannot run {:?} ({error}); scripts/test installs it", command.get_program())
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run { exit: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

impl Project {
    /// Takes each file's relative path and text.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::Builder::new().prefix("catalyst ").tempdir().unwrap());
        for (path, text) in files {
            project.write(path, text);
        }
        project
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = catalyst(arguments);
        command.current_dir(self.path(""));
        command
    }

    /// Runs catalyst in the folder.
    pub fn run(&self, arguments: &[&str]) -> Run {
        run(&mut self.command(arguments))
    }

    /// Runs a shell script in the folder, with catalyst on the path.
    pub fn shell(&self, script: &str) -> Run {
        let built = Path::new(CATALYST).parent().unwrap().display();
        let path = format!("{built}:{}", std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(self.path("")).env("PATH", path);
        run(shell.env("CATALYST_NO_CACHE", "1").env_remove("NO_COLOR").env_remove("GIT_DIR"))
    }

    /// What a shell script shows on a terminal.
    pub fn on_terminal(&self, script: &str) -> String {
        self.write("script.sh", script);
        self.shell("TERM=xterm script --quiet --command 'sh script.sh' /dev/null").stdout
    }

    /// Runs `catalyst check --format json` in the folder.
    pub fn check(&self, arguments: &[&str]) -> Run {
        self.run(&[&["check", "--format", "json"], arguments].concat())
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// Each definition's name and status.
    pub fn verdicts(&self) -> Vec<(String, String)> {
        let statuses = self.column("definitions", "status");
        self.column("definitions", "name").into_iter().zip(statuses).collect()
    }

    /// `add verified, remove refuted`.
    pub fn summary(&self) -> String {
        let each = self.verdicts().into_iter().map(|(name, status)| format!("{name} {status}"));
        each.collect::<Vec<_>>().join(", ")
    }

    /// The file of each definition.
    pub fn files(&self) -> Vec<String> {
        self.column("definitions", "file")
    }

    pub fn codes(&self) -> Vec<String> {
        self.column("diagnostics", "code")
    }

    pub fn messages(&self) -> String {
        self.column("diagnostics", "message").join("\n")
    }

    fn column(&self, list: &str, field: &str) -> Vec<String> {
        let text = |entry: &Value| entry[field].as_str().unwrap().to_owned();
        self.json()[list].as_array().unwrap().iter().map(text).collect()
    }
}
