//! The wording of diagnostics.

use catalyst_syntax::{Diagnostic, FileId, Span};

use crate::ast::{Body, DefId, Program};
use crate::demand::{Demand, excerpt};
use crate::effects::{Cause, Impurity, Outline, Region};
use crate::eval::Halt;
use crate::logic::Outcome;
use crate::report::Counterexample;
use crate::typing::Knowledge;
use crate::value::Value;

pub struct Messages<'a> {
    pub program: &'a Program,
    pub texts: &'a [(&'a str, FileId)],
}

impl Messages<'_> {
    /// Running the definition on `inputs` gives `value` at `place`, which breaks the demand.
    pub fn refuted(
        &self,
        id: DefId,
        inputs: &[Value],
        place: Span,
        demand: &Demand,
        value: &Value,
    ) -> (Diagnostic, Counterexample) {
        let name = &self.program[id].name;
        let inputs = inputs.iter().map(Value::to_string).collect::<Vec<_>>().join(", ");
        let call = match self.program[id].body {
            Body::Function(_) => format!("{name}({inputs})"),
            Body::Type(_) => format!("{inputs} in {name}"),
        };
        let (result, evidence) = match demand {
            Demand::Result(_) => (value.brief(), format!("{call} returns {}", value.brief())),
            _ => {
                let fault = self.fault(place, demand, value);
                (format!("error: {fault}"), format!("{call} goes wrong: {fault}"))
            }
        };
        let message =
            format!("in `{name}`, `{}` may not be {}", self.quote(place), self.wanted(demand));
        (self.pointing(place, demand, message).with_note(evidence), Counterexample { call, result })
    }

    pub fn unproved(
        &self,
        id: DefId,
        place: Span,
        demand: &Demand,
        outcome: &Outcome,
        outline: &Outline,
        knowledge: &Knowledge,
    ) -> Diagnostic {
        let (name, quote) = (&self.program[id].name, self.quote(place));
        let message =
            format!("in `{name}`, cannot prove that `{quote}` is {}", self.wanted(demand));
        let is_opaque = |callee: &DefId| {
            matches!(self.program[*callee].body, Body::Function(_))
                && (knowledge.impure.contains_key(&Region::Definition(*callee))
                    || !knowledge.verified.contains(callee))
        };
        let advice = match (outcome, outline.uses.iter().map(|it| it.callee).find(is_opaque)) {
            (Outcome::Unknown(why), _) => format!("the solver gave up: {why}"),
            _ if !outline.choices.is_empty() => "`elementof` may give any value of its type, or null".to_owned(),
            (_, Some(callee)) => format!(
                "no input was found that goes wrong; only the signature of `{}` is known here, and it may be too weak",
                self.program[callee].name
            ),
            (Outcome::Unfinished, _) => "the solver gave up: the proof may need induction, which a recursive \
                function with a stronger result type, or a stronger type on an accumulator, can supply"
                .to_owned(),
            _ => "no input was found that goes wrong; if there is an `accumulate`, the type of its \
                accumulator may be too weak, and can be written as in `let sum = 0 : Natural`"
                .to_owned(),
        };
        self.pointing(place, demand, message).with_note(advice)
    }

    /// A type is not pure. The notes follow the calls to the first cause.
    pub fn impure(&self, span: Span, why: Impurity, knowledge: &Knowledge) -> Diagnostic {
        let message =
            format!("only pure expressions may stand in a type, but {}", self.impurity(why));
        let mut diagnostic = Diagnostic::error("impure-type", span, message);
        let (mut seen, mut next) = (Vec::new(), Some(why));
        while let Some(why) = next.filter(|why| !seen.contains(why) && seen.len() < 5) {
            diagnostic = diagnostic.with_label(why.span, self.impurity(why));
            if !seen.is_empty() {
                diagnostic = diagnostic.with_note(self.impurity(why));
            }
            seen.push(why);
            next = match why.cause {
                Cause::Uses(callee) => knowledge.impure.get(&Region::Definition(callee)).copied(),
                Cause::MayLoop(_) => {
                    let advice = "each recursive use must take a field or an item of a parameter, \
                        or make smaller a number that is not negative";
                    return diagnostic.with_note(advice);
                }
                _ => None,
            };
        }
        diagnostic
    }

    pub fn impurity(&self, why: Impurity) -> String {
        match why.cause {
            Cause::Chooses => "`elementof` may give a different value each time".to_owned(),
            Cause::OrderMatters => {
                "an `accumulate` may depend on the order of its items".to_owned()
            }
            Cause::MayLoop(id) => format!("`{}` may not terminate", self.program[id].name),
            Cause::Uses(id) => format!("`{}` is not pure", self.program[id].name),
        }
    }

    pub fn spoiled(&self, id: DefId, broken: DefId) -> Diagnostic {
        let (own, broken) = (&self.program[id], &self.program[broken]);
        let message = format!(
            "`{}` cannot be checked until the types in `{}` are mended",
            own.name, broken.name
        );
        Diagnostic::error("ill-formed-type", own.name_span, message)
            .with_label(broken.name_span, "it depends on this")
    }

    pub fn empty(&self, id: DefId) -> Diagnostic {
        let definition = &self.program[id];
        let message = match definition.body {
            Body::Type(_) => format!(
                "the type `{}` is empty: no value meets all its conditions",
                definition.name
            ),
            Body::Function(_) => {
                format!(
                    "`{}` can never be called: the types of its parameters are empty",
                    definition.name
                )
            }
        };
        Diagnostic::warning("empty-type", definition.name_span, message)
    }

    /// Why running the expression at `whole` gave no value.
    pub fn halted(&self, halt: &Halt, whole: Span) -> Diagnostic {
        match halt {
            Halt::Wrong(place, demand, value) => {
                self.pointing(*place, demand, self.fault(*place, demand, value))
            }
            Halt::OutOfSteps => Diagnostic::error(
                "limit",
                whole,
                "the run did not end; if it is not a loop, raise `--steps`",
            ),
            Halt::TooDeep => Diagnostic::error(
                "limit",
                whole,
                "the run's recursion is too deep, and may never end",
            ),
        }
    }

    /// A type's definition, or a function's signature.
    pub fn heading(&self, id: DefId) -> String {
        let definition = &self.program[id];
        let last = match &definition.body {
            Body::Type(_) => definition.span,
            Body::Function(function) => self.program.span(function.result),
        };
        self.text(definition.span.to(last)).to_owned()
    }

    /// The name that a call starts with.
    pub fn name_at(&self, span: Span) -> Span {
        self.text(span)
            .find('(')
            .map_or(span, |length| Span { end: span.start + length as u32, ..span })
    }

    fn fault(&self, place: Span, demand: &Demand, value: &Value) -> String {
        format!(
            "`{}` is {}, which is not {}",
            self.quote(place),
            value.brief(),
            self.wanted(demand)
        )
    }

    fn pointing(&self, place: Span, demand: &Demand, message: String) -> Diagnostic {
        let diagnostic = Diagnostic::error(demand.code(), place, message);
        match demand.ty(self.program).map(|ty| self.program.span(ty)) {
            Some(ty) if ty.end > ty.start => {
                diagnostic.with_label(place, "this value").with_label(ty, "must be in this type")
            }
            _ => diagnostic,
        }
    }

    fn wanted(&self, demand: &Demand) -> String {
        demand.describe(self.program, &|ty| self.quote(self.program.span(ty)))
    }

    fn quote(&self, span: Span) -> String {
        excerpt(self.text(span))
    }

    fn text(&self, span: Span) -> &str {
        let text = self.texts.iter().find(|text| text.1 == span.file);
        text.and_then(|text| text.0.get(span.range())).unwrap_or_default()
    }
}
