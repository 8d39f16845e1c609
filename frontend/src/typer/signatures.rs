//! Signatures. One is read afresh for each module that has it, which gives that module as its
//! users see it, so no signature is ever substituted into.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::Typer;
use super::bindings::Level;
use super::constraints::space_of;
use super::declarations::Plan;
use super::functor_types::FunctorType;
use super::lookup::Resolved;
use super::mentions::Mentions;
use super::structures::short_circuiting;
use crate::OpaqueText;
use crate::core::{Origin, Statement, TypeKind};
use crate::env::{Constraint, Entry, Module, Space, Veil};
use crate::{RegionKind, SignatureUse};

/// What the items of a signature stand for.
#[derive(Clone)]
pub(super) enum Reading {
    /// Those of a module, whose types it hides.
    Constraint(Module),
    /// Those of a functor's argument. Types stay as they are, and values get new variables.
    Argument(Module),
    Parameter,
    Declaration,
    /// Those of any module at all.
    Trial,
}

/// What is known while the items of one signature are read.
struct Reader<'a> {
    reading: &'a Reading,
    constraints: &'a [Constraint],
    /// Whether it may have names that it does not list, as when it includes an unknown signature.
    is_incomplete: bool,
    /// The names that it may have besides those that it lists.
    unlisted: Vec<Entry>,
}

impl<'a> Reader<'a> {
    fn new(reading: &'a Reading, constraints: &'a [Constraint]) -> Self {
        // `with module M = N` gives it all the names of `N`.
        let is_incomplete = constraints.iter().any(|it| it.path.is_empty());
        Reader { reading, constraints, is_incomplete, unlisted: Vec::new() }
    }
}

impl Reading {
    pub fn module(&self) -> Option<&Module> {
        match self {
            Reading::Constraint(module) | Reading::Argument(module) => Some(module),
            Reading::Parameter | Reading::Declaration | Reading::Trial => None,
        }
    }
}

