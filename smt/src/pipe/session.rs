//! A conversation in SMT-LIB text.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::process::{Failure, Process, Request};
use super::text::split_commands;
use super::{Sexp, SolverCommand};
use crate::{Answer, Limit, SolverError, Unknown};

/// How long a solver may take over a question that needs no search.
const PATIENCE: Duration = Duration::from_secs(20);

/// easy-smt keeps all that it is sent, so a process is replaced after this many bytes.
const BYTES_PER_PROCESS: usize = 16 << 20;

/// A solver that is spoken to in text, for any theory that it has.
///
/// Commands are queued, and go out with the next question in one round trip. After a timeout or an
/// error the process is killed; the next question starts another and repeats the commands of the
/// open scopes. So a command that the solver rejects fails every question until it is popped.
///
/// The session sets `:print-success`, `:produce-models` and the logic `ALL` itself.
pub struct Session {
    command: SolverCommand,
    program: PathBuf,
    process: Option<Process>,
    /// The commands of the open scopes. An error stands for text that was not whole commands.
    log: Vec<Result<String, String>>,
    /// Where in the log each scope's `push` is.
    scopes: Vec<usize>,
    /// How much of the log the process has, and how many more scopes.
    sent: usize,
    stale_scopes: usize,
    bytes_sent: usize,
}

impl Session {
    /// Fails if there is no such program. The process itself starts with the first question.
    pub fn start(command: &SolverCommand) -> Result<Session, SolverError> {
        Ok(Session {
            command: command.clone(),
            program: command.locate()?,
            process: None,
            log: Vec::new(),
            scopes: Vec::new(),
            sent: 0,
            stale_scopes: 0,
            bytes_sent: 0,
        })
    }

    pub fn command(&self) -> &SolverCommand {
        &self.command
    }

    /// Queues any number of declarations, definitions, assertions and options.
    pub fn send(&mut self, commands: &str) {
        match split_commands(commands) {
            Some(commands) => self.log.extend(commands.into_iter().map(|c| Ok(c.to_owned()))),
            None => self.log.push(Err(commands.to_owned())),
        }
    }

    pub fn push(&mut self) {
        self.scopes.push(self.log.len());
        self.log.push(Ok("(push 1)".to_owned()));
    }

    /// Forgets the commands since the matching [`Session::push`], if there is one.
    pub fn pop(&mut self) {
        if let Some(start) = self.scopes.pop() {
            self.log.truncate(start);
            if start < self.sent {
                self.sent = start;
                self.stale_scopes += 1;
            }
        }
    }

    /// Forgets every command. The process is kept if they were all inside scopes.
    pub fn reset(&mut self) {
        while !self.scopes.is_empty() {
            self.pop();
        }
        if self.sent > 0 {
            self.stop();
        }
        self.log.clear();
    }

