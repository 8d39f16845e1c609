//! The TWAM checker. Code that it accepts reaches `succeed` only with an answer that has an LF proof.

use std::rc::Rc;

use catalyst_common::wording::count;
use rustc_hash::FxHashMap;

use super::lf::{Judged, Lf, Scope};
use super::syntax::{
    Block, ENTRY, ENV, Instruction, Operand, Program, Query, Unify, argument_register,
};
use super::term::{Symbol, Term, Terms};
use super::types::{Code, Registers, Ty, Types};
use crate::error::{Error, ErrorKind, Span};

/// A program that the checker accepted.
pub struct Checked {
    pub program: Program,
    /// The program's terms, with its signature declared.
    pub lf: Lf,
    /// The index of each label's block.
    pub labels: FxHashMap<Symbol, usize>,
    pub entry: usize,
    pub env: Symbol,
    /// Where `succeed` finds the value of each of the query's variables.
    pub answer_registers: Vec<Symbol>,
    /// How many of each block's instructions can run. The others have not been checked.
    pub reachable: Vec<usize>,
}

pub fn check(program: Program, mut terms: Terms) -> Result<Checked, Error> {
    let (entry, env) = (terms.symbol(ENTRY), terms.symbol(ENV));
    let answer_registers: Vec<_> =
        (0..program.query.variables.len()).map(|i| terms.symbol(&argument_register(i))).collect();
    let mut lf = Lf::new(terms);
    for declaration in &program.signature {
        lf.declare(declaration).map_err(at(&declaration.span))?;
    }
    let mut types = Types { lf: lf.clone(), tuples: Vec::new() };
    let (variables, goals) =
        check_query(&mut types.lf, &program.query).map_err(at(&program.query.span))?;

    let (mut labels, mut code) = (FxHashMap::default(), Vec::new());
    for block in &program.blocks {
        if labels.insert(block.label, code.len()).is_some() {
            return Err(at(&block.span)(format!(
                "two blocks are labelled `{}`",
                lf.terms.name(block.label)
            )));
        }
        code.push(Rc::new(
            types.check_code(&block.ty, &mut Scope::default()).map_err(at(&block.span))?,
        ));
    }
    let takes_nothing =
        |&index: &usize| code[index].parameters.is_empty() && code[index].registers.is_empty();
    let Some(entry) = labels.get(&entry).copied().filter(takes_nothing) else {
        return Err(at(&program.query.span)(format!(
            "the query needs a block `{ENTRY} ↦ code[{{}}](...)`"
        )));
    };

    let context = Context {
        labels: &labels,
        code,
        env,
        variables,
        goals,
        answer_registers: &answer_registers,
    };
    let reachable = program
        .blocks
        .iter()
        .map(|block| check_block(&context, &mut types, block))
        .collect::<Result<_, _>>()?;
    Ok(Checked { program, lf, labels, entry, env, answer_registers, reachable })
}

/// The query's variables and goals, resolved.
pub fn check_query(lf: &mut Lf, query: &Query) -> Judged<(Vec<Term>, Vec<Term>)> {
    let mut scope = Scope::default();
    let variables = query
        .variables
        .iter()
        .map(|&binder| lf.bind_data(binder, &mut scope))
        .collect::<Judged<_>>()?;
    let goals =
        query.goals.iter().map(|&goal| lf.check_type(goal, &scope)).collect::<Judged<_>>()?;
    Ok((variables, goals))
}

fn at(span: &Span) -> impl Fn(String) -> Error + '_ {
    move |message| ErrorKind::Certificate.at(span, message)
}

/// `Ξ`, and the query.
struct Context<'a> {
    labels: &'a FxHashMap<Symbol, usize>,
    code: Vec<Rc<Code>>,
    env: Symbol,
    variables: Vec<Term>,
    goals: Vec<Term>,
    answer_registers: &'a [Symbol],
}

fn check_block(context: &Context, types: &mut Types, block: &Block) -> Result<usize, Error> {
    // The body gets its own copy of the parameters: what it learns of them holds for no other block.
    let mut scope = Scope::default();
    let registers = types.check_code(&block.ty, &mut scope).map_err(at(&block.span))?.registers;
    let mut state = State { context, types, scope, registers };
    for (index, (instruction, span)) in block.body.iter().enumerate() {
        if !state.step(instruction).map_err(at(span))? {
            return Ok(index + 1);
        }
    }
    Err(at(&block.span)("this block must end in `jmp` or `succeed`".to_owned()))
}

