//! Programs that use very few names, and so shadow them in every way that modules allow.
//!
//! A probe is `let () = let p7 = USE in Probe.value 7 p7`. None is in a functor, so each runs once.
//! One that is named `o7` is opaque.

use std::rc::Rc;

use fastrand::Rng;

use super::shapes::{Names, Shape, declaration};

pub struct Generated {
    /// In the order of compilation, with one item on each line.
    pub files: Vec<(&'static str, String)>,
    /// The definitions in `withheld.ml` have lower numbers.
    pub first_visible: i128,
    /// Whether it may use `module type of` and `with`. Behind those, the compiler gives the place of
    /// the model or of the constraint, and not that of the module's own definition.
    pub has_models: bool,
}

struct Generator {
    rng: Rng,
    /// Numbers definitions, types and probes.
    count: i128,
    has_probes: bool,
    has_models: bool,
}

/// A structure that is being written.
struct Body {
    scope: Names,
    exports: Names,
    /// The modules and module types that it may not define again.
    taken: Vec<&'static str>,
    items: Vec<String>,
}

const VALUES: [&str; 3] = ["x", "y", "z"];
const FUNCTIONS: [&str; 2] = ["f", "g"];
const LABELS: [&[&str]; 6] = [
    &["~a", "~b"],
    &["~b", "~a"],
    &["~a", ""],
    &["", "~a", ""],
    &["?o", "", ""],
    &["~b", "?o", ""],
];
const MODULES: [&str; 5] = ["M", "N", "K", "F", "G"];
const SIGNATURES: [&str; 3] = ["S", "T", "U"];
const DEPTH: u32 = 3;

pub fn generate(seed: u64) -> Generated {
    let (rng, has_models) = (Rng::with_seed(seed), seed % 4 >= 2);
    // The numbers below ten are arguments.
    let mut generator = Generator { rng, count: 10, has_probes: false, has_models };
    let mut scope = Names::default();
    let withheld = generator.body(&scope, None, 8, DEPTH);
    let first_visible = generator.count + 1;
    let mut files = vec![("withheld.ml", lines(&withheld.items))];
    if seed % 2 == 1 {
        scope.modules.insert("Withheld", Shape::Structure(withheld.exports.into()));
    }
    generator.has_probes = true;
    let mut library = generator.body(&scope, None, 12, DEPTH);
    if generator.rng.bool() {
        library.exports = generator.narrower(&library.exports);
        files.push(("lib.mli", lines(&library.exports.items())));
    }
    files.push(("lib.ml", lines(&library.items)));
    scope.modules.insert("Lib", Shape::Structure(library.exports.into()));
    let mut main = generator.body(&scope, None, 40, DEPTH);
    main.items.extend((0..12).filter_map(|_| generator.opaque_probe(&main.scope)));
    files.push(("main.ml", lines(&main.items)));
    Generated { files, first_visible, has_models }
}

impl Generator {
    /// Random items, and then whatever else `wanted` has.
    fn body(&mut self, scope: &Names, wanted: Option<&Names>, length: u32, depth: u32) -> Body {
        let taken = wanted.iter().flat_map(|it| it.modules.keys().chain(it.signatures.keys()));
        let (scope, taken) = (scope.clone(), taken.copied().collect());
        let mut body = Body { scope, exports: Names::default(), taken, items: Vec::new() };
        for _ in 0..length {
            self.item(&mut body, depth);
            if self.has_probes && depth == DEPTH {
                let probes = [(); 2].map(|()| self.probe(&body.scope));
                body.items.extend(probes.into_iter().flatten());
            }
        }
        let Some(wanted) = wanted else { return body };
        for (name, text) in &wanted.types {
            body.items.push(format!("type {name} = {text}"));
        }
        for (name, shape) in &wanted.modules {
            body.items.push(format!("module {name} = {}", self.fitting(&body.scope, shape, depth)));
            // It may have more names than `shape`, so nothing may open it.
            body.scope.modules.remove(name);
        }
        for (name, shape) in &wanted.signatures {
            body.items.push(format!("module type {name} = {}", shape.text()));
        }
        for (name, labels) in &wanted.values {
            if body.exports.values.get(name) != Some(labels) {
                self.define(&mut body, name, labels);
            }
        }
        body
    }

