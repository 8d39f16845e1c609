//! Modules, flags and folders, as `dune` files set them out.

mod generated;

use crate::samples::{CLIENT, COPY, HEAD, HEAD_NEEDS_AN_ITEM, LOSSY_COPY};
use crate::support::Project;

type Files<'a> = &'a [(&'a str, &'a str)];

/// The value that is proved, and whether dune's files drew a warning.
type Outcome = (Option<usize>, bool);

/// `bin/main.ml` may link with these. Every `length` has a result of its own, and OCaml's is 0.
const LIBRARIES: Files = &[
    ("dune-project", "(lang dune 3.7)"),
    ("bare/dune", "(library (name bare) (public_name shop.bare) (wrapped false))"),
    ("bare/list.ml", "let length _ = 1"),
    ("boxed/dune", "(library (name boxed))"),
    ("boxed/list.ml", "let length _ = 2"),
    ("spare/list.ml", THREE),
];
const THREE: &str = "let length _ = 3";
const LENGTH: &str = "List.length []";

fn project(fields: &str, stanzas: &str, files: Files) -> Project {
    let project = Project::new(LIBRARIES);
    project.write("bin/dune", format!("(executable (name main) {fields}) {stanzas}"));
    files.iter().for_each(|(path, text)| project.write(path, text));
    project
}

/// What is proved of an expression in `bin/main.ml`.
#[track_caller]
fn proved(project: &Project, expression: &str) -> Outcome {
    let claim = |n| format!("(*: is_{n} : u -> {{v | v = {n}}} *)\nlet is_{n} () = {expression}\n");
    project.write("bin/main.ml", (0..4).map(claim).collect::<String>());
    let run = project.check(&["bin/main.ml"]);
    assert_eq!((run.exit, run.verdicts().len()), (Some(1), 4), "{run:#?}");
    let value = run.verdicts().iter().position(|(_, status)| status == "verified");
    (value, run.codes().iter().any(|code| code == "dune" || code == "ambiguous"))
}

/// Each row has the fields of the program's stanza, other stanzas, other files, and the result.
#[track_caller]
fn check(expression: &str, rows: &[(&str, &str, Files, Outcome)]) {
    for (fields, stanzas, files, expected) in rows {
        let found = proved(&project(fields, stanzas, files), expression);
        assert_eq!(found, *expected, "{fields} {stanzas} {files:?}");
    }
}

const fn is(value: usize) -> Outcome {
    (Some(value), false)
}
const UNKNOWN: Outcome = (None, false);
const WARNED: Outcome = (None, true);

#[test]
fn only_the_libraries_that_are_linked_are_seen() {
    let middle = ("mid/dune", "(library (name mid) (libraries bare))");
    let exporter = ("mid/dune", "(library (name mid) (libraries (re_export bare)))");
    let strict = ("dune-project", "(lang dune 2.9)\n(implicit_transitive_deps false)");
    let private = "(library (name bare) (wrapped false) (private_modules list))";
    let renamed = "(deprecated_library_name (old_public_name old) (new_public_name shop.bare))";
    let rival = ("spare/dune", "(library (name spare) (wrapped false))");
    let scope = ("bare/dune-project", "(lang dune 2.9)");
    check(
        LENGTH,
        &[
            ("", "", &[], is(0)),
            ("(libraries unix boxed)", "", &[], is(0)),
            ("(libraries bare)", "", &[], is(1)),
            ("(libraries shop.bare)", "", &[scope], is(1)),
            ("(libraries bare)", "", &[scope], is(0)),
            ("(libraries old)", renamed, &[], is(1)),
            ("(libraries mid)", "", &[middle], is(1)),
            ("(libraries mid)", "", &[middle, strict], is(0)),
            ("(libraries mid)", "", &[exporter, strict], is(1)),
            ("(libraries bare)", "", &[("bare/dune", private)], is(0)),
            ("(libraries bare)", "", &[("dune", "(vendored_dirs bare)")], is(1)),
            ("(libraries bare)", "", &[("dune", "(data_only_dirs bare)")], is(0)),
            ("(libraries bare)", "", &[("bin/list.ml", THREE)], is(3)),
            ("(libraries bare spare)", "", &[rival], WARNED),
            ("(libraries %{read:names})", "", &[], WARNED),
            ("(libraries bare)", "", &[("bare/dune", "(* -*- tuareg -*- *)")], WARNED),
        ],
    );
    check("Boxed.List.length []", &[("(libraries boxed)", "", &[], is(2)), ("", "", &[], UNKNOWN)]);
    check("Boxed__List.length []", &[("(libraries boxed)", "", &[], is(2))]);
    check("Root.List.length []", &[("(libraries bare) (root_module root)", "", &[], is(1))]);
}

