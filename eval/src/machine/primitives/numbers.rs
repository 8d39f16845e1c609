//! Bits, floats, sized integers and random numbers.

use super::Answer;
use crate::datum::Width;
use crate::machine::{Machine, Value};

impl<'p> Machine<'p> {
    pub(super) fn on_numbers(&mut self, name: &str, args: &[Value<'p>]) -> Answer<'p> {
        use Value::{Float, Int, Wide};
        let narrow = |n: i64| Int(n << 1 >> 1);
        Ok(Some(match (name, args) {
            ("successor", &[Int(n)]) => self.wrap(i128::from(n) + 1),
            ("predecessor", &[Int(n)]) => self.wrap(i128::from(n) - 1),
            ("bit_and", &[Int(a), Int(b)]) => Int(a & b),
            ("bit_or", &[Int(a), Int(b)]) => Int(a | b),
            ("bit_xor", &[Int(a), Int(b)]) => Int(a ^ b),
            ("shift_left", &[Int(a), Int(by)]) => narrow(a << self.shift(by, 64)),
            ("shift_right", &[Int(a), Int(by)]) => Int(a >> self.shift(by, 64)),
            ("shift_right_logical", &[Int(a), Int(by)]) => {
                narrow((a & i64::MAX) >> self.shift(by, 64))
            }
            ("float_of_int", &[Int(n) | Wide(_, n)]) => Float(n as f64),
            ("int_of_float", &[Float(x)]) => narrow(self.truncate(x, 63)),
            ("int32_of_float", &[Float(x)]) => Wide(Width::Int32, self.truncate(x, 32)),
            ("int64_of_float", &[Float(x)]) => Wide(Width::Int64, self.truncate(x, 64)),
            ("int64_bits_of_float", &[Float(x)]) if !x.is_nan() => {
                Wide(Width::Int64, x.to_bits() as i64)
            }
            ("int64_float_of_bits", &[Wide(_, n)]) => Float(f64::from_bits(n as u64)),
            ("to_int", &[Wide(_, n)]) => narrow(n),
            ("to_int32", &[Int(n) | Wide(_, n)]) => Wide(Width::Int32, Width::Int32.wrap(n)),
            ("to_int64", &[Int(n) | Wide(_, n)]) => Wide(Width::Int64, n),
            ("to_nativeint", &[Int(n) | Wide(_, n)]) => Wide(Width::Native, n),
            ("modf", &[Float(x)]) if x.is_finite() => {
                Value::Tuple(self.heap.block(&[Float(x.fract().copysign(x)), Float(x.trunc())]))
            }
            ("ldexp", &[Float(x), Int(n @ -1000..=1000)]) => Float(x * 2f64.powi(n as i32)),
            ("float_fma", &[Float(a), Float(b), Float(c)]) => Float(a.mul_add(b, c)),
            ("random_int" | "random_full_int", &[Int(..=0)]) => {
                return self.invalid_argument(&name.replacen("random_", "Random.", 1));
            }
            ("random_int", &[Int(0x4000_0000..)]) => return self.invalid_argument("Random.int"),
            ("random_int" | "random_full_int", &[Int(bound)]) => Int(self.chance().i64(0..bound)),
            ("random_bits", _) => Int(self.chance().i64(0..1 << 30)),
            ("random_float", &[Float(bound)]) => Float(self.chance().f64() * bound),
            ("float_copy_sign", &[Float(a), Float(b)]) => {
                // The sign of a `nan` depends on the processor.
                self.is_inexact |= b.is_nan() && !a.is_nan();
                Float(a.copysign(b))
            }
            (_, &[Float(x)]) => return Ok(unary(name, x).map(Float)),
            (_, &[Float(a), Float(b)]) => return Ok(binary(name, a, b).map(Float)),
            (_, &[Wide(width, a), Wide(_, b) | Int(b)]) => return self.on_wide(name, width, a, b),
            _ => return Ok(None),
        }))
    }

    fn on_wide(&mut self, name: &str, width: Width, a: i64, b: i64) -> Answer<'p> {
        let bits = if width == Width::Int32 { 32 } else { 64 };
        let unsigned = |n: i64| n as u64 & (u64::MAX >> (64 - bits));
        let result = match name.split_once('_').map_or("", |(_, operation)| operation) {
            "add" => a.wrapping_add(b),
            "subtract" => a.wrapping_sub(b),
            "multiply" => a.wrapping_mul(b),
            "quotient" | "remainder" | "unsigned_quotient" | "unsigned_remainder" if b == 0 => {
                return self.divide_by_zero();
            }
            "quotient" => a.wrapping_div(b),
            "remainder" => a.wrapping_rem(b),
            "unsigned_quotient" => (unsigned(a) / unsigned(b)) as i64,
            "unsigned_remainder" => (unsigned(a) % unsigned(b)) as i64,
            "bit_and" => a & b,
            "bit_or" => a | b,
            "bit_xor" => a ^ b,
            "shift_left" => a << self.shift(b, bits),
            "shift_right" => a >> self.shift(b, bits),
            "shift_right_logical" => (unsigned(a) >> self.shift(b, bits)) as i64,
            _ => return Ok(None),
        };
        Ok(Some(Value::Wide(width, width.wrap(result))))
    }

    /// A shift by a negative amount, or by the whole width or more, is unspecified.
    fn shift(&mut self, by: i64, bits: i64) -> i64 {
        self.is_inexact |= !(0..bits).contains(&by);
        by & (bits - 1)
    }

    /// So is the integer of a float that is out of range.
    fn truncate(&mut self, x: f64, bits: i32) -> i64 {
        self.is_inexact |= x.is_nan() || x.abs() >= 2f64.powi(bits - 1);
        x as i64
    }

    fn chance(&mut self) -> &mut fastrand::Rng {
        self.is_inexact = true;
        &mut self.random
    }
}

fn unary(name: &str, x: f64) -> Option<f64> {
    let function: fn(f64) -> f64 = match name.strip_prefix("float_")? {
        "negate" => |x| -x,
        "abs" => f64::abs,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "exp2" => f64::exp2,
        "expm1" => f64::exp_m1,
        "log" => f64::ln,
        "log2" => f64::log2,
        "log10" => f64::log10,
        "log1p" => f64::ln_1p,
        "cos" => f64::cos,
        "sin" => f64::sin,
        "tan" => f64::tan,
        "acos" => f64::acos,
        "asin" => f64::asin,
        "atan" => f64::atan,
        "cosh" => f64::cosh,
        "sinh" => f64::sinh,
        "tanh" => f64::tanh,
        "ceil" => f64::ceil,
        "floor" => f64::floor,
        "trunc" => f64::trunc,
        "round" => f64::round,
        "succ" => f64::next_up,
        "pred" => f64::next_down,
        _ => return None,
    };
    Some(function(x))
}

fn binary(name: &str, a: f64, b: f64) -> Option<f64> {
    Some(match name.strip_prefix("float_")? {
        "add" => a + b,
        "subtract" => a - b,
        "multiply" => a * b,
        "divide" => a / b,
        "remainder" => a % b,
        // The answer depends on whether the `nan` is a signalling one, which differs by version.
        "power" | "hypot" if a.is_nan() || b.is_nan() => return None,
        "power" => a.powf(b),
        "atan2" => a.atan2(b),
        "hypot" => a.hypot(b),
        _ => return None,
    })
}
