//! The relations at which a spec's relation variables are tried.

use catalyst_frontend::core::{ConstructorId, Type, TypeId};

use crate::datum::Datum;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instance {
    Identity,
    NotZero,
    Zero,
    Twice,
    First,
    Second,
    Members,
    Before,
    After,
    Nothing,
}

impl Instance {
    /// Those from `domain` to rows of type `row`.
    pub fn fitting(domain: &Type, row: &Type) -> Vec<Instance> {
        let is_pair_of =
            |ty: &Type| matches!(row, Type::Tuple(it) if **it == [ty.clone(), ty.clone()]);
        let mut found = Vec::new();
        if domain == row {
            found.push(Instance::Identity);
            found
                .extend([Instance::NotZero, Instance::Zero].iter().filter(|_| row.is(TypeId::INT)));
        }
        found.extend(is_pair_of(domain).then_some(Instance::Twice));
        match domain {
            Type::Tuple(parts) if parts.len() == 2 => {
                found.extend((parts[0] == *row).then_some(Instance::First));
                found.extend((parts[1] == *row).then_some(Instance::Second));
            }
            Type::Con(TypeId::LIST, item) => {
                found.extend((item[0] == *row).then_some(Instance::Members));
                found.extend(
                    [Instance::Before, Instance::After].iter().filter(|_| is_pair_of(&item[0])),
                );
            }
            _ => {}
        }
        found.push(Instance::Nothing);
        found
    }

    /// As the prelude has it.
    pub fn name(self) -> &'static str {
        match self {
            Instance::Identity => "RId",
            Instance::NotZero => "RNeq 0",
            Instance::Zero => "REq 0",
            Instance::Twice => "RDup",
            Instance::First => "Rfst",
            Instance::Second => "Rsnd",
            Instance::Members => "Rmem",
            Instance::Before => "Robs",
            Instance::After => "Roas",
            Instance::Nothing => "the empty relation",
        }
    }

    pub(super) fn apply(self, datum: &Datum) -> Option<Vec<Datum>> {
        let pair = |a: &Datum, b: &Datum| Datum::Tuple([a.clone(), b.clone()].into());
        let items = || match datum.items() {
            (items, Datum::Constant(ConstructorId::NIL)) => Some(items),
            _ => None,
        };
        Some(match (self, datum) {
            (Instance::Nothing, _) | (Instance::NotZero, Datum::Int(0)) => Vec::new(),
            (Instance::Identity | Instance::NotZero, _) | (Instance::Zero, Datum::Int(0)) => {
                vec![datum.clone()]
            }
            (Instance::Zero, _) => Vec::new(),
            (Instance::Twice, _) => vec![pair(datum, datum)],
            (Instance::First, Datum::Tuple(parts)) => vec![parts.first()?.clone()],
            (Instance::Second, Datum::Tuple(parts)) => vec![parts.get(1)?.clone()],
            (Instance::First | Instance::Second, _) => return None,
            (Instance::Members, _) => items()?.into_iter().cloned().collect(),
            (Instance::Before | Instance::After, _) => {
                let mut items = items()?;
                if self == Instance::After {
                    items.reverse();
                }
                let later = |at: usize| items[at + 1..].iter().map(move |item| (at, item));
                (0..items.len()).flat_map(later).map(|(at, item)| pair(items[at], item)).collect()
            }
        })
    }
}
