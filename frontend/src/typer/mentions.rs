//! The names that a piece of text may use, found without typing it.

use catalyst_syntax::{Span, ast};

#[derive(Default)]
pub(super) struct Mentions {
    pub values: Vec<ast::Path>,
    /// Modules that are opened, outermost first.
    pub opened: Vec<ast::Path>,
    /// Modules that are renamed, included or passed on, so that any of their values may be used.
    pub whole: Vec<ast::Path>,
    /// Names that may be such modules, and may be constructors.
    pub perhaps_whole: Vec<ast::Path>,
    /// Names that may be those of module types.
    pub signatures: Vec<ast::Path>,
    /// The same in text that gives no module a type: in `(val m : S)`, a pattern or a type.
    pub package_types: Vec<ast::Path>,
    /// Each `(module M : S)` that is an expression, and the values that it names.
    pub packs: Vec<(Span, Vec<String>)>,
    /// Where it may make a first-class module whose type it does not name.
    pub inferred_pack: Option<Span>,
    /// Where it may unpack one.
    pub inferred_unpack: Option<Span>,
    /// Names that may be of modules that it packs or gives to functors.
    pub passed: Vec<ast::Path>,
    pub types: Vec<ast::Path>,
    /// The values that it binds.
    pub bound: Vec<String>,
    /// Whether it binds or opens anything but values.
    pub changes_scope: bool,
    /// Whether a module type in it takes all the names of a module, by `open` or `module type of`.
    pub copies_names: bool,
}

impl Mentions {
    pub fn of(expr: &ast::Expr) -> Mentions {
        Mentions::found_by(|it| it.expr(expr))
    }

    pub fn of_binding(binding: &ast::Binding) -> Mentions {
        Mentions::found_by(|it| it.binding(binding))
    }

    pub fn of_type(ty: &ast::Type) -> Mentions {
        Mentions::found_by(|it| it.ty(ty))
    }

    pub fn of_module_type(tree: &ast::ModuleType) -> Mentions {
        Mentions::found_by(|it| it.module_type(tree))
    }

    pub fn of_unsupported(code: &ast::Unsupported) -> Mentions {
        Mentions::found_by(|it| it.unsupported(code))
    }

    /// For text that holds no code, as that of a type or a signature.
    pub fn of_unsupported_type(code: &ast::Unsupported) -> Mentions {
        Mentions::found_by(|it| it.unsupported_type(code))
    }

    pub fn of_constructor_type(code: &ast::Unsupported) -> Mentions {
        Mentions::found_by(|it| it.package_type(code))
    }

    pub fn of_type_group(group: &ast::TypeGroup) -> Mentions {
        Mentions::found_by(|it| group.declarations.iter().for_each(|one| it.type_declaration(one)))
    }

    pub fn has_value(&self, name: &str) -> bool {
        self.values.iter().any(|path| path.modules.is_empty() && path.name == name)
    }

    fn unsupported(&mut self, code: &ast::Unsupported) {
        for path in &code.values {
            let is_passed = path.name == ast::PASSED_MODULE;
            match path.modules.split_last().filter(|_| is_passed || path.name == ast::ANY_NAME) {
                None if [ast::HAS_MODULE, ast::INFERRED_PACKAGE].contains(&&*path.name) => {}
                Some((name, outer)) => {
                    let (modules, name) = (outer.to_vec(), name.clone());
                    let list = if is_passed { &mut self.passed } else { &mut self.whole };
                    list.push(ast::Path { modules, name, span: path.span });
                }
                None => self.values.push(path.clone()),
            }
        }
        self.perhaps_whole.extend_from_slice(&code.modules);
        let inferred = marker(code, ast::INFERRED_PACKAGE);
        if code.what == ast::FIRST_CLASS_MODULE && marker(code, ast::HAS_MODULE).is_none() {
            self.inferred_unpack = self.inferred_unpack.or(inferred);
            return self.package_type(code);
        }
        self.inferred_pack = self.inferred_pack.or(inferred);
        self.unsupported_type(code);
    }

    fn package_type(&mut self, code: &ast::Unsupported) {
        self.package_types.extend(written_paths(code));
    }

    fn unsupported_type(&mut self, code: &ast::Unsupported) {
        self.signatures.extend(written_paths(code));
    }

    fn found_by(search: impl FnOnce(&mut Mentions)) -> Mentions {
        let mut mentions = Mentions::default();
        search(&mut mentions);
        mentions
    }

