//! Predicates, primitive relations and other names for relations: what is expanded where it is used.

use catalyst_frontend::core::Type;
use catalyst_syntax::{Diagnostic, Span};

use super::context::{Context, distinct, sort_error};
use super::expr::too_large;
use super::{Meaning, Result, State, Template};
use crate::codes;
use crate::logic::{
    Name, Node, Predicate, PrimitiveDef, Relation, RelationKind, Set, SetKind, SetOperator,
    Substitution, TermKind,
};
use crate::syntax::ast::{Definition, Expr, Keyword, Word};

/// Abbreviations that use each other can double in size at each step, and add up their depths.
const MAX_EXPANSION: usize = 20_000;
const MAX_EXPANDED_DEPTH: usize = 1_500;

impl Context<'_, '_> {
    pub fn abbreviation(
        &mut self,
        index: usize,
        definition: &Definition,
        body: &Expr,
    ) -> Result<()> {
        self.all.states[index] = State::Expanding;
        let meaning = match definition.keyword {
            Keyword::Predicate => self.define_predicate(definition, body)?,
            Keyword::Primitive => Meaning::Relation(self.define_primitive(definition, body)?),
            Keyword::Measure => return Err(sort_error(body.span, "a measure is defined by cases")),
            Keyword::Relation | Keyword::Bag => {
                Meaning::Relation(self.define_alias(definition, body)?)
            }
        };
        self.all.states[index] = State::Done(meaning);
        Ok(())
    }

    /// The body of a relation or a measure is the same wherever it is unfolded.
    pub fn check_closed(&self, body: Node, name: &Word) -> Result<()> {
        check_no_returns(body, name.span)?;
        let mut captured = None;
        body.any(&mut |node| {
            if let Node::Term(term) = node
                && let TermKind::Captured(var) = *term.kind
            {
                captured = Some(var);
            }
            captured.is_some()
        });
        let Some(var) = captured else { return Ok(()) };
        let variable = &self.all.program.variable(var).name;
        let message = format!("`{}` cannot depend on the ML variable `{variable}`", name.text);
        let note = "a spec, a predicate or a primitive relation can";
        Err(Diagnostic::error(codes::UNBOUND, name.span, message).with_note(note).into())
    }

    fn define_predicate(&mut self, definition: &Definition, body: &Expr) -> Result<Meaning> {
        let mark = self.all.unifier.mark();
        let params = self.bind_values(&definition.params)?;
        let formula = self.formula(body)?;
        check_no_returns(Node::Term(&formula), body.span)?;
        let (lengths, known) = std::mem::take(&mut self.lengths)
            .into_iter()
            .partition::<Vec<_>, _>(|(ty, _)| self.all.unifier.is_unsolved(ty));
        self.lengths = known;
        self.settle()?;
        let solution = Substitution { types: self.all.unifier.finish(mark), ..Default::default() };
        self.all.specs.predicates.push(Predicate {
            name: definition.name.text.clone(),
            span: definition.name.span,
            unit: self.site.unit,
            params: solved(&params, &solution),
            body: solution.term(&formula),
        });
        let lengths = lengths.iter().map(|(ty, _)| ty.substitute(&solution.types)).collect();
        Ok(Meaning::Predicate(self.all.specs.predicates.len() - 1, lengths))
    }

    fn define_primitive(&mut self, definition: &Definition, body: &Expr) -> Result<Template> {
        let mark = self.all.unifier.mark();
        let mut values = self.bind_values(&definition.params)?;
        let mut set = self.set(body)?;
        check_no_returns(Node::Set(&set), body.span)?;
        self.settle()?;
        let Some((param, domain)) = values.pop() else { return Err(super::Failure::Reported) };
        let row = set.row.clone();
        if set.is_bag {
            let members = SetKind::Binary(SetOperator::Union, set, Set::empty(row.clone()));
            set = Set::new(members, row.clone(), false);
        }
        let kind = if is_identity(&set, &param) {
            RelationKind::Identity
        } else {
            let args = self.locals[..values.len()].iter().map(|local| local.1.clone()).collect();
            RelationKind::Lambda { name: definition.name.text.clone(), args, param, body: set }
        };
        let solution = Substitution { types: self.all.unifier.finish(mark), ..Default::default() };
        let template = Template { values, ..Template::plain(Relation::new(kind, domain, row)) };
        let template = template.substitute(&solution);
        if *template.relation.kind != RelationKind::Identity {
            let (params, relation) = (template.values.clone(), template.relation.clone());
            self.all.specs.primitives.push(PrimitiveDef { unit: self.site.unit, params, relation });
        }
        Ok(template)
    }

    /// `relation Rkeys = Rmem[Rfst]`
    fn define_alias(&mut self, definition: &Definition, body: &Expr) -> Result<Template> {
        let mark = self.all.unifier.mark();
        let params = self.bind_relations(&definition.params)?;
        let relation = self.relation(body)?;
        if self.is_bag(&relation) != (definition.keyword == Keyword::Bag) {
            let (written, noun) = (self.quote(body.span), definition.keyword.noun());
            return Err(sort_error(body.span, format!("{written} is not a {noun}")));
        }
        self.settle()?;
        let solution = Substitution { types: self.all.unifier.finish(mark), ..Default::default() };
        Ok(Template { params, ..Template::plain(relation) }.substitute(&solution))
    }

    fn bind_values(&mut self, words: &[Word]) -> Result<Vec<(Name, Type)>> {
        distinct(words)?;
        let bind = |word| {
            let ty = self.fresh();
            (self.bind(word, &ty), ty)
        };
        Ok(words.iter().map(bind).collect())
    }
}

impl Template {
    pub fn substitute(&self, solution: &Substitution) -> Template {
        Template {
            params: self.params.iter().map(|param| solution.relation(param)).collect(),
            values: solved(&self.values, solution),
            relation: solution.relation(&self.relation),
        }
    }
}

pub fn is_identity(body: &Set, param: &Name) -> bool {
    matches!(&*body.kind, SetKind::Row(row) if matches!(&*row.kind, TermKind::Var(var) if var == param))
}

pub fn check_size(node: Node, span: Span) -> Result<()> {
    let mut pending = vec![(node, 0)];
    for _ in 0..MAX_EXPANSION {
        let Some((next, depth)) = pending.pop() else { return Ok(()) };
        if depth > MAX_EXPANDED_DEPTH {
            return Err(too_large(
                span,
                MAX_EXPANDED_DEPTH,
                "levels of nesting once it is expanded",
            ));
        }
        pending.extend(next.children().into_iter().map(|child| (child, depth + 1)));
    }
    Err(too_large(span, MAX_EXPANSION, "parts once it is expanded"))
}

pub fn has_returns(node: Node) -> bool {
    node.any(&mut |node| matches!(node, Node::Term(term) if matches!(*term.kind, TermKind::Returns { .. })))
}

pub fn check_no_returns(node: Node, span: Span) -> Result<()> {
    if !has_returns(node) {
        return Ok(());
    }
    Err(Diagnostic::error(codes::SORT, span, "`~>` can stand only where a spec asserts it")
        .with_note("not under `not`, left of `=>`, in `<=>`, in a test or in a definition")
        .into())
}

fn solved(vars: &[(Name, Type)], solution: &Substitution) -> Vec<(Name, Type)> {
    vars.iter().map(|(name, ty)| (name.clone(), ty.substitute(&solution.types))).collect()
}
