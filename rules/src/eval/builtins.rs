//! The built-in functions.

use std::collections::hash_map::Entry;
use std::sync::Arc;
use std::time::Duration;

use super::numbers::{arithmetic, convert, ordering};
use super::{Machine, ill_typed};
use crate::builtin::{Builtin, Question, SetOperation, Text};
use crate::error::{Error, ErrorKind, Outcome};
use crate::ir::Symbol;
use crate::print::Printer;
use crate::solver::{Query, Reply};
use crate::value::{Node, RuleSet, Value, View};

impl<'m> Machine<'m> {
    pub(super) fn builtin(&mut self, builtin: Builtin, args: &[Value]) -> Outcome<Value> {
        let store = self.store;
        match builtin {
            Builtin::Numeric(operation) => arithmetic(store, operation, args),
            Builtin::Convert(target) => convert(store, target, args[0]),
            Builtin::Text(operation) => self.text(operation, args),
            Builtin::Set(operation) => self.set(operation, args),
            Builtin::Ask(question) => self.ask(question, args),
            Builtin::QueryModel => {
                let View::Other(Node::Model(pairs)) = store.view(args[1]) else {
                    return Err(ill_typed());
                };
                Ok(store.option(pairs.chunks(2).find(|it| it[0] == args[0]).map(|it| it[1])))
            }
            Builtin::ToString if self.string(args[0]).is_ok() => Ok(args[0]),
            Builtin::ToString => Ok(store.string(Printer::new(self.context).value(args[0], None))),
            Builtin::Print => {
                if let Some(print) = &self.context.printer {
                    print(&Printer::new(self.context).value(args[0], None));
                }
                Ok(Value::TRUE)
            }
            Builtin::Compose if args[0] == args[1] => Ok(args[0]),
            Builtin::Compose => {
                let union = RuleSet::Union(args[0].min(args[1]), args[0].max(args[1]));
                Ok(store.intern(Node::Rules(Arc::new(union))))
            }
            Builtin::Solve => self.solve(args[0]),
            Builtin::Entails => self.entails(args[0], args[1]).map(Value::from),
        }
    }

