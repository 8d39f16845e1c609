//! Builds the LF proof of an answer.
//!
//! The machine keeps no proofs, only which way it went at each `push_bt`. Running the typed code
//! down that one path, on LF terms, never fails and ends with the proof. The LF checker then confirms it.

mod path;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::answer::{Answer, Writer};
use crate::kernel::check::{Checked, check_query};
use crate::kernel::lf::{Judged, Lf, Scope};
use crate::kernel::syntax::{Binder, Instruction, Operand, Unify};
use crate::kernel::term::{Head, Notation, Substitution, Symbol, Term};
use crate::limits::{Limits, Stop};
use crate::machine::run::Decision;
use crate::text::print::head_name;
use path::Path;

/// A rough size for a term, with its share of the tables and of the types that checking it makes.
const BYTES_PER_TERM: usize = 400;

pub fn prove(checked: &Checked, path: &[Decision], limits: &Limits) -> Result<Answer, Stop> {
    let mut replay = Replay {
        checked,
        lf: checked.lf.clone(),
        path: Path::new(checked, path),
        values: Vec::new(),
        held: 0,
        registers: FxHashMap::default(),
        scope: Scope::default(),
    };
    let mut instructions = checked.program.blocks[checked.entry].body.iter();
    while let Some((instruction, _)) = instructions.next() {
        let target = match instruction {
            Instruction::Succeed(proofs) => return replay.conclude(proofs, limits),
            Instruction::Jmp(target) => replay.operand(target),
            Instruction::PushBt { env, code } if replay.path.takes() => replay.close(*env, code),
            _ if replay.step(instruction) => continue,
            _ => break,
        };
        limits.check_time()?;
        if replay.bytes() > limits.bytes {
            return Err(Stop::ProofTooLarge);
        }
        let block = replay.enter(target);
        instructions = checked.program.blocks[block].body[..checked.reachable[block]].iter();
    }
    Err(Stop::Unconfirmed("the machine's path does not lead to `succeed`".to_owned()))
}

/// Values refer to each other by index, as a chain of them can be too long to drop recursively.
enum Value<'a> {
    Term(Term),
    Tuple(Vec<usize>),
    Block(usize),
    Closure {
        code: usize,
        env: usize,
    },
    /// An operand's abstractions and applications, around the value of its head.
    Wrapped {
        operand: &'a Operand,
        scope: Scope,
        head: usize,
    },
}

struct Replay<'a> {
    checked: &'a Checked,
    lf: Lf,
    path: Path<'a>,
    values: Vec<Value<'a>>,
    /// The bytes of the scopes and elements that the values hold.
    held: usize,
    registers: FxHashMap<Symbol, usize>,
    scope: Scope,
}

impl<'a> Replay<'a> {
    /// Roughly what the proof has taken so far. The program's own terms do not count.
    fn bytes(&self) -> usize {
        let terms = self.lf.terms.count() - self.checked.lf.terms.count();
        terms * BYTES_PER_TERM + size_of_val(&self.values[..]) + self.held
    }

    /// Runs an instruction that stays in its block, and says whether it succeeded.
    fn step(&mut self, instruction: &'a Instruction) -> bool {
        let (to, value) = match instruction {
            Instruction::PutVar { to, variable } => {
                let term = self.lf.fresh(*variable);
                self.define(*to, variable, term);
                return true;
            }
            Instruction::GetVal { left, right } => {
                return self.unify(self.term_in(left), self.term_in(right));
            }
            Instruction::GetStr { from, constructor, spine } => {
                let term = self.lf.unifier.follow(self.term_in(from));
                if self.lf.terms.head(term) != Head::Name(*constructor) {
                    let structure = self.write(*constructor, spine);
                    return self.unify(term, structure);
                }
                let arguments = self.lf.terms.arguments(term).clone();
                return spine.iter().zip(arguments.iter()).all(|(unify, &argument)| match unify {
                    Unify::Var(to, variable) => {
                        self.define(*to, variable, argument);
                        true
                    }
                    Unify::Val(from) => self.unify(argument, self.term_in(from)),
                });
            }
            Instruction::PutStr { to, constructor, spine } => {
                let term = self.write(*constructor, spine);
                (to, self.store(Value::Term(term)))
            }
            Instruction::Mov { to, from, .. } => (to, self.operand(from)),
            Instruction::PutTuple { to, elements } => {
                (to, self.store(Value::Tuple(elements.iter().map(|r| self.registers[r]).collect())))
            }
            Instruction::Proj { to, from, index } => match &self.values[self.registers[from]] {
                Value::Tuple(elements) => (to, elements[index - 1]),
                _ => unreachable!("the checker saw a tuple"),
            },
            Instruction::Close { to, env, code } => (to, self.close(*env, code)),
            Instruction::PushBt { .. } | Instruction::Jmp(_) | Instruction::Succeed(_) => {
                return true;
            }
        };
        self.registers.insert(*to, value);
        true
    }

