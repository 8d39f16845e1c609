//! Type-checks T-Prolog, and gives its meaning as an LF signature.

use catalyst_common::wording::count;
use rustc_hash::FxHashMap;

use super::parse::{self, Name, Source, Tree};
use crate::error::{Error, ErrorKind, Span};
use crate::kernel::syntax::{Binder, Class, Declaration, Query};
use crate::kernel::term::{Symbol, Term, Terms};

pub struct Elaborated {
    /// Types, then constructors and predicates, then a rule for each clause.
    pub signature: Vec<Declaration>,
    pub predicates: Vec<Predicate>,
    pub query: Option<Query>,
}

pub struct Predicate {
    pub name: Symbol,
    pub arguments: Vec<Term>,
    pub clauses: Vec<Clause>,
    pub span: Span,
}

pub struct Clause {
    /// The LF constant that proves the head from the goals.
    pub rule: Symbol,
    pub variables: Vec<Binder>,
    pub head: Term,
    pub goals: Vec<Term>,
    pub span: Span,
}

/// The name for the proof of a clause's goal.
pub fn proof_binder(terms: &mut Terms, index: usize, goal: Term) -> Binder {
    Binder { name: terms.symbol(&format!("D-{}", index + 1)), ty: goal }
}

pub fn elaborate(source: &Source, terms: &mut Terms) -> Result<Elaborated, Error> {
    let mut declared = FxHashMap::default();
    for declaration in &source.declarations {
        if declared.insert(declaration.name.text, declaration).is_some() {
            return Err(error(
                &declaration.name,
                "is declared twice: each name has one type and one arity",
            ));
        }
    }
    let mut elaborator = Elaborator { declared, terms };
    let mut signature = source
        .declarations
        .iter()
        .map(|d| elaborator.declaration(d))
        .collect::<Result<Vec<_>, _>>()?;
    signature.sort_by_key(|declaration| declaration.class != Class::Type);

    let (mut predicates, mut places) = (Vec::new(), FxHashMap::default());
    for Declaration { name, parameters, span, .. } in
        signature.iter().filter(|d| d.class == Class::Prop)
    {
        places.insert(*name, predicates.len());
        let arguments = parameters.iter().map(|binder| binder.ty).collect();
        predicates.push(Predicate {
            name: *name,
            arguments,
            clauses: Vec::new(),
            span: span.clone(),
        });
    }
    for clause in &source.clauses {
        let Query { variables, mut goals, span } = elaborator.atoms(clause)?;
        let (terms, head, name) =
            (&mut *elaborator.terms, goals.remove(0), clause.atoms[0][0].0.text);
        let clauses = &mut predicates[places[&terms.symbol(name)]].clauses;
        let rule = terms.symbol(&format!("{name}-{}", clauses.len() + 1));
        let proofs =
            goals.iter().enumerate().map(|(index, &goal)| proof_binder(terms, index, goal));
        let parameters = variables.iter().copied().chain(proofs).collect();
        signature.push(Declaration {
            name: rule,
            parameters,
            class: Class::Of(head),
            span: span.clone(),
        });
        clauses.push(Clause { rule, variables, head, goals, span });
    }
    let query = source.query.as_ref().map(|query| elaborator.atoms(query)).transpose()?;
    Ok(Elaborated { signature, predicates, query })
}

fn error(name: &Name, complaint: &str) -> Error {
    ErrorKind::Type.at(&name.span, format!("`{}` {complaint}", name.text))
}

struct Elaborator<'a> {
    declared: FxHashMap<&'a str, &'a parse::Declaration<'a>>,
    terms: &'a mut Terms,
}

/// The variables of one clause, in order of appearance, and the name of each one's type.
#[derive(Default)]
struct Variables<'a> {
    binders: Vec<Binder>,
    types: FxHashMap<Symbol, &'a str>,
}

impl<'a> Elaborator<'a> {
    fn declaration(&mut self, declaration: &parse::Declaration) -> Result<Declaration, Error> {
        let parse::Declaration { name, arity, arguments, result } = declaration;
        if name.is_variable() {
            return Err(error(
                name,
                "would be a variable: start a declared name with a lower-case letter",
            ));
        }
        if matches!(name.text, "type" | "prop") {
            return Err(error(name, "is a keyword: choose another name"));
        }
        if arity.is_some_and(|arity| arity != arguments.len()) {
            return Err(error(
                name,
                &format!(
                    "has {} in its type, so its arity is {}",
                    count(arguments.len(), "argument"),
                    arguments.len()
                ),
            ));
        }
        let anonymous = self.terms.symbol("_");
        let parameters = arguments
            .iter()
            .map(|ty| Ok(Binder { name: anonymous, ty: self.ty(ty)? }))
            .collect::<Result<_, Error>>()?;
        let class = match result.text {
            "type" if arguments.is_empty() => Class::Type,
            "type" => {
                return Err(error(
                    name,
                    "has arguments, which a type cannot: end a predicate's declaration in `prop`",
                ));
            }
            "prop" => Class::Prop,
            _ => Class::Of(self.ty(result)?),
        };
        Ok(Declaration {
            name: self.terms.symbol(name.text),
            parameters,
            class,
            span: name.span.clone(),
        })
    }

