//! Lays clauses out as blocks in proof-passing style.
//!
//! A predicate is a chain of clauses, each of which pushes the next as its failure continuation.
//! A clause is a block for its head and first goal, and a success continuation for each later goal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborate::{Clause, Predicate, proof_binder};
use super::emit::{Constructors, Emitter, names_in};
use crate::error::Span;
use crate::kernel::syntax::{
    Binder, Block, Class, CodeType, Declaration, ENTRY, ENV, Instruction, Operand, Program, Query,
    Type, argument_register,
};
use crate::kernel::term::{Symbol, Term, Terms};
use crate::text::print::head_name;

pub fn translate(
    mut signature: Vec<Declaration>,
    predicates: &[Predicate],
    query: Query,
    terms: &mut Terms,
) -> Program {
    let constructors = signature
        .iter()
        .map(|d| (d.name, d.parameters.iter().map(|binder| binder.ty).collect()))
        .collect();
    let (env, ret) = (terms.symbol(ENV), terms.symbol("ret"));
    let mut translator = Translator { terms, constructors, env, ret, blocks: Vec::new() };
    if predicates.iter().any(|predicate| predicate.clauses.is_empty()) {
        signature.extend(translator.clash_signature());
    }
    translator.query(&query);
    for predicate in predicates {
        if predicate.clauses.is_empty() {
            translator.always_fail(predicate);
        }
        for index in 0..predicate.clauses.len() {
            translator.clause(predicate, index);
        }
    }
    Program { signature, query, blocks: translator.blocks }
}

/// TWAM has no instruction that fails, so a predicate without clauses unifies these two constants.
const CLASH: [&str; 2] = ["clash-left", "clash-right"];

struct Translator<'a> {
    terms: &'a mut Terms,
    constructors: Constructors,
    env: Symbol,
    ret: Symbol,
    blocks: Vec<Block>,
}

/// The goals of a clause or the query.
struct Body<'a> {
    name: String,
    variables: &'a [Binder],
    goals: &'a [Term],
    /// What they prove. The query has none.
    clause: Option<&'a Clause>,
    span: &'a Span,
}

/// How control reaches a body: the block that holds its first goal, up to that goal.
struct Start<'a> {
    label: Symbol,
    ty: CodeType,
    prologue: &'a dyn Fn(&mut Emitter, &Constructors),
}

