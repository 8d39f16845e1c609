//! The values of a type, by size. A constructor with fields costs 1, and a scalar its rank.

use std::rc::Rc;

use catalyst_frontend::core::{ConstructorId, Literal, Program, Type, TypeId, TypeKind, TypeVar};
use rustc_hash::FxHashMap;

use super::least::Least;
use super::subject::ground;
use crate::datum::{Datum, Float, MAX_INT, MIN_INT, Width, is_hidden};

/// What a type variable becomes: an `int` of which only the order matters. Any other variable in a
/// domain's types is one over which a functor's parameter is polymorphic. It has no values.
pub const ELEMENT: Type = Type::Var(TypeVar(u32::MAX));

/// How many of the program's constants of one type are tried.
const MOST_CONSTANTS: usize = 6;

pub struct Domain<'p> {
    pub program: &'p Program,
    constants: Vec<Literal>,
    has_extremes: bool,
    /// No more values of one type and size are made than a search could try.
    most: usize,
    made: FxHashMap<(Type, usize), Rc<[Datum]>>,
    fields: FxHashMap<(ConstructorId, Type), Rc<[Type]>>,
    pub(super) lambdas: FxHashMap<Type, Rc<[Datum]>>,
    pub(super) least: Least,
}

impl<'p> Domain<'p> {
    pub fn new(
        program: &'p Program,
        constants: Vec<Literal>,
        has_extremes: bool,
        most: u64,
    ) -> Self {
        let (made, fields, lambdas, least) = Default::default();
        Domain {
            program,
            constants,
            has_extremes,
            most: most.max(16) as usize,
            made,
            fields,
            lambdas,
            least,
        }
    }

    pub fn values(&mut self, ty: &Type, size: usize) -> Rc<[Datum]> {
        let key = (ty.clone(), size);
        if let Some(values) = self.made.get(&key) {
            return values.clone();
        }
        let values: Rc<[Datum]> = self.make(ty, size).into();
        self.made.insert(key, values.clone());
        values
    }

    /// The first `count` values, or as many as there are.
    pub fn first(&mut self, ty: &Type, count: usize) -> Vec<Datum> {
        let mut found = Vec::new();
        for size in 0..=super::LARGEST_SIZE {
            found.extend(self.values(ty, size).iter().take(count - found.len()).cloned());
            if found.len() == count {
                break;
            }
        }
        found
    }

    pub fn field_types(&mut self, id: ConstructorId, ty: &Type) -> Rc<[Type]> {
        let program = self.program;
        let types = || {
            program.field_types(id, ty).iter().map(|it| ground(program, it, &Type::Var)).collect()
        };
        self.fields.entry((id, ty.clone())).or_insert_with(types).clone()
    }

    /// Whether this is a type such as `Hashtbl.t`, whose fields users cannot name.
    pub fn is_container(&self, ty: &Type) -> bool {
        self.program.constructors_of(ty).iter().any(|id| is_hidden(self.program, *id))
    }

    fn make(&mut self, ty: &Type, size: usize) -> Vec<Datum> {
        match ty {
            _ if *ty == ELEMENT => vec![Datum::Int(size as i128)],
            Type::Var(_) | Type::Unknown => Vec::new(),
            Type::Tuple(parts) => self.products(parts, size),
            Type::Arrow(_) => {
                // 1, 2, 4, ... of them for each size.
                let all = self.lambdas(ty);
                let start = |size: usize| ((1 << size.min(16)) - 1).min(all.len());
                all[start(size)..start(size + 1)].to_vec()
            }
            Type::Con(TypeId::ARRAY, item) => {
                let lists = self.values(&Type::Con(TypeId::LIST, item.clone()), size);
                lists
                    .iter()
                    .map(|it| Datum::Array(it.items().0.into_iter().cloned().collect()))
                    .collect()
            }
            Type::Con(TypeId::LAZY, inner) => self
                .values(&inner[0], size)
                .iter()
                .map(|it| Datum::Lazy(it.clone().into()))
                .collect(),
            _ if self.is_container(ty) => self.containers(ty, size),
            _ if self.is_bulky(ty) => Vec::from_iter(self.least(ty).filter(|_| size == 0)),
            Type::Con(id, _) => match &self.program.type_def(*id).kind {
                TypeKind::Data(constructors) if *id != TypeId::BOOL => {
                    self.data(constructors, ty, size)
                }
                _ => self.scalars(*id, ty, size),
            },
        }
    }

    fn data(&mut self, constructors: &[ConstructorId], ty: &Type, size: usize) -> Vec<Datum> {
        let mut found = Vec::new();
        for &id in constructors {
            let fields = self.field_types(id, ty);
            if fields.is_empty() {
                found.extend((size == 0).then_some(Datum::Constant(id)));
            } else if size > 0 {
                let tuples = self.values(&Type::Tuple(fields[..].into()), size - 1);
                let built = tuples.iter().filter_map(|tuple| match tuple {
                    Datum::Tuple(fields) => Some(Datum::Data(id, fields.clone())),
                    _ => None,
                });
                found.extend(built.take(self.most / constructors.len().min(2)));
            }
        }
        found
    }

    /// With one item at most, which keeps any invariant. The items are in the second field.
    fn containers(&mut self, ty: &Type, size: usize) -> Vec<Datum> {
        let id = self.program.constructors_of(ty)[0];
        let types = self.field_types(id, ty);
        let mut fields = vec![Datum::Opaque("<abstr>")];
        fields.extend(types[1..].iter().flat_map(|ty| self.first(ty, 1)));
        let contents = self.values(&types[1], size);
        let small = contents.iter().filter(|it| it.items().0.len() <= 1);
        let with =
            |items: &Datum| [&fields[..1], std::slice::from_ref(items), &fields[2..]].concat();
        small.map(|items| Datum::construct(id, with(items))).collect()
    }

