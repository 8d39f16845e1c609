//! The interpreter.
//!
//! Besides getting stuck, a run goes wrong when a value breaks a type that is written for it: that of
//! a parameter, a result or an ascription.

use std::sync::Arc;

use catalyst_smt::BigInt;
use catalyst_syntax::Span;
use rustc_hash::FxHashMap;

use crate::ast::{Accumulate, DefId, Expr, ExprId, Operator, Program, Query, Type, TypeId};
use crate::demand::Demand;
use crate::env::Env;
use crate::value::{Kind, Value};

/// How deep a run may nest. The thread's stack is sized for it, and frames are ten times as large
/// without optimisation.
const MAX_DEPTH: u32 = if cfg!(debug_assertions) { 10_000 } else { 100_000 };

/// The steps and the depth that confirming one witness may take.
const TRIAL_FUEL: u64 = 200_000;
const TRIAL_DEPTH: u32 = 5_000;

/// Why a run gave no value.
pub enum Halt {
    /// The value of the expression at the span does not meet the demand.
    Wrong(Span, Demand, Value),
    OutOfSteps,
    TooDeep,
}

/// Finds a value for `elementof`.
pub type Chooser<'a> = &'a mut dyn FnMut(TypeId, &Env<Value>) -> Option<Value>;

pub struct Interpreter<'a> {
    program: &'a Program,
    fuel: u64,
    /// How much deeper evaluation may nest.
    room: u32,
    pub chooser: Option<Chooser<'a>>,
    /// Inside a type, written types are not tested again.
    in_type: bool,
    /// Entities known to be in a named type, by address. Without it, recursion down a list is quadratic.
    members: FxHashMap<(DefId, usize), Value>,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, fuel: u64) -> Self {
        let members = FxHashMap::default();
        Interpreter { program, fuel, room: MAX_DEPTH, chooser: None, in_type: false, members }
    }

    /// One that soon gives up.
    pub fn trial(program: &'a Program) -> Self {
        Interpreter { room: TRIAL_DEPTH, ..Interpreter::new(program, TRIAL_FUEL) }
    }

    pub fn eval(&mut self, expr: ExprId, env: &Env<Value>) -> Result<Value, Halt> {
        self.nested(|interpreter| interpreter.reduce(expr, env))
    }

    /// Whether `value` is in the type.
    pub fn test(&mut self, value: &Value, ty: TypeId, env: &Env<Value>) -> Result<bool, Halt> {
        let was_in_type = std::mem::replace(&mut self.in_type, true);
        let holds = self.nested(|interpreter| interpreter.decide(value, ty, env));
        self.in_type = was_in_type;
        holds
    }

    /// Runs a function's body, with its parameters bound in `env`.
    pub fn enter(&mut self, id: DefId, env: &Env<Value>) -> Result<Value, Halt> {
        let function = self.program.function(id);
        let result = self.eval(function.body, env)?;
        self.enforce(function.body, result, function.result, env, Demand::Result(id))
    }

    fn reduce(&mut self, expr: ExprId, env: &Env<Value>) -> Result<Value, Halt> {
        let program = self.program;
        Ok(match &program[expr] {
            Expr::Var(var) => env.get(*var).clone(),
            Expr::Constant(value) => value.clone(),
            Expr::Operator(operator, operands) => self.operate(*operator, operands, env)?,
            Expr::If(condition, yes, no) => {
                let branch = if self.truth(*condition, env)? { yes } else { no };
                self.eval(*branch, env)?
            }
            Expr::Let(var, bound, body) => {
                let env = env.with(*var, self.eval(*bound, env)?);
                self.eval(*body, &env)?
            }
            Expr::Test(subject, ty) => {
                let value = self.eval(*subject, env)?;
                Value::Logical(self.test(&value, *ty, env)?)
            }
            Expr::Ascribe(subject, ty) => {
                let value = self.eval(*subject, env)?;
                self.enforce(*subject, value, *ty, env, Demand::Written(*ty))?
            }
            Expr::Entity(fields) => {
                let field =
                    |(label, value): &(Arc<str>, _)| Ok((label.clone(), self.eval(*value, env)?));
                Value::Entity(Arc::new(fields.iter().map(field).collect::<Result<_, _>>()?))
            }
            Expr::Dot(owner, label) => {
                let value = self.eval(*owner, env)?;
                let field = value.field(label).cloned();
                field.ok_or_else(|| {
                    Halt::Wrong(program.span(*owner), Demand::Field(label.clone()), value)
                })?
            }
            Expr::Collection(items) => Value::collection(
                items.iter().map(|&item| self.eval(item, env)).collect::<Result<_, _>>()?,
            ),
            Expr::Accumulate(it) => self.accumulate(it, env)?,
            Expr::Query(it) => self.query(it, env)?,
            Expr::Call(id, arguments) => self.call(*id, arguments, env)?,
            Expr::ElementOf(ty) => {
                // A trial has no chooser, and gives up: a counterexample must not rest on a choice.
                self.chooser.as_mut().ok_or(Halt::OutOfSteps)?(*ty, env).unwrap_or(Value::Null)
            }
        })
    }

    fn accumulate(&mut self, it: &Accumulate, env: &Env<Value>) -> Result<Value, Halt> {
        let source = self.of_kind(it.source, Kind::Collection, env)?;
        let mut total = self.eval(it.start, env)?;
        for item in source.items() {
            total = self.eval(it.step, &env.with(it.item, item.clone()).with(it.total, total))?;
            if let Expr::Ascribe(_, ty) = self.program[it.start] {
                total = self.enforce(it.step, total, ty, env, Demand::Accumulator(ty))?;
            }
        }
        Ok(total)
    }

    fn query(&mut self, it: &Query, env: &Env<Value>) -> Result<Value, Halt> {
        let mut outputs = Vec::new();
        for item in self.of_kind(it.source, Kind::Collection, env)?.items() {
            let env = env.with(it.item, item.clone());
            if !self.truth(it.filter, &env)? {
                continue;
            }
            if it.flatten {
                let more = self.of_kind(it.output, Kind::Collection, &env)?;
                self.spend(more.items().len())?;
                outputs.extend_from_slice(more.items());
            } else {
                outputs.push(self.eval(it.output, &env)?);
            }
        }
        Ok(Value::collection(outputs))
    }

    fn call(&mut self, id: DefId, arguments: &[ExprId], env: &Env<Value>) -> Result<Value, Halt> {
        let mut inner = Env::default();
        let parameters = self.program.function(id).parameters.iter().enumerate();
        for ((index, parameter), &argument) in parameters.zip(arguments) {
            let value = self.eval(argument, env)?;
            let value =
                self.enforce(argument, value, parameter.ty, &inner, Demand::Argument(id, index))?;
            inner = inner.with(parameter.var, value);
        }
        self.enter(id, &inner)
    }

    fn decide(&mut self, value: &Value, ty: TypeId, env: &Env<Value>) -> Result<bool, Halt> {
        let program = self.program;
        Ok(match &program[ty] {
            Type::Any => true,
            Type::Kind(kind) => value.kind() == *kind,
            Type::Collection(item_type) => {
                value.kind() == Kind::Collection
                    && all(value.items(), |item| self.test(item, *item_type, env))?
            }
            Type::Entity(fields) => {
                let mut env = env.clone();
                value.kind() == Kind::Entity
                    && all(fields, |field| {
                        let Some(inner) = value.field(&field.label) else { return Ok(false) };
                        env = env.with(field.var, inner.clone());
                        self.test(inner, field.ty, &env)
                    })?
            }
            Type::Refine(base, condition) => {
                self.test(value, *base, env)? && self.truth(*condition, env)?
            }
            Type::Bind(var, inner) => self.test(value, *inner, &env.with(*var, value.clone()))?,
            Type::Union(cases) => !all(cases, |&case| Ok(!self.test(value, case, env)?))?,
            Type::Intersection(parts) => all(parts, |&part| self.test(value, part, env))?,
            Type::Not(inner) => !self.test(value, *inner, env)?,
            Type::Named(id) => {
                let Value::Entity(fields) = value else {
                    return self.test(value, program.named(*id), &Env::default());
                };
                let key = (*id, Arc::as_ptr(fields) as usize);
                let holds = self.members.contains_key(&key)
                    || self.test(value, program.named(*id), &Env::default())?;
                if holds {
                    self.members.insert(key, value.clone());
                }
                holds
            }
        })
    }

    fn operate(
        &mut self,
        operator: Operator,
        operands: &[ExprId],
        env: &Env<Value>,
    ) -> Result<Value, Halt> {
        let mut values = Vec::with_capacity(2);
        for (&operand, kind) in operands.iter().zip(operator.operands()) {
            let value = match kind {
                Some(kind) => self.of_kind(operand, *kind, env)?,
                None => self.eval(operand, env)?,
            };
            let words =
                if let Value::Integer(number) = &value { number.bits() as usize / 64 } else { 0 };
            self.spend(value.items().len() + words.saturating_mul(words / 64 + 1))?;
            values.push(value);
        }
        match (operator, &values[..]) {
            (Operator::Divide | Operator::Remainder, [_, zero @ Value::Integer(b)])
                if *b == BigInt::ZERO =>
            {
                Err(Halt::Wrong(self.program.span(operands[1]), Demand::Divisor, zero.clone()))
            }
            _ => Ok(apply(operator, &values)),
        }
    }

    fn truth(&mut self, expr: ExprId, env: &Env<Value>) -> Result<bool, Halt> {
        Ok(self.of_kind(expr, Kind::Logical, env)? == Value::Logical(true))
    }

    fn of_kind(&mut self, expr: ExprId, kind: Kind, env: &Env<Value>) -> Result<Value, Halt> {
        match self.eval(expr, env)? {
            value if value.kind() == kind => Ok(value),
            value => Err(Halt::Wrong(self.program.span(expr), Demand::Kind(kind), value)),
        }
    }

    /// Gives back the value of `expr`, if it is in the type.
    fn enforce(
        &mut self,
        expr: ExprId,
        value: Value,
        ty: TypeId,
        env: &Env<Value>,
        demand: Demand,
    ) -> Result<Value, Halt> {
        if self.in_type || self.test(&value, ty, env)? {
            Ok(value)
        } else {
            Err(Halt::Wrong(self.program.span(expr), demand, value))
        }
    }

    fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        self.spend(1)?;
        self.room = self.room.checked_sub(1).ok_or(Halt::TooDeep)?;
        let result = run(self);
        self.room += 1;
        result
    }

    fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.fuel = self.fuel.checked_sub(steps as u64).ok_or(Halt::OutOfSteps)?;
        Ok(())
    }
}

