//! A derivation as an indented tree.

use catalyst_rules::{Basis, Derivation, Place, Premise, Reason};
use catalyst_syntax::FileId;

use crate::sources::Sources;

/// Deeper steps are not indented further, so that the text stays linear in size.
const MAX_INDENT: usize = 40;

enum Line<'d> {
    Step(usize),
    Condition(&'d Premise),
}

/// Each fact is followed by its premises. One that is needed twice is derived once.
pub fn show(derivation: &Derivation, sources: &Sources, files: &[FileId]) -> String {
    let at = |place| location(place, sources, files);
    let (mut text, mut shown) = (String::new(), vec![false; derivation.steps.len()]);
    let mut waiting = vec![(0, Line::Step(derivation.steps.len() - 1))];
    while let Some((depth, line)) = waiting.pop() {
        let (fact, reason) = match line {
            Line::Condition(premise) => condition(premise),
            Line::Step(number) => {
                let step = &derivation.steps[number];
                let reason = match &step.reason {
                    Reason::Given(Some(place)) => format!("given at {}", at(place)),
                    Reason::Given(None) => "given in a fact file".to_owned(),
                    Reason::Rule { .. } if shown[number] => "derived above".to_owned(),
                    Reason::Rule { place, substitution, premises, .. } => {
                        shown[number] = true;
                        waiting.extend(premises.iter().rev().map(|premise| match premise.basis {
                            Basis::Fact { step, .. } => (depth + 1, Line::Step(step)),
                            _ => (depth + 1, Line::Condition(premise)),
                        }));
                        let named = substitution.iter().filter(|it| !it.name.starts_with('_'));
                        let values: String =
                            named.map(|it| format!(", {} = {}", it.name, it.text)).collect();
                        format!("by the rule at {}{values}", at(place))
                    }
                };
                (step.text.clone(), reason)
            }
        };
        text += &format!("{}{fact}  ({reason})\n", "  ".repeat(depth.min(MAX_INDENT)));
    }
    text
}

/// `file:line`
pub fn location(place: &Place, sources: &Sources, files: &[FileId]) -> String {
    let source = sources.get(files[place.part as usize]);
    source.map_or(String::new(), |it| {
        format!("{}:{}", it.name, it.position(place.start as usize).line)
    })
}

/// A condition that is not a fact, and why it holds.
pub fn condition(premise: &Premise) -> (String, String) {
    let reason = match &premise.basis {
        Basis::Negation(atom) => return (format!("!{atom}"), "no such fact".to_owned()),
        Basis::Solver => "by the solver",
        Basis::Function => "by evaluation",
        Basis::Equal(..) | Basis::Fact { .. } => "by matching",
    };
    (premise.text.clone(), reason.to_owned())
}
