//! Values as the host sees them.

use crate::definitions::{Role, Shape};
use crate::eval::Context;
use crate::ir::Symbol;
use crate::print::Printer;
use crate::stack::deeper;
use crate::types::{Type, TypeId};
use crate::value::{Node, Value, Values, View};

/// A value that goes into a run or comes out of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    Bool(bool),
    I32(i32),
    I64(i64),
    F32(f32),
    F64(f64),
    String(String),
    List(Vec<Term>),
    Tuple(Vec<Term>),
    /// A variant, `some` and `none` among them. A record has its type's name and its fields in order.
    Constructor(String, Vec<Term>),
    /// A value of a `@host type`: any number that means something to the host.
    Opaque(usize),
    /// A formula, a model, an opaque set or a rule set, as text. It cannot go into a run.
    Other(String),
}

impl From<bool> for Term {
    fn from(value: bool) -> Self {
        Term::Bool(value)
    }
}

impl From<i32> for Term {
    fn from(value: i32) -> Self {
        Term::I32(value)
    }
}

impl From<&str> for Term {
    fn from(value: &str) -> Self {
        Term::String(value.to_owned())
    }
}

impl Term {
    pub(crate) fn of(context: &Context, value: Value) -> Term {
        let all =
            |values: &[Value]| deeper(|| values.iter().map(|it| Term::of(context, *it)).collect());
        let other = || Term::Other(Printer::new(context).value(value, None));
        match context.store.view(value) {
            View::I32(number) => Term::I32(number),
            View::Apply(Symbol::TRUE | Symbol::FALSE, _) => Term::Bool(value == Value::TRUE),
            View::Apply(Symbol::NIL | Symbol::CONS, _) => {
                let items: Vec<_> = context.store.items(value).collect();
                let end = items.iter().fold(value, |list, _| context.store.args(list)[1]);
                if end == Value::NIL { Term::List(all(&items)) } else { other() }
            }
            View::Apply(symbol, args) => match context.defs.constructor(symbol) {
                it if it.role == Role::Tuple => Term::Tuple(all(args)),
                it if it.is_formula() => other(),
                it => Term::Constructor(it.name.to_string(), all(args)),
            },
            View::Other(Node::I64(number)) => Term::I64(*number),
            View::Other(Node::F32(bits)) => Term::F32(f32::from_bits(*bits)),
            View::Other(Node::F64(bits)) => Term::F64(f64::from_bits(*bits)),
            View::Other(Node::String(text)) => Term::String(text.to_string()),
            View::Other(Node::Opaque(number)) => Term::Opaque(*number),
            View::Other(_) => other(),
        }
    }

    /// The value, if the term has this type.
    pub(crate) fn intern(&self, context: &Context, ty: &Type) -> Option<Value> {
        use Type::Number;
        let (store, defs) = (&context.store, &context.defs);
        let apply = |symbol: Symbol, args: &[Term]| {
            let types = Some(defs.fields(symbol, ty)).filter(|types| types.len() == args.len())?;
            let values = args.iter().zip(&types).map(|(arg, ty)| arg.intern(context, ty));
            Some(store.apply(symbol, &deeper(|| values.collect::<Option<Values>>())?))
        };
        match (self, ty.head()?, ty.args()) {
            (Term::Bool(truth), TypeId::BOOL, _) => Some(Value::from(*truth)),
            (Term::I32(number), TypeId::BV, [Number(32)]) => Some(store.i32(*number)),
            (Term::I64(number), TypeId::BV, [Number(64)]) => Some(store.i64(*number)),
            (Term::F32(number), TypeId::FP, [Number(8), Number(24)]) => Some(store.f32(*number)),
            (Term::F64(number), TypeId::FP, [Number(11), Number(53)]) => Some(store.f64(*number)),
            (Term::String(text), TypeId::STRING, _) => Some(store.string(&**text)),
            (Term::List(items), TypeId::LIST, [item]) => {
                let items = items.iter().map(|term| term.intern(context, item));
                Some(store.list(&items.collect::<Option<Vec<_>>>()?))
            }
            (Term::Tuple(parts), TypeId::TUPLE, _) => apply(Symbol::TUPLE, parts),
            (Term::Constructor(name, args), id, _) if id != TypeId::TUPLE => apply(
                *defs.variants(ty)?.iter().find(|it| *defs.constructor(**it).name == **name)?,
                args,
            ),
            (Term::Opaque(number), id, _) if matches!(defs.ty(id).shape, Shape::Host) => {
                Some(store.intern(Node::Opaque(*number)))
            }
            _ => None,
        }
    }
}
