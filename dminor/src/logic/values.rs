//! The sort of values, with its constructors and selectors.
//!
//! A term for a value may have the sort `Int` or `Bool` when its kind is plain to see. Selectors are
//! total: of a value of the wrong kind they give an unspecified one, and it has no items.

use std::sync::Arc;

use catalyst_smt::{Function, Solver, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::Label;
use crate::value::Kind;

const KINDS: [Kind; 6] =
    [Kind::Null, Kind::Logical, Kind::Integer, Kind::Text, Kind::Entity, Kind::Collection];

pub struct Values<'a> {
    pub terms: Terms,
    pub solver: &'a mut dyn Solver,
    pub sort: Sort,
    pub null: Term,
    pub empty: Term,
    /// What [`Values::rest`] gives for an entity that has only the program's fields.
    pub no_rest: Term,
    pub texts: FxHashMap<Arc<str>, Term>,
    /// `false` and `true`.
    pub logicals: [Term; 2],
    /// In the order of `KINDS`.
    kinds: [Term; 6],
    kind: Function,
    symbols: FxHashMap<String, Function>,
    /// The terms whose axioms have been asserted.
    axiomatised: FxHashSet<Term>,
    unboxed: FxHashMap<Term, Term>,
}

impl<'a> Values<'a> {
    pub fn new(solver: &'a mut dyn Solver) -> Self {
        solver.reset();
        let mut terms = Terms::new();
        let (sort, kind_sort) = (terms.sort("Value"), terms.sort("Kind"));
        let kinds = KINDS.map(|kind| terms.constant(&format!("{kind:?}"), kind_sort));
        let [null, empty, no_rest, no, yes] =
            ["null", "empty", "no_rest", "false", "true"].map(|name| terms.constant(name, sort));
        let kind = terms.function("kind", &[sort], kind_sort);
        let mut values = Values {
            terms,
            solver,
            sort,
            null,
            empty,
            no_rest,
            texts: FxHashMap::default(),
            logicals: [no, yes],
            kinds,
            kind,
            symbols: FxHashMap::default(),
            axiomatised: FxHashSet::default(),
            unboxed: FxHashMap::default(),
        };
        let pairs = (0..6).flat_map(|a| (0..a).map(move |b| (kinds[a], kinds[b])));
        for (a, b) in pairs.chain([(no, yes)]) {
            let same = values.terms.eq(a, b);
            values.axiom(same, Term::FALSE);
        }
        for (term, kind) in [
            (null, Kind::Null),
            (no, Kind::Logical),
            (yes, Kind::Logical),
            (empty, Kind::Collection),
        ] {
            values.construct(term, kind);
        }
        values
    }

    /// Asserts that `formula` holds if `guard` does.
    pub fn axiom(&mut self, guard: Term, formula: Term) {
        let formula = self.terms.implies(guard, formula);
        if formula != Term::TRUE {
            self.solver.assert(&self.terms, formula);
        }
    }

    pub fn fresh(&mut self, hint: &str) -> Term {
        self.terms.constant(hint, self.sort)
    }

    /// Applies the function that `name` always stands for.
    pub fn apply(&mut self, name: &str, arguments: &[Term], result: Sort) -> Term {
        let function = self.symbols.get(name).copied().unwrap_or_else(|| {
            let parameters: Vec<_> = arguments.iter().map(|&it| self.terms.sort_of(it)).collect();
            let function = self.terms.function(name, &parameters, result);
            *self.symbols.entry(name.to_owned()).or_insert(function)
        });
        self.terms.apply(function, arguments)
    }

    /// The value as a term of the sort of values.
    pub fn boxed(&mut self, value: Term) -> Term {
        let boxed = match self.terms.sort_of(value) {
            Sort::Bool => self.terms.ite(value, self.logicals[1], self.logicals[0]),
            Sort::Int => {
                let boxed = self.apply("integer", &[value], self.sort);
                if self.construct(boxed, Kind::Integer) {
                    let number = self.number(boxed);
                    self.equate(number, value);
                }
                boxed
            }
            Sort::Uninterpreted(_) => return value,
        };
        self.unboxed.insert(boxed, value);
        boxed
    }

    pub fn truth(&mut self, value: Term) -> Term {
        self.plain(value, Sort::Bool).unwrap_or_else(|| {
            let value = self.boxed(value);
            self.terms.eq(value, self.logicals[1])
        })
    }

    pub fn integer(&mut self, value: Term) -> Term {
        self.plain(value, Sort::Int).unwrap_or_else(|| {
            let value = self.boxed(value);
            let number = self.number(value);
            if self.axiomatised.insert(number) {
                let (is_integer, again) =
                    (self.is(value, Kind::Integer), self.apply("integer", &[number], self.sort));
                let same = self.terms.eq(again, value);
                self.axiom(is_integer, same);
            }
            number
        })
    }

