//! Closures: `R*` is `R` of a value, with `R*` of each direct subterm of the same type.

use catalyst_frontend::core::{Type, TypeId};
use catalyst_syntax::Diagnostic;

use super::context::{Context, sort_error};
use super::data::{check_immutable, project};
use super::expr::choose_set;
use super::{Meaning, Result};
use crate::codes;
use crate::logic::{Relation, RelationId, RelationKind, Set, SetKind, SetOperator, Term};
use crate::syntax::ast::{Body, Definition, Expr, Word};

impl Context<'_, '_> {
    /// The closure of a parametric relation that is only named has that relation's parameters.
    pub fn parameters(&self, definition: &Definition) -> Vec<Word> {
        if let (Body::Closure(base), []) = (&definition.body, &definition.params[..])
            && let Some(name) = base.as_name()
            && let Some(index) = self.all.table.find(self.all.scopes, &self.site, name)
        {
            let inherited = self.all.table.declarations[index].definition.params.iter();
            let hidden = |word: &Word| Word { text: format!("{}'", word.text).into(), ..*name };
            return inherited.map(hidden).collect();
        }
        definition.params.clone()
    }

    pub fn closure(
        &mut self,
        id: RelationId,
        name: &Word,
        written: &Expr,
        subject: &Term,
    ) -> Result<Set> {
        let own = self.all.specs.relation(id).clone();
        let base = self.base(written, &own.params)?;
        self.expect(written.span, &base.domain, &subject.ty, "its closure is used on")?;
        self.expect_rows((name.span, &own.body.row), (written.span, &base.row))?;
        self.check_relation_use(&base, subject, written.span)?;
        // A set does not include a bag's multiplicities.
        if (own.body.is_bag || !self.is_bag(&base))
            && let RelationKind::Defined(base, args) = &*base.kind
            && args.iter().map(|arg| &arg.kind).eq(own.params.iter().map(|param| &param.kind))
        {
            self.all.specs.relations[id.0 as usize].closure_of = Some(*base);
        }
        let ty = self.all.unifier.resolve(&subject.ty);
        let constructors = self.all.program.constructors_of(&ty);
        if constructors.is_empty() {
            let ([shown], written) = (self.show([&ty]), self.quote(written.span));
            let message =
                format!("{written} has no closure: `{shown}` is not a variant or a record");
            return Err(sort_error(name.span, message));
        }
        let row = own.body.row.clone();
        let here = Set::new(
            SetKind::Apply(base.clone(), subject.clone()),
            row.clone(),
            self.is_bag(&base),
        );
        let itself = Relation::new(RelationKind::Defined(id, own.params), ty.clone(), row.clone());
        let mut body = here.clone();
        for &constructor in constructors.iter().rev() {
            let mut below = Vec::new();
            for (index, field) in
                self.fields_of(subject, constructor, name.span)?.iter().enumerate()
            {
                let before = below.len();
                self.subterms(field, &ty, name, &mut below);
                if below.len() > before {
                    check_immutable(self.all.program.constructor(constructor), index, name.span)?;
                }
            }
            let all = below.into_iter().fold(here.clone(), |all, part| {
                let more =
                    Set::new(SetKind::Apply(itself.clone(), part), row.clone(), own.body.is_bag);
                all.combine(SetOperator::Union, &more)
            });
            let is_only = constructors.len() == 1;
            body = match all {
                all if all == here => body,
                all if is_only => all,
                all => choose_set(subject.built_by(constructor), all, body),
            };
        }
        Ok(body)
    }

    /// What a closure is of. One that is only named takes the closure's parameters, if it has as
    /// many.
    fn base(&mut self, written: &Expr, params: &[Relation]) -> Result<Relation> {
        if let Some(word) = written.as_name()
            && let Some(Meaning::Relation(template)) = self.declared(word)?
            && template.params.len() == params.len()
            && let Some(base) = self.with_arguments(&template, params)
        {
            return Ok(base);
        }
        self.relation(written)
    }

    /// The parts of a field that have the type `whole`, looking through tuples.
    fn subterms(&mut self, part: &Term, whole: &Type, name: &Word, found: &mut Vec<Term>) {
        let whole = &self.all.unifier.resolve(whole);
        match self.all.unifier.resolve(&part.ty) {
            ty if ty == *whole => found.push(part.clone()),
            Type::Tuple(types) => {
                for (index, ty) in types.iter().enumerate() {
                    self.subterms(&project(part, index, ty.clone()), whole, name, found);
                }
            }
            ty @ Type::Con(TypeId::LIST | TypeId::OPTION, _)
                if ty.any(&mut |inner| inner == whole) =>
            {
                let [shown] = self.show([&ty]);
                let message = format!("the closure `{}` does not reach into `{shown}`", name.text);
                let note =
                    format!("define it by cases, with `Rmem[{0}]` or `Ropt[{0}]`", name.text);
                let warning = Diagnostic::warning(codes::CLOSURE, name.span, message);
                self.all.diagnostics.push(warning.with_note(note));
            }
            _ => {}
        }
    }
}
