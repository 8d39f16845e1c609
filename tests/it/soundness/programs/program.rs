//! A generated program: a few files, the flags to check them with, and the calls to run.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use super::grammar::{Form, Grammar, Kind, Language, letter};
use super::probes::{Place, Probe};
use super::scope::{Member, Shape};
use super::text;

/// How many times the entry point is called.
const CALLS: usize = 4;

/// The module that only the compiler gets.
pub const WITHHELD: &str = "Withheld";

#[derive(Clone)]
pub struct Program {
    pub seed: u64,
    pub language: Language,
    pub flags: Flags,
    /// In the order that they run. The last defines the entry point.
    pub units: Vec<Unit>,
    pub probes: Arc<[Probe]>,
    /// The name of the entry point, and the place for its spec.
    pub entry: (&'static str, usize),
    /// Calls of the entry point from outside the files.
    pub calls: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Flags {
    pub safety: bool,
    pub overflow: bool,
    pub closed: bool,
}

#[derive(Clone)]
pub struct Unit {
    pub name: &'static str,
    pub code: String,
    /// The `.mli` file, and the definitions that log what passes through it.
    pub interface: Option<(String, String)>,
    /// Whether only the compiler gets it.
    pub is_withheld: bool,
}

pub struct Generator {
    pub rng: Rng,
    /// Fixes which choices this program favours. A fault often needs one construct twice, or one
    /// name in two places, and even odds would seldom give that.
    taste: u64,
    pub language: Language,
    pub grammar: &'static Grammar,
    pub flags: Flags,
    pub scope: Vec<Member>,
    pub probes: Vec<Probe>,
    pub context: Context,
}

/// What the code around a place allows there.
#[derive(Clone, Copy)]
pub struct Context {
    pub has_specs: bool,
    /// False in a withheld module, which catalyst takes not to fail.
    pub may_fail: bool,
    /// OCaml allows no generative application or unpacking in the body of a functor.
    pub is_in_functor: bool,
    /// How many more modules or local definitions may nest.
    pub depth: usize,
    /// The form of the nearest expression around, and its kind.
    pub around: Option<(&'static Form, Kind)>,
}

impl Flags {
    pub fn arguments(self) -> Vec<&'static str> {
        let all =
            [("--safety", self.safety), ("--overflow", self.overflow), ("--closed", self.closed)];
        all.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag).collect()
    }
}

impl Program {
    pub fn new(seed: u64, language: Language, flags: Flags) -> Program {
        let grammar = language.grammar();
        let built_in = grammar.list("built-in").iter();
        let mut generator = Generator {
            rng: Rng::with_seed(seed),
            taste: Rng::with_seed(seed).fork().u64(..),
            language,
            grammar,
            flags,
            scope: built_in.map(|it| Member::value(it, grammar.kind_of(it).unwrap())).collect(),
            probes: Vec::new(),
            context: Context {
                has_specs: true,
                may_fail: true,
                is_in_functor: false,
                depth: 3,
                around: None,
            },
        };
        let mut units = Vec::new();
        units.extend(generator.chance(30).then(|| generator.withheld_unit()));
        let mut assumption = String::new();
        if generator.chance(20) {
            units.push(generator.unit("Lib"));
        } else if let ([withheld], Language::Ocaml) = (&mut units[..], language) {
            assumption = generator.add_assumed_function(withheld);
        }
        let (mut main, entry) = generator.main_unit();
        main.code.insert_str(0, &assumption);
        if language == Language::Sml && units.iter().any(|unit| !unit.is_withheld) {
            let line = if generator.chance(50) { "use \"lib.sml\";\n" } else { "" };
            main.code.insert_str(0, &text::replaceable(line, ""));
        }
        let mut calls: Vec<_> = (0..CALLS).map(|_| generator.call(entry.0)).collect();
        if flags.closed {
            main.code += &format!("{} _ = {}\n", language.pick("let", "val"), calls[0]);
            calls.clear();
        }
        units.push(main);
        Program { seed, language, flags, units, probes: generator.probes.into(), entry, calls }
    }

    /// The length of the files, without claims.
    pub fn size(&self) -> usize {
        self.texts().map(String::len).sum()
    }

    pub fn contains(&self, part: &str) -> bool {
        self.texts().any(|text| text.contains(part))
    }

