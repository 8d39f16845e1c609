//! The patterns of cases, compiled to tests on the subject and to paths into it.

use std::sync::Arc;

use catalyst_frontend::core::{ConstructorId, Literal, Type};
use catalyst_syntax::{Diagnostic, Span};

use super::calls::wrong_count;
use super::context::{Context, distinct, sort_error};
use super::coverage::{Head, Shape};
use super::data::{check_immutable, project};
use super::expr::{check_width, literal};
use super::{Failure, Result};
use crate::logic::Term;
use crate::syntax::ast::{Pattern, PatternKind, Word};
use crate::{codes, hint};

/// One way for a pattern to match: it has no alternatives left.
#[derive(Clone, Default)]
pub struct Match {
    /// Each may rely on those before it.
    pub tests: Vec<Term>,
    pub bindings: Vec<(Word, Term)>,
    /// The parts of the subject whose constructor is known.
    pub matched: Vec<(Term, ConstructorId)>,
    pub shape: Shape,
}

impl Context<'_, '_> {
    pub fn matches(&mut self, pattern: &Pattern, subject: &Term) -> Result<Vec<Match>> {
        let matches = self.pattern(pattern, subject)?;
        matches.iter().try_for_each(|way| distinct(way.bindings.iter().map(|bound| &bound.0)))?;
        Ok(matches)
    }

    fn pattern(&mut self, pattern: &Pattern, value: &Term) -> Result<Vec<Match>> {
        let span = pattern.span;
        match &pattern.kind {
            PatternKind::Name(word) => match self.constructor(word, Some(&value.ty)) {
                Some(id) => self.constructed(word, id, None, value),
                None if word.is_capitalised() => Err(self.unknown_constructor(word)),
                None => Ok(bound(vec![Match::default()], word, value)),
            },
            PatternKind::As(inner, word) => Ok(bound(self.pattern(inner, value)?, word, value)),
            PatternKind::Literal(constant) => self.constant(constant, value, span),
            PatternKind::Construct(word, arg) => match self.constructor(word, Some(&value.ty)) {
                Some(id) => self.constructed(word, id, Some(arg), value),
                None if &*word.text == "cons" => {
                    self.constructed(word, ConstructorId::CONS, Some(arg), value)
                }
                None => Err(self.unknown_constructor(word)),
            },
            PatternKind::Tuple(parts) => {
                let types: Arc<[Type]> = parts.iter().map(|_| self.fresh()).collect();
                self.expect(span, &Type::Tuple(types.clone()), &value.ty, "the value has type")?;
                let values = (0..parts.len()).map(|at| project(value, at, types[at].clone()));
                let whole = Match::of(Head::Tuple(parts.len()));
                self.product(whole, parts.iter().map(Some).zip(values).collect(), span)
            }
            PatternKind::Cons(head, tail) => {
                self.with_fields(ConstructorId::CONS, vec![Some(head), Some(tail)], value, span)
            }
            PatternKind::List(elements) => {
                let Some((head, rest)) = elements.split_first() else {
                    return self.with_fields(ConstructorId::NIL, Vec::new(), value, span);
                };
                check_width(elements.len() * 10, span, "parts")?;
                let tail = Pattern { kind: PatternKind::List(rest.to_vec()), span };
                self.with_fields(ConstructorId::CONS, vec![Some(head), Some(&tail)], value, span)
            }
            PatternKind::Record(fields) => {
                let names = fields.iter().map(|field| &field.0);
                let Some(first) = fields.first() else { return Ok(vec![Match::default()]) };
                let id = self.record_with(names.clone(), Some(&value.ty));
                let id = id.or_else(|| self.record_with(names.take(1), Some(&value.ty)));
                self.record_pattern(
                    id.ok_or_else(|| self.unknown_field(&first.0))?,
                    fields,
                    value,
                    span,
                )
            }
            PatternKind::Or(alternatives) => {
                let mut all = Vec::new();
                for alternative in alternatives {
                    all.extend(self.pattern(alternative, value)?);
                }
                Ok(all)
            }
        }
    }

    fn constant(&mut self, constant: &Literal, value: &Term, span: Span) -> Result<Vec<Match>> {
        let term = literal(constant);
        self.expect(span, &term.ty, &value.ty, "the value has type")?;
        let test = match term.as_bool() {
            Some(true) => value.clone(),
            Some(false) => value.negated(),
            None => value.equals(&term),
        };
        Ok(vec![Match { tests: vec![test], ..Match::of(Head::Literal(constant.clone())) }])
    }

