//! Binary operators.

use catalyst_frontend::core::{ConstructorId, Language, Type, TypeId};
use catalyst_syntax::{Diagnostic, Span};

use super::Result;
use super::context::{Context, sort_error};
use super::expr::Value;
use crate::codes;
use crate::logic::{Arithmetic, Comparison, Set, SetKind, SetOperator, Term, TermKind};
use crate::syntax::ast::{Expr, ExprKind, Operator};

impl Context<'_, '_> {
    pub fn binary(
        &mut self,
        operator: Operator,
        left: &Expr,
        right: &Expr,
        hint: Option<&Type>,
    ) -> Result<Value> {
        if is_comparison(operator)
            && let ExprKind::Binary(inner, ..) = left.kind
            && is_comparison(inner)
        {
            let message = "comparisons do not chain: write `a <= b /\\ b < c`";
            return Err(Diagnostic::error(codes::SYNTAX, left.span.to(right.span), message).into());
        }
        let floors = self.site.language == Language::Sml;
        let term = match operator {
            Operator::Union => return self.combined(SetOperator::Union, left, right),
            Operator::Product => return self.combined(SetOperator::Product, left, right),
            Operator::Inter => return self.combined(SetOperator::Intersection, left, right),
            Operator::Minus => return self.difference(left, right),
            Operator::Iff | Operator::Implies => self.connective(operator, left, right),
            Operator::Compare(how) => self.comparison(how, left, right),
            Operator::Subset(how) => {
                self.set(left).and_then(|first| self.set_comparison(how, first, left.span, right))
            }
            Operator::In => self.membership(left, right),
            Operator::Is => self.test(left, right),
            Operator::Returns => self.returns(left, right),
            Operator::Cons => self.cons(left, right, hint),
            Operator::Plus => self.arithmetic(Arithmetic::Add, left, right),
            Operator::Times => self.arithmetic(Arithmetic::Multiply, left, right),
            Operator::Slash if !floors => self.arithmetic(Arithmetic::Quotient, left, right),
            Operator::Slash | Operator::Div => self.arithmetic(Arithmetic::Divide, left, right),
            Operator::Mod if floors => self.arithmetic(Arithmetic::Modulo, left, right),
            Operator::Mod => self.arithmetic(Arithmetic::Remainder, left, right),
        };
        term.map(Value::Term)
    }

    pub fn arithmetic(&mut self, how: Arithmetic, left: &Expr, right: &Expr) -> Result<Term> {
        Ok(self.integer(left)?.arithmetic(how, &self.integer(right)?))
    }

    pub fn integer(&mut self, expr: &Expr) -> Result<Term> {
        self.typed(expr, &Type::int(), "arithmetic takes")
    }

    pub fn cons(&mut self, head: &Expr, tail: &Expr, hint: Option<&Type>) -> Result<Term> {
        let element = match hint.map(|ty| self.all.unifier.head(ty)) {
            Some(Type::Con(TypeId::LIST, args)) => Some(args[0].clone()),
            _ => None,
        };
        let head = self.term(head, element.as_ref())?;
        let ty = Type::Con(TypeId::LIST, [head.ty.clone()].into());
        let tail = self.typed(tail, &ty, "`::` needs")?;
        Ok(Term::new(TermKind::Construct(ConstructorId::CONS, vec![head, tail]), ty))
    }

    /// Warns if the paper's tool would group the left operand of a connective differently.
    pub fn check_connective(&mut self, left: &Expr, whole: Span) {
        use {ExprKind as Kind, Operator::Iff, Operator::Implies};
        if matches!(left.kind, Kind::And(_) | Kind::Or(_) | Kind::Binary(Iff | Implies, ..)) {
            self.warn_of_grouping(left, whole);
        }
    }

    fn warn_of_grouping(&mut self, left: &Expr, whole: Span) {
        if self.site.language == Language::Sml {
            let message = format!(
                "{} is grouped first here, but the Catalyst paper's tool groups to the right",
                self.quote(left.span)
            );
            let warning = Diagnostic::warning(codes::GROUPING, whole, message);
            self.all.diagnostics.push(warning.with_note("add parentheses to say which you mean"));
        }
    }

