//! The names that a piece of text may use, found without typing it.

use catalyst_syntax::ast;

#[derive(Default)]
pub(super) struct Mentions {
    pub values: Vec<ast::Path>,
    /// Modules that are opened, outermost first.
    pub opened: Vec<ast::Path>,
    /// Modules that are renamed, included or passed on, so that any of their values may be used.
    pub whole: Vec<ast::Path>,
    /// Names that may be such modules, and may be constructors.
    pub perhaps_whole: Vec<ast::Path>,
}

impl Mentions {
    pub fn of(expr: &ast::Expr) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.expr(expr);
        mentions
    }

    pub fn of_unsupported(code: &ast::Unsupported) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.unsupported(code);
        mentions
    }

    pub fn has_value(&self, name: &str) -> bool {
        self.values.iter().any(|path| path.modules.is_empty() && path.name == name)
    }

    fn unsupported(&mut self, code: &ast::Unsupported) {
        self.values.extend_from_slice(&code.values);
        self.perhaps_whole.extend_from_slice(&code.modules);
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a ast::Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn cases(&mut self, cases: &[ast::Case]) {
        self.exprs(cases.iter().flat_map(|case| case.guard.iter().chain([&case.body])));
    }

    fn expr(&mut self, expr: &ast::Expr) {
        use ast::ExprKind as Kind;
        match &expr.kind {
            Kind::Value(path) => self.values.push(path.clone()),
            Kind::Constant(_) | Kind::Unreachable | Kind::Selector(_) => {}
            Kind::Labelled(fields) => self.exprs(fields.iter().map(|(_, it)| it)),
            Kind::Construct(_, arg) => self.exprs(arg.as_deref()),
            Kind::Apply(function, args) => {
                self.expr(function);
                self.exprs(args.iter().map(|(_, arg)| arg));
            }
            Kind::Fun(params, body) => {
                for param in params {
                    if let ast::Parameter::Value { default, .. } = param {
                        self.exprs(default.as_deref());
                    }
                }
                self.expr(body);
            }
            Kind::Function(cases) => self.cases(cases),
            Kind::Block(steps, result) => {
                for step in steps {
                    match step {
                        ast::Step::Eval(expr) => self.expr(expr),
                        ast::Step::Item(item) => self.item(item),
                    }
                }
                self.expr(result);
            }
            Kind::Match(inner, cases) | Kind::Try(inner, cases) => {
                self.expr(inner);
                self.cases(cases);
            }
            Kind::If(condition, then, otherwise) => {
                self.exprs([&**condition, then].into_iter().chain(otherwise.as_deref()));
            }
            Kind::Tuple(parts) | Kind::List(parts) | Kind::Array(parts) => self.exprs(parts),
            Kind::Record { base, fields } => {
                self.exprs(base.as_deref().into_iter().chain(fields.iter().map(|(_, it)| it)));
            }
            Kind::Field(inner, _)
            | Kind::Annotated(inner, _)
            | Kind::Lazy(inner)
            | Kind::Assert(inner) => self.expr(inner),
            Kind::SetField(first, _, second) | Kind::While(first, second) => {
                self.exprs([&**first, second])
            }
            Kind::For(for_loop) => self.exprs([&for_loop.first, &for_loop.last, &for_loop.body]),
            Kind::LetOperator(bindings, body) => {
                self.values.extend(bindings.iter().map(|it| it.operator.clone().into()));
                self.exprs(bindings.iter().map(|it| &it.value).chain([&**body]));
            }
            Kind::Open(module, body) => {
                self.open(module);
                self.expr(body);
            }
            Kind::Unsupported(code) => self.unsupported(code),
        }
    }

    fn item(&mut self, item: &ast::Item) {
        match &item.kind {
            ast::ItemKind::Eval(expr) => self.expr(expr),
            ast::ItemKind::Let { bindings, .. } => self.exprs(bindings.iter().map(|it| &it.value)),
            ast::ItemKind::Module(_, module) | ast::ItemKind::Include(module) => {
                self.module(module)
            }
            ast::ItemKind::Local { hidden, shown } => {
                hidden.iter().chain(shown).for_each(|it| self.item(it))
            }
            ast::ItemKind::Open(module) => self.open(module),
            ast::ItemKind::Unsupported(code) => self.unsupported(code),
            _ => {}
        }
    }

    fn open(&mut self, module: &ast::ModuleExpr) {
        match &module.kind {
            ast::ModuleExprKind::Path(path) => self.opened.push(path.clone()),
            _ => self.module(module),
        }
    }

    fn module(&mut self, module: &ast::ModuleExpr) {
        use ast::ModuleExprKind as Kind;
        match &module.kind {
            Kind::Path(path) => self.whole.push(path.clone()),
            Kind::Structure(items) => items.iter().for_each(|item| self.item(item)),
            Kind::Functor(_, inner) | Kind::Constrained(inner, _) | Kind::Transparent(inner, _) => {
                self.module(inner)
            }
            Kind::Apply(functor, argument) => {
                self.module(functor);
                argument.iter().for_each(|argument| self.module(argument));
            }
            Kind::Unsupported(code) => self.unsupported(code),
        }
    }
}
