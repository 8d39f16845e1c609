//! Arithmetic. Integers wrap, and conversions from floats saturate.

use std::cmp::Ordering;

use super::ill_typed;
use crate::builtin::{Arithmetic, Number};
use crate::error::{Error, ErrorKind, Outcome};
use crate::ir::Symbol;
use crate::value::{Node, Store, Value, View};

macro_rules! integer {
    ($operation:expr, $a:expr, $b:expr, $signed:ty, $unsigned:ty, $make:expr) => {{
        use Arithmetic::*;
        let (a, b): ($signed, $signed) = ($a, $b);
        let (x, y) = (a as $unsigned, b as $unsigned);
        Ok($make(match $operation {
            Div | Rem | UnsignedDiv | UnsignedRem if b == 0 => {
                return Err(Error::new(ErrorKind::Evaluation, format!("{a} is divided by zero")));
            }
            Add => a.wrapping_add(b),
            Sub => a.wrapping_sub(b),
            Mul => a.wrapping_mul(b),
            Neg => a.wrapping_neg(),
            Div => a.wrapping_div(b),
            Rem => a.wrapping_rem(b),
            UnsignedDiv => (x / y) as $signed,
            UnsignedRem => (x % y) as $signed,
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            ShiftLeft => a.wrapping_shl(b as u32),
            ShiftRight => a.wrapping_shr(b as u32),
            UnsignedShiftRight => x.wrapping_shr(b as u32) as $signed,
            UnsignedCompare => return Ok(ordering(x.cmp(&y))),
            other => return comparison(other, Some(a.cmp(&b))),
        }))
    }};
}

macro_rules! float {
    ($operation:expr, $a:expr, $b:expr, $make:expr) => {{
        let (a, b) = ($a, $b);
        Ok($make(match $operation {
            Arithmetic::Add => a + b,
            Arithmetic::Sub => a - b,
            Arithmetic::Mul => a * b,
            Arithmetic::Neg => -a,
            Arithmetic::Div => a / b,
            Arithmetic::Rem => a % b,
            other => return comparison(other, a.partial_cmp(&b)),
        }))
    }};
}

pub fn arithmetic(store: &Store, operation: Arithmetic, args: &[Value]) -> Outcome<Value> {
    match (store.view(args[0]), store.view(args[args.len() - 1])) {
        (View::I32(a), View::I32(b)) => integer!(operation, a, b, i32, u32, |n| store.i32(n)),
        (View::Other(Node::I64(a)), View::Other(Node::I64(b))) => {
            integer!(operation, *a, *b, i64, u64, |n| store.i64(n))
        }
        (View::Other(Node::F32(a)), View::Other(Node::F32(b))) => {
            float!(operation, f32::from_bits(*a), f32::from_bits(*b), |n| store.f32(n))
        }
        (View::Other(Node::F64(a)), View::Other(Node::F64(b))) => {
            float!(operation, f64::from_bits(*a), f64::from_bits(*b), |n| store.f64(n))
        }
        _ => Err(ill_typed()),
    }
}

pub fn convert(store: &Store, target: Number, value: Value) -> Outcome<Value> {
    macro_rules! cast {
        ($number:expr) => {
            match target {
                Number::I32 => store.i32($number as i32),
                Number::I64 => store.i64($number as i64),
                Number::F32 => store.f32($number as f32),
                Number::F64 => store.f64($number as f64),
            }
        };
    }
    Ok(match store.view(value) {
        View::I32(number) => cast!(number),
        View::Other(Node::I64(number)) => cast!(*number),
        View::Other(Node::F32(bits)) => cast!(f32::from_bits(*bits)),
        View::Other(Node::F64(bits)) => cast!(f64::from_bits(*bits)),
        _ => return Err(ill_typed()),
    })
}

/// A value of the type `cmp`.
pub fn ordering(order: Ordering) -> Value {
    Value::constant(match order {
        Ordering::Less => Symbol::LESS,
        Ordering::Equal => Symbol::EQUAL,
        Ordering::Greater => Symbol::GREATER,
    })
}

/// There is no order when a float is NaN.
fn comparison(operation: Arithmetic, order: Option<Ordering>) -> Outcome<Value> {
    let holds = match operation {
        Arithmetic::Less => Ordering::is_lt,
        Arithmetic::LessOrEqual => Ordering::is_le,
        Arithmetic::Greater => Ordering::is_gt,
        Arithmetic::GreaterOrEqual => Ordering::is_ge,
        Arithmetic::Equal => Ordering::is_eq,
        _ => return order.map(ordering).ok_or_else(ill_typed),
    };
    Ok(order.is_some_and(holds).into())
}
