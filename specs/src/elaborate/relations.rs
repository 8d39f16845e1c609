//! Uses of relations: `Rmem[RNeq k](l)`.

use catalyst_common::wording;
use catalyst_syntax::Span;

use super::calls::{spread, wrong_count};
use super::context::{Context, sort_error};
use super::{Meaning, Result, State, Template};
use crate::logic::{Node, Relation, RelationKind, Set, SetKind};
use crate::syntax::ast::{Expr, ExprKind, Word};

impl Context<'_, '_> {
    /// What a relation variable or a declared name stands for.
    pub fn declared(&mut self, word: &Word) -> Result<Option<Meaning>> {
        let is_it = |var: &&Relation| matches!(&*var.kind, RelationKind::Variable(name) if name.text == word.text);
        if let Some(variable) = self.relation_vars.iter().rfind(is_it) {
            return Ok(Some(Meaning::Relation(Template::plain(variable.clone()))));
        }
        let Some(index) = self.all.table.find(self.all.scopes, &self.site, word) else {
            return Ok(None);
        };
        self.all.define(index);
        match self.all.states[index].clone() {
            State::Done(meaning) => Ok(Some(meaning)),
            State::Open(position) => self.open_meaning(position, word).map(Some),
            State::Expanding => Err(super::recursion::through_abbreviation(word)),
            State::Pending | State::Failed => Err(super::Failure::Reported),
        }
    }

    pub fn application(
        &mut self,
        word: &Word,
        template: &Template,
        args: &[&Expr],
        span: Span,
    ) -> Result<Set> {
        let args = if template.values.is_empty() { args.to_vec() } else { spread(args) };
        let (leading, last) = match args.split_last() {
            Some((last, leading))
                if !leading.is_empty()
                    || template.params.is_empty()
                    || !matches!(last.kind, ExprKind::Square(_)) =>
            {
                (leading, last)
            }
            _ => {
                let written = self.quote(span);
                return Err(sort_error(span, format!("{written} must be applied to a value")));
            }
        };
        let relation = self.instance(word, template, leading)?;
        let value = self.subject(word, &[last], &relation.domain)?;
        self.check_relation_use(&relation, &value, span)?;
        let (row, is_bag) = (relation.row.clone(), self.is_bag(&relation));
        Ok(Set::new(SetKind::Apply(relation, value), row, is_bag))
    }

    /// A relation that is not applied to its value.
    pub fn relation(&mut self, expr: &Expr) -> Result<Relation> {
        let not_one = |this: &Self| {
            let written = this.quote(expr.span);
            sort_error(expr.span, format!("{written} is not a relation, but one is needed here"))
        };
        let (word, args) = expr.as_call().ok_or_else(|| not_one(self))?;
        match self.declared(word)? {
            Some(Meaning::Relation(template)) => self.instance(word, &template, &args),
            None if self.local(word).is_none() => Err(self.unknown_callee(word)),
            _ => Err(not_one(self)),
        }
    }

    /// A relation that stands for a parameter or a relation variable.
    pub fn argument(&mut self, expr: &Expr, param: &Relation, owner: &str) -> Result<Relation> {
        let arg = self.relation(expr)?;
        let written = self.quote(expr.span);
        if self.is_bag(&arg) {
            let message = format!("{written} is a bag, but `{owner}` takes a relation");
            return Err(sort_error(expr.span, message));
        }
        let unifier = &mut self.all.unifier;
        let fits = unifier.attempt(|unifier| {
            unifier.unify(&arg.domain, &param.domain)
                && (unifier.unify(&arg.row, &param.row) || unifier.unify_rows(&arg.row, &param.row))
        });
        if !fits {
            let [from, to, wanted_from, wanted_to] =
                self.show([&arg.domain, &arg.row, &param.domain, &param.row]);
            let message = format!(
                "{written} relates `{from}` to `{to}`, \
                 but here `{owner}` needs a relation from `{wanted_from}` to `{wanted_to}`"
            );
            return Err(sort_error(expr.span, message));
        }
        Ok(arg)
    }

    pub fn is_bag(&self, relation: &Relation) -> bool {
        matches!(*relation.kind, RelationKind::Defined(id, _) if self.all.specs.relation(id).body.is_bag)
    }

    fn instance(&mut self, word: &Word, template: &Template, args: &[&Expr]) -> Result<Relation> {
        if matches!(*template.relation.kind, RelationKind::Variable(_))
            && template.params.is_empty()
        {
            return match args.len() {
                0 => Ok(template.relation.clone()),
                extra => Err(wrong_count(word, 1, extra + 1)),
            };
        }
        let mut substitution = self.opened(Node::Relation(&template.relation), &template.values);
        for ty in template.params.iter().flat_map(|param| [&param.domain, &param.row]) {
            self.all.unifier.open_own(ty, &mut substitution.types);
        }
        let params: Vec<_> = template.params.iter().map(|p| substitution.relation(p)).collect();
        let given = self.given(word, template, args)?;
        for (index, param) in params.iter().enumerate() {
            let arg = match given.get(index) {
                Some(expr) => self.argument(expr, param, &word.text)?,
                None => self.identity_for(word, param)?,
            };
            if let RelationKind::Variable(name) = &*param.kind {
                substitution.relations.insert(name.clone(), arg);
            }
        }
        for ((param, ty), expr) in template.values.iter().zip(given) {
            let role = format!("the `{}` of `{}` has type", param.text, word.text);
            let value = self.typed(expr, &ty.substitute(&substitution.types), &role)?;
            substitution.terms.insert(param.clone(), value);
        }
        let relation = substitution.relation(&template.relation);
        super::abbreviations::check_size(Node::Relation(&relation), word.span)?;
        Ok(relation)
    }

    /// The arguments before the value, out of their brackets. A template takes relations or
    /// values, never both.
    fn given<'x>(
        &self,
        word: &Word,
        template: &Template,
        args: &[&'x Expr],
    ) -> Result<Vec<&'x Expr>> {
        let mut given = Vec::new();
        for arg in if template.values.len() > 1 { spread(args) } else { args.to_vec() } {
            match &arg.kind {
                ExprKind::Square(parts) if !parts.is_empty() => given.extend(parts),
                _ if template.values.is_empty() => {
                    let message = format!(
                        "`{}` cannot take {} here: relations go in square brackets, and then \
                         comes one value",
                        word.text,
                        self.quote(arg.span)
                    );
                    return Err(sort_error(arg.span, message));
                }
                _ => given.push(arg),
            }
        }
        let wanted = template.params.len() + template.values.len();
        if given.len() == wanted || (given.is_empty() && template.values.is_empty()) {
            return Ok(given);
        }
        let noun = if template.values.is_empty() { "relation" } else { "argument" };
        let (name, wanted, given) = (&word.text, wording::count(wanted, noun), given.len());
        let message = format!("`{name}` takes {wanted} before its value, but is given {given}");
        Err(sort_error(word.span, message))
    }

    fn identity_for(&mut self, word: &Word, param: &Relation) -> Result<Relation> {
        if !self.all.unifier.unify(&param.domain, &param.row) {
            let name = &word.text;
            let message =
                format!("`RId` does not fit `{name}`: give a relation, as in `{name}[R]`");
            return Err(sort_error(word.span, message));
        }
        Ok(Relation::identity(param.domain.clone()))
    }
}

impl Template {
    pub fn plain(relation: Relation) -> Template {
        Template { params: Vec::new(), values: Vec::new(), relation }
    }
}
