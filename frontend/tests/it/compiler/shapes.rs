//! What the generator knows of a module: its names, and enough of their types to use them.

use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone)]
pub enum Shape {
    Structure(Rc<Names>),
    /// The parameter is absent for `()`.
    Functor(Option<Rc<Shape>>, Rc<Shape>),
}

#[derive(Clone, Default)]
pub struct Names {
    /// The labels of each value's parameters, as `~a`, `?o` or the empty string.
    pub values: BTreeMap<&'static str, &'static [&'static str]>,
    /// The definition of each type. No two types have one name, but many have one constructor.
    pub types: BTreeMap<String, String>,
    pub modules: BTreeMap<&'static str, Shape>,
    pub signatures: BTreeMap<&'static str, Shape>,
    /// Whether a submodule may be an alias, which only the same alias matches.
    pub has_alias: bool,
}

impl Names {
    pub fn extend(&mut self, other: &Names) {
        self.values.extend(&other.values);
        self.types.extend(other.types.clone());
        self.modules.extend(other.modules.clone());
        self.signatures.extend(other.signatures.clone());
        self.has_alias |= other.has_alias;
    }

    /// The items of a signature that has these names.
    pub fn items(&self) -> Vec<String> {
        let values = self.values.iter().map(|(name, labels)| declaration(name, labels));
        let types = self.types.iter().map(|(name, text)| format!("type {name} = {text}"));
        let modules =
            self.modules.iter().map(|(name, it)| format!("module {name} : {}", it.text()));
        let signatures =
            self.signatures.iter().map(|(name, it)| format!("module type {name} = {}", it.text()));
        values.chain(types).chain(modules).chain(signatures).collect()
    }
}

impl Shape {
    pub fn names(&self) -> Option<&Names> {
        match self {
            Shape::Structure(names) => Some(names),
            Shape::Functor(..) => None,
        }
    }

    /// As a module type that names no other.
    pub fn text(&self) -> String {
        match self {
            Shape::Structure(names) => format!("sig {} end", names.items().join(" ")),
            Shape::Functor(None, result) => format!("(functor () -> {})", result.text()),
            Shape::Functor(Some(parameter), result) => {
                format!("(functor (_ : {}) -> {})", parameter.text(), result.text())
            }
        }
    }

    /// Whether a module of this shape has the type `wanted`.
    pub fn fits(&self, wanted: &Shape) -> bool {
        match (self, wanted) {
            (Shape::Structure(own), Shape::Structure(wanted)) => {
                let is_same = |a: &Shape, b: &Shape| a.text() == b.text();
                has_all(&own.values, &wanted.values, |a, b| a == b)
                    && has_all(&own.types, &wanted.types, |a, b| a == b)
                    && has_all(&own.modules, &wanted.modules, Shape::fits)
                    && has_all(&own.signatures, &wanted.signatures, is_same)
            }
            (Shape::Functor(None, own), Shape::Functor(None, wanted)) => own.fits(wanted),
            (Shape::Functor(Some(taken), own), Shape::Functor(Some(given), wanted)) => {
                given.fits(taken) && own.fits(wanted)
            }
            _ => false,
        }
    }

    /// Whether `test` holds of its names, or of those of any module in it.
    pub fn any(&self, test: &impl Fn(&Names) -> bool) -> bool {
        match self {
            Shape::Structure(names) => test(names) || names.modules.values().any(|it| it.any(test)),
            Shape::Functor(parameter, result) => {
                parameter.iter().chain([result]).any(|it| it.any(test))
            }
        }
    }
}

pub fn declaration(name: &str, labels: &[&str]) -> String {
    let parameter = |label: &&str| match *label {
        "" => "int -> ".to_owned(),
        label => format!("{}:int -> ", label.trim_start_matches('~')),
    };
    format!("val {name} : {}int list", labels.iter().map(parameter).collect::<String>())
}

fn has_all<K: Ord, V>(
    own: &BTreeMap<K, V>,
    wanted: &BTreeMap<K, V>,
    fits: impl Fn(&V, &V) -> bool,
) -> bool {
    wanted.iter().all(|(name, wanted)| own.get(name).is_some_and(|own| fits(own, wanted)))
}
