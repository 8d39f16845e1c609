//! The meaning of the library's primitives.

use catalyst_frontend::core::{Language, Literal, Primitive, Type, TypeId};
use catalyst_specs::logic::{Arithmetic, Comparison, Term, TermKind};
use catalyst_syntax::Span;

use super::Checker;
use super::expr::length;
use super::value::{Frame, Value, leaves, param_type};
use crate::Reason;
use crate::exact::is_exact;

const MAX_INT: i128 = (1 << 62) - 1;
const MIN_INT: i128 = -(1 << 62);

pub(super) fn arity(primitive: &Primitive) -> usize {
    match primitive {
        Primitive::Negate | Primitive::Not | Primitive::Raise | Primitive::Length => 1,
        Primitive::Other(name) if matches!(&**name, "pipe" | "apply") => 2,
        // Its type does not show when it runs, since its result may be a function too.
        Primitive::Other(_) => 1,
        _ => 2,
    }
}

impl<'a> Checker<'a> {
    pub(super) fn primitive(
        &mut self,
        primitive: &Primitive,
        ty: &Type,
        values: &[Value<'a>],
        frame: &Frame,
        span: Span,
    ) -> Option<Value<'a>> {
        use Primitive as Kind;
        if let Kind::Other(name) = primitive {
            let (function, argument) = match (&**name, values) {
                ("pipe", [argument, function]) | ("apply", [function, argument]) => {
                    (function, argument)
                }
                ("successor" | "predecessor", [number]) => {
                    let number = self.reify(number);
                    return Some(Value::Term(self.step_by_one(name, &number, frame, span)));
                }
                // The reference escapes, so it may hold any integer.
                ("increment" | "decrement", _) => {
                    let contents = self.fresh("contents", &Type::int());
                    self.step_by_one(name, &contents, frame, span);
                    return Some(self.call_unknown(ty, values));
                }
                _ => return Some(self.call_unknown(ty, values)),
            };
            let result = super::value::result_type(ty, 2);
            return self.joined(&result, |checker, then| {
                checker.apply(function, vec![argument.clone()], span, then)
            });
        }
        let args: Vec<Term> = values.iter().map(|value| self.reify(value)).collect();
        args.iter().for_each(|arg| self.assume_machine_integers(arg));
        let (first, last, operand) = (&args[0], &args[args.len() - 1], param_type(ty, 0));
        let mut compute = |operator: Arithmetic, left: &Term| match operand.is(TypeId::INT) {
            true => self.arithmetic(operator, left, last, frame, span),
            false => {
                // SML's `div` also takes words and other kinds of integer.
                if divides(operator) && !operand.is(TypeId::FLOAT) {
                    let goal = match last.ty.is(TypeId::INT) {
                        true => compare(Comparison::NotEqual, last, &Term::int(0)),
                        false => Term::bool(false),
                    };
                    self.demand(frame, Reason::DivisionByZero, span, goal);
                }
                self.fresh("result", &operand)
            }
        };
        Some(Value::Term(match primitive {
            Kind::Add => compute(Arithmetic::Add, first),
            Kind::Subtract => compute(Arithmetic::Subtract, first),
            Kind::Multiply => compute(Arithmetic::Multiply, first),
            Kind::Negate => compute(Arithmetic::Subtract, &Term::int(0)),
            Kind::Quotient => compute(Arithmetic::Quotient, first),
            Kind::Remainder => compute(Arithmetic::Remainder, first),
            Kind::Divide => compute(Arithmetic::Divide, first),
            Kind::Modulo => compute(Arithmetic::Modulo, first),
            Kind::Not => first.negated(),
            Kind::And => Term::all(args),
            Kind::Or => Term::any(args),
            Kind::Equal => self.equality(first, last, &operand),
            Kind::NotEqual => self.equality(first, last, &operand).negated(),
            Kind::Less => self.order(Comparison::Less, first, last, &operand),
            Kind::LessEqual => self.order(Comparison::LessEqual, first, last, &operand),
            Kind::Greater => self.order(Comparison::Greater, first, last, &operand),
            Kind::GreaterEqual => self.order(Comparison::GreaterEqual, first, last, &operand),
            Kind::Compare if is_exact(self.program, &operand) => {
                let not_less = first.equals(last).choose(Term::int(0), Term::int(1));
                first.compare(Comparison::Less, last).choose(Term::int(-1), not_less)
            }
            Kind::Compare => self.fresh("order", &Type::int()),
            Kind::Same => self.identity(first, last, &operand),
            Kind::NotSame => self.identity(first, last, &operand).negated(),
            Kind::Length => length(first),
            Kind::Raise | Kind::Other(_) => {
                self.raise(first);
                return None;
            }
        }))
    }