#[test]
fn a_stanza_has_the_modules_that_dune_gives_it() {
    let (own, below) = (("bin/list.ml", THREE), ("bin/sub/list.ml", THREE));
    let flat = "(include_subdirs unqualified)";
    let rule = |rest: &str| format!("(rule {rest} (action (copy ../spare/list.ml list.ml)))");
    check(
        LENGTH,
        &[
            ("(modules main list)", "", &[own], is(3)),
            ("(modules main)", "", &[own], is(0)),
            ("(modules (:standard \\ List))", "", &[own], is(0)),
            ("(modules (:include names))", "", &[own, ("bin/names", "(main list)")], is(3)),
            ("(modules %{read-lines:names})", "", &[own], WARNED),
            ("", "", &[below], is(0)),
            ("", flat, &[below], is(3)),
            ("", &format!("{flat} (data_only_dirs sub)"), &[below], is(3)),
            ("", &format!("{flat} (dirs :standard \\ s*)"), &[below], is(0)),
            ("", flat, &[below, ("bin/sub/dune", "(include_subdirs no)")], is(0)),
            ("", "(include_subdirs qualified)", &[below], is(0)),
            ("", "(copy_files# %{project_root}/spare/*.ml{,i})", &[], is(3)),
            ("", "(copy_files ../spare/*.mli)", &[], is(0)),
            ("", "(copy_files (files ../spare/*) (enabled_if %{arch_sixtyfour}))", &[], UNKNOWN),
            ("", "(copy_files %{lib:other:list.ml})", &[], WARNED),
            ("", "(copy_files ../gen/*.ml)", &[("gen/dune", "(ocamllex list)")], UNKNOWN),
            ("", &rule(""), &[], is(3)),
            ("", &rule("(mode fallback)"), &[("bin/list.ml", "let length _ = 2")], is(2)),
            ("", &rule("(mode promote)"), &[("bin/list.ml", "let length _ = 2")], UNKNOWN),
            ("", "(rule (with-stdout-to list.ml (run ./gen.exe)))", &[], UNKNOWN),
            ("", "(rule (targets a%{ext_lib}) (deps list.ml) (action (run make)))", &[], is(0)),
            ("", "(rule (targets %{env:M=a}.ml) (action (run make)))", &[], WARNED),
            ("", "(menhir (modules a b) (merge_into list))", &[], UNKNOWN),
            ("", "(dynamic_include ../rules)", &[], WARNED),
            ("", "(include_subdirs (mode unqualified))", &[below], WARNED),
            ("", "(rule (deps (:in ../spare/list.ml)) (action (copy %{in} list.ml)))", &[], is(3)),
            ("", "(new_generator list)", &[], WARNED),
            ("(new_field)", "", &[], WARNED),
            ("", "", &[("bin/list.re", "let length = _ => 3;")], UNKNOWN),
            ("", "(include more)", &[("bin/more", "(copy_files ../spare/list.ml)")], is(3)),
            ("", "(include dune)", &[], WARNED),
            ("", "", &[("dune", "(subdir bin (copy_files ../spare/list.ml))")], is(3)),
        ],
    );
    let nested = "(include_subdirs qualified)";
    let user = ("bin/sub/user.ml", "let n () = List.length []");
    check("Sub.User.n ()", &[("", nested, &[below, user], is(3)), ("", nested, &[user], is(0))]);
    check("Sub.length []", &[("", nested, &[("bin/sub/sub.ml", "include List"), below], is(3))]);
}

