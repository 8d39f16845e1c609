//! A whole program: its files, variables and types.

use std::sync::Arc;

use catalyst_syntax::{FileId, Span};
use rustc_hash::FxHashSet;

use super::{
    Constructor, ConstructorId, Pattern, PatternKind, Statement, Type, TypeDef, TypeId, TypeKind,
    TypeMap, TypeVar,
};

#[derive(Debug, Default)]
pub struct Program {
    /// Each unit comes after those that it uses.
    pub units: Vec<Unit>,
    pub variables: Vec<Variable>,
    pub types: Vec<TypeDef>,
    pub constructors: Vec<Constructor>,
    /// Type variables that met a value of unknown type, and so may really be some fixed type.
    pub tainted: FxHashSet<TypeVar>,
    /// SML's equality type variables, which it writes `''a`.
    pub equality: FxHashSet<TypeVar>,
    /// One for each parameter of a functor, outermost first.
    pub functors: Vec<Functor>,
    /// What the modules of checked files define, but its path does not name at the end of the file.
    pub hidden_values: FxHashSet<VarId>,
    pub hidden_constructors: FxHashSet<ConstructorId>,
}

#[derive(Debug)]
pub struct Functor {
    pub body: Span,
    /// How much of the path of a variable in its body names the functor.
    pub depth: usize,
    /// Absent for `()`. It may be `_`.
    pub parameter: Option<Arc<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnitId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub u32);

/// One source file.
#[derive(Debug)]
pub struct Unit {
    /// The name of its module.
    pub name: Arc<str>,
    pub file: FileId,
    pub language: Language,
    pub role: Role,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    OCaml,
    Sml,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The user asked for it to be checked.
    Checked,
    /// Read because another file uses it.
    Dependency,
    /// Part of the built-in library.
    Library,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Arc<str>,
    /// The modules and named functions around it within its file, outermost first.
    pub path: Arc<[Arc<str>]>,
    pub unit: UnitId,
    /// The name where it is bound.
    pub span: Span,
    /// Its most general type. The expression that defines it uses the same type variables.
    pub ty: Type,
    /// The variables of `ty` that each use may instantiate.
    pub generic: Vec<TypeVar>,
    pub origin: Origin,
    /// Whether code outside its file, or a user of its functor, can name it.
    pub exported: bool,
    /// In the copy that a functor application makes, the variable of the functor's own text.
    pub copy_of: Option<VarId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Bound by a statement, a pattern, a `Lambda` or a `For`.
    Bound,
    /// A value of a functor's parameter, such as `Ord.compare`. The last part of its path is `Ord`.
    Parameter,
    /// A user's `external`, or a value that only a signature declares.
    Declared,
    /// An `external` of the built-in library.
    Primitive(Primitive),
}

/// The library names one in snake case: `external ( + ) : int -> int -> int = "add"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Negate,
    /// Rounds toward zero, as OCaml's `/` does.
    Quotient,
    Remainder,
    /// Rounds toward minus infinity, as SML's `div` does.
    Divide,
    Modulo,
    Not,
    /// `&&` and `||` where they are not fully applied.
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// Returns -1, 0 or 1.
    Compare,
    Same,
    NotSame,
    Raise,
    /// Of an array, a string or bytes.
    Length,
    /// Any other name. Only the interpreter and the library's specs give it a meaning.
    Other(Arc<str>),
}

impl Program {
    pub fn unit(&self, id: UnitId) -> &Unit {
        &self.units[id.0 as usize]
    }

    /// Whether matching it cannot fail, force a value or read what may change.
    pub fn is_inert(&self, pattern: &Pattern) -> bool {
        let mut is_inert = true;
        pattern.walk(&mut |part| {
            is_inert &= match &part.kind {
                PatternKind::Any | PatternKind::Bind(..) | PatternKind::Tuple(_) => true,
                PatternKind::Construct(id, parts) => {
                    let constructor = self.constructor(*id);
                    let is_read = |part: &Pattern| !matches!(part.kind, PatternKind::Any);
                    let mut fields = constructor.fields.iter().zip(parts);
                    matches!(&self.type_def(constructor.owner).kind, TypeKind::Data(all) if all.len() == 1)
                        && fields.all(|(field, part)| !field.mutable || !is_read(part))
                }
                _ => false,
            };
        });
        is_inert
    }

    /// The variable of the functor's own text, if this is a copy, and otherwise itself.
    pub fn source_of(&self, var: VarId) -> VarId {
        self.variable(var).copy_of.unwrap_or(var)
    }

    pub fn is_library_file(&self, file: FileId) -> bool {
        self.units.iter().any(|unit| unit.role == Role::Library && unit.file == file)
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.0 as usize]
    }

    pub fn type_def(&self, id: TypeId) -> &TypeDef {
        &self.types[id.0 as usize]
    }

    pub fn constructor(&self, id: ConstructorId) -> &Constructor {
        &self.constructors[id.0 as usize]
    }

    /// The constructor's name as `language` writes it.
    pub fn constructor_name(&self, id: ConstructorId, language: Language) -> &str {
        match (id, language) {
            (ConstructorId::NONE, Language::Sml) => "NONE",
            (ConstructorId::SOME, Language::Sml) => "SOME",
            _ => &self.constructor(id).name,
        }
    }

    /// The constructors of a variant or record type, and none for any other.
    pub fn constructors_of(&self, ty: &Type) -> &[ConstructorId] {
        match ty {
            Type::Con(id, _) => match &self.type_def(*id).kind {
                TypeKind::Data(constructors) => constructors,
                _ => &[],
            },
            _ => &[],
        }
    }

    /// The types of a constructor's fields in a value of type `ty`.
    pub fn field_types(&self, id: ConstructorId, ty: &Type) -> Vec<Type> {
        let constructor = self.constructor(id);
        let params = self.type_def(constructor.owner).params.iter().copied();
        let map: TypeMap = match ty {
            Type::Con(owner, args) if *owner == constructor.owner => {
                params.zip(args.iter().cloned()).collect()
            }
            _ => params.map(|param| (param, Type::Unknown)).collect(),
        };
        constructor.fields.iter().map(|field| field.ty.substitute(&map)).collect()
    }
}

impl Variable {
    /// `Make.add`, or `outer.inner`.
    pub fn qualified_name(&self) -> String {
        self.path.iter().chain([&self.name]).map(|part| &**part).collect::<Vec<_>>().join(".")
    }
}
