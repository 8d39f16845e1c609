//! Inputs that are too large to reach in order of size.
//!
//! Few random values meet an invariant or reach a deep case, so many get help. They take the shape
//! of a hint or of one of the function's patterns. Their elements ascend, and an `int` in each node
//! is its height or its size. Or they are earlier results, which is how a function that keeps an
//! invariant grows its own inputs.

use catalyst_frontend::core::{ConstructorId, Type, TypeId};
use fastrand::Rng;

use super::domain::{Domain, ELEMENT, is_int};
use super::{Hint, Search};
use crate::datum::Datum;

/// Most inputs have at most the first size, and some the second.
const LARGE: usize = 12;
const LARGEST: usize = 40;
const DEEPEST: usize = 64;
/// Sizes do not bound a record of records, so the parts that are drawn for one input are counted too.
const MOST_NODES: usize = 2_000;
const MOST_SMALL_NODES: usize = 60;
/// How many of the latest results are drawn from.
const RECENT: usize = 2;

struct Maker<'d, 'p> {
    domain: &'d mut Domain<'p>,
    rng: &'d mut Rng,
    shapes: &'d [Hint],
    /// If there are any, each `int` is one of these and the elements are few, so that values coincide.
    numbers: &'d [i128],
    /// How many more parts may be drawn. The rest are the smallest of their types.
    nodes: usize,
    /// The last element, if they are to ascend.
    last: Option<i128>,
    counts: Counts,
    is_balanced: bool,
}

/// What the last `int` field of a recursive type holds, when the type has elements too.
#[derive(Clone, Copy, PartialEq)]
enum Counts {
    Nothing,
    Height,
    Size,
}

impl Search<'_, '_> {
    /// `shapes` are the patterns that the function matches.
    pub(super) fn random(
        &mut self,
        ty: &Type,
        hints: &[Vec<Hint>],
        shapes: &[Hint],
    ) -> Option<Datum> {
        let Type::Tuple(parts) = ty else { return None };
        let (mut rng, mut results) = (Rng::with_seed(1), Vec::<(Type, Datum)>::new());
        while !self.is_over() {
            let hint =
                rng.choice(hints).filter(|_| rng.u8(..3) == 0).map_or(&[][..], Vec::as_slice);
            let (ascends, is_balanced, is_one_run) = (rng.bool(), rng.bool(), rng.bool());
            let counts = [Counts::Nothing, Counts::Height, Counts::Size][rng.usize(..3)];
            let most = if rng.u8(..16) == 0 { LARGEST } else { LARGE };
            let (domain, rng) = (&mut self.domain, &mut rng);
            let mut maker = Maker {
                domain,
                rng,
                shapes,
                numbers: &[],
                nodes: MOST_NODES,
                last: None,
                counts,
                is_balanced,
            };
            let input = parts.iter().enumerate().map(|(at, part)| {
                // The values of a functor's parameters are mostly the usual ones.
                if at >= self.subject.args.len() && maker.rng.u8(..8) > 0 {
                    return maker.domain.first(part, 1).pop();
                }
                let earlier = results.iter().rev().filter(|(ty, _)| ty == part && hint.is_empty());
                if let Some((_, result)) = earlier.take(RECENT).nth(maker.rng.usize(..RECENT * 2)) {
                    return Some(result.clone());
                }
                let is_data = !maker.domain.program.constructors_of(part).is_empty();
                let start = maker.last.filter(|_| is_one_run).unwrap_or(-1);
                maker.last = (ascends && (is_data || start >= 0)).then_some(start);
                let size = maker.rng.usize(..=most);
                maker.value(hint.get(at).unwrap_or(&Hint::Any), part, size, 0)
            });
            match input.collect::<Option<_>>().map(Datum::Tuple) {
                Some(input) if self.breaks(&input) => return Some(input),
                Some(_) => results.extend(self.reusable()),
                None => self.inputs -= 1,
            }
        }
        None
    }

    /// One input whose data have at most `size` nodes each, and whose `int`s are among `numbers`.
    /// If their elements are to ascend, they have that many.
    pub(super) fn small_random(
        &mut self,
        rng: &mut Rng,
        size: usize,
        ascends: bool,
        numbers: &[i128],
        shapes: &[Hint],
    ) -> Option<Datum> {
        let (domain, counts) = (&mut self.domain, Counts::Nothing);
        let mut maker = Maker {
            domain,
            rng,
            shapes,
            numbers,
            nodes: MOST_SMALL_NODES,
            last: None,
            counts,
            is_balanced: true,
        };
        let parameters = self.subject.parameters.iter().map(|(_, ty)| ty);
        let parts = self.subject.args.iter().chain(parameters).map(|ty| {
            let is_data = ascends && !maker.domain.program.constructors_of(ty).is_empty();
            maker.last = is_data.then_some(-1);
            let size = if ascends { size } else { maker.rng.usize(size.div_ceil(2)..=size) };
            maker.value(&Hint::Any, ty, size, 0)
        });
        parts.collect::<Option<_>>().map(Datum::Tuple)
    }

    /// The latest result, or its components, if they are data of a modest size.
    fn reusable(&mut self) -> Vec<(Type, Datum)> {
        let mut found = match (self.returned.take(), &self.subject.result) {
            (Some(Datum::Tuple(data)), Type::Tuple(types)) => {
                types.iter().cloned().zip(data.iter().cloned()).collect()
            }
            (result, ty) => Vec::from_iter(result.map(|result| (ty.clone(), result))),
        };
        found.retain(|(_, datum)| {
            (1..=2 * LARGE).contains(&nodes(datum)) && datum.is_plain(self.machine.program)
        });
        found
    }
}

