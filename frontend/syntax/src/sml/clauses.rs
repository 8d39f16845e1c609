//! Turns the clauses of a `fun` into one function.

use std::collections::HashMap;

use super::builder::Builder;
use super::token::{Kind, Token};
use crate::ast::*;
use crate::nodes::{NodeKind, last_name, value, variable};
use crate::{Diagnostic, Span};

pub struct Clause {
    pub name: Name,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
}

impl Builder<'_> {
    /// The name and parameters of `f p q` or `(p f q) r`.
    pub fn clause_head(&self, first: Pattern, mut rest: Vec<Pattern>) -> (Name, Vec<Pattern>) {
        let span = first.span;
        match first.kind {
            PatternKind::Variable(name) if !rest.is_empty() => return (name, rest),
            PatternKind::Construct(path, Some(pair)) if pair.span.start < path.span.start => {
                rest.insert(0, *pair);
                return (last_name(&path), rest);
            }
            _ => {}
        }
        let message = "syntax error: a clause of `fun` starts with a name and its parameters";
        self.fail(Diagnostic::error("syntax", span, message));
        (Name { text: String::new(), span }, rest)
    }

    /// `fun ... and ...`, each with its span. It is recursive only if it mentions itself, or takes
    /// the name of a constructor, which a plain binding would try to match.
    pub fn functions(&self, functions: Vec<(Vec<Clause>, Span)>, span: Span) -> ItemKind {
        let mut heads: HashMap<&str, usize> =
            functions.iter().map(|(clauses, _)| (&*clauses[0].name.text, clauses.len())).collect();
        let is_identifier =
            |it: &&Token| matches!(it.kind, Kind::Identifier | Kind::Infix(_) | Kind::Star(_));
        let rebinds = heads.keys().any(|name| self.constructors.contains(name));
        let recursive = rebinds
            || self.tokens_in(span).iter().filter(is_identifier).any(|token| {
                heads.get_mut(token.text).is_some_and(|left| {
                    let is_use = *left == 0;
                    *left = left.saturating_sub(1);
                    is_use
                })
            });
        let binding = |(clauses, at): (Vec<Clause>, Span)| {
            let pattern = variable(clauses[0].name.clone());
            Binding { pattern, annotation: None, value: self.function(clauses, at), span: at }
        };
        let mut bindings: Vec<Binding> = functions.into_iter().map(binding).collect();
        bindings[0].span.start = span.start;
        ItemKind::Let { recursive, bindings }
    }

    /// A function looks at none of its arguments until it has them all, so a parameter that may
    /// fail to match is given a name of its own, such as `_1`, which no program can write.
    fn function(&self, mut clauses: Vec<Clause>, span: Span) -> Expr {
        if let Some(error) = clauses.iter().find_map(|clause| disagreement(&clauses[0], clause)) {
            return self.invalid::<ExprKind>(error);
        }
        let positional =
            |pattern| Parameter::Value { label: Label::Positional, pattern, default: None };
        let arity = clauses[0].parameters.len();
        if clauses.len() == 1 && clauses[0].parameters.iter().rev().skip(1).all(is_total) {
            let Clause { parameters, body, .. } = clauses.remove(0);
            let parameters = parameters.into_iter().map(positional).collect();
            return self.node(ExprKind::Fun(parameters, Box::new(body)), span);
        }
        let names = clauses[0].parameters.iter().zip(1..);
        let names: Vec<Name> =
            names.map(|(it, n)| Name { text: format!("_{n}"), span: it.span }).collect();
        let case = |Clause { mut parameters, body, .. }| {
            let span = parameters[0].span.to(parameters[arity - 1].span);
            let pattern = match arity {
                1 => parameters.remove(0),
                _ => PatternKind::Tuple(parameters).at(span),
            };
            Case { pattern, guard: None, body }
        };
        let cases: Vec<Case> = clauses.into_iter().map(case).collect();
        if arity == 1 {
            return self.node(ExprKind::Function(cases), span);
        }
        let all = ExprKind::Tuple(names.iter().map(|it| value(it.clone().into())).collect());
        let body = self.node(ExprKind::Match(Box::new(all.at(cases[0].pattern.span)), cases), span);
        let parameters = names.into_iter().map(variable).map(positional).collect();
        self.node(ExprKind::Fun(parameters, Box::new(body)), span)
    }
}

fn disagreement(first: &Clause, clause: &Clause) -> Option<Diagnostic> {
    let (name, other) = (&first.name.text, &clause.name.text);
    let (arity, count) = (first.parameters.len(), clause.parameters.len());
    let message = if name != other {
        format!("this clause defines `{other}`, but the one before defines `{name}`")
    } else if arity != count || count == 0 {
        format!(
            "the clauses of `{name}` differ in their number of parameters: {arity}, then {count}"
        )
    } else {
        return None;
    };
    Some(Diagnostic::error("syntax", clause.name.span, message))
}

/// Whether the pattern surely matches. A name that is not capitalised is taken for a variable;
/// were it a constructor, `Match` would only be raised an argument too soon.
fn is_total(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Any => true,
        PatternKind::Variable(name) => {
            !name.text.starts_with(char::is_uppercase)
                && name.text != "true"
                && name.text != "false"
        }
        PatternKind::Annotated(inner, _) | PatternKind::Alias(inner, _) => is_total(inner),
        PatternKind::Tuple(parts) => parts.iter().all(is_total),
        _ => false,
    }
}