    fn item(&mut self, body: &mut Body, depth: u32) -> Option<()> {
        let mut new = Names::default();
        let text = match self.rng.u32(..if depth == 0 { 8 } else { 16 }) {
            0..4 => {
                let (name, labels) = self.value_name();
                self.define(body, name, labels);
                return None;
            }
            4 => self.new_type(&mut new),
            5 => {
                let (text, shape) = self.module(&body.scope, depth.min(1));
                body.scope.extend(shape.names()?);
                format!("open {text}")
            }
            6 => {
                let (text, shape) = self.module(&body.scope, depth.min(1));
                new = shape.names()?.clone();
                let mut brought = new.modules.keys().chain(new.signatures.keys());
                brought.all(|name| !body.taken.contains(name)).then_some(())?;
                new.types.keys().all(|name| !body.exports.types.contains_key(name)).then_some(())?;
                new.has_alias |= !new.modules.is_empty();
                format!("include {text}")
            }
            7 if self.has_probes => self.probe(&body.scope)?,
            7..10 => {
                let name = self.free_name(&SIGNATURES, &body.taken)?;
                let (text, shape) = self.signature(&body.scope, depth);
                new.signatures.insert(name, shape);
                format!("module type {name} = {text}")
            }
            _ => {
                let Some(name) = self.free_name(&MODULES, &body.taken) else {
                    return self.opened_module(body, depth);
                };
                let (text, shape) = self.module(&body.scope, depth);
                new.has_alias = text.starts_with(char::is_uppercase);
                new.modules.insert(name, shape);
                format!("module {name} = {text}")
            }
        };
        body.taken.extend(new.modules.keys().chain(new.signatures.keys()));
        body.items.push(text);
        body.scope.extend(&new);
        body.exports.extend(&new);
        Some(())
    }

    /// A structure cannot define a module twice, but it can open another of that name.
    fn opened_module(&mut self, body: &mut Body, depth: u32) -> Option<()> {
        let (name, (text, shape)) = (self.rng.choice(MODULES)?, self.module(&body.scope, depth));
        body.items.push(format!("open struct module {name} = {text} end"));
        body.scope.modules.insert(name, shape).map(drop)
    }

