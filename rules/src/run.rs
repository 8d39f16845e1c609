//! One evaluation of a program: its input, the host's functions and its limits.

use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::time::Instant;

use catalyst_smt::SolverChoice;

use crate::definitions::Meaning;
use crate::error::{Error, ErrorKind, Outcome, count};
use crate::eval::{Context, Host, Outside, evaluate};
use crate::ir::FunctionId;
use crate::model::Model;
use crate::program::Program;
use crate::read;
use crate::table::Table;
use crate::term::Term;
use crate::value::{Value, Values};

const MAX_THREADS: usize = 256;

/// A run that has not started. `'h` is how long the host's functions may borrow.
pub struct Run<'p, 'h> {
    program: &'p Program,
    context: Context,
    /// The rows that were added to each relation, end to end.
    given: Vec<Vec<Value>>,
    functions: Functions<'h>,
}

type HostFunction<'h> = Box<dyn FnMut(&[Term]) -> Result<Term, String> + 'h>;

#[derive(Default)]
struct Functions<'h>(RefCell<Vec<(FunctionId, HostFunction<'h>)>>);

impl<'p, 'h> Run<'p, 'h> {
    pub(crate) fn new(program: &'p Program) -> Self {
        let store = program.constants.fork();
        let context = Context::new(program.defs.clone(), program.set_clauses.clone(), store);
        let given = vec![vec![]; program.defs.relations.len()];
        Self { program, context, given, functions: Functions::default() }
    }

    /// Adds a fact to any declared relation.
    pub fn add(&mut self, relation: &str, args: &[Term]) -> Result<(), Error> {
        let id = self.program.relation(relation)?;
        let columns = &self.program.defs.relations[id].columns;
        if args.len() != columns.len() {
            let wanted = count(columns.len(), "column");
            let message = format!("`{relation}` has {wanted}, but this fact has {}", args.len());
            return Err(*Error::new(ErrorKind::Input, message));
        }
        let mut row = Values::new();
        for (arg, ty) in args.iter().zip(columns) {
            row.push(arg.intern(&self.context, ty).ok_or_else(|| {
                let (column, ty) = (row.len() + 1, self.program.defs.show(ty));
                let message = format!("column {column} of `{relation}` is `{ty}`, but got {arg:?}");
                Error::new(ErrorKind::Input, message)
            })?);
        }
        self.given[id].extend(if row.is_empty() { &[Value::UNIT][..] } else { &row });
        Ok(())
    }

    /// Adds a fact for each line of tab-separated terms. An error's place is in `text`.
    pub fn add_tsv(&mut self, relation: &str, text: &str) -> Result<(), Error> {
        let id = self.program.relation(relation)?;
        let rows = read::tab_separated(&mut self.context, id, text)?;
        self.given[id].extend(rows);
        Ok(())
    }

    /// Gives the body of a `@host fun`. It is called on this thread, once for each distinct list
    /// of arguments. An `Err` ends the run. A run with such a function uses one thread.
    pub fn function(
        &mut self,
        name: &str,
        body: impl FnMut(&[Term]) -> Result<Term, String> + 'h,
    ) -> Result<(), Error> {
        match self.program.defs.meaning(name) {
            Some(Meaning::Function(id)) if self.program.defs.functions[id].body.is_none() => {
                let functions = self.functions.0.get_mut();
                functions.retain(|(other, _)| *other != id);
                functions.push((id, Box::new(body)));
                Ok(())
            }
            _ => Err(*Error::new(ErrorKind::Input, format!("there is no `@host fun {name}`"))),
        }
    }

    /// The default is one, the caller's. Others start only when there is enough work for them.
    pub fn threads(&mut self, count: NonZeroUsize) {
        self.context.threads = count.get().min(MAX_THREADS);
    }

    /// The run ends with [`ErrorKind::Timeout`] if it has no fixpoint by then.
    pub fn deadline(&mut self, deadline: Instant) {
        self.context.deadline = Some(deadline);
    }

    pub fn solver(&mut self, choice: SolverChoice) {
        self.context.solvers.choice = choice;
    }

    /// Where the program's calls of `print` go. By default they go nowhere.
    pub fn on_print(&mut self, print: impl Fn(&str) + Send + Sync + 'static) {
        self.context.printer = Some(Box::new(print));
    }

    /// Derives all that follows.
    pub fn finish(self) -> Result<Model<'p>, Error> {
        let Run { program, mut context, given, mut functions } = self;
        let has_host = !functions.0.get_mut().is_empty();
        if has_host {
            context.threads = 1;
        }
        let mut tables: Vec<Table> = context.tables(context.threads);
        program.facts.iter().for_each(|fact| tables[fact.relation].insert(&fact.row));
        for (table, rows) in tables.iter_mut().zip(given) {
            table.insert_all(&rows);
        }
        let host = has_host.then_some(&functions as &dyn Host);
        let outside = Outside { top: None, host, parallel: context.threads > 1, depth: 0 };
        evaluate(&context, &program.strata, &mut tables, outside)?;
        context.printer = None;
        context.solvers.stop();
        Ok(Model { program, context, tables })
    }
}

impl Host for Functions<'_> {
    fn call(&self, context: &Context, function: FunctionId, args: &[Value]) -> Outcome<Value> {
        let declared = &context.defs.functions[function];
        let fail =
            |kind, what: String| Error::new(kind, format!("the host's `{}` {what}", declared.name));
        let mut functions = self.0.borrow_mut();
        let Some((_, body)) = functions.iter_mut().find(|(id, _)| *id == function) else {
            return Err(fail(ErrorKind::Input, "was not given".to_owned()));
        };
        let args: Vec<_> = args.iter().map(|arg| Term::of(context, *arg)).collect();
        let result =
            body(&args).map_err(|why| fail(ErrorKind::Evaluation, format!("failed: {why}")))?;
        context.check_deadline()?;
        result.intern(context, &declared.signature.result).ok_or_else(|| {
            let wanted = context.defs.show(&declared.signature.result);
            fail(ErrorKind::Input, format!("gave {result:?}, which is not `{wanted}`"))
        })
    }
}
