//! A proposed `term` to a well-sorted formula over an unknown's formals.

use catalyst_frontend::core::{Type, TypeId, TypeMap};
use catalyst_rules::Term as Value;
use catalyst_specs::logic::{
    Arithmetic, Comparison, MeasureId, Name, Quantifier, RelationId, Set, SetKind, SetOperator,
    Specs, Substitution, Term, TermKind,
};
use catalyst_typecheck::{Formal, columns, ground_relation};
use catalyst_vcgen::Theory;

const MOST_NODES: u32 = 200;
/// Bound variables are numbered down from here, clear of those in the built-in candidates.
const FIRST_BOUND: u32 = u32::MAX - 1024;

enum Meaning {
    Term(Term),
    Set(Set),
    /// `{}`, which takes its sort from the set beside it.
    Empty,
}

struct Reader<'r> {
    specs: &'r Specs,
    formals: &'r [Formal],
    bound: Vec<(Name, Type)>,
    nodes: u32,
}

/// The error says what is wrong, as a clause.
pub(super) fn read(theory: &Theory, formals: &[Formal], value: &Value) -> Result<Term, String> {
    Reader { specs: theory.specs(), formals, bound: Vec::new(), nodes: 0 }.formula(value)
}

impl Reader<'_> {
    fn formula(&mut self, value: &Value) -> Result<Term, String> {
        let term = Some(self.term(value)?).filter(|term| term.ty.is(TypeId::BOOL));
        term.ok_or_else(|| "it has a value where a formula is needed".to_owned())
    }

    fn term(&mut self, value: &Value) -> Result<Term, String> {
        match self.meaning(value)? {
            Meaning::Term(term) => Ok(term),
            _ => Err("it has a set where a value or a formula is needed".to_owned()),
        }
    }

    fn terms(&mut self, values: &[Value]) -> Result<Vec<Term>, String> {
        values.iter().map(|value| self.term(value)).collect()
    }

    fn meaning(&mut self, value: &Value) -> Result<Meaning, String> {
        self.nodes += 1;
        let (Value::Constructor(form, args), true) = (value, self.nodes <= MOST_NODES) else {
            return Err(format!("it has more than {MOST_NODES} parts"));
        };
        match (&**form, &args[..]) {
            ("formal_at", [Value::I32(position)]) => {
                let formal = usize::try_from(*position).ok().and_then(|at| self.formals.get(at));
                let term = formal.map(|formal| Meaning::Term(formal.term.clone()));
                term.ok_or_else(|| format!("its unknown has no formal at {position}"))
            }
            ("bound", [Value::String(text)]) => {
                let found = self.bound.iter().rfind(|(name, _)| *name.text == **text);
                let term =
                    found.map(|(name, ty)| Meaning::Term(Term::var(name.clone(), ty.clone())));
                term.ok_or_else(|| format!("no `for_all` binds `{text}`"))
            }
            ("number", [Value::I32(number)]) => Ok(Meaning::Term(Term::int((*number).into()))),
            ("row", [Value::List(parts)]) => Ok(match &self.terms(parts)?[..] {
                [] => Meaning::Empty,
                [only] => Meaning::Set(Set::single(only.clone())),
                several => Meaning::Set(Set::single(Term::tuple(several.to_vec()))),
            }),
            ("call", [Value::String(name), Value::List(args)]) => {
                let args = self.terms(args)?;
                self.call(name, &args).ok_or_else(|| {
                    format!("there is no relation, measure or predicate `{name}` for its arguments")
                })
            }
            ("infix", [left, Value::String(symbol), right]) => {
                infix(self.meaning(left)?, symbol, self.meaning(right)?)
                    .ok_or_else(|| format!("there is no operator `{symbol}` for its operands"))
            }
            ("for_all", [Value::List(names), set, body]) => self.for_all(names, set, body),
            _ => Err(format!("`{form}` is not a term")),
        }
    }

    fn for_all(&mut self, names: &[Value], set: &Value, body: &Value) -> Result<Meaning, String> {
        let Meaning::Set(set) = self.meaning(set)? else {
            return Err("`for_all` needs a set".to_owned());
        };
        let types = if names.len() == 1 { vec![set.row.clone()] } else { columns(&set.row) };
        if names.len() != types.len() || names.is_empty() {
            return Err("`for_all` needs one name, or one for each column".to_owned());
        }
        let outside = self.bound.len();
        for (name, ty) in names.iter().zip(types) {
            let Value::String(text) = name else { continue };
            self.nodes += 1;
            self.bound.push((Name { id: FIRST_BOUND - self.nodes, text: (**text).into() }, ty));
        }
        let (body, vars) = (self.formula(body)?, self.bound.split_off(outside));
        let kind = TermKind::Quantified { quantifier: Quantifier::Forall, vars, set, body };
        Ok(Meaning::Term(Term::formula(kind)))
    }

    fn call(&self, name: &str, args: &[Term]) -> Option<Meaning> {
        let relation = || {
            let [value] = args else { return None };
            let all = (0..self.specs.relations.len() as u32).rev().map(RelationId);
            let mut named = all.filter(|id| *self.specs.relation(*id).name == *name);
            named.find_map(|id| {
                let relation = ground_relation(self.specs, id, &value.ty)?;
                let (row, is_bag) = (relation.row.clone(), self.specs.relation(id).body.is_bag);
                Some(Meaning::Set(Set::new(SetKind::Apply(relation, value.clone()), row, is_bag)))
            })
        };
        let term = self.measure(name, args).or_else(|| self.predicate(name, args));
        term.or_else(|| built_in(name, args)).map(Meaning::Term).or_else(relation)
    }

    fn measure(&self, name: &str, args: &[Term]) -> Option<Term> {
        let [value] = args else { return None };
        let id = self.specs.measures.iter().rposition(|measure| {
            *measure.name == *name && measure.domain.matches(&value.ty, &mut TypeMap::default())
        })?;
        let ty = self.specs.measures[id].body.ty.clone();
        Some(Term::new(TermKind::Measure(MeasureId(id as u32), value.clone()), ty))
    }

    fn predicate(&self, name: &str, args: &[Term]) -> Option<Term> {
        let mut named = self.specs.predicates.iter().rev().filter(|one| *one.name == *name);
        named.find_map(|predicate| {
            let mut actuals = Substitution::default();
            (predicate.params.len() == args.len()).then_some(())?;
            for ((param, ty), arg) in predicate.params.iter().zip(args) {
                ty.matches(&arg.ty, &mut actuals.types).then_some(())?;
                actuals.terms.insert(param.clone(), arg.clone());
            }
            let (name, body) = (predicate.name.clone(), actuals.term(&predicate.body));
            Some(Term::formula(TermKind::Predicate { name, args: args.to_vec(), body }))
        })
    }
}

