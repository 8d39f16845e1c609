//! Makes a witness as plain as it can be while it is still one.

use std::sync::Arc;

use catalyst_smt::BigInt;

use crate::value::Value;

/// How many simpler witnesses are tried in all.
const MOST_TRIES: usize = 400;

pub fn simplify(mut values: Vec<Value>, confirm: &dyn Fn(&[Value]) -> bool) -> Vec<Value> {
    let mut tries = 0..MOST_TRIES;
    loop {
        let found = variants(&values).zip(&mut tries).find(|(variant, _)| confirm(variant));
        match found {
            Some((simpler, _)) => values = simpler,
            None => return values,
        }
    }
}

/// The values with one of them made simpler.
fn variants(values: &[Value]) -> impl Iterator<Item = Vec<Value>> {
    (0..values.len()).flat_map(move |at| {
        simpler(&values[at]).map(move |value| [&values[..at], &[value], &values[at + 1..]].concat())
    })
}

fn simpler(value: &Value) -> Box<dyn Iterator<Item = Value> + '_> {
    match value {
        Value::Integer(number) => {
            let nearer = [BigInt::ZERO, 1.into(), (-1).into(), number / 2].into_iter();
            Box::new(nearer.filter(|it| it.magnitude() < number.magnitude()).map(Value::Integer))
        }
        Value::Collection(items) => {
            let fewer = (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat());
            Box::new(fewer.chain(variants(items)).map(Value::collection))
        }
        Value::Entity(fields) => {
            let removals = fields.keys().map(|label| (label, None));
            let changes =
                fields.iter().flat_map(|(label, it)| simpler(it).map(move |it| (label, Some(it))));
            Box::new(removals.chain(changes).map(|(label, value)| {
                let mut fields = (**fields).clone();
                fields.remove(label);
                fields.extend(value.map(|value| (label.clone(), value)));
                Value::Entity(Arc::new(fields))
            }))
        }
        _ => Box::new(std::iter::empty()),
    }
}
