//! Signatures, and the code that logs what passes through them.

use std::rc::Rc;

use super::expressions::Filling;
use super::grammar::{Language, Role};
use super::modules::{FUNCTORS, MODULES, Module};
use super::program::Generator;
use super::scope::{Member, Path, Shape, What};
use super::text;

impl Generator {
    /// A signature that has what is `wanted`, and with `may_add` perhaps more.
    pub fn signature(&mut self, wanted: &Rc<Shape>, may_add: bool) -> Module {
        let fits = |shape: &Shape| shape.provides(wanted) && (may_add || wanted.provides(shape));
        let is_named = |path: &Path| matches!(&path.member.what, What::Signature(it) if fits(it));
        let is_model =
            |path: &Path| path.member.shape().is_some_and(|it| it.is_exact() && fits(it));
        if self.chance(70)
            && let Some((prefix, Member { name, what: What::Signature(shape) })) =
                self.recent(is_named)
        {
            return (prefix + name, shape);
        }
        if self.language == Language::Ocaml
            && self.chance(30)
            && let Some((prefix, model)) = self.recent(is_model)
        {
            let text = format!("(module type of {prefix}{})", model.name);
            return (text, model.shape().unwrap().without_probes());
        }
        self.nested(|it| match &**wanted {
            Shape::Structure { members, .. } => {
                let (text, shape) = it.declarations(members, may_add);
                (format!("sig\n{text}end"), shape)
            }
            Shape::Functor { parameter, result } => {
                let declare = |parameter| {
                    it.nested(|it| {
                        // catalyst often refuses a spec here, and then judges nothing else.
                        it.context.has_specs &= it.chance(10);
                        it.signature(parameter, false)
                    })
                };
                let (head, parameter) = parameter.as_ref().map(declare).unzip();
                let head = head.map(|text| format!("_ : {text}")).unwrap_or_default();
                let (text, result) = it.signature(result, may_add);
                let shape = Rc::new(Shape::Functor { parameter, result });
                (format!("(functor ({head}) -> {text})"), shape)
            }
        })
    }

    /// The items of a signature. They stay in scope.
    pub fn declarations(&mut self, wanted: &[Member], may_add: bool) -> Module {
        let added = if may_add { self.any_structure_shape() } else { Shape::empty() };
        let all = Shape::structure(&[added.members(), wanted].concat(), true);
        let (mut text, mut members, mut is_exact) = (String::new(), Vec::new(), true);
        let mut rest = all.members().to_vec();
        if !rest.is_empty() && self.chance(10) {
            let part = Shape::structure(&rest.split_off(self.rng.usize(..rest.len())), true);
            let (included, shape) = self.signature(&part, false);
            text += &format!("include {included}\n");
            members.extend_from_slice(shape.members());
            self.scope.extend_from_slice(shape.members());
            is_exact = false;
        }
        for wanted in &rest {
            let (item, member) = self.declaration(wanted, may_add);
            text += &text::replaceable(&(item + "\n"), "");
            is_exact &= member.shape().map_or(!self.is_unique(&member), |it| it.is_exact());
            self.scope.push(member.clone());
            members.push(member);
        }
        (text, Shape::structure(&members, is_exact))
    }

    fn declaration(&mut self, wanted: &Member, may_add: bool) -> (String, Member) {
        let name = wanted.name;
        let Some(kind) = wanted.kind() else {
            let (text, shape) = self.nested(|it| {
                it.context.depth = it.context.depth.saturating_sub(1);
                it.signature(wanted.shape().unwrap(), may_add && it.context.depth > 0)
            });
            let keyword = self.language.pick("module", "structure");
            return (format!("{keyword} {name} : {text}"), Member::module(name, shape));
        };
        let form = self.rng.choice(self.grammar.forms(Role::Declaration, kind)).unwrap();
        let mut filling = Filling { name, ..Filling::default() };
        let text = self.fill(form, &mut filling);
        (text, Member { name, what: What::Value { kind, probe: filling.probe } })
    }

    /// Part of a structure, as a signature could declare it.
    pub fn some_of(&mut self, whole: &Shape) -> Rc<Shape> {
        let mut kept = Vec::new();
        for member in whole.members() {
            match &member.what {
                _ if self.chance(30) => {}
                What::Value { .. } => kept.push(member.clone()),
                What::Module(shape) if !shape.is_functor() => {
                    kept.push(Member::module(member.name, self.some_of(shape)));
                }
                What::Module(shape) => {
                    kept.push(Member::module(member.name, self.some_of_result(shape)));
                }
                _ => {}
            }
        }
        Shape::structure(&kept, true)
    }