impl Translator<'_> {
    fn query(&mut self, Query { variables, goals, span }: &Query) {
        let ty = CodeType { parameters: Vec::new(), registers: Vec::new() };
        let start = Start { label: self.terms.symbol(ENTRY), ty, prologue: &|_, _| {} };
        self.body(&Body { name: "query".to_owned(), variables, goals, clause: None, span }, start);
    }

    fn clause(&mut self, predicate: &Predicate, index: usize) {
        let clause = &predicate.clauses[index];
        let patterns = self.terms.arguments(clause.head).clone();
        // A parameter takes the name of the variable that first stands alone in its place.
        let mut unnamed: FxHashSet<Symbol> =
            clause.variables.iter().map(|binder| binder.name).collect();
        let mut parameters = self.parameters(predicate);
        for (parameter, &pattern) in parameters.iter_mut().zip(patterns.iter()) {
            parameter.name =
                unnamed.take(&head_name(self.terms, pattern)).unwrap_or(parameter.name);
        }

        let mut registers = self.calling_convention(predicate, &parameters);
        let saved: Vec<Symbol> = registers.iter().map(|(register, _)| *register).collect();
        if index > 0 {
            registers =
                vec![(self.env, Type::Tuple(registers.into_iter().map(|(_, ty)| ty).collect()))];
        }
        let (env, label) =
            (self.env, clause_label(self.terms, predicate.name, index, patterns.len()));
        let prologue = |emitter: &mut Emitter, constructors: &Constructors| {
            if index > 0 {
                emitter.body.extend(saved.iter().zip(1..).map(|(&to, index)| Instruction::Proj {
                    to,
                    from: env,
                    index,
                }));
            }
            if index + 1 < predicate.clauses.len() {
                let next = clause_label(emitter.terms, predicate.name, index + 1, patterns.len());
                let (env, code) = (
                    emitter.tuple(saved.clone()),
                    applied(next, as_terms(emitter.terms, &parameters)),
                );
                emitter.body.push(Instruction::PushBt { env, code });
            }
            emitter.match_head(&patterns, &parameters, constructors);
        };
        let start = Start {
            label,
            ty: CodeType { parameters: parameters.clone(), registers },
            prologue: &prologue,
        };
        let name = self.terms.name(clause.rule).to_owned();
        self.body(
            &Body {
                name,
                variables: &clause.variables,
                goals: &clause.goals,
                clause: Some(clause),
                span: &clause.span,
            },
            start,
        );
    }

    fn body(&mut self, body: &Body, start: Start) {
        let (env, ret) = (self.env, self.ret);
        let types = body.variables.iter().map(|binder| (binder.name, binder.ty)).collect();
        let proofs: Vec<Binder> = body
            .goals
            .iter()
            .enumerate()
            .map(|(index, &goal)| proof_binder(self.terms, index, goal))
            .collect();
        let mut last_goal = FxHashMap::default();
        for (index, &goal) in body.goals.iter().enumerate() {
            last_goal.extend(names_in(self.terms, goal).into_iter().map(|name| (name, index)));
        }

        let Start { mut label, mut ty, prologue } = start;
        // The variables in the current block's environment, and those that exist so far.
        let (mut saved, mut created) = (Vec::<Binder>::new(), FxHashSet::default());
        for index in 0.. {
            let goal = body.goals.get(index).copied();
            let arguments = match goal {
                Some(goal) => self.terms.arguments(goal).to_vec(),
                None => as_terms(self.terms, &saved),
            };
            let mut emitter = Emitter::new(self.terms, &types, &arguments);
            if index == 0 {
                prologue(&mut emitter, &self.constructors);
            } else {
                let registers: Vec<_> = saved
                    .iter()
                    .map(|binder| emitter.allocate(binder.name))
                    .chain(body.clause.map(|_| ret))
                    .collect();
                emitter.body.extend(
                    registers.into_iter().zip(1..).map(|(to, index)| Instruction::Proj {
                        to,
                        from: env,
                        index,
                    }),
                );
            }
            let needed = goal.map(|goal| names_in(emitter.terms, goal)).unwrap_or_default();
            for &variable in body.variables {
                if needed.contains(&variable.name) && emitter.location(variable.name).is_none() {
                    let to = emitter.allocate(variable.name);
                    emitter.body.push(Instruction::PutVar { to, variable });
                }
                created.extend(emitter.location(variable.name).map(|_| variable.name));
            }

            let mut next = None;
            match (body.clause, goal) {
                (None, None) => {
                    let names = as_terms(emitter.terms, &proofs);
                    emitter.body.push(Instruction::Succeed(
                        names.into_iter().zip(body.goals.iter().copied()).collect(),
                    ));
                }
                (Some(clause), None) => {
                    let proof = conclusion(emitter.terms, clause, &proofs);
                    emitter.body.push(Instruction::Jmp(applied(ret, vec![proof])));
                }
                // The last call: the continuation changes only in its type, so erasure leaves no trace of this.
                (Some(clause), Some(_)) if index + 1 == proofs.len() => {
                    let from = Operand {
                        binders: vec![proofs[index]],
                        head: ret,
                        arguments: vec![conclusion(emitter.terms, clause, &proofs)],
                    };
                    emitter.body.push(Instruction::Mov { mnemonic: "mov", to: ret, from });
                }
                (clause, Some(_)) => {
                    let mut parameters: Vec<Binder> = body
                        .variables
                        .iter()
                        .filter(|binder| created.contains(&binder.name))
                        .copied()
                        .collect();
                    let lives = |binder: &&Binder| {
                        clause.is_none()
                            || last_goal.get(&binder.name).is_some_and(|&last| last > index)
                    };
                    saved = parameters.iter().filter(lives).copied().collect();
                    let registers = saved
                        .iter()
                        .filter_map(|binder| emitter.location(binder.name))
                        .chain(clause.map(|_| ret))
                        .collect();
                    let tuple = emitter.tuple(registers);

                    parameters.extend(&proofs[..index]);
                    let label = emitter.terms.symbol(&format!("{}-cont-{}", body.name, index + 1));
                    let code = applied(label, as_terms(emitter.terms, &parameters));
                    emitter.body.push(Instruction::Close { to: ret, env: tuple, code });

                    parameters.push(proofs[index]);
                    let mut elements: Vec<Type> =
                        as_terms(emitter.terms, &saved).into_iter().map(Type::Singleton).collect();
                    elements.extend(clause.map(|clause| continuation(emitter.terms, clause.head)));
                    next = Some((
                        label,
                        CodeType { parameters, registers: vec![(env, Type::Tuple(elements))] },
                    ));
                }
            }
            if let Some(goal) = goal {
                emitter.put_arguments(&arguments);
                let callee =
                    clause_label(emitter.terms, head_name(emitter.terms, goal), 0, arguments.len());
                emitter.body.push(Instruction::Jmp(applied(callee, arguments)));
            }
            self.blocks.push(block(label, ty, emitter.body, body.span));
            let Some(next) = next else { return };
            (label, ty) = next;
        }
    }

    fn always_fail(&mut self, predicate: &Predicate) {
        let parameters = self.parameters(predicate);
        let registers = self.calling_convention(predicate, &parameters);
        let (register, [left, right]) =
            (self.terms.symbol("X_1"), CLASH.map(|name| self.terms.symbol(name)));
        let body = vec![
            Instruction::PutStr { to: register, constructor: left, spine: Vec::new() },
            Instruction::GetStr { from: register, constructor: right, spine: Vec::new() },
        ];
        let label = clause_label(self.terms, predicate.name, 0, parameters.len());
        self.blocks.push(block(label, CodeType { parameters, registers }, body, &predicate.span));
    }

    fn clash_signature(&mut self) -> [Declaration; 3] {
        let name = self.terms.symbol("clash-type");
        let ty = Class::Of(self.terms.apply(name, &[]));
        let [left, right] = CLASH.map(|name| (self.terms.symbol(name), ty));
        [(name, Class::Type), left, right].map(|(name, class)| Declaration {
            name,
            parameters: Vec::new(),
            class,
            span: 0..0,
        })
    }

    fn parameters(&mut self, predicate: &Predicate) -> Vec<Binder> {
        let name = |(&ty, number)| Binder { name: self.terms.symbol(&format!("Arg-{number}")), ty };
        predicate.arguments.iter().zip(1..).map(name).collect()
    }

    /// Each argument in its register, and in `ret` a continuation that wants the predicate proved of them.
    fn calling_convention(
        &mut self,
        predicate: &Predicate,
        parameters: &[Binder],
    ) -> Vec<(Symbol, Type)> {
        let arguments = as_terms(self.terms, parameters);
        let goal = self.terms.apply(predicate.name, &arguments);
        let ret = (self.ret, continuation(self.terms, goal));
        let typed =
            |(index, term)| (self.terms.symbol(&argument_register(index)), Type::Singleton(term));
        arguments.into_iter().enumerate().map(typed).chain([ret]).collect()
    }
}