    fn products(&mut self, parts: &[Type], size: usize) -> Vec<Datum> {
        let Some((first, rest)) = parts.split_first() else {
            return Vec::from_iter((size == 0).then(|| Datum::Tuple([].into())));
        };
        let (rest, mut found) = (Type::Tuple(rest.into()), Vec::new());
        for spent in 0..=size {
            let tails = self.values(&rest, size - spent);
            if tails.is_empty() || found.len() == self.most {
                continue;
            }
            let heads = self.values(first, spent);
            let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| (head, tail)));
            let joined = pairs.filter_map(|(head, tail)| match tail {
                Datum::Tuple(tail) => {
                    Some(Datum::Tuple([head].into_iter().chain(&**tail).cloned().collect()))
                }
                _ => None,
            });
            found.extend(joined.take(self.most - found.len()));
        }
        found
    }

    fn scalars(&self, id: TypeId, ty: &Type, size: usize) -> Vec<Datum> {
        let mentioned = |kind: fn(&Literal) -> bool| {
            let constants = self.constants.iter().filter(move |it| size == 2 && kind(it));
            constants.take(MOST_CONSTANTS).map(|literal| Datum::literal(literal, ty))
        };
        let mut found: Vec<Datum> = match id {
            TypeId::BOOL if size == 0 => vec![Datum::Bool(false), Datum::Bool(true)],
            _ if id == TypeId::INT || Width::of(ty).is_some() => {
                self.integers(size).into_iter().map(|n| Datum::integer(n, ty)).collect()
            }
            TypeId::CHAR => {
                let ranks: [&[u8]; 4] = [b"a", b"b", b"c ", b"A0\n\xff"];
                let fixed = ranks
                    .get(size)
                    .into_iter()
                    .flat_map(|rank| rank.iter().map(|c| Datum::Char(*c)));
                fixed.chain(mentioned(|it| matches!(it, Literal::Char(_)))).collect()
            }
            TypeId::FLOAT => {
                let ranks: [&[f64]; 4] =
                    [&[0.], &[1.], &[-1., f64::NAN], &[0.5, 2., -0., f64::INFINITY]];
                let fixed = ranks.get(size).into_iter().flat_map(|rank| rank.iter());
                let fixed = fixed.map(|x| Datum::Float(Float::new(*x)));
                fixed.chain(mentioned(|it| matches!(it, Literal::Float(_)))).collect()
            }
            TypeId::STRING | TypeId::BYTES => {
                let wrap = if id == TypeId::BYTES { Datum::Bytes } else { Datum::String };
                self.texts(size).into_iter().map(|text| wrap(text.into())).collect()
            }
            TypeId::EXN if size == 0 => {
                let is_exit = |it: &catalyst_frontend::core::Constructor| {
                    it.owner == id && &*it.name == "Exit"
                };
                let exit = self.program.constructors.iter().position(is_exit);
                exit.map(|at| Datum::Constant(ConstructorId(at as u32))).into_iter().collect()
            }
            _ => Vec::new(),
        };
        found.dedup();
        found
    }

    fn integers(&self, size: usize) -> Vec<i128> {
        let large = self.constants.iter().filter_map(|literal| match literal {
            Literal::Int(n) if n.abs() > 3 => Some(*n),
            _ => None,
        });
        let large = large.take(MOST_CONSTANTS);
        let (least, most, rank) = (i128::from(MIN_INT), i128::from(MAX_INT), size as i128);
        let mut found = if size < 2 { vec![rank] } else { vec![rank, 1 - rank] };
        match size {
            2 if self.has_extremes => found.extend([most, least]),
            3 => found.extend(large),
            4 => found.extend(large.flat_map(|n| [n.saturating_sub(1), n.saturating_add(1)])),
            5 if self.has_extremes => found.extend([most - 1, least + 1, most / 2 + 1, 1 << 31]),
            _ => {}
        }
        found.retain(|n| (least..=most).contains(n));
        found
    }

    fn texts(&self, size: usize) -> Vec<Vec<u8>> {
        let ranks: [&[&str]; 5] =
            [&["a"], &["b", ""], &["c"], &["aa", "ab"], &["ba", " ", "A", "0", "\n"]];
        let mut found: Vec<Vec<u8>> = match ranks.get(size) {
            Some(rank) => rank.iter().map(|text| text.as_bytes().to_vec()).collect(),
            None => vec![(b'a'..=b'z').cycle().take(size - 2).collect()],
        };
        let mentioned = self.constants.iter().filter_map(|literal| match literal {
            Literal::String(text) if size == 3 => Some(text.to_vec()),
            Literal::Char(c) if size == 3 => Some(vec![*c]),
            Literal::Char(c) if size == 4 => Some(vec![b'a', *c, b'b']),
            _ => None,
        });
        found.extend(mentioned.take(MOST_CONSTANTS));
        found
    }
}

/// Whether values of this type are written as `int`s.
pub fn is_int(ty: &Type) -> bool {
    *ty == ELEMENT || ty.is(TypeId::INT)
}

/// The type that a user would see.
pub fn as_shown(ty: &Type) -> Type {
    let Type::Var(element) = ELEMENT else { return ty.clone() };
    ty.substitute(&[(element, Type::int())].into_iter().collect())
}
