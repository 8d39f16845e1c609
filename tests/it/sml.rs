//! Standard ML from the command line.

use crate::support::{Project, catalyst, repository, run};

#[test]
fn both_wrong_substitutions_are_refuted_and_nothing_else_is() {
    for name in ["captures", "replaces_bound"] {
        let mut check = catalyst(&["check", "--format", "json", "--timeout", "120", "-spec"]);
        check.arg(repository("examples/sml/lambda.spec"));
        let run = run(check.arg(repository(&format!("examples/sml/wrong/{name}.sml"))));
        let others = "contains verified, freeVars verified, createNewName verified";
        assert_eq!(run.summary(), format!("{others}, alphaConvert verified, subst refuted"));
    }
}

#[test]
fn safety_knows_the_basis_and_speaks_sml() {
    let source = "fun first l = hd l
        fun guarded l = if null l then 0 else hd l
        fun content (SOME x) = x";
    let run = Project::new(&[("a.sml", source)]).check(&["--safety", "--timeout", "120"]);
    assert_eq!(run.summary(), "first refuted, guarded verified, content refuted");
    for words in ["first [] raises Empty", "has no case for `NONE`", "content NONE raises Match"] {
        assert!(run.messages().contains(words), "{}", run.messages());
    }
}
