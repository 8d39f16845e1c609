//! Constructors, records and their fields.

use catalyst_frontend::Place;
use catalyst_frontend::core::{Constructor, ConstructorId, Type, TypeKind};
use catalyst_syntax::{Diagnostic, Span};

use super::calls::{spread, wrong_count};
use super::context::{Context, distinct, sort_error};
use super::expr::field_values;
use super::{Failure, Result};
use crate::logic::{Term, TermKind};
use crate::syntax::ast::{Expr, ExprKind, Word};
use crate::{codes, hint};

impl<'a> Context<'_, 'a> {
    /// That of the expected type if it has one of this name, then the one in scope, then the last
    /// in the file.
    pub fn constructor(&self, word: &Word, hint: Option<&Type>) -> Option<ConstructorId> {
        let (modules, name) = word.split();
        let is_it =
            |constructor: &Constructor| !constructor.is_record && *constructor.name == *name;
        let in_scope =
            self.places().flat_map(|at| self.all.scopes.constructors(at, &modules, name));
        let in_file = self.in_file().filter(|_| modules.is_empty() && word.is_capitalised());
        let mut all = self.of_type(hint).chain(in_scope).chain(in_file);
        let found = all.find(|&id| is_it(self.all.program.constructor(id)));
        found.or(match &*word.text {
            "nil" => Some(ConstructorId::NIL),
            "None" | "NONE" => Some(ConstructorId::NONE),
            "Some" | "SOME" => Some(ConstructorId::SOME),
            _ => None,
        })
    }

    /// The record that has all these fields.
    pub fn record_with<'w>(
        &self,
        fields: impl Iterator<Item = &'w Word> + Clone,
        hint: Option<&Type>,
    ) -> Option<ConstructorId> {
        let (modules, name) = fields.clone().next()?.split();
        let in_scope = self.places().flat_map(|at| self.all.scopes.fields(at, &modules, name));
        let mut all = self.of_type(hint).chain(in_scope.map(|found| found.0)).chain(self.in_file());
        all.find(|&id| {
            let record = self.all.program.constructor(id);
            record.is_record && fields.clone().all(|field| position(record, field).is_some())
        })
    }

    pub fn is_record(&self, ty: Option<&Type>) -> bool {
        self.of_type(ty).any(|id| self.all.program.constructor(id).is_record)
    }

    pub fn constructor_names(&self) -> impl Iterator<Item = &'a str> {
        let all = self.in_file().map(|id| self.all.program.constructor(id));
        all.filter(|constructor| !constructor.is_record).map(|constructor| &*constructor.name)
    }

    /// Any instance of a constructor's type, and the types of its fields there.
    pub fn constructor_type(&mut self, id: ConstructorId, span: Span) -> Result<(Type, Vec<Type>)> {
        let program = self.all.program;
        let constructor = program.constructor(id);
        let owner = program.type_def(constructor.owner);
        if !matches!(owner.kind, TypeKind::Data(_)) {
            let message = format!(
                "a spec cannot use `{}`: two constructors of an extensible type may be the same",
                constructor.name
            );
            return Err(sort_error(span, message));
        }
        let ty = Type::Con(constructor.owner, owner.params.iter().map(|_| self.fresh()).collect());
        let fields = program.field_types(id, &ty).iter().map(|field| self.import(field)).collect();
        Ok((ty, fields))
    }

    /// The fields of a value that the constructor built. The mutable ones must not be used.
    pub fn fields_of(&mut self, value: &Term, id: ConstructorId, span: Span) -> Result<Vec<Term>> {
        let (ty, fields) = self.constructor_type(id, span)?;
        if !self.all.unifier.unify(&value.ty, &ty) {
            let [own, other] = self.show([&ty, &value.ty]);
            let written = self.quote(span);
            let message =
                format!("{written} is for type `{own}`, but the value has type `{other}`");
            return Err(sort_error(span, message));
        }
        let field = |(index, ty)| Term::new(TermKind::Field(value.clone(), id, index), ty);
        Ok(fields.into_iter().enumerate().map(field).collect())
    }

    pub fn construction(&mut self, word: &Word, id: ConstructorId, args: &[&Expr]) -> Result<Term> {
        if let [Expr { kind: ExprKind::Curly(parts), span, .. }] = args
            && self.all.program.constructor(id).fields.iter().any(|field| field.name.is_some())
            && let Some(fields) = field_values(parts)
        {
            return self.record(id, &fields, *span);
        }
        let count = self.all.program.constructor(id).fields.len();
        let args = if count > 1 { spread(args) } else { args.to_vec() };
        if args.len() != count {
            return Err(wrong_count(word, count, args.len()));
        }
        self.build(id, &args, word.span)
    }

    pub fn record(
        &mut self,
        id: ConstructorId,
        given: &[(&Word, &Expr)],
        span: Span,
    ) -> Result<Term> {
        distinct(given.iter().map(|field| field.0))?;
        let record = self.all.program.constructor(id);
        let mut args = vec![None; record.fields.len()];
        for (name, value) in given {
            args[self.field_index(record, name)?] = Some(*value);
        }
        if let Some(missing) = args.iter().position(Option::is_none) {
            let name = field_name(record, missing);
            return Err(sort_error(span, format!("this record lacks the field `{name}`")));
        }
        self.build(id, &args.into_iter().flatten().collect::<Vec<_>>(), span)
    }

    /// `t is Node`
    pub fn test(&mut self, left: &Expr, right: &Expr) -> Result<Term> {
        let value = self.term(left, None)?;
        let Some(word) = right.as_name() else {
            return Err(sort_error(right.span, "`is` takes the name of a constructor"));
        };
        let id =
            self.constructor(word, Some(&value.ty)).ok_or_else(|| self.unknown_callee(word))?;
        self.fields_of(&value, id, word.span)?;
        Ok(value.built_by(id))
    }

    /// `q.front`, `p.1`, `t.Node.left` or `t.Node.1`.
    pub fn selection(&mut self, record: &Expr, field: &Word) -> Result<Term> {
        let (record, case) = match (&record.kind, field.split().0.last()) {
            (ExprKind::Field(inner, case), _) if case.is_capitalised() => {
                (&**inner, Some(&*case.text))
            }
            (_, qualifier) => (record, qualifier.copied()),
        };
        let value = self.term(record, None)?;
        let head = self.all.unifier.head(&value.ty);
        let number = field.text.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        if let (Type::Tuple(parts), Some(index), None) = (&head, number, case)
            && index < parts.len()
        {
            return Ok(project(&value, index, parts[index].clone()));
        }
        let named = case.map(|case| Word { text: case.into(), span: field.span });
        let id = match named.and_then(|case| self.constructor(&case, Some(&head))) {
            Some(id) => id,
            None => self.owner_of(&value, field, record.span)?,
        };
        let constructor = self.all.program.constructor(id);
        let index = match number {
            Some(index) if index < constructor.fields.len() => index,
            _ => self.field_index(constructor, field)?,
        };
        check_immutable(constructor, index, field.span)?;
        Ok(self.fields_of(&value, id, field.span)?.swap_remove(index))
    }

    pub fn field_index(&self, record: &Constructor, field: &Word) -> Result<usize> {
        position(record, field).ok_or_else(|| {
            let message = format!("`{}` has no field `{}`", record.name, field.text);
            let error = Diagnostic::error(codes::UNBOUND, field.span, message);
            let known = record.fields.iter().filter_map(|field| field.name.as_deref());
            hint::with_nearest(error, field.split().1, known).into()
        })
    }

    pub fn unknown_field(&self, field: &Word) -> Failure {
        let message = format!("no record has the field `{}`", field.text);
        let error = Diagnostic::error(codes::UNBOUND, field.span, message);
        let fields = self.in_file().flat_map(|id| &self.all.program.constructor(id).fields);
        hint::with_nearest(error, field.split().1, fields.filter_map(|f| f.name.as_deref())).into()
    }

    /// The record or the inline record from which `field` is selected.
    fn owner_of(&self, value: &Term, field: &Word, span: Span) -> Result<ConstructorId> {
        if self.all.unifier.is_unsolved(&value.ty) {
            let has_it = |&id: &_| position(self.all.program.constructor(id), field).is_some();
            let record = self.record_with([field].into_iter(), None);
            return record
                .or_else(|| self.in_file().find(has_it))
                .ok_or_else(|| self.unknown_field(field));
        }
        let constructor = |id| self.all.program.constructor(id);
        let mut owners: Vec<_> = self.of_type(Some(&value.ty)).collect();
        owners
            .retain(|&id| constructor(id).is_record || position(constructor(id), field).is_some());
        let matched = owners.iter().find(|&&id| self.is_matched(value, id));
        let ([shown], written, name) = (self.show([&value.ty]), self.quote(span), &field.text);
        let message = match (matched, &owners[..]) {
            (Some(id), _) | (_, [id]) => return Ok(*id),
            (_, []) => format!("{written} has type `{shown}`, which has no field `{name}`"),
            (_, [first, ..]) => format!(
                "several constructors have a field `{name}`: say which, as in `.{}.{name}`",
                constructor(*first).name
            ),
        };
        Err(sort_error(field.span, message))
    }

    fn build(&mut self, id: ConstructorId, args: &[&Expr], span: Span) -> Result<Term> {
        let constructor = self.all.program.constructor(id);
        (0..args.len()).try_for_each(|index| check_immutable(constructor, index, span))?;
        let (ty, fields) = self.constructor_type(id, span)?;
        let role = format!("`{}` takes", constructor.name);
        let args = args.iter().zip(&fields).map(|(arg, ty)| self.typed(arg, ty, &role));
        Ok(Term::new(TermKind::Construct(id, args.collect::<Result<_>>()?), ty))
    }

    fn of_type(&self, ty: Option<&Type>) -> impl Iterator<Item = ConstructorId> + 'a {
        let head = ty.map_or(Type::Unknown, |ty| self.all.unifier.head(ty));
        self.all.program.constructors_of(&head).iter().copied()
    }

    /// The site, and in a signature the end of the module behind it.
    fn places(&self) -> impl Iterator<Item = Place> {
        let behind = self.site.place.and_then(|place| {
            let region = self.all.scopes.implementation(place.region);
            (region != place.region).then_some(Place { region, offset: u32::MAX })
        });
        self.site.place.into_iter().chain(behind)
    }

    /// The last in the text comes first, and a functor's own before those of its copies.
    fn in_file(&self) -> impl Iterator<Item = ConstructorId> {
        let program = self.all.program;
        let file = self.site.unit.map(|unit| program.unit(unit).file);
        let sorted = move |()| {
            let all = (0..).map(ConstructorId).zip(&program.constructors);
            let mut ours: Vec<_> = all.filter(|(_, own)| Some(own.span.file) == file).collect();
            ours.sort_by_key(|(_, own)| std::cmp::Reverse(own.span.start));
            ours.into_iter().map(|(id, _)| id)
        };
        std::iter::once(()).flat_map(sorted)
    }
}

pub fn project(tuple: &Term, index: usize, ty: Type) -> Term {
    match &*tuple.kind {
        TermKind::Tuple(parts) => parts[index].clone(),
        _ => Term::new(TermKind::Project(tuple.clone(), index), ty),
    }
}

pub fn check_immutable(constructor: &Constructor, index: usize, span: Span) -> Result<()> {
    if !constructor.fields[index].mutable {
        return Ok(());
    }
    let name = field_name(constructor, index);
    let message = format!("the field `{name}` is mutable, so a spec cannot depend on it");
    let note = "what a spec says of a value must stay true after any assignment";
    Err(Diagnostic::error(codes::MUTABLE, span, message).with_note(note).into())
}

fn field_name(constructor: &Constructor, index: usize) -> &str {
    constructor.fields[index].name.as_deref().unwrap_or(&constructor.name)
}

fn position(record: &Constructor, field: &Word) -> Option<usize> {
    record.fields.iter().position(|own| own.name.as_deref() == Some(field.split().1))
}
