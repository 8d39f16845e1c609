//! Type erasure: drops proofs and types from checked code, and numbers its names.

use rustc_hash::FxHashMap;

use super::code::{Code, Field, Op, Register, Word};
use super::index::{self, Erased};
use crate::kernel::check::Checked;
use crate::kernel::syntax::{Instruction, Unify};
use crate::kernel::term::Symbol;

pub fn erase(checked: &Checked) -> Code {
    let mut eraser = Eraser {
        checked,
        registers: FxHashMap::from_iter([(checked.env, super::code::ENV)]),
        shapes: FxHashMap::default(),
        arities: vec![2],
        names: vec![None],
        returns: Vec::new(),
    };
    // Numbering constructors as declared keeps each type's together, and so the switch tables small.
    for declaration in &checked.program.signature {
        if checked.lf.constructor(declaration.name).is_ok() {
            eraser.shape(Some(declaration.name), declaration.parameters.len());
        }
    }
    let mut blocks = Vec::new();
    for (block, &reachable) in checked.program.blocks.iter().zip(&checked.reachable) {
        let live =
            block.ty.registers.iter().map(|(register, _)| eraser.register(register)).collect();
        let ops = block.body[..reachable]
            .iter()
            .filter_map(|(instruction, _)| eraser.op(instruction))
            .chain([Op::Fail])
            .collect();
        blocks.push(Erased { live, ops });
    }
    let answer_registers: Vec<_> =
        checked.answer_registers.iter().map(|register| eraser.register(register)).collect();
    let mut read_on_return = answer_registers.clone();
    for &(block, is_closure) in &eraser.returns {
        read_on_return.extend(
            blocks[block]
                .live
                .iter()
                .filter(|&&register| !is_closure || register != super::code::ENV),
        );
    }
    let (ops, procedures) = index::link(&blocks, &read_on_return);
    let Eraser { registers, arities, names, .. } = eraser;
    Code {
        ops,
        procedures,
        entry: checked.entry,
        registers: registers.len(),
        answer_registers,
        arities,
        names,
    }
}

struct Eraser<'a> {
    checked: &'a Checked,
    registers: FxHashMap<Symbol, Register>,
    shapes: FxHashMap<(Option<Symbol>, usize), usize>,
    /// These start with the shape of closures.
    arities: Vec<usize>,
    names: Vec<Option<Symbol>>,
    /// The blocks that a register may hold, and whether in a closure.
    returns: Vec<(usize, bool)>,
}

impl Eraser<'_> {
    fn op(&mut self, instruction: &Instruction) -> Option<Op> {
        let labels = &self.checked.labels;
        Some(match instruction {
            Instruction::PutVar { to, .. } => Op::PutVar { to: self.register(to) },
            Instruction::GetVal { left, right } => {
                Op::GetVal { left: self.register(left), right: self.register(right) }
            }
            Instruction::PutStr { to, constructor, spine } => {
                let (to, shape) = (self.register(to), self.shape(Some(*constructor), spine.len()));
                match spine.len() {
                    0 => Op::PutConstant { to, constant: Word::constant(shape) },
                    _ => {
                        Op::PutObject { to, header: Word::header(shape), spine: self.spine(spine) }
                    }
                }
            }
            Instruction::GetStr { from, constructor, spine } => {
                let (from, shape) =
                    (self.register(from), self.shape(Some(*constructor), spine.len()));
                match spine.len() {
                    0 => Op::GetConstant { from, constant: Word::constant(shape) },
                    _ => Op::GetStr { from, header: Word::header(shape), spine: self.spine(spine) },
                }
            }
            Instruction::Mov { to, from, .. } => match labels.get(&from.head) {
                Some(&block) => {
                    self.returns.push((block, false));
                    Op::PutConstant { to: self.register(to), constant: Word::constant(block) }
                }
                None if *to == from.head => return None,
                None => Op::Move { to: self.register(to), from: self.register(&from.head) },
            },
            Instruction::PutTuple { to, elements } => Op::PutObject {
                to: self.register(to),
                header: Word::header(self.shape(None, elements.len())),
                spine: elements.iter().map(|element| Field::Val(self.register(element))).collect(),
            },
            Instruction::Proj { to, from, index } => {
                Op::Proj { to: self.register(to), from: self.register(from), index: *index as u32 }
            }
            Instruction::Close { to, env, code } => {
                self.returns.push((labels[&code.head], true));
                Op::Close {
                    to: self.register(to),
                    env: self.register(env),
                    procedure: labels[&code.head] as u32,
                }
            }
            Instruction::PushBt { env, code } => {
                Op::PushBt { env: self.register(env), procedure: labels[&code.head] as u32 }
            }
            Instruction::Jmp(target) => match labels.get(&target.head) {
                Some(&block) => Op::Jump { procedure: block as u32 },
                None => Op::JumpTo { from: self.register(&target.head) },
            },
            Instruction::Succeed(_) => Op::Succeed,
        })
    }

    fn spine(&mut self, spine: &[Unify]) -> Box<[Field]> {
        let field = |unify: &Unify| match unify {
            Unify::Var(register, _) => Field::Var(self.register(register)),
            Unify::Val(register) => Field::Val(self.register(register)),
        };
        spine.iter().map(field).collect()
    }

    fn register(&mut self, name: &Symbol) -> Register {
        let next = self.registers.len() as Register;
        *self.registers.entry(*name).or_insert(next)
    }

    fn shape(&mut self, name: Option<Symbol>, arity: usize) -> usize {
        *self.shapes.entry((name, arity)).or_insert_with(|| {
            self.arities.push(arity);
            self.names.push(name);
            self.names.len() - 1
        })
    }
}
