//! Prints LF signatures and TWAM code in the notation that `read` takes.

use crate::kernel::syntax::{
    Binder, Block, Class, CodeType, Declaration, Instruction, Operand, Program, Query, Type, Unify,
};
use crate::kernel::term::{Head, Notation, Symbol, Term, Terms, write_tree};

pub struct Printer<'a>(pub &'a Terms);

impl Printer<'_> {
    /// Pure LF, in which propositions are types.
    pub fn lf(&self, signature: &[Declaration], query: Option<&Query>) -> String {
        let query = query.map(|query| format!("% {}", self.query(query)));
        self.signature(signature, "type") + &query.unwrap_or_default()
    }

    pub fn twam(&self, program: &Program) -> String {
        let blocks = join(&program.blocks, "", |block| self.block(block));
        format!(
            "{}\n{}{blocks}",
            self.signature(&program.signature, "prop"),
            self.query(&program.query)
        )
    }

    pub fn term(&self, term: Term) -> String {
        self.term_as(term, Notation::Lf)
    }

    fn term_as(&self, term: Term, notation: Notation) -> String {
        let mut text = String::new();
        write_tree(&mut text, term, notation, usize::MAX, |term, children| {
            children.extend(self.0.arguments(term).iter());
            self.0.name(head_name(self.0, term)).into()
        });
        text
    }

    fn signature(&self, signature: &[Declaration], prop: &str) -> String {
        join(signature, "", |Declaration { name, parameters, class, .. }| {
            let parameters = join(parameters, "", |binder| match self.0.name(binder.name) {
                "_" => format!("{} -> ", self.term(binder.ty)),
                _ => self.binders("Π", &[*binder]),
            });
            let class = match class {
                Class::Type => "type".to_owned(),
                Class::Prop => prop.to_owned(),
                Class::Of(ty) => self.term(*ty),
            };
            format!("{} : {parameters}{class}.\n", self.0.name(*name))
        })
    }

    fn query(&self, query: &Query) -> String {
        format!(
            "?- {}{}.\n",
            self.binders("∃", &query.variables),
            join(&query.goals, ", ", |&goal| self.term(goal))
        )
    }

    fn block(&self, block: &Block) -> String {
        let body = join(&block.body, "", |(instruction, _)| {
            format!("  {};\n", self.instruction(instruction))
        });
        format!(
            "\n{} ↦ code[{}](\n{body})\n",
            self.0.name(block.label),
            self.code_type(&block.ty, "")
        )
    }

    fn code_type(&self, code: &CodeType, negation: &str) -> String {
        let registers = join(&code.registers, ", ", |(register, ty)| {
            format!("{} : {}", self.0.name(*register), self.ty(ty))
        });
        format!("{}{negation}{{{registers}}}", self.binders("Π", &code.parameters))
    }

    fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Singleton(term) => format!("S({})", self.term(*term)),
            Type::Tuple(elements) => format!("x[{}]", join(elements, ", ", |ty| self.ty(ty))),
            Type::Code(code) => self.code_type(code, "¬"),
        }
    }

    fn instruction(&self, instruction: &Instruction) -> String {
        let name = |symbol: &Symbol| self.0.name(*symbol);
        let structure = |register, constructor, spine: &[Unify]| {
            let lines = join(spine, "", |unify| match unify {
                Unify::Var(register, variable) => {
                    format!(";\n    unify_var {}, {}", name(register), self.binder(variable))
                }
                Unify::Val(register) => format!(";\n    unify_val {}", name(register)),
            });
            format!("{}, {}/{}{lines}", name(register), name(constructor), spine.len())
        };
        match instruction {
            Instruction::PutVar { to, variable } => {
                format!("put_var {}, {}", name(to), self.binder(variable))
            }
            Instruction::GetVal { left, right } => {
                format!("get_val {}, {}", name(left), name(right))
            }
            Instruction::PutStr { to, constructor, spine } => {
                format!("put_str {}", structure(to, constructor, spine))
            }
            Instruction::GetStr { from, constructor, spine } => {
                format!("get_str {}", structure(from, constructor, spine))
            }
            Instruction::Mov { mnemonic, to, from } => {
                format!("{mnemonic} {}, {}", name(to), self.operand(from))
            }
            Instruction::PutTuple { to, elements } => {
                let lines =
                    join(elements, "", |element| format!(";\n    set_val {}", name(element)));
                format!("put_tuple {}, {}{lines}", name(to), elements.len())
            }
            Instruction::Proj { to, from, index } => {
                format!("proj {}, {}, {index}", name(to), name(from))
            }
            Instruction::Close { to, env, code } => {
                format!("close {}, {}, {}", name(to), name(env), self.operand(code))
            }
            Instruction::PushBt { env, code } => {
                format!("push_bt {}, {}", name(env), self.operand(code))
            }
            Instruction::Jmp(target) => format!("jmp {}", self.operand(target)),
            Instruction::Succeed(proofs) => {
                format!(
                    "succeed[{}]",
                    join(proofs, ", ", |&(proof, ty)| format!(
                        "{} : {}",
                        self.term(proof),
                        self.term(ty)
                    ))
                )
            }
        }
    }

    fn operand(&self, Operand { binders, head, arguments }: &Operand) -> String {
        if binders.is_empty() && arguments.is_empty() {
            return self.0.name(*head).to_owned();
        }
        let arguments =
            join(arguments, "", |&term| format!(" {}", self.term_as(term, Notation::LfArgument)));
        format!("({}{}{arguments})", self.binders("λ", binders), self.0.name(*head))
    }

    fn binders(&self, mark: &str, binders: &[Binder]) -> String {
        join(binders, "", |binder| format!("{mark}{}. ", self.binder(binder)))
    }

    fn binder(&self, binder: &Binder) -> String {
        format!("{}:{}", self.0.name(binder.name), self.term(binder.ty))
    }
}

/// The name at the head of a term as written.
pub fn head_name(terms: &Terms, term: Term) -> Symbol {
    match terms.head(term) {
        Head::Name(name) => name,
        Head::Variable(_) => unreachable!("only the checker makes variables"),
    }
}

fn join<'a, T>(items: &'a [T], separator: &str, print: impl Fn(&'a T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(separator)
}
