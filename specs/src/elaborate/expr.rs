//! Formulas, terms and sets, apart from operators, calls and data.

use catalyst_frontend::core::{ConstructorId, Literal, Type, TypeId};
use catalyst_syntax::{Diagnostic, Span};

use super::abbreviations::has_returns;
use super::context::{Context, distinct, sort_error};
use super::{Failure, Result};
use crate::codes;
use crate::logic::{
    self, Arithmetic, Comparison, Name, Node, Quantifier, Set, SetKind, SetOperator, Term, TermKind,
};
use crate::syntax::ast::{Binder, Expr, ExprKind, MAX_DEPTH, Operator, Word};

/// The most elements of a list or a set, and the most cases: each nests the term one deeper.
pub const MAX_WIDTH: usize = 1_000;

pub enum Value {
    Term(Term),
    Set(Set),
}

impl Context<'_, '_> {
    pub fn formula(&mut self, expr: &Expr) -> Result<Term> {
        self.typed(expr, &Type::bool(), "a condition must have type")
    }

    /// For `role`, see [`Context::expect`].
    pub fn typed(&mut self, expr: &Expr, ty: &Type, role: &str) -> Result<Term> {
        let term = self.term(expr, Some(ty))?;
        self.expect(expr.span, &term.ty, ty, role)?;
        Ok(term)
    }

    /// `hint` only chooses among constructors of one name.
    pub fn term(&mut self, expr: &Expr, hint: Option<&Type>) -> Result<Term> {
        let value = self.value(expr, hint)?;
        self.as_term(value, expr.span)
    }

    pub fn set(&mut self, expr: &Expr) -> Result<Set> {
        let value = self.value(expr, None)?;
        self.as_set(value, expr.span)
    }

    pub fn as_term(&self, value: Value, span: Span) -> Result<Term> {
        let Value::Term(term) = value else {
            let message = format!("{} is a set, but a value is needed here", self.quote(span));
            return Err(Diagnostic::error(codes::SORT, span, message)
                .with_note("sets take `U`, `inter`, `-` and `X`, and compare by `=`, `C=` and `in`")
                .into());
        };
        Ok(term)
    }

    pub fn as_set(&self, value: Value, span: Span) -> Result<Set> {
        let term = match value {
            Value::Set(set) => return Ok(set),
            Value::Term(term) => term,
        };
        let ([shown], written) = (self.show([&term.ty]), self.quote(span));
        let message = format!("{written} is a value of type `{shown}`, but a set is needed here");
        let inner = written.trim_matches('`');
        let note = match self.all.unifier.head(&term.ty) {
            ty if ty.is(TypeId::LIST) => format!("its members are `Rmem({inner})`"),
            ty if ty.is(TypeId::OPTION) => format!("its content is `Ropt({inner})`"),
            _ => format!("the set of it alone is `{{{inner}}}`"),
        };
        Err(Diagnostic::error(codes::SORT, span, message).with_note(note).into())
    }

    pub fn value(&mut self, expr: &Expr, hint: Option<&Type>) -> Result<Value> {
        let term = match &expr.kind {
            ExprKind::Round(parts) if parts.len() == 1 => return self.value(&parts[0], hint),
            ExprKind::Name(_) | ExprKind::Apply(..) => return self.call(expr, hint),
            ExprKind::Curly(parts) => return self.curly(parts, expr.span, hint),
            ExprKind::Binary(how, left, right) => return self.binary(*how, left, right, hint),
            ExprKind::If(test, then, otherwise) => return self.choice(test, then, otherwise, hint),
            ExprKind::Literal(value) => Ok(literal(value)),
            ExprKind::Round(parts) => self.tuple(parts),
            ExprKind::Square(parts) => self.square(parts, expr.span),
            ExprKind::Field(record, name) => self.selection(record, name),
            ExprKind::Not(inner) => self.formula(inner).map(|inner| inner.negated()),
            ExprKind::Negate(inner) => self.typed(inner, &Type::int(), "`-` takes").map(minus),
            ExprKind::And(parts) => self.junction(expr, parts).map(Term::all),
            ExprKind::Or(parts) => self.junction(expr, parts).map(Term::any),
            ExprKind::Quantified(quantifier, binder, set, body) => {
                self.quantified(*quantifier, binder, set, body)
            }
            ExprKind::Witnessed(binder, body) => self.witnessed(binder, body),
            ExprKind::TooDeep => Err(too_large(expr.span, MAX_DEPTH as usize, "levels of nesting")),
        };
        term.map(Value::Term)
    }