    /// With `--overflow`, every integer that an OCaml program holds fits in 63 bits.
    pub(super) fn assume_machine_integers(&mut self, term: &Term) {
        if self.has_machine_integers {
            let integers = leaves(term).into_iter().filter(|leaf| leaf.ty.is(TypeId::INT));
            self.assume(Term::all(integers.map(|integer| fits_in_a_word(&integer))));
        }
    }

    fn step_by_one(&mut self, primitive: &str, number: &Term, frame: &Frame, span: Span) -> Term {
        let operator = match primitive {
            "successor" | "increment" => Arithmetic::Add,
            _ => Arithmetic::Subtract,
        };
        self.assume_machine_integers(number);
        self.arithmetic(operator, number, &Term::int(1), frame, span)
    }

    fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: &Term,
        right: &Term,
        frame: &Frame,
        span: Span,
    ) -> Term {
        if divides(operator) {
            let is_not_zero = compare(Comparison::NotEqual, right, &Term::int(0));
            self.demand(frame, Reason::DivisionByZero, span, is_not_zero.clone());
            if !self.index.may_skip_bounds(frame.site.unwrap_or(span).file) {
                self.assume(is_not_zero);
            }
        }
        let result = left.arithmetic(operator, right);
        // SML raises `Overflow` rather than wrapping, which no spec forbids.
        let wraps = frame.language == Language::OCaml
            && !matches!(operator, Arithmetic::Remainder | Arithmetic::Modulo);
        if !wraps || !self.has_machine_integers {
            return result;
        }
        if self.is_demanded(frame, &Reason::Overflow) {
            self.demand(frame, Reason::Overflow, span, fits_in_a_word(&result));
            return result;
        }
        // Nothing here shows that it fits, and later code takes every integer to.
        let wrapped = self.fresh("result", &Type::int());
        self.assume_machine_integers(&wrapped);
        self.assume(fits_in_a_word(&result).implies(wrapped.equals(&result)));
        wrapped
    }

    fn equality(&mut self, left: &Term, right: &Term, ty: &Type) -> Term {
        for (value, other) in [(left, right), (right, left)] {
            if let TermKind::Construct(id, args) = &*other.kind
                && args.is_empty()
                && self.is_data(&value.ty, *id)
            {
                return value.built_by(*id);
            }
        }
        self.order(Comparison::Equal, left, right, ty)
    }

    fn order(&mut self, comparison: Comparison, left: &Term, right: &Term, ty: &Type) -> Term {
        match is_exact(self.program, ty) {
            true => compare(comparison, left, right),
            false => self.fresh("comparison", &Type::bool()),
        }
    }

    /// `==` implies equality. Only on unboxed scalars does the converse hold.
    fn identity(&mut self, left: &Term, right: &Term, ty: &Type) -> Term {
        let is_constant =
            |term: &Term| matches!(&*term.kind, TermKind::Construct(_, args) if args.is_empty());
        if [TypeId::INT, TypeId::BOOL, TypeId::CHAR].iter().any(|id| ty.is(*id))
            || is_constant(left)
            || is_constant(right)
        {
            return self.equality(left, right, ty);
        }
        let is_same = self.fresh("same", &Type::bool());
        self.assume(is_same.implies(left.equals(right)));
        is_same
    }
}

fn divides(operator: Arithmetic) -> bool {
    !matches!(operator, Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply)
}

/// Folds constants, so that `compare a b < 0` becomes `a < b` and needs no arithmetic.
pub(super) fn compare(comparison: Comparison, left: &Term, right: &Term) -> Term {
    let integer = |term: &Term| match &*term.kind {
        TermKind::Literal(Literal::Int(value)) => Some(*value),
        _ => None,
    };
    match (&*left.kind, integer(left), integer(right)) {
        (_, Some(a), Some(b)) => Term::bool(match comparison {
            Comparison::Equal => a == b,
            Comparison::NotEqual => a != b,
            Comparison::Less => a < b,
            Comparison::LessEqual => a <= b,
            Comparison::Greater => a > b,
            Comparison::GreaterEqual => a >= b,
        }),
        (TermKind::If(test, yes, no), _, Some(_)) if integer(yes).is_some() => {
            let otherwise = compare(comparison, no, right);
            match compare(comparison, yes, right).as_bool() {
                Some(true) => Term::any([test.clone(), otherwise]),
                _ => Term::all([test.negated(), otherwise]),
            }
        }
        _ => left.compare(comparison, right),
    }
}

fn fits_in_a_word(term: &Term) -> Term {
    Term::all([
        compare(Comparison::GreaterEqual, term, &Term::int(MIN_INT)),
        compare(Comparison::LessEqual, term, &Term::int(MAX_INT)),
    ])
}
