//! Symbolic values, and the environments that hold them.

use std::rc::Rc;

use catalyst_frontend::core::{ConstructorId, Expr, Language, Primitive, Type, TypeMap, VarId};
use catalyst_specs::logic::{Substitution, Term, TermKind};
use catalyst_syntax::Span;

use super::cells::{CellId, Site};
use super::continuation::Continuation;
use super::contract::Contract;
use crate::{Subject, Through};

#[derive(Clone)]
pub(super) enum Value<'a> {
    /// A function that is only a term may be called with anything, and may return anything.
    Term(Term),
    Tuple(Rc<[Value<'a>]>),
    Closure(Rc<Closure<'a>>),
    /// A record with mutable fields, all of whose uses are in sight.
    Record(Rc<Record>),
}

#[derive(Clone)]
pub(super) struct Closure<'a> {
    pub callee: Callee<'a>,
    /// The callee's type, before any of `args`.
    pub ty: Type,
    /// Fewer than the callee takes.
    pub args: Vec<Value<'a>>,
}

#[derive(Clone)]
pub(super) enum Callee<'a> {
    /// `global` is set if this is a whole top-level function, and so holds no other closure.
    Lambda {
        code: &'a Expr,
        env: Env<'a>,
        global: Option<VarId>,
    },
    /// A recursive function with no spec, seen from outside its group.
    Recursive {
        group: &'a [(VarId, Expr)],
        member: usize,
        env: Env<'a>,
        global: Option<VarId>,
    },
    /// The same, seen from inside.
    Recurring {
        instance: usize,
        member: usize,
    },
    /// A parameter of such a function, with the values of the other parameters.
    Continuation(Continuation, Vec<Term>),
    Contract(Rc<Contract<'a>>),
    Primitive {
        primitive: &'a Primitive,
        frame: Rc<Frame>,
        span: Span,
    },
    /// The function whose condition holds. One does.
    OneOf(Vec<(Term, Value<'a>)>),
    /// One of these, or a function that cannot be seen. A call owes what each does, and shows nothing.
    MaybeShadowed(Vec<Value<'a>>),
}

pub(super) struct Record {
    pub constructor: ConstructorId,
    pub ty: Type,
    pub site: Site,
    pub fields: Vec<Slot>,
}

pub(super) enum Slot {
    Fixed(Term),
    Mutable(CellId),
}

#[derive(Clone)]
pub(super) struct Env<'a> {
    bindings: Option<Rc<Link<'a>>>,
    /// The instance at which the code is running.
    pub types: Rc<TypeMap>,
    pub frame: Rc<Frame>,
}

struct Link<'a> {
    var: VarId,
    value: Value<'a>,
    rest: Option<Rc<Link<'a>>>,
}

/// Whose code is running. It goes with the text, so a callback keeps its own.
#[derive(Clone)]
pub(super) struct Frame {
    pub subject: Subject,
    pub language: Language,
    /// The code's obligations are checked elsewhere, for any argument.
    pub is_muted: bool,
    /// For muted code, the call through which `subject` reached it.
    pub through: Option<Through>,
    /// The code is in a definition with a spec.
    pub has_spec: bool,
    /// The code is in a definition whose specs are all assumed.
    pub is_trusted: bool,
    /// For library code, where the user's code called it.
    pub site: Option<Span>,
    /// The code only passes the user's arguments on, as SML's `div` does to the primitive.
    pub forwards: bool,
    /// How many of the user's top-level functions were entered to get here.
    pub depth: u32,
    /// The other definitions that fail with this code, such as those whose calls led to a hidden
    /// function.
    pub callers: Vec<VarId>,
}

impl Frame {
    /// The frame of a top-level definition that is checked for its own sake.
    pub fn of(subject: Subject, language: Language) -> Frame {
        Frame {
            subject,
            language,
            is_muted: false,
            through: None,
            has_spec: false,
            is_trusted: false,
            site: None,
            forwards: false,
            depth: 0,
            callers: Vec::new(),
        }
    }

    /// Whether this is another definition's code, at a type that its own check does not cover.
    pub fn is_uncovered(&self) -> bool {
        self.through.is_some_and(|through| !through.is_covered)
    }

    /// The same code, run only for what can be learnt from it.
    pub fn silenced(&self) -> Frame {
        Frame { is_muted: true, through: None, ..self.clone() }
    }
}

impl<'a> Value<'a> {
    pub fn closure(callee: Callee<'a>, ty: Type) -> Self {
        Value::Closure(Rc::new(Closure { callee, ty, args: Vec::new() }))
    }

    pub fn unit() -> Self {
        Value::Term(Term::tuple(Vec::new()))
    }

    pub fn ty(&self) -> Type {
        match self {
            Value::Term(term) => term.ty.clone(),
            Value::Tuple(parts) => Type::Tuple(parts.iter().map(Value::ty).collect()),
            Value::Closure(closure) => result_type(&closure.ty, closure.args.len()),
            Value::Record(record) => record.ty.clone(),
        }
    }

    /// The value as a term, if it holds no closure and no tracked record.
    pub fn as_term(&self) -> Option<Term> {
        match self {
            Value::Term(term) => Some(term.clone()),
            Value::Tuple(parts) => {
                parts.iter().map(Value::as_term).collect::<Option<_>>().map(Term::tuple)
            }
            Value::Closure(_) | Value::Record(_) => None,
        }
    }

    /// Whether the two are certainly one value.
    pub fn is(&self, other: &Value<'a>) -> bool {
        match (self, other) {
            (Value::Closure(a), Value::Closure(b)) => Rc::ptr_eq(a, b),
            (Value::Record(a), Value::Record(b)) => Rc::ptr_eq(a, b),
            (Value::Tuple(a), Value::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(&**b).all(|(a, b)| a.is(b))
            }
            _ => self.as_term().is_some_and(|term| Some(term) == other.as_term()),
        }
    }

    pub fn component(&self, index: usize, ty: &Type) -> Option<Value<'a>> {
        match self {
            Value::Tuple(parts) => parts.get(index).cloned(),
            Value::Term(term) => Some(Value::Term(project(term, index, ty)?)),
            Value::Closure(_) | Value::Record(_) => None,
        }
    }

    /// Changes each function in it that a spec describes as a part of a value.
    pub fn with_contracts(&self, change: &impl Fn(&mut Contract<'a>)) -> Value<'a> {
        match self {
            Value::Tuple(parts) => {
                Value::Tuple(parts.iter().map(|part| part.with_contracts(change)).collect())
            }
            Value::Closure(closure) => {
                let mut closure = Closure::clone(closure);
                if let Callee::Contract(contract) = &mut closure.callee {
                    change(Rc::make_mut(contract));
                }
                Value::Closure(Rc::new(closure))
            }
            Value::Term(_) | Value::Record(_) => self.clone(),
        }
    }

    /// The same value, in whose code nothing is left to another definition's own check.
    pub fn uncovered(&self) -> Value<'a> {
        let mut closure = match self {
            Value::Tuple(parts) => {
                return Value::Tuple(parts.iter().map(Value::uncovered).collect());
            }
            Value::Term(_) | Value::Record(_) => return self.clone(),
            Value::Closure(closure) => Closure::clone(closure),
        };
        let each = |value: &mut Value<'a>| *value = value.uncovered();
        let uncover = |env: &mut Env<'a>| {
            Rc::make_mut(&mut env.frame).through.iter_mut().for_each(|it| it.is_covered = false)
        };
        closure.args.iter_mut().for_each(each);
        match &mut closure.callee {
            Callee::Lambda { env, .. } | Callee::Recursive { env, .. } => uncover(env),
            Callee::Contract(contract) => Rc::make_mut(contract).inner.iter_mut().for_each(each),
            Callee::MaybeShadowed(candidates) => candidates.iter_mut().for_each(each),
            Callee::OneOf(choices) => choices.iter_mut().for_each(|(_, choice)| each(choice)),
            Callee::Recurring { .. } | Callee::Continuation(..) | Callee::Primitive { .. } => {}
        }
        Value::Closure(Rc::new(closure))
    }

    /// A polymorphic value at one of its instances.
    pub fn at(&self, ty: &Type) -> Value<'a> {
        let own = self.ty();
        if own == *ty {
            return self.clone();
        }
        // Under polymorphic recursion, the type of a call need not be an instance of the copy's.
        if let Value::Closure(closure) = self
            && matches!(closure.callee, Callee::Recurring { .. })
            && closure.args.is_empty()
        {
            return Value::closure(closure.callee.clone(), ty.clone());
        }
        let mut map = TypeMap::default();
        own.matches(ty, &mut map);
        self.substitute(&map)
    }

    fn substitute(&self, map: &TypeMap) -> Value<'a> {
        match self {
            Value::Term(term) => Value::Term(
                Substitution { types: map.clone(), ..Substitution::default() }.term(term),
            ),
            Value::Tuple(parts) => {
                Value::Tuple(parts.iter().map(|part| part.substitute(map)).collect())
            }
            Value::Record(_) => self.clone(),
            Value::Closure(closure) => {
                let mut closure = Closure::clone(closure);
                closure.ty = closure.ty.substitute(map);
                closure.args = closure.args.iter().map(|arg| arg.substitute(map)).collect();
                match &mut closure.callee {
                    Callee::Lambda { env, .. } | Callee::Recursive { env, .. } => {
                        *env = env.at(map)
                    }
                    Callee::MaybeShadowed(candidates) => {
                        candidates.iter_mut().for_each(|one| *one = one.substitute(map))
                    }
                    Callee::OneOf(choices) => {
                        choices.iter_mut().for_each(|(_, choice)| *choice = choice.substitute(map))
                    }
                    Callee::Contract(contract) => {
                        let Contract { inner, code, .. } = Rc::make_mut(contract);
                        inner.iter_mut().chain(code).for_each(|it| *it = it.substitute(map));
                    }
                    Callee::Recurring { .. }
                    | Callee::Continuation(..)
                    | Callee::Primitive { .. } => {}
                }
                Value::Closure(Rc::new(closure))
            }
        }
    }
}

