//! Elaborated items: relations, measures and specs.

use std::sync::Arc;

use catalyst_frontend::core::{Type, UnitId, VarId};
use catalyst_syntax::{FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Name, Relation, Set, Term};

/// Everything that a program's specs say. If it has none, and safety is not to be checked, this
/// is empty: even the prelude is missing.
#[derive(Debug, Default)]
pub struct Specs {
    pub relations: Vec<RelationDef>,
    pub measures: Vec<Measure>,
    /// Each variable's specs, in source order.
    pub specs: FxHashMap<VarId, Vec<Spec>>,
    /// The written instantiations, by the span of the `Var` expression that they follow. Those in
    /// a functor are at the types of its own text, not of a copy.
    pub instantiations: FxHashMap<Span, Instantiation>,
    /// The variables that have a spec with an error, which is missing from `specs`.
    pub broken: FxHashSet<VarId>,
    /// The specs, by variable and span, that a copy of a functor has only because the functor's own
    /// text has them. A copy's other specs were written for it alone, and are still to be proved.
    pub copied: FxHashSet<(VarId, Span)>,
    /// What is assumed of modules with no source, by the name in `ExprKind::Foreign`.
    pub foreign: FxHashMap<Arc<str>, Vec<Spec>>,
    /// The source files that see each of them, by its span.
    pub(crate) confined: FxHashMap<Span, Vec<FileId>>,
    /// The assumptions that are not counted with a definition of a checked unit.
    pub assumptions: Vec<Assumption>,
    pub(crate) failures: crate::failures::Failures,
    /// Whether a module has a spec for a value that another defines, and so may change the verdicts
    /// of modules that do not use it.
    pub reach_outward: bool,
    /// The variables with a spec that may not apply, since an unknown module may hide the module
    /// type or the functor that has it. It is to be proved, but a run that breaks it shows no fault.
    pub doubted: FxHashSet<VarId>,
    pub predicates: Vec<Predicate>,
    pub primitives: Vec<PrimitiveDef>,
    /// In source order.
    pub unreachable: Vec<Unreachable>,
}

/// An assumption that a checked unit makes or uses, about a value that it does not define.
#[derive(Debug)]
#[non_exhaustive]
pub struct Assumption {
    pub name: String,
    /// The spec, or the value's name where that is declared.
    pub span: Span,
    pub unit: UnitId,
}

/// A spec to be proved in code that is outside the subset and binds no variable, such as a class.
#[derive(Debug)]
pub struct Unreachable {
    pub name: String,
    /// The name, in the spec.
    pub span: Span,
    /// What the code uses: `a class`.
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RelationId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MeasureId(pub u32);

/// A relation or bag, by cases or as a closure. Its type variables are its own, and a use fixes
/// them through its domain and its arguments. Recursion is structural.
#[derive(Clone, Debug)]
pub struct RelationDef {
    pub name: Arc<str>,
    pub span: Span,
    /// Each is a `RelationKind::Variable`.
    pub params: Vec<Relation>,
    pub subject: Name,
    pub domain: Type,
    /// Cases are compiled to `If` on `Is`, and pattern variables to `Field` and `Project` of the
    /// subject. A closure is spelt out: `If(Is(l, ::), Rhd[R](l) U Rmem[R](Field(l, ::, 1)), ..)`.
    pub body: Set,
    /// `S`, if this is `S*`. Both then have the same parameters.
    pub closure_of: Option<RelationId>,
    /// Present if the relation has one parameter and a bind equation. It says for each column
    /// of the ground relation (with `RId` for the parameter) whether the column comes from the
    /// parameter, and gives the column's type. A row of `S[R](x)` is then exactly a row of `S(x)`
    /// with each such column `c` replaced by a row of `R(c)`.
    pub bind_columns: Option<Vec<(bool, Type)>>,
}

/// An `int` or `bool` valued function of one value. Its body has the form of a relation's.
#[derive(Clone, Debug)]
pub struct Measure {
    pub name: Arc<str>,
    pub span: Span,
    pub subject: Name,
    pub domain: Type,
    pub body: Term,
}

/// An abbreviation. Its type variables are its own, unless it mentions an ML variable.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub name: Arc<str>,
    pub span: Span,
    /// `None` in the prelude.
    pub unit: Option<UnitId>,
    pub params: Vec<(Name, Type)>,
    pub body: Term,
}

