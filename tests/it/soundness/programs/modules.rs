//! Structures, functors and their applications.

use std::rc::Rc;

use super::grammar::Language;
use super::program::Generator;
use super::scope::{Member, Path, Shape, What};
use super::text;

/// The text of a module or a signature, and its shape.
pub type Module = (String, Rc<Shape>);

pub const MODULES: [&str; 3] = ["M", "N", "X"];
pub const FUNCTORS: [&str; 2] = ["F", "G"];
const SIGNATURES: [&str; 2] = ["S", "T"];

/// A structure that is being written.
#[derive(Default)]
struct Body {
    text: String,
    members: Vec<Member>,
    /// OCaml allows one definition of a module, type or exception in a structure.
    taken: Vec<&'static str>,
    is_inexact: bool,
}

impl Generator {
    /// Definitions of all that is `wanted`, among `count` other items. They stay in scope.
    pub fn items(&mut self, wanted: &[Member], count: usize, is_top: bool) -> Module {
        let unique = wanted.iter().filter(|member| self.is_unique(member));
        let mut body = Body { taken: unique.map(|it| it.name).collect(), ..Body::default() };
        let mut order: Vec<_> = wanted.iter().map(Some).chain(vec![None; count]).collect();
        self.rng.shuffle(&mut order);
        for item in order {
            match item {
                None => self.any_item(&mut body, is_top),
                Some(wanted) if body.members.iter().any(|it| it.provides(wanted)) => {}
                Some(wanted) => self.define(&mut body, wanted),
            }
        }
        (body.text, Shape::structure(&body.members, !body.is_inexact))
    }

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

    pub fn local_items(&mut self) -> String {
        let (depth, count) = (self.context.depth, self.rng.usize(1..=2));
        // SML has no local structures.
        self.context.depth = self.language.pick(depth.saturating_sub(1), 0);
        let (text, _) = self.items(&[], count, false);
        self.context.depth = depth;
        text
    }

    /// Whether a structure can define it only once.
    pub fn is_unique(&self, member: &Member) -> bool {
        let once = self.grammar.list("once");
        member.kind().is_none_or(|kind| once.iter().any(|it| it.starts_with(kind)))
    }

    fn any_item(&mut self, body: &mut Body, is_top: bool) {
        let may_nest = self.context.depth > 0;
        let has_functors = may_nest && self.language.pick(true, is_top);
        match self.roll(100) {
            0..20 if may_nest => {
                let module = self.any_module();
                self.define_new(body, &module);
            }
            20..34 if has_functors => {
                let functor = self.any_functor();
                self.define_new(body, &functor);
                if self.chance(70) {
                    self.apply(body);
                }
            }
            34..46 if has_functors => self.define_signatures(body),
            46..58 => self.open(body),
            58..62 if may_nest && self.language == Language::Ocaml => {
                let (text, shape) = self.module(&Shape::empty());
                if !shape.members().iter().any(|it| body.taken.contains(&it.name)) {
                    body.is_inexact |= !shape.is_exact();
                    self.add(body, &format!("include {text}"), shape.members());
                }
            }
            62..67 => {
                let size = self.local_size();
                let text = self.definition(&Member::value("", '-'), size, true);
                self.add(body, &text, &[]);
            }
            _ => {
                let value = self.any_value("members");
                self.define_new(body, &value);
            }
        }
    }

    fn add(&mut self, body: &mut Body, text: &str, members: &[Member]) {
        body.text += &text::replaceable(&format!("{text}\n"), "");
        body.taken.extend(members.iter().filter(|it| self.is_unique(it)).map(|it| it.name));
        body.members.extend_from_slice(members);
        self.scope.extend_from_slice(members);
    }

    fn define_new(&mut self, body: &mut Body, member: &Member) {
        if !body.taken.contains(&member.name) {
            self.define(body, member);
        }
    }

