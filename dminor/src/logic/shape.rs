//! Names phrases so that two that differ only in their variables share a symbol.

use std::fmt::Write;

use crate::ast::{Expr, Part, Program, Type, Var};

/// The text of some phrases with their variables numbered, and those variables in that order.
#[derive(Default)]
pub struct Shape {
    pub text: String,
    pub variables: Vec<Var>,
}

impl Shape {
    pub fn of(program: &Program, head: &str, binders: &[Var], parts: &[Part]) -> Shape {
        let mut shape = Shape { text: head.to_owned(), variables: binders.to_vec() };
        parts.iter().for_each(|&part| shape.add(program, part));
        shape
    }

    fn add(&mut self, program: &Program, part: Part) {
        let (head, variables) = match part {
            Part::Type(id) => match &program[id] {
                plain @ (Type::Any | Type::Kind(_) | Type::Named(_)) => {
                    (format!("{plain:?}"), vec![])
                }
                Type::Collection(_) => ("all".into(), vec![]),
                Type::Entity(fields) => {
                    let (labels, variables): (Vec<_>, _) =
                        fields.iter().map(|it| (&it.label, it.var)).unzip();
                    (format!("has{labels:?}"), variables)
                }
                Type::Refine(..) => ("where".into(), vec![]),
                Type::Bind(var, _) => ("bind".into(), vec![*var]),
                Type::Union(_) => ("or".into(), vec![]),
                Type::Intersection(_) => ("and".into(), vec![]),
                Type::Not(_) => ("not".into(), vec![]),
            },
            Part::Expr(id) => match &program[id] {
                Expr::Var(var) => ("var".into(), vec![*var]),
                Expr::Constant(value) => (format!("{value:?}"), vec![]),
                Expr::Operator(operator, _) => (format!("{operator:?}"), vec![]),
                Expr::If(..) => ("if".into(), vec![]),
                Expr::Let(var, ..) => ("let".into(), vec![*var]),
                Expr::Test(..) => ("in".into(), vec![]),
                Expr::Ascribe(inner, _) => return self.add(program, (*inner).into()),
                Expr::Entity(fields) => {
                    (format!("{:?}", Vec::from_iter(fields.iter().map(|it| &it.0))), vec![])
                }
                Expr::Dot(_, label) => (format!(".{label}"), vec![]),
                Expr::Collection(_) => ("items".into(), vec![]),
                Expr::Accumulate(it) => ("accumulate".into(), vec![it.item, it.total]),
                Expr::Query(it) => (format!("query {}", it.flatten), vec![it.item]),
                Expr::Call(id, _) => (format!("{id:?}"), vec![]),
                Expr::ElementOf(_) => ("elementof".into(), vec![]),
            },
        };
        let _ = write!(self.text, "({head}");
        for var in variables {
            let number =
                self.variables.iter().position(|&other| other == var).unwrap_or_else(|| {
                    self.variables.push(var);
                    self.variables.len() - 1
                });
            let _ = write!(self.text, " {number}");
        }
        program.children(part).into_iter().for_each(|child| self.add(program, child));
        self.text.push(')');
    }
}