    fn string(&self, value: Value) -> Outcome<&'m str> {
        match self.store.view(value) {
            View::Other(Node::String(text)) => Ok(text),
            _ => Err(ill_typed()),
        }
    }

    fn int(&self, value: Value) -> Outcome<i32> {
        if let View::I32(number) = self.store.view(value) { Ok(number) } else { Err(ill_typed()) }
    }

    fn members(&self, value: Value) -> Outcome<&'m [Value]> {
        match self.store.view(value) {
            View::Other(Node::Set(members)) => Ok(members),
            _ => Err(ill_typed()),
        }
    }

    /// Positions and lengths count characters.
    fn text(&mut self, operation: Text, args: &[Value]) -> Outcome<Value> {
        let store = self.store;
        let text = if operation == Text::FromList { "" } else { self.string(args[0])? };
        self.spend(text.len() / 16)?;
        let position = |at: usize| self.int(args[at]).map(|number| usize::try_from(number).ok());
        Ok(match operation {
            Text::Concat => store.string(concatenate(text, self.string(args[1])?)?),
            Text::Compare => ordering(text.cmp(self.string(args[1])?)),
            Text::StartsWith => text.starts_with(self.string(args[1])?).into(),
            Text::Matches => self.matches_pattern(text, args[1])?.into(),
            Text::Length => store.i32(text.chars().count() as i32),
            Text::CharAt => {
                let found = position(1)?.and_then(|at| text.chars().nth(at));
                store.option(found.map(|c| store.i32(c as i32)))
            }
            Text::Substring => {
                let offset = |at| text.char_indices().map(|it| it.0).chain([text.len()]).nth(at);
                let range = position(1)?.and_then(offset).zip(position(2)?.and_then(offset));
                let part = range.and_then(|(start, end)| text.get(start..end));
                store.option(part.map(|part| store.string(part)))
            }
            Text::ToList => {
                store.list(&text.chars().map(|c| store.i32(c as i32)).collect::<Vec<_>>())
            }
            Text::FromList => {
                let letter = |code: i32| char::from_u32(code as u32).unwrap_or('\u{fffd}');
                let letters = store.items(args[0]).map(|item| self.int(item).map(letter));
                store.string(letters.collect::<Outcome<String>>()?)
            }
            Text::ToI32 => {
                let hex = hexadecimal(text).and_then(|bits| u32::try_from(bits).ok());
                let number = hex.map(|bits| bits as i32).or(text.parse().ok());
                store.option(number.map(|number| store.i32(number)))
            }
            Text::ToI64 => {
                let number = hexadecimal(text).map(|bits| bits as i64).or(text.parse().ok());
                store.option(number.map(|number| store.i64(number)))
            }
        })
    }

    fn matches_pattern(&mut self, text: &str, pattern: Value) -> Outcome<bool> {
        let source = self.string(pattern)?;
        let regex = match self.patterns.entry(pattern) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                // Alone first, so that a stray `)` cannot close the group that anchors it.
                let whole = regex_lite::Regex::new(source)
                    .and_then(|_| regex_lite::Regex::new(&format!(r"\A(?:{source})\z")));
                entry.insert(whole.map_err(|error| {
                    let message = format!("`{source}` is not a regular expression: {error}");
                    Error::new(ErrorKind::Evaluation, message)
                })?)
            }
        };
        Ok(regex.is_match(text))
    }

    fn set(&mut self, operation: SetOperation, args: &[Value]) -> Outcome<Value> {
        use SetOperation::*;
        let store = self.store;
        let has =
            |set: &[Value], it: Value| set.binary_search_by(|m| store.compare(*m, it)).is_ok();
        let set = |at: usize| self.members(args[at]);
        let mut members: Vec<Value> = match operation {
            Empty | Singleton => args.to_vec(),
            FromList => store.items(args[0]).collect(),
            Plus => [set(1)?, &args[..1]].concat(),
            Union => [set(0)?, set(1)?].concat(),
            Minus => set(1)?.iter().copied().filter(|it| *it != args[0]).collect(),
            Difference => {
                let removed = set(1)?;
                set(0)?.iter().copied().filter(|it| !has(removed, *it)).collect()
            }
            Size => return Ok(store.i32(set(0)?.len() as i32)),
            Member => return Ok(has(set(1)?, args[0]).into()),
            Subset => {
                let larger = set(1)?;
                return Ok(set(0)?.iter().all(|it| has(larger, *it)).into());
            }
            Choose => {
                let pair = |(first, rest): (&Value, &[Value])| {
                    store.apply(Symbol::TUPLE, &[*first, store.intern(Node::Set(rest.into()))])
                };
                return Ok(store.option(set(0)?.split_first().map(pair)));
            }
        };
        self.spend(members.len())?;
        members.sort_by(|a, b| store.compare(*a, *b));
        members.dedup();
        Ok(store.intern(Node::Set(members.into())))
    }

    fn ask(&mut self, question: Question, args: &[Value]) -> Outcome<Value> {
        use Question::*;
        let store = self.store;
        self.questions += 1;
        let formulas = match question {
            IsSat | IsValid | IsValidOpt => vec![args[0]],
            IsSatOpt | GetModel => store.items(args[0]).collect(),
            IsSetSat => self.members(args[0])?.to_vec(),
        };
        let limit = args.get(1).and_then(|option| store.args(*option).first());
        let milliseconds = limit.map(|value| self.int(*value)).transpose()?;
        let limit = milliseconds.map(|count| Duration::from_millis(count.max(0) as u64));
        let negated = matches!(question, IsValid | IsValidOpt);
        let query = Query { formulas, negated, limit, wants_model: question == GetModel };
        let answer = match (self.context.solvers.ask(self.context, query)?, question) {
            (Reply::Sat(model), GetModel) => return Ok(store.option(model)),
            (Reply::Unknown(why), IsSat | IsValid) => {
                let error = Error::new(ErrorKind::Solver, why.to_string());
                return Err(error.note("`is_sat_opt` and `is_valid_opt` give `none` instead"));
            }
            (Reply::Unknown(_), _) | (Reply::Unsat, GetModel) => return Ok(Value::NONE),
            (Reply::Sat(_), _) => Value::from(!negated),
            (Reply::Unsat, _) => Value::from(negated),
        };
        Ok(if matches!(question, IsSat | IsValid) { answer } else { store.option(Some(answer)) })
    }
}

/// A string that doubles in each round would fill the memory before any deadline.
fn concatenate(first: &str, second: &str) -> Outcome<String> {
    if first.len() + second.len() > 256 << 20 {
        return Err(Error::new(ErrorKind::Evaluation, "this string would be longer than 256 MB"));
    }
    Ok([first, second].concat())
}

fn hexadecimal(text: &str) -> Option<u64> {
    let digits = text.strip_prefix("0x").filter(|digits| !digits.starts_with('+'))?;
    u64::from_str_radix(digits, 16).ok()
}