    fn define(&mut self, body: &mut Body, name: &'static str, labels: &'static [&'static str]) {
        let (mut parameters, mut rest) = (String::new(), String::new());
        for (position, label) in labels.iter().enumerate() {
            parameters += &match *label {
                "" => format!(" (n{position} : int)"),
                "?o" => format!(" ?o:(n{position} = 0)"),
                label => format!(" {label}:(n{position} : int)"),
            };
            rest += &format!("n{position} :: ");
        }
        let used = if labels.is_empty() { self.expression(&body.scope, 1) } else { None };
        let (number, used) = (self.number(), used.unwrap_or("[]".into()));
        body.items.push(format!("let {name}{parameters} = {number} :: {rest}{used}"));
        body.scope.values.insert(name, labels);
        body.exports.values.insert(name, labels);
    }

    /// A variant with `A` or a record with `a`, at one of four positions.
    fn new_type(&mut self, names: &mut Names) -> String {
        let (number, is_record) = (self.number(), self.rng.bool());
        let mut parts: Vec<_> = (0..3).map(|index| format!("c{number}_{index}")).collect();
        parts.insert(self.rng.usize(..4), "a".into());
        let text = match is_record {
            true => format!("{{ {} : int }}", parts.join(" : int; ")),
            false => parts.join(" | ").to_uppercase(),
        };
        names.types.insert(format!("t{number}"), text.clone());
        format!("type t{number} = {text}")
    }

    fn module(&mut self, scope: &Names, depth: u32) -> (String, Shape) {
        let made = match self.rng.u32(..if depth == 0 { 3 } else { 14 }) {
            0..3 => self.module_path(scope, |_| true),
            3..5 => Some(self.functor(scope, depth)),
            5..9 => self.application(scope, depth),
            9..11 => {
                let (ty, shape) = self.signature(scope, depth - 1);
                Some((format!("({} : {ty})", self.fitting(scope, &shape, depth)), shape))
            }
            11 if self.has_models => {
                self.module_path(scope, |it| it.names().is_some()).map(|(path, shape)| {
                    let more = self.structure(scope, Some(&values_of(&shape)), 1).0;
                    let text = format!(
                        "(struct include {path} include {more} end : module type of {path})"
                    );
                    if shape.any(&|it| !it.modules.is_empty() || !it.signatures.is_empty()) {
                        return (format!("({path} : module type of {path})"), shape);
                    }
                    (text, shape)
                })
            }
            _ => None,
        };
        made.unwrap_or_else(|| self.structure(scope, None, depth))
    }

    fn structure(&mut self, scope: &Names, wanted: Option<&Names>, depth: u32) -> (String, Shape) {
        let length = self.rng.u32(1..=2 + depth);
        let body = self.body(scope, wanted, length, depth.saturating_sub(1));
        (format!("struct {} end", body.items.join(" ")), Shape::Structure(body.exports.into()))
    }

    fn functor(&mut self, scope: &Names, depth: u32) -> (String, Shape) {
        let parameter = (self.rng.u32(..6) > 0).then(|| self.signature(scope, depth - 1));
        let (head, scope) = self.parameter(scope, parameter.as_ref());
        let had_probes = std::mem::replace(&mut self.has_probes, false);
        let depth = depth.min(DEPTH - 1) - self.rng.u32(..2);
        let (body, result) = self.module(&scope, depth);
        self.has_probes = had_probes;
        let shape = Shape::Functor(parameter.map(|it| it.1.into()), result.into());
        (format!("(functor {head} -> {body})"), shape)
    }

    /// Its text, and the scope of the functor's body.
    fn parameter(&mut self, scope: &Names, ty: Option<&(String, Shape)>) -> (String, Names) {
        let (mut scope, name) = (scope.clone(), MODULES[self.rng.usize(..3)]);
        let Some((text, shape)) = ty else { return ("()".into(), scope) };
        scope.modules.insert(name, shape.clone());
        (format!("({name} : {text})"), scope)
    }

    fn application(&mut self, scope: &Names, depth: u32) -> Option<(String, Shape)> {
        // Only a generative functor's body may apply a generative one, and probes are in neither.
        let is_allowed = |it: &Shape| matches!(it, Shape::Functor(Some(_), _));
        let has_probes = self.has_probes;
        let (mut text, mut shape) =
            self.module_path(scope, |it| is_allowed(it) || has_probes && it.names().is_none())?;
        while let Shape::Functor(parameter, result) = shape.clone() {
            if parameter.is_none() && !has_probes {
                break;
            }
            let argument = parameter.map(|it| self.fitting(scope, &it, depth - 1));
            (text, shape) =
                (format!("{text} ({})", argument.unwrap_or_default()), (*result).clone());
            if self.rng.u32(..4) == 0 {
                break;
            }
        }
        Some((format!("({text})"), shape))
    }

    /// A module of the type `wanted`, mostly with more names than that.
    fn fitting(&mut self, scope: &Names, wanted: &Shape, depth: u32) -> String {
        let known = self.module_path(scope, |it| it.fits(wanted));
        if let Some((path, _)) = known.filter(|_| self.rng.bool()) {
            return path;
        }
        match wanted {
            Shape::Structure(names) => self.structure(scope, Some(names), depth.min(2)).0,
            Shape::Functor(parameter, result) => {
                let ty = parameter.as_ref().map(|it| (it.text(), (**it).clone()));
                let (head, scope) = self.parameter(scope, ty.as_ref());
                let had_probes = std::mem::replace(&mut self.has_probes, false);
                let body = self.fitting(&scope, result, depth);
                self.has_probes = had_probes;
                format!("(functor {head} -> {body})")
            }
        }
    }

    fn signature(&mut self, scope: &Names, depth: u32) -> (String, Shape) {
        let made = match self.rng.u32(..if depth == 0 { 6 } else { 12 }) {
            0..3 => {
                self.path(scope, |it| it.signatures.iter().map(|(a, b)| (*a, b.clone())).collect())
            }
            3 | 4 if self.has_models => self
                .module_path(scope, |shape| !shape.any(&|it| it.has_alias || !it.types.is_empty()))
                .map(|(path, shape)| (format!("(module type of {path})"), shape)),
            6..8 => {
                let (parameter, result) =
                    (self.signature(scope, 0), self.signature(scope, depth - 1));
                let text = format!("(functor (_ : {}) -> {})", parameter.0, result.0);
                Some((text, Shape::Functor(Some(parameter.1.into()), result.1.into())))
            }
            8..10 if self.has_models => self.with_constraint(scope, depth),
            _ => None,
        };
        made.unwrap_or_else(|| self.written_signature(scope, depth))
    }

    fn written_signature(&mut self, scope: &Names, depth: u32) -> (String, Shape) {
        let (mut scope, mut names, mut items) = (scope.clone(), Names::default(), Vec::new());
        for _ in 0..self.rng.u32(..4) {
            let (mut new, module) = (Names::default(), MODULES[self.rng.usize(..MODULES.len())]);
            match self.rng.u32(..if depth == 0 { 4 } else { 8 }) {
                3 => items.push(self.new_type(&mut new)),
                4..7 if !names.modules.contains_key(module) => {
                    let (text, shape) = self.signature(&scope, depth - 1);
                    items.push(format!("module {module} : {text}"));
                    new.modules.insert(module, shape);
                }
                7 if items.is_empty() => {
                    let (text, Shape::Structure(included)) = self.signature(&scope, depth - 1)
                    else {
                        continue;
                    };
                    items.push(format!("include {text}"));
                    new = (*included).clone();
                }
                _ => {
                    let (name, labels) = self.value_name();
                    items.push(declaration(name, labels));
                    new.values.insert(name, labels);
                }
            }
            scope.extend(&new);
            names.extend(&new);
        }
        (format!("sig {} end", items.join(" ")), Shape::Structure(names.into()))
    }

    /// `with module` gives a submodule more names, and with `:=` takes it away.
    fn with_constraint(&mut self, scope: &Names, depth: u32) -> Option<(String, Shape)> {
        let (text, shape) = self.signature(scope, depth);
        let mut names = shape.names()?.clone();
        if let Some(name) = names.types.keys().next().filter(|_| names.modules.is_empty()) {
            return Some((
                format!("(sig include {text} type u{name} end with type u{name} := int)"),
                shape,
            ));
        }
        let (name, listed) = self.rng.choice(names.modules.clone())?;
        let is_plain =
            |shape: &Shape| !shape.any(&|it| !it.modules.is_empty() || !it.types.is_empty());
        let (path, model) = self.module_path(scope, |it| it.fits(&listed) && is_plain(it))?;
        names.modules.insert(name, model);
        let sign = if self.rng.u32(..3) == 0 {
            names.modules.remove(name).map_or("", |_| ":")
        } else {
            ""
        };
        Some((
            format!("({text} with module {name} {sign}= {path})"),
            Shape::Structure(names.into()),
        ))
    }

    /// Some of the names, at every depth.
    fn narrower(&mut self, names: &Names) -> Names {
        let mut names = Names { has_alias: false, ..names.clone() };
        // A module type must be repeated exactly, and the order of its items is not kept.
        names.signatures.retain(|_, shape| !shape.any(&|it| it.items().len() > 1));
        names.values.retain(|_, _| self.rng.u32(..4) > 0);
        for shape in names.modules.values_mut() {
            let mut shape = shape;
            while let Shape::Functor(_, result) = shape {
                shape = Rc::make_mut(result);
            }
            if let Some(inner) = shape.names() {
                *shape = Shape::Structure(self.narrower(inner).into());
            }
        }
        names
    }

    fn probe(&mut self, scope: &Names) -> Option<String> {
        let has = |part: &'static str| {
            move |names: &Names| match names.types.values().any(|text| text.contains(part)) {
                true => vec![("", ())],
                false => Vec::new(),
            }
        };
        let (kind, parameter, used) = match self.rng.u32(..8) {
            0 => ("case", "", format!("{}A", self.path(scope, has("A"))?.0)),
            1 => ("field", " r", format!("r.{}a", self.path(scope, has("a :"))?.0)),
            _ => ("value", "", self.expression(scope, 2)?),
        };
        let id = self.number();
        Some(format!("let () = let p{id}{parameter} = {used} in Probe.{kind} {id} p{id}"))
    }

