//! Real dune judges generated projects.
//!
//! Each project has many modules with the names of standard ones, so every use of such a name
//! compiles, whichever module it turns out to mean. Each `length` returns a number of its own. The
//! built program prints what each use gave, and catalyst is asked to prove that and its opposite.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

use crate::support::Project;

/// Each module, with a call that gives 0 in the standard library.
const CALLS: [(&str, &str); 4] = [
    ("list", "List.length []"),
    ("string", "String.length \"\""),
    ("array", "Array.length [||]"),
    ("bytes", "Bytes.length Stdlib.Bytes.empty"),
];
const LIBRARIES: usize = 3;

#[test]
fn what_is_verified_is_what_the_built_program_does() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let first = number("CATALYST_DUNE_SEED", 0);
    let (mut uses, mut verified) = (0, 0);
    for seed in first..first + number("CATALYST_DUNE_PROJECTS", 6) {
        let mut generator = Generator::new(seed);
        generator.project();
        let project = Project::new(&[]);
        generator.files.iter().for_each(|(path, text)| project.write(path, text));
        let profile = if generator.rng.bool() { "dev" } else { "release" };
        let program = format!("g{LIBRARIES}/src/probe{LIBRARIES}.bc");
        let built = project.shell(&format!(
            "dune build --root . --profile {profile} ./{program} && ocamlrun _build/default/{program}"
        ));
        let shown = || format!("seed {seed}, profile {profile}: {:#?}", generator.files);
        assert_eq!(built.exit, Some(0), "{}\n{}", shown(), built.stderr);

        let mut specs = BTreeMap::<_, String>::new();
        for line in built.stdout.lines() {
            let [target, name, value] = line.split(' ').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let text = specs.entry(format!("g{target}/src/probe{target}.spec")).or_default();
            writeln!(text, "{name}_true : u -> {{v | v = {value}}};").unwrap();
            writeln!(text, "{name}_false : u -> {{v | v <> {value}}};").unwrap();
        }
        specs.iter().for_each(|(path, text)| project.write(path, text));
        let run = project.check(&[]);
        assert_eq!(run.verdicts().len(), 2 * built.stdout.lines().count(), "{}\n{run:#?}", shown());
        for (name, status) in run.verdicts() {
            let is_true = name.ends_with("_true");
            assert_ne!(status, if is_true { "refuted" } else { "verified" }, "{name}, {}", shown());
            uses += usize::from(is_true);
            verified += usize::from(status == "verified");
        }
    }
    println!("{verified} of {uses} true specs verified");
    assert!(verified * 2 >= uses, "only {verified} of {uses} true specs are verified");
}

/// Target `n` is in `g<n>/src`. The last is the program, and each may link with earlier ones.
struct Generator {
    rng: Rng,
    files: BTreeMap<String, String>,
    /// The targets that are wrapped libraries.
    wrapped: Vec<usize>,
    /// The modules that an unwrapped library has. A program cannot link two of one name.
    taken: Vec<&'static str>,
    next_value: usize,
}

/// The parts of one target's `dune` file.
#[derive(Default)]
struct Stanza {
    libraries: String,
    left_out: String,
    private: String,
    fields: String,
    others: String,
    modules: Vec<&'static str>,
}

impl Generator {
    fn new(seed: u64) -> Self {
        let (files, wrapped, taken) = Default::default();
        Self { rng: Rng::with_seed(seed), files, wrapped, taken, next_value: 1000 }
    }

    fn project(&mut self) {
        let transitive = self.rng.u8(..4) > 0;
        self.add(
            "dune-project",
            &format!("(lang dune 2.9)\n(implicit_transitive_deps {transitive})"),
        );
        self.add("shop.opam", "");
        self.add("dune", "(env (_ (flags (:standard -w -a))))");
        (0..=LIBRARIES).for_each(|index| self.target(index));
        // This library is the nearest to the program, and is never linked.
        self.add(&format!("g{LIBRARIES}/near/dune"), "(library (name near) (wrapped false))");
        for (module, _) in CALLS {
            let code = self.code();
            self.add(&format!("g{LIBRARIES}/near/{module}.ml"), &code);
        }
    }

