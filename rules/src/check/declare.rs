//! Declarations. They may come in any order, and from any part.

use std::sync::Arc;

use super::Checker;
use super::annotation::TypeScope;
use crate::definitions::{
    BUILT_IN, Function, MAX_COLUMNS, Meaning, Origin, Relation, Role, Shape, TypeDefinition,
};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::Symbol;
use crate::syntax::{self, Header, Item, Name, TypeBody, TypeDeclaration};
use crate::types::{PRIMITIVES, Signature, Type, TypeId};

const NOWHERE: Place = Place { part: BUILT_IN, start: 0, end: 0 };

impl<'a> Checker<'a, '_> {
    /// Declares everything, and checks the functions.
    pub fn declare(&mut self, items: &'a [Item<'a>]) -> Outcome<()> {
        self.declare_primitives()?;
        let mut types = vec![];
        for item in items {
            if let Item::Type(declaration) = item {
                types.push((self.declare_type(declaration)?, declaration));
            }
        }
        for (id, declaration) in types {
            self.define_type(id, declaration)?;
        }
        let mut groups = vec![];
        for item in items {
            match item {
                Item::Relation { name, annotations, columns } => {
                    self.declare_relation(*name, annotations, columns)?;
                }
                Item::Uninterpreted(header) => self.declare_uninterpreted(header)?,
                Item::HostFunction(header) => self.declare_host_function(header)?,
                Item::Functions(group) => groups.push(self.declare_functions(group)?),
                _ => {}
            }
        }
        self.top_level_functions(groups)
    }

    pub fn name(&mut self, name: Name<'_>, meaning: Meaning) -> Outcome<()> {
        match self.defs.names.insert(name.text.into(), (meaning, name.place)) {
            Some((_, first)) => Err(twice(name, first)),
            None => Ok(()),
        }
    }

    fn declare_primitives(&mut self) -> Outcome<()> {
        let any = self.new_param("'a");
        for (id, (name, arity)) in (0..).zip(PRIMITIVES) {
            let name: Arc<str> = name.into();
            self.defs.type_names.insert(name.clone(), (TypeId(id), NOWHERE));
            let params = vec![any; arity];
            self.defs.types.push(TypeDefinition { name, params, shape: Shape::Primitive });
        }
        let truth = Signature { quantified: vec![], args: vec![], result: TypeId::BOOL.plain() };
        let truth = Arc::new(truth);
        // A tuple's type is made where it is used, so this signature is not read.
        self.defs.add_constructor("tuple".into(), Role::Tuple, truth.clone());
        for text in ["false", "true"] {
            let symbol = self.defs.add_constructor(text.into(), Role::Variant, truth.clone());
            self.name(Name { text, place: NOWHERE }, Meaning::Constructor(symbol))?;
        }
        Ok(())
    }

    fn declare_type(&mut self, declaration: &'a TypeDeclaration<'a>) -> Outcome<TypeId> {
        let (id, name) = (TypeId(self.defs.types.len() as u32), declaration.name);
        if matches!(name.text, "i32" | "i64" | "fp32" | "fp64") {
            return Err(twice(name, NOWHERE));
        }
        if let Some((_, first)) = self.defs.type_names.insert(name.text.into(), (id, name.place)) {
            return Err(twice(name, first));
        }
        let shape = match declaration.body {
            TypeBody::Alias(_) => {
                self.aliases.insert(id, declaration);
                Shape::Pending
            }
            TypeBody::Sort => Shape::Sort,
            TypeBody::Host => Shape::Host,
            TypeBody::Variants(_) | TypeBody::Record(_) => Shape::Data(vec![]),
        };
        distinct(declaration.params.iter().copied())?;
        let params = declaration.params.iter().map(|param| self.new_param(param.text)).collect();
        self.defs.types.push(TypeDefinition { name: name.text.into(), params, shape });
        Ok(id)
    }

    fn define_type(&mut self, id: TypeId, declaration: &TypeDeclaration<'_>) -> Outcome<()> {
        let params = self.defs.ty(id).params.clone();
        let result = id.of(params.iter().copied().map(Type::Param).collect::<Vec<_>>());
        let mut scope = TypeScope::closed(params.clone());
        let signature =
            |args| Arc::new(Signature { quantified: params.clone(), args, result: result.clone() });
        let mut symbols: Vec<Symbol> = vec![];
        match &declaration.body {
            TypeBody::Variants(variants) => {
                for (name, args) in variants {
                    let ty = signature(self.resolve_all(args, &mut scope)?);
                    let symbol = self.defs.add_constructor(name.text.into(), Role::Variant, ty);
                    self.name(*name, Meaning::Constructor(symbol))?;
                    symbols.push(symbol);
                }
            }
            TypeBody::Record(fields) => {
                let args = fields.iter().map(|(_, ty)| self.resolve(ty, &mut scope));
                let ty = signature(args.collect::<Outcome<_>>()?);
                let role =
                    Role::Record(fields.iter().map(|(label, _)| label.text.into()).collect());
                let symbol = self.defs.add_constructor(declaration.name.text.into(), role, ty);
                for (index, (label, _)) in fields.iter().enumerate() {
                    self.name(*label, Meaning::Label(symbol, index))?;
                }
                symbols.push(symbol);
            }
            _ => return self.resolve_alias(id),
        }
        self.defs.types[id.0 as usize].shape = Shape::Data(symbols);
        Ok(())
    }

    fn declare_relation(
        &mut self,
        name: Name<'_>,
        annotations: &[Name<'_>],
        columns: &[syntax::Type<'_>],
    ) -> Outcome<()> {
        check_arity(name.text, columns.len(), name.place)?;
        let mut relation = Relation::new(name.text.into(), columns.len(), Origin::Declared);
        relation.columns = self.resolve_all(columns, &mut TypeScope::default())?;
        for annotation in annotations {
            let fail = |message| Err(Error::at(ErrorKind::Name, annotation.place, message));
            let has_strategy = relation.extensional || relation.top_down.is_some();
            match annotation.text {
                "disk" => relation.disk = true,
                "edb" | "topdown" | "bottomup" if has_strategy => {
                    return fail("a relation has just one of `@edb`, `@topdown` and `@bottomup`");
                }
                "edb" => relation.extensional = true,
                "topdown" | "bottomup" => relation.top_down = Some(annotation.text == "topdown"),
                _ => return fail("expected `@edb`, `@disk`, `@topdown` or `@bottomup`"),
            }
        }
        match self.defs.names.get(name.text) {
            Some(&(Meaning::Relation(id), first)) if first.part != name.place.part => {
                // Each part may declare what it uses. One part's input may be another's output.
                let earlier = self.defs.relations[id].clone();
                let [here, there] =
                    [&relation, &earlier].map(|it| TypeId::COLUMNS.of(&*it.columns));
                if self.fit(&here, &there, name.place).is_err() {
                    let show = |ty| format!("`{}{}`", name.text, self.defs.show(ty));
                    let message = format!("{} clashes with {}", show(&here), show(&there));
                    let error = Error::at(ErrorKind::Type, name.place, message);
                    return Err(error.label(first, "declared here too"));
                }
                let merged = &mut self.defs.relations[id];
                merged.extensional &= relation.extensional;
                merged.disk |= relation.disk;
                merged.top_down = merged.top_down.or(relation.top_down);
                Ok(())
            }
            _ => {
                let id = self.defs.add_relation(relation);
                self.name(name, Meaning::Relation(id))
            }
        }
    }

    fn header(&mut self, header: &Header<'_>) -> Outcome<Arc<Signature>> {
        let mut scope = TypeScope::default();
        let args = self.resolve_all(&header.args, &mut scope)?;
        let result = self.resolve(&header.result, &mut scope)?;
        Ok(Arc::new(Signature { quantified: vec![], args, result }))
    }

    fn declare_uninterpreted(&mut self, header: &Header<'_>) -> Outcome<()> {
        let signature = self.header(header)?;
        let written = header.args.iter().chain([&header.result]);
        for (ty, written) in signature.args.iter().chain([&signature.result]).zip(written) {
            if ty.head() != Some(TypeId::SMT) {
                let message = "an uninterpreted function takes and gives formulas";
                let advice = format!("write `{}`", self.show(&TypeId::SMT.of([ty.erased()])));
                return Err(Error::at(ErrorKind::Type, written.place, message).note(advice));
            }
            self.require_sort(ty, written.place)?;
        }
        let name = header.name;
        let symbol = self.defs.add_constructor(name.text.into(), Role::Uninterpreted, signature);
        self.name(name, Meaning::Constructor(symbol))
    }

    fn declare_host_function(&mut self, header: &Header<'_>) -> Outcome<()> {
        let function = Function::declared(header.name.text, self.header(header)?, false);
        self.defs.functions.push(function);
        self.name(header.name, Meaning::Function(self.defs.functions.len() - 1))
    }
}

pub fn check_arity(name: &str, arity: usize, place: Place) -> Outcome<()> {
    if arity > MAX_COLUMNS {
        let message = format!("`{name}` has more than {MAX_COLUMNS} columns");
        return Err(Error::at(ErrorKind::Type, place, message).note("group some in a tuple"));
    }
    Ok(())
}

/// Requires that no name, other than `_`, comes twice.
pub fn distinct<'a>(names: impl Iterator<Item = Name<'a>> + Clone) -> Outcome<()> {
    for (index, name) in names.clone().enumerate().filter(|(_, name)| name.text != "_") {
        if let Some(first) = names.clone().take(index).find(|other| other.text == name.text) {
            return Err(twice(name, first.place));
        }
    }
    Ok(())
}

fn twice(name: Name<'_>, first: Place) -> Box<Error> {
    let error = |what| Error::at(ErrorKind::Name, name.place, format!("`{}` is {what}", name.text));
    match first.part {
        BUILT_IN => error("built in").note("choose another name"),
        _ => error("defined twice").label(first, "also defined here"),
    }
}