    /// Its number is below those of the definitions within it. An object is not even parsed.
    fn opaque_probe(&mut self, scope: &Names) -> Option<String> {
        let (id, used) = (self.number(), self.expression(scope, 3)?);
        let code = match self.rng.bool() {
            true => format!("ignore `Tag; {used}"),
            false => format!("(object method m = {used} end)#m"),
        };
        Some(format!("let o{id} = {code} let () = Probe.value {id} o{id}"))
    }

    /// A use of a value, perhaps under local definitions that may shadow it.
    fn expression(&mut self, scope: &Names, depth: u32) -> Option<String> {
        let mut inner = scope.clone();
        let before = match self.rng.u32(..if depth == 0 { 1 } else { 8 }) {
            1..4 => {
                let (path, shape) = self.module_path(scope, |it| it.names().is_some())?;
                inner.extend(shape.names()?);
                if self.rng.bool() { format!("{path}.(") } else { format!("(let open {path} in ") }
            }
            4 => {
                let (name, (text, shape)) =
                    (self.rng.choice(MODULES)?, self.local_module(scope, depth));
                inner.modules.insert(name, shape);
                format!("(let module {name} = {text} in ")
            }
            5 if depth > 1 => {
                let (name, number) = (self.rng.choice(VALUES)?, self.number());
                inner.values.insert(name, &[]);
                format!("(match {number} :: {} with {name} -> ", self.expression(scope, 0)?)
            }
            _ => return self.call(scope),
        };
        Some(format!("{before}{})", self.expression(&inner, depth - 1)?))
    }