    fn define(&mut self, body: &mut Body, wanted: &Member) {
        let Some(shape) = wanted.shape() else {
            let size = self.local_size();
            let text = self.nested(|it| {
                it.context.depth = it.context.depth.saturating_sub(1);
                it.definition(wanted, size, true)
            });
            body.is_inexact |= self.is_unique(wanted) || text.contains("external");
            return self.add(body, &text, &[Member::value(wanted.name, wanted.kind().unwrap())]);
        };
        let is_ocaml = self.language == Language::Ocaml;
        let (mut text, member) = if is_ocaml && !shape.is_functor() && self.chance(4) {
            self.recursive_binding(wanted)
        } else {
            self.binding(wanted)
        };
        let mut members = vec![member];
        let other = self.any_module();
        let is_free = other.name != wanted.name && !body.taken.contains(&other.name);
        if !is_ocaml && !shape.is_functor() && is_free && self.chance(15) {
            let (second, member) = self.binding(&other);
            text += &format!("\nand {second}");
            members.push(member);
        }
        body.is_inexact |= members.iter().any(|it| !it.shape().unwrap().is_exact());
        let keyword = if shape.is_functor() { "functor" } else { "structure" };
        self.add(body, &format!("{} {text}", self.language.pick("module", keyword)), &members);
    }

    /// Binds a name to an application of a recent functor.
    fn apply(&mut self, body: &mut Body) {
        let application = self.nested(|it| {
            it.context.depth -= 1;
            let is_whole = it.chance(60);
            it.application(&Shape::empty(), is_whole)
        });
        let Some((text, shape)) = application else { return };
        let name = self.pick(if shape.is_functor() { &FUNCTORS[..] } else { &MODULES });
        if !body.taken.contains(&name) {
            let keyword = self.language.pick("module", "structure");
            body.is_inexact = true;
            self.add(body, &format!("{keyword} {name} = {text}"), &[Member::module(name, shape)]);
        }
    }

    /// In SML a signature can be declared again, and two at once do not see each other.
    fn define_signatures(&mut self, body: &mut Body) {
        let mut names = SIGNATURES.to_vec();
        self.rng.shuffle(&mut names);
        names.retain(|name| self.language == Language::Sml || !body.taken.contains(name));
        names.truncate(self.rng.usize(1..=self.language.pick(1, 2)));
        let (mut texts, mut members) = (Vec::new(), Vec::new());
        for name in names {
            let (text, shape) = self.signature(&Shape::empty(), true);
            texts.push(format!("{name} = {text}"));
            members.push(Member { name, what: What::Signature(shape) });
        }
        if !members.is_empty() {
            let keyword = self.language.pick("module type", "signature");
            body.is_inexact = true;
            self.add(body, &format!("{keyword} {}", texts.join("\nand ")), &members);
        }
    }

    fn open(&mut self, body: &mut Body) {
        let (mut path, mut members) = self.module_to_open();
        if self.language == Language::Ocaml {
            if self.context.depth > 0 && self.chance(20) {
                let (text, shape) = self.module(&Shape::empty());
                (path, members) = (text, shape.members().to_vec());
            }
            let keyword = if self.chance(10) { "open!" } else { "open" };
            self.add(body, &format!("{keyword} {path}"), &[]);
            return self.scope.extend(members);
        }
        if self.chance(30) {
            let second = self.module_to_open();
            path += &format!(" {}", second.0);
            members.extend(second.1);
        }
        if !members.iter().any(|it| body.taken.contains(&it.name)) {
            self.add(body, &format!("open {path}"), &members);
        }
    }

    fn any_module(&mut self) -> Member {
        Member::module(self.pick(&MODULES), Shape::empty())
    }

    fn any_functor(&mut self) -> Member {
        Member::module(self.rng.choice(FUNCTORS).unwrap(), self.any_functor_shape())
    }

    /// `M = ...`, `M : S = ...` or `F (X : S) = ...`.
    fn binding(&mut self, wanted: &Member) -> (String, Member) {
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

    fn recursive_binding(&mut self, wanted: &Member) -> (String, Member) {
        self.nested(|it| {
            it.scope.push(Member { name: wanted.name, what: What::Forbidden });
            let (signature, shape) = it.signature(wanted.shape().unwrap(), true);
            let text = format!("rec {} : {signature} = {}", wanted.name, it.watched_module(&shape));
            (text, Member::module(wanted.name, shape))
        })
    }

    fn colon(&mut self) -> &'static str {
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
    fn application(&mut self, wanted: &Shape, is_whole: bool) -> Option<Module> {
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
    fn watched_module(&mut self, signature: &Rc<Shape>) -> String {
        let (text, _) = self.module(signature);
        self.watched(&text, signature)
    }
}
