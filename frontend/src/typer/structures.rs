//! Structures and module expressions. Their code goes to one flat list of statements.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::bindings::Level;
use super::declarations::Plan;
use super::expressions::discard;
use super::mentions::Mentions;
use super::signatures::Reading;
use super::{Failure, Typed, Typer, name_pattern, node};
use crate::RegionKind;
use crate::core::{Binding, ExprKind, Origin, Primitive, Role, Statement, TypeKind};
use crate::env::{Entry, Module, Signature, Space, Trust, Value, Veil};
use crate::types::Ty;

impl Typer<'_> {
    /// Reads items into the current frame, and returns it as a module.
    pub(super) fn structure(&mut self, items: &[ast::Item], out: &mut Vec<Statement>) -> Module {
        let mut conditionals = Vec::new();
        for item in items {
            self.item(item, out);
            match self.extension_name(item).as_deref() {
                Some("if" | "ifdef" | "ifndef") => {
                    conditionals
                        .push((self.env(), self.frames.get(self.cx.here.frame).slots.len()));
                }
                Some("endif") => {
                    if let Some((start, first_slot)) = conditionals.pop() {
                        self.end_conditional(start, first_slot, item.span.end);
                    }
                }
                _ => {}
            }
        }
        Module::Structure(self.cx.here.frame)
    }

    /// The `name` of `[%%name ..]`.
    fn extension_name(&self, item: &ast::Item) -> Option<String> {
        let ast::ItemKind::Unsupported(code) = &item.kind else { return None };
        let text = self.provider.text(code.span.file);
        let rest = text.get(code.span.range())?.strip_prefix("[%%")?.trim_start();
        Some(rest.chars().take_while(char::is_ascii_lowercase).collect())
    }

    /// `let .. in`
    pub(super) fn local_item(&mut self, item: &ast::Item, out: &mut Vec<Statement>) -> Typed<()> {
        match &item.kind {
            ast::ItemKind::Let { recursive, bindings } if self.is_sml() => self
                .with_own_type_variables(|it| {
                    it.bindings(bindings, *recursive, Level::Local, item.span, out)
                }),
            ast::ItemKind::Local { hidden, shown } => {
                self.local_declaration([hidden, shown], Level::Local, item.span, out)
            }
            ast::ItemKind::Let { recursive, bindings } => {
                self.bindings(bindings, *recursive, Level::Local, item.span, out)
            }
            ast::ItemKind::Unsupported(code) => Err(Failure::unsupported(code.what, code.span)),
            _ => {
                self.item(item, out);
                Ok(())
            }
        }
    }

    pub(super) fn module(
        &mut self,
        module: &ast::ModuleExpr,
        name: Option<&Arc<str>>,
        out: &mut Vec<Statement>,
    ) -> Module {
        use ast::ModuleExprKind as Kind;
        match &module.kind {
            Kind::Path(path) => self.module_named(&path.modules, &path.name, path.span),
            Kind::Structure(items) => self.restoring(|typer| {
                typer.enter_region(RegionKind::Structure, name.cloned(), module.span);
                if typer.session.library_files.contains(&module.span.file) {
                    typer.frames.push(typer.cx.here.frame, None, Entry::Veil(Veil::Extra), 0, true);
                }
                typer.structure(items, out)
            }),
            Kind::Functor(parameter, body) => self.functor(parameter, body, name, module.span, out),
            Kind::Apply(functor, argument) => {
                let functor = self.module(functor, name, out);
                if let Some(Kind::Path(path)) = argument.as_ref().map(|it| &it.kind)
                    && !matches!(functor, Module::Functor(_))
                    && self.resolve(Space::Module, path).veiled
                {
                    self.owe_modules_named(&path.name, path.span);
                }
                let place = argument.as_ref().map_or(module.span, |argument| argument.span);
                let argument = match argument {
                    Some(argument) => self.module(argument, None, out),
                    None => Module::Unknown(None),
                };
                let (functor, argument) = (self.force(functor), self.force(argument));
                self.restoring(|typer| {
                    typer.cx.here.application = Some(place);
                    typer.apply_functor(&functor, &argument, name, module.span, out)
                })
            }
            Kind::Constrained(inner, signature) | Kind::Transparent(inner, signature) => {
                let inner = self.module(inner, name, out);
                let reading = Reading::Constraint(self.force(inner));
                self.restoring(|typer| {
                    typer.cx.here.shows_types = matches!(module.kind, Kind::Transparent(..));
                    typer.module_type(signature, &reading, &[], name, out)
                })
            }
            Kind::Unsupported(code) => {
                let code = ast::Unsupported {
                    binds: Vec::new(),
                    binds_unknown: false,
                    ..(**code).clone()
                };
                self.unsupported_item(&code, out);
                self.name_opaque_modules(name.cloned());
                self.store.doubt |= self.cx.in_definition;
                Module::Unknown(None)
            }
        }
    }

    /// `module type name = definition`
    pub(super) fn define_module_type(
        &mut self,
        name: &ast::Name,
        definition: Option<&ast::ModuleType>,
        span: Span,
    ) {
        let entry = definition.map_or(Entry::Unknown, |tree| {
            Entry::ModuleType(Signature { tree: Arc::new(tree.clone()), env: self.env() })
        });
        self.restoring(|typer| {
            let name = typer.shared(&name.text);
            typer.enter_region(RegionKind::ModuleType, Some(name), span);
            if let Some(tree) = definition.filter(|_| typer.has_own_specs(span)) {
                (typer.cx.here.quiet, typer.cx.here.in_functor) = (true, false);
                typer.module_type(tree, &Reading::Trial, &[], None, &mut Vec::new());
            }
        });
        self.bind(Space::ModuleType, &name.text, entry, span.end);
    }

    /// Whether `span` holds a spec, and is being read as part of a file to check.
    fn has_own_specs(&self, span: Span) -> bool {
        self.cx.role == Some(Role::Checked) && self.cx.here.copies == 0 && self.holds_comment(span)
    }

    /// A variable that no statement binds.
    pub(super) fn declare_value(&mut self, name: &ast::Name, scheme: Ty, origin: Origin) -> Value {
        let var = self.new_variable(&name.text, name.span, scheme);
        let generic = self.store.generalize(scheme).0;
        let variable = self.variable_mut(var);
        (variable.generic, variable.origin) = (generic, origin);
        Value { var, scheme, trust: Trust::Sure }
    }

    /// Within an expression, a value that has no code may be another each time that the code runs.
    pub(super) fn bind_if_local(&mut self, value: Value, out: &mut Vec<Statement>) {
        let variable = self.program.variable(value.var);
        if self.cx.in_definition && matches!(variable.origin, Origin::Parameter | Origin::Declared)
        {
            let (ty, span) = (value.scheme, variable.span);
            let kind = ExprKind::Foreign { name: "(declared)".into(), maybe: None };
            let (pattern, value) = (name_pattern(value.var, ty, span), node(kind, ty, span));
            out.push(Statement::Let(vec![Binding { pattern, value }]));
        }
    }

    /// Keeps the name of the primitive, for `--safety`.
    pub(super) fn note_external(&mut self, value: Value, declaration: &ast::ValueDeclaration) {
        let has_no_code =
            matches!(self.program.variable(value.var).origin, Origin::Declared | Origin::Parameter);
        if let Some(name) = declaration.primitive.as_deref().filter(|_| has_no_code) {
            self.session.externals.insert(value.var, name.into());
        }
    }

    fn item(&mut self, item: &ast::Item, out: &mut Vec<Statement>) {
        use ast::ItemKind as Kind;
        let (span, outer_proofs) = (item.span, self.cx.packages.proofs.len());
        match &item.kind {
            Kind::Eval(expr) => self.as_definition(Level::Module, |typer| {
                let mark = typer.mark();
                let value = typer.deeper(|typer| typer.infer(expr)).unwrap_or_else(|failure| {
                    let opaque = typer.give_up(*failure, Mentions::of(expr), mark, span, None);
                    typer.opaque_value(opaque, Ty::UNKNOWN, span)
                });
                out.push(discard(value));
            }),
            Kind::Let { recursive, bindings } => {
                let outcome = self.bindings(bindings, *recursive, Level::Module, span, out);
                debug_assert!(outcome.is_ok(), "in a module, a failure makes a binding opaque");
                self.follow_use(bindings, span);
            }
            Kind::Local { hidden, shown } => {
                let outcome = self.local_declaration([hidden, shown], Level::Module, span, out);
                debug_assert!(outcome.is_ok(), "in a module, a failure makes a binding opaque");
            }
            Kind::Replication(name, path) => self.replicate(name, path),
            Kind::External(declaration) => {
                let origin = match &declaration.primitive {
                    Some(name)
                        if self.cx.role == Some(Role::Library)
                            || self.session.library_files.contains(&span.file) =>
                    {
                        Origin::Primitive(primitive(name))
                    }
                    _ => short_circuiting(declaration).unwrap_or(Origin::Declared),
                };
                let scheme = self.scheme(&declaration.ty);
                let value = self.declare_value(&declaration.name, scheme, origin);
                self.bind_if_local(value, out);
                self.note_external(value, declaration);
                self.define_value(value, span.end);
            }
            Kind::Types(group) => {
                let plans = vec![Plan::Own(TypeKind::Abstract); group.declarations.len()];
                self.declare_types(group, plans, span.start);
                if group.derives {
                    self.derived_code(group, span, out);
                }
            }
            Kind::TypeExtension(extension) => {
                for declaration in &extension.constructors {
                    self.declare_extension(declaration, Some(extension), None, out);
                }
            }
            Kind::Exception(declaration) => self.declare_extension(declaration, None, None, out),
            Kind::Module(name, module) => {
                let module = self.restoring(|typer| {
                    let name = typer.extend_path(&name.text);
                    typer.module(module, Some(&name), out)
                });
                self.bind(Space::Module, &name.text, Entry::Module(module), span.end);
            }
            Kind::ModuleType(name, definition) => {
                self.define_module_type(name, definition.as_deref(), span);
            }
            Kind::Open(module) | Kind::Include(module) => {
                let module = self.module(module, None, out);
                self.open(module, span.end, matches!(item.kind, Kind::Include(_)));
            }
            Kind::Unsupported(code) => self.unsupported_item(code, out),
        }
        out.extend(self.cx.packages.proofs.drain(outer_proofs..));
    }
}

