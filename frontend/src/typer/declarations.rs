//! Declarations of types, in structures and in signatures.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};
use rustc_hash::FxHashMap;

use super::Typer;
use super::cases::Owner;
use crate::core::{self, TypeId, TypeKind};
use crate::env::{Entry, Space, Veil};
use crate::types::{CaseKind, Meaning, Record, Shape, Ty, Tycon, TyconId, TypeFunction, Variance};

/// What a declaration in a signature is to mean, apart from its own text.
#[derive(Clone)]
pub(super) enum Plan {
    /// As written. A type with no definition is of this kind.
    Own(TypeKind),
    /// As written, but it may be some type that is not known.
    Unsure,
    /// Another name for a type.
    Same(TypeFunction),
    /// A new type for typing, and the given one in the core.
    Hide(TypeFunction),
}

/// A type of the group that is being declared.
struct Declared {
    function: TypeFunction,
    /// Present if the type is new.
    tycon: Option<TyconId>,
}

impl Typer<'_> {
    pub(super) fn declare_types(&mut self, group: &ast::TypeGroup, plans: Vec<Plan>, from: u32) {
        let declarations = &group.declarations;
        let mut declared: Vec<Option<Declared>> = declarations.iter().map(|_| None).collect();
        let order = if group.recursive { alias_order(declarations) } else { None };
        if order.is_some() {
            // An alias that is used before its turn is cyclic.
            for declaration in declarations.iter().filter(|it| it.manifest.is_some()) {
                self.bind(Space::Type, &declaration.name.text, Entry::Unknown, from);
            }
        }
        for index in order.unwrap_or_else(|| (0..declarations.len()).collect()) {
            let head = self.declare_head(&declarations[index], &plans[index]);
            if group.recursive {
                let (name, entry) = (&declarations[index].name, Entry::Type(head.function.clone()));
                self.bind(Space::Type, &name.text, entry, from);
            }
            declared[index] = Some(head);
        }
        let declared: Vec<Declared> = declared.into_iter().flatten().collect();
        let mut tycons = Vec::new();
        for (declaration, head) in declarations.iter().zip(&declared) {
            if let Some(tycon) = head.tycon {
                self.define(declaration, tycon, head.function.body, &mut tycons);
            }
        }
        self.store.settle_variances(&tycons);
        for (declaration, head) in declarations.iter().zip(declared) {
            self.bind_parts(declaration, head.function.body, from);
            if !group.recursive {
                let entry = Entry::Type(head.function);
                self.bind(Space::Type, &declaration.name.text, entry, from);
            }
        }
        if group.derives {
            let veil = Veil::Derived(declarations.iter().flat_map(derived_words).collect());
            self.frames.push(self.cx.here.frame, None, Entry::Veil(veil), from, true);
        }
    }

    pub(super) fn new_type(
        &mut self,
        name: &str,
        span: Span,
        params: &[Ty],
        kind: TypeKind,
    ) -> TypeId {
        let (name, path) = (self.shared(name), self.cx.here.path.to_vec());
        let params = params.iter().map(|param| param.as_variable()).collect();
        self.program.types.push(core::TypeDef { name, path, span, params, kind });
        TypeId(self.program.types.len() as u32 - 1)
    }

    pub(super) fn new_tycon(
        &mut self,
        name: &str,
        params: Arc<[Ty]>,
        meaning: Meaning,
    ) -> (TyconId, TypeFunction) {
        let id = TyconId(self.store.tycons.len() as u32);
        let unit = self.cx.role.map(|_| &self.cx.name);
        let tycon = Tycon {
            path: unit.into_iter().chain(&*self.cx.here.path).cloned().collect(),
            name: self.shared(name),
            params: params.clone(),
            variances: vec![Variance::Covariant; params.len()],
            meaning,
            shape: Shape::Abstract,
            doubtful: matches!(meaning, Meaning::Hides(Ty::UNKNOWN)),
            applied: self.cx.here.copies > 0,
        };
        self.store.tycons.push(tycon);
        (id, TypeFunction { body: self.store.con(id, &params), params })
    }

    /// The type that a declaration or a `with type` equates its name with.
    pub(super) fn manifest(&mut self, declaration: &ast::TypeDeclaration) -> TypeFunction {
        let params: Arc<[Ty]> =
            declaration.parameters.iter().map(|_| self.store.generic()).collect();
        let body = match &declaration.manifest {
            Some(ty) if declaration.constraints.is_empty() => {
                self.with_parameters(&declaration.parameters, &params, |it| it.written_type(ty))
            }
            _ => Ty::UNKNOWN,
        };
        TypeFunction { params, body }
    }

    fn declare_head(&mut self, declaration: &ast::TypeDeclaration, plan: &Plan) -> Declared {
        let has_parts = matches!(
            declaration.definition,
            ast::TypeDefinition::Variant(_) | ast::TypeDefinition::Record(_)
        );
        let written = self.manifest(declaration);
        let is_equation = declaration.manifest.is_some() && (has_parts || !declaration.private);
        let is_unknown = |function: &TypeFunction| function.body == Ty::UNKNOWN;
        let (kind, doubtful) = match plan {
            Plan::Same(function) if !is_unknown(function) || !has_parts => {
                return Declared { function: function.clone(), tycon: None };
            }
            _ if !declaration.constraints.is_empty()
                || is_equation && (!is_unknown(&written) || !has_parts) =>
            {
                return Declared { function: written, tycon: None };
            }
            Plan::Hide(hidden) if !is_unknown(hidden) || !has_parts => {
                return self.declare_hiding(declaration, hidden.clone());
            }
            _ if !has_parts && (declaration.manifest.is_some() || matches!(plan, Plan::Unsure)) => {
                return self.declare_hiding(declaration, written);
            }
            Plan::Own(kind) => (kind.clone(), is_equation),
            _ => (TypeKind::Abstract, true),
        };
        let kind = match &declaration.definition {
            ast::TypeDefinition::Abstract => kind,
            ast::TypeDefinition::Extensible => TypeKind::Extensible,
            ast::TypeDefinition::Variant(cases) if cases.iter().any(is_generalized) => {
                TypeKind::Abstract
            }
            _ => TypeKind::Data(Vec::new()),
        };
        let name = &declaration.name;
        let meaning = Meaning::Own(self.new_type(&name.text, name.span, &written.params, kind));
        let (tycon, function) = self.new_tycon(&name.text, written.params, meaning);
        self.store.tycon_mut(tycon).doubtful = doubtful;
        Declared { function, tycon: Some(tycon) }
    }

    fn declare_hiding(
        &mut self,
        declaration: &ast::TypeDeclaration,
        hidden: TypeFunction,
    ) -> Declared {
        let name = &declaration.name;
        let meaning = Meaning::Hides(hidden.body);
        let (tycon, function) = self.new_tycon(&name.text, hidden.params, meaning);
        Declared { function, tycon: Some(tycon) }
    }

    /// Gives a new type its constructors or fields, and notes the type constructors made for it.
    fn define(
        &mut self,
        declaration: &ast::TypeDeclaration,
        tycon: TyconId,
        result: Ty,
        tycons: &mut Vec<TyconId>,
    ) {
        let Tycon { params, meaning, .. } = self.store.tycon(tycon);
        let (owner, meaning) = (Owner { params: params.clone(), result }, *meaning);
        let (name, names) = (&declaration.name, &declaration.parameters);
        let first_inline = self.store.tycons.len() as u32;
        let shape = match &declaration.definition {
            ast::TypeDefinition::Abstract | ast::TypeDefinition::Extensible => Shape::Abstract,
            ast::TypeDefinition::Record(fields) => {
                let fields = self.record_fields(fields, names, &owner);
                let constructor = match meaning {
                    Meaning::Own(id) => {
                        let id = self.new_constructor(
                            &name.text,
                            name.span,
                            id,
                            self.core_fields(&fields),
                        );
                        self.program.constructors[id.0 as usize].is_record = true;
                        Some(id)
                    }
                    Meaning::Hides(ty) => {
                        let hidden = self.store.head(ty).and_then(|id| self.store.record(id));
                        let names = || fields.iter().map(|field| field.name);
                        hidden
                            .filter(|it| it.fields.iter().map(|field| field.name).eq(names()))
                            .and_then(|it| it.constructor)
                    }
                };
                Shape::Record(Arc::new(Record { constructor, ty: result, fields }))
            }
            ast::TypeDefinition::Variant(cases) => {
                let is_gadt = cases.iter().any(is_generalized);
                let cases = cases.iter().map(|case| {
                    let symbol = self.symbol(&case.name.text);
                    let source = match meaning {
                        _ if is_gadt => Err(CaseKind::Unsupported("a GADT")),
                        Meaning::Own(id) => Ok(id),
                        Meaning::Hides(ty) => Err(self.kind_of(self.store.case_of(ty, symbol))),
                    };
                    self.declare_case(case, names, &owner, source)
                });
                Shape::Variant(cases.collect())
            }
        };
        self.store.tycon_mut(tycon).shape = shape;
        tycons.push(tycon);
        let is_inline = |id: &TyconId| self.store.tycon(*id).params == owner.params;
        tycons
            .extend((first_inline..self.store.tycons.len() as u32).map(TyconId).filter(is_inline));
    }

    /// Brings the constructors or fields that a declaration lists into scope, as those of `ty`.
    fn bind_parts(&mut self, declaration: &ast::TypeDeclaration, ty: Ty, from: u32) {
        let shape = self.store.head(ty).map(|id| (id, self.store.tycon(id).shape.clone()));
        match &declaration.definition {
            ast::TypeDefinition::Variant(cases) => {
                for (index, ast::ConstructorDeclaration { name, .. }) in cases.iter().enumerate() {
                    let symbol = self.symbol(&name.text);
                    let case = match &shape {
                        Some((_, Shape::Variant(known))) => known.get(index).copied(),
                        None if ty == Ty::UNIT => continue,
                        _ => None,
                    };
                    let case = case.filter(|&case| self.store.case(case).name == symbol);
                    let entry = case.map_or(Entry::Unknown, Entry::Constructor);
                    self.bind(Space::Constructor, &name.text, entry, from);
                }
            }
            ast::TypeDefinition::Record(fields) => {
                for (index, ast::FieldDeclaration { name, .. }) in fields.iter().enumerate() {
                    let symbol = Some(self.symbol(&name.text));
                    let entry = match &shape {
                        Some((id, Shape::Record(record)))
                            if record.fields.get(index).map(|it| it.name) == symbol =>
                        {
                            Entry::Field(*id, index)
                        }
                        _ => Entry::Unknown,
                    };
                    self.bind(Space::Field, &name.text, entry, from);
                }
            }
            ast::TypeDefinition::Abstract | ast::TypeDefinition::Extensible => {}
        }
    }
}