    /// Whether the value is of the kind.
    pub fn is(&mut self, value: Term, kind: Kind) -> Term {
        for (sort, own) in [(Sort::Int, Kind::Integer), (Sort::Bool, Kind::Logical)] {
            if self.plain(value, sort).is_some() {
                return self.terms.bool(kind == own);
            }
        }
        if self.axiomatised.insert(value) {
            let large = [Kind::Integer, Kind::Text, Kind::Entity, Kind::Collection];
            let mut cases = large.map(|kind| self.has_kind(value, kind)).to_vec();
            cases.extend(
                [self.null, self.logicals[0], self.logicals[1]].map(|it| self.terms.eq(value, it)),
            );
            let any = self.terms.or(&cases);
            self.axiom(Term::TRUE, any);
        }
        self.has_kind(value, kind)
    }

    /// [`Values::is`] with no axiom, for reading a model.
    pub fn has_kind(&mut self, value: Term, kind: Kind) -> Term {
        let own = self.terms.apply(self.kind, &[value]);
        self.terms.eq(own, self.kinds[kind as usize])
    }

    /// [`Values::integer`] with no axiom, for reading a model.
    pub fn number(&mut self, value: Term) -> Term {
        self.apply("number", &[value], Sort::Int)
    }

    pub fn text(&mut self, text: &Arc<str>) -> Term {
        if let Some(&term) = self.texts.get(text) {
            return term;
        }
        let term = self.fresh(text);
        self.construct(term, Kind::Text);
        // Numbering them keeps them apart with one axiom each.
        let (own, number) =
            (self.apply("text", &[term], Sort::Int), self.terms.int(self.texts.len()));
        self.equate(own, number);
        self.texts.insert(text.clone(), term);
        term
    }

    /// The entity with just these fields. `labels` are all that the program has.
    pub fn entity<'l>(
        &mut self,
        mut fields: Vec<(Label, Term)>,
        labels: impl Iterator<Item = &'l Label>,
    ) -> Term {
        fields.sort();
        let name =
            fields.iter().fold("entity".to_owned(), |name, field| format!("{name} {}", field.0));
        let values: Vec<Term> = fields.iter().map(|field| self.boxed(field.1)).collect();
        let entity = self.apply(&name, &values, self.sort);
        if self.construct(entity, Kind::Entity) {
            for label in labels {
                let index = fields.binary_search_by(|field| field.0.cmp(label));
                let has = self.has(entity, label);
                self.equate(has, self.terms.bool(index.is_ok()));
                if let Ok(index) = index {
                    let field = self.field(entity, label);
                    self.equate(field, values[index]);
                }
            }
            let rest = self.rest(entity);
            self.equate(rest, self.no_rest);
        }
        entity
    }

    /// Of an entity: whether it has the field.
    pub fn has(&mut self, entity: Term, label: &str) -> Term {
        let entity = self.boxed(entity);
        self.apply(&format!("has {label}"), &[entity], Sort::Bool)
    }

    pub fn field(&mut self, entity: Term, label: &str) -> Term {
        let entity = self.boxed(entity);
        self.apply(&format!("field {label}"), &[entity], self.sort)
    }

    /// The fields of an entity that the program never names.
    pub fn rest(&mut self, entity: Term) -> Term {
        self.apply("rest", &[entity], self.sort)
    }

    /// Asserts the kind of a term, and says whether this is the first time.
    pub fn construct(&mut self, term: Term, kind: Kind) -> bool {
        let has_kind = self.has_kind(term, kind);
        self.axiomatised.insert(term);
        let is_new = self.axiomatised.insert(has_kind);
        if is_new {
            self.axiom(Term::TRUE, has_kind);
        }
        is_new
    }

    /// The value at the sort, if it is plainly of it.
    pub fn plain(&self, value: Term, sort: Sort) -> Option<Term> {
        let value = self.unboxed.get(&value).copied().unwrap_or(value);
        (self.terms.sort_of(value) == sort).then_some(value)
    }

    /// Two values as terms of one sort.
    pub fn alike(&mut self, left: Term, right: Term) -> (Term, Term) {
        let both = [Sort::Int, Sort::Bool]
            .into_iter()
            .find_map(|sort| self.plain(left, sort).zip(self.plain(right, sort)));
        both.unwrap_or_else(|| (self.boxed(left), self.boxed(right)))
    }

    pub fn choose(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        let (yes, no) = self.alike(yes, no);
        self.terms.ite(condition, yes, no)
    }

    fn equate(&mut self, left: Term, right: Term) {
        let same = self.terms.eq(left, right);
        self.axiom(Term::TRUE, same);
    }
}
