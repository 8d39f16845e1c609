//! Every function of the built-in library, on arguments made from its type, against the real one.
//! Results, exceptions, changes to the arguments and the order of callbacks must all agree.

use catalyst_frontend::core::{Program, Type, TypeId, VarId};
use fastrand::Rng;

use crate::support::{Source, assert_in_ocaml, result_text, run_all, toplevel};

const PRELUDE: &str = "module S = Set.Make (Int)\nmodule M = Map.Make (Int)\n";

/// `CATALYST_TEST_SCALE` multiplies it.
const CALLS_OF_EACH: usize = 3;

/// These take labels, which `expressions.txt` covers, or do IO, or have unspecified results.
const LEFT_OUT: [&str; 24] = [
    "Stdlib.std",
    "Fun.protect",
    "unsafe_",
    "starts_with",
    "ends_with",
    "Option.value",
    "Option.fold",
    "to_result",
    "Result.value",
    "Result.fold",
    "Result.equal",
    "Result.compare",
    "hash",
    "create",
    "Stdlib.pr",
    "Stdlib.read",
    "_format",
    "__",
    "exit",
    "flush",
    "frexp",
    "_of_bits",
    "bits_of",
    "valid_",
];

/// The real ones call these callbacks in an order that depends on their algorithm.
const UNORDERED: [&str; 9] = [
    "sort",
    "S.for_all",
    "S.exists",
    "M.for_all",
    "M.exists",
    "find_first",
    "find_last",
    "M.merge",
    "M.union",
];

#[test]
fn lists_and_options() {
    agree(&["List", "Option", "Result", "Seq", "Fun"]);
}

#[test]
fn arrays_and_strings() {
    agree(&["Array", "String", "Bytes", "Char", "Buffer"]);
}

#[test]
fn numbers() {
    agree(&["Stdlib", "Int", "Bool", "Float", "Int32", "Int64"]);
}

#[test]
fn containers() {
    agree(&["S", "M", "Hashtbl", "Queue", "Stack"]);
}

fn agree(modules: &[&str]) {
    let aliases: String = modules
        .iter()
        .map(|name| format!("module Used_{name} = struct include {name} end\n"))
        .collect();
    let program = &Source::new(&format!("{PRELUDE}{aliases}")).program;
    let named = (0..program.variables.len() as u32).filter_map(|var| {
        let variable = program.variable(VarId(var));
        let name = &*variable.name;
        let module = match (&*program.unit(variable.unit).name, &variable.path[..]) {
            (module, []) => module,
            ("Main", [module]) => module,
            _ => return None,
        };
        let is_word = name.starts_with(char::is_alphabetic)
            && !"mod land lor lxor lsl lsr asr or".split(' ').any(|it| it == name);
        let path =
            if is_word { format!("{module}.{name}") } else { format!("{module}.( {name} )") };
        let is_wanted = variable.exported && modules.contains(&module);
        (is_wanted && !LEFT_OUT.iter().any(|it| path.contains(it))).then_some((path, &variable.ty))
    });
    let mut named: Vec<_> = named.collect();
    // The installed OCaml may be older than the library.
    let probes: String = named
        .iter()
        .map(|(path, _)| format!("let () = ignore {path}; print_endline \"<{path}>\";;\n"))
        .collect();
    let present = toplevel(&format!("{PRELUDE};;\n{probes}"));
    named.retain(|(path, _)| present.contains(&format!("\n<{path}>")));

    let scale = std::env::var("CATALYST_TEST_SCALE").map_or(1, |it| it.parse().unwrap());
    let mut writer = Writer { program, rng: Rng::with_seed(7), path: String::new() };
    let mut calls = Vec::new();
    for (path, ty) in named {
        writer.path = path;
        calls.extend((0..CALLS_OF_EACH * scale).filter_map(|_| writer.call(ty)));
    }
    calls.dedup();
    let runs = calls.iter().zip(run_all(PRELUDE, &calls, 100_000));
    let exact = runs.filter(|(_, run)| !run.is_one_of_many && run.result.is_ok());
    let claims: Vec<_> = exact.map(|(call, run)| (call.clone(), result_text(call, run))).collect();
    assert!(
        claims.len() > 150 && claims.len() * 10 > calls.len() * 9,
        "{} of {}",
        claims.len(),
        calls.len()
    );
    assert_in_ocaml(PRELUDE, &claims);
}