    fn constructed(
        &mut self,
        word: &Word,
        id: ConstructorId,
        arg: Option<&Pattern>,
        value: &Term,
    ) -> Result<Vec<Match>> {
        let fields = &self.all.program.constructor(id).fields;
        let (count, is_inline) = (fields.len(), fields.iter().any(|field| field.name.is_some()));
        let parts = match arg.map(|arg| &arg.kind) {
            None if count == 0 => Vec::new(),
            Some(PatternKind::Record(given)) if is_inline => {
                return self.record_pattern(id, given, value, word.span);
            }
            // As in OCaml, the name of an inline record is good only for selecting its fields.
            Some(PatternKind::Name(name)) if is_inline || count > 1 => {
                let whole = match is_inline {
                    true => value.clone(),
                    false => Term::tuple(self.fields_of(value, id, word.span)?),
                };
                let ways = self.with_fields(id, vec![None; count], value, word.span)?;
                return Ok(bound(ways, name, &whole));
            }
            Some(_) if count == 1 => vec![arg],
            Some(PatternKind::Tuple(parts)) if parts.len() == count && count > 0 => {
                parts.iter().map(Some).collect()
            }
            Some(PatternKind::Tuple(parts)) => return Err(wrong_count(word, count, parts.len())),
            _ => return Err(wrong_count(word, count, arg.iter().count())),
        };
        self.with_fields(id, parts, value, word.span)
    }

    fn record_pattern(
        &mut self,
        id: ConstructorId,
        fields: &[(Word, Pattern)],
        value: &Term,
        span: Span,
    ) -> Result<Vec<Match>> {
        let record = self.all.program.constructor(id);
        let mut parts = vec![None; record.fields.len()];
        for (name, pattern) in fields {
            if parts[self.field_index(record, name)?].replace(pattern).is_some() {
                return Err(sort_error(name.span, format!("`{}` is matched twice", name.text)));
            }
        }
        self.with_fields(id, parts, value, span)
    }

    fn with_fields(
        &mut self,
        id: ConstructorId,
        parts: Vec<Option<&Pattern>>,
        value: &Term,
        span: Span,
    ) -> Result<Vec<Match>> {
        let constructor = self.all.program.constructor(id);
        for (index, part) in parts.iter().enumerate() {
            match part {
                Some(Pattern { kind: PatternKind::Name(word), .. }) if &*word.text == "_" => {}
                Some(part) => check_immutable(constructor, index, part.span)?,
                None => {}
            }
        }
        let fields = self.fields_of(value, id, span)?;
        let mut whole = Match::of(Head::Constructor(id));
        whole.matched.push((value.clone(), id));
        if self.all.program.constructors_of(&self.all.unifier.head(&value.ty)).len() > 1 {
            whole.tests.push(value.built_by(id));
        }
        self.product(whole, parts.into_iter().zip(fields).collect(), span)
    }

    /// Extends `whole` by each way for all the parts to match.
    fn product(
        &mut self,
        whole: Match,
        parts: Vec<(Option<&Pattern>, Term)>,
        span: Span,
    ) -> Result<Vec<Match>> {
        let mut all = vec![whole];
        for (part, value) in parts {
            let ways = match part {
                Some(part) => self.pattern(part, &value)?,
                None => vec![Match::default()],
            };
            check_width(all.len() * ways.len(), span, "alternatives")?;
            all = all.iter().flat_map(|done| ways.iter().map(|way| done.and(way))).collect();
        }
        Ok(all)
    }

    fn unknown_constructor(&self, word: &Word) -> Failure {
        let message = format!("there is no constructor `{}`", word.text);
        let error = Diagnostic::error(codes::UNBOUND, word.span, message);
        hint::with_nearest(error, word.split().1, self.constructor_names()).into()
    }
}

impl Match {
    fn of(head: Head) -> Match {
        Match { shape: Shape { head: Some(head), parts: Vec::new() }, ..Match::default() }
    }

    fn and(&self, part: &Match) -> Match {
        let mut both = self.clone();
        both.tests.extend(part.tests.iter().cloned());
        both.bindings.extend(part.bindings.iter().cloned());
        both.matched.extend(part.matched.iter().cloned());
        both.shape.parts.push(part.shape.clone());
        both
    }
}

fn bound(mut ways: Vec<Match>, word: &Word, value: &Term) -> Vec<Match> {
    ways.iter_mut().for_each(|way| way.bindings.push((word.clone(), value.clone())));
    ways
}