#[test]
fn select_is_followed_as_far_as_the_workspace_decides_it() {
    let select =
        |name| format!("(libraries (select list.ml from ({name} -> list.a.ml) (-> list.b.ml)))");
    let files = [("bin/list.a.ml", THREE), ("bin/list.b.ml", "let length _ = 2")];
    check(
        LENGTH,
        &[
            (&select("boxed"), "", &files, is(3)),
            (&select("!boxed"), "", &files, is(2)),
            (&select("unix"), "", &files, WARNED),
        ],
    );

    let project = project(&select("unix"), "", &files);
    project.write("bin/list.mli", "(*: length : l -> {v | v = 3} *)\nval length : 'a -> int");
    assert_eq!(proved(&project, LENGTH).0, Some(3));
    assert_eq!(project.check(&["bin/list.mli"]).summary(), "length verified, length refuted");
}

#[test]
fn a_virtual_module_is_proved_in_each_implementation() {
    let project = project(
        "(libraries good)",
        "",
        &[
            ("shape/dune", "(library (name shape) (virtual_modules size))"),
            ("shape/size.mli", "(*: get : u -> {v | v = 3} *)\nval get : unit -> int"),
            ("good/dune", "(library (name good) (implements shape))"),
            ("good/size.ml", "let get () = 3"),
            ("wrong/dune", "(library (name wrong) (implements shape))"),
            ("wrong/size.ml", "let get () = 4"),
        ],
    );
    assert_eq!(proved(&project, "Shape.Size.get ()"), is(3));
    assert_eq!(project.check(&["shape"]).summary(), "get verified, get refuted");
}

#[test]
fn flags_come_from_the_stanza_and_from_each_env_above_it() {
    let linked = |fields: &str| format!("(libraries boxed) {fields}");
    let open = "(env (_ (flags (:standard -open Boxed))))";
    let (above, workspace) = (("dune", open), format!("(lang dune 2.9)\n{open}"));
    let context = format!("(lang dune 2.9)\n(context (default {open}))");
    let included = linked("(flags (:include flags))");
    check(
        LENGTH,
        &[
            (&linked("(flags -open Boxed)"), "", &[], is(2)),
            (&linked("(flags -open=Boxed)"), "", &[], is(2)),
            (&linked("(flags -open Boxed)"), "", &[("bin/list.ml", THREE)], is(3)),
            (&linked("(flags -open Boxed)"), "", &[("bin/boxed.ml", "")], is(2)),
            (
                &linked("(modules main)"),
                "(library (name b) (modules) (flags -open Boxed))",
                &[],
                is(0),
            ),
            (&linked(""), "", &[above], is(2)),
            (&linked("(flags -w +a)"), "", &[above], is(0)),
            (&linked("(flags (:standard \\ -open Boxed))"), "", &[above], is(0)),
            (&linked(""), "(env (_ (flags :standard -g)))", &[above], is(2)),
            (&linked(""), "", &[("dune-workspace", &workspace)], is(2)),
            (&linked(""), "", &[("dune-workspace", &context)], is(2)),
            (&linked(""), "(env (dev (flags -g)) (_ (flags -open Boxed)))", &[], WARNED),
            (&linked("(ocamlopt_flags -open Boxed)"), "", &[], WARNED),
            (&included, "", &[("bin/flags", "(-open Boxed)")], is(2)),
            (&included, "(rule (with-stdout-to flags (run ./gen.exe)))", &[], WARNED),
            ("(flags -w %{read:warnings} -I +threads)", "", &[], is(0)),
            ("(flags %{read-lines:flags})", "", &[], WARNED),
            ("(flags -nopervasives)", "", &[], UNKNOWN),
            ("(flags -nolabels)", "", &[], WARNED),
            ("", "(env (_ (env-vars (OCAMLPARAM \"_,open=Boxed\"))))", &[], WARNED),
        ],
    );
}

