//! Pattern matching.

use catalyst_frontend::core::{Literal, Pattern, PatternKind};

use super::compare::Comparison;
use super::value::Slice;
use super::{Env, Machine, Stop, Value};

impl<'p> Machine<'p> {
    /// The scope with the pattern's variables, if it matches.
    pub(super) fn matches(
        &mut self,
        pattern: &'p Pattern,
        value: Value<'p>,
        env: Env,
    ) -> Result<Option<Env>, Stop> {
        let PatternKind::Lazy(inner) = &pattern.kind else {
            return self.match_part(pattern, value, env);
        };
        let content = self.force(value)?;
        self.matches(inner, content, env)
    }

    fn match_part(
        &mut self,
        pattern: &'p Pattern,
        value: Value<'p>,
        env: Env,
    ) -> Result<Option<Env>, Stop> {
        let holds = match (&pattern.kind, value) {
            (PatternKind::Any, _) => true,
            (PatternKind::Bind(var, inner), _) => {
                let env = self.heap.bind(env, var.0, value);
                let is_name = matches!(inner.kind, PatternKind::Any);
                return if is_name { Ok(Some(env)) } else { self.match_part(inner, value, env) };
            }
            (PatternKind::Construct(id, _), Value::Data(built, _)) if *id != built => false,
            (PatternKind::Tuple(parts), Value::Tuple(fields))
            | (PatternKind::Construct(_, parts), Value::Data(_, fields))
            | (PatternKind::Array(parts), Value::Array(fields)) => {
                return self.match_all(parts, fields, env);
            }
            (PatternKind::Construct(id, parts), Value::Exception(built, fields)) => {
                if self.identity(*id, env) == (built, self.serial(fields)) {
                    return self.match_all(parts, fields, env);
                }
                false
            }
            (PatternKind::Or(alternatives), _) => {
                self.charge(0)?;
                for alternative in alternatives {
                    if let Some(env) = self.match_part(alternative, value, env)? {
                        return Ok(Some(env));
                    }
                }
                false
            }
            (PatternKind::Lazy(inner), _) => {
                // Compiled code tests the parts of a pattern in an order of its own.
                let content = self.purely(|machine| machine.force(value))?;
                return self.match_part(inner, content, env);
            }
            (PatternKind::Range(low, high), Value::Char(c)) => (*low..=*high).contains(&c),
            (PatternKind::Literal(Literal::String(text)), Value::String(slice)) => {
                **text == *self.heap.text(slice)
            }
            (PatternKind::Literal(literal), _) => {
                let expected = self.literal(literal, &pattern.ty);
                self.compare(expected, value, Comparison::Equality)?
                    .is_some_and(|order| order.is_eq())
            }
            _ => return self.confused(),
        };
        Ok(holds.then_some(env))
    }

    /// Which run of its definition made the exception that has these fields.
    pub(super) fn serial(&self, fields: Slice) -> u32 {
        match self.heap.cells[fields.start as usize - 1] {
            Value::Int(serial) => serial as u32,
            _ => 0,
        }
    }

    fn match_all(
        &mut self,
        patterns: &'p [Pattern],
        fields: Slice,
        mut env: Env,
    ) -> Result<Option<Env>, Stop> {
        self.charge(0)?;
        if patterns.len() != fields.length as usize {
            return Ok(None);
        }
        for (pattern, cell) in patterns.iter().zip(fields.range()) {
            let Some(inner) = self.match_part(pattern, self.heap.cells[cell], env)? else {
                return Ok(None);
            };
            env = inner;
        }
        Ok(Some(env))
    }
}