fn is_generalized(case: &ast::ConstructorDeclaration) -> bool {
    matches!(case.arguments, ast::ConstructorArguments::Unsupported(_))
}

/// The words from which derived values take their names.
fn derived_words(declaration: &ast::TypeDeclaration) -> Vec<String> {
    let mut words = vec![declaration.name.text.clone()];
    match &declaration.definition {
        ast::TypeDefinition::Record(fields) => {
            words.extend(fields.iter().map(|field| field.name.text.clone()));
        }
        ast::TypeDefinition::Variant(cases) => {
            words.extend(cases.iter().map(|case| case.name.text.to_lowercase()));
        }
        ast::TypeDefinition::Abstract | ast::TypeDefinition::Extensible => {}
    }
    words
}

/// An order in which each alias follows the types of its group that it names. `None` if the group
/// is one type that does not name itself in its equation.
fn alias_order(declarations: &[ast::TypeDeclaration]) -> Option<Vec<usize>> {
    fn named<'a>(ty: &'a ast::Type, names: &mut Vec<&'a str>) {
        match &ty.kind {
            ast::TypeKind::Named(path, args) => {
                names.extend(path.modules.is_empty().then_some(path.name.as_str()));
                args.iter().for_each(|arg| named(arg, names));
            }
            ast::TypeKind::Arrow(_, from, to) => [from, to].iter().for_each(|it| named(it, names)),
            ast::TypeKind::Tuple(parts) => parts.iter().for_each(|part| named(part, names)),
            ast::TypeKind::Labelled(fields) => fields.iter().for_each(|(_, it)| named(it, names)),
            ast::TypeKind::Alias(inner, _) => named(inner, names),
            _ => {}
        }
    }
    fn visit(index: usize, needs: &mut [Option<Vec<usize>>], order: &mut Vec<usize>) {
        if let Some(earlier) = needs[index].take() {
            earlier.into_iter().for_each(|other| visit(other, needs, order));
            order.push(index);
        }
    }
    let positions: FxHashMap<&str, usize> =
        declarations.iter().map(|it| it.name.text.as_str()).zip(0..).collect();
    let needs = declarations.iter().map(|declaration| {
        let mut names = Vec::new();
        declaration.manifest.iter().for_each(|ty| named(ty, &mut names));
        Some(names.iter().filter_map(|name| positions.get(name).copied()).collect::<Vec<_>>())
    });
    let (mut needs, mut order) = (needs.collect::<Vec<_>>(), Vec::new());
    if needs.iter().flatten().all(Vec::is_empty) {
        return None;
    }
    (0..needs.len()).for_each(|index| visit(index, &mut needs, &mut order));
    Some(order)
}
