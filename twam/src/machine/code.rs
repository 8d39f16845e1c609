//! Erased code, and the words that it works on.

use crate::kernel::term::Symbol;

/// A register's or a heap cell's contents: two bits of tag, and thirty of address or shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    /// Points to a cell. A cell that points to itself is a free variable.
    Reference,
    /// Points to the header of a structure, a tuple or a closure.
    Object,
    /// A constructor without arguments, or a procedure.
    Constant,
    /// Starts an object, whose fields are the cells after it.
    Header,
}

impl Word {
    /// In a header: the object is known to hold no free variable.
    const GROUND: u32 = 4;

    pub fn reference(address: usize) -> Word {
        Word((address as u32) << 2)
    }

    pub fn object(address: usize) -> Word {
        Word((address as u32) << 2 | 1)
    }

    pub fn constant(id: usize) -> Word {
        Word((id as u32) << 3 | 2)
    }

    pub fn header(id: usize) -> Word {
        Word((id as u32) << 3 | 3)
    }

    pub fn tag(self) -> Tag {
        match self.0 & 3 {
            0 => Tag::Reference,
            1 => Tag::Object,
            2 => Tag::Constant,
            _ => Tag::Header,
        }
    }

    pub fn address(self) -> usize {
        (self.0 >> 2) as usize
    }

    /// The index of a header's or a constant's shape, or of a procedure.
    pub fn id(self) -> usize {
        (self.0 >> 3) as usize
    }

    pub fn is_ground(self) -> bool {
        self.0 & Word::GROUND != 0
    }

    pub fn with_ground(self, ground: bool) -> Word {
        Word(if ground { self.0 | Word::GROUND } else { self.0 & !Word::GROUND })
    }
}

pub type Register = u32;

pub struct Code {
    pub ops: Vec<Op>,
    /// One for each block, in order.
    pub procedures: Vec<Procedure>,
    pub entry: usize,
    pub registers: usize,
    pub answer_registers: Vec<Register>,
    /// By shape: the number of fields, and the name if it is a constructor.
    pub arities: Vec<usize>,
    pub names: Vec<Option<Symbol>>,
}

pub const ENV: Register = 0;
/// The shape of closures, whose fields are a procedure and its environment.
pub const CLOSURE: usize = 0;

#[derive(Clone)]
#[repr(u8)]
pub enum Op {
    Move {
        to: Register,
        from: Register,
    },
    PutConstant {
        to: Register,
        constant: Word,
    },
    PutVar {
        to: Register,
    },
    /// A structure or a tuple.
    PutObject {
        to: Register,
        header: Word,
        spine: Box<[Field]>,
    },
    GetVal {
        left: Register,
        right: Register,
    },
    GetConstant {
        from: Register,
        constant: Word,
    },
    GetStr {
        from: Register,
        header: Word,
        spine: Box<[Field]>,
    },
    /// `index` counts from 1, as the header is cell 0.
    Proj {
        to: Register,
        from: Register,
        index: u32,
    },
    Close {
        to: Register,
        env: Register,
        procedure: u32,
    },
    PushBt {
        env: Register,
        procedure: u32,
    },
    Jump {
        procedure: u32,
    },
    JumpTo {
        from: Register,
    },
    Succeed,
    /// Stands where the checker found that control cannot reach.
    Fail,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Var(Register),
    Val(Register),
}

/// A block, together with the chain of failure continuations that share its registers.
#[derive(Default)]
pub struct Procedure {
    /// The registers in its type: the roots for a collection on entry.
    pub live: Vec<Register>,
    /// The registers that each later clause needs restored.
    pub saved: Vec<Register>,
    pub clauses: Vec<Clause>,
    pub switches: Vec<Switch>,
}

pub struct Clause {
    /// An index into `Code::ops`.
    pub start: usize,
    /// A term's guard comes before those of its arguments.
    pub guards: Vec<Guard>,
}

/// A clause is sure to fail if the term here has another shape.
pub struct Guard {
    pub register: Register,
    /// The fields to follow from the register, each counted from 1.
    pub path: Vec<usize>,
    pub shape: usize,
}

/// Finds the clauses that may match the shape of the term in one register.
pub struct Switch {
    pub register: Register,
    /// The first such clause for each shape from `least_shape` on, and for any other shape.
    pub least_shape: usize,
    pub first: Vec<u32>,
    pub otherwise: u32,
    /// Beside `first`: where that clause starts, if no other may match.
    pub sole: Vec<Option<u32>>,
    /// For each clause: the shape that it demands, if any, and the next clause that may match that shape.
    pub links: Vec<(Option<usize>, u32)>,
}
