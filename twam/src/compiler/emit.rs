//! The instructions of one block: flattens terms into spines, and allocates registers.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::syntax::{Binder, Instruction, Operand, Unify, argument_register};
use crate::kernel::term::{Symbol, Term, Terms};
use crate::text::print::head_name;

/// The argument types of each constructor.
pub type Constructors = FxHashMap<Symbol, Vec<Term>>;

pub struct Emitter<'a> {
    pub terms: &'a mut Terms,
    pub body: Vec<Instruction>,
    /// The type of each of the clause's variables.
    variables: &'a FxHashMap<Symbol, Term>,
    locations: FxHashMap<Symbol, Symbol>,
    /// The registers whose values may yet be needed, with the variable that each holds, if any.
    occupied: FxHashMap<Symbol, Option<Symbol>>,
    /// Where the block's call wants a variable. Putting it there at once saves a move.
    wanted: FxHashMap<Symbol, Symbol>,
    temporaries: usize,
}

impl<'a> Emitter<'a> {
    /// Starts a block that will end by calling with `arguments`.
    pub fn new(
        terms: &'a mut Terms,
        variables: &'a FxHashMap<Symbol, Term>,
        arguments: &[Term],
    ) -> Self {
        let wanted = arguments.iter().enumerate().rev();
        let wanted = wanted
            .map(|(index, &term)| (head_name(terms, term), terms.symbol(&argument_register(index))))
            .collect();
        Emitter {
            terms,
            body: Vec::new(),
            variables,
            locations: FxHashMap::default(),
            occupied: FxHashMap::default(),
            wanted,
            temporaries: 0,
        }
    }

    pub fn argument_register(&mut self, index: usize) -> Symbol {
        self.terms.symbol(&argument_register(index))
    }

    pub fn location(&self, variable: Symbol) -> Option<Symbol> {
        self.locations.get(&variable).copied()
    }

    /// Chooses a register for a variable.
    pub fn allocate(&mut self, variable: Symbol) -> Symbol {
        let wanted = self
            .wanted
            .get(&variable)
            .copied()
            .filter(|register| !self.occupied.contains_key(register));
        let register = wanted.unwrap_or_else(|| self.temporary());
        self.place(variable, register);
        register
    }

    pub fn tuple(&mut self, elements: Vec<Symbol>) -> Symbol {
        let to = self.temporary();
        self.body.push(Instruction::PutTuple { to, elements });
        to
    }

    /// Unifies the argument registers with a head. A variable that names its parameter is already in place.
    pub fn match_head(
        &mut self,
        patterns: &[Term],
        parameters: &[Binder],
        constructors: &Constructors,
    ) {
        let mut pending = VecDeque::new();
        for (index, (&pattern, parameter)) in patterns.iter().zip(parameters).enumerate() {
            let register = self.argument_register(index);
            if self.variables.contains_key(&parameter.name) {
                self.place(parameter.name, register);
            } else {
                self.occupied.insert(register, None);
                pending.push_back((register, pattern));
            }
        }
        while let Some((from, pattern)) = pending.pop_front() {
            self.occupied.remove(&from);
            let constructor = head_name(self.terms, pattern);
            if let Some(left) = self.location(constructor) {
                self.body.push(Instruction::GetVal { left, right: from });
                continue;
            }
            let mut spine = Vec::new();
            for (&argument, &ty) in
                self.terms.arguments(pattern).clone().iter().zip(&constructors[&constructor])
            {
                let name = head_name(self.terms, argument);
                spine.push(match self.location(name) {
                    Some(register) => Unify::Val(register),
                    None if self.variables.contains_key(&name) => {
                        Unify::Var(self.allocate(name), Binder { name, ty })
                    }
                    None => {
                        let register = self.temporary();
                        pending.push_back((register, argument));
                        let name = self.terms.symbol(&format!("Sub-{}", self.temporaries));
                        Unify::Var(register, Binder { name, ty })
                    }
                });
            }
            self.body.push(Instruction::GetStr { from, constructor, spine });
        }
    }

    /// Fills the argument registers. Every variable in `arguments` must have a register.
    pub fn put_arguments(&mut self, arguments: &[Term]) {
        let mut last_use = FxHashMap::default();
        for (index, &argument) in arguments.iter().enumerate() {
            last_use.extend(names_in(self.terms, argument).into_iter().map(|name| (name, index)));
        }
        for (index, &argument) in arguments.iter().enumerate() {
            let (to, name) = (self.argument_register(index), head_name(self.terms, argument));
            if self.location(name) == Some(to) {
                continue;
            }
            if let Some(Some(holder)) = self.occupied.remove(&to)
                && last_use.get(&holder).is_some_and(|&last| last >= index)
            {
                let refuge = self.temporary();
                self.copy("get_var", refuge, to);
                self.place(holder, refuge);
            }
            match self.location(name) {
                Some(from) => self.copy("put_val", to, from),
                None => self.build(argument, to),
            }
        }
    }

    fn build(&mut self, root: Term, destination: Symbol) {
        let mut registers = FxHashMap::default();
        for term in self.terms.subterms(root, |_| true) {
            let constructor = head_name(self.terms, term);
            let register = self.location(constructor).unwrap_or_else(|| {
                let to = if term == root { destination } else { self.temporary() };
                let spine = self
                    .terms
                    .arguments(term)
                    .iter()
                    .map(|argument| Unify::Val(registers[argument]))
                    .collect();
                self.body.push(Instruction::PutStr { to, constructor, spine });
                to
            });
            registers.insert(term, register);
        }
    }

    fn copy(&mut self, mnemonic: &'static str, to: Symbol, head: Symbol) {
        let from = Operand { binders: Vec::new(), head, arguments: Vec::new() };
        self.body.push(Instruction::Mov { mnemonic, to, from });
    }

    fn place(&mut self, variable: Symbol, register: Symbol) {
        self.locations.insert(variable, register);
        self.occupied.insert(register, Some(variable));
    }

    fn temporary(&mut self) -> Symbol {
        self.temporaries += 1;
        self.terms.symbol(&format!("X_{}", self.temporaries))
    }
}

/// The variables and constants in a term.
pub fn names_in(terms: &Terms, term: Term) -> FxHashSet<Symbol> {
    terms.subterms(term, |_| true).into_iter().map(|term| head_name(terms, term)).collect()
}
