//! Types as SMT-LIB sorts. Each instance of a polymorphic type is declared by itself, because
//! solvers differ over sort parameters. No name from the program reaches the solver.

use std::fmt::Write;
use std::hash::BuildHasher;

use catalyst_common::graph::components;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::definitions::Definitions;
use crate::error::{Error, ErrorKind, Outcome};
use crate::ir::Symbol;
use crate::stack::deeper;
use crate::types::{Type, TypeId};

/// A type that refers to itself at ever larger arguments has no end of instances.
const MAX_TYPE_SIZE: usize = 200;

pub struct Sorts<'d> {
    defs: &'d Definitions,
    numbers: FxHashMap<Type, usize>,
    /// A name has a hash of its type, because z3 4.8 remembers a datatype by name after a `pop`.
    names: Vec<String>,
    /// For each declared sort, its constructors unless it is uninterpreted.
    bodies: Vec<Option<String>>,
    /// For each declared sort, those that its fields have.
    uses: Vec<Vec<usize>>,
}

impl<'d> Sorts<'d> {
    pub fn new(defs: &'d Definitions) -> Self {
        Self { defs, numbers: FxHashMap::default(), names: vec![], bodies: vec![], uses: vec![] }
    }

    pub fn name(&mut self, ty: &Type) -> Outcome<String> {
        self.name_within(ty, &mut vec![])
    }

    /// The name of a constructor of a type that has been named. Its selectors add `_0`, `_1`, ...
    pub fn constructor(&self, ty: &Type, symbol: Symbol) -> String {
        format!("{}_c{}", self.names[self.numbers[ty]], symbol.0)
    }

    /// The declarations of all the sorts that have been named, each after those that it uses.
    pub fn declarations(&self) -> String {
        let declare = |group: Vec<usize>| {
            let heads: String =
                group.iter().map(|number| format!("({} 0)", self.names[*number])).collect();
            match group
                .iter()
                .map(|number| self.bodies[*number].as_deref())
                .collect::<Option<String>>()
            {
                Some(bodies) => format!("(declare-datatypes ({heads}) ({bodies}))\n"),
                None => format!("(declare-sort {} 0)\n", self.names[group[0]]),
            }
        };
        components(&self.uses).into_iter().map(declare).collect()
    }

    fn name_within(&mut self, ty: &Type, used: &mut Vec<usize>) -> Outcome<String> {
        Ok(match (ty.head(), ty.args()) {
            (Some(TypeId::BOOL), _) => "Bool".to_owned(),
            (Some(TypeId::INT), _) => "Int".to_owned(),
            (Some(TypeId::STRING), _) => "String".to_owned(),
            (Some(TypeId::BV), [Type::Number(width)]) => format!("(_ BitVec {width})"),
            (Some(TypeId::FP), [Type::Number(e), Type::Number(s)]) => {
                format!("(_ FloatingPoint {e} {s})")
            }
            (Some(TypeId::ARRAY), [key, value]) => {
                format!(
                    "(Array {} {})",
                    self.name_within(key, used)?,
                    self.name_within(value, used)?
                )
            }
            _ => {
                let number = match self.numbers.get(ty) {
                    Some(number) => *number,
                    None => deeper(|| self.declare(ty))?,
                };
                used.push(number);
                self.names[number].clone()
            }
        })
    }

    fn declare(&mut self, ty: &Type) -> Outcome<usize> {
        let (number, mut size) = (self.bodies.len(), 0);
        let too_large = ty.any(&mut |_| {
            size += 1;
            size > MAX_TYPE_SIZE
        });
        if too_large {
            let message = "a type in this formula refers to itself at ever larger arguments";
            return Err(Error::new(ErrorKind::Solver, message));
        }
        self.numbers.insert(ty.clone(), number);
        self.names.push(format!("s{number}_{:x}", FxBuildHasher.hash_one(ty)));
        self.bodies.push(None);
        self.uses.push(vec![]);
        let Some(variants) = self.defs.variants(ty) else { return Ok(number) };
        let (mut body, mut used) = (String::new(), vec![]);
        for symbol in variants {
            let name = self.constructor(ty, *symbol);
            let mut fields = String::new();
            for (index, field) in self.defs.fields(*symbol, ty).iter().enumerate() {
                let sort = self.name_within(&field.erased(), &mut used)?;
                write!(fields, " ({name}_{index} {sort})").expect("a string takes any text");
            }
            body += &format!("({name}{fields})");
        }
        (self.bodies[number], self.uses[number]) = (Some(format!("({body})")), used);
        Ok(number)
    }
}
