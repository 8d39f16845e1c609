//! Polymorphic comparison and physical equality.

use std::cmp::Ordering;

use catalyst_frontend::core::ConstructorId;

use super::{Machine, Obstacle, Stop, Value};

impl<'p> Machine<'p> {
    /// `compare` if `total`, and otherwise the order of `=` and `<`, which `nan` is outside.
    pub(super) fn compare(
        &mut self,
        left: Value<'p>,
        right: Value<'p>,
        total: bool,
    ) -> Result<Option<Ordering>, Stop> {
        let mut pending = Vec::new();
        let mut pair = Some((left, right));
        while let Some((left, right)) = pair {
            let order = self.compare_heads(left, right, total, &mut pending)?;
            if order != Some(Ordering::Equal) {
                return Ok(order);
            }
            pair = pending.pop();
        }
        Ok(Some(Ordering::Equal))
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
            _ if self.is_identical(left, right) => true,
            _ => {
                let differs =
                    self.compare(left, right, true).is_ok_and(|it| it != Some(Ordering::Equal));
                self.is_inexact |= !differs;
                false
            }
        })
    }

    fn is_identical(&self, left: Value<'p>, right: Value<'p>) -> bool {
        use Value::*;
        match (left, right) {
            (String(a), String(b))
            | (Bytes(a), Bytes(b))
            | (Tuple(a), Tuple(b))
            | (Array(a), Array(b)) => a == b,
            (Data(a, ours), Data(b, theirs)) | (Exception(a, ours), Exception(b, theirs)) => {
                (a, ours) == (b, theirs)
            }
            (Closure(a, ours, _), Closure(b, theirs, _)) => std::ptr::eq(a, b) && ours == theirs,
            (Lazy(a), Lazy(b)) | (Partial(a), Partial(b)) => a == b,
            _ => false,
        }
    }

    /// Compares all but the fields, and adds those to `pending`.
    fn compare_heads(
        &mut self,
        left: Value<'p>,
        right: Value<'p>,
        total: bool,
        pending: &mut Vec<(Value<'p>, Value<'p>)>,
    ) -> Result<Option<Ordering>, Stop> {
        use Value::*;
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
                self.is_inexact |= order.is_ne() && total;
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
