//! The items of a structure or a file.

use super::grammar::Language;
use super::modules::{FUNCTORS, MODULES, Module};
use super::program::Generator;
use super::scope::{Member, Shape, What};
use super::text;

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
            34..46 if has_functors => {
                self.define_signatures(body);
                if self.chance(40) {
                    self.open(body);
                }
                if self.chance(60) {
                    self.implement(body);
                }
            }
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
        let Some((mut text, mut shape)) = application else { return };
        if !shape.is_functor() && self.chance(35) {
            let kept = self.some_of(&shape);
            let signature;
            (signature, shape) = self.signature(&kept, false);
            let (open, close) = self.language.pick(("(", ")"), ("", ""));
            text = format!("{open}{} : {signature}{close}", self.watched(&text, &shape));
        }
        let name = self.pick(if shape.is_functor() { &FUNCTORS[..] } else { &MODULES });
        if !body.taken.contains(&name) {
            let keyword = self.language.pick("module", "structure");
            body.is_inexact = true;
            self.add(body, &format!("{keyword} {name} = {text}"), &[Member::module(name, shape)]);
        }
    }

    /// Binds a name to a module that has a recent signature.
    fn implement(&mut self, body: &mut Body) {
        let name = self.pick(&MODULES);
        let found = self.recent(|path| matches!(path.member.what, What::Signature(_)));
        if let Some((prefix, Member { name: signature, what: What::Signature(shape) })) = found
            && !body.taken.contains(&name)
        {
            let (keyword, colon) = (self.language.pick("module", "structure"), self.colon());
            let module = self.watched_module(&shape);
            let text = format!("{keyword} {name} {colon} {prefix}{signature} = {module}");
            self.add(body, &text, &[Member::module(name, shape)]);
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
}