    fn target(&mut self, index: usize) {
        let is_program = index == LIBRARIES;
        let is_wrapped = is_program || self.rng.bool();
        let has_subfolders = self.rng.bool();
        let mut stanza = Stanza::default();
        if has_subfolders {
            stanza.others += "(include_subdirs unqualified) (data_only_dirs data)\n";
        }
        let linked: Vec<_> = (0..index).filter(|_| self.rng.u8(..3) > 0).collect();
        for library in &linked {
            stanza.libraries += &match self.rng.u8(..3) {
                0 => format!(" lib{library}"),
                1 if !is_program => format!(" (re_export lib{library})"),
                _ => format!(" shop.l{library}"),
            };
        }
        for (module, _) in CALLS {
            if self.rng.bool() && (is_wrapped || !self.taken.contains(&module)) {
                self.taken.extend((!is_wrapped).then_some(module));
                self.module(index, module, is_wrapped, &mut stanza);
            }
        }
        let openable: Vec<_> = linked.into_iter().filter(|it| self.wrapped.contains(it)).collect();
        if let Some(&library) = self.rng.choice(&openable) {
            self.open(index, library, &mut stanza);
        }
        if let Some(module) = self.rng.choice(&stanza.modules).filter(|_| self.rng.u8(..5) == 0) {
            let action = "(action (run sed \"s/= 1/= 9/\" %{input-file}))";
            write!(stanza.fields, "(preprocess (per_module ({action} {module})))").unwrap();
        }
        self.probe(index, &openable);
        self.wrapped.extend(is_wrapped.then_some(index));

        let Stanza { libraries, left_out, private, fields, others, .. } = stanza;
        let head = match is_program {
            true => format!("executable (name probe{index}) (link_flags -linkall)"),
            false => format!(
                "library (name lib{index}) (public_name shop.l{index}) (wrapped {is_wrapped}) \
                 (private_modules {private})"
            ),
        };
        let text = format!(
            "(rule (alias other) (action (echo \"; ) (\"))) ; (flags -open Near\n\
             ({head} (modes byte) (libraries {libraries}) (modules :standard \\ {left_out}) {fields})\n\
             {others}"
        );
        match self.rng.u8(..3) {
            0 => self.add(&format!("g{index}/src/dune"), &text),
            1 => self.add(&format!("g{index}/dune"), &format!("(subdir src {text})")),
            _ => {
                self.add(&format!("g{index}/src/dune"), "(include stanzas.inc)");
                self.add(&format!("g{index}/src/stanzas.inc"), &text);
            }
        }
    }

    /// Writes a module in one of the ways that may or may not give it to the target.
    fn module(
        &mut self,
        index: usize,
        module: &'static str,
        is_wrapped: bool,
        stanza: &mut Stanza,
    ) {
        let (code, file) = (self.code(), format!("{module}.ml"));
        let mut path = format!("g{index}/src/{file}");
        match self.rng.u8(..12) {
            0 => write!(stanza.left_out, " {module}").unwrap(),
            1..=3 => {
                let folder = self.rng.choice(["sub", "sub/deep", "data", "_old"]).unwrap();
                path = format!("g{index}/src/{folder}/{file}");
            }
            4 => {
                path = format!("shared/{index}/{module}/{file}");
                writeln!(stanza.others, "(copy_files ../../shared/{index}/{module}/*.ml)").unwrap();
            }
            5 => {
                path = format!("shared/{index}/any_{file}");
                writeln!(stanza.others, "(rule (copy ../../{path} {file}))").unwrap();
            }
            6 => {
                path = format!("g{index}/src/{module}.txt");
                let action = format!("(with-stdout-to {file} (cat {module}.txt))");
                writeln!(stanza.others, "(rule {action})").unwrap();
            }
            7 => {
                let other = self.code();
                self.add(&format!("g{index}/src/{module}.b.ml"), &other);
                path = format!("g{index}/src/{module}.a.ml");
                let condition = self.rng.choice(["absent", "!absent", "!near"]).unwrap();
                let branches = format!("({condition} -> {module}.a.ml) (-> {module}.b.ml)");
                write!(stanza.libraries, " (select {file} from {branches})").unwrap();
            }
            8 if !is_wrapped => write!(stanza.private, " {module}").unwrap(),
            _ => stanza.modules.push(module),
        }
        self.add(&path, &code);
    }

    /// Writes `-open` in one of the places that may or may not apply it to the target.
    fn open(&mut self, index: usize, library: usize, stanza: &mut Stanza) {
        let flag = format!("-open Lib{library}");
        let env = |profile| format!("(env ({profile} (flags (:standard {flag}))))");
        match self.rng.u8(..9) {
            0 | 1 => write!(stanza.fields, "(flags (:standard {flag}))").unwrap(),
            2 => {
                self.add(&format!("g{index}/src/flags.sexp"), &format!("({flag})"));
                stanza.fields += "(flags :standard (:include flags.sexp))";
            }
            3 => stanza.others += &env("_"),
            4 => stanza.others += &env("release"),
            5 => {
                let compiler = self.rng.choice(["ocamlc", "ocamlopt"]).unwrap();
                write!(stanza.fields, "({compiler}_flags (:standard {flag}))").unwrap();
            }
            choice => {
                self.add(&format!("g{index}/dune"), &env("_"));
                if choice == 6 {
                    stanza.fields += "(flags -w -a)";
                }
            }
        }
    }

    /// Writes the module that uses each name, and prints what it gave.
    fn probe(&mut self, index: usize, openable: &[usize]) {
        let opens = openable.iter().map(|library| format!("let open Lib{library} in "));
        let mut text = String::new();
        for (way, open) in [String::new()].into_iter().chain(opens).enumerate() {
            for (module, call) in CALLS {
                let name = format!("{module}_{index}_{way}");
                writeln!(
                    text,
                    "let {name}_true () = {open}{call}\nlet {name}_false () = {open}{call}\n\
                     let () = Printf.printf \"{index} {name} %d\\n\" ({name}_true ())"
                )
                .unwrap();
            }
        }
        self.add(&format!("g{index}/src/probe{index}.ml"), &text);
    }

    fn code(&mut self) -> String {
        self.next_value += 1;
        format!("let length _ = {}", self.next_value)
    }

    fn add(&mut self, path: &str, text: &str) {
        writeln!(self.files.entry(path.to_owned()).or_default(), "{text}").unwrap();
    }
}
