//! Declarations of constructors, record fields and exceptions.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::Typer;
use super::mentions::Mentions;
use super::predefined::positional;
use super::signatures::Reading;
use crate::core::{self, ConstructorId, Statement, TypeId, TypeKind};
use crate::env::{Entry, Module, Space, Within};
use crate::types::{Case, CaseId, CaseKind, Meaning, Record, RecordField, Shape, Ty};

/// The type that a constructor is added to.
pub(super) struct Owner {
    pub params: Arc<[Ty]>,
    pub result: Ty,
}

const UNKNOWN_CASE: CaseKind =
    CaseKind::Unsupported("a constructor whose definition was not found");

impl Typer<'_> {
    /// An exception, or with `extension` a constructor of another extensible type. `reading` is
    /// that of the signature that it is in.
    pub(super) fn declare_extension(
        &mut self,
        declaration: &ast::ConstructorDeclaration,
        extension: Option<&ast::TypeExtension>,
        reading: Option<&Reading>,
        out: &mut Vec<Statement>,
    ) {
        let name = &declaration.name;
        let names = extension.map_or(&[][..], |it| &it.parameters);
        let entry = match (self.extended(extension), reading.and_then(Reading::module)) {
            (None, _) => Entry::Unknown,
            (Some((owner, id)), Some(module)) => {
                let kind = self.case_in(module, &name.text, id);
                Entry::Constructor(self.declare_case(declaration, names, &owner, Err(kind)))
            }
            (Some((owner, id)), None) => {
                let (case, same_as) = match &declaration.arguments {
                    ast::ConstructorArguments::Rebind(path) => self.rebind(name, path),
                    _ => (Some(self.declare_case(declaration, names, &owner, Ok(id))), None),
                };
                let constructor = case.and_then(|case| self.store.case(case).kind.constructor());
                // What a signature alone declares may be another name for any exception.
                let constructor = constructor.filter(|_| {
                    !matches!(reading, Some(Reading::Parameter | Reading::Declaration))
                });
                out.extend(constructor.map(|it| Statement::Exception { constructor: it, same_as }));
                case.map_or(Entry::Unknown, Entry::Constructor)
            }
        };
        self.bind(Space::Constructor, &name.text, entry, declaration.span.start);
    }

    pub(super) fn new_constructor(
        &mut self,
        name: &str,
        span: Span,
        owner: TypeId,
        fields: Vec<core::Field>,
    ) -> ConstructorId {
        let (id, name) = (ConstructorId(self.program.constructors.len() as u32), self.shared(name));
        self.program.constructors.push(core::Constructor {
            name,
            span,
            owner,
            is_record: false,
            fields,
        });
        match &mut self.program.types[owner.0 as usize].kind {
            TypeKind::Data(constructors) => constructors.push(id),
            TypeKind::Extensible => {}
            kind => *kind = TypeKind::Data(vec![id]),
        }
        id
    }

    pub(super) fn core_fields(&self, fields: &[RecordField]) -> Vec<core::Field> {
        let field = |field: &RecordField| core::Field {
            name: Some(self.frames.symbols.text(field.name).clone()),
            ty: field.ty.placeholder(),
            mutable: field.mutable,
        };
        fields.iter().map(field).collect()
    }

    pub(super) fn record_fields(
        &mut self,
        fields: &[ast::FieldDeclaration],
        names: &[Option<ast::Name>],
        owner: &Owner,
    ) -> Vec<RecordField> {
        self.with_parameters(names, &owner.params, |typer| {
            let field = |field: &ast::FieldDeclaration| RecordField {
                name: typer.symbol(&field.name.text),
                ty: typer.written_type(&field.ty),
                mutable: field.mutable,
            };
            fields.iter().map(field).collect()
        })
    }

    /// `source` is the type to add a new constructor to, or else what the constructor stands for.
    pub(super) fn declare_case(
        &mut self,
        declaration: &ast::ConstructorDeclaration,
        names: &[Option<ast::Name>],
        owner: &Owner,
        source: Result<TypeId, CaseKind>,
    ) -> CaseId {
        let name = &declaration.name;
        let kind_for =
            |typer: &mut Self, fields: Vec<core::Field>, kind: fn(_) -> CaseKind| match source {
                Ok(id) => kind(typer.new_constructor(&name.text, name.span, id, fields)),
                Err(known) => match known.constructor() {
                    Some(id) if typer.program.constructor(id).fields.len() != fields.len() => {
                        UNKNOWN_CASE
                    }
                    _ => known,
                },
            };
        let (kind, args) = match &declaration.arguments {
            ast::ConstructorArguments::Tuple(args) => {
                let args = self.with_parameters(names, &owner.params, |it| it.written_types(args));
                let fields = self.fields_of_argument(&args);
                let fields =
                    fields.unwrap_or_else(|| args.iter().map(|&it| positional(it)).collect());
                (kind_for(self, fields, CaseKind::Plain), args)
            }
            ast::ConstructorArguments::Record(fields) => {
                let fields = self.record_fields(fields, names, owner);
                let core_fields = self.core_fields(&fields);
                let kind = kind_for(self, core_fields, CaseKind::Inline);
                let meaning = Meaning::Hides(owner.result);
                let (id, inline) = self.new_tycon(&name.text, owner.params.clone(), meaning);
                let record = Record { constructor: kind.constructor(), ty: inline.body, fields };
                self.store.tycon_mut(id).shape = Shape::Record(Arc::new(record));
                (kind, vec![inline.body])
            }
            ast::ConstructorArguments::Rebind(_) => (UNKNOWN_CASE, vec![]),
            ast::ConstructorArguments::Unsupported(code) => {
                self.note_package_types(&Mentions::of_constructor_type(code));
                (CaseKind::Unsupported("a GADT"), vec![Ty::UNKNOWN])
            }
        };
        let case =
            Case { name: self.symbol(&name.text), kind, args: args.into(), result: owner.result };
        self.store.add_case(case)
    }

    fn extended(&mut self, extension: Option<&ast::TypeExtension>) -> Option<(Owner, TypeId)> {
        let mut ty = self.builtin(TypeId::EXN);
        if let Some(extension) = extension {
            let found = self.resolve(Space::Type, &extension.path);
            let Some(Entry::Type(function)) = found.entry.filter(|_| !found.veiled) else {
                return None;
            };
            ty = function.body;
        }
        let head = self.store.head(ty)?;
        let params = self.store.tycon(head).params.clone();
        let result = self.store.con(head, &params);
        let revealed = self.store.reveal(result);
        let Meaning::Own(id) = self.store.tycon(self.store.head(revealed)?).meaning else {
            return None;
        };
        let is_extensible = matches!(self.program.type_def(id).kind, TypeKind::Extensible);
        is_extensible.then_some((Owner { params, result }, id))
    }

    /// The module's constructor of the type `owner`. Another type may have a later one of that name.
    fn case_in(&self, module: &Module, name: &str, owner: TypeId) -> CaseKind {
        let Module::Structure(frame) = module else { return UNKNOWN_CASE };
        let may_be_it = &mut |entry: &Entry| {
            let Entry::Constructor(case) = entry else { return true };
            let constructor = self.store.case(*case).kind.constructor();
            constructor.is_none_or(|id| self.program.constructor(id).owner == owner)
        };
        let found =
            self.frames.find_if(Within::Exports(*frame), Space::Constructor, name, may_be_it);
        self.kind_of(match found.entry {
            Some(Entry::Constructor(case)) if !found.veiled => Some(*case),
            _ => None,
        })
    }

    pub(super) fn kind_of(&self, case: Option<CaseId>) -> CaseKind {
        case.map_or(UNKNOWN_CASE, |case| self.store.case(case).kind)
    }

    /// `exception name = path`: the new constructor, and the one that it is the same as.
    fn rebind(
        &mut self,
        name: &ast::Name,
        path: &ast::Path,
    ) -> (Option<CaseId>, Option<ConstructorId>) {
        let found = self.resolve(Space::Constructor, path);
        let Some(Entry::Constructor(case)) = found.entry.filter(|_| !found.veiled) else {
            return (None, None);
        };
        let case = self.store.case(case).clone();
        let CaseKind::Plain(old) = case.kind else { return (None, None) };
        let core::Constructor { owner, fields, .. } = self.program.constructor(old).clone();
        let kind = CaseKind::Plain(self.new_constructor(&name.text, name.span, owner, fields));
        let case = Case { name: self.symbol(&name.text), kind, ..case };
        (Some(self.store.add_case(case)), Some(old))
    }
}
