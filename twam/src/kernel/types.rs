//! The types of registers, once checked: their formation, substitution and equality.
//!
//! Recursion here follows a written type, whose depth the reader bounds.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::lf::{Judged, Lf, Scope};
use super::syntax::{Binder, CodeType, Type};
use super::term::{Substitution, Symbol, Term};

#[derive(Clone)]
pub enum Ty {
    Singleton {
        term: Term,
        ty: Term,
    },
    /// An index into `Types::tuples`. Code can nest tuples too deeply to drop them recursively.
    Tuple(usize),
    Code(Rc<Code>),
}

#[derive(Clone)]
pub struct Code {
    pub parameters: Vec<Term>,
    pub registers: Registers,
}

pub type Registers = BTreeMap<Symbol, Ty>;

pub struct Types {
    pub lf: Lf,
    pub tuples: Vec<Rc<[Ty]>>,
}

impl Types {
    /// Checks a code type, and leaves its parameters in `scope`.
    pub fn check_code(&mut self, written: &CodeType, scope: &mut Scope) -> Judged<Code> {
        let parameters = self.lf.bind_all(&written.parameters, scope)?;
        let mut registers = Registers::new();
        for (register, ty) in &written.registers {
            if registers.insert(*register, self.check(ty, scope)?).is_some() {
                return Err(format!("`{}` is given two types", self.lf.terms.name(*register)));
            }
        }
        Ok(Code { parameters, registers })
    }

    pub fn tuple(&mut self, elements: Vec<Ty>) -> Ty {
        self.tuples.push(elements.into());
        Ty::Tuple(self.tuples.len() - 1)
    }

    /// The type of code applied to typed arguments.
    pub fn apply(&mut self, code: &Code, arguments: &[(Term, Term)]) -> Judged<Code> {
        let Some(rest) = code.parameters.get(arguments.len()..) else {
            return Err(format!("too many arguments: the code takes {}", code.parameters.len()));
        };
        let substitution = self.lf.instantiate(&code.parameters, arguments)?;
        Ok(self.substitute_code(rest, &code.registers, substitution))
    }

    pub fn equal(&mut self, left: &Ty, right: &Ty) -> bool {
        match (left, right) {
            (Ty::Singleton { term: left, .. }, Ty::Singleton { term: right, .. }) => {
                self.lf.equal(*left, *right)
            }
            (Ty::Tuple(left), Ty::Tuple(right)) => {
                let (left, right) = (self.tuples[*left].clone(), self.tuples[*right].clone());
                left.len() == right.len()
                    && left.iter().zip(right.iter()).all(|(l, r)| self.equal(l, r))
            }
            // The right side is compared at the left side's own parameters.
            (Ty::Code(left), Ty::Code(right)) => {
                let own: Vec<_> =
                    left.parameters.iter().map(|&p| (p, self.lf.binder(p).ty)).collect();
                self.apply(right, &own).is_ok_and(|right| {
                    right.parameters.is_empty()
                        && left.registers.keys().eq(right.registers.keys())
                        && left
                            .registers
                            .values()
                            .zip(right.registers.values())
                            .all(|(l, r)| self.equal(l, r))
                })
            }
            _ => false,
        }
    }

    /// A type as a message shows it, down to `depth` tuples.
    pub fn describe(&self, ty: &Ty, depth: usize) -> String {
        match ty {
            Ty::Singleton { term, .. } => self.lf.show(*term),
            Ty::Tuple(_) if depth == 0 => "a tuple".to_owned(),
            Ty::Tuple(index) => {
                let elements: Vec<_> =
                    self.tuples[*index].iter().map(|ty| self.describe(ty, depth - 1)).collect();
                format!("a tuple ({})", elements.join(", "))
            }
            Ty::Code(code) => {
                let parameters =
                    code.parameters.iter().map(|&p| self.lf.show(self.lf.binder(p).ty));
                let registers =
                    code.registers.keys().map(|&r| format!("`{}`", self.lf.terms.name(r)));
                format!(
                    "code that takes ({})",
                    parameters.chain(registers).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }

    fn check(&mut self, written: &Type, scope: &Scope) -> Judged<Ty> {
        match written {
            Type::Singleton(term) => match self.lf.infer(*term, scope)? {
                (term, ty) if self.lf.is_data(ty) => Ok(Ty::Singleton { term, ty }),
                (term, _) => {
                    Err(format!("{} is a proof, which no register can hold", self.lf.show(term)))
                }
            },
            Type::Tuple(elements) => {
                let elements =
                    elements.iter().map(|ty| self.check(ty, scope)).collect::<Judged<_>>()?;
                Ok(self.tuple(elements))
            }
            Type::Code(code) => Ok(Ty::Code(self.check_code(code, &mut scope.clone())?.into())),
        }
    }

    fn substitute(&mut self, ty: &Ty, substitution: &Substitution) -> Ty {
        match ty {
            Ty::Singleton { term, ty } => {
                Ty::Singleton { term: self.lf.terms.substitute(*term, substitution), ty: *ty }
            }
            Ty::Tuple(index) => {
                let elements = self.tuples[*index].clone();
                let elements =
                    elements.iter().map(|ty| self.substitute(ty, substitution)).collect();
                self.tuple(elements)
            }
            Ty::Code(code) => Ty::Code(
                self.substitute_code(&code.parameters, &code.registers, substitution.clone())
                    .into(),
            ),
        }
    }

    /// Renames the parameters as it goes, so that none captures a variable.
    fn substitute_code(
        &mut self,
        parameters: &[Term],
        registers: &Registers,
        mut substitution: Substitution,
    ) -> Code {
        let rename = |&parameter: &Term| {
            let binder = self.lf.binder(parameter);
            let ty = self.lf.terms.substitute(binder.ty, &substitution);
            let renamed = self.lf.fresh(Binder { ty, ..binder });
            substitution.insert(parameter, renamed);
            renamed
        };
        let parameters = parameters.iter().map(rename).collect();
        let registers =
            registers.iter().map(|(&r, ty)| (r, self.substitute(ty, &substitution))).collect();
        Code { parameters, registers }
    }
}
