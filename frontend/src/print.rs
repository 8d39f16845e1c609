//! Types and the core as text, in OCaml's syntax.

use rustc_hash::FxHashMap;

use crate::core::{
    Case, Expr, ExprKind, Label, Literal, Pattern, PatternKind, Program, Statement, Type, TypeVar,
    UnitId, VarId,
};

pub fn show_type(program: &Program, ty: &Type) -> String {
    Printer { program, namer: Namer::default() }.ty(ty, 0)
}

/// The statements of a unit. Variables that share a name are told apart by a number.
pub fn show_unit(program: &Program, unit: UnitId) -> String {
    let mut printer = Printer { program, namer: Namer::default() };
    let statements = program.unit(unit).statements.iter().map(|statement| {
        printer.namer = Namer::default();
        printer.statement(statement, 0) + "\n"
    });
    statements.collect()
}

/// Calls type variables `'a`, `'b` and so on, as they are met.
#[derive(Default)]
pub(crate) struct Namer(FxHashMap<TypeVar, usize>);

struct Printer<'a> {
    program: &'a Program,
    namer: Namer,
}

impl Namer {
    pub(crate) fn name(&mut self, var: TypeVar) -> String {
        let count = self.0.len();
        let number = *self.0.entry(var).or_insert(count);
        let letter = char::from(b'a' + (number % 26) as u8);
        if number < 26 { format!("'{letter}") } else { format!("'{letter}{}", number / 26) }
    }
}

