//! Written types to inference types.

use catalyst_syntax::ast;

use super::Typer;
use super::mentions::Mentions;
use crate::core::TypeId;
use crate::env::{Entry, Space};
use crate::types::{GENERIC, Passing, Ty};

/// The named variables of the current definition or declaration.
#[derive(Default)]
pub(super) struct TypeVariables {
    pub named: Vec<(String, Ty)>,
    /// The level of new ones. With none, as in a type's definition, they are unknown types.
    pub level: Option<u32>,
}

impl Typer<'_> {
    /// The type in an annotation.
    pub(super) fn annotation(&mut self, ty: &ast::Type) -> Ty {
        let ty = self.written_type(ty);
        self.store.specialize(ty, &[], &[])
    }

    /// The type of a `val` or an `external`.
    pub(super) fn scheme(&mut self, ty: &ast::Type) -> Ty {
        let variables = TypeVariables { named: Vec::new(), level: Some(GENERIC) };
        self.with_type_variables(variables, |typer| match &ty.kind {
            ast::TypeKind::Poly { body, .. } => typer.written_type(body),
            _ => typer.written_type(ty),
        })
    }

    /// Runs `read` where only the parameters of a type are in scope.
    pub(super) fn with_parameters<T>(
        &mut self,
        names: &[Option<ast::Name>],
        params: &[Ty],
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let named = names.iter().zip(params);
        let named = named.filter_map(|(name, &ty)| Some((name.as_ref()?.text.clone(), ty)));
        self.with_type_variables(TypeVariables { named: named.collect(), level: None }, read)
    }

    pub(super) fn passing(&mut self, label: &ast::Label) -> Passing {
        match label {
            ast::Label::Positional => Passing::Positional,
            ast::Label::Labelled(name) => Passing::Named(self.symbol(name)),
            ast::Label::Optional(name) => Passing::Optional(self.symbol(name)),
        }
    }

    /// It may have unknown parts.
    pub(super) fn written_type(&mut self, ty: &ast::Type) -> Ty {
        match &ty.kind {
            ast::TypeKind::Any => match self.cx.type_variables.level {
                Some(GENERIC) => self.store.generic(),
                Some(_) => self.store.fresh(),
                None => Ty::UNKNOWN,
            },
            ast::TypeKind::Variable(name) => {
                let variable = self.type_variable(name);
                if name.starts_with('\'') {
                    self.require_equality(variable, ty.span);
                }
                variable
            }
            ast::TypeKind::Labelled(fields) => self.labelled_type(fields),
            ast::TypeKind::Arrow(label, from, to) => {
                let (passing, mut from) = (self.passing(label), self.written_type(from));
                if passing.is_optional() {
                    from = self.builtin_of(TypeId::OPTION, from);
                }
                let to = self.written_type(to);
                self.store.arrow(passing, from, to)
            }
            ast::TypeKind::Tuple(parts) => {
                let parts = self.written_types(parts);
                self.store.tuple(&parts)
            }
            ast::TypeKind::Named(path, args) => self.named_type(path, args),
            ast::TypeKind::Alias(inner, name) => self.aliased_type(inner, name),
            ast::TypeKind::Poly { .. } | ast::TypeKind::Unsupported(_) => {
                self.note_package_types(&Mentions::of_type(ty));
                // It may mention any of them.
                self.taint_named_variables();
                Ty::UNKNOWN
            }
        }
    }

    /// For where text that is not typed with this definition may name them too.
    pub(super) fn taint_named_variables(&mut self) {
        self.cx.type_variables.named.iter().for_each(|(_, ty)| self.store.taint(*ty));
    }

    pub(super) fn written_types(&mut self, types: &[ast::Type]) -> Vec<Ty> {
        types.iter().map(|ty| self.written_type(ty)).collect()
    }

    pub(super) fn with_type_variables<T>(
        &mut self,
        variables: TypeVariables,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.cx.type_variables, variables);
        let result = read(self);
        self.cx.type_variables = outer;
        result
    }

    fn known_variable(&self, name: &str) -> Option<Ty> {
        self.cx.type_variables.named.iter().rfind(|(known, _)| known == name).map(|(_, ty)| *ty)
    }

    fn type_variable(&mut self, name: &str) -> Ty {
        if let Some(ty) = self.known_variable(name) {
            return ty;
        }
        let Some(level) = self.cx.type_variables.level else { return Ty::UNKNOWN };
        let current = std::mem::replace(&mut self.store.level, level);
        let ty = self.store.fresh();
        self.store.level = current;
        self.cx.type_variables.named.push((name.to_owned(), ty));
        ty
    }

    fn aliased_type(&mut self, inner: &ast::Type, name: &str) -> Ty {
        if self.cx.type_variables.level.is_some_and(|level| level != GENERIC) {
            let (ty, variable) = (self.annotation(inner), self.type_variable(name));
            self.store.doubt |= !self.store.unify(variable, ty);
            return ty;
        }
        let ty = self.written_type(inner);
        match self.known_variable(name) {
            Some(variable) => self.store.taint(variable),
            None => self.cx.type_variables.named.push((name.to_owned(), ty)),
        }
        ty
    }

    fn named_type(&mut self, path: &ast::Path, written: &[ast::Type]) -> Ty {
        let found = self.resolve(Space::Type, path);
        let mut args = self.written_types(written);
        match found.entry {
            Some(Entry::Type(function))
                if !found.veiled || self.keeps_its_meaning(path, function.body) =>
            {
                let arity = function.params.len();
                if let [ast::Type { kind: ast::TypeKind::Any, .. }] = written {
                    args.extend((1..arity).map(|_| self.written_type(&written[0])));
                }
                if args.len() == arity {
                    return self.store.apply(&function, &args);
                }
                if !found.veiled {
                    let given = args.len();
                    let message =
                        format!("the type `{path}` takes {arity} argument(s), not {given}");
                    self.report_error(path.span, message);
                }
            }
            None if !found.open_ended => {
                let failure = self.unbound("type", path);
                self.report(failure.diagnostic);
            }
            _ => {}
        }
        args.into_iter().for_each(|arg| self.store.taint(arg));
        self.number_type(path).filter(|_| written.is_empty()).unwrap_or(Ty::UNKNOWN)
    }

    /// Whether the path is the own name of a basic type, and so outlasts an unknown `open`.
    fn keeps_its_meaning(&self, path: &ast::Path, ty: Ty) -> bool {
        let name = self.store.head(ty).map_or("unit", |id| &self.store.tycon(id).name);
        path.modules.is_empty() && path.name == name && self.is_basic(ty)
    }
}
