//! Polymorphic comparison and physical equality.

use std::cmp::Ordering;

use catalyst_frontend::core::ConstructorId;

use super::{Machine, Obstacle, Scrutiny, Stop, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    /// For `=` and `<>`.
    Equality,
    /// For `<` and its like. A `nan` is outside this order, and unequal to itself.
    Partial,
    /// For `compare`.
    Total,
}

impl<'p> Machine<'p> {
    pub(super) fn compare(
        &mut self,
        left: Value<'p>,
        right: Value<'p>,
        purpose: Comparison,
    ) -> Result<Option<Ordering>, Stop> {
        let mut pending = Vec::new();
        let mut pair = Some((left, right));
        while let Some((left, right)) = pair {
            let order = self.compare_heads(left, right, purpose, &mut pending)?;
            if order != Some(Ordering::Equal) {
                return Ok(order);
            }
            pair = pending.pop();
        }
        Ok(Some(Ordering::Equal))
    }

    /// Whether `compare` certainly finds them equal.
    pub(super) fn is_same_data(&mut self, left: Value<'p>, right: Value<'p>) -> bool {
        self.compare(left, right, Comparison::Total) == Ok(Some(Ordering::Equal))
    }

    /// `==`. Whether equal immutable values are shared is up to the compiler.
    pub(super) fn same(&mut self, left: Value<'p>, right: Value<'p>) -> Result<bool, Stop> {
        use Value::*;
        let is_mutable = |id| self.program.constructor(id).fields.iter().any(|it| it.mutable);
        Ok(match (left, right) {
            (Int(a), Int(b)) => a == b,
            (Bool(a), Bool(b)) => a == b,
            (Char(a), Char(b)) => a == b,
            (Data(a, ours), Data(b, _)) if a != b || ours.length == 0 => a == b,
            (Data(id, a), Data(_, b)) if is_mutable(id) => a == b,
            (Array(a), Array(b)) => a == b || a.length + b.length == 0,
            (Tuple(a), Tuple(_)) if a.length == 0 => true,
            (Exception(a, ours), Exception(b, theirs)) if a != b || ours.length == 0 => {
                a == b && self.serial(ours) == self.serial(theirs)
            }
            _ if self.is_identical(left, right) => {
                // The built-in library hands back strings and lists where OCaml's makes new ones.
                self.is_inexact |= match left {
                    Tuple(_) | Data(ConstructorId::CONS, _) => self.heap.has_containers,
                    Data(..) | Exception(..) | Lazy(_) => false,
                    Bytes(bytes) => bytes.length == 0,
                    _ => true,
                };
                true
            }
            _ => {
                let differs = self
                    .compare(left, right, Comparison::Total)
                    .is_ok_and(|it| it != Some(Ordering::Equal));
                self.is_inexact |= !differs;
                false
            }
        })
    }

    /// Whether they are one value in this heap.
    pub(super) fn is_identical(&self, left: Value<'p>, right: Value<'p>) -> bool {
        use Value::*;
        match (left, right) {
            (Int(a), Int(b)) | (Wide(_, a), Wide(_, b)) => a == b,
            (Bool(a), Bool(b)) => a == b,
            (Char(a), Char(b)) => a == b,
            (Float(a), Float(b)) => a.to_bits() == b.to_bits(),
            (String(a), String(b))
            | (Bytes(a), Bytes(b))
            | (Tuple(a), Tuple(b))
            | (Array(a), Array(b)) => a == b,
            (Data(a, ours), Data(b, _)) if ours.length == 0 => a == b,
            (Data(a, ours), Data(b, theirs)) | (Exception(a, ours), Exception(b, theirs)) => {
                (a, ours) == (b, theirs)
            }
            (Closure(a, ours, _), Closure(b, theirs, _)) => std::ptr::eq(a, b) && ours == theirs,
            (Lazy(a), Lazy(b)) | (Partial(a), Partial(b)) => a == b,
            _ => false,
        }
    }

    /// Whether it is no float or function, and cannot change. Its parts are not looked at.
    fn is_plain(&self, value: Value<'p>) -> bool {
        use Value::*;
        match value {
            Data(id, _) => self.program.constructor(id).fields.iter().all(|it| !it.mutable),
            _ => matches!(value, Int(_) | Wide(..) | Bool(_) | Char(_) | String(_) | Tuple(_)),
        }
    }

    /// Compares all but the fields, and adds those to `pending`.
    fn compare_heads(
        &mut self,
        left: Value<'p>,
        right: Value<'p>,
        purpose: Comparison,
        pending: &mut Vec<(Value<'p>, Value<'p>)>,
    ) -> Result<Option<Ordering>, Stop> {
        use Value::*;
        let total = purpose == Comparison::Total;
        // A proof that compares at a type variable does not cover all types.
        self.is_inexact |= self.monitor.scrutiny == Scrutiny::Audit && !self.is_plain(left);
        let (order, ours, theirs) = match (left, right) {
            (Int(a), Int(b)) | (Wide(_, a), Wide(_, b)) => return Ok(Some(a.cmp(&b))),
            (Bool(a), Bool(b)) => return Ok(Some(a.cmp(&b))),
            (Char(a), Char(b)) => return Ok(Some(a.cmp(&b))),
            (Float(a), Float(b)) => {
                let by_nan = || total.then(|| b.is_nan().cmp(&a.is_nan()));
                return Ok(a.partial_cmp(&b).or_else(by_nan));
            }
            // SML compares references and arrays by identity.
            (Data(ConstructorId::REF, a), Data(_, b)) | (Array(a), Array(b))
                if self.is_sml(self.site) =>
            {
                self.is_inexact |= a.length + b.length == 0;
                return Ok(Some(if a == b { Ordering::Equal } else { Ordering::Less }));
            }
            _ if total && self.is_identical(left, right) => return Ok(Some(Ordering::Equal)),
            (String(a), String(b)) | (Bytes(a), Bytes(b)) => {
                self.charge(a.length.min(b.length) as usize / 64)?;
                return Ok(Some(self.heap.text(a).cmp(self.heap.text(b))));
            }
            (Tuple(a), Tuple(b)) | (Array(a), Array(b)) => (a.length.cmp(&b.length), a, b),
            (Data(a, ours), Data(b, theirs)) => {
                ((ours.length > 0, a).cmp(&(theirs.length > 0, b)), ours, theirs)
            }
            (Exception(a, ours), Exception(b, theirs)) => {
                let order = (a, self.serial(ours)).cmp(&(b, self.serial(theirs)));
                // They certainly differ, but their order is that of their making.
                self.is_inexact |= order.is_ne() && purpose != Comparison::Equality;
                (order, ours, theirs)
            }
            _ if left.is_function() && !total => {
                return self.invalid_argument("compare: functional value");
            }
            _ => {
                let what = "polymorphic comparison of functions or of an abstract type";
                return self.stuck(Obstacle::Other(what));
            }
        };
        if order.is_eq() {
            self.charge(1 + ours.length as usize / 4)?;
            let pairs = self.heap.fields(ours).iter().zip(self.heap.fields(theirs));
            pending.extend(pairs.rev().map(|(a, b)| (*a, *b)));
        }
        Ok(Some(order))
    }
}