#[test]
fn checks_that_the_build_drops_establish_nothing() {
    let code = "(*: index : a -> i -> {v | v < length(a)} *)\n\
                let index (a : int array) i = ignore a.(i); i\n\
                (*: asserted : u -> {v | v = 1} *)\n\
                let asserted () = let r = ref 0 in assert (r := 1; true); !r\n";
    for (fields, stanzas, expected) in [
        ("", "", [true, true]),
        ("(ocamlopt_flags -unsafe)", "", [false, true]),
        ("", "(env (release (flags -noassert)))", [true, false]),
    ] {
        let run = project(fields, stanzas, &[("bin/main.ml", code)]).check(&["bin"]);
        let verified: Vec<_> = run.verdicts().iter().map(|it| it.1 == "verified").collect();
        assert_eq!(verified, expected, "{fields} {stanzas}");
    }
}

#[test]
fn nothing_is_known_of_code_that_is_rewritten() {
    let action = "(action (run sed s/3/4/ %{input-file}))";
    let only = |module| format!("(preprocess (per_module ({action} {module})))");
    let files = [("bin/list.ml", THREE), ("bin/other.ml", "")];
    check(
        LENGTH,
        &[
            (&format!("(preprocess {action})"), "", &[], WARNED),
            ("(flags -pp cat)", "", &[], WARNED),
            ("(flags -ppx ./a.exe)", "", &[], WARNED),
            ("(preprocess (pps ppx_deriving.show))", "", &[], is(0)),
            (&only("list"), "", &files, UNKNOWN),
            (&only("other"), "", &files, is(3)),
        ],
    );

    let project = project(&only("other"), "", &[("bin/other.ml", "let x = @MACRO@")]);
    assert_eq!(project.check(&["bin"]).exit, Some(0));
    project.write("bin/other.ml", "let x = 1");
    assert_eq!(project.check(&["bin", "--closed"]).exit, Some(2));
}

#[test]
fn a_module_in_doubt_keeps_its_preconditions() {
    let select = "(libraries (select store.ml from (unix -> store.a.ml) (-> store.b.ml)))";
    let strict = format!("(*: {HEAD_NEEDS_AN_ITEM} *)\n{HEAD}");
    let other = "(*: head : l -> {v | true} *)\nlet head (_ : int list) = 0";
    for (fields, files) in [
        (
            "(preprocess (per_module ((action (cat %{input-file})) store)))",
            &[("bin/store.ml", &*strict)][..],
        ),
        (select, &[("bin/store.a.ml", &strict), ("bin/store.b.ml", HEAD)]),
        (select, &[("bin/store.a.ml", &strict), ("bin/store.b.ml", other)]),
    ] {
        let project = project(fields, "", files);
        project.write("bin/main.ml", CLIENT);
        let run = project.check(&["bin/main.ml"]);
        assert!(run.exit == Some(1) && run.summary().contains("bad un"), "{files:?} {run:#?}");
    }
}

#[test]
fn a_copied_file_is_checked_where_it_is_built() {
    let code = "(*: zero : u -> {v | v = 0} *)\nlet zero () = List.length []";
    let files = [("dune", "(data_only_dirs shared)"), ("shared/count.ml", code)];
    for (fields, expected) in [("", "zero verified"), ("(libraries bare)", "zero refuted")] {
        let project = project(fields, "(copy_files ../shared/*.ml)", &files);
        assert_eq!(project.check(&[]).summary(), expected);
        assert_eq!(project.check(&["shared/count.ml"]).summary(), expected);
    }
}

#[test]
fn the_folders_that_dune_skips_are_left_out() {
    let stanzas = "(dirs :standard _kept \\ old*) (data_only_dirs data) (vendored_dirs vendor) \
                   (subdir lib (dirs))";
    let project = Project::new(&[("dune-project", "(lang dune 2.9)"), ("dune", stanzas)]);
    for folder in ["_old", "older", "data", "data/deep", "test/a.t", "lib/inner", "vendor/deep"] {
        project.write(&format!("{folder}/broken.ml"), "let x = (");
    }
    let checked = ["_kept/a.ml", "lib/a.ml", "vendor/deep/a.ml"];
    checked.iter().for_each(|path| project.write(path, COPY));
    let run = project.check(&[]);
    assert_eq!((run.exit, run.files()), (Some(0), checked.map(String::from).to_vec()));
    project.write("_old/a.ml", LOSSY_COPY);
    assert_eq!(project.check(&["_old"]).summary(), "copy refuted");
}

