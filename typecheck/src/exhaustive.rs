//! Questions about patterns that need no solver: which case is missing, and which never overlap.

use catalyst_frontend::core::{ConstructorId, Language, Literal, Pattern, PatternKind, Program};

/// A value that none of the patterns matches, written as a pattern.
pub(crate) fn missing_case(
    program: &Program,
    language: Language,
    patterns: &[&Pattern],
) -> Option<String> {
    let rows = patterns.iter().map(|pattern| vec![Some(*pattern)]).collect();
    let mut search = Search { program, language, fuel: 100_000 };
    search.missing(rows, 1).and_then(|mut columns| columns.pop()).map(|case| case.text)
}

/// Whether no value matches both. `false` is always a safe answer.
pub(crate) fn are_disjoint(left: &Pattern, right: &Pattern) -> bool {
    use PatternKind as Kind;
    let any_pair = |ours: &[Pattern], theirs: &[Pattern]| {
        ours.iter().zip(theirs).any(|(a, b)| are_disjoint(a, b))
    };
    match (&left.kind, &right.kind) {
        (Kind::Bind(_, inner), _) => are_disjoint(inner, right),
        (_, Kind::Bind(_, inner)) => are_disjoint(left, inner),
        (Kind::Or(parts), _) => parts.iter().all(|part| are_disjoint(part, right)),
        (_, Kind::Or(parts)) => parts.iter().all(|part| are_disjoint(left, part)),
        (Kind::Literal(a), Kind::Literal(b)) => a != b,
        (Kind::Tuple(a), Kind::Tuple(b)) => any_pair(a, b),
        (Kind::Construct(a, ours), Kind::Construct(b, theirs)) => a != b || any_pair(ours, theirs),
        _ => false,
    }
}

/// The columns still to be matched, last first. `None` matches anything.
type Row<'a> = Vec<Option<&'a Pattern>>;

#[derive(Clone, PartialEq)]
enum Shape {
    Tuple(usize),
    Constructor(ConstructorId),
    Bool(bool),
}

struct Shown {
    text: String,
    is_atomic: bool,
}

struct Search<'a> {
    program: &'a Program,
    language: Language,
    /// The search is exponential at worst. When this runs out, a case may be missing.
    fuel: u32,
}

impl Search<'_> {
    /// Values for the columns, last first, that no row matches.
    fn missing(&mut self, rows: Vec<Row>, width: usize) -> Option<Vec<Shown>> {
        self.fuel = self.fuel.saturating_sub(1);
        if rows.iter().any(|row| row.iter().all(Option::is_none)) {
            return None;
        }
        if rows.is_empty() || self.fuel == 0 {
            return Some((0..width).map(|_| Shown::atom("_")).collect());
        }
        let mut expanded = Vec::new();
        rows.into_iter().for_each(|row| expand(row, &mut expanded));
        let heads: Vec<&Pattern> = expanded.iter().filter_map(|row| row[width - 1]).collect();
        let shapes = heads.first().map_or(Vec::new(), |head| self.shapes(head));
        if shapes.is_empty() {
            let rest =
                expanded.into_iter().filter_map(|mut row| row.pop()?.is_none().then_some(row));
            let mut columns = self.missing(rest.collect(), width - 1)?;
            columns.push(unmatched_literal(&heads));
            return Some(columns);
        }
        shapes.iter().find_map(|shape| {
            let arity = self.arity(shape);
            let rows = expanded.iter().filter_map(|row| specialise(row, shape, arity)).collect();
            let mut columns = self.missing(rows, width - 1 + arity)?;
            let args = columns.drain(width - 1..).rev().collect();
            columns.push(self.show(shape, args));
            Some(columns)
        })
    }

    /// Every shape of the pattern's type, or none if there are too many to list.
    fn shapes(&self, head: &Pattern) -> Vec<Shape> {
        match &head.kind {
            PatternKind::Tuple(parts) => vec![Shape::Tuple(parts.len())],
            PatternKind::Literal(Literal::Bool(_)) => vec![Shape::Bool(false), Shape::Bool(true)],
            PatternKind::Construct(..) => self
                .program
                .constructors_of(&head.ty)
                .iter()
                .map(|id| Shape::Constructor(*id))
                .collect(),
            _ => Vec::new(),
        }
    }

    fn arity(&self, shape: &Shape) -> usize {
        match shape {
            Shape::Tuple(arity) => *arity,
            Shape::Constructor(id) => self.program.constructor(*id).fields.len(),
            Shape::Bool(_) => 0,
        }
    }

    fn show(&self, shape: &Shape, args: Vec<Shown>) -> Shown {
        let list = || args.iter().map(|arg| &*arg.text).collect::<Vec<_>>().join(", ");
        let id = match shape {
            Shape::Bool(value) => return Shown::atom(value.to_string()),
            Shape::Tuple(_) => return Shown::atom(format!("({})", list())),
            Shape::Constructor(id) => *id,
        };
        let constructor = self.program.constructor(id);
        let names = constructor.fields.iter().filter_map(|field| field.name.as_ref());
        let fields: Vec<String> =
            names.zip(&args).map(|(name, arg)| format!("{name} = {}", arg.text)).collect();
        let (name, is_sml) =
            (self.program.constructor_name(id, self.language), self.language == Language::Sml);
        let record = format!("{{ {} }}", fields.join(if is_sml { ", " } else { "; " }));
        let text = match &args[..] {
            [only] if is_sml && id == ConstructorId::REF => format!("ref {}", only.operand()),
            _ if constructor.is_record => return Shown::atom(record),
            [] => return Shown::atom(name),
            [head, tail] if id == ConstructorId::CONS => {
                format!("{} :: {}", head.operand(), tail.text)
            }
            _ if !fields.is_empty() => format!("{name} {record}"),
            [only] => format!("{name} {}", only.operand()),
            _ => format!("{name} ({})", list()),
        };
        Shown { text, is_atomic: false }
    }
}

