//! The builders. Each folds constants and removes units, and does nothing that takes search.

use num_bigint::BigInt;
use num_traits::{Euclid, One, Zero};
use smallvec::SmallVec;

use super::{Function, Op, Sort, Term, Terms};

impl Terms {
    pub fn bool(&self, value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn int(&mut self, value: impl Into<BigInt>) -> Term {
        let value = value.into();
        if let Some(&term) = self.numeral_terms.get(&value) {
            return term;
        }
        let term = self.intern(Op::Int(self.numerals.len() as u32), &[], Sort::Int);
        self.numerals.push(value.clone());
        self.numeral_terms.insert(value, term);
        term
    }

    pub fn apply(&mut self, function: Function, arguments: &[Term]) -> Term {
        let sorts = arguments.iter().map(|&argument| self.sort_of(argument));
        assert!(
            sorts.eq(self.parameters(function).iter().copied()),
            "`{}` is applied to terms of the wrong sorts",
            self.name(function)
        );
        self.intern(Op::Apply(function), arguments, self.result(function))
    }

    pub fn not(&mut self, formula: Term) -> Term {
        self.require(formula, Sort::Bool);
        match self.op(formula) {
            Op::Bool(value) => self.bool(!value),
            Op::Not => self.arguments(formula)[0],
            _ => self.intern(Op::Not, &[formula], Sort::Bool),
        }
    }

    pub fn and(&mut self, formulas: &[Term]) -> Term {
        self.junction(Op::And, true, formulas)
    }

    pub fn or(&mut self, formulas: &[Term]) -> Term {
        self.junction(Op::Or, false, formulas)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let denied = self.not(premise);
        self.or(&[denied, conclusion])
    }

    /// `if condition then yes else no`, at any sort.
    pub fn ite(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        self.require(condition, Sort::Bool);
        self.require(no, self.sort_of(yes));
        match (self.op(condition), self.as_bool(yes), self.as_bool(no)) {
            _ if yes == no => yes,
            (Op::Bool(true), ..) => yes,
            (Op::Bool(false), ..) => no,
            (Op::Not, ..) => self.ite(self.arguments(condition)[0], no, yes),
            (_, Some(true), _) => self.or(&[condition, no]),
            (_, _, Some(false)) => self.and(&[condition, yes]),
            (_, _, Some(true)) => self.implies(condition, yes),
            (_, Some(false), _) => {
                let denied = self.not(condition);
                self.and(&[denied, no])
            }
            _ => self.intern(Op::Ite, &[condition, yes, no], self.sort_of(yes)),
        }
    }

    /// Equality at any sort; on formulas, "if and only if".
    pub fn eq(&mut self, left: Term, right: Term) -> Term {
        self.require(right, self.sort_of(left));
        let (left, right) = (left.min(right), left.max(right));
        match (self.op(left), self.op(right)) {
            _ if left == right => Term::TRUE,
            (Op::Bool(true), _) => right,
            (Op::Bool(false), _) => self.not(right),
            (Op::Int(_), Op::Int(_)) => Term::FALSE,
            _ => self.intern(Op::Eq, &[left, right], Sort::Bool),
        }
    }

    /// The order of the integers, `false <= true`, or the total order of an uninterpreted sort.
    pub fn le(&mut self, left: Term, right: Term) -> Term {
        self.require(right, self.sort_of(left));
        match (self.as_int(left), self.as_int(right)) {
            _ if left == right => Term::TRUE,
            (Some(left), Some(right)) => self.bool(left <= right),
            _ if self.sort_of(left) == Sort::Bool => self.implies(left, right),
            _ => self.intern(Op::Le, &[left, right], Sort::Bool),
        }
    }

    /// The strict form of [`Terms::le`].
    pub fn lt(&mut self, left: Term, right: Term) -> Term {
        let converse = self.le(right, left);
        self.not(converse)
    }

    pub fn add(&mut self, left: Term, right: Term) -> Term {
        self.sum(&[left, right])
    }

    pub fn sum(&mut self, summands: &[Term]) -> Term {
        let mut constant = BigInt::ZERO;
        let mut rest = SmallVec::<[Term; 8]>::new();
        for &summand in summands {
            self.require(summand, Sort::Int);
            match self.as_int(summand) {
                Some(value) => constant += value,
                None => rest.push(summand),
            }
        }
        rest.sort_unstable();
        if rest.is_empty() || !constant.is_zero() {
            rest.push(self.int(constant));
        }
        match rest[..] {
            [only] => only,
            _ => self.intern(Op::Add, &rest, Sort::Int),
        }
    }

    pub fn sub(&mut self, left: Term, right: Term) -> Term {
        if left == right {
            return self.int(0);
        }
        let negated = self.neg(right);
        self.add(left, negated)
    }

    pub fn neg(&mut self, term: Term) -> Term {
        let minus_one = self.int(-1);
        self.mul(minus_one, term)
    }

    pub fn mul(&mut self, left: Term, right: Term) -> Term {
        self.require(left, Sort::Int);
        self.require(right, Sort::Int);
        match (self.as_int(left), self.as_int(right)) {
            (Some(left), Some(right)) => self.int(left * right),
            (None, Some(_)) => self.mul(right, left),
            (Some(factor), None) if factor.is_zero() => left,
            (Some(factor), None) if factor.is_one() => right,
            (Some(_), None) => self.intern(Op::Mul, &[left, right], Sort::Int),
            (None, None) => self.intern(Op::Mul, &[left.min(right), left.max(right)], Sort::Int),
        }
    }

    /// SMT-LIB's division, whose remainder is never negative. Division by zero is unspecified.
    pub fn div(&mut self, dividend: Term, divisor: Term) -> Term {
        self.division(Op::Div, dividend, divisor)
    }

    /// The remainder of [`Terms::div`].
    pub fn modulo(&mut self, dividend: Term, divisor: Term) -> Term {
        self.division(Op::Mod, dividend, divisor)
    }

    /// Binds `constants` in `body`. The built-in solver does not look inside.
    pub fn forall(&mut self, constants: &[Term], body: Term) -> Term {
        self.require(body, Sort::Bool);
        let mut arguments = Vec::with_capacity(constants.len() + 1);
        for &constant in constants {
            let is_constant =
                matches!(self.op(constant), Op::Apply(_)) && self.arguments(constant).is_empty();
            assert!(is_constant, "a quantifier binds constants only");
            if !arguments.contains(&constant) {
                arguments.push(constant);
            }
        }
        if arguments.is_empty() || self.as_bool(body).is_some() {
            return body;
        }
        arguments.push(body);
        self.intern(Op::Forall, &arguments, Sort::Bool)
    }

    pub fn exists(&mut self, constants: &[Term], body: Term) -> Term {
        let denied = self.not(body);
        let never = self.forall(constants, denied);
        self.not(never)
    }

    fn junction(&mut self, op: Op, unit: bool, formulas: &[Term]) -> Term {
        let mut parts = SmallVec::<[Term; 8]>::new();
        for &formula in formulas {
            self.require(formula, Sort::Bool);
            match self.as_bool(formula) {
                Some(value) if value == unit => {}
                Some(_) => return formula,
                None => parts.push(formula),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        let has_complement = |&part: &Term| {
            self.op(part) == Op::Not && parts.binary_search(&self.arguments(part)[0]).is_ok()
        };
        match parts[..] {
            [] => self.bool(unit),
            [only] => only,
            _ if parts.iter().any(has_complement) => self.bool(!unit),
            _ => self.intern(op, &parts, Sort::Bool),
        }
    }

    fn division(&mut self, op: Op, dividend: Term, divisor: Term) -> Term {
        self.require(dividend, Sort::Int);
        self.require(divisor, Sort::Int);
        match (self.as_int(dividend), self.as_int(divisor)) {
            (Some(a), Some(b)) if !b.is_zero() => {
                self.int(if op == Op::Div { a.div_euclid(b) } else { a.rem_euclid(b) })
            }
            _ => self.intern(op, &[dividend, divisor], Sort::Int),
        }
    }

    #[track_caller]
    fn require(&self, term: Term, sort: Sort) {
        let found = self.sort_of(term);
        assert!(
            found == sort,
            "a term of sort {} stands where one of sort {} is needed",
            self.sort_name(found),
            self.sort_name(sort)
        );
    }
}