    fn binding(&mut self, binding: &ast::Binding) {
        self.pattern(&binding.pattern);
        binding.annotation.iter().for_each(|ty| self.ty(ty));
        self.expr(&binding.value);
    }

    fn pattern(&mut self, pattern: &ast::Pattern) {
        use ast::PatternKind as Kind;
        match &pattern.kind {
            Kind::Any | Kind::Constant(_) | Kind::Range(..) => {}
            Kind::Variable(name) => self.bound.push(name.text.clone()),
            Kind::Alias(inner, name) => {
                self.bound.push(name.text.clone());
                self.pattern(inner);
            }
            Kind::Construct(_, arg) => arg.iter().for_each(|arg| self.pattern(arg)),
            Kind::Tuple(parts) | Kind::List(parts) | Kind::Array(parts) | Kind::Or(parts) => {
                parts.iter().for_each(|part| self.pattern(part));
            }
            Kind::Record { fields, .. } => fields.iter().for_each(|(_, it)| self.pattern(it)),
            Kind::Labelled { fields, .. } => fields.iter().for_each(|(_, it)| self.pattern(it)),
            Kind::Lazy(inner) | Kind::Exception(inner) => self.pattern(inner),
            Kind::Annotated(inner, ty) => {
                self.pattern(inner);
                self.ty(ty);
            }
            Kind::Open(path, inner) => {
                self.opened.push(path.clone());
                self.pattern(inner);
            }
            Kind::Unsupported(code) => {
                self.changes_scope |=
                    code.binds_unknown || code.binds.iter().any(|it| it.0 != ast::Namespace::Value);
                self.bound.extend(code.binds.iter().map(|(_, name)| name.text.clone()));
                // Only an extension node can hold code. The other names are those that it binds.
                if code.binds_unknown {
                    return self.unsupported(code);
                }
                self.inferred_unpack = self.inferred_unpack.or(marker(code, ast::INFERRED_PACKAGE));
                self.package_type(code);
            }
        }
    }