impl Maker<'_, '_> {
    fn value(&mut self, hint: &Hint, ty: &Type, size: usize, depth: usize) -> Option<Datum> {
        if depth > DEEPEST {
            return None;
        }
        let Some(nodes) = self.nodes.checked_sub(1) else { return self.domain.least(ty) };
        self.nodes = nodes;
        if let Some(last) = self.last.as_mut().filter(|_| is_int(ty)) {
            *last += self.rng.i128(1..=2);
            return Some(Datum::Int(*last));
        }
        let is_data = !self.domain.program.constructors_of(ty).is_empty();
        match (hint, ty) {
            (_, Type::Tuple(parts)) => {
                let each = parts.iter().enumerate();
                let parts = each.map(|(at, ty)| self.value(hint.part(at), ty, size / 2, depth + 1));
                parts.collect::<Option<_>>().map(Datum::Tuple)
            }
            _ if is_data && !self.domain.is_container(ty) => self.data(hint, ty, size, depth),
            (Hint::Int(_) | Hint::Bool(_) | Hint::Element(_) | Hint::Length(_), _) => {
                self.domain.follow(hint, ty, self.rng.usize(..3))
            }
            _ if *ty == ELEMENT && !self.numbers.is_empty() => {
                Some(Datum::Int(self.rng.i128(0..3)))
            }
            (_, Type::Con(TypeId::INT, _)) if !self.numbers.is_empty() => {
                self.rng.choice(self.numbers).map(|n| Datum::Int(*n))
            }
            (_, Type::Con(TypeId::BOOL, _)) if !self.numbers.is_empty() => {
                Some(Datum::Bool(self.rng.bool()))
            }
            _ if !self.numbers.is_empty() && !ty.is(TypeId::ARRAY) => {
                self.rng.choice(self.domain.first(ty, 4))
            }
            _ if *ty == ELEMENT => Some(Datum::Int(self.rng.i128(0..LARGE as i128))),
            (_, Type::Con(TypeId::INT, _)) if self.rng.u8(..8) == 0 => {
                Some(Datum::Int(self.rng.i128(-50..200)))
            }
            (_, Type::Con(TypeId::ARRAY, item)) => {
                let items =
                    (0..size).map(|_| self.value(&Hint::Any, &item[0], size / 3, depth + 1));
                items.collect::<Option<_>>().map(Datum::Array)
            }
            _ => {
                // Often among very few, so that names coincide.
                let count = if self.rng.bool() { 2 } else { 20 };
                self.rng.choice(self.domain.first(ty, count))
            }
        }
    }

    fn data(&mut self, hint: &Hint, ty: &Type, size: usize, depth: usize) -> Option<Datum> {
        let all = self.domain.program.constructors_of(ty);
        let fits = |hint: &&Hint| matches!(hint, Hint::Construct(id, _) if all.contains(id));
        let hint = match fits(&hint) || size == 0 || self.rng.u8(..4) > 0 {
            true => Some(hint).filter(fits),
            false => self.rng.choice(self.shapes.iter().filter(fits).collect::<Vec<_>>()),
        };
        let (id, size) = match hint {
            // The blanks of a shape are kept small, so that it stays the point of the value.
            Some(Hint::Construct(id, _)) if depth == 0 => (*id, size / 3),
            Some(Hint::Construct(id, _)) => (*id, size),
            _ => (self.constructor(ty, size)?, size),
        };
        let types = self.domain.field_types(id, ty);
        let mut children = types.iter().filter(|field| *field == ty).count();
        let counter = types.iter().rposition(|field| field.is(TypeId::INT)).filter(|_| {
            let numbers = types.iter().filter(|field| is_int(field)).count();
            self.counts != Counts::Nothing && children > 0 && numbers > 1
        });
        let (mut left, mut fields) = (size.saturating_sub(1), Vec::new());
        for (at, field) in types.iter().enumerate() {
            let mut share = if children == 0 { size * 2 / 3 } else { size / 3 };
            if field == ty {
                share = match children {
                    1 => left,
                    _ if self.is_balanced => (left + self.rng.usize(..children)) / children,
                    _ => self.rng.usize(..=left),
                };
                (left, children) = (left - share, children - 1);
            }
            fields.push(match counter == Some(at) {
                true => Datum::Int(0),
                false => {
                    self.value(hint.unwrap_or(&Hint::Any).part(at), field, share, depth + 1)?
                }
            });
        }
        if let Some(at) = counter {
            fields[at] = Datum::Int(self.count(id, at, &fields));
        }
        Some(Datum::construct(id, fields))
    }

    /// One that recurses if there is size left, and one that does not otherwise.
    fn constructor(&mut self, ty: &Type, size: usize) -> Option<ConstructorId> {
        let all = self.domain.program.constructors_of(ty);
        let is_apt = |id: &&ConstructorId| {
            let fields = self.domain.field_types(**id, ty);
            fields.iter().any(|field| field.any(&mut |part| part == ty)) == (size > 0)
        };
        let apt: Vec<_> = all.iter().filter(is_apt).collect();
        self.rng.choice(apt).or_else(|| self.rng.choice(all)).copied()
    }

    /// The height or size of a node, given that its children have theirs in the field `at`.
    fn count(&self, id: ConstructorId, at: usize, fields: &[Datum]) -> i128 {
        let below = fields.iter().map(|field| match field {
            Datum::Data(built, inner) if *built == id => match inner[at] {
                Datum::Int(count) => count,
                _ => 0,
            },
            _ => 0,
        });
        1 + if self.counts == Counts::Size { below.sum() } else { below.max().unwrap_or(0) }
    }
}

fn nodes(datum: &Datum) -> usize {
    match datum {
        Datum::Data(_, fields) => 1 + fields.iter().map(nodes).sum::<usize>(),
        Datum::Tuple(parts) => parts.iter().map(nodes).sum(),
        _ => 0,
    }
}