    /// Brings a binder's names into scope, and adds them to `vars`. Gives its type too.
    pub fn binder(
        &mut self,
        binder: &Binder,
        vars: &mut Vec<(Name, Type)>,
    ) -> Result<(logic::Binder, Type)> {
        distinct(binder.words())?;
        match binder {
            Binder::Name(word) => {
                let ty = self.fresh();
                let name = self.bind(word, &ty);
                vars.push((name.clone(), ty.clone()));
                Ok((logic::Binder::Name(name), ty))
            }
            Binder::Tuple(parts, _) => {
                let parts = parts.iter().map(|part| self.binder(part, vars));
                let (binders, types): (Vec<_>, Vec<_>) = parts.collect::<Result<_>>()?;
                Ok((logic::Binder::Tuple(binders), Type::Tuple(types.into())))
            }
        }
    }

    pub fn junction(&mut self, whole: &Expr, parts: &[Expr]) -> Result<Vec<Term>> {
        parts[..parts.len() - 1].iter().for_each(|part| self.check_connective(part, whole.span));
        parts.iter().map(|part| self.formula(part)).collect()
    }

    fn tuple(&mut self, parts: &[Expr]) -> Result<Term> {
        Ok(Term::tuple(parts.iter().map(|part| self.term(part, None)).collect::<Result<_>>()?))
    }

    fn choice(
        &mut self,
        test: &Expr,
        then: &Expr,
        otherwise: &Expr,
        hint: Option<&Type>,
    ) -> Result<Value> {
        let test = self.formula(test)?;
        match self.value(then, hint)? {
            Value::Term(first) => {
                let second = self.typed(otherwise, &first.ty, "the other branch has type")?;
                Ok(Value::Term(test.choose(first, second)))
            }
            Value::Set(first) => {
                let second = self.set(otherwise)?;
                self.expect_rows((then.span, &first.row), (otherwise.span, &second.row))?;
                Ok(Value::Set(choose_set(test, first, second)))
            }
        }
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        binder: &Binder,
        range: &Expr,
        body: &Expr,
    ) -> Result<Term> {
        let set = self.set(range)?;
        let outer = self.locals.len();
        let mut vars = Vec::new();
        let (_, row) = self.binder(binder, &mut vars)?;
        if vars.is_empty() {
            return Err(sort_error(binder.span(), "a quantifier must bind a name"));
        }
        self.expect_rows((range.span, &set.row), (binder.span(), &row))?;
        // The variables alone must be a row, and `()` in the binder would drop a column.
        let bound = Type::Tuple(vars.iter().map(|(_, ty)| ty.clone()).collect());
        self.expect_rows((range.span, &set.row), (binder.span(), &bound))?;
        self.note_members(&set, &vars);
        let body = self.formula(body)?;
        self.locals.truncate(outer);
        Ok(Term::formula(TermKind::Quantified { quantifier, vars, set, body }))
    }

    fn witnessed(&mut self, binder: &Binder, body: &Expr) -> Result<Term> {
        let (outer, mut vars) = (self.locals.len(), Vec::new());
        self.binder(binder, &mut vars)?;
        let formula = self.formula(body)?;
        self.locals.truncate(outer);
        if !has_returns(Node::Term(&formula)) {
            let message = "`exists` needs a set, as in `exists x in S. p`, unless it is about `~>`";
            return Err(sort_error(binder.span(), message));
        }
        Ok(Term::formula(TermKind::Witnessed { vars, body: formula }))
    }

