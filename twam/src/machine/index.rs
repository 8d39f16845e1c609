//! Clause indexing, which TWAM has no instructions for.
//!
//! A block that saves registers in a tuple and pushes a continuation that at once restores them is
//! a list of clauses. Seen as one, it lets the machine skip those that are sure to fail, and push no
//! choice point when only one is left. That is what lets deterministic recursion run in constant space.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Clause, ENV, Field, Guard, Op, Procedure, Register, Switch};

/// A procedure gets a switch for this many registers at most.
const MAX_SWITCHES: usize = 4;
/// A guard looks this many constructors below an argument at most.
const MAX_GUARD_DEPTH: usize = 3;

pub struct Erased {
    pub live: Vec<Register>,
    pub ops: Vec<Op>,
}

/// Lays the blocks out end to end. `read_on_return` has every register that may be read after `JumpTo` or `Succeed`.
pub fn link(blocks: &[Erased], read_on_return: &[Register]) -> (Vec<Op>, Vec<Procedure>) {
    let mut pushes = vec![0; blocks.len()];
    for op in blocks.iter().flat_map(|block| &block.ops) {
        if let Op::PushBt { procedure, .. } = op {
            pushes[*procedure as usize] += 1;
        }
    }
    let linker =
        Linker { blocks, pushes, read_on_return: read_on_return.iter().copied().collect() };
    let (mut ops, mut procedures) = (Vec::new(), Vec::new());
    for block in blocks {
        let (saved, bodies) = linker.chain(&block.ops);
        let mut clauses = Vec::new();
        for body in bodies {
            clauses.push(Clause { start: ops.len(), guards: guards(body, &saved) });
            ops.extend_from_slice(body);
        }
        let switches = saved
            .iter()
            .filter_map(|&register| switch(register, &clauses))
            .take(MAX_SWITCHES)
            .collect();
        procedures.push(Procedure { live: block.live.clone(), saved, clauses, switches });
    }
    (ops, procedures)
}

struct Linker<'a> {
    blocks: &'a [Erased],
    /// How many instructions push each block. Following only those pushed once keeps chains finite and apart.
    pushes: Vec<usize>,
    read_on_return: FxHashSet<Register>,
}

impl<'a> Linker<'a> {
    /// The registers that a block's clauses share, and each clause's instructions.
    fn chain(&self, mut ops: &'a [Op]) -> (Vec<Register>, Vec<&'a [Op]>) {
        let saved = match &ops[0] {
            Op::PutObject { spine, .. } => {
                spine.iter().map(|&(Field::Var(r) | Field::Val(r))| r).collect()
            }
            _ => Vec::new(),
        };
        let mut bodies = Vec::new();
        while let Some((body, next)) = self.split(ops, &saved) {
            bodies.push(body);
            ops = next;
        }
        bodies.push(ops);
        (if bodies.len() > 1 { saved } else { Vec::new() }, bodies)
    }

    /// The clause that follows saving `saved`, and what the failure continuation does once it has restored them.
    fn split(&self, ops: &'a [Op], saved: &[Register]) -> Option<(&'a [Op], &'a [Op])> {
        let [Op::PutObject { to: tuple, spine, .. }, Op::PushBt { env, procedure }, body @ ..] =
            ops
        else {
            return None;
        };
        let (restores, next) =
            self.blocks[*procedure as usize].ops.split_at_checked(saved.len())?;
        let restored = |((op, &register), place)| matches!(op, &Op::Proj { to, from: ENV, index } if to == register && index == place);
        let fits = tuple == env
            && self.pushes[*procedure as usize] == 1
            && !saved.is_empty()
            && !saved.contains(&ENV)
            && spine.iter().copied().eq(saved.iter().map(|&register| Field::Val(register)))
            && restores.iter().zip(saved).zip(1..).all(restored)
            // The tuple is never built, so nothing else may look at it.
            && !self.may_read(body, *tuple)
            && !self.may_read(next, ENV);
        fits.then_some((body, next))
    }

