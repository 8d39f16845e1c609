//! Types as they are written, to types.

use std::sync::Arc;

use super::Checker;
use crate::definitions::{BUILT_IN, Shape};
use crate::error::{Error, ErrorKind, Outcome, Place, count};
use crate::stack::deeper;
use crate::syntax::{self, TypeBody, TypeKind};
use crate::types::{Predicate, Signature, Type, TypeId};

/// The type variables that an annotation can name.
#[derive(Clone, Default)]
pub struct TypeScope {
    pub params: Vec<u32>,
    /// Whether a new name declares a variable.
    pub open: bool,
    /// Whether `?` is allowed.
    pub wildcards: bool,
    /// How each variable has been used: true if for the rest of a row.
    uses: Vec<(u32, bool)>,
}

impl TypeScope {
    pub fn closed(params: Vec<u32>) -> Self {
        Self { params, ..Self::default() }
    }

    pub fn opened(self) -> Self {
        Self { open: true, ..self }
    }
}

impl Checker<'_, '_> {
    pub fn new_param(&mut self, name: &str) -> u32 {
        self.defs.params.push(name.into());
        self.defs.params.len() as u32 - 1
    }

    pub fn resolve(&mut self, ty: &syntax::Type<'_>, scope: &mut TypeScope) -> Outcome<Type> {
        let fail = |message: &str| Err(Error::at(ErrorKind::Type, ty.place, message));
        deeper(|| match &ty.kind {
            TypeKind::Variable(name) => self.type_variable(name, false, ty.place, scope),
            TypeKind::Number(_) => fail("expected a type, but this is a number"),
            TypeKind::Wildcard if scope.wildcards => Ok(self.unknown()),
            TypeKind::Wildcard => fail("`?` stands only for a parameter of a formula"),
            TypeKind::Tuple(parts) => Ok(TypeId::TUPLE.of(self.resolve_all(parts, scope)?)),
            TypeKind::Named { name, args, params } => {
                let args = self.resolve_all(args, scope)?;
                self.named_type(name, args, params, ty.place, scope)
            }
            TypeKind::Rules { predicates, rest } => {
                let mut row = match rest.as_deref() {
                    Some(syntax::Type { kind: TypeKind::Variable(name), place }) => {
                        self.type_variable(name, true, *place, scope)?
                    }
                    _ => TypeId::CLOSED.plain(),
                };
                for (name, columns) in predicates.iter().rev() {
                    let columns = TypeId::COLUMNS.of(self.resolve_all(columns, scope)?);
                    let first = Predicate { name: name.text.into(), columns, place: name.place };
                    row = Type::Row(Arc::new(first), Arc::new(row));
                }
                Ok(TypeId::RULES.of([row]))
            }
        })
    }

