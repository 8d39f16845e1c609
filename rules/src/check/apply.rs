//! Names applied to arguments: constructors, functions, fields and relations.

use std::sync::Arc;

use super::scope::Binding;
use super::{Checker, Mode};
use crate::builtin::{self, Builtin};
use crate::definitions::Meaning;
use crate::error::{Error, ErrorKind, Outcome, Place, count};
use crate::ir::{Expr, Need, Operation, RelationId, Symbol};
use crate::syntax::{Application, Name, Term, TermKind};
use crate::types::{Signature, Type, TypeId};

impl<'a> Checker<'a, '_> {
    pub fn apply(
        &mut self,
        it: &'a Application<'a>,
        expected: &Type,
        mode: Mode,
        place: Place,
    ) -> Outcome<Expr> {
        let meaning = self.meaning(it);
        let is_constructor = matches!(meaning, Some(Meaning::Constructor(_)));
        let bare = it.args.is_empty() && it.params.is_empty() && !it.name.starts_with('#');
        let is_variable = match self.frame.pattern {
            Some(_) => !is_constructor,
            None => matches!(self.frame.binding(it.name), Some(Binding::Value { .. })),
        };
        if bare && is_variable {
            return self.check_variable(it.name, expected, mode, place);
        }
        let is_local = matches!(self.frame.binding(it.name), Some(Binding::Function(_)));
        if !is_local || it.operator || self.frame.pattern.is_some() {
            if let Some(constructor) = self.formula_constructor(it.name, meaning)? {
                return self.apply_formula(it, constructor, expected, mode, place);
            }
            if let Some(Meaning::Constructor(symbol)) = meaning {
                let types = self.constructor_args(symbol, expected, mode, place)?;
                check_call(it, types.len(), place)?;
                let args = self.check_all(&it.args, &types, mode)?;
                return Ok(self.construct(symbol, args));
            }
        }
        self.computed(expected, mode, place, |cx, ty| {
            let call = cx.call(it, ty, place)?;
            if mode == Mode::Formula && !it.args.is_empty() {
                let message = format!("the function `{}` is called within a formula", it.name);
                let advice = "call it outside the backticks, or use a formula constructor";
                return Err(Error::at(ErrorKind::Type, place, message).note(advice));
            }
            Ok(call)
        })
    }

    pub fn fold(
        &mut self,
        function: Name<'a>,
        args: &'a [Term<'a>],
        expected: &Type,
        place: Place,
    ) -> Outcome<Expr> {
        let (operation, signature) = self.callee(function.text, false, function.place)?;
        let (types, result, _) = self.instantiate(&signature);
        let ([start, item], 2) = (&types[..], args.len()) else {
            let message =
                "`fold[f](start, list)` takes a function of two arguments, and two values";
            return Err(Error::at(ErrorKind::Type, place, message));
        };
        self.fit(&result, start, function.place)?;
        let types = [start.clone(), TypeId::LIST.of([item.clone()])];
        self.fit(&result, expected, place)?;
        let mut args = self.check_all(args, &types, Mode::Concrete)?;
        let (accumulator, item) = (self.frame.slot(), self.frame.slot());
        args.push(Expr::apply(operation, [accumulator, item].map(Expr::Variable), place));
        Ok(Expr::apply(Operation::Fold { accumulator, item }, args, place))
    }

    /// What the program defines by this name. An operator is never the program's.
    pub fn meaning(&self, it: &Application<'_>) -> Option<Meaning> {
        match it.operator {
            true => (it.name == "cons").then_some(Meaning::Constructor(Symbol::CONS)),
            false => self.defs.meaning(it.name),
        }
    }

    fn call(&mut self, it: &'a Application<'a>, expected: &Type, place: Place) -> Outcome<Expr> {
        if let (Some(Meaning::Relation(relation)), None | Some(Binding::Value { .. })) =
            (self.meaning(it), self.frame.binding(it.name))
        {
            return self.lookup(relation, it, expected, place);
        }
        let (operation, signature) = self.callee(it.name, it.operator, place)?;
        check_call(it, signature.args.len(), place)?;
        let (types, result, _) = self.instantiate(&signature);
        let args = self.check_all(&it.args, &types, Mode::Concrete)?;
        self.fit(&result, expected, place)?;
        Ok(Expr::apply(operation, args, place))
    }

    fn callee(
        &mut self,
        name: &'a str,
        operator: bool,
        place: Place,
    ) -> Outcome<(Operation, Arc<Signature>)> {
        let fail = |message: String| Error::at(ErrorKind::Name, place, message);
        let function = match (self.frame.binding(name), self.defs.meaning(name)) {
            _ if operator => None,
            (Some(Binding::Function(id)), _) => Some(*id),
            (_, Some(Meaning::Function(id))) if self.untyped.contains(&id) => {
                let advice = "write out its types, or define it earlier";
                return Err(fail(format!("the type of `{name}` is not known yet")).note(advice));
            }
            (_, Some(Meaning::Function(id))) => {
                self.frame.needs.push(Need::Function(id, place));
                Some(id)
            }
            (_, Some(Meaning::Label(record, index))) => {
                let Signature { quantified, args, result } =
                    &*self.defs.constructor(record).signature;
                let (args, result) = (vec![result.clone()], args[index].clone());
                let signature = Signature { quantified: quantified.clone(), args, result };
                return Ok((Operation::Field(index), Arc::new(signature)));
            }
            (_, Some(_)) => return Err(fail(format!("`{name}` is not a function"))),
            _ => None,
        };
        if let Some(id) = function {
            return Ok((Operation::Call(id), self.defs.functions[id].signature.clone()));
        }
        if !self.builtins.contains_key(name) {
            let (builtin, ty) =
                builtin::function(name).ok_or_else(|| self.undefined(name, place))?;
            self.defs.uses_solver |= matches!(builtin, Builtin::Ask(_));
            let signature = self.builtin_signature(&ty, "")?;
            self.builtins.insert(name, (builtin, signature));
        }
        let (builtin, signature) = self.builtins[name].clone();
        Ok((Operation::Builtin(builtin), signature))
    }

    pub fn undefined(&self, name: &str, place: Place) -> Box<Error> {
        let error = Error::at(ErrorKind::Name, place, format!("`{name}` is not defined"));
        if self.set_heads.contains(name) {
            error.note(format!("to read a rule set's facts in a rule, write `{name}(..) in SET`"))
        } else {
            error.note("a relation is declared with `rel`, and a rule's variable has a capital")
        }
    }

    /// A relation as a function.
    fn lookup(
        &mut self,
        relation: RelationId,
        it: &'a Application<'a>,
        expected: &Type,
        place: Place,
    ) -> Outcome<Expr> {
        let columns = self.defs.relations[relation].columns.clone();
        check_call(it, columns.len(), place)?;
        let (mut key, mut holes, mut args, mut gathered) = (0, 0, vec![], vec![]);
        for (column, (arg, ty)) in it.args.iter().zip(columns).enumerate() {
            match arg.kind {
                TermKind::Hole => {
                    holes |= 1 << column;
                    gathered.push(ty);
                }
                TermKind::Variable(name)
                    if name.starts_with('_') && self.frame.binding(name).is_none() => {}
                _ => {
                    key |= 1 << column;
                    args.push(self.check(arg, &ty, Mode::Concrete)?);
                }
            }
        }
        let result = match gathered.len() {
            0 => TypeId::BOOL.plain(),
            1 => TypeId::LIST.of(gathered),
            _ => TypeId::LIST.of([TypeId::TUPLE.of(gathered)]),
        };
        self.fit(&result, expected, place)?;
        self.frame.needs.push(Need::Relation(relation, place));
        Ok(Expr::apply(Operation::Lookup { relation, key, holes }, args, place))
    }
}

/// Requires `arity` arguments, and nothing in square brackets.
pub fn check_call(it: &Application<'_>, arity: usize, place: Place) -> Outcome<()> {
    if !it.params.is_empty() {
        let message = format!("`{}` has no parameters in square brackets", it.name);
        return Err(Error::at(ErrorKind::Type, place, message));
    }
    check_argument_count(it, arity, place)
}

pub fn check_argument_count(it: &Application<'_>, arity: usize, place: Place) -> Outcome<()> {
    if it.args.len() != arity {
        let wanted = count(arity, "argument");
        let message = format!("`{}` takes {wanted}, but has {}", it.name, it.args.len());
        return Err(Error::at(ErrorKind::Type, place, message));
    }
    Ok(())
}