fn block(label: Symbol, ty: CodeType, body: Vec<Instruction>, span: &Span) -> Block {
    Block {
        label,
        ty,
        body: body.into_iter().map(|instruction| (instruction, span.clone())).collect(),
        span: span.clone(),
    }
}

fn clause_label(terms: &mut Terms, predicate: Symbol, index: usize, arity: usize) -> Symbol {
    terms.symbol(&format!("{}-{}/{arity}", terms.name(predicate), index + 1))
}

/// `Π_ : goal. ¬{}`
fn continuation(terms: &mut Terms, goal: Term) -> Type {
    Type::Code(CodeType {
        parameters: vec![Binder { name: terms.symbol("_"), ty: goal }],
        registers: Vec::new(),
    })
}

/// The proof of a clause's head.
fn conclusion(terms: &mut Terms, clause: &Clause, proofs: &[Binder]) -> Term {
    let arguments = as_terms(terms, &[&clause.variables, proofs].concat());
    terms.apply(clause.rule, &arguments)
}

fn applied(head: Symbol, arguments: Vec<Term>) -> Operand {
    Operand { binders: Vec::new(), head, arguments }
}

fn as_terms(terms: &mut Terms, binders: &[Binder]) -> Vec<Term> {
    binders.iter().map(|binder| terms.apply(binder.name, &[])).collect()
}
