//! Where the built-in library is not OCaml's own. Its sorts, sets, maps and tables have other
//! algorithms, so they agree with the real ones only while their arguments behave. A run in which
//! one does not is marked as inexact.

use std::cmp::Ordering;

use catalyst_frontend::core::{Expr, Origin, VarId};

use super::value::{Callee, Place};
use super::{Env, Machine, Outcome, Stop, Value};
use crate::datum::is_hidden;

/// What must hold of a call of a function that is guarded.
#[derive(Clone, Debug)]
pub enum Caveat<'p> {
    /// The first argument is called in an unspecified order, so it must be [`Caveat::Pure`]. There
    /// is only one order if the other arguments have at most this many items.
    Unordered(usize),
    /// As `Unordered`, and the first argument must be an order.
    Sort(usize),
    /// As `Unordered(1)`, and the test must turn to this answer once, as the keys ascend.
    Bisection { is_of_map: bool, turns_to: bool },
    /// The first argument must not change the container that is at this position.
    Traversal(usize),
    /// The container is read later, so it must never change again.
    Sequence,
    /// The argument at this position is hashed, or becomes a string, so it must never change again.
    Freezes(usize),
    /// The result is the argument under another type, so it must never change.
    Alias,
    /// It must return, break nothing, and change nothing that was there before.
    Pure,
    /// It must leave this container's fields alone.
    Spares(Place),
    /// It must be `Pure`, and a total preorder. The number is an index in [`Guards::orders`].
    Order(usize),
    /// This `equal` of a hash table must be `Pure`, symmetric, and agree with this `hash`.
    Equality(Value<'p>),
}

/// A function, and the state of its caveat.
#[derive(Clone)]
pub struct Guarded<'p> {
    function: Value<'p>,
    caveat: Caveat<'p>,
}

/// What the caveats of one trial have to remember.
#[derive(Default)]
pub struct Guards<'p> {
    /// While code has to be pure: the numbers of cells and of bytes that there were before it.
    floor: Option<(usize, usize)>,
    frozen: Vec<Place>,
    /// Those that are frozen only until a callback returns.
    spared: Vec<Place>,
    orders: Vec<Comparisons<'p>>,
    /// How many writes there have been.
    pub writes: u64,
}

/// What one comparison function says of each pair of the values that it has been given.
#[derive(Default)]
struct Comparisons<'p> {
    /// The functor parameter that it is, if it is one.
    parameter: Option<VarId>,
    values: Vec<Value<'p>>,
    answers: Vec<Vec<Ordering>>,
    /// The count of writes when the answers were last seen, if a value has a mutable part.
    seen_at: Option<u64>,
}

/// An order is held to its laws on this many values. Counterexamples are far smaller.
const MOST_COMPARED: usize = 32;

impl Guards<'_> {
    /// Whether the real library would certainly have run the code that is running now.
    pub fn is_certain(&self) -> bool {
        self.floor.is_none()
    }
}