    fn local_module(&mut self, scope: &Names, depth: u32) -> (String, Shape) {
        let had_probes = std::mem::replace(&mut self.has_probes, false);
        let module = self.module(scope, depth - 1);
        self.has_probes = had_probes;
        module
    }

    /// A value, with its arguments in any order that means the same.
    fn call(&mut self, scope: &Names) -> Option<String> {
        let (path, labels) = self.path(scope, |it| it.values.clone().into_iter().collect())?;
        let (is_labelled, mut args) = (self.rng.u32(..4) > 0, Vec::new());
        for (position, &label) in labels.iter().enumerate() {
            let (number, at) = (position + 1, self.rng.usize(..=args.len()));
            match label {
                "?o" if !is_labelled || self.rng.bool() => {}
                "?o" => args.insert(at, format!("~o:{number}")),
                "~a" | "~b" if is_labelled => args.insert(at, format!("{label}:{number}")),
                _ => args.push(number.to_string()),
            }
        }
        Some(match args.split_first() {
            None => path,
            Some((first, rest)) if first.starts_with('~') && self.rng.u32(..3) == 0 => {
                format!("(let h = {path} {first} in h {})", rest.join(" "))
            }
            Some(_) => format!("{path} {}", args.join(" ")),
        })
    }

    fn module_path(
        &mut self,
        scope: &Names,
        test: impl Fn(&Shape) -> bool,
    ) -> Option<(String, Shape)> {
        self.path(scope, |names| {
            names.modules.clone().into_iter().filter(|it| test(&it.1)).collect()
        })
    }

    /// One of the things that `within` finds in the scope or in a module, with a path to it.
    fn path<T>(
        &mut self,
        scope: &Names,
        within: impl Fn(&Names) -> Vec<(&'static str, T)>,
    ) -> Option<(String, T)> {
        let (mut found, mut waiting) = (Vec::new(), vec![(String::new(), scope)]);
        let is_qualified = self.rng.u32(..5) < 3;
        while let Some((prefix, names)) = waiting.pop() {
            found.extend(
                within(names).into_iter().map(|(name, it)| (format!("{prefix}{name}"), it)),
            );
            if (is_qualified || found.is_empty() || !prefix.is_empty())
                && prefix.matches('.').count() < 3
            {
                let modules = names.modules.iter();
                waiting.extend(
                    modules
                        .filter_map(|(name, it)| Some((format!("{prefix}{name}."), it.names()?))),
                );
            }
        }
        self.rng.choice(found)
    }

    fn value_name(&mut self) -> (&'static str, &'static [&'static str]) {
        match self.rng.usize(..VALUES.len() + FUNCTIONS.len()) {
            index if index < VALUES.len() => (VALUES[index], &[]),
            index => (FUNCTIONS[index - VALUES.len()], LABELS[self.rng.usize(..LABELS.len())]),
        }
    }

    fn free_name(&mut self, names: &[&'static str], taken: &[&str]) -> Option<&'static str> {
        self.rng.choice(names).copied().filter(|name| !taken.contains(name))
    }

    fn number(&mut self) -> i128 {
        self.count += 1;
        self.count
    }
}

fn values_of(shape: &Shape) -> Names {
    Names {
        values: shape.names().map(|it| it.values.clone()).unwrap_or_default(),
        ..Names::default()
    }
}

fn lines(items: &[String]) -> String {
    items.iter().map(|item| format!("{item}\n")).collect()
}