/// `Δ; Γ`
struct State<'a> {
    context: &'a Context<'a>,
    types: &'a mut Types,
    scope: Scope,
    registers: Registers,
}

impl State<'_> {
    /// Checks an instruction, and says whether control can pass to the next.
    fn step(&mut self, instruction: &Instruction) -> Judged<bool> {
        let (to, ty) = match instruction {
            // PutVar: the variable is a term, so this never assumes a proof.
            Instruction::PutVar { to, variable } => {
                let term = self.types.lf.bind_data(*variable, &mut self.scope)?;
                (to, Ty::Singleton { term, ty: self.types.lf.binder(term).ty })
            }
            // GetVal-S and GetVal-F.
            Instruction::GetVal { left, right } => {
                let (left, right) = (self.term_in(*left)?, self.term_in(*right)?);
                return self.unify(left, right);
            }
            // GetStr, then the spine's ⊓σ or ⊓⊥.
            Instruction::GetStr { from, constructor, spine } => {
                let scrutinee = self.term_in(*from)?;
                let structure = self.spine(*constructor, spine)?;
                return self.unify(scrutinee, structure);
            }
            // PutStr, with the paper's syntactic restriction in place of an occurs check.
            Instruction::PutStr { to, constructor, spine } => {
                if spine
                    .iter()
                    .any(|(Unify::Var(register, _) | Unify::Val(register))| register == to)
                {
                    return Err(format!("`{}` is used within its own spine", self.name(*to)));
                }
                let (term, ty) = self.spine(*constructor, spine)?;
                (to, Ty::Singleton { term, ty })
            }
            Instruction::Mov { to, from, .. } => (to, self.operand(from)?),
            Instruction::PutTuple { to, elements } => {
                let elements = elements
                    .iter()
                    .map(|&register| self.register(register))
                    .collect::<Judged<_>>()?;
                (to, self.types.tuple(elements))
            }
            Instruction::Proj { to, from, index } => {
                let element = match self.register(*from)? {
                    Ty::Tuple(tuple) => {
                        self.types.tuples[tuple].get(index.wrapping_sub(1)).cloned()
                    }
                    _ => None,
                };
                (
                    to,
                    element.ok_or_else(|| {
                        format!("`{}` holds no tuple with an element {index}", self.name(*from))
                    })?,
                )
            }
            Instruction::Close { to, env, code } => (to, Ty::Code(self.close(*env, code)?.into())),
            // BT: backtracking restores nothing but the environment.
            Instruction::PushBt { env, code } => {
                let code = self.close(*env, code)?;
                if !code.parameters.is_empty() || !code.registers.is_empty() {
                    return Err(format!(
                        "a failure continuation must have all its arguments, and no register but `{ENV}`"
                    ));
                }
                return Ok(true);
            }
            Instruction::Jmp(target) => {
                let code = self.code(target)?;
                if !code.parameters.is_empty() {
                    return Err(format!(
                        "this jump lacks {}",
                        count(code.parameters.len(), "argument")
                    ));
                }
                code.registers.iter().try_for_each(|(&register, ty)| self.expect(register, ty))?;
                return Ok(false);
            }
            Instruction::Succeed(proofs) => return self.succeed(proofs).map(|()| false),
        };
        self.registers.insert(*to, ty);
        Ok(true)
    }

    /// Succeed, and more: what is proved must be the query, at the values that will be printed.
    fn succeed(&mut self, proofs: &[(Term, Term)]) -> Judged<()> {
        let Context { variables, goals, answer_registers, .. } = self.context;
        if proofs.len() != goals.len() {
            return Err(format!("the query needs {}", count(goals.len(), "proof")));
        }
        let values = answer_registers
            .iter()
            .map(|&register| self.term_in(register))
            .collect::<Judged<Vec<_>>>()?;
        let lf = &mut self.types.lf;
        let answer = lf.instantiate(variables, &values)?;
        for (&(proof, claim), &goal) in proofs.iter().zip(goals) {
            let (proof, found) = lf.infer(proof, &self.scope)?;
            for expected in [lf.check_type(claim, &self.scope)?, lf.terms.substitute(goal, &answer)]
            {
                lf.expect(proof, found, expected)?;
            }
        }
        Ok(())
    }

    /// UnifyVar and UnifyVal. Returns the structure that the spine describes, and its type.
    fn spine(&mut self, constructor: Symbol, spine: &[Unify]) -> Judged<(Term, Term)> {
        let (parameters, result) = self.types.lf.constructor(constructor)?;
        if parameters.len() != spine.len() {
            return Err(format!(
                "`{}` takes {}",
                self.name(constructor),
                count(parameters.len(), "argument")
            ));
        }
        let mut arguments = Vec::new();
        for (unify, expected) in spine.iter().zip(parameters) {
            let (Unify::Var(register, _) | Unify::Val(register)) = unify;
            if let Unify::Var(_, variable) = unify {
                self.step(&Instruction::PutVar { to: *register, variable: *variable })?;
            }
            let (term, found) = self.term_in(*register)?;
            self.types.lf.expect(term, found, expected)?;
            arguments.push(term);
        }
        Ok((self.types.lf.terms.apply(constructor, &arguments), result))
    }

    fn unify(
        &mut self,
        (left, found): (Term, Term),
        (right, expected): (Term, Term),
    ) -> Judged<bool> {
        let lf = &mut self.types.lf;
        lf.expect(left, found, expected)?;
        Ok(lf.unifier.unify(&lf.terms, left, right))
    }

    /// Close: what remains of the code's type once it has its environment.
    fn close(&mut self, env: Symbol, code: &Operand) -> Judged<Code> {
        if !code.binders.is_empty() || !self.context.labels.contains_key(&code.head) {
            return Err(
                "a continuation must be the label of a block, with its arguments".to_owned()
            );
        }
        let mut remaining = Code::clone(&*self.code(code)?);
        let Some(expected) = remaining.registers.remove(&self.context.env) else {
            return Err(format!("`{}` must take the register `{ENV}`", self.name(code.head)));
        };
        self.expect(env, &expected)?;
        Ok(remaining)
    }

    /// `Δ; Γ ⊢ op : τ`
    fn operand(&mut self, operand: &Operand) -> Judged<Ty> {
        let head = match self.context.labels.get(&operand.head) {
            Some(&index) => Ty::Code(self.context.code[index].clone()),
            None => self.register(operand.head)?,
        };
        if operand.binders.is_empty() && operand.arguments.is_empty() {
            return Ok(head);
        }
        let Ty::Code(code) = head else { return Err(self.not_code(operand)) };
        let mut scope = self.scope.clone();
        let mut parameters = self.types.lf.bind_all(&operand.binders, &mut scope)?;
        let arguments = operand
            .arguments
            .iter()
            .map(|&term| self.types.lf.infer(term, &scope))
            .collect::<Judged<Vec<_>>>()?;
        let applied = self.types.apply(&code, &arguments)?;
        parameters.extend(applied.parameters);
        Ok(Ty::Code(Code { parameters, registers: applied.registers }.into()))
    }

    fn code(&mut self, operand: &Operand) -> Judged<Rc<Code>> {
        match self.operand(operand)? {
            Ty::Code(code) => Ok(code),
            _ => Err(self.not_code(operand)),
        }
    }

    fn not_code(&self, operand: &Operand) -> String {
        format!("`{}` does not hold code", self.name(operand.head))
    }

    fn expect(&mut self, register: Symbol, expected: &Ty) -> Judged<()> {
        let found = self.register(register)?;
        if self.types.equal(&found, expected) {
            return Ok(());
        }
        let [found, expected] = [&found, expected].map(|ty| self.types.describe(ty, 1));
        Err(format!("`{}` holds {found}, but {expected} is needed", self.name(register)))
    }

    fn term_in(&self, register: Symbol) -> Judged<(Term, Term)> {
        match self.register(register)? {
            Ty::Singleton { term, ty } => Ok((term, ty)),
            _ => Err(format!("`{}` does not hold a term", self.name(register))),
        }
    }

    fn register(&self, register: Symbol) -> Judged<Ty> {
        let ty = self.registers.get(&register).cloned();
        ty.ok_or_else(|| format!("`{}` holds nothing here", self.name(register)))
    }

    fn name(&self, symbol: Symbol) -> &str {
        self.types.lf.terms.name(symbol)
    }
}
