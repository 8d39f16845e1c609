//! What a handler knows when every `raise` that can reach it is in sight.
//!
//! The library raises neither `Exit` nor a program's own exceptions. So if a `try` body calls
//! nothing that the run does not follow, such a handler starts where one of the body's raises is.

use catalyst_frontend::core::{Case, ConstructorId, PatternKind, Type, VarId};
use catalyst_specs::logic::Term;

use super::Checker;
use super::path::{End, Path};
use super::value::Value;

/// The modules whose functions run no code of the program but the callbacks that they are given.
const PLAIN_MODULES: [&str; 6] = ["Array", "Bytes", "Char", "List", "Stdlib", "String"];

/// An entry in the log of what may raise.
#[derive(Clone)]
pub(super) enum Raise {
    Of(Exception, Path),
    /// A call of a recursive function, whose raises were logged when its copy was made.
    Within(usize),
    Anything,
}

pub(super) type Exception = (ConstructorId, Vec<Term>);

/// Where the logs stood at some point of the run.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    raises: usize,
    instances: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn raise(&mut self, exception: &Term) {
        self.raises.push(match self.exceptions.get(exception) {
            Some(known) => Raise::Of(known.clone(), self.path.clone()),
            None => Raise::Anything,
        });
    }

    pub(super) fn may_raise_anything(&mut self) {
        self.raises.push(Raise::Anything);
    }

    /// For a call that is known only by the callee's spec.
    pub(super) fn may_raise_in(&mut self, callee: Option<VarId>) {
        let is_plain = |var: VarId| {
            let variable = self.program.variable(var);
            let arrows = std::iter::successors(variable.ty.as_arrow(), |(_, to)| to.as_arrow());
            let mut params = arrows.map(|(from, _)| from);
            self.index.is_library(var)
                && variable.copy_of.is_none()
                && PLAIN_MODULES.contains(&&*self.program.unit(variable.unit).name)
                && &*variable.name != "exit"
                && !params.any(|ty| ty.any(&mut |part| part.as_arrow().is_some()))
        };
        if !callee.is_some_and(is_plain) {
            self.may_raise_anything();
        }
    }

    pub(super) fn mark_raises(&self) -> Mark {
        Mark { raises: self.raises.len(), instances: self.instances.len() }
    }

    /// Takes back what was logged for code that does not run here. If that code was the first to
    /// reach a member of an older recursive group, its raises are lost to the calls that do.
    pub(super) fn retract_raises(&mut self, mark: Mark) {
        let mut retracted = self.raises.drain(mark.raises..);
        if retracted.any(|raise| matches!(raise, Raise::Within(at) if at < mark.instances)) {
            drop(retracted);
            self.may_raise_anything();
        }
    }

    /// For each handler, the raises since `mark` that can reach it, with their arguments. There are
    /// none for a handler that may be reached in some other way.
    pub(super) fn sources(&mut self, mark: Mark, handlers: &[Case]) -> Vec<Vec<End<'a>>> {
        // A guard runs code between a raise and the handlers further on.
        if handlers.iter().any(|handler| handler.guard.is_some()) {
            self.may_raise_anything();
        }
        let log = &self.raises[mark.raises..];
        let is_in_sight = log.iter().all(|raise| match raise {
            Raise::Of((id, _), _) => self.index.is_distinct_exception(*id),
            Raise::Within(instance) => *instance >= mark.instances,
            Raise::Anything => false,
        });
        let of = |handler: &Case| match handler.pattern.kind {
            PatternKind::Construct(caught, _) if is_in_sight && self.is_programs_own(caught) => {
                let source = |raise: &Raise| match raise {
                    Raise::Of((id, args), path) if *id == caught => {
                        Some((path.clone(), Value::Term(Term::tuple(args.clone()))))
                    }
                    _ => None,
                };
                log.iter().filter_map(source).collect()
            }
            _ => Vec::new(),
        };
        handlers.iter().map(of).collect()
    }

    fn is_programs_own(&self, id: ConstructorId) -> bool {
        let constructor = self.program.constructor(id);
        self.index.is_distinct_exception(id)
            && constructor.fields.iter().all(|field| !field.mutable && field.ty != Type::Unknown)
            && (&*constructor.name == "Exit"
                || !self.program.is_library_file(constructor.span.file))
    }
}
