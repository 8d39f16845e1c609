//! Whether cases cover every value.

use catalyst_frontend::core::{ConstructorId, Literal, Program, TypeKind};

/// Bounds the search, which can be exponential.
const STEPS: u32 = 100_000;

/// A pattern without its names. One with no head matches anything.
#[derive(Clone, Default)]
pub struct Shape {
    pub head: Option<Head>,
    pub parts: Vec<Shape>,
}

#[derive(Clone, PartialEq)]
pub enum Head {
    Constructor(ConstructorId),
    Tuple(usize),
    Literal(Literal),
}

/// A value that no case matches, as a pattern. It is `_` if the cases are too many to tell.
pub fn missing<'a>(program: &Program, cases: impl Iterator<Item = &'a Shape>) -> Option<String> {
    let rows: Vec<Vec<Shape>> = cases.map(|case| vec![case.clone()]).collect();
    Search { program, steps: STEPS }.uncovered(&rows, 1).map(|mut values| values.remove(0))
}

struct Search<'a> {
    program: &'a Program,
    steps: u32,
}

impl Search<'_> {
    /// `width` values that no row matches.
    fn uncovered(&mut self, rows: &[Vec<Shape>], width: usize) -> Option<Vec<String>> {
        if rows.iter().any(|row| row.iter().all(|shape| shape.head.is_none())) {
            return None;
        }
        if rows.is_empty() || self.steps == 0 {
            return Some(vec!["_".into(); width]);
        }
        self.steps -= 1;
        let heads =
            rows.iter().find_map(|row| row[0].head.as_ref()).and_then(|one| self.all_like(one));
        let Some(heads) = heads else {
            let mut values = self.uncovered(&specialised(rows, None, 0), width - 1)?;
            values.insert(0, "_".into());
            return Some(values);
        };
        heads.iter().find_map(|head| {
            let arity = match head {
                Head::Constructor(id) => self.program.constructor(*id).fields.len(),
                Head::Tuple(arity) => *arity,
                Head::Literal(_) => 0,
            };
            let mut values =
                self.uncovered(&specialised(rows, Some(head), arity), width - 1 + arity)?;
            let parts: Vec<String> = values.drain(..arity).collect();
            values.insert(0, self.show(head, &parts));
            Some(values)
        })
    }

    /// Every head of the same type, if there are few.
    fn all_like(&self, head: &Head) -> Option<Vec<Head>> {
        match head {
            Head::Tuple(_) => Some(vec![head.clone()]),
            Head::Literal(Literal::Bool(_)) => {
                Some([true, false].map(|truth| Head::Literal(Literal::Bool(truth))).into())
            }
            Head::Literal(_) => None,
            Head::Constructor(id) => {
                match &self.program.type_def(self.program.constructor(*id).owner).kind {
                    TypeKind::Data(all) => {
                        Some(all.iter().copied().map(Head::Constructor).collect())
                    }
                    _ => None,
                }
            }
        }
    }

    fn show(&self, head: &Head, parts: &[String]) -> String {
        let constructor = match head {
            Head::Literal(truth) => return (*truth == Literal::Bool(true)).to_string(),
            Head::Tuple(_) => return format!("({})", parts.join(", ")),
            Head::Constructor(ConstructorId::NIL) => return "[]".into(),
            Head::Constructor(ConstructorId::CONS) => return format!("({})", parts.join(" :: ")),
            Head::Constructor(id) => self.program.constructor(*id),
        };
        let named = constructor.fields.iter().zip(parts);
        let named =
            named.filter_map(|(field, part)| Some(format!("{} = {part}", field.name.as_ref()?)));
        let (name, record) = (&constructor.name, named.collect::<Vec<_>>().join("; "));
        match parts {
            [] => name.to_string(),
            _ if constructor.is_record => format!("{{{record}}}"),
            _ if parts.iter().all(|part| part == "_") => format!("({name} _)"),
            _ if record.is_empty() => format!("({name} ({}))", parts.join(", ")),
            _ => format!("({name} {{{record}}})"),
        }
    }
}

/// The rows that match a value with this head, with its parts in place of their first column.
fn specialised(rows: &[Vec<Shape>], head: Option<&Head>, arity: usize) -> Vec<Vec<Shape>> {
    let row = |row: &Vec<Shape>| {
        let parts = match &row[0].head {
            None => vec![Shape::default(); arity],
            own if own.as_ref() == head => row[0].parts.clone(),
            _ => return None,
        };
        Some([&parts, &row[1..]].concat())
    };
    rows.iter().filter_map(row).collect()
}