#[test]
fn a_malformed_dune_file_is_reported_with_its_place() {
    let project = project("", "\n  (rule \"", &[("bin/main.ml", COPY), ("boxed/items.ml", COPY)]);
    let run = project.check(&[]);
    assert_eq!(run.summary(), "copy unsupported, copy verified");
    let warning = &run.json()["diagnostics"][0];
    let place = format!("{} {}:{}", warning["file"], warning["line"], warning["column"]);
    assert_eq!(place, "\"bin/dune\" 2:9");
    assert!(run.messages().contains("this string is not closed"));
}

#[test]
fn a_spec_may_name_a_module_of_its_stanza_under_open() {
    let code = "(*: small : u -> {v | v <= Limits.most} *)\nlet small () = 3";
    for (most, expected) in [(3, "small verified"), (2, "small refuted")] {
        let files = [("bin/main.ml", code), ("bin/limits.ml", &format!("let most = {most}"))];
        let project = project("(libraries boxed) (flags -open Boxed)", "", &files);
        assert_eq!(project.check(&["bin"]).summary(), expected);
    }
}

#[test]
fn a_linked_folder_is_built_where_the_link_is() {
    let code = "(*: one : u -> {v | v = 1} *)\nlet one () = List.length []";
    let stanza = "(executable (name main) (libraries bare))";
    let project = Project::new(&[("outside/dune", stanza), ("outside/main.ml", code)]);
    LIBRARIES.iter().for_each(|(path, text)| project.write(&format!("top/{path}"), text));
    std::os::unix::fs::symlink("../outside", project.path("top/bin")).unwrap();
    assert_eq!(project.check(&["top"]).summary(), "one verified");
}

#[test]
fn an_inner_workspace_is_part_of_the_one_around_it() {
    let (workspace, scope) = ("(lang dune 2.9)", ("bin/dune-project", "(lang dune 2.9)"));
    let (inner, outer) = (("bin/dune-workspace", workspace), ("dune-workspace", workspace));
    let opening = ("bin/dune-workspace", "(lang dune 2.9)\n(env (_ (flags -open ListLabels)))");
    let linked = "(libraries shop.bare)";
    check(
        LENGTH,
        &[
            (linked, "", &[scope, inner], is(1)),
            (linked, "", &[scope, inner, outer], is(1)),
            (linked, "", &[scope, opening, outer], is(1)),
            (linked, "", &[scope, opening], WARNED),
        ],
    );
    let code = ("bin/main.ml", "(*: one : u -> {v | v = 1} *)\nlet one () = List.length []");
    for (top, expected) in [(outer, "one verified"), (scope, "one refuted")] {
        let project = project(linked, "", &[scope, inner, top, code]);
        assert_eq!(project.shell("cd bin && catalyst check --format json").summary(), expected);
    }
}

#[test]
fn a_module_with_an_implicit_empty_interface_hides_nothing() {
    let (one, two) = ("(executable (name main))", "(executables (names main other))");
    let sealing = "(executable (name main) (empty_module_interface_if_absent))";
    let old = ("dune-project", "(lang dune 2.9)");
    let other = ("bin/other.ml", "let succ _ = 3");
    let interface = ("bin/other.mli", "(*: succ : n -> {v | v = 3} *)\nval succ : int -> int");
    check(
        "let open Other in succ 0",
        &[
            ("", "", &[other, ("bin/dune", one)], is(3)),
            ("", "", &[other, ("bin/dune", two)], UNKNOWN),
            ("", "", &[other, ("bin/dune", two), old], is(3)),
            ("", "", &[other, ("bin/dune", sealing)], UNKNOWN),
        ],
    );
    let project = project("", "", &[other, interface, ("bin/dune", sealing)]);
    assert_eq!(proved(&project, "Other.succ 0"), is(3));
}

