//! Between M's values and the terms and models of the logic.

use std::collections::BTreeMap;
use std::sync::Arc;

use catalyst_smt::{BigInt, SolverError, Term, Value as Class};
use rustc_hash::FxHashMap;

use super::collections::Constructor;
use super::support::Support;
use super::values::Values;
use crate::typing::{Checked, Checker};
use crate::value::{Kind, Value};

/// The state of reading values off one model.
struct Reading<'s> {
    support: &'s Support,
    /// Whether entities that differ only in fields that the program never names get such a field.
    pads: bool,
    known: FxHashMap<Class, Value>,
    /// How many values have been made up.
    invented: usize,
}

impl Values<'_> {
    /// The term's value in the model.
    pub(super) fn class(&mut self, term: Term) -> Result<Class, SolverError> {
        self.solver.value(&self.terms, term)
    }

    pub(super) fn holds(&mut self, formula: Term) -> Result<bool, SolverError> {
        Ok(formula == Term::TRUE || self.class(formula)?.is_true())
    }

    /// Nothing for `null`, `true` and `false`, or if the model does not say.
    pub(super) fn kind_of(&mut self, value: Term) -> Result<Option<Kind>, SolverError> {
        for kind in [Kind::Entity, Kind::Integer, Kind::Text, Kind::Collection] {
            let has_kind = self.has_kind(value, kind);
            if self.holds(has_kind)? {
                return Ok(Some(kind));
            }
        }
        Ok(None)
    }
}

impl Checker<'_> {
    pub fn constant(&mut self, value: &Value) -> Checked<Term> {
        Ok(match value {
            Value::Null => self.values.null,
            Value::Logical(value) => self.values.terms.bool(*value),
            Value::Integer(value) => self.values.terms.int(value.clone()),
            Value::Text(text) => self.values.text(text),
            Value::Entity(fields) => {
                let field =
                    |(label, value): (&Arc<str>, _)| Ok((label.clone(), self.constant(value)?));
                let terms = fields.iter().map(field).collect::<Checked<_>>()?;
                if fields.keys().all(|label| self.program.labels.contains(label)) {
                    self.values.entity(terms, self.program.labels.iter())
                } else {
                    self.values.fresh("padded")
                }
            }
            Value::Collection(items) => {
                items.iter().try_fold(self.values.empty, |rest, item| {
                    let item = self.constant(item)?;
                    self.insert(item, rest)
                })?
            }
        })
    }

    /// That the subjects do not have all these values.
    pub(super) fn differs_from(&mut self, values: &[Value]) -> Checked<Term> {
        let mut same = Vec::new();
        for (subject, value) in self.subjects.clone().into_iter().zip(values) {
            let value = self.constant(value)?;
            same.push(self.equal(subject, value));
        }
        let same = self.values.terms.and(&same);
        Ok(self.values.terms.not(same))
    }

    /// Values for the subjects that the model suggests, the plainer first.
    pub(super) fn candidates(&mut self, support: &Support) -> Checked<Vec<Vec<Value>>> {
        let mut known = FxHashMap::default();
        let [no, yes] = self.values.logicals;
        let mut constants = vec![
            (self.values.null, Value::Null),
            (no, Value::Logical(false)),
            (yes, Value::Logical(true)),
        ];
        constants.extend(
            self.values.texts.iter().map(|(text, &term)| (term, Value::Text(text.clone()))),
        );
        for (term, value) in constants {
            known.insert(self.values.class(term)?, value);
        }
        let mut candidates = Vec::new();
        for pads in [false, true] {
            let mut reading = Reading { support, pads, known: known.clone(), invented: 0 };
            let values =
                self.subjects.clone().into_iter().map(|subject| self.read(subject, &mut reading));
            candidates.push(values.collect::<Checked<_>>()?);
        }
        Ok(candidates)
    }

    fn read(&mut self, term: Term, reading: &mut Reading) -> Checked<Value> {
        let class = self.values.class(term)?;
        if let Some(value) = reading.known.get(&class) {
            return Ok(value.clone());
        }
        // A model may have a value inside itself.
        reading.known.insert(class.clone(), Value::Null);
        let value = match self.values.kind_of(term)? {
            Some(Kind::Integer) => {
                let number = self.values.number(term);
                Value::Integer(self.values.class(number)?.as_int().cloned().unwrap_or_default())
            }
            Some(Kind::Entity) => self.read_entity(term, reading)?,
            Some(Kind::Collection) => {
                let built = reading.support.built.get(&class).map(|terms| terms[0]);
                Value::collection(match built.map(|term| self.triggers.constructors[&term]) {
                    Some(Constructor::Insert(item, rest)) => {
                        [&[self.read(item, reading)?], self.read(rest, reading)?.items()].concat()
                    }
                    Some(Constructor::Union(left, right)) => {
                        [self.read(left, reading)?.items(), self.read(right, reading)?.items()]
                            .concat()
                    }
                    None => Vec::new(),
                })
            }
            _ => self.invent_text(reading),
        };
        reading.known.insert(class, value.clone());
        Ok(value)
    }

    fn read_entity(&mut self, entity: Term, reading: &mut Reading) -> Checked<Value> {
        let mut fields = BTreeMap::new();
        for label in &self.program.labels {
            let (has, field) = (self.values.has(entity, label), self.values.field(entity, label));
            if self.values.holds(has)? {
                fields.insert(label.clone(), self.read(field, reading)?);
            }
        }
        let rest = self.values.rest(entity);
        let rest = self.values.class(rest)?;
        if let (true, Class::Element(number)) =
            (reading.pads && rest != self.values.class(self.values.no_rest)?, rest)
        {
            let mut labels =
                (1..).map(|length| Arc::<str>::from(format!("extra{}", "_".repeat(length - 1))));
            let label = labels.find(|label| !self.program.labels.contains(label));
            fields.extend(label.map(|label| (label, Value::Integer(BigInt::from(number)))));
        }
        Ok(Value::Entity(Arc::new(fields)))
    }

    /// A text that differs from every other.
    fn invent_text(&self, reading: &mut Reading) -> Value {
        loop {
            let (letter, round) =
                (char::from(b'a' + (reading.invented % 26) as u8), reading.invented / 26);
            let text: Arc<str> = letter.to_string().repeat(round + 1).into();
            reading.invented += 1;
            if !self.values.texts.contains_key(&text) {
                return Value::Text(text);
            }
        }
    }
}
