//! Reads TWAM code and LF signatures.

use super::tokens::{Language, Tokens};
use crate::error::{Error, ErrorKind};
use crate::kernel::syntax::{
    Binder, Block, Class, CodeType, Declaration, Instruction, Operand, Program, Query, Type, Unify,
};
use crate::kernel::term::{Symbol, Term, Terms};

/// Register types are walked recursively. The compiler's are three deep.
const MAX_TYPE_DEPTH: usize = 64;

pub fn read(source: &str, terms: &mut Terms) -> Result<Program, Error> {
    let mut reader = Reader { tokens: Tokens::new(source, Language::Twam)?, terms };
    let mut signature = Vec::new();
    while reader.tokens.peek(0) != "?-" {
        signature.push(reader.declaration()?);
        reader.tokens.expect(".")?;
    }
    let query = reader.query()?;
    let mut blocks = Vec::new();
    while !reader.tokens.at_end() {
        blocks.push(reader.block()?);
        reader.tokens.eat(",");
    }
    Ok(Program { signature, query, blocks })
}

/// Declarations alone, each of which may end in `= proof`.
pub fn read_lf(source: &str, terms: &mut Terms) -> Result<Vec<(Declaration, Option<Term>)>, Error> {
    let mut reader = Reader { tokens: Tokens::new(source, Language::Twam)?, terms };
    let mut entries = Vec::new();
    while !reader.tokens.at_end() {
        let declaration = reader.declaration()?;
        entries.push((declaration, reader.tokens.eat("=").then(|| reader.term()).transpose()?));
        reader.tokens.expect(".")?;
    }
    Ok(entries)
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    terms: &'a mut Terms,
}