    pub fn resolve_all(
        &mut self,
        types: &[syntax::Type<'_>],
        scope: &mut TypeScope,
    ) -> Outcome<Vec<Type>> {
        types.iter().map(|ty| self.resolve(ty, scope)).collect()
    }

    /// A parameter that is the width of a bit-vector or of a part of a float.
    pub fn width(&mut self, ty: &syntax::Type<'_>, scope: &mut TypeScope) -> Outcome<Type> {
        match ty.kind {
            TypeKind::Number(width) => Ok(Type::Number(width)),
            TypeKind::Wildcard | TypeKind::Variable(_) => self.resolve(ty, scope),
            _ => Err(Error::at(ErrorKind::Type, ty.place, "expected a width, as in `bv[32]`")),
        }
    }

    /// The two widths that one parameter stands for, as in `fp[32]`.
    pub fn float_size(&mut self, ty: &syntax::Type<'_>, wildcards: bool) -> Outcome<[Type; 2]> {
        let widths = match ty.kind {
            TypeKind::Number(size) => Type::float_widths(size),
            TypeKind::Wildcard if wildcards => Some([self.unknown(), self.unknown()]),
            _ => None,
        };
        let message = "the size of a float is 16, 32, 64 or 128";
        widths.ok_or_else(|| Error::at(ErrorKind::Type, ty.place, message))
    }

    /// The signature of a built-in. The variables named by `first` are quantified first.
    pub fn builtin_signature(&mut self, text: &str, first: &str) -> Outcome<Arc<Signature>> {
        let params = first.chars().map(|letter| self.new_param(&format!("'{letter}"))).collect();
        let mut scope = TypeScope::closed(params).opened();
        let mut args = self.resolve_all(&syntax::parse_types(text, BUILT_IN)?, &mut scope)?;
        let result = args.pop().expect("a list of types is not empty");
        Ok(Arc::new(Signature { quantified: scope.params, args, result }))
    }

    /// Resolves an alias, if that is still to do.
    pub fn resolve_alias(&mut self, id: TypeId) -> Outcome<()> {
        if let Some(syntax::TypeDeclaration { body: TypeBody::Alias(body), .. }) =
            self.aliases.remove(&id)
        {
            let ty = self.resolve(body, &mut TypeScope::closed(self.defs.ty(id).params.clone()))?;
            self.require_small(&ty).map_err(|error| error.or_at(body.place))?;
            self.defs.types[id.0 as usize].shape = Shape::Alias(ty);
        }
        Ok(())
    }

    fn type_variable(
        &mut self,
        name: &str,
        ends_row: bool,
        place: Place,
        scope: &mut TypeScope,
    ) -> Outcome<Type> {
        let named = |id: &u32| *self.defs.params[*id as usize] == *name;
        let id = match scope.params.iter().copied().find(named) {
            Some(id) => id,
            None if scope.open => {
                let id = self.new_param(name);
                scope.params.push(id);
                id
            }
            None => {
                let message = format!("the type variable `{name}` is not a parameter here");
                return Err(Error::at(ErrorKind::Type, place, message));
            }
        };
        if scope.uses.contains(&(id, !ends_row)) {
            let message = format!("`{name}` stands both for a type and for more predicates");
            return Err(Error::at(ErrorKind::Type, place, message));
        }
        scope.uses.push((id, ends_row));
        Ok(Type::Param(id))
    }

    fn named_type(
        &mut self,
        name: &str,
        args: Vec<Type>,
        params: &[syntax::Type<'_>],
        place: Place,
        scope: &mut TypeScope,
    ) -> Outcome<Type> {
        let fail = |kind, message: String| Err(Error::at(kind, place, message));
        match (name, &args[..], params) {
            ("i32", [], []) => return Ok(self.i32.clone()),
            ("i64", [], []) => return Ok(Type::bit_vector(64)),
            ("fp32", [], []) => return Ok(Type::float(32)),
            ("fp64", [], []) => return Ok(Type::float(64)),
            ("bv", [], [width]) => return Ok(TypeId::BV.of([self.width(width, scope)?])),
            ("fp", [], [size]) => return Ok(TypeId::FP.of(self.float_size(size, scope.wildcards)?)),
            ("fp", [], [e, s]) => {
                return Ok(TypeId::FP.of([self.width(e, scope)?, self.width(s, scope)?]));
            }
            ("bv" | "fp", ..) => return fail(ErrorKind::Type, format!("write `{name}[WIDTH]`")),
            _ => {}
        }
        let Some(&(id, _)) = self.defs.type_names.get(name) else {
            return fail(ErrorKind::Name, format!("there is no type `{name}`"));
        };
        self.resolve_alias(id)?;
        let definition = self.defs.ty(id);
        if !params.is_empty() {
            return fail(ErrorKind::Type, format!("the type `{name}` has nothing in brackets"));
        }
        if definition.params.len() != args.len() {
            let wanted = count(definition.params.len(), "argument");
            let message = format!("the type `{name}` takes {wanted}, but has {}", args.len());
            return fail(ErrorKind::Type, message);
        }
        match &definition.shape {
            Shape::Pending => fail(ErrorKind::Type, format!("the alias `{name}` contains itself")),
            Shape::Alias(body) => {
                let ty = body.substitute(&definition.params, &args);
                self.require_small(&ty).map_err(|error| error.or_at(place))?;
                Ok(ty)
            }
            _ if matches!(id, TypeId::SMT | TypeId::SYM) => Ok(id.of([args[0].erased()])),
            _ => Ok(id.of(args)),
        }
    }
}
