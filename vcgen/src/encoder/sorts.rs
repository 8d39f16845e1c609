//! ML types as lists of SMT sorts, and the symbols that are declared on first use.

use std::rc::Rc;

use catalyst_frontend::core::{Literal, Type, TypeId, VarId};
use catalyst_smt::{self as smt, Function, Sort};
use catalyst_specs::logic::Name;
use rustc_hash::FxHashMap;

use super::{Encoder, Leaves};

/// No array or list has as many elements.
const TOO_LONG: i64 = 1 << 60;

#[derive(Default)]
pub(super) struct Sorts {
    layouts: FxHashMap<Type, Rc<[Sort]>>,
    types: FxHashMap<Sort, Type>,
    constants: FxHashMap<(Constant, Rc<[Sort]>), Leaves>,
    functions: FxHashMap<(Symbol, Vec<Sort>, Sort), Function>,
    lengths: FxHashMap<smt::Term, smt::Term>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Named(u32),
    Captured(VarId),
    Literal(Literal),
    /// An arbitrary value, for comparing relations by what they give on it.
    Probe(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// The leaf at this position of the same value at another type.
    Cast(usize),
    /// A bit of the number of a value's constructor.
    Tag(u32),
    /// A number that tells literals apart.
    Serial,
    Length,
    Returns,
}

impl Encoder<'_> {
    pub(super) fn layout(&mut self, ty: &Type) -> Rc<[Sort]> {
        if let Some(known) = self.sorts.layouts.get(ty) {
            return known.clone();
        }
        let layout: Rc<[Sort]> = match ty {
            Type::Tuple(parts) => {
                parts.iter().flat_map(|part| self.layout(part).to_vec()).collect()
            }
            Type::Con(TypeId::INT | TypeId::CHAR, _) => [Sort::Int].into(),
            Type::Con(TypeId::BOOL, _) => [Sort::Bool].into(),
            _ => {
                let sort = self.terms.sort(match ty {
                    Type::Con(id, _) => &self.theory.program.type_def(*id).name,
                    Type::Arrow(_) => "function",
                    _ => "element",
                });
                self.sorts.types.insert(sort, ty.clone());
                [sort].into()
            }
        };
        self.sorts.layouts.insert(ty.clone(), layout.clone());
        layout
    }

    /// The type of a term whose sort is uninterpreted.
    pub(super) fn type_of(&self, term: smt::Term) -> Option<&Type> {
        self.sorts.types.get(&self.terms.sort_of(term))
    }

    pub(super) fn sorts_of(&self, leaves: &[smt::Term]) -> Vec<Sort> {
        leaves.iter().map(|leaf| self.terms.sort_of(*leaf)).collect()
    }

    /// The same value at other sorts. They differ only where a type is unknown, and then nothing
    /// is known of the result but that it depends on the value alone.
    pub(super) fn coerce(&mut self, value: Leaves, sorts: &[Sort]) -> Leaves {
        if value.iter().map(|leaf| self.terms.sort_of(*leaf)).eq(sorts.iter().copied()) {
            return value;
        }
        sorts
            .iter()
            .enumerate()
            .map(|(position, sort)| self.apply_symbol(Symbol::Cast(position), &value, *sort))
            .collect()
    }

    pub(super) fn apply_symbol(
        &mut self,
        symbol: Symbol,
        args: &[smt::Term],
        result: Sort,
    ) -> smt::Term {
        let params = self.sorts_of(args);
        let name = match symbol {
            Symbol::Cast(_) => "cast",
            Symbol::Tag(_) => "tag",
            Symbol::Serial => "serial",
            Symbol::Length => "length",
            Symbol::Returns => "returns",
        };
        let entry = self.sorts.functions.entry((symbol, params.clone(), result));
        let function = *entry.or_insert_with(|| self.terms.function(name, &params, result));
        self.terms.apply(function, args)
    }

    pub(super) fn fresh(&mut self, name: &str, sorts: &[Sort]) -> Leaves {
        sorts.iter().map(|sort| self.terms.constant(name, *sort)).collect()
    }

    pub(super) fn constant(&mut self, constant: Constant, name: &str, ty: &Type) -> Leaves {
        let key = (constant, self.layout(ty));
        if let Some(known) = self.sorts.constants.get(&key) {
            return known.clone();
        }
        let leaves = self.fresh(name, &key.1);
        self.sorts.constants.insert(key, leaves.clone());
        leaves
    }

    pub(super) fn variable(&mut self, name: &Name, ty: &Type) -> Leaves {
        self.constant(Constant::Named(name.id), &name.text, ty)
    }

    pub(super) fn literal(&mut self, literal: &Literal, ty: &Type) -> Leaves {
        match literal {
            Literal::Bool(value) => return vec![self.terms.bool(*value)],
            Literal::Char(code) => return vec![self.terms.int(*code)],
            Literal::Int(value) if ty.is(TypeId::INT) => return vec![self.terms.int(*value)],
            _ => {}
        }
        let serial = self.sorts.constants.len();
        let leaves = self.constant(Constant::Literal(literal.clone()), "literal", ty);
        let is_new = self.sorts.constants.len() > serial;
        if let (true, Literal::Int(value)) = (is_new, literal) {
            let (serial, value) =
                (self.apply_symbol(Symbol::Serial, &leaves, Sort::Int), self.terms.int(*value));
            let equation = self.terms.eq(serial, value);
            self.assert(equation);
        }
        if let (true, [leaf], Literal::String(text)) =
            (is_new && ty.is(TypeId::STRING), &leaves[..], literal)
        {
            let known = [
                (self.apply_symbol(Symbol::Serial, &leaves, Sort::Int), serial),
                (self.length(*leaf), text.len()),
            ];
            for (term, number) in known {
                let number = self.terms.int(number);
                let equation = self.terms.eq(term, number);
                self.assert(equation);
            }
        }
        leaves
    }

    pub(crate) fn length(&mut self, value: smt::Term) -> smt::Term {
        if let Some(known) = self.sorts.lengths.get(&value) {
            return *known;
        }
        let length = self.apply_symbol(Symbol::Length, &[value], Sort::Int);
        self.sorts.lengths.insert(value, length);
        self.assert_size(length, true);
        if let Some(string) = self.type_of(value).filter(|ty| ty.is(TypeId::STRING)).cloned() {
            let (empty, zero) =
                (self.literal(&Literal::String([].into()), &string)[0], self.terms.int(0));
            let (has_none, is_empty) = (self.terms.eq(length, zero), self.terms.eq(value, empty));
            self.assert_if(has_none, is_empty);
        }
        length
    }

    /// The number is not negative and, if it counts words in memory, fits in one with room to spare.
    pub(super) fn assert_size(&mut self, size: smt::Term, is_in_memory: bool) {
        let zero = self.terms.int(0);
        let bound = self.terms.le(zero, size);
        self.assert(bound);
        if is_in_memory && self.theory.is_bounded {
            let limit = self.terms.int(TOO_LONG);
            let bound = self.terms.lt(size, limit);
            self.assert(bound);
        }
    }
}