impl Shown {
    fn atom(text: impl Into<String>) -> Shown {
        Shown { text: text.into(), is_atomic: true }
    }

    fn operand(&self) -> String {
        if self.is_atomic { self.text.clone() } else { format!("({})", self.text) }
    }
}

/// Strips names and splits alternatives in the row's first column.
fn expand<'a>(mut row: Row<'a>, rows: &mut Vec<Row<'a>>) {
    let last = row.len() - 1;
    match row[last].map(|pattern| &pattern.kind) {
        Some(PatternKind::Any) => {
            row[last] = None;
            rows.push(row);
        }
        Some(PatternKind::Bind(_, inner) | PatternKind::Lazy(inner)) => {
            row[last] = Some(inner);
            expand(row, rows);
        }
        Some(PatternKind::Or(parts)) => parts.iter().for_each(|part| {
            row[last] = Some(part);
            expand(row.clone(), rows);
        }),
        _ => rows.push(row),
    }
}

fn specialise<'a>(row: &Row<'a>, shape: &Shape, arity: usize) -> Option<Row<'a>> {
    let (head, rest) = row.split_last()?;
    let parts: &[Pattern] = match (head.map(|pattern| &pattern.kind), shape) {
        (None, _) => return Some(rest.iter().copied().chain(vec![None; arity]).collect()),
        (Some(PatternKind::Tuple(parts)), Shape::Tuple(_)) if parts.len() == arity => parts,
        (Some(PatternKind::Construct(id, parts)), Shape::Constructor(wanted)) if id == wanted => {
            parts
        }
        (Some(PatternKind::Literal(Literal::Bool(value))), Shape::Bool(wanted))
            if value == wanted =>
        {
            &[]
        }
        _ => return None,
    };
    Some(rest.iter().copied().chain(parts.iter().rev().map(Some)).collect())
}

fn unmatched_literal(heads: &[&Pattern]) -> Shown {
    let integers: Vec<i128> = heads
        .iter()
        .filter_map(|head| match head.kind {
            PatternKind::Literal(Literal::Int(value)) => Some(value),
            _ => None,
        })
        .collect();
    match (0..).find(|value| !integers.contains(value)) {
        Some(value) if !integers.is_empty() => Shown::atom(value.to_string()),
        _ => Shown::atom("_"),
    }
}
