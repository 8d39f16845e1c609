//! A certifying compiler from T-Prolog to the typed Warren abstract machine, after Bohrer and Crary,
//! "TWAM: A Certifying Abstract Machine for Logic Programs".
//!
//! ```
//! use catalyst_twam::{Options, Program};
//!
//! let program = Program::compile("t : type. a : t. p : t -> prop. p(a). ?- p(X).").unwrap();
//! let answer = program.solve(&Options::default()).next().unwrap().unwrap();
//! assert_eq!(answer.to_string(), "X = a");
//! ```
//!
//! Invariants: a `Program` exists only if `kernel` accepted it; `kernel` uses no other module but
//! `error`; and nothing recurses over a term.

mod answer;
mod compiler;
mod error;
mod kernel;
mod limits;
mod machine;
mod replay;
mod text;

use std::time::Duration;

pub use answer::Answer;
pub use error::{Error, ErrorKind, Span};
pub use limits::Stop;

use answer::Writer;
use compiler::elaborate::{Elaborated, elaborate};
use kernel::check::{Checked, check};
use kernel::lf::Lf;
use kernel::term::Terms;
use limits::Limits;
use machine::code::Code;
use machine::run::Machine;
use text::print::Printer;

/// TWAM code that the checker has accepted, ready to run.
pub struct Program {
    checked: Checked,
    code: Code,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// For the whole search, however many answers it gives.
    pub timeout: Duration,
    /// Bytes for the heap, the trail and the choice points. More than 3 GiB counts as 3 GiB.
    pub memory: usize,
    /// Whether to build and check each answer's LF proof.
    pub proofs: bool,
}

/// A query's answers, in Prolog's order. Nothing follows a `Stop`.
pub struct Answers<'a> {
    program: &'a Program,
    limits: Limits,
    machine: Option<Machine<'a>>,
}

/// The LF signature of a T-Prolog program, which need not have a query.
pub fn lf_signature(source: &str) -> Result<String, Error> {
    let mut terms = Terms::default();
    let Elaborated { signature, query, .. } =
        elaborate(&compiler::parse::parse(source)?, &mut terms)?;
    Ok(Printer(&terms).lf(&signature, query.as_ref()))
}

/// Checks an LF signature, written as in a `.twam` file, in which `name : claim = proof.` is a lemma.
pub fn check_lf(source: &str) -> Result<(), Error> {
    let mut terms = Terms::default();
    let entries = text::read::read_lf(source, &mut terms)?;
    let mut lf = Lf::new(terms);
    entries.iter().try_for_each(|(declaration, proof)| {
        let judged = match proof {
            Some(proof) => lf.define(declaration, *proof),
            None => lf.declare(declaration),
        };
        judged.map_err(|message| ErrorKind::Certificate.at(&declaration.span, message))
    })
}

impl Program {
    /// Compiles T-Prolog, and checks the result.
    pub fn compile(source: &str) -> Result<Program, Error> {
        let (mut terms, source) = (Terms::default(), compiler::parse::parse(source)?);
        let Elaborated { signature, predicates, query } = elaborate(&source, &mut terms)?;
        let query = query.ok_or_else(|| {
            ErrorKind::Syntax.at(&source.end, "the program has no query: end it with `?- goal.`")
        })?;
        Program::load(
            compiler::translate::translate(signature, &predicates, query, &mut terms),
            terms,
        )
    }

    /// Reads TWAM code, and checks it.
    pub fn read(source: &str) -> Result<Program, Error> {
        let mut terms = Terms::default();
        Program::load(text::read::read(source, &mut terms)?, terms)
    }

    /// The signature that the code is certified against.
    pub fn lf(&self) -> String {
        let program = &self.checked.program;
        Printer(&self.checked.lf.terms).lf(&program.signature, Some(&program.query))
    }

    /// The code as text, which `read` takes.
    pub fn twam(&self) -> String {
        Printer(&self.checked.lf.terms).twam(&self.checked.program)
    }

    pub fn solve(&self, options: &Options) -> Answers<'_> {
        let limits = Limits::starting_now(options.timeout, options.memory);
        Answers {
            program: self,
            limits,
            machine: Some(Machine::new(&self.code, limits, options.proofs)),
        }
    }

    fn load(program: kernel::syntax::Program, terms: Terms) -> Result<Program, Error> {
        let checked = check(program, terms)?;
        Ok(Program { code: machine::erase::erase(&checked), checked })
    }

    fn next_answer(&self, machine: &mut Machine, limits: &Limits) -> Result<Option<Answer>, Stop> {
        limits.check_time()?;
        if !machine.run()? {
            return Ok(None);
        }
        let name = |shape: usize| {
            self.checked
                .lf
                .terms
                .name(self.code.names[shape].expect("a term's shape is a constructor"))
        };
        let view = |word, arguments: &mut Vec<_>| machine.view(word, arguments).map(name);
        let bindings = Writer::new(limits.text_bytes()).bindings(
            &self.checked,
            |index| machine.answer(index),
            view,
        )?;
        let Some(path) = machine.path() else {
            return Ok(Some(Answer { bindings, proofs: Vec::new() }));
        };
        let proved = replay::prove(&self.checked, path, limits)?;
        if proved.bindings != bindings {
            return Err(Stop::Unconfirmed(
                "the proof is of another answer than the machine's".to_owned(),
            ));
        }
        Ok(Some(proved))
    }
}

impl Default for Options {
    fn default() -> Self {
        Options { timeout: Duration::from_secs(60), memory: 1 << 30, proofs: false }
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.program.next_answer(self.machine.as_mut()?, &self.limits).transpose();
        if !matches!(next, Some(Ok(_))) {
            self.machine = None;
        }
        next
    }
}
