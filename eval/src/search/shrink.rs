//! Makes an input that breaks a spec smaller, for as long as it still does.

use std::rc::Rc;

use catalyst_frontend::core::{Type, TypeId};

use super::domain::Domain;
use super::{SHRINKING, Search};
use crate::datum::Datum;

/// The parts of longer arrays are not shrunk one by one.
const LONGEST_BY_PARTS: usize = 16;

impl Search<'_, '_> {
    pub(super) fn shrink(&mut self, mut input: Datum, ty: &Type) -> Datum {
        self.start(SHRINKING, self.machine.limits);
        loop {
            let mut smaller = self.domain.smaller(&input, ty);
            smaller.splice(..0, Some(by_rank(&input)).filter(|ranked| *ranked != input));
            match smaller.into_iter().find(|candidate| self.breaks(candidate)) {
                Some(better) => input = better,
                None => return input,
            }
        }
    }
}

impl Domain<'_> {
    /// The boldest first.
    fn smaller(&mut self, datum: &Datum, ty: &Type) -> Vec<Datum> {
        match (datum, ty) {
            (Datum::Int(n), _) => {
                let mut found = vec![0, 1, n.signum(), n / 16, n / 2, n - n.signum()];
                found.retain(|it| it.abs() < n.abs());
                found.dedup();
                found.into_iter().map(Datum::Int).collect()
            }
            (Datum::Tuple(parts), Type::Tuple(types)) => {
                self.with_smaller_part(parts, types).into_iter().map(Datum::Tuple).collect()
            }
            (Datum::Data(id, fields), _) => {
                let types = self.field_types(*id, ty);
                let mut found = self.values(ty, 0).to_vec();
                found.truncate(2);
                let children = fields.iter().zip(&*types).filter(|(_, theirs)| *theirs == ty);
                found.extend(children.map(|(child, _)| child.clone()));
                let rebuilt = self.with_smaller_part(fields, &types).into_iter();
                found.extend(rebuilt.map(|fields| Datum::Data(*id, fields)));
                found
            }
            (Datum::Array(items), Type::Con(TypeId::ARRAY, item)) if !items.is_empty() => {
                let length = items.len();
                let cut = [&items[..length / 2], &items[..length - 1], &items[1..]];
                let mut found: Vec<Rc<[Datum]>> = cut.map(Rc::from).into();
                if length <= LONGEST_BY_PARTS {
                    found.extend(self.with_smaller_part(items, &vec![item[0].clone(); length]));
                }
                found.into_iter().map(Datum::Array).collect()
            }
            (Datum::String(text), _) if text.len() > 1 => {
                [text.len() / 2, text.len() - 1].map(|end| Datum::String(text[..end].into())).into()
            }
            (Datum::String(_) | Datum::Char(_) | Datum::Float(_) | Datum::Function(_), _) => {
                self.first(ty, 3).into_iter().take_while(|simple| simple != datum).collect()
            }
            _ => Vec::new(),
        }
    }

    fn with_smaller_part(&mut self, parts: &[Datum], types: &[Type]) -> Vec<Rc<[Datum]>> {
        let mut found = Vec::new();
        for (at, (part, ty)) in parts.iter().zip(types).enumerate() {
            let replaced = |smaller| [&parts[..at], &[smaller], &parts[at + 1..]].concat().into();
            found.extend(self.smaller(part, ty).into_iter().map(replaced));
        }
        found.truncate(SHRINKING.inputs as usize);
        found
    }
}

/// With 0, 1, 2 and so on for its natural numbers, in the same order.
fn by_rank(datum: &Datum) -> Datum {
    let mut numbers = Vec::new();
    renumber(datum, &mut |n| {
        numbers.push(n);
        n
    });
    numbers.sort_unstable();
    numbers.dedup();
    renumber(datum, &mut |n| numbers.partition_point(|it| *it < n) as i128)
}

fn renumber(datum: &Datum, change: &mut impl FnMut(i128) -> i128) -> Datum {
    let mut all = |parts: &[Datum]| parts.iter().map(|part| renumber(part, change)).collect();
    match datum {
        Datum::Tuple(parts) => Datum::Tuple(all(parts)),
        Datum::Data(id, fields) => Datum::Data(*id, all(fields)),
        Datum::Array(items) => Datum::Array(all(items)),
        Datum::Int(n @ 0..) => Datum::Int(change(*n)),
        _ => datum.clone(),
    }
}