    /// Reduces a jump's target to a block, and binds its parameters.
    fn enter(&mut self, mut target: usize) -> usize {
        // The arguments so far, last first.
        let mut arguments = Vec::new();
        let bind = |scope: &mut Scope, binders: &[Binder], arguments: &mut Vec<Term>| {
            scope.extend(binders.iter().map_while(|binder| Some((binder.name, arguments.pop()?))));
        };
        loop {
            match self.values[target] {
                Value::Block(block) => {
                    let block = self.path.skip(block);
                    self.scope.clear();
                    bind(
                        &mut self.scope,
                        &self.checked.program.blocks[block].ty.parameters,
                        &mut arguments,
                    );
                    return block;
                }
                Value::Closure { code, env } => {
                    self.registers.insert(self.checked.env, env);
                    target = code;
                }
                Value::Wrapped { operand, ref scope, head } => {
                    let mut scope = scope.clone();
                    bind(&mut scope, &operand.binders, &mut arguments);
                    arguments.extend(
                        operand
                            .arguments
                            .iter()
                            .rev()
                            .map(|&term| evaluate(&mut self.lf, term, &scope)),
                    );
                    target = head;
                }
                Value::Term(_) | Value::Tuple(_) => unreachable!("the checker saw code"),
            }
        }
    }

    fn conclude(&mut self, proofs: &[(Term, Term)], limits: &Limits) -> Result<Answer, Stop> {
        let mut roots: Vec<Term> =
            self.checked.answer_registers.iter().map(|register| self.term_in(register)).collect();
        roots.extend(proofs.iter().map(|&(proof, _)| evaluate(&mut self.lf, proof, &self.scope)));
        let roots = resolve(&mut self.lf, &roots);
        let (values, proofs) = roots.split_at(self.checked.answer_registers.len());
        let goals = self.confirm(values, proofs).map_err(Stop::Unconfirmed)?;

        let terms = &self.lf.terms;
        let view = |term, arguments: &mut Vec<Term>| {
            arguments.extend(terms.arguments(term).iter());
            match terms.head(term) {
                Head::Name(name) => Ok(terms.name(name)),
                Head::Variable(index) => Err(index),
            }
        };
        let mut writer = Writer::new(limits.text_bytes());
        let bindings = writer.bindings(self.checked, |index| values[index], view)?;
        let mut texts = Vec::new();
        for (&proof, goal) in proofs.iter().zip(goals) {
            let mut text =
                |term| writer.term(term, Notation::Lf, view).or(Err(Stop::ProofTooLarge));
            let (proof_text, goal_text) = (text(proof)?, text(goal)?);
            // Closing the proof over its free variables makes it hold in the signature alone.
            let mut free = BTreeSet::new();
            for term in [proof, goal]
                .into_iter()
                .flat_map(|root| terms.subterms(root, |term| !terms.is_ground(term)))
            {
                if let Head::Variable(index) = terms.head(term) {
                    free.insert((
                        writer.number(index),
                        terms.name(head_name(terms, self.lf.binder(term).ty)),
                    ));
                }
            }
            let close = |mark| {
                free.iter()
                    .map(|(number, ty)| format!("{mark}_{number}:{ty}. "))
                    .collect::<String>()
            };
            texts.push(format!("{}{proof_text} : {}{goal_text}", close('λ'), close('Π')));
        }
        Ok(Answer { bindings, proofs: texts })
    }