fn apply(operator: Operator, operands: &[Value]) -> Value {
    match (operator, operands) {
        (Operator::Add, [Value::Integer(a), Value::Integer(b)]) => Value::Integer(a + b),
        (Operator::Subtract, [Value::Integer(a), Value::Integer(b)]) => Value::Integer(a - b),
        (Operator::Multiply, [Value::Integer(a), Value::Integer(b)]) => Value::Integer(a * b),
        (Operator::Divide, [Value::Integer(a), Value::Integer(b)]) => Value::Integer(a / b),
        (Operator::Remainder, [Value::Integer(a), Value::Integer(b)]) => Value::Integer(a % b),
        (Operator::Less, [a, b]) => Value::Logical(a < b),
        (Operator::AtMost, [a, b]) => Value::Logical(a <= b),
        (Operator::Greater, [a, b]) => Value::Logical(a > b),
        (Operator::AtLeast, [a, b]) => Value::Logical(a >= b),
        (Operator::Equal, [a, b]) => Value::Logical(a == b),
        (Operator::Logical, [a]) => a.clone(),
        (Operator::Insert, [a, b]) => {
            Value::collection([b.items(), std::slice::from_ref(a)].concat())
        }
        (Operator::Union, [a, b]) => Value::collection([a.items(), b.items()].concat()),
        (Operator::Difference, [a, b]) => {
            let runs = a.items().chunk_by(|x, y| x == y);
            let kept = runs.flat_map(|run| run.iter().skip(count(b, &run[0])));
            Value::Collection(kept.cloned().collect())
        }
        (Operator::Size, [a]) => Value::Integer(a.items().len().into()),
        (Operator::Count, [a, b]) => Value::Integer(count(a, b).into()),
        (Operator::Member, [a, b]) => Value::Logical(count(b, a) > 0),
        (Operator::Distinct, [a]) => {
            Value::Collection(a.items().chunk_by(|x, y| x == y).map(|run| run[0].clone()).collect())
        }
        _ => unreachable!("the operands have the operator's number and kinds"),
    }
}

fn count(collection: &Value, item: &Value) -> usize {
    let items = collection.items();
    items.partition_point(|other| other <= item) - items.partition_point(|other| other < item)
}

fn all<T>(items: &[T], mut test: impl FnMut(&T) -> Result<bool, Halt>) -> Result<bool, Halt> {
    for item in items {
        if !test(item)? {
            return Ok(false);
        }
    }
    Ok(true)
}
