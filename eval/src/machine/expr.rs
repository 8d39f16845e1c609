//! Expressions and statements.

use catalyst_frontend::core::{
    Binding, Case, ConstructorId, Expr, ExprKind, Literal, Origin, Pattern, PatternKind, Primitive,
    Statement, Type, TypeKind, VarId,
};
use catalyst_syntax::Span;

use super::apply::Next;
use super::value::{Place, Slice};
use super::{Env, Machine, Obstacle, Outcome, Scrutiny, Stop, Value};
use crate::Breach;
use crate::datum::Width;

impl<'p> Machine<'p> {
    pub(super) fn eval(&mut self, expr: &'p Expr, env: Env) -> Outcome<'p> {
        match &expr.kind {
            ExprKind::Var(var) => self.named(*var, expr, env),
            ExprKind::Literal(literal) => Ok(self.literal(literal, &expr.ty)),
            _ => self.finish(|_| Ok(Next::Eval(expr, env))),
        }
    }

    /// Takes steps until there is a value. Calls in tail position take no stack.
    pub(super) fn finish(
        &mut self,
        first: impl FnOnce(&mut Self) -> Result<Next<'p>, Stop>,
    ) -> Outcome<'p> {
        let (mark, operands) = (self.heap.links.len(), self.operands.len());
        let (blame, site) = (self.blame, self.site);
        let mut next = first(self);
        let outcome = loop {
            next = match next {
                Ok(Next::Eval(expr, env)) => self.step(expr, env, mark),
                Ok(Next::Done(value)) => break Ok(value),
                Err(stop) => break Err(stop),
            };
        };
        self.heap.release(mark);
        self.operands.truncate(operands);
        (self.blame, self.site) = (blame, site);
        outcome
    }