/// A primitive relation, such as `RNeq`.
#[derive(Clone, Debug)]
pub struct PrimitiveDef {
    /// `None` in the prelude.
    pub unit: Option<UnitId>,
    /// Its value arguments, to be substituted in `relation`.
    pub params: Vec<(Name, Type)>,
    /// A `RelationKind::Lambda`.
    pub relation: Relation,
}

#[derive(Clone, Debug)]
pub struct Spec {
    pub span: Span,
    pub trust: Trust,
    /// Each is a `RelationKind::Variable`.
    pub relation_vars: Vec<Relation>,
    /// The instance of the variable's ML type that the spec fits. Only the variable's generic type
    /// variables are instantiated. Those that the spec does not narrow stay as they are.
    ///
    /// Two exceptions: where the ML type is unknown or tainted, this is what the spec needs; and
    /// a local spec that fits only the instance in an enclosing function's spec is at that instance.
    pub ty: Type,
    pub refined: Refined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// Written plainly: to be proved.
    Claimed,
    /// Written with `assume`.
    Assumed,
    /// Written with `safe`, in the library: `--safety` demands its preconditions.
    Safety,
}

/// A refinement type. Names are in scope to the right of where they are bound. In the type of a
/// parameter that is a function, the conditions may also mention later parameters.
#[derive(Clone, Debug)]
pub enum Refined {
    Base {
        binder: Binder,
        conjuncts: Vec<Conjunct>,
    },
    /// `(a, {b | p})`.
    Tuple(Vec<Refined>),
    /// `name` is given by `(x -> y) as f`.
    Function {
        name: Option<Name>,
        param: Arc<Refined>,
        result: Arc<Refined>,
    },
}

#[derive(Clone, Debug)]
pub enum Binder {
    Name(Name),
    Tuple(Vec<Binder>),
}

/// One operand of a condition's outermost `/\`.
#[derive(Clone, Debug)]
pub struct Conjunct {
    pub formula: Term,
    pub span: Span,
}

/// `(*: [Rfst, RId] *)`: one relation for each variable of the callee's spec, at the types of the
/// call as they are in the core program.
#[derive(Clone, Debug)]
pub struct Instantiation {
    pub span: Span,
    pub relations: Vec<Relation>,
}

/// The prelude's relations. All but the last two have one parameter.
impl RelationId {
    pub const HD: RelationId = RelationId(0);
    pub const MEM: RelationId = RelationId(1);
    pub const BAG_MEM: RelationId = RelationId(2);
    pub const OB: RelationId = RelationId(3);
    pub const OBS: RelationId = RelationId(4);
    pub const OA: RelationId = RelationId(5);
    pub const OAS: RelationId = RelationId(6);
    pub const OPT: RelationId = RelationId(7);
    pub const FST: RelationId = RelationId(8);
    pub const SND: RelationId = RelationId(9);
}

impl Trust {
    /// For a value that has no code to prove it of.
    pub(crate) fn unproved(self) -> Trust {
        if self == Trust::Claimed { Trust::Assumed } else { self }
    }
}

impl MeasureId {
    pub const LEN: MeasureId = MeasureId(0);
}

impl Specs {
    /// What the code in `file` may assume of a value of a module with no source.
    pub fn of_foreign(&self, name: &str, file: FileId) -> Vec<&Spec> {
        let is_visible =
            |spec: &&Spec| self.confined.get(&spec.span).is_none_or(|own| own.contains(&file));
        self.foreign.get(name).into_iter().flatten().filter(is_visible).collect()
    }

    /// The prelude's predicates, then those of the unit.
    pub fn predicates_of(&self, unit: UnitId) -> impl Iterator<Item = &Predicate> {
        self.predicates.iter().filter(move |known| known.unit.is_none_or(|home| home == unit))
    }

    pub fn relation(&self, id: RelationId) -> &RelationDef {
        &self.relations[id.0 as usize]
    }

    pub fn measure(&self, id: MeasureId) -> &Measure {
        &self.measures[id.0 as usize]
    }

    pub fn of(&self, var: VarId) -> &[Spec] {
        self.specs.get(&var).map_or(&[], Vec::as_slice)
    }
}

impl Refined {
    /// All its conditions, at any depth.
    pub fn conjuncts(&self) -> Vec<&Conjunct> {
        match self {
            Refined::Base { conjuncts, .. } => conjuncts.iter().collect(),
            Refined::Tuple(parts) => parts.iter().flat_map(Refined::conjuncts).collect(),
            Refined::Function { param, result, .. } => {
                [param.conjuncts(), result.conjuncts()].concat()
            }
        }
    }
}
