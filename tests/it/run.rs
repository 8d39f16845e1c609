//! `catalyst run`.

use crate::support::Project;

const LISTS: &str = "let rec rev = function [] -> [] | x :: xs -> rev xs @ [ x ]
let rec spin () = spin ()
let () = print_string \"loading\"
";

fn run(arguments: &[&str]) -> (Option<i32>, String) {
    let files = [
        ("lists.ml", LISTS),
        ("user.ml", "let two = Lists.rev [ 1; 2 ]"),
        ("bad.ml", "let x = 1 + true"),
    ];
    let run = Project::new(&files).run(&[&["run"], arguments].concat());
    (run.exit, run.stdout + &run.stderr)
}

#[test]
fn prints_the_output_and_then_the_value() {
    assert_eq!(run(&["lists.ml", "rev [0; -1]"]), (Some(0), "[-1; 0]\n".into()));
    assert_eq!(run(&["lists.ml", "print_int 1; rev []"]), (Some(0), "1\n[]\n".into()));
    assert_eq!(run(&["user.ml", "-1 :: two"]), (Some(0), "[-1; 2; 1]\n".into()));
}

#[test]
fn says_why_there_is_no_value() {
    assert_eq!(run(&["lists.ml", "List.hd []"]), (Some(1), "exception Failure \"hd\"\n".into()));
    for (expression, why) in [
        ("spin ()", "--steps"),
        ("open_in \"lists.ml\"", "`open_in`"),
        ("Lwt.return 1", "`Lwt.return`"),
    ] {
        let (exit, text) = run(&["lists.ml", expression, "--steps", "1000"]);
        assert!(exit == Some(1) && text.contains(why), "{text}");
    }
}

#[test]
fn deep_recursion_is_an_error_and_no_crash() {
    let (exit, text) = run(&["lists.ml", "let rec dive n = 1 + dive n in dive 0"]);
    assert!(exit == Some(1) && text.contains("too deeply"), "{text}");
}

#[test]
fn bad_input_is_exit_2() {
    let cases = [
        ("lists.ml", "rev 1", "<expression>:1:5"),
        ("lists.ml", "rev (", "<expression>"),
        ("bad.ml", "1", "bad.ml:1:13"),
        ("none.ml", "1", "none.ml"),
        (".", "1", "not an .ml"),
    ];
    for (file, expression, place) in cases {
        let (exit, text) = run(&[file, expression]);
        assert!(exit == Some(2) && text.contains(place), "{text}");
    }
}

#[test]
fn an_expression_in_standard_ml_is_run_by_its_rules() {
    let project = Project::new(&[("a.sml", "val r = ref 0")]);
    for (expression, value) in [
        ("(r := 1, !r)", "((), 1)"),
        ("(ref 1 = ref 1, r = r)", "(false, true)"),
        ("1 div 0 handle Div => 2", "2"),
        ("String.sub (\"\", 0)", "exception Subscript"),
        ("case 1 of 0 => 0", "exception Match"),
    ] {
        assert_eq!(project.run(&["run", "a.sml", expression]).stdout, format!("{value}\n"));
    }
}
