//! A solver's model as values. A datatype's value is asked for piece by piece, since solvers print
//! whole ones each in their own way.

use catalyst_smt::{Session, Sexp};

use super::Assignment;
use super::script::Script;
use crate::definitions::Definitions;
use crate::error::{Error, ErrorKind, Outcome};
use crate::eval::Context;
use crate::stack::deeper;
use crate::types::{Type, TypeId};
use crate::value::{Value, Values};

/// The values of the variables whose types have concrete values.
pub fn read(context: &Context, script: &Script<'_>, session: &mut Session) -> Outcome<Assignment> {
    let mut reader = Reader { context, script, session };
    let variables = script.variables.iter().enumerate();
    variables
        .filter(|(_, (_, ty))| is_concrete(&context.defs, ty, &mut vec![]))
        .map(|(number, (variable, ty))| Ok([*variable, reader.value(&format!("v{number}"), ty)?]))
        .collect()
}

fn is_concrete(defs: &Definitions, ty: &Type, seen: &mut Vec<Type>) -> bool {
    if seen.contains(ty) {
        return true;
    }
    seen.push(ty.clone());
    match (ty.head(), defs.variants(ty)) {
        (Some(TypeId::BOOL | TypeId::STRING), _) => true,
        (_, Some(variants)) => {
            let mut fields = variants.iter().flat_map(|symbol| defs.fields(*symbol, ty));
            deeper(|| fields.all(|field| is_concrete(defs, &field, seen)))
        }
        _ => [32, 64]
            .into_iter()
            .any(|size| *ty == Type::bit_vector(size) || *ty == Type::float(size)),
    }
}

struct Reader<'r> {
    context: &'r Context,
    script: &'r Script<'r>,
    session: &'r mut Session,
}

impl Reader<'_> {
    fn value(&mut self, term: &str, ty: &Type) -> Outcome<Value> {
        let store = &self.context.store;
        if ty.head() == Some(TypeId::STRING) {
            return Ok(store.string(self.session.text(term)?));
        }
        if self.context.defs.variants(ty).is_some() {
            return deeper(|| self.data(term, ty));
        }
        let reply = self.session.values(&[term])?.pop().ok_or_else(unreadable)?;
        let value = match ty.args() {
            [] => reply.as_bool().map(Value::from),
            [Type::Number(32)] => bits(&reply).map(|bits| store.i32(bits as i32)),
            [Type::Number(64)] => bits(&reply).map(|bits| store.i64(bits as i64)),
            [Type::Number(8), _] => {
                float(&reply, 8, 23).map(|it| store.f32(f32::from_bits(it as u32)))
            }
            _ => float(&reply, 11, 52).map(|bits| store.f64(f64::from_bits(bits))),
        };
        value.ok_or_else(unreadable)
    }

    fn data(&mut self, term: &str, ty: &Type) -> Outcome<Value> {
        self.context.check_deadline()?;
        let (defs, sorts) = (&self.context.defs, &self.script.sorts);
        let variants = defs.variants(ty).unwrap_or_default();
        let test = |symbol: &_| format!("((_ is {}) {term})", sorts.constructor(ty, *symbol));
        let replies = self.session.values(&variants.iter().map(test).collect::<Vec<_>>())?;
        let chosen = variants.iter().zip(replies).find(|(_, reply)| reply.as_bool() == Some(true));
        let symbol = *chosen.ok_or_else(unreadable)?.0;
        let name = sorts.constructor(ty, symbol);
        let fields = defs.fields(symbol, ty).into_iter().enumerate();
        let args =
            fields.map(|(index, field)| self.value(&format!("({name}_{index} {term})"), &field));
        let args = args.collect::<Outcome<Values>>()?;
        Ok(self.context.store.apply(symbol, &args))
    }
}

/// `#b101`, `#x5` or `(_ bv5 3)`.
fn bits(reply: &Sexp) -> Option<u64> {
    if let Some([_, number, _]) = reply.as_list() {
        return number.as_atom()?.strip_prefix("bv")?.parse().ok();
    }
    match reply.as_atom()?.split_at_checked(2)? {
        ("#b", digits) => u64::from_str_radix(digits, 2).ok(),
        ("#x", digits) => u64::from_str_radix(digits, 16).ok(),
        _ => None,
    }
}

/// The bits of a float with an exponent and a fraction of these widths.
fn float(reply: &Sexp, exponent: u32, fraction: u32) -> Option<u64> {
    let [head, first, second, third] = reply.as_list()? else { return None };
    let ones = (1 << exponent) - 1;
    let parts = match (head.as_atom()?, first.as_atom()) {
        ("fp", _) => [bits(first)?, bits(second)?, bits(third)?],
        (_, Some("+zero")) => [0, 0, 0],
        (_, Some("-zero")) => [1, 0, 0],
        (_, Some("+oo")) => [0, ones, 0],
        (_, Some("-oo")) => [1, ones, 0],
        (_, Some("NaN")) => [0, ones, 1],
        _ => return None,
    };
    Some(parts[0] << (exponent + fraction) | parts[1] << fraction | parts[2])
}

fn unreadable() -> Box<Error> {
    Error::new(ErrorKind::Solver, "the solver's model has a value that is not a constant")
}
