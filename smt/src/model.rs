//! Extends the values that a solver gave to some terms to values for every term.

use num_bigint::BigInt;
use num_traits::{Euclid, Zero};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Op, SolverError, Sort, Term, Terms, Value};

/// An interpretation of every function, given by its applications and completed on demand.
#[derive(Default)]
pub(crate) struct Model {
    /// By term index: the values that were given, and those worked out so far.
    values: Vec<Option<Value>>,
    given: Vec<Term>,
    /// Functions as tables. Most callers ask only for given terms, so it is filled at first use.
    table: FxHashMap<(Op, Vec<Value>), Value>,
    unused_element: u32,
}

impl Model {
    pub fn clear(&mut self) {
        self.values.clear();
        self.given.clear();
        self.table.clear();
        self.unused_element = 0;
    }

    /// Gives an application or a division its value. Those among its subterms need one too.
    pub fn define(&mut self, term: Term, value: Value) {
        if let Value::Element(element) = value {
            self.unused_element = self.unused_element.max(element + 1);
        }
        if self.values.len() <= term.index() {
            self.values.resize(term.index() + 1, None);
        }
        self.values[term.index()] = Some(value);
        self.given.push(term);
    }

    pub fn values(&mut self, terms: &Terms, wanted: &[Term]) -> Result<Vec<Value>, SolverError> {
        wanted.iter().map(|&term| self.value(terms, term).cloned()).collect()
    }

    pub fn value(&mut self, terms: &Terms, root: Term) -> Result<&Value, SolverError> {
        if self.values.len() < terms.count() {
            self.values.resize(terms.count(), None);
        }
        let mut stack = SmallVec::<[Term; 16]>::new();
        let mut next = Some(root);
        while let Some(term) = next {
            if self.values[term.index()].is_none() {
                let height = stack.len();
                let unknown = |argument: &&Term| self.values[argument.index()].is_none();
                stack.push(term);
                stack.extend(terms.arguments(term).iter().filter(unknown).copied());
                if stack.len() == height + 1 {
                    self.values[term.index()] = Some(self.compute(terms, term)?);
                    stack.pop();
                }
            }
            next = stack.pop();
        }
        Ok(self.known(root))
    }

    /// The value of a term whose arguments have theirs.
    fn compute(&mut self, terms: &Terms, term: Term) -> Result<Value, SolverError> {
        let arguments = terms.arguments(term);
        let nth = |index: usize| self.known(arguments[index]);
        let int = |index: usize| nth(index).as_int().expect("terms are well sorted");
        let all = 0..arguments.len();
        Ok(match terms.op(term) {
            Op::Bool(value) => Value::Bool(value),
            Op::Int(_) => Value::Int(terms.as_int(term).expect("it is a numeral").clone()),
            Op::Not => Value::Bool(!nth(0).is_true()),
            Op::And => Value::Bool(all.map(nth).all(Value::is_true)),
            Op::Or => Value::Bool(all.map(nth).any(Value::is_true)),
            Op::Ite => nth(if nth(0).is_true() { 1 } else { 2 }).clone(),
            Op::Eq => Value::Bool(nth(0) == nth(1)),
            Op::Le => Value::Bool(nth(0) <= nth(1)),
            Op::Add => Value::Int(all.map(int).sum()),
            Op::Mul => Value::Int(int(0) * int(1)),
            Op::Div if !int(1).is_zero() => Value::Int(int(0).div_euclid(int(1))),
            Op::Mod if !int(1).is_zero() => Value::Int(int(0).rem_euclid(int(1))),
            Op::Apply(_) | Op::Div | Op::Mod => self.look_up(terms, term)?,
            Op::Forall => return Err(SolverError::NoModel),
        })
    }

    fn look_up(&mut self, terms: &Terms, term: Term) -> Result<Value, SolverError> {
        // In order of index, the arguments of a given term need no table that is not yet filled.
        let mut given = std::mem::take(&mut self.given);
        given.sort_unstable();
        for application in given {
            if let Ok(key) = self.key(terms, application) {
                let value = self.known(application).clone();
                self.table.entry(key).or_insert(value);
            }
        }
        let key = self.key(terms, term)?;
        let value = self.table.entry(key).or_insert_with(|| match terms.sort_of(term) {
            Sort::Bool => Value::Bool(false),
            Sort::Int => Value::Int(BigInt::ZERO),
            Sort::Uninterpreted(_) => {
                self.unused_element += 1;
                Value::Element(self.unused_element - 1)
            }
        });
        Ok(value.clone())
    }

    fn key(&mut self, terms: &Terms, term: Term) -> Result<(Op, Vec<Value>), SolverError> {
        Ok((terms.op(term), self.values(terms, terms.arguments(term))?))
    }

    fn known(&self, term: Term) -> &Value {
        self.values[term.index()].as_ref().expect("arguments are evaluated first")
    }
}
