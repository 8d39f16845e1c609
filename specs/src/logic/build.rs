//! Constructors for terms and sets. Those for formulas fold `true` and `false`.

use std::sync::Arc;

use catalyst_frontend::core::{ConstructorId, Literal, Type};

use super::{
    Arithmetic, Comparison, Name, Relation, RelationKind, Set, SetKind, SetOperator, Term, TermKind,
};

impl Term {
    pub fn new(kind: TermKind, ty: Type) -> Term {
        Term { kind: Arc::new(kind), ty }
    }

    pub fn formula(kind: TermKind) -> Term {
        Term::new(kind, Type::bool())
    }

    pub fn var(name: Name, ty: Type) -> Term {
        Term::new(TermKind::Var(name), ty)
    }

    pub fn bool(value: bool) -> Term {
        Term::formula(TermKind::Literal(Literal::Bool(value)))
    }

    pub fn int(value: i128) -> Term {
        Term::new(TermKind::Literal(Literal::Int(value)), Type::int())
    }

    pub fn tuple(parts: Vec<Term>) -> Term {
        let ty = Type::Tuple(parts.iter().map(|part| part.ty.clone()).collect());
        Term::new(TermKind::Tuple(parts), ty)
    }

    pub fn as_bool(&self) -> Option<bool> {
        match &*self.kind {
            TermKind::Literal(Literal::Bool(value)) => Some(*value),
            _ => None,
        }
    }

    pub fn negated(&self) -> Term {
        match &*self.kind {
            TermKind::Literal(Literal::Bool(value)) => Term::bool(!value),
            TermKind::Not(inner) => inner.clone(),
            _ => Term::formula(TermKind::Not(self.clone())),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(parts, true, TermKind::And)
    }

    pub fn any(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(parts, false, TermKind::Or)
    }

    pub fn implies(&self, consequence: Term) -> Term {
        match (self.as_bool(), consequence.as_bool()) {
            (Some(true), _) | (_, Some(true)) => consequence,
            (Some(false), _) => Term::bool(true),
            (_, Some(false)) => self.negated(),
            _ => Term::formula(TermKind::Implies(self.clone(), consequence)),
        }
    }

    pub fn choose(&self, then: Term, otherwise: Term) -> Term {
        match self.as_bool() {
            Some(true) => then,
            Some(false) => otherwise,
            None => {
                let ty = then.ty.clone();
                Term::new(TermKind::If(self.clone(), then, otherwise), ty)
            }
        }
    }

    pub fn compare(&self, comparison: Comparison, other: &Term) -> Term {
        Term::formula(TermKind::Compare(comparison, self.clone(), other.clone()))
    }

    pub fn equals(&self, other: &Term) -> Term {
        self.compare(Comparison::Equal, other)
    }

    pub fn arithmetic(&self, operator: Arithmetic, other: &Term) -> Term {
        Term::new(TermKind::Arithmetic(operator, self.clone(), other.clone()), self.ty.clone())
    }

    pub fn built_by(&self, constructor: ConstructorId) -> Term {
        match &*self.kind {
            TermKind::Construct(built, _) => Term::bool(*built == constructor),
            _ => Term::formula(TermKind::Is(self.clone(), constructor)),
        }
    }

    fn junction(
        parts: impl IntoIterator<Item = Term>,
        neutral: bool,
        build: fn(Vec<Term>) -> TermKind,
    ) -> Term {
        let mut kept = Vec::new();
        for part in parts {
            match part.as_bool() {
                Some(value) if value == neutral => {}
                Some(_) => return part,
                None => kept.push(part),
            }
        }
        match kept.len() {
            0 => Term::bool(neutral),
            1 => kept.swap_remove(0),
            _ => Term::formula(build(kept)),
        }
    }
}

impl Set {
    pub fn new(kind: SetKind, row: Type, is_bag: bool) -> Set {
        Set { kind: Arc::new(kind), row, is_bag }
    }

    pub fn empty(row: Type) -> Set {
        Set::new(SetKind::Empty, row, false)
    }

    pub fn single(row: Term) -> Set {
        let ty = row.ty.clone();
        Set::new(SetKind::Row(row), ty, false)
    }

    /// The result is a bag if either operand is.
    pub fn combine(&self, operator: SetOperator, other: &Set) -> Set {
        let row = match operator {
            SetOperator::Product => Type::Tuple([self.row.clone(), other.row.clone()].into()),
            _ => self.row.clone(),
        };
        let kind = SetKind::Binary(operator, self.clone(), other.clone());
        Set::new(kind, row, self.is_bag || other.is_bag)
    }

    pub fn compare(&self, comparison: Comparison, other: &Set) -> Term {
        Term::formula(TermKind::CompareSets(comparison, self.clone(), other.clone()))
    }

    pub fn contains(&self, row: Term) -> Term {
        Term::formula(TermKind::Member(row, self.clone()))
    }
}

impl Relation {
    pub fn new(kind: RelationKind, domain: Type, row: Type) -> Relation {
        Relation { kind: Arc::new(kind), domain, row }
    }

    pub fn identity(ty: Type) -> Relation {
        Relation::new(RelationKind::Identity, ty.clone(), ty)
    }
}
