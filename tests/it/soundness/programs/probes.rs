//! Places for claims, and the code that logs the values there.

use super::claims::Side;
use super::grammar::{Kind, Language};
use super::program::{Generator, WITHHELD};
use super::scope::{Path, paths};
use super::text;

/// A place where a claim can be made, and where a run logs the values that the claim is about.
pub struct Probe {
    pub place: Place,
    pub name: &'static str,
    /// The spec with no conditions, as tokens.
    pub template: Vec<&'static str>,
    /// What is logged: perhaps a variable from around the definition, the parameters, and `v`.
    pub columns: Vec<(&'static str, Kind)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Definition,
    Signature,
    Assertion,
    /// An `assume` about a function of the withheld module.
    Assumption,
}

impl Probe {
    pub fn spec(&self, pre: Option<&str>, post: Option<&str>) -> String {
        let refined = |&token: &&str| match (pre, post) {
            (Some(pre), _) if Some(token) == self.last_parameter() => {
                format!("{{{token} | {pre}}}")
            }
            (_, Some(post)) if token == "v" => format!("{{v | {post}}}"),
            _ => token.to_owned(),
        };
        format!("{} : {}", self.name, self.template.iter().map(refined).collect::<String>())
    }

    /// Whether it is the function's callers that owe this condition, as they do a callback's result.
    pub fn binds_callers(&self, side: Side) -> bool {
        (side == Side::Pre) == (self.template.last() == Some(&"v"))
            && self.place != Place::Assertion
    }

    /// The one that carries the precondition.
    pub fn last_parameter(&self) -> Option<&'static str> {
        let (name, _) = self.columns.iter().rev().nth(1)?;
        self.template.contains(name).then_some(name)
    }
}

impl Generator {
    /// A new probe, if specs are allowed here. It may also log a variable that the `form` leaves alone.
    pub fn probe(
        &mut self,
        place: Place,
        name: &'static str,
        template: &[&'static str],
        result: Kind,
        form: &[&str],
    ) -> Option<usize> {
        if !self.context.has_specs {
            return None;
        }
        // A spec cannot mention what catalyst does not see.
        let withheld = paths(&self.scope).into_iter().filter(|path| path.modules[0] == WITHHELD);
        let taken: Vec<_> = withheld.map(|path| path.member.name).chain(form.to_vec()).collect();
        let is_free = |path: &Path| {
            path.depth == 0 && path.member.kind() == Some('i') && !taken.contains(&path.member.name)
        };
        let around = self.recent(is_free).filter(|_| place != Place::Assertion);
        let parameters = template.iter().filter_map(|it| Some((*it, self.grammar.kind_of(it)?)));
        let columns = around.map(|(_, member)| (member.name, 'i')).into_iter().chain(parameters);
        let columns = columns.chain([("v", result)]).collect();
        self.probes.push(Probe { place, name, template: template.to_vec(), columns });
        Some(self.probes.len() - 1)
    }

    /// Goes before the body of a function. A closing bracket goes after it.
    pub fn start_of_logging(&self, id: usize) -> String {
        let probe = &self.probes[id];
        let ((_, result), inputs) = probe.columns.split_last().unwrap();
        let mut parameters = ["x", "y"].into_iter();
        let inputs = inputs.iter().map(|(name, kind)| match probe.place {
            // A watcher stands far from its signature, and always calls its parameters the same.
            Place::Signature if !probe.template.contains(name) => "\"_\"".to_owned(),
            Place::Signature if *kind == 'i' => format!("Probe.i {}", parameters.next().unwrap()),
            Place::Signature => "Probe.l l".to_owned(),
            _ => format!("Probe.{kind} {name}"),
        });
        let (comma, delay) =
            if self.language == Language::Ocaml { ("; ", "fun () ->") } else { (", ", "fn () =>") };
        let inputs = inputs.collect::<Vec<_>>().join(comma);
        text::logging(&format!("Probe.call {id} [{inputs}] Probe.{result} ({delay} "))
    }
}
