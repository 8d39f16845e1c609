//! Formula constructors, their parameters, and the sorts that a formula can have.
//!
//! Invariant: a formula's sort and its constructor's parameters fix the sorts of its arguments, so
//! the translation for the solver needs no inference.

use std::sync::Arc;

use super::annotation::TypeScope;
use super::apply::check_argument_count;
use super::{Checker, Mode};
use crate::builtin;
use crate::definitions::{Meaning, Role, Shape};
use crate::error::{Error, ErrorKind, Outcome, Place, count};
use crate::ir::{Expr, Symbol};
use crate::syntax::{self, Application};
use crate::types::{Signature, Type, TypeId};

/// A value of type `ty` is used as a formula of sort `sort`.
pub struct Erasure {
    pub ty: Type,
    pub sort: Type,
    place: Place,
    settled: bool,
}

/// A use of a formula constructor.
pub struct Instance {
    symbol: Symbol,
    pub params: Vec<Type>,
    place: Place,
}

pub enum FormulaConstructor {
    Uninterpreted(Symbol),
    /// `letters` names the parameters that can be written.
    Other {
        role: Role,
        signature: Arc<Signature>,
        letters: &'static str,
    },
}

impl<'a> Checker<'a, '_> {
    pub fn formula_constructor(
        &mut self,
        name: &'a str,
        meaning: Option<Meaning>,
    ) -> Outcome<Option<FormulaConstructor>> {
        match meaning {
            Some(Meaning::Constructor(symbol)) if self.defs.constructor(symbol).is_formula() => {
                return Ok(Some(FormulaConstructor::Uninterpreted(symbol)));
            }
            Some(_) => return Ok(None),
            None => {}
        }
        let Some(theory) = builtin::theory(name) else {
            return Ok(name.strip_prefix('#').and_then(|name| self.accessor(name)));
        };
        if !self.theories.contains_key(name) {
            let signature = self.builtin_signature(&theory.ty, theory.params)?;
            self.theories.insert(name, signature);
        }
        let role = if name == "#" { Role::Variable } else { Role::Theory(theory.operator) };
        let signature = self.theories[name].clone();
        Ok(Some(FormulaConstructor::Other { role, signature, letters: theory.params }))
    }

    pub fn apply_formula(
        &mut self,
        it: &'a Application<'a>,
        constructor: FormulaConstructor,
        expected: &Type,
        mode: Mode,
        place: Place,
    ) -> Outcome<Expr> {
        let (symbol, letters) = match constructor {
            FormulaConstructor::Uninterpreted(symbol) => (symbol, ""),
            FormulaConstructor::Other { role, signature, letters } => {
                (self.defs.add_constructor(it.name.into(), role, signature), letters)
            }
        };
        let definition = self.defs.constructor(symbol).clone();
        let (types, result, mut params) = self.instantiate(&definition.signature);
        check_argument_count(it, types.len(), place)?;
        for (given, param) in self.parameters(it, letters, place)?.iter().zip(&params) {
            self.fit(given, param, place)?;
        }
        match result.formula_sort().filter(|_| mode == Mode::Formula) {
            Some(sort) => self.fit(sort, expected, place)?,
            None => self.fit(&result, expected, place)?,
        }
        let concrete = mode == Mode::Concrete || definition.role == Role::Variable;
        let inner = if concrete { Mode::Concrete } else { Mode::Quoted };
        let args = self.check_all(&it.args, &types, inner)?;
        if definition.role != Role::Uninterpreted {
            if !matches!(definition.role, Role::Tester(_) | Role::Getter(..)) {
                params.truncate(letters.len());
            }
            self.frame.instances.push(Instance { symbol, params, place });
        }
        Ok(Expr::Construct(symbol, args.into()))
    }

    /// Requires a value of type `ty` to be a formula of sort `sort`.
    pub fn erase(&mut self, ty: Type, sort: &Type, place: Place) -> Outcome<()> {
        let ty = self.known_at(&ty, place)?;
        let settled = ty.formula_sort().is_some() || !has_unknown(&ty);
        if settled {
            self.fit(&ty.erased(), sort, place)?;
        }
        self.frame.erasures.push(Erasure { ty, sort: sort.clone(), place, settled });
        Ok(())
    }

    pub fn settle_formulas(&mut self) -> Outcome<()> {
        let erasures = std::mem::take(&mut self.frame.erasures);
        for Erasure { ty, sort, place, .. } in erasures.iter().filter(|it| !it.settled) {
            match self.known_at(ty, *place)? {
                Type::Unknown(_) => self.fit(ty, &TypeId::SMT.of([sort.clone()]), *place)?,
                ty => self.fit(&ty.erased(), sort, *place)?,
            }
        }
        for erasure in erasures {
            self.require_sort(&self.known_at(&erasure.ty, erasure.place)?, erasure.place)?;
        }
        std::mem::take(&mut self.frame.instances).into_iter().try_for_each(|it| self.settle(it))
    }

    /// Requires that the solver can be told about values of this type.
    pub fn require_sort(&self, ty: &Type, place: Place) -> Outcome<()> {
        match self.unfit_part(ty, false, &mut vec![]) {
            None => Ok(()),
            Some(part) => {
                let message =
                    format!("a value of type `{}` cannot be in a formula", self.show(&part));
                let error = Error::at(ErrorKind::Type, place, message);
                Err(match part {
                    Type::Param(_) => error.note("the sorts of a formula must be known"),
                    _ => error,
                })
            }
        }
    }

    /// A type variable is fit only where a formula's type has vouched for it.
    fn unfit_part(&self, ty: &Type, vouched: bool, seen: &mut Vec<TypeId>) -> Option<Type> {
        let Type::Apply(id, args) = ty else {
            return (matches!(ty, Type::Param(_)) && !vouched).then(|| ty.clone());
        };
        let shape = &self.defs.ty(*id).shape;
        let special = [TypeId::MODEL, TypeId::SET, TypeId::RULES, TypeId::PATTERN, TypeId::WRAPPED];
        if special.contains(id) || matches!(shape, Shape::Host) {
            return Some(ty.clone());
        }
        crate::stack::deeper(|| {
            if let (Shape::Data(variants), false) = (shape, seen.contains(id)) {
                seen.push(*id);
                let mut fields =
                    variants.iter().flat_map(|it| &self.defs.constructor(*it).signature.args);
                if let Some(part) = fields.find_map(|field| self.unfit_part(field, true, seen)) {
                    return Some(part);
                }
            }
            let vouched = vouched || ty.formula_sort().is_some();
            args.iter().find_map(|arg| self.unfit_part(arg, vouched, seen))
        })
    }

    fn settle(&mut self, Instance { symbol, params, place }: Instance) -> Outcome<()> {
        let definition = self.defs.constructor(symbol).clone();
        let mut settled = vec![];
        for (index, param) in params.iter().enumerate() {
            let mut ty = self.known_at(param, place)?;
            let is_name = definition.role == Role::Variable && index == 1;
            if is_name || matches!(definition.role, Role::Tester(_) | Role::Getter(..)) {
                // No value of the part that is still unknown is ever made, so any sort will do.
                ty = ty.map(&mut |it| matches!(it, Type::Unknown(_)).then(|| TypeId::BOOL.plain()));
            }
            if ty.any(&mut |part| matches!(part, Type::Unknown(_) | Type::Param(_))) {
                let name = if definition.role == Role::Variable { "#x" } else { &definition.name };
                let message = format!("the type `{}` in this formula is not fixed", self.show(&ty));
                let advice = format!("give types without variables, as in `{name}[TYPE]`");
                return Err(Error::at(ErrorKind::Type, place, message).note(advice));
            }
            if !is_name {
                self.require_sort(&ty, place)?;
                ty = ty.erased();
            }
            settled.push(ty);
        }
        self.defs.constructors[symbol.0 as usize].params = settled.clone();
        let canonical = *self.defs.instances.entry((definition.name, settled)).or_insert(symbol);
        self.defs.canonical[symbol.0 as usize] = canonical;
        Ok(())
    }

    /// The parameters that are written in square brackets.
    fn parameters(&mut self, it: &Application<'_>, letters: &str, at: Place) -> Outcome<Vec<Type>> {
        let floats = letters.matches(['e', 'f']).count();
        let sized = it.params.len() + floats == letters.len();
        if !it.params.is_empty() && it.params.len() != letters.len() && !sized {
            let wanted = count(letters.len(), "parameter");
            let message = format!("`{}` takes {wanted} in square brackets", it.name);
            return Err(Error::at(ErrorKind::Type, at, message));
        }
        let mut scope = self.frame.type_scope.clone().opened();
        scope.wildcards = true;
        let mut params = vec![];
        for written in &it.params {
            match letters.as_bytes()[params.len()] {
                b'e' | b'f' if sized => params.extend(self.float_size(written, true)?),
                b'a' | b'n' => params.push(self.sort_parameter(written, &mut scope)?),
                _ => params.push(self.width(written, &mut scope)?),
            }
        }
        Ok(params)
    }

    fn sort_parameter(&mut self, it: &syntax::Type<'_>, scope: &mut TypeScope) -> Outcome<Type> {
        let ty = self.resolve(it, scope)?;
        if ty != ty.erased() {
            let message = "this parameter cannot have `smt` or `sym` in it";
            let advice = format!("write `{}`", self.show(&ty.erased()));
            return Err(Error::at(ErrorKind::Type, it.place, message).note(advice));
        }
        Ok(ty)
    }

    /// `#label`, `#is_constructor` or `#constructor_1`, less the `#`.
    fn accessor(&self, name: &str) -> Option<FormulaConstructor> {
        let variant = |name: &str| match self.defs.meaning(name)? {
            Meaning::Constructor(symbol) if symbol > Symbol::TRUE => {
                Some(symbol).filter(|it| !self.defs.constructor(*it).is_formula())
            }
            _ => None,
        };
        let (symbol, field) = if let Some(Meaning::Label(record, index)) = self.defs.meaning(name) {
            (record, Some(index))
        } else if let Some(symbol) = name.strip_prefix("is_").and_then(variant) {
            (symbol, None)
        } else {
            let (constructor, position) = name.rsplit_once('_')?;
            (variant(constructor)?, Some(position.parse::<usize>().ok()?.checked_sub(1)?))
        };
        let data = &self.defs.constructor(symbol).signature;
        let (role, sort) = match field {
            Some(index) => (Role::Getter(symbol, index), data.args.get(index)?.erased()),
            None => (Role::Tester(symbol), TypeId::BOOL.plain()),
        };
        let (args, result) = (vec![TypeId::SMT.of([data.result.clone()])], TypeId::SMT.of([sort]));
        let signature = Arc::new(Signature { quantified: data.quantified.clone(), args, result });
        Some(FormulaConstructor::Other { role, signature, letters: "" })
    }
}

fn has_unknown(ty: &Type) -> bool {
    ty.any(&mut |part| matches!(part, Type::Unknown(_)))
}
