//! Values and the heap. Nothing is freed during a trial, and everything after it, so a value is
//! `Copy`, cycles cost nothing, and no long list is dropped recursively.

use std::ops::Range;
use std::rc::Rc;

use catalyst_frontend::core::{ConstructorId, Expr, VarId};
use catalyst_syntax::Span;

use crate::datum::{Datum, Lambda, Width};

#[derive(Clone, Copy, Debug)]
pub enum Value<'p> {
    Int(i64),
    Wide(Width, i64),
    Bool(bool),
    Char(u8),
    Float(f64),
    /// In [`Heap::bytes`], as are `Bytes`.
    String(Slice),
    Bytes(Slice),
    Tuple(Slice),
    Data(ConstructorId, Slice),
    /// The cell before the fields tells apart the exceptions that one local definition makes.
    Exception(ConstructorId, Slice),
    Array(Slice),
    /// A cell that holds a `Suspended` until it is forced.
    Lazy(u32),
    Suspended(&'p Expr, Env),
    /// The expression is a `Lambda`.
    Closure(&'p Expr, Env, Blame),
    Primitive(VarId),
    /// In [`Heap::partials`].
    Partial(u32),
    Stdout,
    /// Any other channel, and whatever else a program cannot look into.
    Hidden,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slice {
    pub start: u32,
    pub length: u32,
}

/// A part of the heap that can be written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Cells(Range<usize>),
    Bytes(Range<usize>),
}

/// A scope: one more than the index of its innermost link, or 0 at the top level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Env(pub u32);

#[derive(Clone, Copy)]
pub struct Link<'p> {
    pub key: u32,
    pub parent: Env,
    pub value: Value<'p>,
}

/// Whose fault a failure in some code is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    Target,
    /// That of another function with a spec of its own.
    Other,
    /// That of whoever calls it.
    Caller,
}

/// A function, other than a closure, and the arguments that it has had so far.
#[derive(Clone)]
pub struct Partial<'p> {
    pub callee: Callee<'p>,
    pub arity: usize,
    pub args: Vec<Value<'p>>,
}

#[derive(Clone)]
pub enum Callee<'p> {
    Primitive(VarId),
    /// The rest of a `printf`.
    Format(Rc<super::primitives::Format<'p>>),
    Made(Rc<Lambda>),
    Watched(Watched<'p>),
    Guarded(super::caveats::Guarded<'p>),
    /// Logs each call of `function`, which is function `id` applied to `earlier`.
    Recorder {
        id: u32,
        earlier: Vec<Datum>,
        function: Value<'p>,
    },
}

/// A function whose calls are held against its specs.
#[derive(Clone)]
pub struct Watched<'p> {
    pub var: VarId,
    /// It has been applied to the arguments that `given` stands for.
    pub function: Value<'p>,
    pub given: Vec<Datum>,
    /// Whether the target answers for the precondition.
    pub is_demanded: bool,
    /// The scope, place and blame of the code that named it.
    pub env: Env,
    pub span: Span,
    pub blame: Blame,
}

#[derive(Default)]
pub struct Heap<'p> {
    pub cells: Vec<Value<'p>>,
    pub bytes: Vec<u8>,
    pub partials: Vec<Partial<'p>>,
    pub links: Vec<Link<'p>>,
    /// The links below this may be in closures. The others are dropped as scopes end.
    pub pinned: usize,
    /// How many things that can change have been made.
    pub mutables: u32,
    /// Whether a set, a map or the like has been made.
    pub has_containers: bool,
}

impl Value<'_> {
    pub const UNIT: Self = Value::Tuple(Slice::EMPTY);

    pub fn is_function(self) -> bool {
        matches!(self, Value::Closure(..) | Value::Primitive(_) | Value::Partial(_))
    }
}

impl Slice {
    pub const EMPTY: Slice = Slice { start: 0, length: 0 };

    pub fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

impl Place {
    pub fn cell(at: usize) -> Place {
        Place::Cells(at..at + 1)
    }