/// The only externals of a user's that are not called as functions are.
pub(super) fn short_circuiting(declaration: &ast::ValueDeclaration) -> Option<Origin> {
    match declaration.primitive.as_deref()? {
        "%sequand" => Some(Origin::Primitive(Primitive::And)),
        "%sequor" => Some(Origin::Primitive(Primitive::Or)),
        name if name.starts_with("%loc_") => Some(Origin::Primitive(primitive("%location"))),
        _ => None,
    }
}

fn primitive(name: &str) -> Primitive {
    match name {
        "add" => Primitive::Add,
        "subtract" => Primitive::Subtract,
        "multiply" => Primitive::Multiply,
        "negate" => Primitive::Negate,
        "quotient" => Primitive::Quotient,
        "remainder" => Primitive::Remainder,
        "divide" => Primitive::Divide,
        "modulo" => Primitive::Modulo,
        "not" => Primitive::Not,
        "and" => Primitive::And,
        "or" => Primitive::Or,
        "equal" => Primitive::Equal,
        "not_equal" => Primitive::NotEqual,
        "less" => Primitive::Less,
        "less_equal" => Primitive::LessEqual,
        "greater" => Primitive::Greater,
        "greater_equal" => Primitive::GreaterEqual,
        "compare" => Primitive::Compare,
        "same" => Primitive::Same,
        "not_same" => Primitive::NotSame,
        "raise" => Primitive::Raise,
        "length" => Primitive::Length,
        _ => Primitive::Other(name.into()),
    }
}