    fn square(&mut self, parts: &[Expr], span: Span) -> Result<Term> {
        if let [only] = parts
            && equation(only).is_some()
        {
            return self.formula(only);
        }
        check_width(parts.len(), span, "elements")?;
        let element = self.fresh();
        let ty = Type::Con(TypeId::LIST, [element.clone()].into());
        let terms = parts.iter().map(|part| self.typed(part, &element, "the list holds"));
        let terms: Vec<Term> = terms.collect::<Result<_>>()?;
        let build = |id, args| Term::new(TermKind::Construct(id, args), ty.clone());
        let nil = build(ConstructorId::NIL, Vec::new());
        Ok(terms.into_iter().rfold(nil, |tail, head| build(ConstructorId::CONS, vec![head, tail])))
    }

    fn curly(&mut self, parts: &[Expr], span: Span, hint: Option<&Type>) -> Result<Value> {
        if let Some(fields) = field_values(parts)
            && (parts.len() > 1 || self.local(fields[0].0).is_none() || self.is_record(hint))
            && let Some(id) = self.record_with(fields.iter().map(|field| field.0), hint)
        {
            return self.record(id, &fields, span).map(Value::Term);
        }
        check_width(parts.len(), span, "rows")?;
        let is_unit = |part: &Expr| matches!(&part.kind, ExprKind::Round(none) if none.is_empty());
        let Some(first) = parts.first().filter(|first| parts.len() > 1 || !is_unit(first)) else {
            return Ok(Value::Set(Set::empty(self.fresh())));
        };
        let mut set = Set::single(self.term(first, None)?);
        for part in &parts[1..] {
            let row = Set::single(self.term(part, Some(&set.row))?);
            self.expect_rows((first.span, &set.row), (part.span, &row.row))?;
            set = set.combine(SetOperator::Union, &row);
        }
        Ok(Value::Set(set))
    }
}

/// The parts of `{a = x; b = y}`.
pub fn field_values(parts: &[Expr]) -> Option<Vec<(&Word, &Expr)>> {
    let fields = parts.iter().map(|part| {
        let (name, value) = equation(part)?;
        Some((name.as_name()?, value))
    });
    fields.collect::<Option<Vec<_>>>().filter(|fields| !fields.is_empty())
}

pub fn literal(value: &Literal) -> Term {
    let id = match value {
        Literal::Int(_) => TypeId::INT,
        Literal::Bool(_) => TypeId::BOOL,
        Literal::Char(_) => TypeId::CHAR,
        Literal::String(_) => TypeId::STRING,
        Literal::Float(_) => TypeId::FLOAT,
    };
    Term::new(TermKind::Literal(value.clone()), Type::named(id))
}

pub fn minus(term: Term) -> Term {
    match *term.kind {
        TermKind::Literal(Literal::Int(number)) => Term::int(-number),
        _ => Term::int(0).arithmetic(Arithmetic::Subtract, &term),
    }
}

pub fn choose_set(test: Term, then: Set, otherwise: Set) -> Set {
    match test.as_bool() {
        Some(true) => then,
        Some(false) => otherwise,
        None if then == otherwise => then,
        None => {
            let (row, is_bag) = (then.row.clone(), then.is_bag || otherwise.is_bag);
            let [then, otherwise] = super::operators::in_context([then, otherwise]);
            Set::new(SetKind::If(test, then, otherwise), row, is_bag)
        }
    }
}

pub fn check_width(width: usize, span: Span, what: &str) -> Result<()> {
    if width > MAX_WIDTH { Err(too_large(span, MAX_WIDTH, what)) } else { Ok(()) }
}

pub fn too_large(span: Span, limit: usize, what: &str) -> Failure {
    Diagnostic::error(codes::LIMIT, span, format!("this has more than {limit} {what}")).into()
}

fn equation(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Binary(Operator::Compare(Comparison::Equal), left, right) => Some((left, right)),
        _ => None,
    }
}