impl<'p> Machine<'p> {
    /// The value of `var`, which `expr` names, wrapped if it has a caveat.
    pub(super) fn guard(
        &mut self,
        var: VarId,
        value: Value<'p>,
        expr: &Expr,
        env: Env,
    ) -> Value<'p> {
        let source = self.program.variable(self.program.source_of(var));
        if !self.is_library(source.span) || !value.is_function() {
            return value;
        }
        let module = &*self.program.unit(source.unit).name;
        let is_of_map = module == "Map";
        let (caveat, arity) = match (module, &*source.name) {
            ("Set" | "Map", "compare") if source.origin == Origin::Parameter => {
                (self.order_of(Some(var)), 2)
            }
            ("Hashtbl", "equal") if source.origin == Origin::Parameter => {
                (Caveat::Equality(self.hash_beside(var, env)), 2)
            }
            // A local variable may have the name of one of these.
            _ if self.definitions.value(self.program.source_of(var)).is_none()
                && source.origin == Origin::Bound =>
            {
                return value;
            }
            ("List", "sort" | "stable_sort" | "fast_sort" | "sort_uniq")
                if expr.span.file != source.span.file =>
            {
                (Caveat::Sort(2), 2)
            }
            ("Array", "stable_sort" | "fast_sort") => (Caveat::Sort(2), 2),
            ("Array", "sort") => (Caveat::Sort(1), 2),
            ("Set" | "Map", "for_all" | "exists") => (Caveat::Unordered(1), 2),
            ("Map", "merge") if expr.span.file != source.span.file => (Caveat::Unordered(1), 3),
            ("Map", "union") => (Caveat::Unordered(2), 3),
            ("Set" | "Map", "find_first" | "find_first_opt") => {
                (Caveat::Bisection { is_of_map, turns_to: true }, 2)
            }
            ("Set" | "Map", "find_last" | "find_last_opt") => {
                (Caveat::Bisection { is_of_map, turns_to: false }, 2)
            }
            ("Hashtbl" | "Queue", "iter" | "filter_map_inplace") => (Caveat::Traversal(1), 2),
            ("Hashtbl", "fold") => (Caveat::Traversal(1), 3),
            ("Queue", "fold") => (Caveat::Traversal(2), 3),
            (
                "Hashtbl" | "Queue" | "Buffer",
                "to_seq" | "to_seqi" | "to_seq_keys" | "to_seq_values",
            ) => (Caveat::Sequence, 1),
            ("Hashtbl", "add" | "replace") => (Caveat::Freezes(1), 3),
            ("Bytes", "unsafe_to_string") => (Caveat::Freezes(0), 1),
            ("Bytes", "unsafe_of_string") => (Caveat::Alias, 1),
            _ => return value,
        };
        self.guarded(value, caveat, arity)
    }

    pub(super) fn call_guarded(&mut self, guarded: Guarded<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        let Guarded { function, caveat } = guarded;
        let mut args = args.to_vec();
        let count =
            |machine: &Self| args[1..].iter().map(|it| machine.contents(*it).len()).sum::<usize>();
        match caveat {
            Caveat::Unordered(most) | Caveat::Sort(most) if count(self) <= most => {}
            Caveat::Bisection { .. } if count(self) <= 1 => {}
            Caveat::Unordered(_) => args[0] = self.guarded(args[0], Caveat::Pure, 1),
            Caveat::Sort(_) => {
                let order = self.order_of(None);
                args[0] = self.guarded(args[0], order, 2);
            }
            Caveat::Bisection { is_of_map, turns_to } => {
                args[0] = self.guarded(args[0], Caveat::Pure, 1);
                let mut has_turned = false;
                for item in self.contents(args[1]) {
                    let key = match item {
                        Value::Tuple(pair) if is_of_map => self.heap.fields(pair)[0],
                        _ => item,
                    };
                    let is_turned =
                        matches!(self.apply(args[0], &[key])?, Value::Bool(it) if it == turns_to);
                    self.is_inexact |= has_turned && !is_turned;
                    has_turned = is_turned;
                }
            }
            Caveat::Traversal(at) => {
                let fields = self.fields_of(args[at])?;
                args[0] = self.guarded(args[0], Caveat::Spares(fields), 1);
            }
            Caveat::Sequence => {
                let fields = self.fields_of(args[0])?;
                self.guards.frozen.push(fields);
            }
            Caveat::Freezes(at) => drop(self.freeze(args[at])?),
            Caveat::Alias => return self.apply(function, &args).and_then(|it| self.freeze(it)),
            Caveat::Pure | Caveat::Spares(_) => {
                return self.call_restrained(function, caveat, args[0]);
            }
            Caveat::Order(at) => {
                return self.purely(|it| it.call_order(at, function, [args[0], args[1]]));
            }
            Caveat::Equality(hash) => {
                return self.purely(|it| it.call_equality(hash, function, [args[0], args[1]]));
            }
        }
        self.apply(function, &args)
    }

    /// Runs code that the real program may run at another time, more often, or not at all.
    pub(super) fn purely(&mut self, work: impl FnOnce(&mut Self) -> Outcome<'p>) -> Outcome<'p> {
        let outer = self.guards.floor.replace((self.heap.cells.len(), self.heap.bytes.len()));
        let outcome = work(self);
        self.guards.floor = outer;
        self.is_inexact |= outcome.is_err();
        outcome
    }

    /// Every write to the heap is announced here.
    pub(super) fn note_write(&mut self, place: Place) {
        let Guards { floor, frozen, spared, writes, .. } = &mut self.guards;
        *writes += 1;
        self.fuel = self.fuel.saturating_sub((frozen.len() + spared.len()) as u64 / 32);
        let is_old = floor.is_some_and(|(cells, bytes)| match &place {
            Place::Cells(range) => range.start < cells,
            Place::Bytes(range) => range.start < bytes,
        });
        self.is_inexact |= is_old || frozen.iter().chain(&*spared).any(|it| it.overlaps(&place));
    }

    fn freeze(&mut self, value: Value<'p>) -> Outcome<'p> {
        let parts = self.mutable_parts(value)?;
        self.guards.frozen.extend(parts);
        Ok(value)
    }

    fn guarded(&mut self, function: Value<'p>, caveat: Caveat<'p>, arity: usize) -> Value<'p> {
        self.heap.partial(Callee::Guarded(Guarded { function, caveat }), arity, Vec::new())
    }

    /// The caveat stays on the result if that is a function, which may be waiting for more arguments.
    fn call_restrained(
        &mut self,
        function: Value<'p>,
        caveat: Caveat<'p>,
        arg: Value<'p>,
    ) -> Outcome<'p> {
        let result = if let Caveat::Spares(fields) = &caveat {
            self.guards.spared.push(fields.clone());
            let outcome = self.apply(function, &[arg]);
            self.guards.spared.pop();
            outcome?
        } else {
            self.purely(|machine| machine.apply(function, &[arg]))?
        };
        Ok(if result.is_function() { self.guarded(result, caveat, 1) } else { result })
    }

    fn order_of(&mut self, parameter: Option<VarId>) -> Caveat<'p> {
        let orders = &mut self.guards.orders;
        let known = orders.iter().position(|it| parameter.is_some() && it.parameter == parameter);
        Caveat::Order(known.unwrap_or_else(|| {
            orders.push(Comparisons { parameter, ..Comparisons::default() });
            orders.len() - 1
        }))
    }

    fn call_order(&mut self, at: usize, order: Value<'p>, pair: [Value<'p>; 2]) -> Outcome<'p> {
        let result = self.apply(order, &pair)?;
        let Value::Int(sign) = result else { return self.confused() };
        // It is put back whatever happens, and the order may well use another.
        let mut known = std::mem::take(&mut self.guards.orders[at]);
        let is_lawful = self.is_lawful(&mut known, order, pair, sign.cmp(&0));
        self.guards.orders[at] = known;
        self.is_inexact |= !is_lawful?;
        Ok(result)
    }

    /// Whether the order is a total preorder on the values so far, and has not changed its mind.
    fn is_lawful(
        &mut self,
        known: &mut Comparisons<'p>,
        order: Value<'p>,
        pair: [Value<'p>; 2],
        answer: Ordering,
    ) -> Result<bool, Stop> {
        let before = known.values.len();
        let mut places = [None; 2];
        for (place, value) in places.iter_mut().zip(pair) {
            *place = known.values.iter().position(|it| self.is_identical(*it, value));
            if place.is_none() && known.values.len() < MOST_COMPARED {
                *place = Some(known.values.len());
                known.values.push(value);
                known.answers.push(Vec::new());
                if !self.mutable_parts(value)?.is_empty() {
                    known.seen_at = known.seen_at.or(Some(self.guards.writes));
                }
            }
        }
        let Comparisons { values, answers, seen_at, .. } = known;
        let is_stale = seen_at.is_some_and(|writes| writes != self.guards.writes);
        if is_stale || values.len() > before {
            for (left, row) in values.iter().zip(answers.iter_mut()) {
                for (column, right) in
                    values.iter().enumerate().skip(if is_stale { 0 } else { row.len() })
                {
                    let Value::Int(sign) = self.apply(order, &[*left, *right])? else {
                        return self.confused();
                    };
                    row.extend((column == row.len()).then_some(sign.cmp(&0)));
                    if row[column] != sign.cmp(&0) {
                        return Ok(false);
                    }
                }
            }
            *seen_at = seen_at.map(|_| self.guards.writes);
            if !is_preorder(answers) {
                return Ok(false);
            }
        }
        let [Some(left), Some(right)] = places else { return Ok(true) };
        Ok(answers[left].get(right) == Some(&answer))
    }

    fn call_equality(
        &mut self,
        hash: Value<'p>,
        equal: Value<'p>,
        [a, b]: [Value<'p>; 2],
    ) -> Outcome<'p> {
        let (result, converse) = (self.apply(equal, &[a, b])?, self.apply(equal, &[b, a])?);
        self.is_inexact |= !self.is_identical(result, converse);
        if matches!(result, Value::Bool(true)) && !self.is_same_data(a, b) {
            let (ours, theirs) = (self.apply(hash, &[a])?, self.apply(hash, &[b])?);
            self.is_inexact |= !self.is_identical(ours, theirs);
        }
        Ok(result)
    }

    /// The `hash` of the functor argument that has this `equal`. Their variables are made together.
    fn hash_beside(&mut self, equal: VarId, env: Env) -> Value<'p> {
        let (program, path) = (self.program, &self.program.variable(equal).path);
        let is_hash = |var: &VarId| {
            let found = program.variables.get(var.0 as usize);
            found.is_some_and(|found| &*found.name == "hash" && found.path == *path)
        };
        let hash = (equal.0.saturating_sub(1)..=equal.0 + 1).map(VarId).find(is_hash);
        hash.and_then(|var| self.variable(var, env).ok()).unwrap_or(Value::Hidden)
    }

    /// The items of a list, an array, a set or a map.
    fn contents(&self, container: Value<'p>) -> Vec<Value<'p>> {
        match container {
            Value::Array(items) => self.heap.fields(items).to_vec(),
            Value::Data(id, fields) if is_hidden(self.program, id) => {
                self.heap.items(self.heap.fields(fields)[1])
            }
            _ => self.heap.items(container),
        }
    }

    fn fields_of(&mut self, container: Value<'p>) -> Result<Place, Stop> {
        let Value::Data(_, fields) = container else { return self.confused() };
        Ok(Place::Cells(fields.range()))
    }

    /// All that can be written within a value.
    fn mutable_parts(&mut self, value: Value<'p>) -> Result<Vec<Place>, Stop> {
        let (mut found, mut pending) = (Vec::new(), vec![value]);
        while let Some(value) = pending.pop() {
            self.charge(1 + found.len() / 16)?;
            let (fields, is_mutable) = match value {
                Value::Bytes(bytes) => {
                    found.push(Place::Bytes(bytes.range()));
                    continue;
                }
                Value::Array(items) => (items, true),
                Value::Tuple(parts) => (parts, false),
                Value::Data(id, fields) | Value::Exception(id, fields) => {
                    (fields, self.program.constructor(id).fields.iter().any(|it| it.mutable))
                }
                _ => continue,
            };
            // Every cycle goes through a part that can be written.
            let place = Place::Cells(fields.range());
            if !(is_mutable && found.contains(&place)) {
                found.extend(is_mutable.then_some(place));
                pending.extend(self.heap.fields(fields));
            }
        }
        Ok(found)
    }
}

/// In a total preorder, values compare as the numbers of values below them do.
fn is_preorder(answers: &[Vec<Ordering>]) -> bool {
    let ranks: Vec<_> =
        answers.iter().map(|row| row.iter().filter(|it| it.is_gt()).count()).collect();
    let fits = |(row, rank): (&Vec<Ordering>, &usize)| {
        row.iter().copied().eq(ranks.iter().map(|other| rank.cmp(other)))
    };
    answers.iter().zip(&ranks).all(fits)
}