    fn texts(&self) -> impl Iterator<Item = &String> {
        self.units.iter().flat_map(|unit| {
            [&unit.code].into_iter().chain(unit.interface.as_ref().map(|(text, _)| text))
        })
    }
}

impl Generator {
    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    /// A number below `limit`. Most often it is one of two that the program favours for that limit.
    pub fn roll(&mut self, limit: usize) -> usize {
        let favourite = usize::from(self.chance(30));
        if self.chance(60) { self.habit(limit * 2 + favourite) } else { self.rng.fork() }
            .usize(..limit)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len())]
    }

    /// A form's weight in this program.
    pub fn weight(&self, form: &Form) -> usize {
        form.weight * if self.habit(!form.row).u8(..) < 16 { 30 } else { 1 }
    }

    /// Numbers that are the same each time that this program asks for `key`.
    fn habit(&self, key: usize) -> Rng {
        Rng::with_seed(self.taste ^ (key as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub fn any_of(&mut self, list: &str) -> &'static str {
        self.pick(self.grammar.list(list))
    }

    /// A name of one of the kinds in a list.
    pub fn any_value(&mut self, list: &str) -> Member {
        let kind = letter(self.any_of(list));
        Member::value(self.pick(self.grammar.names(kind)), kind)
    }

    /// Generates something in a scope and a context that end with it.
    pub fn nested<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let (length, context) = (self.scope.len(), self.context);
        let result = generate(self);
        self.scope.truncate(length);
        self.context = context;
        result
    }

    fn withheld_unit(&mut self) -> Unit {
        let around = self.context;
        self.context = Context { has_specs: false, may_fail: false, ..around };
        let unit = self.unit(WITHHELD);
        self.context = around;
        Unit { is_withheld: true, ..unit }
    }

    /// Returns the place for the assumption, which holds only in the file that has it.
    fn add_assumed_function(&mut self, withheld: &mut Unit) -> String {
        let (name, id) = (self.pick(self.grammar.names('g')), self.probes.len());
        let module = self.scope.pop().unwrap();
        let code = self.nested(|it| {
            it.context.may_fail = false;
            it.definition(&Member::value(name, '4'), 1, true)
        });
        withheld.code += &(code.replace(&text::probe(id), "") + "\n");
        self.probes[id].place = Place::Assumption;
        let members = [module.shape().unwrap().members(), &[Member::value(name, 'g')]].concat();
        self.scope.push(Member::module(WITHHELD, Shape::structure(&members, false)));
        text::probe(id)
    }

    fn unit(&mut self, name: &'static str) -> Unit {
        let count = self.rng.usize(1..=3);
        let (mut code, mut shape) = self.nested(|it| {
            it.context.depth -= 1;
            it.items(&[], count, it.language == Language::Ocaml)
        });
        let mut interface = None;
        if self.language == Language::Sml {
            code = format!("structure {name} = struct\n{code}end\n");
        } else if self.context.has_specs && self.chance(40) {
            let (text, declared) = self.interface(&shape, &[]);
            interface = Some((text, self.watchers(&declared)));
            shape = declared;
        }
        self.scope.push(Member::module(name, shape));
        Unit { name, code, interface, is_withheld: false }
    }

    fn main_unit(&mut self) -> (Unit, (&'static str, usize)) {
        let (outside, count) = (self.scope.len(), self.rng.usize(0..=7));
        let (mut code, shape) = self.items(&[], count, true);
        let (entry, probe) = (self.any_value("entries"), self.probes.len());
        let size = self.rng.usize(1..=5) * if entry.name == "items" { 2 } else { 1 };
        code += &(self.definition(&entry, size, true) + "\n");
        self.scope.truncate(outside);
        let interface = (self.language == Language::Ocaml && self.chance(15)).then(|| {
            let (text, declared) = self.interface(&shape, std::slice::from_ref(&entry));
            (text, self.watchers(&declared))
        });
        (Unit { name: "Main", code, interface, is_withheld: false }, (entry.name, probe))
    }

    /// An `.mli` file that declares `kept`, and some of what else the unit has.
    fn interface(&mut self, unit: &Shape, kept: &[Member]) -> (String, Rc<Shape>) {
        let wanted = [self.some_of(unit).members(), kept].concat();
        let (text, shape) = self.nested(|it| it.declarations(&wanted, false));
        (text::replaceable(&text, "") + "\n", shape)
    }

    fn call(&mut self, entry: &str) -> String {
        let (language, rng) = (self.language, &mut self.rng);
        let number = |rng: &mut Rng| match rng.i8(-1..=3) {
            -1 => language.pick("(-1)", "~1").to_owned(),
            number => number.to_string(),
        };
        let list = |rng: &mut Rng| {
            let length = rng.choice([0, 1, 1, 2, 2, 3]).unwrap();
            (0..length).map(|_| number(rng)).collect::<Vec<_>>().join(language.pick("; ", ", "))
        };
        format!("{entry} {} [{}] [{}]", number(rng), list(rng), list(rng))
    }
}
