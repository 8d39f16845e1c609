//! The small family of functions that stand for function arguments.

use std::rc::Rc;

use catalyst_frontend::core::{Type, TypeId};

use super::domain::{Domain, as_shown, is_int};
use crate::datum::{Body, Datum, Lambda, Operator};

/// The most bodies of one form.
const MOST_OF_A_FORM: usize = 8;

/// What a body is built from: the parameters, and the components of those that are pairs.
type Atoms = [(Body, Type)];

impl Domain<'_> {
    /// The likeliest first.
    pub fn lambdas(&mut self, ty: &Type) -> Rc<[Datum]> {
        if let Some(known) = self.lambdas.get(ty) {
            return known.clone();
        }
        // A type such as that of sequences refers to itself through its functions.
        self.lambdas.insert(ty.clone(), Rc::default());
        let (mut atoms, mut result, mut arity) = (Vec::new(), ty, 0);
        while let Some((param, rest)) = result.as_arrow() {
            atoms.push((Body::Param(arity), as_shown(param)));
            if let Type::Tuple(parts) = param
                && parts.len() == 2
            {
                let part = |index| Body::Project(Body::Param(arity).into(), index);
                atoms.extend([0, 1].map(|index| (part(index), as_shown(&parts[index]))));
            }
            (result, arity) = (rest, arity + 1);
        }
        let mut bodies = Vec::new();
        if let [(first, a), (second, b)] = &atoms[..]
            && a == b
            && result.is(TypeId::INT)
        {
            bodies.push(binary(Operator::Compare, first, second));
        }
        bodies.extend(self.bodies(&atoms, &as_shown(result)));
        let all: Rc<[Datum]> =
            bodies.into_iter().map(|body| Datum::Function(Lambda { arity, body }.into())).collect();
        self.lambdas.insert(ty.clone(), all.clone());
        all
    }

    fn bodies(&mut self, atoms: &Atoms, result: &Type) -> Vec<Body> {
        let mut bodies = of_type(atoms, result);
        let constants = self.constants_of(result, 2);
        let built = self.built(atoms, result);
        let tests = tests(atoms);
        bodies.extend(self.calls(atoms, result));
        bodies.extend(built.iter().cloned());
        bodies.extend(constants.iter().cloned());
        if result.is(TypeId::BOOL) {
            bodies.extend(tests);
        } else if result.is(TypeId::INT) {
            bodies.extend(sums(&of_type(atoms, result)));
            bodies.push(int(-1));
        } else if let (Some(test), Some(otherwise)) = (tests.first(), constants.first()) {
            let choice = |then: &Body| {
                Body::If(test.clone().into(), then.clone().into(), otherwise.clone().into())
            };
            bodies.extend(built.iter().map(choice));
        }
        bodies
    }

    /// Only the smallest, which hold no functions: those of a recursive type are still being made.
    fn constants_of(&mut self, ty: &Type, count: usize) -> Vec<Body> {
        let mut apart = Domain::new(self.program, Vec::new(), false, 0);
        apart.lambdas = self.lambdas.clone();
        apart.first(ty, count).into_iter().map(Body::Constant).collect()
    }

    /// Tuples and constructors that use an atom.
    fn built(&mut self, atoms: &Atoms, result: &Type) -> Vec<Body> {
        if let Type::Tuple(parts) = result {
            return self.fillings(atoms, parts).into_iter().map(Body::Tuple).collect();
        }
        let mut built = Vec::new();
        for &id in self.program.constructors_of(result).iter().take(MOST_OF_A_FORM) {
            let fields: Vec<_> = self.field_types(id, result).iter().map(as_shown).collect();
            built.extend(
                self.fillings(atoms, &fields).into_iter().map(|it| Body::Construct(id, it)),
            );
        }
        built.truncate(MOST_OF_A_FORM);
        built
    }

    fn fillings(&mut self, atoms: &Atoms, types: &[Type]) -> Vec<Vec<Body>> {
        let mut fillings = vec![Vec::new()];
        for ty in types {
            let mut choices = of_type(atoms, ty);
            choices.extend(self.constants_of(ty, 1));
            let pairs = fillings.iter().flat_map(|start| choices.iter().map(move |it| (start, it)));
            let longer =
                pairs.map(|(start, next): (&Vec<Body>, _)| [start, &[next.clone()][..]].concat());
            fillings = longer.take(MOST_OF_A_FORM).collect();
        }
        fillings.retain(|filling| filling.iter().any(|body| !matches!(body, Body::Constant(_))));
        fillings
    }

    /// Calls of the parameters that are functions.
    fn calls(&mut self, atoms: &Atoms, result: &Type) -> Vec<Body> {
        let mut calls = Vec::new();
        for (atom, ty) in atoms {
            if let (Body::Param(function), Some((from, to))) = (atom, ty.as_arrow())
                && to == result
            {
                let args = of_type(atoms, from).into_iter().chain(self.constants_of(from, 2));
                calls.extend(args.map(|arg| Body::Call(*function, arg.into())));
            }
        }
        calls
    }
}

fn of_type(atoms: &Atoms, ty: &Type) -> Vec<Body> {
    let fitting = atoms.iter().filter(|(_, theirs)| theirs == ty);
    fitting.map(|(body, _)| body.clone()).take(MOST_OF_A_FORM).collect()
}

fn tests(atoms: &Atoms) -> Vec<Body> {
    use Operator::*;
    let numbers: Vec<_> = atoms.iter().filter(|(_, ty)| is_int(ty)).map(|(body, _)| body).collect();
    let mut tests = Vec::new();
    if let [first, second, ..] = numbers[..] {
        tests.extend([LessEqual, Equal, Less, Greater].map(|it| binary(it, first, second)));
    }
    for number in numbers.iter().take(2) {
        tests.extend([Greater, Equal, NotEqual].map(|it| binary(it, number, &int(0))));
        tests.push(binary(Equal, number, &int(1)));
    }
    tests
}

fn sums(numbers: &[Body]) -> Vec<Body> {
    use Operator::{Add, Subtract};
    let mut sums = Vec::new();
    if let [first, second, ..] = numbers {
        sums.extend([Add, Subtract].map(|it| binary(it, first, second)));
        sums.push(binary(Subtract, second, first));
    }
    for number in numbers.iter().take(2) {
        sums.extend([Add, Subtract].map(|it| binary(it, number, &int(1))));
        sums.extend([binary(Subtract, &int(0), number), binary(Add, number, number)]);
    }
    sums
}

fn binary(operator: Operator, left: &Body, right: &Body) -> Body {
    Body::Binary(operator, left.clone().into(), right.clone().into())
}

fn int(n: i128) -> Body {
    Body::Constant(Datum::Int(n))
}