impl Typer<'_> {
    pub(super) fn module_type(
        &mut self,
        tree: &ast::ModuleType,
        reading: &Reading,
        constraints: &[Constraint],
        name: Option<&Arc<str>>,
        out: &mut Vec<Statement>,
    ) -> Module {
        use ast::ModuleTypeKind as Kind;
        match &tree.kind {
            Kind::Signature(items) => {
                self.signature(items, reading, constraints, name, tree.span, out)
            }
            Kind::Path(path) => match self.resolve(Space::ModuleType, path) {
                Resolved { entry: Some(Entry::ModuleType(signature)), veiled: false, .. } => self
                    .restoring(|typer| {
                        typer.revisit(signature.env);
                        let module =
                            typer.module_type(&signature.tree, reading, constraints, name, out);
                        let home = signature.tree.span.file;
                        if path.name == "S" && home != path.span.file {
                            return typer.with_listing(module, home, reading);
                        }
                        module
                    }),
                found => {
                    if path.modules.is_empty() {
                        self.demand_use(&found, Space::ModuleType, &path.name, path.span);
                    }
                    self.with_doubtful_type(tree, reading, constraints, name, out)
                }
            },
            Kind::With(inner, written) => {
                let mut all = constraints.to_vec();
                all.extend(written.iter().map(|constraint| self.constraint(constraint)));
                let module = self.module_type(inner, reading, &all, name, out);
                let removed = all[constraints.len()..].iter().filter(|it| it.destructive);
                removed
                    .fold(module, |module, it| self.without(module, &it.path, space_of(&it.entry)))
            }
            Kind::Functor(parameter, result) if matches!(reading, Reading::Trial) => {
                self.restoring(|typer| {
                    typer.enter_region(RegionKind::Signature(SignatureUse::Trial), None, tree.span);
                    typer.bind_parameter(parameter, reading, out);
                    typer.module_type(result, reading, constraints, name, out);
                });
                Module::Unknown(None)
            }
            // Its module expression could make claims of real code.
            Kind::TypeOf(_) if matches!(reading, Reading::Trial) => Module::Unknown(None),
            Kind::Functor(parameter, result) => {
                let ty = FunctorType { parameter, result, constraints, span: tree.span };
                self.described_functor(&ty, reading, name, out)
            }
            Kind::Alias(path) => self.module_named(&path.modules, &path.name, path.span),
            Kind::TypeOf(module) => {
                let model = self.module(module, None, &mut Vec::new());
                match reading.module() {
                    Some(module) => self.narrowed(module, model, constraints),
                    None => Module::Unknown(None),
                }
            }
            Kind::Unsupported(_) => self.with_doubtful_type(tree, reading, constraints, name, out),
        }
    }

    pub(super) fn signature(
        &mut self,
        items: &[ast::SignatureItem],
        reading: &Reading,
        constraints: &[Constraint],
        name: Option<&Arc<str>>,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Module {
        let region = match reading.module() {
            Some(Module::Structure(frame)) => self.frames.region(*frame),
            _ => None,
        };
        let kind = RegionKind::Signature(match reading {
            Reading::Constraint(_) => SignatureUse::Constraint(region),
            Reading::Argument(_) => SignatureUse::Argument(region),
            Reading::Parameter => SignatureUse::Parameter,
            Reading::Declaration => SignatureUse::Declaration,
            Reading::Trial => SignatureUse::Trial,
        });
        let mut reader = Reader::new(reading, constraints);
        let frame = self.restoring(|typer| {
            typer.enter_region(kind, name.cloned(), span);
            typer.cx.here.shares_types |= items.iter().any(is_sharing);
            items.iter().for_each(|item| typer.signature_item(item, &mut reader, out));
            typer.cx.here.frame
        });
        // What a signature does list is the module's, whatever else it may list.
        let mut others = reader.unlisted;
        if let Some(&Module::Structure(own)) = reading.module() {
            let slots = self.frames.get(frame).slots.iter().filter(|slot| slot.exported);
            let veils = slots.filter_map(|slot| match &slot.entry {
                Entry::Veil(veil) => Some(veil.clone()),
                _ => None,
            });
            for veil in veils.collect::<Vec<_>>() {
                // An extension node may declare anything, as `[%%import]` does.
                others.push(match veil {
                    Veil::Shown(_) => Entry::Maybe(own),
                    _ => self.behind_veil(own, &veil),
                });
            }
        }
        others.extend(match reader.is_incomplete.then(|| self.with_unknown_type(reading)) {
            Some(Module::Structure(all)) => Some(Entry::Open(all)),
            Some(_) => Some(Entry::Veil(Veil::Total)),
            None => {
                self.session.library_files.contains(&span.file).then_some(Entry::Veil(Veil::Extra))
            }
        });
        if others.is_empty() {
            return Module::Structure(frame);
        }
        Module::Structure(self.joined(frame, others.into_iter().chain([Entry::Open(frame)])))
    }

    fn signature_item(
        &mut self,
        item: &ast::SignatureItem,
        reader: &mut Reader,
        out: &mut Vec<Statement>,
    ) {
        use ast::SignatureItemKind as Kind;
        let (span, reading) = (item.span, reader.reading);
        match &item.kind {
            Kind::Value(declaration) => {
                let (name, scheme) = (&declaration.name, self.scheme(&declaration.ty));
                let value = match (short_circuiting(declaration), reading) {
                    (Some(origin), _) => self.declare_value(name, scheme, origin),
                    (_, Reading::Parameter) => self.declare_value(name, scheme, Origin::Parameter),
                    (_, Reading::Declaration | Reading::Trial) => {
                        self.declare_value(name, scheme, Origin::Declared)
                    }
                    _ => self.as_definition(Level::Module, |it| {
                        it.matched_value(name, scheme, reading, out)
                    }),
                };
                if reading.module().is_none() {
                    self.bind_if_local(value, out);
                }
                self.session.doubted.extend(self.cx.here.is_candidate.then_some(value.var));
                self.note_external(value, declaration);
                self.list_definition(&name.text, name.span, value);
                self.bind(Space::Value, &name.text, Entry::Value(value), span.end);
            }
            Kind::Types(group) => {
                let plans = group.declarations.iter().map(|it| self.plan(it, reader)).collect();
                self.declare_types(group, plans, span.start);
            }
            Kind::TypeExtension(extension) => {
                for declaration in &extension.constructors {
                    self.declare_extension(declaration, Some(extension), Some(reading), out);
                }
            }
            Kind::Exception(declaration) => {
                self.declare_extension(declaration, None, Some(reading), out)
            }
            Kind::Module(name, tree) => self.submodule(name, tree, reader, out),
            Kind::ModuleType(name, definition) => {
                let given = self.constrained(reader.constraints, Space::ModuleType, &name.text);
                // An abstract one is the module's own, whose specs then apply wherever it is used.
                let own = reading.module().filter(|_| definition.is_none());
                let own = own.map(|it| self.member(it, Space::ModuleType, &name.text));
                match given.map(|it| it.0).or(own.and_then(|it| it.entry.filter(|_| !it.veiled))) {
                    Some(entry) => self.bind(Space::ModuleType, &name.text, entry, span.end),
                    None => self.define_module_type(name, definition.as_deref(), span),
                }
            }
            Kind::Replication(name, path) => self.replicate(name, path),
            Kind::Open(path) => {
                let module = self.module_at(path);
                self.open(module, span.end, false);
            }
            Kind::Include(tree) => {
                let module = self.module_type(tree, reading, reader.constraints, None, out);
                let module = self.force(module);
                let is_unknown = self.member(&module, Space::Value, "").veiled
                    || !matches!(module, Module::Structure(_));
                reader.is_incomplete |= is_unknown;
                if let (Module::Structure(frame), true) = (&module, is_unknown) {
                    reader.unlisted.push(Entry::Maybe(*frame));
                }
                self.open(module, span.end, !is_unknown);
            }
            Kind::Substitution(inner) => {
                let frame = self.scoped(span, |typer| {
                    let mut reader = Reader::new(&Reading::Declaration, &[]);
                    typer.signature_item(inner, &mut reader, out);
                    typer.cx.here.frame
                });
                self.open(Module::Structure(frame), span.end, false);
            }
            Kind::Unsupported(code) => {
                let text = OpaqueText {
                    span: code.span,
                    var: None,
                    modules: Vec::new(),
                    reason: code.what.into(),
                };
                self.region_mut().opaque.push(text);
                self.shadow(code);
                if !matches!(reading, Reading::Trial) {
                    self.owe_signatures(&Mentions::of_unsupported_type(code), code.what, code.span);
                }
                // Users may reach the modules that it declares, though their types are not read.
                let modules = code.binds.iter().filter(|it| it.0 == ast::Namespace::Module);
                for ((_, name), module) in modules.zip(reading.module().into_iter().cycle()) {
                    let found = self.member(module, Space::Module, &name.text);
                    let inner = Reading::Constraint(self.found_module(found));
                    let entry = Entry::Module(self.with_unknown_type(&inner));
                    if !code.binds_unknown {
                        self.bind(Space::Module, &name.text, entry, span.end);
                    }
                }
            }
        }
    }

    fn plan(&mut self, declaration: &ast::TypeDeclaration, reader: &Reader) -> Plan {
        let (name, arity) = (&declaration.name, declaration.parameters.len());
        let usable = |entry| match entry {
            Some(Entry::Type(function)) if function.params.len() == arity => Some(function),
            _ => None,
        };
        let found = reader.reading.module().map(|it| self.member(it, Space::Type, &name.text));
        if found.as_ref().is_some_and(|it| it.entry.is_none() && !it.open_ended)
            && self.constrained(reader.constraints, Space::Type, &name.text).is_none()
        {
            self.report_missing("type", name);
        }
        let own = found.and_then(|found| usable(found.entry.filter(|_| !found.veiled)));
        match (self.constrained(reader.constraints, Space::Type, &name.text), reader.reading, own) {
            (Some((entry, _)), ..) => match usable(Some(entry)) {
                Some(function) => Plan::Same(function),
                None => Plan::Unsure,
            },
            (None, Reading::Argument(_), Some(function)) => Plan::Same(function),
            (None, Reading::Constraint(_), Some(function)) if self.cx.here.shows_types => {
                Plan::Same(function)
            }
            // With no definition, that is the unknown type.
            _ if self.cx.here.shares_types && declaration.manifest.is_none() => {
                Plan::Same(self.manifest(declaration))
            }
            (None, Reading::Constraint(_), Some(function)) => Plan::Hide(function),
            (None, Reading::Parameter, _) => Plan::Own(TypeKind::Parameter),
            (None, Reading::Declaration, _) => Plan::Own(TypeKind::Abstract),
            _ => Plan::Unsure,
        }
    }

    fn submodule(
        &mut self,
        name: &ast::Name,
        tree: &ast::ModuleType,
        reader: &Reader,
        out: &mut Vec<Statement>,
    ) {
        let symbol = self.symbol(&name.text);
        let deeper =
            reader.constraints.iter().filter(|it| it.path.len() > 1 && it.path[0] == symbol);
        let mut constraints: Vec<_> =
            deeper.map(|it| Constraint { path: it.path[1..].to_vec(), ..it.clone() }).collect();
        if let Some((entry, removed)) =
            self.constrained(reader.constraints, Space::Module, &name.text)
        {
            let found = Resolved { entry: Some(entry.clone()), ..Resolved::default() };
            let model = self.found_module(found);
            if removed {
                // The module that takes its place must meet its specs.
                if reader.reading.module().is_some() && self.has_specs(tree, self.env()) {
                    let reading = Reading::Constraint(self.force(model));
                    self.restoring(|typer| {
                        typer.cx.here.quiet = true;
                        let name = typer.extend_path(&name.text);
                        typer.module_type(tree, &reading, &constraints, Some(&name), out);
                    });
                }
                return self.bind(Space::Module, &name.text, entry, tree.span.end);
            }
            let entry = Entry::Module(self.force(model));
            constraints.push(Constraint { path: Vec::new(), destructive: false, entry });
        }
        let is_alias = matches!(tree.kind, ast::ModuleTypeKind::Alias(_));
        let mut reading = reader.reading.clone();
        if let Reading::Constraint(module) | Reading::Argument(module) = &mut reading {
            let found = self.member(module, Space::Module, &name.text);
            if found.entry.is_none() && !found.open_ended {
                self.report_missing("module", name);
            }
            let inner = self.found_module(found);
            *module = if is_alias { inner } else { self.force(inner) };
        }
        let module = self.restoring(|typer| {
            let name = typer.extend_path(&name.text);
            typer.module_type(tree, &reading, &constraints, Some(&name), out)
        });
        self.bind(Space::Module, &name.text, Entry::Module(module), tree.span.end);
    }
}

fn is_sharing(item: &ast::SignatureItem) -> bool {
    matches!(&item.kind, ast::SignatureItemKind::Unsupported(code) if code.what == ast::SHARING)
}