    pub fn overlaps(&self, other: &Place) -> bool {
        match (self, other) {
            (Place::Cells(a), Place::Cells(b)) | (Place::Bytes(a), Place::Bytes(b)) => {
                a.start < b.end && b.start < a.end
            }
            _ => false,
        }
    }
}

impl<'p> Heap<'p> {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.bytes.clear();
        self.partials.clear();
        self.links.clear();
        self.pinned = 0;
        self.has_containers = false;
    }

    /// Roughly how many cells' worth is in use.
    pub fn size(&self) -> usize {
        self.cells.len() + self.bytes.len() / 16 + self.partials.len() * 8 + self.links.len() * 2
    }

    pub fn block(&mut self, values: &[Value<'p>]) -> Slice {
        let start = self.cells.len() as u32;
        self.cells.extend_from_slice(values);
        Slice { start, length: values.len() as u32 }
    }

    pub fn fields(&self, slice: Slice) -> &[Value<'p>] {
        &self.cells[slice.range()]
    }

    pub fn text(&self, slice: Slice) -> &[u8] {
        &self.bytes[slice.range()]
    }

    pub fn copy_text(&mut self, text: &[u8]) -> Slice {
        let start = self.bytes.len() as u32;
        self.bytes.extend_from_slice(text);
        Slice { start, length: text.len() as u32 }
    }

    pub fn string(&mut self, text: &[u8]) -> Value<'p> {
        Value::String(self.copy_text(text))
    }

    pub fn new_bytes(&mut self, text: &[u8]) -> Value<'p> {
        self.mutables += 1;
        Value::Bytes(self.copy_text(text))
    }

    pub fn array(&mut self, items: &[Value<'p>]) -> Value<'p> {
        self.mutables += 1;
        Value::Array(self.block(items))
    }

    pub fn lazy(&mut self, content: Value<'p>) -> Value<'p> {
        self.mutables += 1;
        Value::Lazy(self.block(&[content]).start)
    }

    pub fn option(&mut self, content: Option<Value<'p>>) -> Value<'p> {
        match content {
            Some(value) => Value::Data(ConstructorId::SOME, self.block(&[value])),
            None => Value::Data(ConstructorId::NONE, Slice::EMPTY),
        }
    }

    pub fn list(&mut self, items: &[Value<'p>]) -> Value<'p> {
        items.iter().rfold(Value::Data(ConstructorId::NIL, Slice::EMPTY), |tail, head| {
            Value::Data(ConstructorId::CONS, self.block(&[*head, tail]))
        })
    }

    pub fn items(&self, mut list: Value<'p>) -> Vec<Value<'p>> {
        let mut items = Vec::new();
        while let Value::Data(ConstructorId::CONS, cell) = list {
            items.push(self.fields(cell)[0]);
            list = self.fields(cell)[1];
        }
        items
    }

    pub fn partial(&mut self, callee: Callee<'p>, arity: usize, args: Vec<Value<'p>>) -> Value<'p> {
        self.partials.push(Partial { callee, arity, args });
        Value::Partial(self.partials.len() as u32 - 1)
    }

    pub fn bind(&mut self, parent: Env, key: u32, value: Value<'p>) -> Env {
        self.links.push(Link { key, parent, value });
        Env(self.links.len() as u32)
    }

    pub fn find(&self, mut env: Env, key: u32) -> Option<Value<'p>> {
        while env.0 != 0 {
            let link = &self.links[env.0 as usize - 1];
            if link.key == key {
                return Some(link.value);
            }
            env = link.parent;
        }
        None
    }

    /// Keeps `env` for the rest of the trial.
    pub fn pin(&mut self, env: Env) -> Env {
        self.pinned = self.pinned.max(env.0 as usize);
        env
    }

    /// Ends the scopes that were opened since there were `mark` links.
    pub fn release(&mut self, mark: usize) {
        self.links.truncate(mark.max(self.pinned));
    }
}