    /// Checks the assertions. Each assumption is a Boolean constant or its negation.
    pub fn check(&mut self, assumptions: &[&str], limit: Limit) -> Result<Answer, SolverError> {
        if limit.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            return Ok(Answer::Unknown(Unknown::Timeout));
        }
        if self.bytes_sent > BYTES_PER_PROCESS && self.stale_scopes > 0 {
            self.stop();
        }
        let question = match assumptions {
            [] => "(check-sat)".to_owned(),
            _ => format!("(check-sat-assuming ({}))", assumptions.join(" ")),
        };
        let Some(reply) = self.exchange(question, limit.deadline)? else {
            return Ok(Answer::Unknown(Unknown::Timeout));
        };
        match reply.as_atom() {
            Some("sat") => Ok(Answer::Sat),
            Some("unsat") => Ok(Answer::Unsat),
            Some("unknown") => Ok(Answer::Unknown(Unknown::GaveUp)),
            _ => Err(self.reject(&reply.to_string())),
        }
    }

    /// The values of some terms, in the model of a check that answered sat or gave up.
    pub fn values(&mut self, terms: &[impl AsRef<str>]) -> Result<Vec<Sexp>, SolverError> {
        if terms.is_empty() {
            return Ok(Vec::new());
        }
        let terms: Vec<&str> = terms.iter().map(AsRef::as_ref).collect();
        let reply = self.ask(&format!("(get-value ({}))", terms.join(" ")))?;
        let value = |pair: &Sexp| match pair.as_list()? {
            [_, value] => Some(value.clone()),
            _ => None,
        };
        reply
            .as_list()
            .filter(|pairs| pairs.len() == terms.len())
            .and_then(|pairs| pairs.iter().map(value).collect())
            .ok_or_else(|| self.reject(&reply.to_string()))
    }

    /// The value of a term of sort `String`. Unlike [`Session::values`] this reads any text: easy-smt
    /// takes a backslash before a quote in a reply for an escape, and waits for the string to end.
    pub fn text(&mut self, term: &str) -> Result<String, SolverError> {
        let number = |reply: &Sexp| reply.as_atom()?.parse::<u32>().ok();
        let reply = self.values(&[format!("(str.len {term})")])?;
        let length = number(&reply[0]).ok_or_else(|| self.reject(&reply[0].to_string()))?;
        let codes: Vec<_> =
            (0..length).map(|at| format!("(str.to_code (str.at {term} {at}))")).collect();
        let codes = self.values(&codes)?;
        let character = |code: &Sexp| Some(char::from_u32(number(code)?).unwrap_or('\u{fffd}'));
        let text: Option<String> = codes.iter().map(character).collect();
        text.ok_or_else(|| self.reject(&Sexp::List(codes).to_string()))
    }

    /// The reply to one command that needs no search, such as `(get-model)`.
    pub fn ask(&mut self, question: &str) -> Result<Sexp, SolverError> {
        let reply = self.exchange(question.to_owned(), Some(Instant::now() + PATIENCE))?;
        reply.ok_or_else(|| self.reject("nothing that could be read in time"))
    }

    /// Ends a process that made no sense.
    pub(super) fn reject(&mut self, reply: &str) -> SolverError {
        self.stop();
        let reply = reply.chars().take(400).collect();
        SolverError::BadReply { command: self.command.to_string(), reply }
    }

    /// Sends what is queued and `question`. There is no reply if the deadline passes.
    fn exchange(
        &mut self,
        question: String,
        deadline: Option<Instant>,
    ) -> Result<Option<Sexp>, SolverError> {
        let mut commands = Vec::new();
        if self.process.is_none() {
            let logic = if self.command.is_yices() { "QF_UFLIA" } else { "ALL" };
            commands.push("(set-option :print-success true)".to_owned());
            commands.push("(set-option :produce-models true)".to_owned());
            // Options must come before the logic.
            let is_option =
                |c: &&Result<String, _>| c.as_ref().is_ok_and(|c| c.starts_with("(set-option"));
            commands.extend(self.log.iter().take_while(is_option).flatten().cloned());
            commands.push(format!("(set-logic {logic})"));
        }
        let start = self.sent.max(commands.len().saturating_sub(3));
        commands.extend(std::iter::repeat_n("(pop 1)".to_owned(), self.stale_scopes));
        for command in &self.log[start..] {
            commands.push(command.clone().map_err(|text| self.malformed(&text))?);
        }
        if split_commands(&question).is_none_or(|commands| commands.len() != 1) {
            return Err(self.malformed(&question));
        }
        self.bytes_sent += commands.iter().map(String::len).sum::<usize>() + question.len();
        (self.sent, self.stale_scopes) = (self.log.len(), 0);

        let process = match self.process.take() {
            Some(process) => Ok(process),
            None => Process::spawn(self.program.clone(), self.command.arguments()),
        };
        let reply = match process {
            Ok(process) => {
                self.process.insert(process).ask(Request { commands, question }, deadline)
            }
            Err(error) => {
                self.stop();
                return Err(self.cannot_run(error.to_string()));
            }
        };
        if reply.is_err() {
            self.stop();
        }
        match reply {
            Ok(reply) => Ok(Some(reply)),
            Err(Failure::Timeout) => Ok(None),
            Err(Failure::Died) => Err(SolverError::Died { command: self.command.to_string() }),
            Err(Failure::BadReply(reply)) => Err(self.reject(&reply)),
        }
    }

    fn stop(&mut self) {
        self.process = None;
        (self.sent, self.stale_scopes, self.bytes_sent) = (0, 0, 0);
    }

    fn malformed(&self, text: &str) -> SolverError {
        let text: String = text.chars().take(400).collect();
        self.cannot_run(format!("this is not made of whole SMT-LIB commands: {text}"))
    }

    fn cannot_run(&self, reason: String) -> SolverError {
        SolverError::BadCommand { command: self.command.to_string(), reason }
    }
}
