//! A source with the specs to prove of it.

use crate::support::{Project, Run};

pub struct Proof {
    pub source: String,
    pub specs: String,
    /// The definitions that must be reported as verified.
    pub names: Vec<String>,
}

impl Proof {
    pub fn assert_holds(&self) {
        let run = self.check(&self.source, &[]);
        assert_eq!(run.exit, Some(0), "{}\n{}", run.summary(), run.messages());
        let verdicts = run.verdicts();
        for name in &self.names {
            let verified = (name.trim_matches(['(', ')']).to_owned(), "verified".to_owned());
            assert!(verdicts.contains(&verified), "{name} is not in {}", run.summary());
        }
    }

    /// The definition `name` must fail once the first `right` in the source is `wrong`.
    pub fn assert_notices(&self, name: &str, right: &str, wrong: &str) {
        assert!(self.source.contains(right), "`{right}` is not there");
        let run = self.check(&self.source.replacen(right, wrong, 1), &["--only", name]);
        assert_eq!(run.exit, Some(1), "{name}: {}\n{}", run.summary(), run.messages());
    }

    fn check(&self, source: &str, flags: &[&str]) -> Run {
        let seen = include_str!("../../library/seen.ml");
        let files = [("given.spec", &*self.specs), ("copy.ml", source), ("seen.ml", seen)];
        let arguments = ["--timeout", "300", "--spec", "given.spec", "copy.ml"];
        Project::new(&files).check(&[&arguments, flags].concat())
    }
}
