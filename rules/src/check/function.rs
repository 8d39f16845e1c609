//! Groups of functions, at top level and within terms.

use std::sync::Arc;

use super::annotation::TypeScope;
use super::declare::distinct;
use super::scope::Binding;
use super::{Checker, Mode};
use crate::definitions::{Function, Meaning};
use crate::error::{Outcome, Place};
use crate::ir::{Expr, FunctionId, Operation};
use crate::syntax::{self, Term};
use crate::types::{Signature, Type, TypeId};

/// Functions joined by `and`. They have consecutive numbers.
pub struct Group<'a> {
    first: FunctionId,
    functions: &'a [syntax::Function<'a>],
}

impl<'a> Group<'a> {
    fn members(&self) -> impl Iterator<Item = (FunctionId, &'a syntax::Function<'a>)> + use<'a> {
        (self.first..).zip(self.functions)
    }

    fn is_annotated(&self) -> bool {
        let annotated = |it: &syntax::Function| it.params.iter().all(|param| param.1.is_some());
        self.functions.iter().all(|it| it.result.is_some() && annotated(it))
    }
}

impl<'a> Checker<'a, '_> {
    pub fn declare_functions(
        &mut self,
        functions: &'a [syntax::Function<'a>],
    ) -> Outcome<Group<'a>> {
        let group = self.number(functions, false);
        for (id, function) in group.members() {
            self.name(function.name, Meaning::Function(id))?;
            if group.is_annotated() {
                self.sign(id, function, TypeScope::default())?;
            } else {
                self.untyped.insert(id);
            }
        }
        Ok(group)
    }

    /// Checks first the groups whose types are to be inferred, so that the others can call them.
    pub fn top_level_functions(&mut self, mut groups: Vec<Group<'a>>) -> Outcome<()> {
        groups.sort_by_key(Group::is_annotated);
        for group in groups {
            self.begin();
            for (id, function) in group.members().filter(|_| !group.is_annotated()) {
                self.untyped.remove(&id);
                self.sign(id, function, TypeScope::default())?;
            }
            let mut needs = vec![];
            for (id, function) in group.members() {
                self.body(id, function)?;
                needs.push(std::mem::take(&mut self.frame.needs));
            }
            let frame = self.finish()?;
            for ((id, _), needs) in group.members().zip(needs) {
                self.defs.functions[id].frame = frame;
                self.defs.functions[id].needs = needs;
            }
            let place = group.functions[0].name.place;
            self.generalise(&group, true).map_err(|error| error.or_at(place))?;
        }
        Ok(())
    }

    pub fn local_functions(
        &mut self,
        functions: &'a [syntax::Function<'a>],
        rest: &'a Term<'a>,
        expected: &Type,
        place: Place,
    ) -> Outcome<Expr> {
        distinct(functions.iter().map(|function| function.name))?;
        let (outer, uses) = (self.frame.bindings.len(), self.frame.uses.len());
        let group = self.number(functions, true);
        let names = || group.members().map(|(id, it)| (it.name.text, Binding::Function(id)));
        for (id, function) in group.members() {
            self.sign(id, function, self.frame.type_scope.clone())?;
        }
        self.frame.bindings.extend(names());
        for (id, function) in group.members() {
            self.body(id, function)?;
        }
        self.frame.bindings.truncate(outer);
        self.generalise(&group, false)?;
        self.frame.bindings.extend(names());
        let read = self.frame.used_since(uses, self.frame.slots);
        let mut args: Vec<_> = read.into_iter().map(Expr::Variable).collect();
        args.push(self.check(rest, expected, Mode::Concrete)?);
        self.frame.bindings.truncate(outer);
        Ok(Expr::apply(Operation::Scope, args, place))
    }

    fn number(&mut self, functions: &'a [syntax::Function<'a>], local: bool) -> Group<'a> {
        let first = self.defs.functions.len();
        let unsigned = Signature { quantified: vec![], args: vec![], result: self.i32.clone() };
        let unsigned = Arc::new(unsigned);
        for function in functions {
            self.defs.functions.push(Function::declared(
                function.name.text,
                unsigned.clone(),
                local,
            ));
        }
        Group { first, functions }
    }

    fn sign(&mut self, id: FunctionId, it: &syntax::Function<'_>, outer: TypeScope) -> Outcome<()> {
        let (inherited, mut scope) = (outer.params.len(), outer.opened());
        let mut resolve = |ty: &Option<syntax::Type<'_>>| match ty {
            Some(ty) => self.resolve(ty, &mut scope),
            None => Ok(self.unknown()),
        };
        let args = it.params.iter().map(|param| resolve(&param.1)).collect::<Outcome<_>>()?;
        let result = resolve(&it.result)?;
        let quantified = scope.params.split_off(inherited);
        self.defs.functions[id].signature = Arc::new(Signature { quantified, args, result });
        Ok(())
    }

    fn body(&mut self, id: FunctionId, function: &'a syntax::Function<'a>) -> Outcome<()> {
        distinct(function.params.iter().map(|param| param.0))?;
        let signature = self.defs.functions[id].signature.clone();
        let (outer, params) = (self.frame.bindings.len(), self.frame.type_scope.params.len());
        self.frame.type_scope.params.extend(&signature.quantified);
        self.defs.functions[id].first_param = self.frame.slots;
        for ((name, _), ty) in function.params.iter().zip(&signature.args) {
            self.frame.bind(name.text, ty.clone());
        }
        let body = self.check(&function.body, &signature.result, Mode::Concrete)?;
        self.defs.functions[id].body = Some(body);
        self.frame.bindings.truncate(outer);
        self.frame.type_scope.params.truncate(params);
        Ok(())
    }

    /// Makes type variables of what the bodies have left open.
    fn generalise(&mut self, group: &Group<'a>, top_level: bool) -> Outcome<()> {
        if group.is_annotated() {
            return Ok(());
        }
        let signatures: Vec<_> =
            group.members().map(|(id, _)| self.defs.functions[id].signature.clone()).collect();
        let types = signatures.iter().flat_map(|it| it.args.iter().chain([&it.result]).cloned());
        let all = TypeId::TUPLE.of(types.collect::<Vec<_>>());
        let mut open = vec![];
        match top_level {
            true => self.open_unknowns(&all, &mut open)?,
            false => open = self.generalisable(&all, None)?,
        }
        let mut quantified: Vec<u32> =
            signatures.iter().flat_map(|it| it.quantified.iter().copied()).collect();
        for (number, unknown) in open.into_iter().enumerate() {
            let param = self.new_param(&format!("'t{number}"));
            self.solutions[unknown as usize] = Some(Type::Param(param));
            quantified.push(param);
        }
        for ((id, _), signature) in group.members().zip(signatures) {
            let args = signature.args.iter().map(|ty| self.known(ty)).collect::<Outcome<_>>()?;
            let (quantified, result) = (quantified.clone(), self.known(&signature.result)?);
            self.defs.functions[id].signature = Arc::new(Signature { quantified, args, result });
        }
        Ok(())
    }
}