fn built_in(name: &str, args: &[Term]) -> Option<Term> {
    let is_sequence =
        |ty: &Type| [TypeId::ARRAY, TypeId::STRING, TypeId::BYTES].map(|id| ty.is(id));
    match (name, args) {
        ("not", [formula]) if formula.ty.is(TypeId::BOOL) => Some(formula.negated()),
        ("length", [value]) if is_sequence(&value.ty).contains(&true) => {
            Some(Term::new(TermKind::Length(value.clone()), Type::int()))
        }
        ("max", [a, b]) if is_comparable(a, b) => Some(a.arithmetic(Arithmetic::Max, b)),
        ("min", [a, b]) if is_comparable(a, b) => Some(a.arithmetic(Arithmetic::Min, b)),
        _ => None,
    }
}

fn infix(left: Meaning, symbol: &str, right: Meaning) -> Option<Meaning> {
    match (left, right) {
        (Meaning::Term(left), Meaning::Term(right)) => {
            between_terms(&left, symbol, &right).map(Meaning::Term)
        }
        (Meaning::Term(row), Meaning::Set(set)) => (symbol == "in"
            && columns(&row.ty) == columns(&set.row))
        .then(|| Meaning::Term(set.contains(row))),
        (Meaning::Set(left), Meaning::Set(right)) => between_sets(&left, symbol, &right),
        (Meaning::Set(set), Meaning::Empty) => {
            between_sets(&set, symbol, &Set::empty(set.row.clone()))
        }
        (Meaning::Empty, Meaning::Set(set)) => {
            between_sets(&Set::empty(set.row.clone()), symbol, &set)
        }
        _ => None,
    }
}

fn between_terms(left: &Term, symbol: &str, right: &Term) -> Option<Term> {
    let are = |id: TypeId| left.ty.is(id) && right.ty.is(id);
    let compare = |how| is_comparable(left, right).then(|| left.compare(how, right));
    let compute = |how| are(TypeId::INT).then(|| left.arithmetic(how, right));
    let both = [left.clone(), right.clone()];
    match symbol {
        "=" => compare(Comparison::Equal),
        "<>" => compare(Comparison::NotEqual),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::LessEqual),
        ">" => compare(Comparison::Greater),
        ">=" => compare(Comparison::GreaterEqual),
        "+" => compute(Arithmetic::Add),
        "-" => compute(Arithmetic::Subtract),
        "*" => compute(Arithmetic::Multiply),
        "/" => compute(Arithmetic::Quotient),
        "mod" => compute(Arithmetic::Remainder),
        _ if !are(TypeId::BOOL) => None,
        "/\\" | "&&" => Some(Term::all(both)),
        "\\/" | "||" => Some(Term::any(both)),
        "=>" => Some(left.implies(right.clone())),
        "<=>" => Some(left.equals(right)),
        _ => None,
    }
}

fn between_sets(left: &Set, symbol: &str, right: &Set) -> Option<Meaning> {
    let compare = |how| Some(Meaning::Term(left.compare(how, right)));
    let combine = |how| Some(Meaning::Set(left.combine(how, right)));
    match symbol {
        "X" => combine(SetOperator::Product),
        _ if columns(&left.row) != columns(&right.row) => None,
        "U" => combine(SetOperator::Union),
        "-" => combine(SetOperator::Difference),
        "inter" => combine(SetOperator::Intersection),
        "=" => compare(Comparison::Equal),
        "<>" => compare(Comparison::NotEqual),
        "C" => compare(Comparison::Less),
        "C=" => compare(Comparison::LessEqual),
        _ => None,
    }
}

fn is_comparable(left: &Term, right: &Term) -> bool {
    left.ty == right.ty && !left.ty.any(&mut |part| *part == Type::Unknown)
}
