//! A solver's process, which can be waited for with a deadline and is never left behind.
//!
//! easy-smt blocks while it waits and hides its child. So it runs on a thread of its own, and starts
//! the solver through a shell that first tells us the process id.

use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use easy_smt::{Context, ContextBuilder};

use super::Sexp;

/// Answers the two options that easy-smt sets as it starts, so that starting cannot hang. The
/// solver's command is passed as arguments, so the shell never interprets it.
const LAUNCHER: &str =
    r#"read -r _; echo success; read -r _; echo success; echo $$; exec "$@" 2>/dev/null"#;

/// Few enough that the acknowledgements of one write fit in a pipe's buffer.
const COMMANDS_PER_WRITE: usize = 256;

pub(super) struct Process {
    id: u32,
    requests: Option<Sender<Request>>,
    replies: Receiver<Result<Sexp, Failure>>,
    /// Whether it is waiting for input, and so will end when its input does.
    idle: bool,
}

/// Commands that must each be acknowledged, then one whose reply is wanted.
pub(super) struct Request {
    pub commands: Vec<String>,
    pub question: String,
}

pub(super) enum Failure {
    Timeout,
    Died,
    BadReply(String),
}

impl Process {
    pub fn spawn(program: PathBuf, arguments: &[String]) -> io::Result<Process> {
        let mut words = vec!["-c".into(), LAUNCHER.into(), "sh".into(), program.into_os_string()];
        words.extend(arguments.iter().map(Into::into));
        let (requests, inbox) = channel::<Request>();
        let (outbox, replies) = channel();
        let (started, start) = channel();
        std::thread::Builder::new().name("solver pipe".into()).stack_size(16 << 20).spawn(
            move || {
                let launch = || {
                    let mut context =
                        ContextBuilder::new().solver("/bin/sh").solver_args(words).build()?;
                    let id = context.raw_recv()?;
                    let id =
                        context.get_u32(id).ok_or_else(|| io::Error::other("no process id"))?;
                    Ok((context, id))
                };
                match launch() {
                    Ok((mut context, id)) => {
                        let _ = started.send(Ok(id));
                        for request in inbox {
                            let _ = outbox.send(serve(&mut context, &request));
                        }
                        // This kills and reaps the child. Until then its id cannot be another's.
                        drop(context);
                        drop(outbox);
                    }
                    Err(error) => drop(started.send(Err::<u32, io::Error>(error))),
                }
            },
        )?;
        let id = start.recv().map_err(io::Error::other)??;
        Ok(Process { id, requests: Some(requests), replies, idle: true })
    }

    /// After a failure the process is good only for dropping.
    pub fn ask(&mut self, request: Request, deadline: Option<Instant>) -> Result<Sexp, Failure> {
        self.idle = false;
        self.requests.as_ref().and_then(|to| to.send(request).ok()).ok_or(Failure::Died)?;
        let time = deadline.map_or(Duration::MAX, |d| d.saturating_duration_since(Instant::now()));
        let reply = match self.replies.recv_timeout(time) {
            Ok(reply) => reply?,
            Err(RecvTimeoutError::Timeout) => return Err(Failure::Timeout),
            Err(RecvTimeoutError::Disconnected) => {
                self.requests = None;
                return Err(Failure::Died);
            }
        };
        self.idle = true;
        Ok(reply)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.requests.is_some() && !self.idle {
            kill_with_descendants(self.id);
        }
        self.requests = None;
        // The channel closes once the child is reaped.
        while self.replies.recv_timeout(Duration::from_secs(2)).is_ok() {}
    }
}

fn serve(context: &mut Context, request: &Request) -> Result<Sexp, Failure> {
    let mut batches: Vec<&[String]> = request.commands.chunks(COMMANDS_PER_WRITE).collect();
    let last = batches.pop().unwrap_or_default();
    for batch in batches {
        send(context, batch.join("\n"), batch.len())?;
    }
    send(context, format!("{}\n{}", last.join("\n"), request.question), last.len())?;
    match receive(context)? {
        reply if reply.head() == Some("error") => Err(Failure::BadReply(reply.to_string())),
        reply => Ok(reply),
    }
}

/// z3 carries on without an assertion that it rejects, so each command must be acknowledged.
fn send(context: &mut Context, text: String, acknowledgements: usize) -> Result<(), Failure> {
    // If the solver has gone, what it said last tells more than the failed write.
    let written = context.raw_send(context.atom(text));
    for _ in 0..acknowledgements {
        let reply = receive(context)?;
        if reply.as_atom() != Some("success") {
            return Err(Failure::BadReply(reply.to_string()));
        }
    }
    written.map_err(|_| Failure::Died)
}

fn receive(context: &mut Context) -> Result<Sexp, Failure> {
    let reply = context.raw_recv().map_err(|_| Failure::Died)?;
    Sexp::from_reply(context, reply)
        .ok_or_else(|| Failure::BadReply("one nested too deeply".into()))
}

/// A command may be a script, whose children would outlive it and hold the pipe open.
fn kill_with_descendants(root: u32) {
    let parents = parents();
    let mut doomed = vec![root];
    let mut next = 0;
    while let Some(&id) = doomed.get(next) {
        doomed.extend(parents.iter().filter(|pair| pair.1 == id).map(|pair| pair.0));
        next += 1;
    }
    let _ = Command::new("/bin/sh")
        .args(["-c", r#"kill -9 "$@""#, "sh"])
        .args(doomed.iter().map(u32::to_string))
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
}

/// Each process with its parent.
fn parents() -> Vec<(u32, u32)> {
    if let Ok(entries) = std::fs::read_dir("/proc") {
        let pair = |entry: std::fs::DirEntry| {
            let id = entry.file_name().to_str()?.parse().ok()?;
            let stat = std::fs::read_to_string(entry.path().join("stat")).ok()?;
            Some((id, stat.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()?))
        };
        return entries.flatten().filter_map(pair).collect();
    }
    let listing = Command::new("ps").args(["-A", "-o", "pid=", "-o", "ppid="]).output();
    let pair = |line: &str| {
        let mut ids = line.split_whitespace().map(|id| id.parse().ok());
        Some((ids.next()??, ids.next()??))
    };
    let listing = listing.map(|output| output.stdout).unwrap_or_default();
    String::from_utf8_lossy(&listing).lines().filter_map(pair).collect()
}
