//! Exceptional outcomes: where the code in a `try` may raise, and so what its handlers know.
//!
//! If the body calls nothing that the run does not follow, a handler starts where one of the body's
//! raises is. A plain library function counts as a raise of `Not_found` or `Failure`, and raises
//! neither `Exit` nor a program's own exceptions.

use catalyst_frontend::core::{Case, ConstructorId, PatternKind, Type, TypeId, VarId};
use catalyst_specs::logic::{RelationId, Set, SetKind, Term};

use super::Checker;
use super::instantiate::{ground_relation, relation_with};
use super::path::{End, Path};
use super::value::Value;
use crate::exact::is_exact;

/// The modules whose functions run no code of the program but the callbacks that they are given.
const PLAIN_MODULES: [&str; 6] = ["Array", "Bytes", "Char", "List", "Stdlib", "String"];

/// A handler that more calls of the library can reach learns nothing from them.
const MOST_LIBRARY_SOURCES: usize = 16;

/// An entry in the log of what may raise.
#[derive(Clone)]
pub(super) enum Raise {
    Of(Exception, Path),
    /// A call that may raise any of the library's exceptions.
    Library(Path),
    /// A call of a recursive function, whose raises were logged when its copy was made.
    Within(usize),
    /// Some raises of that recursive function were logged for code that does not run here.
    Lost(usize),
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
    pub(super) fn may_raise_in(&mut self, callee: Option<VarId>, args: &[Value<'a>]) {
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
        let Some(callee) = callee.filter(|var| is_plain(*var)) else {
            return self.may_raise_anything();
        };
        let path = self.aside(|checker| {
            let condition = checker.raise_condition(callee, args);
            checker.assume(condition.unwrap_or_else(|| Term::bool(true)));
            checker.path.clone()
        });
        self.raises.push(Raise::Library(path));
    }

    /// What holds if this library function raises `Not_found` or `Failure`, where that is known.
    fn raise_condition(&self, callee: VarId, args: &[Value<'a>]) -> Option<Term> {
        let ([key, list], "List.assoc") = (args, &*self.name_of(callee)) else { return None };
        let (key, list) = (key.as_term()?, list.as_term()?);
        let Type::Con(TypeId::LIST, elements) = &list.ty else { return None };
        is_exact(self.program, &key.ty).then_some(())?;
        let first = ground_relation(self.specs, RelationId::FST, &elements[0])?;
        let keys = relation_with(self.specs, RelationId::MEM, &list.ty, vec![first])?;
        let row = keys.row.clone();
        Some(Set::new(SetKind::Apply(keys, list), row, false).contains(key).negated())
    }

    pub(super) fn mark_raises(&self) -> Mark {
        Mark { raises: self.raises.len(), instances: self.instances.len() }
    }

    /// Takes back what was logged for code that does not run here. If that code was the first to
    /// reach a member of an older recursive group, its raises are lost to the calls that do.
    pub(super) fn retract_raises(&mut self, mark: Mark) {
        let instances = self.raises.drain(mark.raises..).filter_map(|raise| match raise {
            Raise::Within(instance) | Raise::Lost(instance) => Some(instance),
            _ => None,
        });
        let oldest = instances.min().filter(|instance| *instance < mark.instances);
        self.raises.extend(oldest.map(Raise::Lost));
    }

    /// For each handler, the raises since `mark` that can reach it, with their arguments. There are
    /// none for a handler that may be reached in some other way.
    pub(super) fn sources(&mut self, mark: Mark, handlers: &[Case]) -> Vec<Vec<End<'a>>> {
        // A guard runs code between a raise and the handlers further on.
        if handlers.iter().any(|handler| handler.guard.is_some()) {
            self.may_raise_anything();
        }
        let log = self.raises[mark.raises..].to_vec();
        let is_in_sight = log.iter().all(|raise| match raise {
            Raise::Of((id, _), _) => self.index.is_distinct_exception(*id),
            Raise::Library(_) => true,
            Raise::Within(instance) => *instance >= mark.instances,
            Raise::Lost(_) | Raise::Anything => false,
        });
        let of = |handler: &Case| match handler.pattern.kind {
            PatternKind::Construct(caught, _) if is_in_sight => self.raises_of(caught, &log),
            _ => Vec::new(),
        };
        handlers.iter().map(of).collect()
    }

    fn raises_of(&mut self, caught: ConstructorId, log: &[Raise]) -> Vec<End<'a>> {
        let is_own = self.is_programs_own(caught);
        let calls = log.iter().filter(|raise| matches!(raise, Raise::Library(_))).count();
        if !is_own && (!self.is_raised_only_by_calls(caught) || calls > MOST_LIBRARY_SOURCES) {
            return Vec::new();
        }
        let fields = self.program.constructor(caught).fields.iter();
        let payload = Type::Tuple(fields.map(|field| field.ty.clone()).collect());
        let source = |raise: &Raise| match raise {
            Raise::Of((id, _), _) if *id != caught => None,
            Raise::Of((_, args), path) if is_own => {
                Some((path.clone(), Value::Term(Term::tuple(args.clone()))))
            }
            // The library's messages are not the same in every version.
            Raise::Of(_, path) | Raise::Library(path) if !is_own => {
                Some((path.clone(), Value::Term(self.fresh("argument", &payload))))
            }
            _ => None,
        };
        let sources: Vec<End> = log.iter().filter_map(source).collect();
        // A local exception of a polymorphic function is a different one at each type.
        let is_one_type = sources.iter().all(|(_, args)| args.ty() == sources[0].1.ty());
        if is_one_type { sources } else { Vec::new() }
    }

    /// Whether it is one of the library's exceptions that no operator, match or assertion raises.
    fn is_raised_only_by_calls(&self, id: ConstructorId) -> bool {
        let constructor = self.program.constructor(id);
        matches!(&*constructor.name, "Not_found" | "Failure")
            && self.index.is_distinct_exception(id)
            && self.program.is_library_file(constructor.span.file)
    }

    fn is_programs_own(&self, id: ConstructorId) -> bool {
        let constructor = self.program.constructor(id);
        self.index.is_distinct_exception(id)
            && constructor.fields.iter().all(|field| !field.mutable && field.ty != Type::Unknown)
            && (&*constructor.name == "Exit"
                || !self.program.is_library_file(constructor.span.file))
    }
}