struct Writer<'p> {
    program: &'p Program,
    rng: Rng,
    path: String,
}

impl Writer<'_> {
    /// An expression whose value is all that can be seen of one call.
    fn call(&mut self, mut ty: &Type) -> Option<String> {
        let (mut text, mut call, mut seen) =
            ("let log = ref [] in ".to_owned(), self.path.clone(), Vec::new());
        while let Some((param, rest)) = ty.as_arrow().filter(|_| self.item_of_seq(ty).is_none()) {
            let name = format!("a{}", seen.len());
            text += &format!("let {name} = {} in ", self.value(param)?);
            call += &format!(" {name}");
            seen.push(self.observe(param, &name).filter(|_| param.as_arrow().is_none()));
            ty = rest;
        }
        let result = self.observe(ty, &format!("({call})"))?;
        let is_ordered = !UNORDERED.iter().any(|it| self.path.contains(it));
        seen.push(is_ordered.then(|| "!log".to_owned()));
        let seen: String = seen.iter().flatten().map(|it| format!(", {it}")).collect();
        // The messages of these differ between versions.
        let handler = match self.path.starts_with("Buffer.add_sub") {
            true => "Invalid_argument _ -> Error (Invalid_argument \"\") | e -> Error e",
            false => "e -> Error e",
        };
        Some(format!("{text}let r = try Ok {result} with {handler} in (r{seen})"))
    }

    fn value(&mut self, ty: &Type) -> Option<String> {
        let mut pick = |choices: &str| {
            self.rng.choice(choices.split('|').collect::<Vec<_>>()).map(str::to_owned)
        };
        let text = match ty {
            Type::Var(_) | Type::Con(TypeId::INT, _) => pick("-1|0|0|1|1|2|3")?,
            Type::Con(TypeId::BOOL, _) => pick("true|false")?,
            Type::Con(TypeId::CHAR, _) => pick(r"'a'|'b'|'Z'|'\n'")?,
            Type::Con(TypeId::STRING, _) => pick(r#"""|"a"|"12"|"abab"|" Za\n""#)?,
            Type::Con(TypeId::BYTES, _) => {
                format!("Bytes.of_string {}", self.value(&Type::named(TypeId::STRING))?)
            }
            Type::Con(TypeId::FLOAT, _) => pick("0.|-0.|1.|-2.5|0.5|nan|infinity")?,
            Type::Con(TypeId::INT32, _) => pick("0l|1l|-7l|Int32.max_int|Int32.min_int")?,
            Type::Con(TypeId::INT64, _) => pick("0L|1L|-7L|Int64.max_int|Int64.min_int")?,
            Type::Con(TypeId::LIST, item) => self.list(&item[0])?,
            Type::Con(TypeId::ARRAY, item) => format!("Array.of_list {}", self.list(&item[0])?),
            Type::Tuple(parts) => {
                parts.iter().map(|it| self.value(it)).collect::<Option<Vec<_>>>()?.join(", ")
            }
            Type::Arrow(_) => match self.item_of_seq(ty) {
                Some(item) => format!("List.to_seq {}", self.list(item)?),
                None => self.callback(ty)?,
            },
            Type::Con(_, args) => match self.container(ty) {
                Some(module) => {
                    let item = match (module, &args[..]) {
                        ("Buffer", _) => Type::named(TypeId::CHAR),
                        ("M" | "Hashtbl", [.., data]) => {
                            Type::Tuple([Type::int(), data.clone()].into())
                        }
                        _ => Type::int(),
                    };
                    format!("{module}.of_seq (List.to_seq {})", self.list(&item)?)
                }
                None => {
                    let id = *self.rng.choice(self.program.constructors_of(ty))?;
                    let name = &self.program.constructor(id).name;
                    let path = if let "Left" | "Right" = &**name { "Either." } else { "" };
                    let fields = self.program.field_types(id, ty);
                    let arg = if fields.is_empty() {
                        String::new()
                    } else {
                        self.value(&Type::Tuple(fields.into()))?
                    };
                    format!("{path}{name} {arg}")
                }
            },
            Type::Unknown => return None,
        };
        Some(format!("({text})"))
    }

    fn list(&mut self, item: &Type) -> Option<String> {
        let items = (0..*self.rng.choice(&[0, 1, 3, 3, 3, 5])?).map(|_| self.value(item));
        Some(format!("[{}]", items.collect::<Option<Vec<_>>>()?.join("; ")))
    }

    /// It logs a number for its arguments, and that number picks its result.
    fn callback(&mut self, mut ty: &Type) -> Option<String> {
        if self.path.contains("sort") {
            return Some("fun a b -> compare (a / 2) (b / 2)".to_owned());
        } else if self.path.contains("find_first") || self.path.contains("find_last") {
            return Some(
                if self.path.contains("first") { "fun n -> n > 0" } else { "fun n -> n < 2" }
                    .to_owned(),
            );
        }
        let (mut params, mut sum) = (String::new(), "0".to_owned());
        while let Some((param, rest)) = ty.as_arrow().filter(|_| self.item_of_seq(ty).is_none()) {
            let name = format!("p{}", params.len());
            params += &format!(" {name}");
            if matches!(param, Type::Var(_) | Type::Con(TypeId::INT, _)) {
                sum = format!("(3 * {sum} + {name})");
            } else if param.is(TypeId::CHAR) {
                sum = format!("(3 * {sum} + Char.code {name})");
            }
            ty = rest;
        }
        let (even, odd) = (self.value(ty)?, self.value(ty)?);
        let guard = "if List.length !log > 20 then raise Exit";
        Some(format!(
            "fun{params} -> log := {sum} :: !log; {guard}; if {sum} mod 2 = 0 then {even} else {odd}"
        ))
    }

    /// An expression of a type that can be compared.
    fn observe(&self, ty: &Type, text: &str) -> Option<String> {
        Some(match (ty, self.container(ty)) {
            (Type::Arrow(_), _) => self.item_of_seq(ty).map(|_| format!("(List.of_seq {text})"))?,
            (_, Some("Hashtbl")) => {
                format!("(List.map (Hashtbl.find_all {text}) [ -1; 0; 1; 2; 3 ])")
            }
            (_, Some(module)) => format!("(List.of_seq ({module}.to_seq {text}))"),
            (Type::Tuple(parts), _) if !parts.is_empty() => {
                let names: Vec<_> = (0..parts.len()).map(|at| format!("c{at}")).collect();
                let seen = parts.iter().zip(&names).map(|(part, name)| self.observe(part, name));
                format!(
                    "(let {} = {text} in {})",
                    names.join(", "),
                    seen.collect::<Option<Vec<_>>>()?.join(", ")
                )
            }
            _ if ty.any(&mut |part| part.as_arrow().is_some()) => return None,
            _ => text.to_owned(),
        })
    }

    fn item_of_seq<'t>(&self, ty: &'t Type) -> Option<&'t Type> {
        match ty.as_arrow()? {
            (_, Type::Con(id, args)) if &*self.program.type_def(*id).name == "node" => args.first(),
            _ => None,
        }
    }

    /// The module of a type whose representation is hidden.
    fn container(&self, ty: &Type) -> Option<&'static str> {
        let constructor = self.program.constructor(*self.program.constructors_of(ty).first()?);
        let unit = self.program.units.iter().find(|unit| unit.file == constructor.span.file)?;
        let modules = [("Set", "S"), ("Map", "M")]
            .into_iter()
            .chain(["Hashtbl", "Queue", "Stack", "Buffer"].map(|it| (it, it)));
        modules.into_iter().find(|(file, _)| *file == &*unit.name).map(|(_, module)| module)
    }
}