#[test]
fn a_rewriter_of_the_project_is_trusted_only_with_its_extensions() {
    let (pps, stanza) = ("(preprocess (pps mine))", ("ppx/dune", "(library (name mine))"));
    let local = ("ppx/mine.ml", "let () = register ~extensions:[ Extension.declare \"a\" ] \"a\"");
    let global = ("ppx/more.ml", "let () = Driver.register_transformation ~impl \"b\"");
    let linking = ("ppx/dune", "(library (name mine) (libraries deep))");
    let deep = [linking, local, ("deep/dune", "(library (name deep))"), ("deep/a.ml", global.1)];
    let driver = ("ppx/dune", "(library (name mine) (ppx.driver (main Mine.run)))");
    let elsewhere = "(preprocess (per_module ((pps mine) other)))";
    let runtime = ("deep/dune", "(library (name deep) (ppx_runtime_libraries bare))");
    check(
        LENGTH,
        &[
            (pps, "", &[stanza], is(0)),
            (pps, "", &[stanza, local], is(0)),
            (pps, "", &[stanza, local, global], WARNED),
            (pps, "", &[stanza, ("ppx/mine.ml", "let () = Installed.start ()")], WARNED),
            (pps, "", &deep, WARNED),
            (pps, "", &[driver, local], WARNED),
            (pps, "", &[stanza, global, ("dune", "(vendored_dirs ppx)")], is(0)),
            (elsewhere, "", &[stanza, global, ("bin/other.ml", "")], is(0)),
            (pps, "", &[linking, runtime], is(1)),
        ],
    );
}

#[test]
fn the_modules_that_only_generated_stanzas_may_build_are_unknown() {
    let rules = |stanzas| [("bin/dune", stanzas)];
    check(LENGTH, &[("", "", &rules("(dynamic_include ../rules)"), WARNED)]);
    check("0", &[("", "(dynamic_include ../rules)", &[], (Some(0), true))]);
}

#[test]
fn the_file_of_a_module_that_is_not_copied_is_still_checked() {
    let spec = "(*: step : n -> {v | v > n} *)\n";
    for (body, exit) in [("n + 1", 0), ("n - 1", 1)] {
        let (code, declared) = (format!("let step n = {body}"), "val step : int -> int");
        for (copied, ml, mli) in [
            ("ml", code.clone(), format!("{spec}{declared}")),
            ("mli", format!("{spec}{code}"), declared.to_owned()),
        ] {
            let files = [("shared/a.ml", &*ml), ("shared/a.mli", &mli)];
            let run = project("", &format!("(copy_files ../shared/*.{copied})"), &files).check(&[]);
            assert_eq!((run.exit, run.verdicts().len()), (Some(exit), 1), "{copied} {run:#?}");
        }
    }
}

#[test]
fn a_file_that_a_rule_pastes_in_has_the_flags_of_its_folder() {
    let code = "(*: one : u -> {v | v = 1} *)\n\
                let one () = let r = ref 0 in assert (r := 1; true); !r\n";
    let rule = "(rule (copy a.%{ocaml-config:system}.ml a.ml))";
    for (fields, exit) in [("", 0), ("(flags -noassert)", 1)] {
        assert_eq!(project(fields, rule, &[("bin/a.linux.ml", code)]).check(&[]).exit, Some(exit));
    }
}

#[test]
fn what_dune_builds_is_checked_whatever_its_name() {
    let library = "(library (name items))";
    for (file, stanza, built) in [
        (".gen/items.ml", (".gen/dune", library), ("dune", "(dirs :standard .gen)")),
        ("node_modules/a/items.ml", ("dune", ""), ("node_modules/a/dune", library)),
        (
            "lib/items.pp.ml",
            ("lib/dune", library),
            ("dune", "(subdir lib (rule (copy items.pp.ml items.ml)))"),
        ),
    ] {
        let project = Project::new(&[("dune-project", "(lang dune 2.9)"), stanza, (file, COPY)]);
        assert_eq!(project.check(&[]).summary(), "", "{file}");
        project.write(built.0, built.1);
        assert_eq!(project.check(&[]).summary(), "copy verified", "{file}");
        project.write(file, LOSSY_COPY);
        assert_eq!(project.check(&[]).summary(), "copy refuted", "{file}");
    }
}

