//! Seeded random formulas.

use catalyst_smt::{BigInt, Function, Sort, Term, Terms};
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Logic {
    Equality,
    Order,
    Integers,
    /// Conjunctions of sums with large coefficients, where rounding matters.
    Lattices,
    Mixed,
    Nonlinear,
}

pub struct Generator {
    pub terms: Terms,
    pub rng: Rng,
    logic: Logic,
    element: Sort,
    functions: Vec<Function>,
    /// Terms made so far, to be used again.
    made: Vec<Term>,
}

impl Generator {
    pub fn new(logic: Logic, seed: u64) -> Self {
        let (mut terms, mut rng) = (Terms::new(), Rng::with_seed(seed));
        let element = terms.sort("'a");
        let sorts = match logic {
            Logic::Equality | Logic::Order => vec![element, element, Sort::Bool],
            Logic::Integers | Logic::Lattices => vec![],
            Logic::Mixed | Logic::Nonlinear => vec![element, Sort::Int, Sort::Int, Sort::Bool],
        };
        let mut functions = Vec::new();
        for sort in [element, Sort::Int, Sort::Bool] {
            for _ in 0..rng.usize(2..6) {
                functions.push(terms.function("x'", &[], sort));
            }
        }
        for &result in &sorts {
            for arity in 1..=2 {
                let parameters: Vec<_> =
                    (0..arity).map(|_| sorts[rng.usize(..sorts.len())]).collect();
                functions.push(terms.function("f", &parameters, result));
            }
        }
        Generator { terms, rng, logic, element, functions, made: Vec::new() }
    }

    pub fn formula(&mut self) -> Term {
        let depth = if self.logic == Logic::Lattices { 0 } else { self.rng.u32(0..4) };
        let formula = self.term(Sort::Bool, depth);
        if self.rng.u8(..3) == 0 { self.terms.not(formula) } else { formula }
    }

    fn term(&mut self, sort: Sort, depth: u32) -> Term {
        let old = self.rng.choice(&self.made).copied();
        if let Some(old) =
            old.filter(|&old| self.terms.sort_of(old) == sort && depth > 0 && self.rng.bool())
        {
            return old;
        }
        let term = match (sort, self.rng.u8(..10)) {
            (_, 0) if depth > 0 => {
                let [condition, yes, no] =
                    [Sort::Bool, sort, sort].map(|s| self.term(s, depth - 1));
                self.terms.ite(condition, yes, no)
            }
            (Sort::Bool, 1..=6) if depth > 0 => self.connective(depth - 1),
            (Sort::Bool, _) if self.logic == Logic::Lattices => self.lattice_atom(),
            (Sort::Bool, 0..=7) => self.comparison(depth),
            (Sort::Int, 1..=4) if depth > 0 => self.operation(depth - 1),
            (Sort::Int, 5..=6) => self.numeral(),
            _ => self.application(sort, depth),
        };
        self.made.push(term);
        term
    }

    fn connective(&mut self, depth: u32) -> Term {
        let [a, b] = [(); 2].map(|()| self.term(Sort::Bool, depth));
        match self.rng.u8(..6) {
            5 if !matches!(self.logic, Logic::Equality | Logic::Order) => {
                // The join of two branches, which the solver treats apart.
                let [result, base] = [(); 2].map(|()| self.application(Sort::Int, depth));
                let branches = [a, b].map(|test| {
                    let shift = self.numeral();
                    let value = self.terms.add(base, shift);
                    let equation = self.terms.eq(result, value);
                    self.terms.and(&[test, equation])
                });
                self.terms.or(&branches)
            }
            0 => self.terms.and(&[a, b]),
            1 => self.terms.eq(a, b),
            2 => self.terms.implies(a, b),
            _ => self.terms.or(&[a, b]),
        }
    }

    fn comparison(&mut self, depth: u32) -> Term {
        let sort = match self.logic {
            Logic::Equality | Logic::Order => self.element,
            Logic::Mixed if self.rng.u8(..3) == 0 => self.element,
            _ => Sort::Int,
        };
        let depth = depth.max(self.rng.u32(0..2));
        let [a, b] = [(); 2].map(|()| self.term(sort, depth));
        match self.rng.u8(..3) {
            0 if self.logic != Logic::Equality => self.terms.le(a, b),
            1 if self.logic != Logic::Equality => self.terms.lt(a, b),
            _ => self.terms.eq(a, b),
        }
    }

    fn lattice_atom(&mut self) -> Term {
        let mut sum = self.terms.int(0);
        for _ in 0..self.rng.u8(1..4) {
            let (factor, variable) =
                (self.terms.int(self.rng.i8(-9..10)), self.application(Sort::Int, 0));
            let product = self.terms.mul(factor, variable);
            sum = self.terms.add(sum, product);
        }
        let low = self.rng.i8(-20..20);
        let (low, high) = (self.terms.int(low), self.terms.int(low + self.rng.i8(0..4)));
        let bounds = [self.terms.le(low, sum), self.terms.le(sum, high)];
        match self.rng.u8(..4) {
            0 => self.terms.eq(sum, low),
            1 => self.terms.and(&bounds),
            _ => bounds[0],
        }
    }

    fn operation(&mut self, depth: u32) -> Term {
        let [a, b] = [(); 2].map(|()| self.term(Sort::Int, depth));
        let operand = match self.logic {
            Logic::Nonlinear => b,
            _ => self.terms.int([-3, -2, 2, 2, 3, 5][self.rng.usize(..6)]),
        };
        match self.rng.u8(..10) {
            8 | 9 => {
                // Near to a maximum or a minimum, which the solver treats apart.
                let [yes, no] = [a, b].map(|term| {
                    let (scaled, shift) = (self.terms.mul(term, operand), self.numeral());
                    if self.rng.bool() { self.terms.add(scaled, shift) } else { scaled }
                });
                let test = if self.rng.bool() { self.terms.le(a, b) } else { self.terms.lt(a, b) };
                self.terms.ite(test, yes, no)
            }
            0 => self.terms.div(a, operand),
            1 => self.terms.modulo(a, operand),
            2 | 3 => self.terms.mul(a, operand),
            4 | 5 => self.terms.sub(a, b),
            _ => self.terms.add(a, b),
        }
    }

    fn numeral(&mut self) -> Term {
        let small = BigInt::from(self.rng.i8(-3..4));
        let is_huge = self.rng.u8(..25) == 0;
        self.terms.int(if is_huge { (small << 62) - 1 } else { small })
    }

    fn application(&mut self, sort: Sort, depth: u32) -> Term {
        let fits = |&f: &Function| {
            self.terms.result(f) == sort && (depth > 0 || self.terms.parameters(f).is_empty())
        };
        let functions: Vec<_> = self.functions.iter().copied().filter(fits).collect();
        let function = functions[self.rng.usize(..functions.len())];
        let parameters = self.terms.parameters(function).to_vec();
        let arguments: Vec<_> = parameters.iter().map(|&s| self.term(s, depth - 1)).collect();
        self.terms.apply(function, &arguments)
    }
}