impl Printer<'_> {
    /// `tightness` is 1 on the left of an arrow and 2 within a tuple or an argument.
    fn ty(&mut self, ty: &Type, tightness: u8) -> String {
        let (text, loosest) = match ty {
            Type::Unknown => return "_".into(),
            Type::Var(var) if self.program.equality.contains(var) => {
                return format!("'{}", self.namer.name(*var));
            }
            Type::Var(var) => return self.namer.name(*var),
            Type::Tuple(parts) if parts.is_empty() => return "unit".into(),
            Type::Tuple(parts) => (joined(parts, " * ", |part| self.ty(part, 2)), 1),
            Type::Arrow(arrow) => {
                (format!("{} -> {}", self.ty(&arrow.0, 1), self.ty(&arrow.1, 0)), 0)
            }
            Type::Con(id, args) => {
                let definition = self.program.type_def(*id);
                if let Some(text) = sml_record(&definition.name, |index| self.ty(&args[index], 0)) {
                    return text;
                }
                let path = definition.path.iter().map(|module| format!("{module}."));
                let name = path.collect::<String>() + &definition.name;
                return match &args[..] {
                    [] => name,
                    [arg] => format!("{} {name}", self.ty(arg, 2)),
                    _ => format!("({}) {name}", joined(args, ", ", |arg| self.ty(arg, 0))),
                };
            }
        };
        if tightness > loosest { format!("({text})") } else { text }
    }

    fn var(&self, var: VarId) -> String {
        format!("{}/{}", self.program.variable(var).name, var.0)
    }

    fn statement(&mut self, statement: &Statement, depth: usize) -> String {
        let and = format!("{}and ", line(depth));
        match statement {
            Statement::Let(bindings) => {
                let text = joined(bindings, &and, |it| {
                    self.binding(self.pattern(&it.pattern), &it.value, depth)
                });
                format!("let {text}")
            }
            Statement::Rec(group) => {
                let text =
                    joined(group, &and, |(var, value)| self.binding(self.var(*var), value, depth));
                format!("let rec {text}")
            }
            Statement::Exception { constructor, same_as } => {
                let ids: Vec<_> = [*constructor].into_iter().chain(*same_as).collect();
                let names =
                    joined(&ids, " = ", |id| self.program.constructor(*id).name.to_string());
                format!("exception {names}")
            }
            Statement::Functor(body) => {
                let body = joined(body, "", |it| line(depth + 1) + &self.statement(it, depth + 1));
                format!("functor{body}{}end", line(depth))
            }
        }
    }

    fn binding(&mut self, left: String, value: &Expr, depth: usize) -> String {
        format!(
            "{left} : {} ={}{}",
            self.ty(&value.ty, 0),
            line(depth + 1),
            self.expr(value, depth + 1)
        )
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let all = |parts: &[Pattern], separator| joined(parts, separator, |it| self.pattern(it));
        match &pattern.kind {
            PatternKind::Any => "_".into(),
            PatternKind::Bind(var, _) if pattern.as_name().is_some() => self.var(*var),
            PatternKind::Bind(var, inner) => {
                format!("({} as {})", self.pattern(inner), self.var(*var))
            }
            PatternKind::Literal(value) => literal(value),
            PatternKind::Range(first, last) => {
                format!("'{}' .. '{}'", first.escape_ascii(), last.escape_ascii())
            }
            PatternKind::Tuple(parts) => format!("({})", all(parts, ", ")),
            PatternKind::Construct(id, parts) => {
                constructed(&self.program.constructor(*id).name, all(parts, ", "))
            }
            PatternKind::Array(parts) => format!("[|{}|]", all(parts, "; ")),
            PatternKind::Or(parts) => format!("({})", all(parts, " | ")),
            PatternKind::Lazy(inner) => format!("(lazy {})", self.pattern(inner)),
        }
    }

    fn exprs(&mut self, exprs: &[Expr], separator: &str, depth: usize) -> String {
        joined(exprs, separator, |expr| self.operand(expr, depth))
    }

    fn operand(&mut self, expr: &Expr, depth: usize) -> String {
        use ExprKind as Kind;
        match &expr.kind {
            Kind::Var(_)
            | Kind::Literal(_)
            | Kind::Tuple(_)
            | Kind::List(_)
            | Kind::Array(_)
            | Kind::Field { .. }
            | Kind::Foreign { .. } => self.expr(expr, depth),
            Kind::Construct(_, parts) if parts.is_empty() => self.expr(expr, depth),
            _ => format!("({})", self.expr(expr, depth + 1)),
        }
    }

    fn cases(&mut self, cases: &[Case], prefix: &str, depth: usize) -> String {
        joined(cases, "", |Case { pattern, guard, body }| {
            let guard =
                guard.as_ref().map(|guard| format!(" when {}", self.expr(guard, depth + 2)));
            let (pattern, body) = (self.pattern(pattern), self.expr(body, depth + 1));
            format!(
                "{}| {prefix}{pattern}{} ->{}{body}",
                line(depth),
                guard.unwrap_or_default(),
                line(depth + 1)
            )
        })
    }

    fn expr(&mut self, expr: &Expr, depth: usize) -> String {
        use ExprKind as Kind;
        let (here, within, program) = (line(depth), line(depth + 1), self.program);
        let field =
            |id, index: usize| program.constructor(id).fields[index].name.as_deref().unwrap_or("_");
        match &expr.kind {
            Kind::Var(var) => self.var(*var),
            Kind::Literal(value) => literal(value),
            Kind::Lambda { param, label, body } => {
                let label = match label {
                    Label::None => String::new(),
                    Label::Named(name) => format!("~{name}:"),
                    Label::Optional(name) => format!("?{name}:"),
                };
                let gap = if matches!(body.kind, Kind::Lambda { .. }) { " " } else { &here };
                format!("fun {label}{} ->{gap}{}", self.var(*param), self.expr(body, depth))
            }
            Kind::Apply { function, args } => {
                format!("{} {}", self.operand(function, depth), self.exprs(args, " ", depth))
            }
            Kind::Tuple(parts) => format!("({})", self.exprs(parts, ", ", depth)),
            Kind::Construct(id, parts) => {
                constructed(&program.constructor(*id).name, self.exprs(parts, ", ", depth))
            }
            Kind::List(items) => format!("[{}]", self.exprs(items, "; ", depth)),
            Kind::Array(items) => format!("[|{}|]", self.exprs(items, "; ", depth)),
            Kind::Field { record, constructor, index } => {
                format!("{}.{}", self.operand(record, depth), field(*constructor, *index))
            }
            Kind::Assign { record, constructor, index, value } => {
                let (record, value) = (self.operand(record, depth), self.operand(value, depth));
                format!("{record}.{} <- {value}", field(*constructor, *index))
            }
            Kind::If { condition, then, otherwise } => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|it| self.expr(it, depth + 1));
                format!("if {condition} then{within}{then}{here}else{within}{otherwise}")
            }
            Kind::Match { scrutinee, cases, handlers } => {
                let (scrutinee, cases) =
                    (self.expr(scrutinee, depth + 1), self.cases(cases, "", depth));
                format!(
                    "match {scrutinee} with{cases}{}",
                    self.cases(handlers, "exception ", depth)
                )
            }
            Kind::Block { statements, result } => {
                let statements = joined(statements, "", |it| {
                    format!("{}{here}in{here}", self.statement(it, depth))
                });
                statements + &self.expr(result, depth)
            }
            Kind::While { condition, body } => {
                let [condition, body] = [condition, body].map(|it| self.expr(it, depth + 1));
                format!("while {condition} do{within}{body}{here}done")
            }
            Kind::For { index, from, to, upward, body } => {
                let [from, to, body] = [from, to, body].map(|it| self.expr(it, depth + 1));
                let direction = if *upward { "to" } else { "downto" };
                format!(
                    "for {} = {from} {direction} {to} do{within}{body}{here}done",
                    self.var(*index)
                )
            }
            Kind::Assert(inner) => format!("assert {}", self.operand(inner, depth)),
            Kind::Lazy(inner) => format!("lazy {}", self.operand(inner, depth)),
            Kind::Foreign { name, maybe: None } => format!("<foreign {name}>"),
            Kind::Foreign { name, maybe: Some(var) } => {
                format!("<foreign {name} or {}>", self.var(*var))
            }
            Kind::Opaque(opaque) => {
                let uses = joined(&opaque.uses, "", |(var, _)| format!(" {}", self.var(*var)));
                format!("<opaque: {}; uses{uses}>", opaque.reason)
            }
        }
    }
}

/// An SML record type, whose name lists its labels, from the text of each field's type.
pub(crate) fn sml_record(name: &str, mut field: impl FnMut(usize) -> String) -> Option<String> {
    let labels = name.strip_prefix('{')?.strip_suffix('}')?.split(", ").enumerate();
    let fields: Vec<_> =
        labels.map(|(index, label)| format!("{label}: {}", field(index))).collect();
    Some(format!("{{{}}}", fields.join(", ")))
}

/// Indentation stops growing, so that the text of a deep tree stays linear in size.
fn line(depth: usize) -> String {
    format!("\n{}", "  ".repeat(depth.min(40)))
}

fn joined<T>(items: &[T], separator: &str, show: impl FnMut(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn constructed(name: &str, parts: String) -> String {
    match name {
        _ if parts.is_empty() => name.into(),
        "::" => format!("(::) ({parts})"),
        _ => format!("{name} ({parts})"),
    }
}

fn literal(value: &Literal) -> String {
    match value {
        Literal::Int(n) => n.to_string(),
        Literal::Bool(value) => value.to_string(),
        Literal::Char(byte) => format!("'{}'", byte.escape_ascii()),
        Literal::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
        Literal::Float(bits) => format!("{:?}", f64::from_bits(*bits)),
    }
}
