//! Expressions, by value. Calls in tail position take no stack.

use super::numbers::arithmetic;
use super::{Machine, Memo, ill_typed};
use crate::builtin::Builtin;
use crate::definitions::Function;
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{Expr, FunctionId, Match, Operation, Pattern, RelationId, Symbol, columns};
use crate::print::Printer;
use crate::stack::deeper;
use crate::value::{Value, Values, View};

const MAX_DEPTH: usize = 500_000;

enum Tail {
    Value(Value),
    Call(FunctionId, Values, Place),
}

impl Machine<'_> {
    #[inline(always)]
    pub fn eval(&mut self, expr: &Expr) -> Outcome<Value> {
        self.leaf(expr).map_or_else(|| self.compute(expr), Ok)
    }

    pub fn eval_all(&mut self, exprs: &[Expr]) -> Outcome<Values> {
        let mut values = Values::new();
        for expr in exprs {
            values.push(self.eval(expr)?);
        }
        Ok(values)
    }

    pub(super) fn matches(&mut self, pattern: &Pattern, value: Value) -> Outcome<bool> {
        match pattern {
            Pattern::Bind(slot) => {
                self.stack[self.base + slot] = value;
                Ok(true)
            }
            Pattern::Equal(expr) => {
                let other = self.eval(expr)?;
                self.equal(value, other)
            }
            Pattern::Construct(symbol, parts) => match self.store.view(value) {
                View::Apply(found, args) if found == self.defs.canonical(*symbol) => deeper(|| {
                    for (part, arg) in parts.iter().zip(args) {
                        if !self.matches(part, *arg)? {
                            return Ok(false);
                        }
                    }
                    Ok(true)
                }),
                _ => Ok(false),
            },
        }
    }

    /// Counts `levels` of recursion that `work` is within.
    pub(super) fn nested<T>(
        &mut self,
        levels: usize,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.depth > MAX_DEPTH {
            let error = Error::new(ErrorKind::Evaluation, "these calls are nested too deeply");
            return Err(error.note("the recursion may have no end"));
        }
        self.depth += levels;
        let result = deeper(|| work(self));
        self.depth -= levels;
        result
    }

    #[inline(always)]
    fn leaf(&self, expr: &Expr) -> Option<Value> {
        match expr {
            Expr::Constant(value) => Some(*value),
            Expr::Variable(slot) => Some(self.stack[self.base + slot]),
            _ => None,
        }
    }

    #[inline]
    fn equal(&mut self, left: Value, right: Value) -> Outcome<bool> {
        Ok(left == right || self.defs.has_rule_sets && self.same_rules(left, right)?)
    }

    fn compute(&mut self, expr: &Expr) -> Outcome<Value> {
        // Most guards are one operator between variables and constants.
        if let Expr::Apply(operation, args, place) = expr
            && let [left, right] = &args[..]
            && let (Some(left), Some(right)) = (self.leaf(left), self.leaf(right))
        {
            match *operation {
                Operation::Builtin(Builtin::Numeric(operator)) => {
                    return arithmetic(self.store, operator, &[left, right])
                        .map_err(|it| it.or_at(*place));
                }
                Operation::Equal => return self.equal(left, right).map(Value::from),
                _ => {}
            }
        }
        deeper(|| match self.tail(expr)? {
            Tail::Value(value) => Ok(value),
            Tail::Call(id, args, place) => {
                self.nested(1, |machine| machine.call(id, args)).map_err(|error| error.or_at(place))
            }
        })
    }

    /// Evaluates up to a call in tail position.
    fn tail(&mut self, mut expr: &Expr) -> Outcome<Tail> {
        loop {
            expr = match expr {
                Expr::If(parts) => &parts[if self.eval(&parts[0])? == Value::TRUE { 1 } else { 2 }],
                Expr::Match(it) => self.select(it)?,
                Expr::Apply(Operation::Scope, args, _) => &args[args.len() - 1],
                Expr::Apply(Operation::Call(id), args, place) if self.is_plain(*id) => {
                    return Ok(Tail::Call(*id, self.eval_all(args)?, *place));
                }
                Expr::Apply(operation, args, place) => {
                    return self
                        .operate(operation, args)
                        .map(Tail::Value)
                        .map_err(|it| it.or_at(*place));
                }
                Expr::Construct(symbol, args) => {
                    let args = self.eval_all(args)?;
                    return Ok(Tail::Value(self.store.apply(self.defs.canonical(*symbol), &args)));
                }
                Expr::Constant(_) | Expr::Variable(_) => return self.eval(expr).map(Tail::Value),
            };
        }
    }

    /// Whether the function's results are not remembered.
    fn is_plain(&self, id: FunctionId) -> bool {
        let Function { body, local, signature, .. } = &self.defs.functions[id];
        body.is_some() && (*local || !signature.args.is_empty())
    }

    fn select<'e>(&mut self, it: &'e Match) -> Outcome<&'e Expr> {
        let subject = self.eval(&it.subject)?;
        for (patterns, body) in &it.arms {
            for pattern in patterns {
                if self.matches(pattern, subject)? {
                    return Ok(body);
                }
            }
        }
        let shown = Printer::new(self.context).brief(subject);
        Err(Error::at(ErrorKind::Evaluation, it.place, format!("no pattern matches `{shown}`")))
    }

    fn call(&mut self, mut id: FunctionId, mut args: Values) -> Outcome<Value> {
        let (defs, caller) = (self.defs, self.base);
        self.base = self.stack.len();
        if defs.functions[id].local {
            self.stack.extend_from_within(caller..caller + defs.functions[id].frame);
        }
        let result = loop {
            let function = &defs.functions[id];
            let Some(body) = &function.body else { break Err(ill_typed()) };
            self.stack.resize(self.base + function.frame, Value::UNIT);
            self.stack[self.base + function.first_param..][..args.len()].copy_from_slice(&args);
            match self.spend(1).and_then(|()| self.tail(body)) {
                Ok(Tail::Call(next, next_args, _)) => (id, args) = (next, next_args),
                Ok(Tail::Value(value)) => break Ok(value),
                Err(error) => break Err(error),
            }
        };
        self.stack.truncate(self.base);
        self.base = caller;
        result
    }

    #[inline(never)]
    fn operate(&mut self, operation: &Operation, args: &[Expr]) -> Outcome<Value> {
        match operation {
            Operation::Fold { accumulator, item } => {
                let (mut result, list) = (self.eval(&args[0])?, self.eval(&args[1])?);
                for value in self.store.items(list) {
                    self.stack[self.base + accumulator] = result;
                    self.stack[self.base + item] = value;
                    result = self.eval(&args[2])?;
                }
                Ok(result)
            }
            Operation::Rules(literal) => self.rule_set(literal),
            _ => {
                let args = self.eval_all(args)?;
                self.operate_on(operation, args)
            }
        }
    }

    fn operate_on(&mut self, operation: &Operation, args: Values) -> Outcome<Value> {
        match *operation {
            Operation::Builtin(builtin) => self.builtin(builtin, &args),
            Operation::Equal => self.equal(args[0], args[1]).map(Value::from),
            Operation::Field(index) => {
                self.store.args(args[0]).get(index).copied().ok_or_else(ill_typed)
            }
            Operation::IsNot(symbol) => {
                Ok((!matches!(self.store.view(args[0]), View::Apply(it, _) if it == symbol)).into())
            }
            Operation::Lookup { relation, key, holes: 0 } => {
                Ok((!self.top[relation].matching(key, &args, false).is_empty()).into())
            }
            Operation::Lookup { relation, key, holes } => {
                let memo = Memo::Gather(relation, key, holes, args.clone());
                self.context.memoised(memo, || Ok(self.gather(relation, key, holes, &args)))
            }
            Operation::Project(ref name) => self.facts(args[0], Some(name)),
            Operation::Call(id) if self.defs.functions[id].body.is_some() => self.constant(id),
            Operation::Call(id) => self.context.memoised(Memo::Host(id, args.clone()), || {
                let name = &self.defs.functions[id].name;
                let missing =
                    || Error::new(ErrorKind::Input, format!("the host has not given `{name}`"));
                self.host.ok_or_else(missing)?.call(self.context, id, &args)
            }),
            Operation::Fold { .. } | Operation::Rules(_) | Operation::Scope => Err(ill_typed()),
        }
    }

    fn constant(&mut self, id: FunctionId) -> Outcome<Value> {
        let known = &self.context.constants[id];
        if let Some(value) = known.get() {
            return Ok(*value);
        }
        let value = self.nested(2, |machine| machine.call(id, Values::new()))?;
        Ok(*known.get_or_init(|| value))
    }

    /// The columns in `holes` of each matching row, as a sorted list.
    fn gather(&self, relation: RelationId, key: u64, holes: u64, known: &[Value]) -> Value {
        let table = &self.top[relation];
        let item = |row: &[Value]| match &columns(holes).map(|at| row[at]).collect::<Values>()[..] {
            [single] => *single,
            parts => self.store.apply(Symbol::TUPLE, parts),
        };
        let rows = table.matching(key, known, false).chunks_exact(table.width());
        let mut items: Vec<_> = rows.map(item).collect();
        items.sort_by(|a, b| self.store.compare(*a, *b));
        self.store.list(&items)
    }
}