    /// The value of a variable, wherever it is bound.
    pub fn variable(&mut self, var: VarId, env: Env) -> Outcome<'p> {
        match &self.program.variable(var).origin {
            Origin::Primitive(Primitive::Other(name)) if name.starts_with('%') => match &**name {
                "%stdout" => Ok(Value::Stdout),
                "%stdin" | "%stderr" => Ok(Value::Hidden),
                "%hidden" => {
                    self.heap.has_containers = true;
                    Ok(Value::Hidden)
                }
                _ => self.stuck(Obstacle::Variable(var)),
            },
            Origin::Primitive(_) => Ok(Value::Primitive(var)),
            _ => self.heap.find(env, var.0).map_or_else(|| self.global(var), Ok),
        }
    }

    pub(super) fn statement(&mut self, statement: &'p Statement, env: Env) -> Result<Env, Stop> {
        match statement {
            Statement::Let(bindings) => {
                let is_forward =
                    bindings.len() < 2 || self.is_forward(bindings[0].value.span, true);
                let bind = |env, binding| self.binding(binding, env);
                match is_forward {
                    true => bindings.iter().try_fold(env, bind),
                    false => bindings.iter().try_rfold(env, bind),
                }
            }
            Statement::Rec(group) => {
                let first = self.heap.links.len();
                let bind = |env, (var, _): &(VarId, _)| self.heap.bind(env, var.0, Value::Hidden);
                let inner = group.iter().fold(env, bind);
                for (index, (_, value)) in group.iter().enumerate() {
                    self.heap.links[first + index].value = self.eval(value, inner)?;
                }
                Ok(inner)
            }
            Statement::Exception { constructor, same_as } => {
                let (id, serial) = match same_as {
                    Some(other) => self.identity(*other, env),
                    None => (*constructor, self.heap.block(&[Value::UNIT]).start + 1),
                };
                let identity = Value::Data(id, Slice { start: serial, length: 0 });
                Ok(self.heap.bind(env, !constructor.0, identity))
            }
            Statement::Functor(_) => Ok(env),
        }
    }

    pub(super) fn binding(&mut self, binding: &'p Binding, env: Env) -> Result<Env, Stop> {
        let Binding { pattern, value } = binding;
        let value = match &value.kind {
            ExprKind::Tuple(_) if self.has_constructor(pattern) => self.scrutinee(value, env)?,
            _ => self.eval(value, env)?,
        };
        match self.matches(pattern, value, env)? {
            Some(env) => Ok(env),
            None => self.match_failure(pattern.span, "Bind"),
        }
    }

    pub(super) fn construct(
        &mut self,
        id: ConstructorId,
        fields: &[Value<'p>],
        env: Env,
    ) -> Value<'p> {
        let constructor = self.program.constructor(id);
        self.heap.mutables += u32::from(constructor.fields.iter().any(|field| field.mutable));
        if let TypeKind::Extensible = self.program.type_def(constructor.owner).kind {
            let (id, serial) = self.identity(id, env);
            self.heap.block(&[Value::Int(serial.into())]);
            return Value::Exception(id, self.heap.block(fields));
        }
        Value::Data(id, self.heap.block(fields))
    }

    /// What an exception's name stands for: its first definition, and which run of that.
    pub(super) fn identity(&self, id: ConstructorId, env: Env) -> (ConstructorId, u32) {
        match self.heap.find(env, !id.0) {
            Some(Value::Data(first, serial)) => (first, serial.start),
            _ => (self.definitions.first_name(id), 0),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, ty: &Type) -> Value<'p> {
        match literal {
            Literal::Int(n) => match Width::of(ty) {
                None => {
                    // Only in SML, whose `int` may be wider.
                    self.is_inexact |= n.unsigned_abs() > 1 << 62;
                    Value::Int((*n as i64) << 1 >> 1)
                }
                Some(width) => Value::Wide(width, width.wrap(*n as i64)),
            },
            Literal::Bool(value) => Value::Bool(*value),
            Literal::Char(value) => Value::Char(*value),
            Literal::String(text) => self.heap.string(text),
            Literal::Float(bits) => Value::Float(f64::from_bits(*bits)),
        }
    }

    fn named(&mut self, var: VarId, expr: &'p Expr, env: Env) -> Outcome<'p> {
        let mut value = self.variable(var, env)?;
        if self.monitor.scrutiny >= Scrutiny::Confirmation {
            value = self.guard(var, value, expr, env);
        }
        if self.monitor.target.is_some() { self.watch(var, value, expr, env) } else { Ok(value) }
    }

    /// The scopes since `mark` belong to this run of steps.
    fn step(&mut self, expr: &'p Expr, env: Env, mark: usize) -> Result<Next<'p>, Stop> {
        self.charge(1)?;
        match &expr.kind {
            ExprKind::Apply { function, args } => {
                let early = match self.is_forward(expr.span, false) {
                    true => Some(self.eval(function, env)?),
                    false => None,
                };
                let base = self.push_all(args, env, early.is_some())?;
                let function = early.map_or_else(|| self.eval(function, env), Ok)?;
                self.is_in_library = self.is_library(expr.span);
                if !self.is_in_library {
                    self.site = expr.span;
                }
                self.heap.release(mark);
                self.enter(function, base)
            }
            ExprKind::If { condition, then, otherwise } => {
                Ok(Next::Eval(if self.test(condition, env)? { then } else { otherwise }, env))
            }
            ExprKind::Match { scrutinee, cases, handlers } if handlers.is_empty() => {
                if self.is_matched(scrutinee, env) {
                    return Ok(Next::Eval(&cases[0].body, env));
                }
                let value = self.scrutinee(scrutinee, env)?;
                self.select(cases, value, env)?
                    .map_or_else(|| self.match_failure(expr.span, "Match"), Ok)
            }
            ExprKind::Match { scrutinee, cases, handlers } => {
                self.handle(expr.span, scrutinee, [cases, handlers], env)
            }
            ExprKind::Block { statements, result } => {
                self.charge(statements.len())?;
                let env = statements.iter().try_fold(env, |env, it| self.statement(it, env))?;
                Ok(Next::Eval(result, env))
            }
            _ => self.leaf(expr, env).map(Next::Done),
        }
    }

    /// The forms that have no part in tail position.
    #[inline(never)]
    fn leaf(&mut self, expr: &'p Expr, env: Env) -> Outcome<'p> {
        match &expr.kind {
            ExprKind::Lambda { .. } => Ok(Value::Closure(expr, self.heap.pin(env), self.blame)),
            ExprKind::Tuple(parts)
            | ExprKind::Construct(_, parts)
            | ExprKind::List(parts)
            | ExprKind::Array(parts) => self.build(expr, parts, env, false),
            ExprKind::Field { record, index, .. } => {
                let record = self.eval(record, env)?;
                self.cell(record, *index).map(|cell| self.heap.cells[cell])
            }
            ExprKind::Assign { record, index, value, .. } => {
                let is_forward = self.is_forward(expr.span, false);
                let [record, value] = self.eval_both([record, value], is_forward, env)?;
                let cell = self.cell(record, *index)?;
                self.note_write(Place::cell(cell));
                self.heap.cells[cell] = value;
                Ok(Value::UNIT)
            }
            ExprKind::While { condition, body } => {
                while self.test(condition, env)? {
                    self.reserve(8)?;
                    self.eval(body, env)?;
                }
                Ok(Value::UNIT)
            }
            ExprKind::For { index, from, to, upward, body } => {
                let is_forward = self.is_forward(expr.span, true);
                let bounds = self.eval_both([from, to], is_forward, env)?;
                let [Value::Int(from), Value::Int(to)] = bounds else { return self.confused() };
                let (direction, mark) = (if *upward { 1 } else { -1 }, self.heap.links.len());
                for offset in 0..=(to - from) * direction {
                    self.reserve(8)?;
                    let env = self.heap.bind(env, index.0, Value::Int(from + offset * direction));
                    self.eval(body, env)?;
                    self.heap.release(mark);
                }
                Ok(Value::UNIT)
            }
            ExprKind::Assert(condition) => {
                if self.test(condition, env)? {
                    return Ok(Value::UNIT);
                }
                self.assertion_failed(expr.span);
                self.raise_named(["Assert_failure"; 2], Value::Hidden)
            }
            ExprKind::Lazy(body) => {
                let suspended = Value::Suspended(body, self.heap.pin(env));
                Ok(self.heap.lazy(suspended))
            }
            ExprKind::Foreign { .. } | ExprKind::Opaque(_) => self.stuck(Obstacle::Code(expr)),
            _ => self.eval(expr, env),
        }
    }

    fn build(&mut self, expr: &Expr, parts: &'p [Expr], env: Env, usual: bool) -> Outcome<'p> {
        let forward = self.is_forward(expr.span, usual);
        let base = self.push_all(parts, env, forward)?;
        let mut operands = std::mem::take(&mut self.operands);
        let values = &mut operands[base..];
        values.reverse();
        let value = match expr.kind {
            ExprKind::Construct(id, _) => self.construct(id, values, env),
            ExprKind::List(_) => self.heap.list(values),
            ExprKind::Array(_) => self.heap.array(values),
            _ => Value::Tuple(self.heap.block(values)),
        };
        operands.truncate(base);
        self.operands = operands;
        Ok(value)
    }

    /// Evaluates siblings, leaves them with the first on top, and returns where they start.
    fn push_all(&mut self, exprs: &'p [Expr], env: Env, forward: bool) -> Result<usize, Stop> {
        let base = self.operands.len();
        self.fuel = self.fuel.saturating_sub(exprs.len() as u64 / 4);
        for index in 0..exprs.len() {
            let expr = &exprs[if forward { index } else { exprs.len() - 1 - index }];
            let value = self.eval(expr, env)?;
            self.operands.push(value);
        }
        if forward {
            self.operands[base..].reverse();
        }
        Ok(base)
    }

    /// OCaml evaluates a tuple that is matched at once from left to right.
    fn scrutinee(&mut self, expr: &'p Expr, env: Env) -> Outcome<'p> {
        match &expr.kind {
            ExprKind::Tuple(parts) => self.build(expr, parts, env, true),
            _ => self.eval(expr, env),
        }
    }

    /// Whether OCaml reads a `let` with this pattern as a `match`.
    fn has_constructor(&self, pattern: &Pattern) -> bool {
        let mut found = false;
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::Construct(id, _) => found |= !self.program.constructor(*id).is_record,
            PatternKind::Tuple(parts) => found |= parts.is_empty(),
            PatternKind::Literal(literal) => found |= matches!(literal, Literal::Bool(_)),
            _ => {}
        });
        found
    }

    #[inline(never)]
    fn handle(
        &mut self,
        span: Span,
        scrutinee: &'p Expr,
        [cases, handlers]: [&'p [Case]; 2],
        env: Env,
    ) -> Result<Next<'p>, Stop> {
        match self.eval(scrutinee, env) {
            Ok(value) => self
                .select(cases, value, env)?
                .map_or_else(|| self.match_failure(span, "Match"), Ok),
            Err(Stop::Raised) => {
                let exception = self.exception;
                self.select(handlers, exception, env)?.map_or_else(|| self.raise(exception), Ok)
            }
            Err(stop) => Err(stop),
        }
    }

    fn select(
        &mut self,
        cases: &'p [Case],
        value: Value<'p>,
        env: Env,
    ) -> Result<Option<Next<'p>>, Stop> {
        self.fuel = self.fuel.saturating_sub(cases.len() as u64 / 8);
        for case in cases {
            let Some(env) = self.matches(&case.pattern, value, env)? else { continue };
            let writes = self.guards.writes;
            if case.guard.as_ref().map_or(Ok(true), |guard| self.test(guard, env))? {
                return Ok(Some(Next::Eval(&case.body, env)));
            }
            // Compiled code may or may not read again what a guard has written.
            self.is_inexact |= self.guards.writes != writes
                && cases.iter().any(|it| self.reads_state(&it.pattern));
        }
        Ok(None)
    }

    fn test(&mut self, condition: &'p Expr, env: Env) -> Result<bool, Stop> {
        match self.eval(condition, env)? {
            Value::Bool(value) => Ok(value),
            _ => self.confused(),
        }
    }

    fn cell(&mut self, record: Value<'p>, index: usize) -> Result<usize, Stop> {
        match record {
            Value::Data(_, fields) | Value::Exception(_, fields) => {
                fields.range().nth(index).map_or_else(|| self.confused(), Ok)
            }
            _ => self.confused(),
        }
    }

    #[cold]
    pub(super) fn match_failure<T>(&mut self, span: Span, sml_name: &str) -> Result<T, Stop> {
        self.site = span;
        let raised = self.raise_named(["Match_failure", sml_name], Value::Hidden);
        self.trap(Breach::MatchFailure(span));
        raised
    }
}