    fn ty(&mut self, name: &Name) -> Result<Term, Error> {
        match self.declared.get(name.text) {
            Some(declaration) if declaration.result.text == "type" => Ok(self.constant(name.text)),
            Some(_) => Err(error(name, "is not a type")),
            None if matches!(name.text, "type" | "prop") => {
                Err(error(name, "can only end a declaration"))
            }
            None if name.is_variable() => Err(error(
                name,
                "is a variable, but T-Prolog has no polymorphism: name a declared type",
            )),
            None => Err(error(name, &format!("is not declared: add `{} : type.`", name.text))),
        }
    }

    fn atoms(&mut self, clause: &parse::Clause) -> Result<Query, Error> {
        let mut variables = Variables::default();
        let goals = clause
            .atoms
            .iter()
            .map(|tree| self.atom(tree, &mut variables))
            .collect::<Result<_, _>>()?;
        Ok(Query { variables: variables.binders, goals, span: clause.span.clone() })
    }

    fn atom(&mut self, tree: &Tree, variables: &mut Variables<'a>) -> Result<Term, Error> {
        // Types flow down from the predicate, so they are checked in the order written.
        let (mut expected, mut symbols) = (vec!["prop"], Vec::new());
        for (name, arity) in tree {
            let ty =
                expected.pop().expect("each name fills an argument of one that has been checked");
            symbols.push(if name.is_variable() {
                self.variable(name, *arity, ty, variables)?
            } else {
                expected.extend(
                    self.applied(name, *arity, ty)?.iter().rev().map(|argument| argument.text),
                );
                self.terms.symbol(name.text)
            });
        }
        let mut built = Vec::new();
        for (symbol, (_, arity)) in symbols.into_iter().zip(tree).rev() {
            let arguments: Vec<Term> = built.drain(built.len() - arity..).rev().collect();
            built.push(self.terms.apply(symbol, &arguments));
        }
        Ok(built[0])
    }

    /// The argument types of a constructor or predicate that is used where `expected` is needed.
    fn applied(&self, name: &Name, arity: usize, expected: &str) -> Result<&'a [Name<'a>], Error> {
        let Some(declaration) = self.declared.get(name.text) else {
            let form = format!("{} : {}{expected}.", name.text, "... -> ".repeat(arity.min(1)));
            return Err(error(
                name,
                &format!("is not declared: check its spelling, or add `{form}`"),
            ));
        };
        let describe = |result: &str| match result {
            "type" => "a type".to_owned(),
            "prop" => "a predicate".to_owned(),
            ty => format!("a term of type `{ty}`"),
        };
        if declaration.result.text != expected {
            return Err(error(
                name,
                &format!(
                    "is {}, but {} is needed here",
                    describe(declaration.result.text),
                    describe(expected)
                ),
            ));
        }
        if declaration.arguments.len() != arity {
            return Err(error(
                name,
                &format!(
                    "takes {}, but is given {arity}",
                    count(declaration.arguments.len(), "argument")
                ),
            ));
        }
        Ok(&declaration.arguments)
    }

    fn variable(
        &mut self,
        name: &Name,
        arity: usize,
        ty: &'a str,
        variables: &mut Variables<'a>,
    ) -> Result<Symbol, Error> {
        if ty == "prop" {
            return Err(error(name, "is a variable, but a predicate is needed here"));
        }
        if arity > 0 {
            return Err(error(name, "is a variable, so it cannot take arguments"));
        }
        let symbol = match name.text {
            "_" => self.terms.symbol(&format!("_-{}", variables.binders.len() + 1)),
            text => self.terms.symbol(text),
        };
        match variables.types.insert(symbol, ty) {
            None => variables.binders.push(Binder { name: symbol, ty: self.constant(ty) }),
            Some(earlier) if earlier == ty => {}
            Some(earlier) => {
                return Err(error(
                    name,
                    &format!(
                        "has type `{earlier}` where it first appears, but type `{ty}` is needed here"
                    ),
                ));
            }
        }
        Ok(symbol)
    }

    fn constant(&mut self, name: &str) -> Term {
        let name = self.terms.symbol(name);
        self.terms.apply(name, &[])
    }
}
