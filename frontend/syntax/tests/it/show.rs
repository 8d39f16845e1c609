//! Prints expressions as OCaml with every grouping written out.

use catalyst_syntax::ast::*;

pub fn expr(e: &Expr) -> String {
    use ExprKind::*;
    let text = match &e.kind {
        Value(it) => return path(it),
        Constant(it) => return constant(it),
        Construct(it, None) => return path(it),
        List(all) => return format!("[{}]", join(all, "; ", expr)),
        Array(all) => return format!("[|{}|]", join(all, "; ", expr)),
        Unsupported(it) => return format!("<{}>", it.what),
        Unreachable => return ".".into(),
        Record { base, fields } => {
            let base = base.as_ref().map_or(String::new(), |it| expr(it) + " with ");
            let field = |(name, value): &(Path, Expr)| format!("{name} = {}", expr(value));
            return format!("{{{base}{}}}", join(fields, "; ", field));
        }
        Construct(it, Some(argument)) => format!("{} {}", path(it), expr(argument)),
        Apply(f, all) => format!("{} {}", expr(f), join(all, " ", |(l, it)| label(l) + &expr(it))),
        Fun(all, body) => format!("fun {} -> {}", join(all, " ", parameter), expr(body)),
        Function(all) => format!("function {}", join(all, " | ", case)),
        Match(it, all) => format!("match {} with {}", expr(it), join(all, " | ", case)),
        Try(it, all) => format!("try {} with {}", expr(it), join(all, " | ", case)),
        Block(steps, result) => format!("{} {}", join(steps, " ", step), expr(result)),
        If(a, b, None) => format!("if {} then {}", expr(a), expr(b)),
        If(a, b, Some(c)) => format!("if {} then {} else {}", expr(a), expr(b), expr(c)),
        Tuple(all) => join(all, ", ", expr),
        Field(it, name) => format!("({}).{name}", expr(it)),
        SetField(it, name, new) => format!("{}.{name} <- {}", expr(it), expr(new)),
        While(a, b) => format!("while {} do {} done", expr(a), expr(b)),
        Annotated(it, t) => format!("{} : {}", expr(it), ty(t)),
        Lazy(it) => format!("lazy {}", expr(it)),
        Assert(it) => format!("assert {}", expr(it)),
        other => panic!("no test prints {other:?}"),
    };
    format!("({text})")
}

pub fn item(it: &Item) -> String {
    let ItemKind::Let { recursive, bindings } = &it.kind else { panic!("no test prints {it:?}") };
    let binding = |it: &Binding| {
        let annotation = it.annotation.as_ref().map_or(String::new(), |t| format!(" : {}", ty(t)));
        format!("{}{annotation} = {}", pattern(&it.pattern), expr(&it.value))
    };
    format!("let {}{}", if *recursive { "rec " } else { "" }, join(bindings, " and ", binding))
}

fn pattern(p: &Pattern) -> String {
    use PatternKind::*;
    let text = match &p.kind {
        Any => return "_".into(),
        Variable(name) => return path(&name.clone().into()),
        Constant(it) => return constant(it),
        Construct(it, None) => return path(it),
        List(all) => return format!("[{}]", join(all, "; ", pattern)),
        Unsupported(it) => return format!("<{}>", it.what),
        Construct(it, Some(argument)) => format!("{} {}", path(it), pattern(argument)),
        Tuple(all) => join(all, ", ", pattern),
        Or(all) => join(all, " | ", pattern),
        Alias(it, name) => format!("{} as {}", pattern(it), name.text),
        Annotated(it, t) => format!("{} : {}", pattern(it), ty(t)),
        Lazy(it) => format!("lazy {}", pattern(it)),
        Exception(it) => format!("exception {}", pattern(it)),
        other => panic!("no test prints {other:?}"),
    };
    format!("({text})")
}

fn ty(t: &Type) -> String {
    match &t.kind {
        TypeKind::Variable(name) => format!("'{name}"),
        TypeKind::Named(name, all) if all.is_empty() => name.to_string(),
        TypeKind::Named(name, all) => format!("({}) {name}", join(all, ", ", ty)),
        TypeKind::Tuple(all) => format!("({})", join(all, " * ", ty)),
        TypeKind::Arrow(l, a, b) => {
            format!("({}{} -> {})", label(l).replace('~', ""), ty(a), ty(b))
        }
        TypeKind::Unsupported(it) => format!("<{}>", it.what),
        other => panic!("no test prints {other:?}"),
    }
}

fn step(it: &Step) -> String {
    match it {
        Step::Eval(e) => expr(e) + ";",
        Step::Item(it) => item(it) + " in",
    }
}

fn case(it: &Case) -> String {
    let guard = it.guard.as_ref().map_or(String::new(), |guard| format!(" when {}", expr(guard)));
    format!("{}{guard} -> {}", pattern(&it.pattern), expr(&it.body))
}

fn parameter(it: &Parameter) -> String {
    match it {
        Parameter::Value { label: l, pattern: p, default: None } => label(l) + &pattern(p),
        Parameter::Value { label: l, pattern: p, default: Some(e) } => {
            format!("{}({} = {})", label(l), pattern(p), expr(e))
        }
        Parameter::Types(names) => format!("(type {})", join(names, " ", |it| it.text.clone())),
    }
}

fn label(it: &Label) -> String {
    match it {
        Label::Positional => String::new(),
        Label::Labelled(name) => format!("~{name}:"),
        Label::Optional(name) => format!("?{name}:"),
    }
}

fn path(it: &Path) -> String {
    let is_word = it.name.starts_with(|c: char| c.is_alphabetic() || "_([".contains(c));
    if is_word && !["mod", "lsl", "or"].contains(&&*it.name) {
        it.to_string()
    } else {
        format!("( {it} )")
    }
}

fn constant(it: &Constant) -> String {
    let text = match it {
        Constant::Int(n) => n.to_string(),
        Constant::Int32(n) => format!("{n}l"),
        Constant::Int64(n) => format!("{n}L"),
        Constant::NativeInt(n) => format!("{n}n"),
        Constant::Float(text) => text.clone(),
        Constant::Char(byte) => format!("'{}'", byte.escape_ascii()),
        Constant::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
    };
    if text.starts_with('-') { format!("({text})") } else { text }
}

fn join<T>(all: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    all.iter().map(show).collect::<Vec<_>>().join(separator)
}
