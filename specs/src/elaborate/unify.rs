//! Unification of types, and of rows, whose tuples are flattened.

use catalyst_frontend::core::{Type, TypeMap, TypeVar};

/// The variables of finished items are numbered from here, and are as rigid as the program's.
const FIRST_OWN: u32 = TypeVar::FIRST_SPARE / 2;
/// Unknowns are numbered from here. None is left in a finished item.
pub const FIRST_UNKNOWN: u32 = FIRST_OWN + FIRST_OWN / 2;
/// Bounds the search for a way to share columns out among unknowns.
const ROW_STEPS: u32 = 2_000;
/// Bounds a type's size, which sharing could otherwise double at each step.
const MAX_SIZE: usize = 4_000;

#[derive(Default)]
pub struct Unifier {
    solutions: Vec<Option<Type>>,
    /// The unknowns in the order that they were solved.
    trail: Vec<usize>,
}

/// The start of an item: the unknowns after it are the item's.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Unifier {
    pub fn fresh(&mut self) -> Type {
        self.solutions.push(None);
        unknown(self.solutions.len() - 1)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.solutions.len())
    }

    /// Solves what is left of an item's unknowns with variables of its own.
    pub fn finish(&mut self, mark: Mark) -> TypeMap {
        let range = mark.0..self.solutions.len();
        for index in range.clone() {
            self.solutions[index].get_or_insert(Type::Var(TypeVar(FIRST_OWN + index as u32)));
        }
        let solved = |index| (TypeVar(FIRST_UNKNOWN + index as u32), self.resolve(&unknown(index)));
        range.map(solved).collect()
    }

    /// Adds a fresh unknown to `map` for each variable in `ty` of a finished item.
    pub fn open_own(&mut self, ty: &Type, map: &mut TypeMap) {
        self.open(ty, map, |var| (FIRST_OWN..FIRST_UNKNOWN).contains(&var.0));
    }

    pub fn open(&mut self, ty: &Type, map: &mut TypeMap, is_open: impl Fn(TypeVar) -> bool) {
        ty.any(&mut |part| {
            if let Type::Var(var) = part
                && is_open(*var)
            {
                map.entry(*var).or_insert_with(|| self.fresh());
            }
            false
        });
    }

    /// With every solved unknown replaced.
    pub fn resolve(&self, ty: &Type) -> Type {
        map_parts(&self.head(ty), &mut |part| self.resolve(part))
    }

    pub fn head(&self, ty: &Type) -> Type {
        let mut head = ty;
        while let Some(solution) = index(head).and_then(|index| self.solutions[index].as_ref()) {
            head = solution;
        }
        head.clone()
    }

    pub fn is_unsolved(&self, ty: &Type) -> bool {
        index(&self.head(ty)).is_some()
    }

    /// Solves `ty` with `default`, if nothing else has.
    pub fn default_to(&mut self, ty: &Type, default: &Type) {
        if self.is_unsolved(ty) {
            self.unify(ty, default);
        }
    }

    /// Changes nothing if it fails.
    pub fn unify(&mut self, a: &Type, b: &Type) -> bool {
        self.attempt(|unifier| unifier.types(a, b))
    }

    /// Changes nothing if it fails. Where there is a choice, columns pair off one by one if they
    /// can, and otherwise follow the tuples as they are written.
    pub fn unify_rows(&mut self, a: &Type, b: &Type) -> bool {
        (self.columns(a).len() != self.columns(b).len() && self.unify(a, b))
            || self.attempt(|unifier| {
                let (a, b) = (std::slice::from_ref(a), std::slice::from_ref(b));
                unifier.rows(a, b, &mut { ROW_STEPS })
            })
    }

    pub fn columns(&self, row: &Type) -> Vec<Type> {
        match self.head(row) {
            Type::Tuple(parts) if !parts.is_empty() => self.all_columns(&parts),
            column => vec![column],
        }
    }

    pub fn attempt(&mut self, solve: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.trail.len();
        let solved = solve(self);
        if !solved {
            for index in self.trail.drain(start..) {
                self.solutions[index] = None;
            }
        }
        solved
    }

    fn all_columns(&self, parts: &[Type]) -> Vec<Type> {
        parts.iter().flat_map(|part| self.columns(part)).collect()
    }

    fn rows(&mut self, a: &[Type], b: &[Type], steps: &mut u32) -> bool {
        let (a, b) = (self.all_columns(a), self.all_columns(b));
        if a.is_empty() || b.is_empty() || *steps == 0 {
            return a.is_empty() && b.is_empty();
        }
        *steps -= 1;
        if self.attempt(|this| this.types(&a[0], &b[0]) && this.rows(&a[1..], &b[1..], steps)) {
            return true;
        }
        [(&a, &b), (&b, &a)].into_iter().any(|(short, long)| {
            self.is_unsolved(&short[0])
                && (2..=long.len()).any(|taken| {
                    self.attempt(|this| {
                        this.types(&short[0], &Type::Tuple(long[..taken].into()))
                            && this.rows(&short[1..], &long[taken..], steps)
                    })
                })
        })
    }

    fn types(&mut self, a: &Type, b: &Type) -> bool {
        let (a, b) = (self.head(a), self.head(b));
        let mut all = |ours: &[Type], theirs: &[Type]| {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| self.types(a, b))
        };
        match (&a, &b) {
            (Type::Con(x, ours), Type::Con(y, theirs)) => x == y && all(ours, theirs),
            (Type::Tuple(ours), Type::Tuple(theirs)) => all(ours, theirs),
            (Type::Arrow(x), Type::Arrow(y)) => self.types(&x.0, &y.0) && self.types(&x.1, &y.1),
            _ if a == b => true,
            _ => match (index(&a), index(&b)) {
                (Some(index), _) => self.solve(index, b),
                (_, Some(index)) => self.solve(index, a),
                _ => false,
            },
        }
    }

    fn solve(&mut self, index: usize, ty: Type) -> bool {
        let is_sound = self.lacks(&ty, &unknown(index), &mut { MAX_SIZE });
        if is_sound {
            self.solutions[index] = Some(ty);
            self.trail.push(index);
        }
        is_sound
    }

    fn lacks(&self, ty: &Type, unknown: &Type, budget: &mut usize) -> bool {
        !ty.any(&mut |part| {
            *budget = budget.saturating_sub(1);
            let solution = index(part).and_then(|index| self.solutions[index].as_ref());
            *budget == 0
                || part == unknown
                || solution.is_some_and(|s| !self.lacks(s, unknown, budget))
        })
    }
}

/// Rebuilds a type from its direct parts.
pub fn map_parts(ty: &Type, map: &mut dyn FnMut(&Type) -> Type) -> Type {
    match ty {
        Type::Con(id, args) if !args.is_empty() => Type::Con(*id, args.iter().map(map).collect()),
        Type::Tuple(parts) => Type::Tuple(parts.iter().map(map).collect()),
        Type::Arrow(arrow) => Type::arrow(map(&arrow.0), map(&arrow.1)),
        _ => ty.clone(),
    }
}

fn unknown(index: usize) -> Type {
    Type::Var(TypeVar(FIRST_UNKNOWN + index as u32))
}

fn index(ty: &Type) -> Option<usize> {
    match ty {
        Type::Var(var) => var.0.checked_sub(FIRST_UNKNOWN).map(|index| index as usize),
        _ => None,
    }
}
