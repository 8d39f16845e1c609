//! Calls.

use catalyst_frontend::core::{Expr, ExprKind, Label, Primitive, Type};

use super::value::{Callee, Partial};
use super::{Blame, Env, Machine, Obstacle, Outcome, Stop, Value};
use crate::datum::{Body, Operator};

/// What is left of an evaluation.
pub enum Next<'p> {
    Done(Value<'p>),
    Eval(&'p Expr, Env),
}

impl<'p> Machine<'p> {
    pub fn apply(&mut self, function: Value<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        self.finish(|machine| {
            machine.charge(1)?;
            let base = machine.operands.len();
            machine.operands.extend(args.iter().rev());
            machine.enter(function, base)
        })
    }

    /// The label of the next argument that a function takes.
    pub fn label(&self, function: Value<'p>) -> Option<&'p Label> {
        match function {
            Value::Closure(Expr { kind: ExprKind::Lambda { label, .. }, .. }, ..) => Some(label),
            _ => None,
        }
    }

    /// Applies `function` to the operands from `base` up, the topmost first.
    pub(super) fn enter(&mut self, mut function: Value<'p>, base: usize) -> Result<Next<'p>, Stop> {
        while self.operands.len() > base {
            function = match function {
                Value::Closure(mut body, mut env, blame) => {
                    while let ExprKind::Lambda { param, body: inner, .. } = &body.kind {
                        let Some(arg) = self.pop(base) else {
                            return self.wait(body, env, blame).map(Next::Done);
                        };
                        env = self.heap.bind(env, param.0, arg);
                        body = inner;
                    }
                    self.reserve(0)?;
                    let caller = self.blame;
                    if blame != Blame::Caller {
                        self.blame = blame;
                    }
                    if self.operands.len() == base {
                        return Ok(Next::Eval(body, env));
                    }
                    let result = self.eval(body, env)?;
                    self.blame = caller;
                    result
                }
                Value::Primitive(var) => {
                    let arity = arity(&self.program.variable(var).ty);
                    if let 1 | 2 = arity
                        && self.operands.len() - base >= arity
                    {
                        let mut args = [Value::UNIT; 2];
                        args[..arity].fill_with(|| self.operands.pop().unwrap_or(Value::UNIT));
                        self.primitive(var, &args[..arity])?
                    } else {
                        self.heap.partial(Callee::Primitive(var), arity, Vec::new())
                    }
                }
                Value::Partial(index) => self.saturate(index, base)?,
                _ => return self.confused(),
            };
        }
        Ok(Next::Done(function))
    }

    pub(super) fn force(&mut self, lazy: Value<'p>) -> Outcome<'p> {
        let Value::Lazy(cell) = lazy else { return self.confused() };
        match self.heap.cells[cell as usize] {
            Value::Suspended(body, env) => {
                // It stays so if the body raises, and OCaml would then raise again.
                self.heap.cells[cell as usize] = Value::Hidden;
                let value = self.eval(body, env)?;
                self.heap.cells[cell as usize] = value;
                Ok(value)
            }
            Value::Hidden => {
                self.stuck(Obstacle::Other("a lazy value whose forcing did not return"))
            }
            value => Ok(value),
        }
    }

    /// The closure of a partial application. A failure to match is that of the function's own code.
    #[inline(never)]
    fn wait(&mut self, rest: &'p Expr, env: Env, blame: Blame) -> Outcome<'p> {
        let caller = self.blame;
        self.blame = if blame == Blame::Caller { caller } else { blame };
        let env = self.match_early(rest, env);
        self.blame = caller;
        Ok(Value::Closure(rest, self.heap.pin(env?), blame))
    }

    fn pop(&mut self, base: usize) -> Option<Value<'p>> {
        if self.operands.len() > base { self.operands.pop() } else { None }
    }

    #[inline(never)]
    fn saturate(&mut self, index: u32, base: usize) -> Outcome<'p> {
        let Partial { callee, arity, mut args } = self.heap.partials[index as usize].clone();
        while args.len() < arity {
            let Some(arg) = self.pop(base) else {
                return match callee {
                    Callee::Watched(watched) => {
                        self.call_watched(watched, &args, arity - args.len())
                    }
                    _ => Ok(self.heap.partial(callee, arity, args)),
                };
            };
            args.push(arg);
        }
        self.charge(2)?;
        match callee {
            Callee::Primitive(var) => self.primitive(var, &args),
            Callee::Format(format) => self.print_format(&format, &args),
            Callee::Made(lambda) => self.made_body(&lambda.body, &args),
            Callee::Watched(watched) => self.call_watched(watched, &args, 0),
            Callee::Guarded(guarded) => self.call_guarded(guarded, &args),
            Callee::Recorder { id, earlier, function } => {
                self.call_recorded(id, earlier, function, args[0])
            }
        }
    }

    fn made_body(&mut self, body: &Body, params: &[Value<'p>]) -> Outcome<'p> {
        let mut all = |bodies: &[Body]| -> Result<Vec<_>, _> {
            bodies.iter().map(|body| self.made_body(body, params)).collect()
        };
        match body {
            Body::Param(index) => Ok(params[*index]),
            Body::Constant(datum) => self.load(datum),
            Body::Project(pair, index) => match self.made_body(pair, params)? {
                Value::Tuple(pair) if pair.length == 2 => Ok(self.heap.fields(pair)[*index]),
                _ => self.confused(),
            },
            Body::Binary(operator, left, right) => {
                let args = [self.made_body(left, params)?, self.made_body(right, params)?];
                let primitive = match operator {
                    Operator::Compare => Primitive::Compare,
                    Operator::Equal => Primitive::Equal,
                    Operator::NotEqual => Primitive::NotEqual,
                    Operator::Less => Primitive::Less,
                    Operator::LessEqual => Primitive::LessEqual,
                    Operator::Greater => Primitive::Greater,
                    Operator::Add => Primitive::Add,
                    Operator::Subtract => Primitive::Subtract,
                };
                let caller = std::mem::replace(&mut self.blame, Blame::Other);
                let result = self.core_primitive(&primitive, &args);
                self.blame = caller;
                result
            }
            Body::Tuple(parts) => all(parts).map(|parts| Value::Tuple(self.heap.block(&parts))),
            Body::Construct(id, fields) => {
                all(fields).map(|fields| self.construct(*id, &fields, Env::default()))
            }
            Body::Call(function, arg) => {
                let arg = self.made_body(arg, params)?;
                self.apply(params[*function], &[arg])
            }
            Body::If(test, then, otherwise) => {
                let holds = matches!(self.made_body(test, params)?, Value::Bool(true));
                self.made_body(if holds { then } else { otherwise }, params)
            }
        }
    }
}

/// How many arguments a value of this type can be given.
pub fn arity(ty: &Type) -> usize {
    std::iter::successors(ty.as_arrow(), |(_, result)| result.as_arrow()).count()
}