impl Reader<'_> {
    fn declaration(&mut self) -> Result<Declaration, Error> {
        let start = self.tokens.span();
        let name = self.symbol("a declaration or the query")?;
        self.tokens.expect(":")?;
        let mut parameters = Vec::new();
        let class = loop {
            parameters.extend(self.binders("Π")?);
            if self.tokens.eat("type") {
                break Class::Type;
            }
            if self.tokens.eat("prop") {
                break Class::Prop;
            }
            let ty = self.term()?;
            if !self.tokens.eat("->") {
                break Class::Of(ty);
            }
            parameters.push(Binder { name: self.terms.symbol("_"), ty });
        };
        Ok(Declaration { name, parameters, class, span: self.tokens.span_from(&start) })
    }

    fn query(&mut self) -> Result<Query, Error> {
        let start = self.tokens.span();
        self.tokens.expect("?-")?;
        let variables = self.binders("∃")?;
        let goals = self.list(".", Self::term)?;
        Ok(Query { variables, goals, span: self.tokens.span_from(&start) })
    }

    fn block(&mut self) -> Result<Block, Error> {
        let span = self.tokens.span();
        let label = self.symbol("a label")?;
        ["↦", "code", "["].into_iter().try_for_each(|text| self.tokens.expect(text))?;
        let ty = CodeType { parameters: self.binders("Π")?, registers: self.registers(0)? };
        ["]", "("].into_iter().try_for_each(|text| self.tokens.expect(text))?;
        let mut body = Vec::new();
        while !self.tokens.eat(")") {
            let start = self.tokens.span();
            let instruction = self.instruction()?;
            self.end_instruction()?;
            body.push((instruction, self.tokens.span_from(&start)));
        }
        Ok(Block { label, ty, body, span })
    }

    fn registers(&mut self, depth: usize) -> Result<Vec<(Symbol, Type)>, Error> {
        self.tokens.expect("{")?;
        self.list("}", |reader| Ok((reader.register_then(":")?, reader.ty(depth + 1)?)))
    }

    fn ty(&mut self, depth: usize) -> Result<Type, Error> {
        if depth > MAX_TYPE_DEPTH {
            let message = format!("types may be nested only {MAX_TYPE_DEPTH} deep");
            return Err(ErrorKind::Syntax.at(&self.tokens.span(), message));
        }
        if self.tokens.eat("S") || self.tokens.eat("𝔖") {
            self.tokens.expect("(")?;
            let term = self.term()?;
            self.tokens.expect(")")?;
            return Ok(Type::Singleton(term));
        }
        if self.tokens.eat("x") {
            self.tokens.expect("[")?;
            return Ok(Type::Tuple(self.list("]", |reader| reader.ty(depth + 1))?));
        }
        let parameters = self.binders("Π")?;
        if !self.tokens.eat("¬") {
            return Err(self.tokens.unexpected("a type: `S(...)`, `x[...]` or `¬{...}`"));
        }
        Ok(Type::Code(CodeType { parameters, registers: self.registers(depth)? }))
    }

    fn instruction(&mut self) -> Result<Instruction, Error> {
        let span = self.tokens.span();
        let mnemonic = self.tokens.name("an instruction or `)`")?;
        if let Some(mnemonic) =
            ["mov", "get_var", "put_val"].into_iter().find(|&alias| alias == mnemonic)
        {
            return Ok(Instruction::Mov {
                mnemonic,
                to: self.register_then(",")?,
                from: self.operand()?,
            });
        }
        Ok(match mnemonic {
            "put_var" => {
                Instruction::PutVar { to: self.register_then(",")?, variable: self.binder()? }
            }
            "get_val" => {
                Instruction::GetVal { left: self.register_then(",")?, right: self.register()? }
            }
            "put_str" => {
                let (to, constructor, spine) = self.structure()?;
                Instruction::PutStr { to, constructor, spine }
            }
            "get_str" => {
                let (from, constructor, spine) = self.structure()?;
                Instruction::GetStr { from, constructor, spine }
            }
            "put_tuple" => {
                let (to, length) = (self.register_then(",")?, self.tokens.number()?);
                let elements = self.spine(length, |reader| {
                    reader.tokens.expect("set_val").and_then(|()| reader.register())
                })?;
                Instruction::PutTuple { to, elements }
            }
            "proj" => Instruction::Proj {
                to: self.register_then(",")?,
                from: self.register_then(",")?,
                index: self.tokens.number()?,
            },
            "close" => Instruction::Close {
                to: self.register_then(",")?,
                env: self.register_then(",")?,
                code: self.operand()?,
            },
            "push_bt" => {
                Instruction::PushBt { env: self.register_then(",")?, code: self.operand()? }
            }
            "jmp" => Instruction::Jmp(self.operand()?),
            "succeed" => {
                self.tokens.expect("[")?;
                Instruction::Succeed(self.list("]", |reader| {
                    let proof = reader.term()?;
                    reader.tokens.expect(":")?;
                    Ok((proof, reader.term()?))
                })?)
            }
            "unify_var" | "unify_val" | "set_val" => {
                return Err(
                    ErrorKind::Syntax.at(&span, format!("no spine has room for this `{mnemonic}`"))
                );
            }
            _ => {
                return Err(
                    ErrorKind::Syntax.at(&span, format!("`{mnemonic}` is not an instruction"))
                );
            }
        })
    }

    fn end_instruction(&mut self) -> Result<(), Error> {
        if self.tokens.eat(".") || self.tokens.peek(0) == ")" {
            Ok(())
        } else {
            self.tokens.expect(";")
        }
    }

    fn structure(&mut self) -> Result<(Symbol, Symbol, Vec<Unify>), Error> {
        let (register, span) = (self.register_then(",")?, self.tokens.span());
        let (name, Some(arity)) = self.tokens.name_and_arity("a constructor")? else {
            return Err(ErrorKind::Syntax.at(&span, "give the constructor's arity, as in `succ/1`"));
        };
        let spine = self.spine(arity, |reader| {
            if reader.tokens.eat("unify_var") {
                Ok(Unify::Var(reader.register_then(",")?, reader.binder()?))
            } else if reader.tokens.eat("unify_val") {
                Ok(Unify::Val(reader.register()?))
            } else {
                Err(reader.tokens.unexpected("`unify_var` or `unify_val`"))
            }
        })?;
        Ok((register, self.terms.symbol(name), spine))
    }

    fn spine<T>(
        &mut self,
        length: usize,
        item: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        (0..length).map(|_| self.end_instruction().and_then(|()| item(self))).collect()
    }

    fn operand(&mut self) -> Result<Operand, Error> {
        let (mut binders, mut open) = (Vec::new(), 0);
        loop {
            binders.extend(self.binders("λ")?);
            if !self.tokens.eat("(") {
                break;
            }
            open += 1;
        }
        let head = self.symbol("a label or a register")?;
        let mut arguments = Vec::new();
        while self.at_atom() {
            arguments.push(self.atom()?);
        }
        (0..open).try_for_each(|_| self.tokens.expect(")"))?;
        Ok(Operand { binders, head, arguments })
    }

    /// Any number of `ΠX, Y : nat.`, or the like with another mark.
    fn binders(&mut self, mark: &str) -> Result<Vec<Binder>, Error> {
        let mut binders = Vec::new();
        while self.tokens.eat(mark) {
            let names = self.list(":", |reader| reader.symbol("a variable"))?;
            let ty = self.term()?;
            self.tokens.expect(".")?;
            binders.extend(names.into_iter().map(|name| Binder { name, ty }));
        }
        Ok(binders)
    }

    fn binder(&mut self) -> Result<Binder, Error> {
        let name = self.symbol("a variable")?;
        self.tokens.expect(":")?;
        Ok(Binder { name, ty: self.term()? })
    }

    fn term(&mut self) -> Result<Term, Error> {
        let mut atoms = vec![self.atom()?];
        while self.at_atom() {
            atoms.push(self.atom()?);
        }
        Ok(self.application(&atoms))
    }

    fn at_atom(&self) -> bool {
        self.tokens.at_name() || self.tokens.peek(0) == "("
    }

    /// A name, or a term in brackets.
    fn atom(&mut self) -> Result<Term, Error> {
        // The atoms read so far, and where each open bracket's begin.
        let (mut atoms, mut open) = (Vec::new(), Vec::new());
        loop {
            if self.tokens.eat("(") {
                open.push(atoms.len());
                continue;
            }
            let atom = match open.last() {
                Some(&start) if start < atoms.len() && !self.tokens.at_name() => {
                    self.tokens.expect(")")?;
                    open.pop();
                    self.application(&atoms.split_off(start))
                }
                _ => {
                    let name = self.symbol("a term")?;
                    self.terms.apply(name, &[])
                }
            };
            if open.is_empty() {
                return Ok(atom);
            }
            atoms.push(atom);
        }
    }

    fn application(&mut self, atoms: &[Term]) -> Term {
        let arguments = [self.terms.arguments(atoms[0]), &atoms[1..]].concat();
        self.terms.make(self.terms.head(atoms[0]), &arguments)
    }

    /// Items between commas, and then `end`.
    fn list<T>(
        &mut self,
        end: &str,
        item: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        while !self.tokens.eat(end) {
            if !items.is_empty() && !self.tokens.eat(",") {
                return Err(self.tokens.unexpected(&format!("`,` or `{end}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn register_then(&mut self, mark: &str) -> Result<Symbol, Error> {
        let register = self.register()?;
        self.tokens.expect(mark)?;
        Ok(register)
    }

    fn register(&mut self) -> Result<Symbol, Error> {
        self.symbol("a register")
    }

    fn symbol(&mut self, expected: &str) -> Result<Symbol, Error> {
        Ok(self.terms.symbol(self.tokens.name(expected)?))
    }
}
