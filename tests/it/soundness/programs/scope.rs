//! Which names a piece of generated code can use. Only the compiler knows what they mean.

use std::rc::Rc;

use super::grammar::Kind;

/// How many modules a path may go through.
const LONGEST_PATH: usize = 3;

#[derive(Clone)]
pub struct Member {
    pub name: &'static str,
    pub what: What,
}

#[derive(Clone)]
pub enum What {
    /// In a signature, `probe` is the place for its spec.
    Value {
        kind: Kind,
        probe: Option<usize>,
    },
    Module(Rc<Shape>),
    Signature(Rc<Shape>),
    /// A name that must not be used here, since that could recurse for ever.
    Forbidden,
}

/// A module type, as far as names go.
pub enum Shape {
    /// With `is_exact`, any module that has the members matches `module type of` this one.
    Structure { members: Vec<Member>, is_exact: bool },
    /// A generative functor has no parameter.
    Functor { parameter: Option<Rc<Shape>>, result: Rc<Shape> },
}

/// A member, and the modules that lead to it.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub modules: [&'static str; LONGEST_PATH],
    pub depth: usize,
    pub member: &'a Member,
}

impl Member {
    pub fn value(name: &'static str, kind: Kind) -> Member {
        Member { name, what: What::Value { kind, probe: None } }
    }

    pub fn module(name: &'static str, shape: Rc<Shape>) -> Member {
        Member { name, what: What::Module(shape) }
    }

    pub fn kind(&self) -> Option<Kind> {
        if let What::Value { kind, .. } = self.what { Some(kind) } else { None }
    }

    pub fn shape(&self) -> Option<&Rc<Shape>> {
        if let What::Module(shape) = &self.what { Some(shape) } else { None }
    }

    pub fn provides(&self, wanted: &Member) -> bool {
        let shapes = self.shape().zip(wanted.shape());
        self.name == wanted.name && shapes.is_none_or(|(ours, wanted)| ours.provides(wanted))
    }
}

impl Shape {
    pub fn structure(members: &[Member], is_exact: bool) -> Rc<Shape> {
        let members = visible(members).into_iter().rev().cloned().collect();
        Rc::new(Shape::Structure { members, is_exact })
    }

    pub fn empty() -> Rc<Shape> {
        Shape::structure(&[], true)
    }

    pub fn members(&self) -> &[Member] {
        if let Shape::Structure { members, .. } = self { members } else { &[] }
    }

    pub fn is_functor(&self) -> bool {
        matches!(self, Shape::Functor { .. })
    }

    pub fn is_exact(&self) -> bool {
        match self {
            Shape::Structure { is_exact, .. } => *is_exact,
            Shape::Functor { result, .. } => result.is_exact(),
        }
    }

    /// Whether a module of this shape can stand where `wanted` is asked for.
    pub fn provides(&self, wanted: &Shape) -> bool {
        match (self, wanted) {
            (Shape::Structure { members, .. }, Shape::Structure { members: wanted, .. }) => {
                wanted.iter().all(|wanted| members.iter().any(|ours| ours.provides(wanted)))
            }
            (
                Shape::Functor { parameter, result },
                Shape::Functor { parameter: given, result: wanted },
            ) => {
                let accepts = match (parameter, given) {
                    (Some(parameter), Some(given)) => given.provides(parameter),
                    _ => parameter.is_none() && given.is_none(),
                };
                accepts && result.provides(wanted)
            }
            _ => false,
        }
    }

    /// The shape that another name for the module has.
    pub fn aliased(&self) -> Rc<Shape> {
        match self {
            Shape::Structure { members, .. } => {
                let alias = |member: &Member| match member.shape() {
                    Some(shape) => Member::module(member.name, shape.aliased()),
                    None => member.clone(),
                };
                Shape::structure(&members.iter().map(alias).collect::<Vec<_>>(), false)
            }
            Shape::Functor { parameter, result } => {
                Rc::new(Shape::Functor { parameter: parameter.clone(), result: result.aliased() })
            }
        }
    }

    /// The same names, with no specs.
    pub fn without_probes(&self) -> Rc<Shape> {
        match self {
            Shape::Structure { members, is_exact } => {
                let plain = |member: &Member| match &member.what {
                    What::Value { kind, .. } => Member::value(member.name, *kind),
                    What::Module(shape) => Member::module(member.name, shape.without_probes()),
                    _ => member.clone(),
                };
                Shape::structure(&members.iter().map(plain).collect::<Vec<_>>(), *is_exact)
            }
            Shape::Functor { parameter, result } => Rc::new(Shape::Functor {
                parameter: parameter.as_ref().map(|shape| shape.without_probes()),
                result: result.without_probes(),
            }),
        }
    }
}

impl Path<'_> {
    /// As `M.N.`, or empty.
    pub fn prefix(&self) -> String {
        self.modules[..self.depth].iter().flat_map(|module| [module, "."]).collect()
    }
}

/// Every way to name something in a scope, the latest definitions first.
pub fn paths(scope: &[Member]) -> Vec<Path<'_>> {
    fn add<'a>(path: Path<'a>, found: &mut Vec<Path<'a>>) {
        found.push(path);
        let Some(shape) = path.member.shape().filter(|_| path.depth < LONGEST_PATH) else { return };
        let mut modules = path.modules;
        modules[path.depth] = path.member.name;
        for member in shape.members().iter().rev() {
            add(Path { modules, depth: path.depth + 1, member }, found);
        }
    }
    let mut found = Vec::new();
    for member in visible(scope) {
        add(Path { modules: [""; LONGEST_PATH], depth: 0, member }, &mut found);
    }
    found
}

/// The members that nothing shadows, the latest first.
fn visible(members: &[Member]) -> Vec<&Member> {
    let mut found: Vec<&Member> = Vec::new();
    for member in members.iter().rev() {
        if !found.iter().any(|later| later.name == member.name) {
            found.push(member);
        }
    }
    found
}
