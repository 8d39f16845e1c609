//! Data into and out of the heap.

use std::rc::Rc;

use super::value::{Callee, Slice};
use super::{Env, Machine, Outcome, Stop, Value};
use crate::datum::{Datum, Float, is_hidden};

/// How many times wider than [`super::Limits::shown`] a value may be. Sharing can make a small heap
/// stand for a huge tree.
const BREADTH: usize = 20;
const BYTES_PER_NODE: usize = 256;

impl<'p> Machine<'p> {
    /// A fresh copy, which shares only what its source text would.
    pub fn load(&mut self, datum: &Datum) -> Outcome<'p> {
        self.charge(1)?;
        Ok(match datum {
            Datum::Int(n) => Value::Int(*n as i64),
            Datum::Wide(width, n) => Value::Wide(*width, *n),
            Datum::Bool(value) => Value::Bool(*value),
            Datum::Char(c) => Value::Char(*c),
            Datum::Float(x) => Value::Float(x.get()),
            Datum::String(text) => self.heap.string(text),
            Datum::Bytes(text) => self.heap.new_bytes(text),
            Datum::Tuple(parts) => {
                self.load_all(parts).map(|it| Value::Tuple(self.heap.block(&it)))?
            }
            Datum::Constant(id) => self.construct(*id, &[], Env::default()),
            Datum::Data(id, fields) => {
                self.load_all(fields).map(|it| self.construct(*id, &it, Env::default()))?
            }
            Datum::Array(items) => self.load_all(items).map(|it| self.heap.array(&it))?,
            Datum::Lazy(inner) => self.load(inner).map(|it| self.heap.lazy(it))?,
            Datum::Function(lambda) => {
                self.heap.partial(Callee::Made(lambda.clone()), lambda.arity, Vec::new())
            }
            Datum::Shared(shared) => match self.shared.get(&shared.id()) {
                Some((_, value)) => *value,
                None => {
                    let value = self.load(shared.get())?;
                    self.shared.insert(shared.id(), (shared.clone(), value));
                    value
                }
            },
            Datum::Recorded(_) | Datum::Opaque(_) => Value::Hidden,
        })
    }

    pub fn load_all(&mut self, data: &[Datum]) -> Result<Vec<Value<'p>>, Stop> {
        data.iter().map(|datum| self.load(datum)).collect()
    }

    /// The value as it is now, cut short if it is very large.
    pub fn snapshot(&mut self, value: Value<'p>) -> Datum {
        let allowed = self.limits.shown * BREADTH;
        let mut left = allowed;
        let datum = self.copy_out(value, self.limits.shown, &mut left);
        self.fuel = self.fuel.saturating_sub((allowed - left) as u64);
        datum
    }

    fn copy_out(&mut self, value: Value<'p>, depth: usize, left: &mut usize) -> Datum {
        if depth == 0 || *left == 0 {
            self.is_cut_short = true;
            return Datum::Opaque("...");
        }
        *left -= 1;
        let is_too_long = match value {
            Value::Array(items) => items.length as usize > *left,
            Value::String(text) | Value::Bytes(text) => left
                .checked_sub(text.length as usize / BYTES_PER_NODE)
                .map(|rest| *left = rest)
                .is_none(),
            _ => false,
        };
        self.is_cut_short |= is_too_long;
        let mut all = |machine: &mut Self, slice: Slice| -> Rc<[Datum]> {
            let field = |at| machine.copy_out(machine.heap.fields(slice)[at], depth - 1, left);
            (0..slice.length as usize).map(field).collect()
        };
        match value {
            Value::Int(n) => Datum::Int(n.into()),
            Value::Wide(width, n) => Datum::Wide(width, n),
            Value::Bool(value) => Datum::Bool(value),
            Value::Char(c) => Datum::Char(c),
            Value::Float(x) => Datum::Float(Float::new(x)),
            Value::String(_) | Value::Bytes(_) if is_too_long => Datum::Opaque("..."),
            Value::String(text) => Datum::String(self.heap.text(text).into()),
            Value::Bytes(text) => Datum::Bytes(self.heap.text(text).into()),
            Value::Tuple(parts) => Datum::Tuple(all(self, parts)),
            Value::Data(id, fields) | Value::Exception(id, fields) if fields.length == 0 => {
                Datum::Constant(id)
            }
            Value::Data(id, _) if is_hidden(self.program, id) => Datum::Opaque("<abstr>"),
            Value::Data(id, fields) => Datum::Data(id, all(self, fields)),
            Value::Exception(id, fields) => match self.heap.fields(fields) {
                [Value::Hidden] => Datum::Data(id, [Datum::Opaque("_")].into()),
                _ => Datum::Data(id, all(self, fields)),
            },
            Value::Array(_) if is_too_long => Datum::Opaque("[|...|]"),
            Value::Array(items) => Datum::Array(all(self, items)),
            Value::Lazy(cell) => match self.heap.cells[cell as usize] {
                Value::Suspended(..) | Value::Hidden => Datum::Opaque("<lazy>"),
                content => Datum::Lazy(self.copy_out(content, depth - 1, left).into()),
            },
            Value::Closure(..) | Value::Primitive(_) | Value::Partial(_) => Datum::Opaque("<fun>"),
            Value::Suspended(..) | Value::Stdout | Value::Hidden => Datum::Opaque("<abstr>"),
        }
    }
}
