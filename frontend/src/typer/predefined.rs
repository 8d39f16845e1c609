//! The types and constructors that no file defines.

use std::sync::Arc;

use catalyst_syntax::Span;

use super::Typer;
use crate::core::{ConstructorId, Field, TypeId, TypeKind};
use crate::env::{Entry, FrameId, NO_REGION, Space};
use crate::types::{
    Case, CaseKind, Meaning, Record, RecordField, Shape, Store, Ty, TyconId, TypeFunction, Variance,
};

#[derive(Debug, Default)]
pub(super) struct Predefined {
    pub frame: FrameId,
    /// The type of each built-in type constructor, applied to its parameters.
    types: Vec<Ty>,
    /// What the library's `stdlib.ml` exports, once it is read.
    pub pervasives: Option<FrameId>,
    /// The number of type constructors and of constructors up to the end of `stdlib.ml`.
    pub basic_tycons: usize,
    pub basic_cases: usize,
}

/// In the order of the constants of [`TypeId`].
const TYPES: &[(&str, &[Variance])] = &[
    ("int", &[]),
    ("bool", &[]),
    ("char", &[]),
    ("string", &[]),
    ("bytes", &[]),
    ("float", &[]),
    ("array", &[Variance::Invariant]),
    ("lazy_t", &[Variance::Covariant]),
    ("exn", &[]),
    ("list", &[Variance::Covariant]),
    ("option", &[Variance::Covariant]),
    ("ref", &[Variance::Invariant]),
    ("int32", &[]),
    ("int64", &[]),
    ("nativeint", &[]),
    ("floatarray", &[]),
    ("extension_constructor", &[]),
    ("format6", &[Variance::Invariant; 6]),
];

impl Typer<'_> {
    pub(super) fn predefine(&mut self) {
        *self.store = Store::new();
        let frame = self.frames.add(None, NO_REGION, Span::default());
        self.session.predefined.frame = frame;
        self.cx.here.frame = frame;
        for (name, variances) in TYPES {
            let params: Arc<[Ty]> = variances.iter().map(|_| self.store.generic()).collect();
            let id = TypeId(self.program.types.len() as u32);
            let kind = match id {
                TypeId::EXN => TypeKind::Extensible,
                _ if id > TypeId::NATIVEINT => TypeKind::Abstract,
                _ => TypeKind::Builtin,
            };
            self.new_type(name, Span::default(), &params, kind);
            let (tycon, function) = self.new_tycon(name, params, Meaning::Own(id));
            self.store.tycon_mut(tycon).variances = variances.to_vec();
            self.session.predefined.types.push(function.body);
            self.bind(Space::Type, name, Entry::Type(function), 0);
        }
        self.bind(Space::Type, "unit", Entry::Type(TypeFunction::constant(Ty::UNIT)), 0);
        self.predefine_formats();
        self.predefine_variants();
        self.predefine_reference();
    }

    /// A built-in type that has no parameter.
    pub(super) fn builtin(&self, id: TypeId) -> Ty {
        self.session.predefined.types[id.0 as usize]
    }

    pub(super) fn builtin_of(&mut self, id: TypeId, arg: Ty) -> Ty {
        self.store.con(TyconId(id.0), &[arg])
    }

    fn predefine_formats(&mut self) {
        let format6 = TyconId(TYPES.len() as u32 - 1);
        let [a, b, c, d] = [(); 4].map(|()| self.store.generic());
        for (name, params, last) in [("format4", &[a, b, c, d][..], d), ("format", &[a, b, c], c)] {
            let body = self.store.con(format6, &[a, b, c, c, c, last]);
            self.bind(
                Space::Type,
                name,
                Entry::Type(TypeFunction { params: params.into(), body }),
                0,
            );
        }
    }

    fn predefine_variants(&mut self) {
        let param = |id: TypeId| self.store.tycon(TyconId(id.0)).params[0];
        let cons = vec![param(TypeId::LIST), self.builtin(TypeId::LIST)];
        let variants = [
            (TypeId::BOOL, [("false", vec![]), ("true", vec![])]),
            (TypeId::LIST, [("[]", vec![]), ("::", cons)]),
            (TypeId::OPTION, [("None", vec![]), ("Some", vec![param(TypeId::OPTION)])]),
        ];
        for (owner, constructors) in variants {
            let cases = constructors.map(|(name, args)| {
                let kind = match owner {
                    TypeId::BOOL => CaseKind::Bool(name == "true"),
                    _ => {
                        let fields = args.iter().map(|&arg| positional(arg)).collect();
                        CaseKind::Plain(self.new_constructor(name, Span::default(), owner, fields))
                    }
                };
                self.predefine_case(name, kind, args, self.builtin(owner))
            });
            self.store.tycon_mut(TyconId(owner.0)).shape = Shape::Variant(cases.into());
        }
        self.predefine_case("()", CaseKind::Unit, vec![], Ty::UNIT);
    }

    fn predefine_case(
        &mut self,
        name: &str,
        kind: CaseKind,
        args: Vec<Ty>,
        result: Ty,
    ) -> crate::types::CaseId {
        let case = Case { name: self.symbol(name), kind, args: args.into(), result };
        let case = self.store.add_case(case);
        self.bind(Space::Constructor, name, Entry::Constructor(case), 0);
        case
    }

    fn predefine_reference(&mut self) {
        let tycon = TyconId(TypeId::REF.0);
        let ty = self.store.tycon(tycon).params[0];
        let fields = vec![RecordField { name: self.symbol("contents"), ty, mutable: true }];
        let id =
            self.new_constructor("ref", Span::default(), TypeId::REF, self.core_fields(&fields));
        debug_assert_eq!(id, ConstructorId::REF);
        self.program.constructors[id.0 as usize].is_record = true;
        let record = Record { constructor: Some(id), ty: self.builtin(TypeId::REF), fields };
        self.store.tycon_mut(tycon).shape = Shape::Record(Arc::new(record));
        self.bind(Space::Field, "contents", Entry::Field(tycon, 0), 0);
    }
}

pub(super) fn positional(ty: Ty) -> Field {
    Field { name: None, ty: ty.placeholder(), mutable: false }
}