#[test]
fn an_open_flag_may_name_a_module_of_an_earlier_one() {
    let fields = |flags| format!("(libraries boxed outer) (flags {flags})");
    let files = [
        ("outer/dune", "(library (name outer))"),
        ("outer/boxed.ml", "module List = struct let length _ = 1 end"),
        ("bin/boxed.ml", ""),
    ];
    check(
        LENGTH,
        &[
            (&fields("-open Outer -open Boxed"), "", &files, is(1)),
            (&fields("-open Stdlib -open Boxed"), "", &files, is(2)),
        ],
    );
}

#[test]
fn a_spec_file_elsewhere_reaches_a_source_that_users_do_not_see() {
    let select = "(libraries (select store.ml from (unix -> store.a.ml) (-> store.b.ml)))";
    let virtuals = [
        ("shape/dune", "(library (name shape) (wrapped false) (virtual_modules store))"),
        ("shape/store.mli", "val head : 'a list -> 'a"),
        ("good/dune", "(library (name good) (implements shape))"),
        ("good/store.ml", HEAD),
    ];
    for (fields, stanzas, files) in [
        ("(libraries good)", "", &virtuals[..]),
        (select, "", &[("bin/store.a.ml", HEAD), ("bin/store.b.ml", HEAD)]),
        ("", "(rule (copy ../spare/other.ml store.ml))", &[("spare/other.ml", HEAD)]),
    ] {
        let project = project(fields, stanzas, files);
        project.write("specs/store.spec", HEAD_NEEDS_AN_ITEM);
        for (argument, exit) in [("[ 1 ]", 0), ("[]", 1)] {
            project.write("bin/main.ml", format!("let f () = Store.head {argument}"));
            let (whole, alone) = (project.check(&[]), project.check(&["bin/main.ml"]));
            assert_eq!([whole.exit, alone.exit], [Some(exit); 2], "{files:?} {whole:#?}");
            assert!(whole.summary().contains("head verified"), "{files:?} {whole:#?}");
        }
    }
}

#[test]
fn a_folder_is_checked_with_the_files_that_it_copies_in() {
    for (code, expected) in [(COPY, "copy verified"), (LOSSY_COPY, "copy refuted")] {
        let project = project("", "(copy_files ../shared/*.ml)", &[("shared/items.ml", code)]);
        assert_eq!(project.check(&["bin"]).summary(), expected);
    }
}

#[test]
fn a_spec_file_in_a_folder_that_dune_skips_is_pointed_out() {
    let spec = ("specs/store.spec", HEAD_NEEDS_AN_ITEM);
    let project =
        project("", "", &[("dune", "(data_only_dirs specs)"), ("bin/store.ml", HEAD), spec]);
    assert_eq!(project.check(&[]).codes(), ["unused-specs"]);
    let run = project.check(&["-I", "specs"]);
    assert_eq!((run.summary(), run.codes()), ("head verified".into(), vec![]));
}

#[test]
fn a_copy_has_the_names_of_its_stanza_however_it_is_made() {
    let code = |n| format!("(*: n : u -> {{v | v = {n}}} *)\nlet n () = {LENGTH}\n");
    for (file, rule) in [
        ("bin/a.linux.ml", "(rule (copy a.%{system}.ml a.ml))"),
        ("spare/a.linux.ml", "(rule (copy# ../spare/a.%{system}.ml a.ml))"),
        (
            "spare/linux/a.ml",
            "(rule (deps (:in ../spare/%{system}/a.ml)) (action (copy %{in} a.ml)))",
        ),
        ("_os/linux.ml", "(rule (copy %{project_root}/_os/%{system}.ml a.ml))"),
        ("spare/b.ml", "(rule (with-stdout-to a.ml (cat ../spare/b.ml)))"),
        ("spare/b.ml", "(rule (target a.ml) (action (progn (run cp %{dep:../spare/b.ml} a.ml))))"),
    ] {
        for (value, exit) in [(1, 0), (3, 1), (0, 1)] {
            let files = [(file, &*code(value)), ("bin/main.ml", "")];
            let run = project("(libraries bare)", rule, &files).check(&[]);
            assert_eq!((run.exit, run.verdicts().len()), (Some(exit), 1), "{rule} {run:#?}");
        }
    }
    let files = [("spare/linux/a.ml", &*code(3)), ("bin/main.ml", "")];
    let run =
        project("(libraries bare)", "(copy_files ../spare/%{system}/*.ml)", &files).check(&[]);
    assert_eq!(run.exit, Some(1), "{run:#?}");
}