    fn may_read(&self, ops: &[Op], register: Register) -> bool {
        for op in ops {
            let reads = match op {
                Op::Move { from, .. } | Op::GetConstant { from, .. } | Op::Proj { from, .. } => {
                    *from == register
                }
                Op::Close { env, .. } | Op::PushBt { env, .. } => *env == register,
                Op::GetVal { left, right } => *left == register || *right == register,
                Op::GetStr { from, .. } if *from == register => true,
                Op::GetStr { spine, .. } | Op::PutObject { spine, .. } => {
                    let first_use =
                        spine.iter().find(|&&(Field::Var(r) | Field::Val(r))| r == register);
                    matches!(first_use, Some(Field::Val(_)))
                }
                Op::Jump { procedure } => self.blocks[*procedure as usize].live.contains(&register),
                Op::JumpTo { from } if *from == register => true,
                Op::JumpTo { .. } | Op::Succeed => self.read_on_return.contains(&register),
                Op::PutConstant { .. } | Op::PutVar { .. } | Op::Fail => false,
            };
            if reads || written(op).any(|written| written == register) {
                return reads;
            }
        }
        false
    }
}

fn written(op: &Op) -> impl Iterator<Item = Register> {
    let (to, spine): (Option<&Register>, &[Field]) = match op {
        Op::Move { to, .. }
        | Op::PutConstant { to, .. }
        | Op::PutVar { to }
        | Op::Proj { to, .. }
        | Op::Close { to, .. } => (Some(to), &[]),
        Op::PutObject { to, spine, .. } => (Some(to), spine),
        Op::GetStr { spine, .. } => (None, spine),
        _ => (None, &[]),
    };
    let variables = spine
        .iter()
        .filter_map(|field| if let Field::Var(register) = field { Some(register) } else { None });
    to.into_iter().chain(variables).copied()
}

/// The shapes that a clause demands of saved registers, before it changes them or makes a choice of its own.
fn guards(body: &[Op], saved: &[Register]) -> Vec<Guard> {
    // Where the term in each register came from, if it is part of what the clause was called with.
    let mut origins: FxHashMap<_, _> =
        saved.iter().map(|&register| (register, (register, Vec::new()))).collect();
    let mut guards = Vec::new();
    for op in body.iter().take_while(|op| !matches!(op, Op::PushBt { .. })) {
        let matched = match op {
            Op::GetConstant { from, constant } => {
                origins.remove(from).map(|origin| (origin, constant, &[][..]))
            }
            Op::GetStr { from, header, spine } => {
                origins.remove(from).map(|origin| (origin, header, &spine[..]))
            }
            _ => None,
        };
        for register in written(op) {
            origins.remove(&register);
        }
        let Some(((register, path), word, spine)) = matched else { continue };
        for (field, index) in spine.iter().zip(1..).filter(|_| path.len() < MAX_GUARD_DEPTH) {
            if let Field::Var(to) = field {
                origins.insert(*to, (register, [&path[..], &[index]].concat()));
            }
        }
        guards.push(Guard { register, path, shape: word.id() });
    }
    guards
}

fn switch(register: Register, clauses: &[Clause]) -> Option<Switch> {
    // A register's first guard is that of its outermost constructor.
    let demand = |clause: &Clause| {
        clause.guards.iter().find(|guard| guard.register == register).map(|guard| guard.shape)
    };
    let mut links: Vec<_> = clauses.iter().map(|clause| (demand(clause), 0)).collect();
    // Going backwards, these are the nearest clause that takes any shape, and the nearest for each shape.
    let (mut otherwise, mut nearest) = (clauses.len() as u32, FxHashMap::default());
    for (index, (shape, next)) in links.iter_mut().enumerate().rev() {
        match shape {
            Some(shape) => {
                *next = nearest
                    .insert(*shape, index as u32)
                    .map_or(otherwise, |same| same.min(otherwise))
            }
            None => otherwise = index as u32,
        }
    }
    let (least_shape, greatest) = (*nearest.keys().min()?, *nearest.keys().max()?);
    let first: Vec<u32> = (least_shape..=greatest)
        .map(|shape| nearest.get(&shape).map_or(otherwise, |&same| same.min(otherwise)))
        .collect();
    let sole = |&clause: &u32| {
        let (shape, next) = *links.get(clause as usize)?;
        (shape.is_some() && next as usize == clauses.len())
            .then_some(clauses[clause as usize].start as u32)
    };
    let sole = first.iter().map(sole).collect();
    Some(Switch { register, least_shape, first, otherwise, sole, links })
}