    fn connective(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Result<Term> {
        self.check_connective(left, left.span.to(right.span));
        let (left, right) = (self.formula(left)?, self.formula(right)?);
        Ok(if operator == Operator::Iff { left.equals(&right) } else { left.implies(right) })
    }

    fn comparison(&mut self, how: Comparison, left: &Expr, right: &Expr) -> Result<Term> {
        let is_equation = matches!(how, Comparison::Equal | Comparison::NotEqual);
        let first = match self.value(left, None)? {
            Value::Term(term) => term,
            Value::Set(set) if is_equation => {
                return self.set_comparison(how, set, left.span, right);
            }
            Value::Set(_) => {
                let written = self.quote(left.span);
                let message = format!("{written} is a set, and inclusion is written `C=` or `C`");
                return Err(sort_error(left.span, message));
            }
        };
        let role = format!("it is compared with {}, which has type", self.quote(left.span));
        let second = match self.value(right, Some(&first.ty))? {
            Value::Term(second) => second,
            Value::Set(_) => {
                return self.as_set(Value::Term(first), left.span).map(|_| Term::bool(false));
            }
        };
        self.expect(right.span, &second.ty, &first.ty, &role)?;
        Ok(match (how, second.as_bool()) {
            (Comparison::Equal, Some(true)) => first,
            (Comparison::Equal, Some(false)) => first.negated(),
            _ => first.compare(how, &second),
        })
    }

    fn set_comparison(
        &mut self,
        how: Comparison,
        first: Set,
        span: Span,
        right: &Expr,
    ) -> Result<Term> {
        let second = self.set(right)?;
        self.expect_rows((span, &first.row), (right.span, &second.row))?;
        let [first, second] = in_context([first, second]);
        Ok(first.compare(how, &second))
    }

    fn membership(&mut self, left: &Expr, right: &Expr) -> Result<Term> {
        let set = self.set(right)?;
        let row = self.term(left, Some(&set.row))?;
        self.expect_rows((left.span, &row.ty), (right.span, &set.row))?;
        Ok(set.contains(row))
    }

    fn difference(&mut self, left: &Expr, right: &Expr) -> Result<Value> {
        match self.value(left, None)? {
            Value::Set(first) => self.combine(SetOperator::Difference, first, left, right),
            Value::Term(first) => {
                self.expect(left.span, &first.ty, &Type::int(), "`-` takes sets or")?;
                Ok(Value::Term(first.arithmetic(Arithmetic::Subtract, &self.integer(right)?)))
            }
        }
    }

    fn combined(&mut self, how: SetOperator, left: &Expr, right: &Expr) -> Result<Value> {
        let first = self.set(left)?;
        self.combine(how, first, left, right)
    }

    fn combine(
        &mut self,
        how: SetOperator,
        first: Set,
        left: &Expr,
        right: &Expr,
    ) -> Result<Value> {
        let is_regrouped = match left.kind {
            ExprKind::Binary(Operator::Union, ..) => how != SetOperator::Union,
            ExprKind::Binary(Operator::Product, ..) => how != SetOperator::Product,
            ExprKind::Binary(Operator::Minus, ..) => true,
            _ => false,
        };
        if is_regrouped && how != SetOperator::Intersection {
            self.warn_of_grouping(left, left.span.to(right.span));
        }
        let second = self.set(right)?;
        if how != SetOperator::Product {
            self.expect_rows((left.span, &first.row), (right.span, &second.row))?;
        }
        let [first, second] = in_context([first, second]);
        Ok(Value::Set(first.combine(how, &second)))
    }

    fn returns(&mut self, call: &Expr, result: &Expr) -> Result<Term> {
        let Some((name, written)) = call.as_call().filter(|(_, args)| !args.is_empty()) else {
            return Err(sort_error(call.span, "`~>` must follow a call, as in `f(x) ~> y`"));
        };
        let Some(function) = self.local(name).cloned().or_else(|| self.captured(name)) else {
            let message = format!("`{}` is neither a parameter nor in scope here", name.text);
            return Err(Diagnostic::error(codes::UNBOUND, name.span, message).into());
        };
        let mut written = super::calls::spread(&written);
        let takes_tuple = match self.all.unifier.resolve(&function.ty).as_arrow() {
            Some((Type::Tuple(_), result)) => result.as_arrow().is_none(),
            _ => false,
        };
        if let ExprKind::Apply(_, args) = &call.bare().kind
            && takes_tuple
        {
            written = args.iter().collect();
        }
        let (mut ty, mut args) = (function.ty.clone(), Vec::new());
        for arg in written {
            let (from, to) = (self.fresh(), self.fresh());
            if !self.all.unifier.unify(&ty, &Type::arrow(from.clone(), to.clone())) {
                let [shown] = self.show([&function.ty]);
                let message = format!("too many arguments: `{}` has type `{shown}`", name.text);
                return Err(sort_error(arg.span, message));
            }
            args.push(self.typed(arg, &from, &format!("`{}` takes", name.text))?);
            ty = to;
        }
        let result = self.typed(result, &ty, &format!("{} returns", self.quote(call.span)))?;
        Ok(Term::formula(TermKind::Returns { function, args, result }))
    }
}

/// Beside a bag, a set that is made only of literals is a bag too.
pub fn in_context(sets: [Set; 2]) -> [Set; 2] {
    if sets.iter().any(|set| set.is_bag) {
        return sets.map(|set| if is_literal(&set) { counted(&set) } else { set });
    }
    sets
}

/// The same expression, with each of its operators acting on multiplicities.
pub fn counted(set: &Set) -> Set {
    let kind = match &*set.kind {
        SetKind::Binary(how, left, right) => SetKind::Binary(*how, counted(left), counted(right)),
        SetKind::If(test, then, otherwise) => {
            SetKind::If(test.clone(), counted(then), counted(otherwise))
        }
        _ => return set.clone(),
    };
    Set::new(kind, set.row.clone(), true)
}

fn is_literal(set: &Set) -> bool {
    match &*set.kind {
        SetKind::Empty | SetKind::Row(_) => true,
        SetKind::Binary(_, left, right) | SetKind::If(_, left, right) => {
            is_literal(left) && is_literal(right)
        }
        SetKind::Apply(..) => false,
    }
}

fn is_comparison(operator: Operator) -> bool {
    use Operator::{Compare, In, Is, Returns, Subset};
    matches!(operator, Compare(_) | Subset(_) | In | Is | Returns)
}