#[test]
fn a_variable_does_not_choose_a_module_that_is_built_beside_it() {
    let files = [
        ("bin/store.spec", HEAD_NEEDS_AN_ITEM),
        ("bin/linux.ml", HEAD),
        ("bin/main.ml", "let f () = Store.head [ 1 ]"),
    ];
    let project = project("(modules main store)", "(rule (copy %{system}.ml store.ml))", &files);
    let run = project.check(&[]);
    assert!(run.exit == Some(0) && run.summary().contains("head verified"), "{run:#?}");
    project.write("bin/main.ml", "let f () = Store.head []");
    assert_eq!(project.check(&[]).exit, Some(1));
}

#[test]
fn generated_stanzas_may_set_the_flags_of_the_folders_below() {
    let stanza = "(dynamic_include ../rules/dune.inc)";
    check(
        LENGTH,
        &[
            ("", "", &[("spare/dune", stanza)], is(0)),
            ("", "", &[("dune", stanza)], WARNED),
            ("(modules main)", stanza, &[], WARNED),
        ],
    );
}

#[test]
fn an_interface_that_dune_builds_alone_is_read_in_a_hidden_folder() {
    let library = (".api/dune", "(library (name api) (modules_without_implementation a))");
    let interface = (".api/a.mli", "(*: f : x -> {v | v >} *)\nval f : int -> int");
    for (dirs, exit) in [("", 0), ("(dirs :standard .api)", 2)] {
        let run = project("", "", &[("dune", dirs), library, interface]).check(&[]);
        assert_eq!(run.exit, Some(exit), "{run:#?}");
    }
}

#[test]
fn a_mistyped_spec_in_vendored_code_is_pointed_out() {
    for (comment, expected) in [
        ("(**: f : x -> {v | v > x} *)", "spec-ignored"),
        ("(* f : x -> {v | v > x} *)", "spec-ignored"),
        ("(* : relation R _ = {} *)", "spec-ignored"),
        ("(** f : int -> int, as in {|a|} *)", "no-files"),
    ] {
        let run = Project::new(&[
            ("dune-project", "(lang dune 2.9)"),
            ("dune", "(vendored_dirs theirs)"),
            ("theirs/dune", "(library (name theirs))"),
            ("theirs/a.ml", &format!("{comment}\nlet f x = x")),
        ])
        .check(&[]);
        assert_eq!(run.codes(), [expected], "{comment}");
    }
}

#[test]
fn a_closed_check_counts_the_calls_in_vendored_code() {
    for (argument, exit) in [(2, 0), (0, 1)] {
        let project = Project::new(&[
            ("dune-project", "(lang dune 2.9)"),
            ("dune", "(vendored_dirs theirs apart)"),
            ("ours/dune", "(library (name ours))"),
            ("ours/ours.ml", "let share x = 10 / x\nlet all () = share 1"),
            ("theirs/dune", "(library (name theirs) (libraries ours))"),
            ("theirs/a.ml", &format!("let f () = Ours.share {argument}")),
            ("apart/dune", "(library (name apart))"),
            ("apart/b.ml", "let f () = 1 / 0"),
        ]);
        let run = project.check(&["--closed", "--safety"]);
        assert_eq!(run.exit, Some(exit), "{run:#?}");
    }
}
