//! Datatypes, as uninterpreted sorts with constructors, selectors and tags.

use std::rc::Rc;

use catalyst_frontend::core::{ConstructorId, Type};
use catalyst_smt::{self as smt, Function, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sorts::Symbol;
use super::{Encoder, Leaves};

#[derive(Default)]
pub(super) struct Data {
    symbols: FxHashMap<(Sort, ConstructorId), Rc<Symbols>>,
    /// Each application of a constructor, with its fields.
    built: FxHashMap<smt::Term, (ConstructorId, Rc<[Leaves]>)>,
    /// The same terms, in order.
    pub constructed: Vec<smt::Term>,
    /// Those whose tag and fields have been asserted.
    described: FxHashSet<smt::Term>,
    /// Stands in for mutable fields, so that two records that differ only there are still two.
    identity: Option<Sort>,
}

struct Symbols {
    constructor: Function,
    /// For each field, one for each leaf.
    selectors: Vec<Vec<Function>>,
}

impl Encoder<'_> {
    /// The value as one term of the constructor's type.
    pub(super) fn as_data(&mut self, value: Leaves, id: ConstructorId) -> smt::Term {
        let owner = self.theory.program.constructor(id).owner;
        if let [leaf] = value[..]
            && self.type_of(leaf).is_some_and(|ty| ty.is(owner))
        {
            return leaf;
        }
        let params = self.theory.program.type_def(owner).params.iter().map(|_| Type::Unknown);
        let sorts = self.layout(&Type::Con(owner, params.collect()));
        self.coerce(value, &sorts)[0]
    }

    pub(super) fn constructors_of(&self, value: smt::Term) -> Vec<ConstructorId> {
        self.type_of(value)
            .map_or(Vec::new(), |ty| self.theory.program.constructors_of(ty).to_vec())
    }

    pub(super) fn is_constructed(&self, value: smt::Term) -> bool {
        self.data.built.contains_key(&value)
    }

    pub(super) fn constructor_of(&self, value: smt::Term) -> Option<ConstructorId> {
        self.data.built.get(&value).map(|(id, _)| *id)
    }

    pub(super) fn construct(
        &mut self,
        id: ConstructorId,
        fields: Vec<Leaves>,
        ty: &Type,
    ) -> smt::Term {
        let sort = self.layout(ty)[0];
        let value = self.build(sort, id, fields, ty);
        if self.data.described.insert(value) {
            let (symbols, fields) = (self.symbols(sort, id, ty), self.data.built[&value].1.clone());
            let mut facts = vec![self.tag_is(value, id)];
            for (selector, leaf) in symbols.selectors.iter().flatten().zip(fields.iter().flatten())
            {
                let selected = self.terms.apply(*selector, &[value]);
                facts.push(self.terms.eq(selected, *leaf));
            }
            facts.into_iter().for_each(|fact| self.assert(fact));
        }
        value
    }

    /// The constructor applied to the value's own fields: the value itself, if that one built it.
    pub(super) fn rebuilt(&mut self, value: smt::Term, id: ConstructorId) -> smt::Term {
        let ty = self.type_of(value).cloned().unwrap_or(Type::Unknown);
        let fields = (0..self.theory.program.constructor(id).fields.len())
            .map(|index| self.select(value, id, index))
            .collect::<Vec<_>>();
        match fields.is_empty() {
            true => self.construct(id, fields, &ty),
            false => self.build(self.terms.sort_of(value), id, fields, &ty),
        }
    }

    pub(crate) fn test(&mut self, value: smt::Term, id: ConstructorId) -> smt::Term {
        match self.data.built.get(&value) {
            Some((built, _)) => self.terms.bool(*built == id),
            None => self.tag_is(value, id),
        }
    }

    pub(crate) fn select(&mut self, value: smt::Term, id: ConstructorId, index: usize) -> Leaves {
        if let Some((_, fields)) = self.data.built.get(&value).filter(|(built, _)| *built == id) {
            return fields[index].clone();
        }
        let ty = self.type_of(value).cloned().unwrap_or(Type::Unknown);
        let symbols = self.symbols(self.terms.sort_of(value), id, &ty);
        symbols.selectors[index]
            .iter()
            .map(|selector| self.terms.apply(*selector, &[value]))
            .collect()
    }

    /// The bits of a tag choose a constructor by halving, so exactly one is chosen whatever they are.
    fn tag_is(&mut self, value: smt::Term, id: ConstructorId) -> smt::Term {
        let ty = self.type_of(value).cloned().unwrap_or(Type::Unknown);
        let (mut candidates, mut bits) = (self.theory.program.constructors_of(&ty), Vec::new());
        if candidates.is_empty() {
            // Two constructors of an extensible type may be one.
            return self.terms.constant("matches", Sort::Bool);
        }
        while candidates.len() > 1 {
            let (low, high) = candidates.split_at(candidates.len() / 2);
            let bit = self.apply_symbol(Symbol::Tag(bits.len() as u32), &[value], Sort::Bool);
            let is_low = low.contains(&id);
            bits.push(if is_low { self.terms.not(bit) } else { bit });
            candidates = if is_low { low } else { high };
        }
        self.terms.and(&bits)
    }

    fn build(
        &mut self,
        sort: Sort,
        id: ConstructorId,
        fields: Vec<Leaves>,
        ty: &Type,
    ) -> smt::Term {
        let symbols = self.symbols(sort, id, ty);
        let fields = fields.into_iter().zip(&symbols.selectors).map(|(field, selectors)| {
            let sorts: Vec<Sort> =
                selectors.iter().map(|selector| self.terms.result(*selector)).collect();
            self.coerce(field, &sorts)
        });
        let fields: Rc<[Leaves]> = fields.collect();
        let value = self.terms.apply(symbols.constructor, &fields.concat());
        if self.data.built.insert(value, (id, fields)).is_none() {
            self.data.constructed.push(value);
        }
        value
    }

    fn symbols(&mut self, sort: Sort, id: ConstructorId, ty: &Type) -> Rc<Symbols> {
        if let Some(known) = self.data.symbols.get(&(sort, id)) {
            return known.clone();
        }
        let program = self.theory.program;
        let declared = program.constructor(id);
        let (mut params, mut selectors) = (Vec::new(), Vec::new());
        for (field, ty) in declared.fields.iter().zip(program.field_types(id, ty)) {
            let sorts = match field.mutable {
                true => {
                    [*self.data.identity.get_or_insert_with(|| self.terms.sort("identity"))].into()
                }
                false => self.layout(&ty),
            };
            let name = field.name.as_deref().unwrap_or("field");
            selectors.push(
                sorts.iter().map(|result| self.terms.function(name, &[sort], *result)).collect(),
            );
            params.extend_from_slice(&sorts);
        }
        let symbols = Rc::new(Symbols {
            constructor: self.terms.function(&declared.name, &params, sort),
            selectors,
        });
        self.data.symbols.insert((sort, id), symbols.clone());
        symbols
    }
}