    /// Has the LF checker confirm each goal of the query at `values`, and returns those goals.
    fn confirm(&mut self, values: &[Term], proofs: &[Term]) -> Judged<Vec<Term>> {
        let (lf, scope) = (&mut self.lf, &Scope::default());
        lf.unifier = Default::default();
        let (variables, goals) = check_query(lf, &self.checked.program.query)?;
        let values =
            values.iter().map(|&value| lf.infer(value, scope)).collect::<Judged<Vec<_>>>()?;
        let answer = lf.instantiate(&variables, &values)?;
        let confirm = |(&proof, goal)| {
            let ((proof, found), goal) =
                (lf.infer(proof, scope)?, lf.terms.substitute(goal, &answer));
            lf.expect(proof, found, goal).map(|()| goal)
        };
        proofs.iter().zip(goals).map(confirm).collect()
    }

    fn write(&mut self, constructor: Symbol, spine: &[Unify]) -> Term {
        let argument = |unify: &Unify| match unify {
            Unify::Var(to, variable) => {
                let term = self.lf.fresh(*variable);
                self.define(*to, variable, term);
                term
            }
            Unify::Val(from) => self.term_in(from),
        };
        let arguments: Vec<Term> = spine.iter().map(argument).collect();
        self.lf.terms.apply(constructor, &arguments)
    }

    fn close(&mut self, env: Symbol, code: &'a Operand) -> usize {
        let code = self.operand(code);
        self.store(Value::Closure { code, env: self.registers[&env] })
    }

    fn operand(&mut self, operand: &'a Operand) -> usize {
        let head = match self.checked.labels.get(&operand.head) {
            Some(&block) => self.store(Value::Block(block)),
            None => self.registers[&operand.head],
        };
        if operand.binders.is_empty() && operand.arguments.is_empty() {
            return head;
        }
        self.store(Value::Wrapped { operand, scope: self.scope.clone(), head })
    }

    fn define(&mut self, register: Symbol, variable: &Binder, term: Term) {
        let value = self.store(Value::Term(term));
        self.registers.insert(register, value);
        self.scope.insert(variable.name, term);
    }

    fn unify(&mut self, left: Term, right: Term) -> bool {
        self.lf.unifier.unify(&self.lf.terms, left, right)
    }

    fn term_in(&self, register: &Symbol) -> Term {
        match self.values[self.registers[register]] {
            Value::Term(term) => term,
            _ => unreachable!("the checker saw a term"),
        }
    }

    fn store(&mut self, value: Value<'a>) -> usize {
        self.held += match &value {
            Value::Tuple(elements) => size_of_val(&elements[..]),
            Value::Wrapped { scope, .. } => 2 * scope.capacity() * size_of::<(Symbol, Term)>(),
            Value::Term(_) | Value::Block(_) | Value::Closure { .. } => 0,
        };
        self.values.push(value);
        self.values.len() - 1
    }
}

/// A term as written, with each name in scope replaced by its value.
fn evaluate(lf: &mut Lf, root: Term, scope: &Scope) -> Term {
    let mut done = Substitution::default();
    for term in lf.terms.subterms(root, |_| true) {
        let name = head_name(&lf.terms, term);
        let value = scope.get(&name).copied().unwrap_or_else(|| {
            let arguments: Vec<Term> =
                lf.terms.arguments(term).iter().map(|argument| done[argument]).collect();
            lf.terms.apply(name, &arguments)
        });
        done.insert(term, value);
    }
    done[&root]
}

/// The terms with the unifier applied throughout.
fn resolve(lf: &mut Lf, roots: &[Term]) -> Vec<Term> {
    let (mut done, mut pending) = (Substitution::default(), roots.to_vec());
    while let Some(&term) = pending.last() {
        let (value, waiting) = (lf.unifier.follow(term), pending.len());
        pending.extend(
            lf.terms.arguments(value).iter().filter(|argument| !done.contains_key(argument)),
        );
        if pending.len() == waiting {
            let arguments: Vec<Term> =
                lf.terms.arguments(value).iter().map(|argument| done[argument]).collect();
            done.insert(term, lf.terms.make(lf.terms.head(value), &arguments));
            pending.pop();
        }
    }
    roots.iter().map(|root| done[root]).collect()
}
