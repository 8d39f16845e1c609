//! Inputs from a solver's model.

use catalyst_frontend::core::{ConstructorId, Type, TypeId};

use super::Search;
use super::domain::{Domain, ELEMENT, is_int};
use crate::datum::{Datum, MAX_INT, MIN_INT, Width};

/// What a model says of one value. A part that does not fit its type counts as `Any`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hint {
    Any,
    Int(i128),
    Bool(bool),
    /// The rank among the model's values of an abstract or string type.
    Element(u32),
    Tuple(Vec<Hint>),
    Construct(ConstructorId, Vec<Hint>),
    /// Of an array, a string or a list.
    Length(usize),
}

/// How many ways of filling in a hint's blanks are tried.
const FILLINGS: usize = 3;
const LONGEST_ARRAY: usize = 10_000;
const LONGEST_LIST: usize = 100;

impl Hint {
    pub(super) fn part(&self, index: usize) -> &Hint {
        match self {
            Hint::Tuple(parts) | Hint::Construct(_, parts) => {
                parts.get(index).unwrap_or(&Hint::Any)
            }
            _ => &Hint::Any,
        }
    }
}

impl Search<'_, '_> {
    pub(super) fn hinted(&mut self, hints: &[Vec<Hint>]) -> Option<Datum> {
        let (ty, mut tried) = (self.subject.input_type(), Vec::new());
        for hint in hints {
            let hint = Hint::Tuple(hint.clone());
            for filling in 0..FILLINGS {
                let Some(input) = self.domain.follow(&hint, &ty, filling) else { continue };
                if !tried.contains(&input) && self.breaks(&input) {
                    return Some(input);
                }
                tried.push(input);
            }
        }
        None
    }
}

impl Domain<'_> {
    pub(super) fn follow(&mut self, hint: &Hint, ty: &Type, filling: usize) -> Option<Datum> {
        let mut all = |hints: &[Hint], types: &[Type]| -> Option<Vec<Datum>> {
            let hints = hints.iter().chain(std::iter::repeat(&Hint::Any));
            hints.zip(types).map(|(hint, ty)| self.follow(hint, ty, filling)).collect()
        };
        Some(match (hint, ty) {
            (Hint::Int(n), _) if is_int(ty) || Width::of(ty).is_some() => {
                Datum::integer((*n).clamp(MIN_INT.into(), MAX_INT.into()), ty)
            }
            (Hint::Int(code), Type::Con(TypeId::CHAR, _)) => Datum::Char(*code as u8),
            (Hint::Bool(value), Type::Con(TypeId::BOOL, _)) => Datum::Bool(*value),
            (Hint::Element(rank), _) if is_int(ty) => Datum::Int((*rank).into()),
            (Hint::Element(rank @ 0..26), Type::Con(TypeId::STRING, _)) => {
                Datum::String([b'a' + *rank as u8].into())
            }
            (Hint::Element(rank @ 0..26), _) => self.first(ty, *rank as usize + 1).pop()?,
            (Hint::Tuple(parts), Type::Tuple(types)) => Datum::Tuple(all(parts, types)?.into()),
            (Hint::Construct(id, parts), _) if self.program.constructors_of(ty).contains(id) => {
                let types = self.field_types(*id, ty);
                let whole = self.follow(
                    &Hint::Tuple(parts.clone()),
                    &Type::Tuple(types[..].into()),
                    filling,
                )?;
                let Datum::Tuple(fields) = whole else { return None };
                Datum::construct(*id, fields)
            }
            (Hint::Length(length @ ..=LONGEST_ARRAY), Type::Con(id, args)) => {
                self.sequence(*id, args.first().unwrap_or(&ELEMENT), *length, filling)?
            }
            _ => self.first(ty, filling + 1).pop()?,
        })
    }

    fn sequence(
        &mut self,
        id: TypeId,
        item: &Type,
        length: usize,
        filling: usize,
    ) -> Option<Datum> {
        let choices = self.first(item, if filling == 0 { 1 } else { length.clamp(1, 8) });
        let mut items: Vec<_> = choices.iter().cycle().take(length).cloned().collect();
        if filling == 2 {
            items.reverse();
        }
        Some(match id {
            TypeId::STRING => Datum::String(vec![b'a'; length].into()),
            TypeId::BYTES => Datum::Bytes(vec![b'a'; length].into()),
            TypeId::ARRAY => Datum::Array(items.into()),
            TypeId::LIST if length <= LONGEST_LIST => {
                let cons = |tail, head| Datum::Data(ConstructorId::CONS, [head, tail].into());
                items.into_iter().rfold(Datum::Constant(ConstructorId::NIL), cons)
            }
            _ => return None,
        })
    }
}
