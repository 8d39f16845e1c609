//! The `external`s of the built-in library.

mod format;
mod numbers;
mod sequences;
mod text;

use std::cmp::Ordering;

use catalyst_frontend::core::{Origin, Primitive, VarId};

use super::compare::Comparison;
use super::{Machine, Obstacle, Outcome, Stop, Value};
use crate::Breach;
pub use format::Format;

/// The value of a primitive, or nothing if a group does not have it.
type Answer<'p> = Result<Option<Value<'p>>, Stop>;

/// More output than this is dropped.
const MAX_OUTPUT: usize = 64 << 20;

impl<'p> Machine<'p> {
    pub(super) fn primitive(&mut self, var: VarId, args: &[Value<'p>]) -> Outcome<'p> {
        match &self.program.variable(var).origin {
            Origin::Primitive(Primitive::Other(name)) => {
                let groups = [Self::on_sequences, Self::on_numbers, Self::on_text, Self::on_others];
                for group in groups {
                    if let Some(value) = group(self, name, args)? {
                        return Ok(value);
                    }
                }
                self.stuck(Obstacle::Variable(var))
            }
            Origin::Primitive(primitive) => self.core_primitive(primitive, args),
            _ => self.confused(),
        }
    }

    pub(super) fn core_primitive(&mut self, name: &Primitive, args: &[Value<'p>]) -> Outcome<'p> {
        use Primitive::*;
        use Value::{Bool, Float, Int};
        let holds = match (name, args) {
            (Add, &[Int(a), Int(b)]) => return Ok(self.wrap((a + b).into())),
            (Subtract, &[Int(a), Int(b)]) => return Ok(self.wrap((a - b).into())),
            (Multiply, &[Int(a), Int(b)]) => return Ok(self.wrap(i128::from(a) * i128::from(b))),
            (Negate, &[Int(a)]) => return Ok(self.wrap((-a).into())),
            (Quotient | Remainder | Divide | Modulo, &[_, Int(0)]) => return self.divide_by_zero(),
            (Quotient, &[Int(a), Int(b)]) => return Ok(self.wrap((a / b).into())),
            (Remainder, &[Int(a), Int(b)]) => return Ok(Int(a % b)),
            (Divide, &[Int(a), Int(b)]) => return Ok(self.wrap(((a - (a % b + b) % b) / b).into())),
            (Modulo, &[Int(a), Int(b)]) => return Ok(Int((a % b + b) % b)),
            // SML overloads these.
            (Add, &[Float(a), Float(b)]) => return Ok(Float(a + b)),
            (Subtract, &[Float(a), Float(b)]) => return Ok(Float(a - b)),
            (Multiply, &[Float(a), Float(b)]) => return Ok(Float(a * b)),
            (Negate, &[Float(a)]) => return Ok(Float(-a)),
            (Not, &[Bool(a)]) => !a,
            (And, &[Bool(a), Bool(b)]) => a && b,
            (Or, &[Bool(a), Bool(b)]) => a || b,
            (Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual, &[a, b]) => {
                let order = match (a, b) {
                    (Int(a), Int(b)) => Some(a.cmp(&b)),
                    _ if matches!(name, Equal | NotEqual) => {
                        self.compare(a, b, Comparison::Equality)?
                    }
                    _ => self.compare(a, b, Comparison::Partial)?,
                };
                match name {
                    Equal => order.is_some_and(Ordering::is_eq),
                    NotEqual => order.is_none_or(Ordering::is_ne),
                    Less => order.is_some_and(Ordering::is_lt),
                    LessEqual => order.is_some_and(Ordering::is_le),
                    Greater => order.is_some_and(Ordering::is_gt),
                    _ => order.is_some_and(Ordering::is_ge),
                }
            }
            (Compare, &[a, b]) => {
                return Ok(Int(self.compare(a, b, Comparison::Total)?.map_or(0, |it| it as i64)));
            }
            (Same, &[a, b]) => self.same(a, b)?,
            (NotSame, &[a, b]) => !self.same(a, b)?,
            (Raise, &[exception]) => return self.raise(exception),
            (Length, &[Value::Array(all) | Value::String(all) | Value::Bytes(all)]) => {
                return Ok(Int(all.length.into()));
            }
            _ => return self.confused(),
        };
        Ok(Bool(holds))
    }

    fn on_others(&mut self, name: &str, args: &[Value<'p>]) -> Answer<'p> {
        Ok(Some(match (name, args) {
            ("pipe", &[arg, function]) | ("apply", &[function, arg]) => {
                self.apply(function, &[arg])?
            }
            ("identity", &[value]) => value,
            ("nothing", _) | ("output", &[Value::Hidden, _]) => Value::UNIT,
            ("print" | "print_line", &[value]) | ("output", &[Value::Stdout, value]) => {
                let text = self.plain_text(value);
                self.write(&text);
                self.write(if name == "print_line" { b"\n" } else { b"" });
                Value::UNIT
            }
            ("force", &[lazy]) => self.force(lazy)?,
            ("forced", &[value]) => self.heap.lazy(value),
            ("is_forced", &[Value::Lazy(cell)]) => {
                // OCaml does not suspend constants and variables.
                self.is_inexact = true;
                Value::Bool(!matches!(self.heap.cells[cell as usize], Value::Suspended(..)))
            }
            ("choose_first", &[a, b]) => {
                self.is_inexact |= !self.is_same_data(a, b);
                Value::Bool(true)
            }
            ("any_order", &[list]) => {
                self.is_inexact |= self.heap.items(list).len() > 1;
                list
            }
            _ => return self.start_format(name, args),
        }))
    }

    fn write(&mut self, text: &[u8]) {
        if self.is_printing && self.output.len() < MAX_OUTPUT {
            self.output.extend_from_slice(text);
        }
    }

    fn wrap(&mut self, exact: i128) -> Value<'p> {
        let wrapped = (exact as i64) << 1 >> 1;
        if i128::from(wrapped) != exact {
            self.overflowed(exact);
        }
        Value::Int(wrapped)
    }

    fn divide_by_zero<T>(&mut self) -> Result<T, Stop> {
        let raised = self.raise_named(["Division_by_zero", "Div"], Value::Hidden);
        self.trap(Breach::DivisionByZero(self.site));
        raised
    }
}