impl<'a> Env<'a> {
    pub fn new(frame: Frame) -> Self {
        Env { bindings: None, types: Rc::default(), frame: Rc::new(frame) }
    }

    pub fn bind(&mut self, var: VarId, value: Value<'a>) {
        self.bindings = Some(Rc::new(Link { var, value, rest: self.bindings.take() }));
    }

    pub fn get(&self, var: VarId) -> Option<&Value<'a>> {
        self.bindings().find(|(bound, _)| *bound == var).map(|(_, value)| value)
    }

    /// Innermost first.
    pub fn bindings(&self) -> impl Iterator<Item = (VarId, &Value<'a>)> {
        std::iter::successors(self.bindings.as_deref(), |link| link.rest.as_deref())
            .map(|link| (link.var, &link.value))
    }

    pub fn ty(&self, ty: &Type) -> Type {
        ty.substitute(&self.types)
    }

    pub fn at(&self, map: &TypeMap) -> Env<'a> {
        let mut types = map.clone();
        types.extend(self.types.iter().map(|(var, ty)| (*var, ty.substitute(map))));
        Env { types: Rc::new(types), ..self.clone() }
    }

    pub fn within(&self, frame: Frame) -> Env<'a> {
        Env { frame: Rc::new(frame), ..self.clone() }
    }

    /// Names a piece of code across runs. Library code has one name for each place that uses it.
    pub fn site(&self, code: &Expr) -> Site {
        (std::ptr::from_ref(code), self.frame.site)
    }
}

