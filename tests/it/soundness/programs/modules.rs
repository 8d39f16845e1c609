//! Module expressions: structures, functors, their applications, and sealing by a signature.

use std::rc::Rc;

use super::grammar::Language;
use super::program::Generator;
use super::scope::{Member, Path, Shape, What};

/// The text of a module or a signature, and its shape.
pub type Module = (String, Rc<Shape>);

pub const MODULES: [&str; 3] = ["M", "N", "X"];
pub const FUNCTORS: [&str; 2] = ["F", "G"];

impl Generator {
    /// A module that has at least what is `wanted`.
    pub fn module(&mut self, wanted: &Rc<Shape>) -> Module {
        self.nested(|it| {
            let may_nest = it.context.depth > 0;
            it.context.depth = it.context.depth.saturating_sub(1);
            let found = match it.roll(10) {
                0..=1 => it.named_module(wanted),
                2..=5 if may_nest && !wanted.is_functor() => it.application(wanted, true),
                6..=7 if may_nest && !wanted.is_functor() => Some(it.sealed(wanted)),
                _ => None,
            };
            found.unwrap_or_else(|| it.literal(wanted))
        })
    }

    /// A structure of the program or of the standard library, and the members that it brings.
    pub fn module_to_open(&mut self) -> (String, Vec<Member>) {
        let is_structure = |path: &Path| path.member.shape().is_some_and(|it| !it.is_functor());
        match self.recent(is_structure).filter(|_| self.roll(4) > 0) {
            Some((prefix, member)) => {
                (prefix + member.name, member.shape().unwrap().members().to_vec())
            }
            None => (self.any_of("opened").to_owned(), Vec::new()),
        }
    }

    /// What follows `let module`.
    pub fn local_module(&mut self) -> String {
        let member = if self.chance(25) { self.any_functor() } else { self.any_module() };
        let (text, member) = self.binding(&member);
        self.scope.push(member);
        text
    }

    pub fn any_module(&mut self) -> Member {
        Member::module(self.pick(&MODULES), Shape::empty())
    }

    pub fn any_functor(&mut self) -> Member {
        Member::module(self.rng.choice(FUNCTORS).unwrap(), self.any_functor_shape())
    }

    /// `M = ...`, `M : S = ...` or `F (X : S) = ...`.
    pub fn binding(&mut self, wanted: &Member) -> (String, Member) {
        let shape = wanted.shape().unwrap();
        let (text, shape) = if shape.is_functor() && self.language.pick(self.chance(70), true) {
            self.nested(|it| {
                it.context.depth = it.context.depth.saturating_sub(1);
                it.functor(shape, "=")
            })
        } else if !shape.is_functor() && self.chance(35) {
            let (signature, shape) = self.signature(shape, true);
            let (text, colon) = (self.watched_module(&shape), self.colon());
            (format!("{colon} {signature} = {text}"), shape)
        } else {
            let (text, shape) = self.module(shape);
            (format!("= {text}"), shape)
        };
        (format!("{} {text}", wanted.name), Member::module(wanted.name, shape))
    }

    pub fn recursive_binding(&mut self, wanted: &Member) -> (String, Member) {
        self.nested(|it| {
            it.scope.push(Member { name: wanted.name, what: What::Forbidden });
            let (signature, shape) = it.signature(wanted.shape().unwrap(), true);
            let text = format!("rec {} : {signature} = {}", wanted.name, it.watched_module(&shape));
            (text, Member::module(wanted.name, shape))
        })
    }

    pub fn colon(&mut self) -> &'static str {
        if self.language == Language::Sml && self.chance(50) { ":>" } else { ":" }
    }

    fn literal(&mut self, wanted: &Rc<Shape>) -> Module {
        if wanted.is_functor() {
            let (text, shape) = self.functor(wanted, "->");
            return (format!("(functor {text})"), shape);
        }
        let most = self.context.depth.min(1) + 1;
        let count = self.rng.usize(usize::from(wanted.members().is_empty())..=most);
        let (text, shape) = self.items(wanted.members(), count, false);
        (format!("struct\n{text}end"), shape)
    }

    /// The parameter and the body, with `arrow` between them.
    fn functor(&mut self, wanted: &Shape, arrow: &str) -> Module {
        let Shape::Functor { parameter, result } = wanted else { unreachable!() };
        let (mut head, mut declared) = ("()".to_owned(), None);
        if let Some(parameter) = parameter {
            let (signature, shape) = self.signature(parameter, false);
            let name = self.rng.choice(if shape.is_functor() { &FUNCTORS[..] } else { &MODULES });
            let name = *name.unwrap();
            head = format!("({name} : {signature})");
            self.scope.push(Member::module(name, shape.clone()));
            declared = Some(shape);
        }
        self.context.is_in_functor = parameter.is_some();
        self.context.depth += 1;
        let (body, result) = match self.chance(50) {
            true => self.module(result),
            false => self.nested(|it| {
                it.context.depth -= 1;
                it.literal(result)
            }),
        };
        (format!("{head} {arrow} {body}"), Rc::new(Shape::Functor { parameter: declared, result }))
    }

    fn named_module(&mut self, wanted: &Shape) -> Option<Module> {
        let (prefix, member) =
            self.recent(|path| path.member.shape().is_some_and(|it| it.provides(wanted)))?;
        Some((prefix + member.name, member.shape()?.aliased()))
    }

    /// Applies a functor to its first argument, or with `is_whole` to all of them.
    pub fn application(&mut self, wanted: &Shape, is_whole: bool) -> Option<Module> {
        fn gives(shape: &Shape, wanted: &Shape, is_in_functor: bool) -> bool {
            let Shape::Functor { parameter, result } = shape else { return shape.provides(wanted) };
            (parameter.is_some() || !is_in_functor) && gives(result, wanted, is_in_functor)
        }
        let is_in_functor = self.context.is_in_functor;
        let (prefix, member) = self.recent(|path| {
            path.member
                .shape()
                .is_some_and(|it| it.is_functor() && gives(it, wanted, is_in_functor))
        })?;
        let (mut text, mut shape) = (prefix + member.name, member.shape()?.clone());
        while let Shape::Functor { parameter, result } = &*shape.clone() {
            let argument = parameter.as_ref().map(|parameter| self.watched_module(parameter));
            text += &format!(" ({})", argument.unwrap_or_default());
            shape = result.clone();
            if !is_whole {
                break;
            }
        }
        Some((text, shape))
    }

    fn sealed(&mut self, wanted: &Rc<Shape>) -> Module {
        let (text, (signature, shape)) = if self.chance(40) {
            let (text, whole) = self.module(wanted);
            let kept = [self.some_of(&whole).members(), wanted.members()].concat();
            (text, self.signature(&Shape::structure(&kept, true), false))
        } else {
            let (signature, shape) = self.signature(wanted, true);
            (self.module(&shape).0, (signature, shape))
        };
        let is_named = !signature.contains(' ') && !signature.contains('\n');
        let text = if self.language == Language::Sml {
            format!("{} {} {signature}", self.watched(&text, &shape), self.colon())
        } else if is_named && !self.context.is_in_functor && self.chance(30) {
            // A first-class module is not held to its signature's specs, so it is not watched.
            format!("(val (module {text} : {signature}))")
        } else {
            format!("({} : {signature})", self.watched(&text, &shape))
        };
        (text, shape)
    }

    /// A module for a place that has this signature.
    pub fn watched_module(&mut self, signature: &Rc<Shape>) -> String {
        let (text, _) = self.module(signature);
        self.watched(&text, signature)
    }
}