    fn ty(&mut self, ty: &ast::Type) {
        use ast::TypeKind as Kind;
        match &ty.kind {
            Kind::Any | Kind::Variable(_) | Kind::Labelled(_) => {}
            Kind::Arrow(_, from, to) => [from, to].iter().for_each(|part| self.ty(part)),
            Kind::Tuple(parts) => parts.iter().for_each(|it| self.ty(it)),
            Kind::Named(path, parts) => {
                self.types.push(path.clone());
                parts.iter().for_each(|it| self.ty(it));
            }
            Kind::Alias(inner, _) | Kind::Poly { body: inner, .. } => self.ty(inner),
            Kind::Unsupported(code) => self.package_type(code),
        }
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a ast::Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn cases(&mut self, cases: &[ast::Case]) {
        cases.iter().for_each(|case| self.pattern(&case.pattern));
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
                    if let ast::Parameter::Value { pattern, default, .. } = param {
                        self.pattern(pattern);
                        self.exprs(default.as_deref());
                    } else {
                        self.changes_scope = true;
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
            Kind::Field(inner, _) | Kind::Lazy(inner) | Kind::Assert(inner) => self.expr(inner),
            Kind::Annotated(inner, ty) => {
                self.expr(inner);
                self.ty(ty);
            }
            Kind::SetField(first, _, second) | Kind::While(first, second) => {
                self.exprs([&**first, second])
            }
            Kind::For(for_loop) => {
                self.pattern(&for_loop.index);
                self.exprs([&for_loop.first, &for_loop.last, &for_loop.body]);
            }
            Kind::LetOperator(bindings, body) => {
                self.values.extend(bindings.iter().map(|it| it.operator.clone().into()));
                bindings.iter().for_each(|it| self.pattern(&it.pattern));
                self.exprs(bindings.iter().map(|it| &it.value).chain([&**body]));
            }
            Kind::Open(module, body) => {
                self.open(module);
                self.expr(body);
            }
            Kind::Unsupported(code) => {
                if code.what == ast::FIRST_CLASS_MODULE {
                    let names = code.values.iter().map(|path| path.name.clone());
                    self.packs.push((code.span, names.collect()));
                }
                self.unsupported(code);
            }
        }
    }

    fn item(&mut self, item: &ast::Item) {
        self.changes_scope |= !matches!(item.kind, ast::ItemKind::Let { .. });
        match &item.kind {
            ast::ItemKind::Eval(expr) => self.expr(expr),
            ast::ItemKind::Let { bindings, .. } => bindings.iter().for_each(|it| self.binding(it)),
            ast::ItemKind::ModuleType(_, Some(tree)) => self.module_type(tree),
            ast::ItemKind::External(declaration) => self.ty(&declaration.ty),
            ast::ItemKind::Exception(declaration) => self.constructor(declaration),
            ast::ItemKind::TypeExtension(extension) => {
                extension.constructors.iter().for_each(|it| self.constructor(it));
            }
            ast::ItemKind::Types(group) => {
                group.declarations.iter().for_each(|it| self.type_declaration(it));
            }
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

    fn type_declaration(&mut self, declaration: &ast::TypeDeclaration) {
        declaration.manifest.iter().for_each(|ty| self.ty(ty));
        match &declaration.definition {
            ast::TypeDefinition::Variant(cases) => cases.iter().for_each(|it| self.constructor(it)),
            ast::TypeDefinition::Record(fields) => fields.iter().for_each(|it| self.ty(&it.ty)),
            ast::TypeDefinition::Abstract | ast::TypeDefinition::Extensible => {}
        }
    }

    fn constructor(&mut self, declaration: &ast::ConstructorDeclaration) {
        use ast::ConstructorArguments as Arguments;
        match &declaration.arguments {
            Arguments::Tuple(types) => types.iter().for_each(|ty| self.ty(ty)),
            Arguments::Record(fields) => fields.iter().for_each(|it| self.ty(&it.ty)),
            Arguments::Unsupported(code) => self.package_type(code),
            Arguments::Rebind(_) => {}
        }
    }

    fn open(&mut self, module: &ast::ModuleExpr) {
        self.changes_scope = true;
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
            Kind::Functor(parameter, body) => {
                self.parameter(parameter);
                self.module(body);
            }
            Kind::Constrained(inner, tree) | Kind::Transparent(inner, tree) => {
                self.module(inner);
                self.module_type(tree);
            }
            Kind::Apply(functor, argument) => {
                self.module(functor);
                let earlier = self.whole.len();
                argument.iter().for_each(|argument| self.module(argument));
                self.passed.extend_from_slice(&self.whole[earlier..]);
            }
            Kind::Unsupported(code) => self.unsupported(code),
        }
    }

    fn parameter(&mut self, parameter: &ast::FunctorParameter) {
        if let ast::FunctorParameter::Named(_, tree) = parameter {
            self.module_type(tree);
        }
    }

    fn module_type(&mut self, tree: &ast::ModuleType) {
        use ast::ModuleTypeKind as Kind;
        match &tree.kind {
            Kind::Path(path) => self.signatures.push(path.clone()),
            Kind::Signature(items) => items.iter().for_each(|item| self.signature_item(item)),
            Kind::Functor(parameter, result) => {
                self.parameter(parameter);
                self.module_type(result);
            }
            Kind::With(inner, constraints) => {
                self.module_type(inner);
                for constraint in constraints {
                    match &constraint.kind {
                        ast::WithKind::Type(_) => {}
                        ast::WithKind::Module(path) => self.opened.push(path.clone()),
                        ast::WithKind::ModuleType(tree) => self.module_type(tree),
                    }
                }
            }
            Kind::TypeOf(_) => self.copies_names = true,
            Kind::Alias(path) => self.opened.push(path.clone()),
            Kind::Unsupported(code) => self.unsupported_type(code),
        }
    }

    fn signature_item(&mut self, item: &ast::SignatureItem) {
        use ast::SignatureItemKind as Kind;
        match &item.kind {
            Kind::Module(_, tree) | Kind::ModuleType(_, Some(tree)) | Kind::Include(tree) => {
                self.module_type(tree)
            }
            Kind::Open(path) => {
                self.opened.push(path.clone());
                self.copies_names = true;
            }
            Kind::Substitution(inner) => self.signature_item(inner),
            Kind::Unsupported(code) => self.unsupported_type(code),
            _ => {}
        }
    }
}

fn written_paths(code: &ast::Unsupported) -> impl Iterator<Item = ast::Path> {
    code.modules.iter().chain(&code.values).filter(|it| it.name != ast::PASSED_MODULE).cloned()
}

/// Where the parser noted this of the code.
fn marker(code: &ast::Unsupported, name: &str) -> Option<Span> {
    code.values.iter().find(|path| path.name == name).map(|path| path.span)
}
