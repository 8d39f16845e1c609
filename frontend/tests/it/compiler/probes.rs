//! Runs the core of a generated program, and compares its probes with those of the compiled one.
//!
//! Each value is a list that starts with the number of its definition. A function's goes on with its
//! arguments, in the order of its parameters.

use std::collections::{HashMap, HashSet};

use catalyst_frontend::core::{
    ConstructorId, Expr, ExprKind, Literal, Pattern, PatternKind, Program, Role, Statement,
    TypeKind, VarId,
};

use super::Tally;

#[derive(Clone, Debug)]
enum Value<'a> {
    Int(i128),
    Data(ConstructorId, Vec<Value<'a>>),
    /// A `Lambda`. No variable is bound twice and nothing recurs, so one environment serves all.
    Function(&'a Expr),
    /// Any of these, or something that catalyst was not given.
    Unknown(Vec<Value<'a>>),
    Opaque,
    /// An opaque probe, and the definitions that it is said to use.
    Reaches(HashSet<i128>),
}

struct Machine<'a> {
    program: &'a Program,
    values: HashMap<VarId, Value<'a>>,
    /// The definitions that were handed to unknown code, which may hand them back under any name.
    escaped: HashSet<i128>,
}

/// Definitions with numbers below `first_visible` are in the file that catalyst was not given.
pub fn compare(program: &Program, printed: &str, first_visible: i128, tally: &mut Tally) {
    let mut machine = Machine { program, values: HashMap::new(), escaped: HashSet::new() };
    let units = program.units.iter().filter(|unit| unit.role != Role::Library);
    units.for_each(|unit| machine.run(&unit.statements));
    let named = machine.values.iter().map(|(var, value)| (&*program.variable(*var).name, value));
    let named: HashMap<&str, &Value> = named.collect();
    for line in printed.lines() {
        let numbers: Vec<i128> = line.split(' ').map(|it| it.parse().unwrap()).collect();
        tally.all += 1;
        if let Some(Value::Reaches(reached)) = named.get(&*format!("o{}", numbers[0])) {
            tally.compared += 1;
            let outer = numbers[1..].iter().find(|&&number| number < numbers[0]);
            let is_owed = |it| reached.contains(it) || machine.escaped.contains(it);
            if let Some(missed) = outer.filter(|&it| *it >= first_visible && !is_owed(it)) {
                tally.faults.push(format!("o{} uses {missed} unseen", numbers[0]));
            }
        }
        let Some(value) = named.get(&*format!("p{}", numbers[0])) else { continue };
        tally.compared += usize::from(!matches!(value, Value::Unknown(_) | Value::Opaque));
        if !machine.agrees(value, &numbers[1..], first_visible) {
            let ours: String = format!("{value:?}").chars().take(600).collect();
            tally.faults.push(format!("p{} is {:?}, not {ours}", numbers[0], &numbers[1..]));
        }
    }
}

impl<'a> Machine<'a> {
    /// An unknown value must have the true one among its candidates, so that its precondition is owed.
    fn agrees(&self, value: &Value, truth: &[i128], first_visible: i128) -> bool {
        match (value, truth) {
            (Value::Opaque, _) => true,
            (Value::Unknown(candidates), [number, ..]) => {
                *number < first_visible
                    || self.escaped.contains(number)
                    || candidates.iter().any(|it| self.agrees(it, truth, first_visible))
            }
            (Value::Data(ConstructorId::NIL, _), _) => truth.is_empty(),
            (Value::Data(ConstructorId::CONS, parts), [first, rest @ ..]) => {
                matches!(parts[0], Value::Int(ours) if ours == *first)
                    && self.agrees(&parts[1], rest, first_visible)
            }
            (Value::Data(id, _), [position]) => {
                let owner = self.program.type_def(self.program.constructor(*id).owner);
                matches!(&owner.kind, TypeKind::Data(all) if all.get(*position as usize) == Some(id))
            }
            (Value::Function(Expr { kind: ExprKind::Lambda { body, .. }, .. }), [position]) => {
                matches!(body.kind, ExprKind::Field { index, .. } if index as i128 == *position)
            }
            _ => false,
        }
    }

    fn run(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            // The checker looks at a functor's own text too, so what escapes there counts.
            if let Statement::Functor(body) = statement {
                self.run(body);
            } else if let Statement::Let(bindings) = statement {
                for binding in bindings {
                    let name = binding.pattern.as_name().map(|it| &self.program.variable(it).name);
                    let value = if name.is_some_and(|name| name.starts_with('o')) {
                        let earlier = std::mem::take(&mut self.escaped);
                        self.eval(&binding.value);
                        Value::Reaches(std::mem::replace(&mut self.escaped, earlier))
                    } else {
                        self.eval(&binding.value)
                    };
                    self.bind(&binding.pattern, &value);
                }
            }
        }
    }

    fn bind(&mut self, pattern: &Pattern, value: &Value<'a>) -> bool {
        match (&pattern.kind, value) {
            (PatternKind::Bind(var, _), _) => drop(self.values.insert(*var, value.clone())),
            (PatternKind::Construct(wanted, parts), Value::Data(id, values)) => {
                return wanted == id && parts.iter().zip(values).all(|(it, to)| self.bind(it, to));
            }
            _ => {}
        }
        true
    }

    fn lookup(&self, var: VarId) -> Value<'a> {
        self.values.get(&var).cloned().unwrap_or(Value::Unknown(Vec::new()))
    }

    fn eval(&mut self, expr: &'a Expr) -> Value<'a> {
        // As in the checker, the labels matter only to what is assumed of the function.
        let expr = expr.as_labelled_foreign().map_or(expr, |(function, _)| function);
        match &expr.kind {
            ExprKind::Var(var) => self.lookup(*var),
            ExprKind::Literal(Literal::Int(number)) => Value::Int(*number),
            ExprKind::Lambda { .. } => Value::Function(expr),
            ExprKind::Construct(id, parts) => {
                Value::Data(*id, parts.iter().map(|part| self.eval(part)).collect())
            }
            ExprKind::Foreign { maybe, .. } => {
                Value::Unknown(maybe.iter().map(|var| self.lookup(*var)).collect())
            }
            ExprKind::If { then, otherwise, .. } => {
                Value::Unknown(vec![self.eval(then), self.eval(otherwise)])
            }
            ExprKind::Block { statements, result } => {
                self.run(statements);
                self.eval(result)
            }
            ExprKind::Match { scrutinee, cases, .. } => {
                let value = self.eval(scrutinee);
                let case = cases.iter().find(|case| self.bind(&case.pattern, &value));
                case.map_or(Value::Opaque, |case| self.eval(&case.body))
            }
            ExprKind::Apply { function, args } => {
                let args: Vec<_> = args.iter().map(|arg| self.eval(arg)).collect();
                // The front end names the unknown code that it hands values to in parentheses.
                if let ExprKind::Foreign { name, .. } = &function.kind
                    && matches!(&**name, "(functor)" | "(unknown)")
                {
                    args.iter().for_each(|arg| self.escape(arg));
                }
                let function = self.eval(function);
                let result = args.iter().fold(function, |function, arg| self.apply(function, arg));
                // The checker does not follow what is left of a candidate after a partial call.
                if let Value::Unknown(candidates) = &result {
                    let functions = candidates.iter().filter(|it| matches!(it, Value::Function(_)));
                    functions.for_each(|function| self.escape(function));
                }
                result
            }
            ExprKind::Opaque(opaque) => {
                opaque.uses.iter().for_each(|(var, _)| self.escape(&self.lookup(*var)));
                Value::Opaque
            }
            _ => Value::Opaque,
        }
    }

    fn apply(&mut self, function: Value<'a>, arg: &Value<'a>) -> Value<'a> {
        match function {
            Value::Function(Expr { kind: ExprKind::Lambda { param, body, .. }, .. }) => {
                self.values.insert(*param, arg.clone());
                self.eval(body)
            }
            Value::Unknown(candidates) => {
                Value::Unknown(candidates.into_iter().map(|it| self.apply(it, arg)).collect())
            }
            Value::Opaque => Value::Opaque,
            _ => Value::Unknown(Vec::new()),
        }
    }

    fn escape(&mut self, value: &Value<'a>) {
        match value {
            Value::Int(number) => drop(self.escaped.insert(*number)),
            Value::Data(_, parts) | Value::Unknown(parts) => {
                parts.iter().for_each(|part| self.escape(part));
            }
            Value::Function(code) => self.escaped.extend(numbers_in(code)),
            Value::Opaque | Value::Reaches(_) => {}
        }
    }
}

fn numbers_in(code: &Expr) -> Vec<i128> {
    let mut numbers = Vec::new();
    code.walk(&mut |expr| {
        if let ExprKind::Literal(Literal::Int(number)) = expr.kind {
            numbers.push(number);
        }
    });
    numbers
}
