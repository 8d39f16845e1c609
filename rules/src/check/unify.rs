//! Unification, with rows that are equal up to the order of their predicates.

use std::sync::Arc;

use super::Checker;
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::stack::deeper;
use crate::types::{Predicate, Signature, Type, TypeId};

/// The most parts that a type may have when it is written out. Pairing a type with itself doubles
/// them, so a short program can have a type that no walk would get to the end of.
const MAX_TYPE_SIZE: usize = 20_000;

enum Clash {
    Types,
    TooLarge,
    /// Two uses of one predicate.
    Uses(Arc<Predicate>, Arc<Predicate>),
    /// A predicate that the other row has no room for.
    Extra(Arc<Predicate>),
}

impl Checker<'_, '_> {
    pub fn unknown(&mut self) -> Type {
        self.solutions.push(None);
        Type::Unknown(self.solutions.len() as u32 - 1)
    }

    pub fn unknowns(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.unknown()).collect()
    }

    /// `ty`, or its solution if it is an unknown that has one.
    pub fn shallow<'t>(&'t self, mut ty: &'t Type) -> &'t Type {
        while let Type::Unknown(id) = ty {
            match &self.solutions[*id as usize] {
                Some(solution) => ty = solution,
                None => break,
            }
        }
        ty
    }

    /// Requires `ty`, with all that is known filled in, to be small enough to walk.
    pub fn require_small(&self, ty: &Type) -> Outcome<()> {
        let mut size = 0;
        let is_over = self.any_part(ty, &mut |_| {
            size += 1;
            size > MAX_TYPE_SIZE
        });
        if is_over { Err(too_large()) } else { Ok(()) }
    }

    /// `ty` with all that is known filled in. An error has no place yet.
    pub fn known(&self, ty: &Type) -> Outcome<Type> {
        self.require_small(ty).map(|()| self.filled(ty))
    }

    pub fn known_at(&self, ty: &Type, place: Place) -> Outcome<Type> {
        self.known(ty).map_err(|error| error.or_at(place))
    }

    /// Adds the unknowns of `ty` that have no solution to `found`.
    pub fn open_unknowns(&self, ty: &Type, found: &mut Vec<u32>) -> Outcome<()> {
        self.known(ty)?.any(&mut |part| {
            if let Type::Unknown(id) = part
                && !found.contains(id)
            {
                found.push(*id);
            }
            false
        });
        Ok(())
    }

    /// The signature at new unknowns, which it also gives.
    pub fn instantiate(&mut self, signature: &Signature) -> (Vec<Type>, Type, Vec<Type>) {
        let unknowns = self.unknowns(signature.quantified.len());
        let at = |ty: &Type| ty.substitute(&signature.quantified, &unknowns);
        (signature.args.iter().map(at).collect(), at(&signature.result), unknowns)
    }

    /// Requires the term at `place`, of type `found`, to be of type `expected`.
    pub fn fit(&mut self, found: &Type, expected: &Type, place: Place) -> Outcome<()> {
        self.unified = 0;
        self.unify(found, expected).map_err(|clash| self.report(clash, found, expected, place))
    }

    pub fn show(&self, ty: &Type) -> String {
        self.known(ty).map_or_else(|_| "...".to_owned(), |ty| self.defs.show(&ty))
    }

    fn filled(&self, ty: &Type) -> Type {
        ty.map(&mut |part| match (part, self.shallow(part)) {
            (Type::Unknown(_), open @ Type::Unknown(_)) => Some(open.clone()),
            (Type::Unknown(_), solution) => Some(self.filled(solution)),
            _ => None,
        })
    }

    /// As `Type::any`, with all that is known filled in.
    fn any_part(&self, ty: &Type, test: &mut impl FnMut(&Type) -> bool) -> bool {
        ty.any(&mut |part| match (part, self.shallow(part)) {
            (Type::Unknown(_), open @ Type::Unknown(_)) => test(open),
            (Type::Unknown(_), solution) => self.any_part(solution, test),
            _ => test(part),
        })
    }

    fn unify(&mut self, left: &Type, right: &Type) -> Result<(), Clash> {
        self.unified += 1;
        if self.unified > MAX_TYPE_SIZE {
            return Err(Clash::TooLarge);
        }
        let (left, right) = (self.shallow(left).clone(), self.shallow(right).clone());
        match (&left, &right) {
            (Type::Unknown(a), Type::Unknown(b))
            | (Type::Param(a), Type::Param(b))
            | (Type::Number(a), Type::Number(b))
                if a == b =>
            {
                Ok(())
            }
            // The later unknown takes the earlier one, which keeps chains short.
            (Type::Unknown(a), Type::Unknown(b)) => {
                self.solve(*a.max(b), &Type::Unknown(*a.min(b)))
            }
            (Type::Unknown(id), other) | (other, Type::Unknown(id)) => self.solve(*id, other),
            (Type::Apply(f, a), Type::Apply(g, b)) if f == g && a.len() == b.len() => {
                if Arc::ptr_eq(a, b) {
                    return Ok(());
                }
                deeper(|| a.iter().zip(b.iter()).try_for_each(|(a, b)| self.unify(a, b)))
            }
            (Type::Row(..), _) | (_, Type::Row(..)) => self.unify_rows(&left, &right),
            _ => Err(Clash::Types),
        }
    }

    fn solve(&mut self, id: u32, ty: &Type) -> Result<(), Clash> {
        let mut size = 0;
        let is_refused = self.any_part(ty, &mut |part| {
            size += 1;
            size > MAX_TYPE_SIZE || *part == Type::Unknown(id)
        });
        if is_refused {
            return Err(if size > MAX_TYPE_SIZE { Clash::TooLarge } else { Clash::Types });
        }
        self.solutions[id as usize] = Some(ty.clone());
        Ok(())
    }

    fn known_row(&self, row: &Type) -> Result<Type, Clash> {
        self.known(row).map_err(|_| Clash::TooLarge)
    }

    fn unify_rows(&mut self, left: &Type, right: &Type) -> Result<(), Clash> {
        let (lefts, left_end) = self.known_row(left)?.predicates();
        let (mut only_right, right_end) = self.known_row(right)?.predicates();
        let mut only_left = vec![];
        for one in lefts {
            match only_right.iter().position(|other| other.name == one.name) {
                Some(position) => {
                    let other = only_right.remove(position);
                    self.unify(&one.columns, &other.columns).map_err(|clash| match clash {
                        Clash::TooLarge => clash,
                        _ => Clash::Uses(one, other),
                    })?;
                }
                None => only_left.push(one),
            }
        }
        let (left_end, right_end) = (self.known_row(&left_end)?, self.known_row(&right_end)?);
        if matches!(left_end, Type::Row(..)) || matches!(right_end, Type::Row(..)) {
            // A column held the same row variable, and has now extended it.
            return self.unify(&Type::row(only_left, left_end), &Type::row(only_right, right_end));
        }
        for (extra, end) in [(&only_left, &right_end), (&only_right, &left_end)] {
            if let Some(first) = extra.first()
                && (!matches!(end, Type::Unknown(_)) || left_end == right_end)
            {
                return Err(Clash::Extra(first.clone()));
            }
        }
        let rest = self.unknown();
        self.unify(&right_end, &Type::row(only_left, rest.clone()))?;
        self.unify(&left_end, &Type::row(only_right, rest))
    }

    fn report(&self, clash: Clash, found: &Type, expected: &Type, place: Place) -> Box<Error> {
        let error = |place, message| Error::at(ErrorKind::Type, place, message);
        let (found_text, expected_text) = (self.show(found), self.show(expected));
        match clash {
            Clash::TooLarge => too_large().or_at(place),
            Clash::Uses(one, other) => {
                let show = |it: &Predicate| format!("`{}{}`", it.name, self.show(&it.columns));
                let message = format!("{} clashes with {}", show(&one), show(&other));
                error(one.place, message)
                    .label(one.place, format!("used as {}", show(&one)))
                    .label(other.place, format!("used as {}", show(&other)))
                    .note("a predicate has one type in all the rule sets that meet")
            }
            Clash::Extra(extra) => {
                let message = format!("expected `{expected_text}`, but this is `{found_text}`");
                error(place, message)
                    .label(extra.place, format!("only one of them has `{}`", extra.name))
                    .note("list the predicate in the type, or end the type with `| 'r`")
            }
            Clash::Types => {
                let message = format!("expected `{expected_text}`, but this is `{found_text}`");
                let heads = [expected, found].map(|ty| self.shallow(ty).head());
                match heads {
                    [Some(TypeId::SMT), _] => {
                        error(place, message).note("a term is a formula only within backticks")
                    }
                    [_, Some(TypeId::SMT | TypeId::SYM)] => {
                        error(place, message).note("a formula is not a concrete value")
                    }
                    _ => error(place, message),
                }
            }
        }
    }
}

fn too_large() -> Box<Error> {
    let message = format!("a type here has more than {MAX_TYPE_SIZE} parts");
    Error::new(ErrorKind::Type, message).note(
        "a type that is paired with itself doubles each time: declare a variant type to hold it",
    )
}