    fn some_of_result(&mut self, shape: &Shape) -> Rc<Shape> {
        let Shape::Functor { parameter, result } = shape else { return self.some_of(shape) };
        Rc::new(Shape::Functor {
            parameter: parameter.clone(),
            result: self.some_of_result(result),
        })
    }

    pub fn any_functor_shape(&mut self) -> Rc<Shape> {
        self.nested(|it| {
            let is_rich = it.language == Language::Ocaml && it.context.depth > 0;
            it.context.depth = it.context.depth.saturating_sub(1);
            let is_declared = |path: &Path| matches!(path.member.what, What::Signature(_));
            let is_model = |path: &Path| path.member.shape().is_some_and(|it| it.is_exact());
            let known = it.recent(|path| is_declared(path) || (is_rich && is_model(path)));
            let parameter = match (it.roll(21), known.map(|(_, member)| member.what)) {
                (0..2, _) if is_rich => None,
                (2..5, _) if is_rich => Some(it.any_functor_shape()),
                (5..14, Some(What::Signature(shape) | What::Module(shape))) => Some(shape),
                _ => Some(it.any_structure_shape()),
            };
            let result = match it.rng.u8(..10) {
                0 if is_rich => it.any_functor_shape(),
                1..4 => it.any_structure_shape(),
                _ => Shape::empty(),
            };
            Rc::new(Shape::Functor { parameter, result })
        })
    }

    fn any_structure_shape(&mut self) -> Rc<Shape> {
        let (may_nest, count) = (self.context.depth > 0, self.rng.choice([0, 1, 1, 1, 2, 2]));
        let member = |it: &mut Generator| {
            it.context.depth = it.context.depth.saturating_sub(1);
            match it.roll(20) {
                0..5 if may_nest => Member::module(it.pick(&MODULES), it.any_structure_shape()),
                5 if may_nest && it.language == Language::Ocaml => {
                    Member::module(it.rng.choice(FUNCTORS).unwrap(), it.any_functor_shape())
                }
                _ => it.any_value("members"),
            }
        };
        let members: Vec<_> = (0..count.unwrap()).map(|_| self.nested(member)).collect();
        Shape::structure(&members, true)
    }

    /// For the compiler, a module that logs to the probes of its `signature`.
    pub fn watched(&mut self, module: &str, signature: &Shape) -> String {
        let (before, after) = match signature {
            Shape::Structure { .. } => match self.watchers(signature) {
                watchers if watchers.is_empty() => return module.to_owned(),
                watchers if self.language == Language::Ocaml => (
                    "struct module Watched = ".to_owned(),
                    format!(" include Watched {watchers}end"),
                ),
                watchers => (
                    "let structure Watched = ".to_owned(),
                    format!(" in struct open Watched {watchers} end end"),
                ),
            },
            Shape::Functor { parameter, result } => {
                let (head, argument) = match parameter {
                    Some(parameter) => {
                        let name = format!("Argument{}", self.rng.u16(..));
                        (format!("{name} : {}", self.written_out(parameter)), name)
                    }
                    None => Default::default(),
                };
                let applied = format!("{module}{}", text::logging(&format!(" ({argument})")));
                let body = self.watched(&applied, result);
                let head = text::logging(&format!("(functor ({head}) -> "));
                return format!("{head}{body}{}", text::logging(")"));
            }
        };
        format!("{}{module}{}", text::logging(&before), text::logging(&after))
    }

    /// Definitions that shadow the members of a structure named `Watched`, and log their uses.
    pub fn watchers(&mut self, signature: &Shape) -> String {
        let mut watchers = String::new();
        for Member { name, what } in signature.members() {
            let watcher = match what {
                What::Value { kind, probe: probe @ Some(_) } => {
                    let form = &self.grammar.forms(Role::Watcher, *kind)[0];
                    self.fill(form, &mut Filling { name, probe: *probe, ..Filling::default() })
                }
                What::Module(shape) => match self.watched(&format!("Watched.{name}"), shape) {
                    text if text.starts_with("Watched") => continue,
                    text => {
                        format!("{} {name} = {text}", self.language.pick("module", "structure"))
                    }
                },
                _ => continue,
            };
            watchers += &(text::for_compiler(&watcher) + " ");
        }
        watchers
    }

    /// A signature that means the same in any scope.
    fn written_out(&mut self, shape: &Rc<Shape>) -> String {
        let scope = std::mem::take(&mut self.scope);
        let (text, _) = self.nested(|it| {
            it.context.has_specs = false;
            it.signature(shape, false)
        });
        self.scope = scope;
        text
    }
}
