//! Terms and formulas.

use catalyst_frontend::core::{Type, TypeId};
use catalyst_smt::{self as smt, Sort};
use catalyst_specs::logic::{Arithmetic, Comparison, Quantifier, Term, TermKind};

use super::scope::{Polarity, Scope};
use super::sorts::{Constant, Symbol};
use super::universal::Body;
use super::{Encoder, Leaves};

impl Encoder<'_> {
    pub(super) fn formula(&mut self, term: &Term, scope: &Scope, polarity: Polarity) -> smt::Term {
        use TermKind as Kind;
        match &*term.kind {
            Kind::Not(inner) => self.negation(inner, scope, polarity),
            Kind::And(parts) | Kind::Or(parts) => {
                let parts: Leaves =
                    parts.iter().map(|part| self.operand(part, scope, polarity)).collect();
                if matches!(*term.kind, Kind::And(_)) {
                    self.terms.and(&parts)
                } else {
                    self.terms.or(&parts)
                }
            }
            Kind::Implies(left, right) => {
                let either =
                    [self.negation(left, scope, polarity), self.formula(right, scope, polarity)];
                self.terms.or(&either)
            }
            Kind::If(test, yes, no) => {
                let test = self.formula(test, scope, Polarity::EXACT);
                match self.terms.as_bool(test) {
                    Some(known) => self.formula(if known { yes } else { no }, scope, polarity),
                    None => {
                        let (yes, no) =
                            (self.formula(yes, scope, polarity), self.formula(no, scope, polarity));
                        self.terms.ite(test, yes, no)
                    }
                }
            }
            Kind::Predicate { body, .. } => self.formula(body, scope, polarity),
            Kind::Is(value, id) => {
                let value = self.value(value, scope);
                let value = self.as_data(value, *id);
                if !scope.is_definition {
                    self.note_test(value, Some(*id));
                }
                self.test(value, *id)
            }
            Kind::Compare(comparison, left, right) => {
                self.comparison(*comparison, left, right, scope, polarity)
            }
            Kind::Member(row, set) => {
                let (row, set) = (self.value(row, scope), self.set(set, scope));
                let row = self.coerce(row, &self.columns(set));
                self.member(set, &row)
            }
            Kind::CompareSets(comparison, left, right) => {
                let (left, right) = (self.set(left, scope), self.set(right, scope));
                self.compare_sets(*comparison, left, right, polarity)
            }
            Kind::Quantified { quantifier, vars, set, body } => {
                let is_negated = *quantifier == Quantifier::Exists;
                let guard = self.set(set, scope);
                let body = Body::Formula {
                    guard,
                    vars: vars.clone(),
                    body: body.clone(),
                    scope: scope.clone(),
                    is_negated,
                };
                let universal =
                    self.forall(body, if is_negated { polarity.flipped() } else { polarity });
                if is_negated { self.terms.not(universal) } else { universal }
            }
            Kind::Returns { function, args, result } => {
                let parts = [function].into_iter().chain(args).chain([result]);
                let leaves: Leaves = parts.flat_map(|part| self.value(part, scope)).collect();
                self.apply_symbol(Symbol::Returns, &leaves, Sort::Bool)
            }
            Kind::Witnessed { vars, body } if !polarity.when_false => {
                let (mut inner, mut witnesses) = (scope.clone(), Vec::new());
                for (name, ty) in vars {
                    let sorts = self.layout(&scope.ty(ty));
                    let value = self.fresh(&name.text, &sorts);
                    witnesses.extend_from_slice(&value);
                    inner = inner.with(name, value);
                }
                let body = self.formula(body, &inner, polarity);
                if self.keeps_quantifiers { self.terms.exists(&witnesses, body) } else { body }
            }
            Kind::Witnessed { .. } => self.terms.constant("unknown", Sort::Bool),
            _ => self.scalar(term, scope, Sort::Bool),
        }
    }

    pub(super) fn value(&mut self, term: &Term, scope: &Scope) -> Leaves {
        use TermKind as Kind;
        let leaf = match &*term.kind {
            Kind::Var(name) => {
                return match scope.get(name) {
                    Some(bound) => bound.clone(),
                    None => self.variable(name, &scope.ty(&term.ty)),
                };
            }
            Kind::Captured(var) => {
                return self.constant(Constant::Captured(*var), "captured", &scope.ty(&term.ty));
            }
            Kind::Literal(literal) => return self.literal(literal, &term.ty),
            Kind::Tuple(parts) => {
                return parts.iter().flat_map(|part| self.value(part, scope)).collect();
            }
            Kind::Project(tuple, index) => return self.projection(tuple, *index, &term.ty, scope),
            Kind::Construct(id, args) => {
                let (fields, ty) =
                    (args.iter().map(|arg| self.value(arg, scope)).collect(), scope.ty(&term.ty));
                if self.theory.program.constructors_of(&ty).contains(id) {
                    self.construct(*id, fields, &ty)
                } else {
                    let sorts = self.layout(&ty);
                    return self.fresh("value", &sorts);
                }
            }
            Kind::Field(value, id, index) => {
                let value = self.value(value, scope);
                let value = self.as_data(value, *id);
                if !scope.is_definition {
                    self.note_test(value, Some(*id));
                }
                return self.select(value, *id, *index);
            }
            Kind::If(test, yes, no) => {
                let test = self.formula(test, scope, Polarity::EXACT);
                if let Some(known) = self.terms.as_bool(test) {
                    return self.value(if known { yes } else { no }, scope);
                }
                let (yes, no) = self.pair(yes, no, scope);
                return self.choice(test, &yes, &no);
            }
            Kind::Arithmetic(operator @ (Arithmetic::Max | Arithmetic::Min), left, right) => {
                let (left, right) = self.pair(left, right, scope);
                let is_less = self.less(&left, &right, false);
                let (yes, no) =
                    if *operator == Arithmetic::Min { (&left, &right) } else { (&right, &left) };
                return self.choice(is_less, yes, no);
            }
            Kind::Arithmetic(operator, left, right) => {
                let (left, right) =
                    (self.scalar(left, scope, Sort::Int), self.scalar(right, scope, Sort::Int));
                self.arithmetic(*operator, left, right)
            }
            Kind::Measure(id, subject) => {
                let (value, ty) = (self.value(subject, scope), scope.ty(&subject.ty));
                self.measure(*id, value, &ty)
            }
            Kind::Length(value) => {
                let sorts = self.layout(&scope.ty(&value.ty));
                let value = self.value(value, scope);
                match self.coerce(value, &sorts)[..] {
                    [leaf] => self.length(leaf),
                    _ => self.terms.constant("length", Sort::Int),
                }
            }
            _ => self.formula(term, scope, Polarity::EXACT),
        };
        vec![leaf]
    }

    pub(super) fn scalar(&mut self, term: &Term, scope: &Scope, sort: Sort) -> smt::Term {
        let value = self.value(term, scope);
        self.coerce(value, &[sort])[0]
    }

    pub(super) fn equal(&mut self, left: &[smt::Term], right: &[smt::Term]) -> smt::Term {
        let equations: Leaves =
            left.iter().zip(right).map(|(left, right)| self.terms.eq(*left, *right)).collect();
        self.terms.and(&equations)
    }

    /// The conjuncts of one spec are a family. A conjunction among them comes from another.
    fn operand(&mut self, term: &Term, scope: &Scope, polarity: Polarity) -> smt::Term {
        if !matches!(*term.kind, TermKind::And(_)) || self.lineages.current.generation > 0 {
            return self.formula(term, scope, polarity);
        }
        let family = self.lineages.family;
        self.lineages.start_family();
        let formula = self.formula(term, scope, polarity);
        self.lineages.family = family;
        formula
    }

    fn negation(&mut self, term: &Term, scope: &Scope, polarity: Polarity) -> smt::Term {
        let inner = self.formula(term, scope, polarity.flipped());
        self.terms.not(inner)
    }

    /// Two values at the same sorts.
    fn pair(&mut self, left: &Term, right: &Term, scope: &Scope) -> (Leaves, Leaves) {
        let (left, right) = (self.value(left, scope), self.value(right, scope));
        let right = self.coerce(right, &self.sorts_of(&left));
        (left, right)
    }

    fn choice(&mut self, test: smt::Term, yes: &[smt::Term], no: &[smt::Term]) -> Leaves {
        yes.iter().zip(no).map(|(yes, no)| self.terms.ite(test, *yes, *no)).collect()
    }

    fn projection(&mut self, tuple: &Term, index: usize, ty: &Type, scope: &Scope) -> Leaves {
        let (value, whole) = (self.value(tuple, scope), scope.ty(&tuple.ty));
        match &whole {
            Type::Tuple(parts) if index < parts.len() => {
                let sorts = self.layout(&whole);
                let start: usize = parts[..index].iter().map(|part| self.layout(part).len()).sum();
                let width = self.layout(&parts[index]).len();
                self.coerce(value, &sorts)[start..start + width].to_vec()
            }
            _ => {
                let sorts = self.layout(&scope.ty(ty));
                self.fresh("part", &sorts)
            }
        }
    }

    fn comparison(
        &mut self,
        comparison: Comparison,
        left: &Term,
        right: &Term,
        scope: &Scope,
        polarity: Polarity,
    ) -> smt::Term {
        if comparison == Comparison::Equal && left.ty.is(TypeId::BOOL) {
            for (constant, other) in [(left, right), (right, left)] {
                match constant.as_bool() {
                    Some(true) => return self.formula(other, scope, polarity),
                    Some(false) => return self.negation(other, scope, polarity),
                    None => {}
                }
            }
        }
        let (left, right) = self.pair(left, right, scope);
        match comparison {
            Comparison::Equal | Comparison::NotEqual => {
                let is_equal = comparison == Comparison::Equal;
                if !scope.is_definition {
                    let may_hold = if is_equal { polarity.when_true } else { polarity.when_false };
                    let may_fail = if is_equal { polarity.when_false } else { polarity.when_true };
                    for (left, right) in left.iter().zip(&right) {
                        self.note_equation(*left, *right, may_hold);
                        if may_fail {
                            self.note_difference(*left, *right);
                            self.note_difference(*right, *left);
                        }
                    }
                }
                let equation = self.equal(&left, &right);
                if is_equal { equation } else { self.terms.not(equation) }
            }
            Comparison::Less => self.less(&left, &right, false),
            Comparison::LessEqual => self.less(&left, &right, true),
            Comparison::Greater => self.less(&right, &left, false),
            Comparison::GreaterEqual => self.less(&right, &left, true),
        }
    }

    /// Tuples are ordered lexicographically, as `compare` orders them.
    fn less(&mut self, left: &[smt::Term], right: &[smt::Term], or_equal: bool) -> smt::Term {
        match (left, right) {
            ([left], [right]) if or_equal => self.terms.le(*left, *right),
            ([left], [right]) => self.terms.lt(*left, *right),
            ([left, lefts @ ..], [right, rights @ ..]) => {
                let tie = [self.terms.eq(*left, *right), self.less(lefts, rights, or_equal)];
                let either = [self.terms.lt(*left, *right), self.terms.and(&tie)];
                self.terms.or(&either)
            }
            _ => self.terms.bool(or_equal),
        }
    }

    /// SMT-LIB's division agrees with both of ML's when the operands are not negative.
    fn arithmetic(&mut self, operator: Arithmetic, left: smt::Term, right: smt::Term) -> smt::Term {
        let terms = &mut self.terms;
        let divide = |terms: &mut smt::Terms, left: smt::Term, right: smt::Term| match operator {
            Arithmetic::Quotient | Arithmetic::Divide => terms.div(left, right),
            _ => terms.modulo(left, right),
        };
        match operator {
            Arithmetic::Add => return terms.add(left, right),
            Arithmetic::Subtract => return terms.sub(left, right),
            Arithmetic::Multiply => return self.product(left, right),
            _ => {}
        }
        let floors = matches!(operator, Arithmetic::Divide | Arithmetic::Modulo);
        let zero = terms.int(0);
        let is_plain = terms.le(zero, if floors { right } else { left });
        let (plain, opposite) = (divide(terms, left, right), terms.neg(left));
        let divisor = if floors { terms.neg(right) } else { right };
        let mirrored = divide(terms, opposite, divisor);
        let mirrored = if operator == Arithmetic::Divide { mirrored } else { terms.neg(mirrored) };
        terms.ite(is_plain, plain, mirrored)
    }
}