/// The type of a function after `count` arguments.
pub(super) fn result_type(ty: &Type, count: usize) -> Type {
    let result = (0..count).try_fold(ty, |ty, _| Some(ty.as_arrow()?.1));
    result.cloned().unwrap_or(Type::Unknown)
}

pub(super) fn param_type(ty: &Type, position: usize) -> Type {
    result_type(ty, position).as_arrow().map_or(Type::Unknown, |(param, _)| param.clone())
}

/// A component of a tuple, unless the term's type is not known to be one.
pub(super) fn project(term: &Term, index: usize, ty: &Type) -> Option<Term> {
    match (&*term.kind, &term.ty) {
        (TermKind::Tuple(parts), _) => parts.get(index).cloned(),
        (_, Type::Tuple(types)) if index < types.len() => {
            Some(Term::new(TermKind::Project(term.clone(), index), ty.clone()))
        }
        _ => None,
    }
}

/// The components of a term that are not tuples, left to right.
pub(super) fn leaves(term: &Term) -> Vec<Term> {
    match &term.ty {
        Type::Tuple(types) => {
            let parts = types.iter().enumerate().filter_map(|(index, ty)| project(term, index, ty));
            parts.flat_map(|part| leaves(&part)).collect()
        }
        _ => vec![term.clone()],
    }
}
