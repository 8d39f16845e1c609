//! Values read from a solver's model. The model may be spurious, so they are only hints.

use catalyst_frontend::core::{ConstructorId, Type, TypeId};
use catalyst_smt::{self as smt, Solver, SolverError, Value};
use catalyst_specs::logic::Term;

use crate::encoder::Encoder;

/// The most constructors that are read for one call.
const MOST_NODES: u32 = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sample {
    Any,
    Int(i128),
    Bool(bool),
    /// The rank of a value among those of its type.
    Element(u32),
    Tuple(Vec<Sample>),
    Construct(ConstructorId, Vec<Sample>),
    /// An array, a string or bytes.
    Length(usize),
}

impl Sample {
    pub fn as_int(&self) -> Option<i128> {
        match self {
            Sample::Int(value) => Some(*value),
            _ => None,
        }
    }
}

pub(crate) fn read(
    encoder: &mut Encoder,
    solver: &mut dyn Solver,
    terms: &[Term],
) -> Result<Vec<Sample>, SolverError> {
    let values: Vec<Vec<smt::Term>> = terms.iter().map(|term| encoder.closed_value(term)).collect();
    if terms.iter().all(|term| term.ty.is(TypeId::INT)) {
        return Ok(solver.values(&encoder.terms, &values.concat())?.iter().map(scalar).collect());
    }
    let mut reader = Reader { encoder, solver, nodes: 0 };
    terms
        .iter()
        .zip(values)
        .map(|(term, leaves)| reader.value(&term.ty, &mut leaves.into_iter()))
        .collect()
}

struct Reader<'r, 'a> {
    encoder: &'r mut Encoder<'a>,
    solver: &'r mut dyn Solver,
    nodes: u32,
}

impl Reader<'_, '_> {
    fn value(
        &mut self,
        ty: &Type,
        leaves: &mut dyn Iterator<Item = smt::Term>,
    ) -> Result<Sample, SolverError> {
        if let Type::Tuple(parts) = ty {
            return parts
                .iter()
                .map(|part| self.value(part, leaves))
                .collect::<Result<_, _>>()
                .map(Sample::Tuple);
        }
        let Some(leaf) = leaves.next() else { return Ok(Sample::Any) };
        if [TypeId::ARRAY, TypeId::STRING, TypeId::BYTES].iter().any(|id| ty.is(*id)) {
            let length = self.encoder.length(leaf);
            return Ok(match scalar(&self.solver.value(&self.encoder.terms, length)?) {
                Sample::Int(length) => usize::try_from(length).map_or(Sample::Any, Sample::Length),
                _ => Sample::Any,
            });
        }
        let program = self.encoder.theory.program;
        let constructors = program.constructors_of(ty);
        if constructors.is_empty() && ty.as_arrow().is_none() && !ty.is(TypeId::CHAR) {
            return Ok(scalar(&self.solver.value(&self.encoder.terms, leaf)?));
        }
        self.nodes += 1;
        if self.nodes > MOST_NODES {
            return Ok(Sample::Any);
        }
        let tests: Vec<smt::Term> =
            constructors.iter().map(|id| self.encoder.test(leaf, *id)).collect();
        let built =
            self.solver.values(&self.encoder.terms, &tests)?.iter().position(Value::is_true);
        let Some(id) = built.map(|position| constructors[position]) else { return Ok(Sample::Any) };
        let fields = program.field_types(id, ty).into_iter().enumerate().map(|(index, ty)| {
            if program.constructor(id).fields[index].mutable {
                return Ok(Sample::Any);
            }
            let leaves = self.encoder.select(leaf, id, index);
            self.value(&ty, &mut leaves.into_iter())
        });
        Ok(Sample::Construct(id, fields.collect::<Result<_, _>>()?))
    }
}

fn scalar(value: &Value) -> Sample {
    match value {
        Value::Bool(value) => Sample::Bool(*value),
        Value::Int(value) => i128::try_from(value).map_or(Sample::Any, Sample::Int),
        Value::Element(rank) => Sample::Element(*rank),
    }
}
