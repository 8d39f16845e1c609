//! Facts from text outside the program.

use std::sync::Arc;

use crate::check;
use crate::definitions::Meaning;
use crate::error::{Error, ErrorKind, Outcome, Place, count};
use crate::eval::{Context, Machine};
use crate::ir::RelationId;
use crate::syntax::{Term, TermKind, parse_term};
use crate::threads::share_out;
use crate::types::{Type, TypeId};
use crate::value::Value;

/// Starting threads pays for a file of this many bytes.
const PARALLEL_TEXT: usize = 1 << 17;

/// The rows of a file, end to end. Blank lines are skipped, unless the relation has no columns.
pub fn tab_separated(
    context: &mut Context,
    relation: RelationId,
    text: &str,
) -> Outcome<Vec<Value>> {
    let definition = context.defs.relations[relation].clone();
    let place = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Place { part: 0, start: start as u32, end: (start + part.len()) as u32 }
    };
    let body = text.trim_start_matches('\u{feff}');
    if let Some(rows) = plain_rows(context, &definition.columns, body) {
        return Ok(rows);
    }
    let mut rows = vec![];
    for line in body.split_terminator(['\n', '\r']) {
        if line.trim_ascii().is_empty() {
            rows.extend(definition.columns.is_empty().then_some(Value::UNIT));
            continue;
        }
        let line = line.trim_ascii_end();
        let found = cells(line).count();
        if found != definition.arity {
            let (name, wanted) = (&definition.name, count(definition.arity, "column"));
            let message = format!("`{name}` has {wanted}, but this line has {found}");
            let error = Error::at(ErrorKind::Input, place(line), message);
            return Err(error.note("columns are separated by one tab"));
        }
        for (cell, ty) in cells(line).zip(&definition.columns) {
            let value = simple(context, cell, ty).map_or_else(|| general(context, cell, ty), Ok);
            rows.push(value.map_err(|fault| {
                let (name, wanted) = (&definition.name, context.defs.show(ty));
                let message = format!("this column of `{name}` is `{wanted}`: {}", fault.message);
                let error = Error::at(ErrorKind::Input, place(cell), message);
                let is_bare = ty.head() == Some(TypeId::STRING) && !cell.contains('"');
                if is_bare { error.note("a string is written in double quotes") } else { error }
            })?);
        }
    }
    Ok(rows)
}

/// Reads a large file on all the run's threads, unless it has a fault or a cell that needs the parser.
fn plain_rows(context: &Context, columns: &[Type], mut text: &str) -> Option<Vec<Value>> {
    if context.threads == 1 || text.len() < PARALLEL_TEXT || columns.is_empty() {
        return None;
    }
    let mut parts = Vec::new();
    for left in (1..=context.threads).rev() {
        let share = text.len() / left;
        let line_end = text.as_bytes()[share..].iter().position(|byte| *byte == b'\n');
        let (part, rest) = text.split_at(line_end.map_or(text.len(), |at| share + at));
        parts.push((part, None));
        text = rest;
    }
    let read = |part: &str| {
        let mut rows = Vec::new();
        for line in part.split(['\n', '\r']).filter(|line| !line.is_empty()) {
            let mut cells = cells(line);
            for ty in columns {
                rows.push(simple(context, cells.next()?, ty)?);
            }
            cells.next().is_none().then_some(())?;
        }
        Some(rows)
    };
    share_out(parts.iter_mut(), true, |(part, rows)| *rows = read(part));
    Some(parts.into_iter().map(|(_, rows)| rows).collect::<Option<Vec<_>>>()?.concat())
}

/// One fact, with or without its full stop. An error has no place.
pub fn fact(context: &mut Context, text: &str) -> Outcome<(RelationId, Vec<Value>)> {
    let fail = |why: &str| Error::new(ErrorKind::Input, format!("`{text}` is not a fact: {why}"));
    let text = text.trim();
    let term =
        parse_term(text.strip_suffix('.').unwrap_or(text), 0).map_err(|it| fail(&it.message))?;
    let TermKind::Apply(atom) = &term.kind else { return Err(fail("write it as in `edge(1, 2)`")) };
    let Some(Meaning::Relation(relation)) = context.defs.meaning(atom.name) else {
        return Err(fail(&format!("there is no relation `{}`", atom.name)));
    };
    let columns = context.defs.relations[relation].columns.clone();
    if columns.len() != atom.args.len() {
        return Err(fail(&format!("`{}` has {}", atom.name, count(columns.len(), "column"))));
    }
    let row = atom.args.iter().zip(&columns).map(|(arg, ty)| value(context, arg, ty));
    let row = row.collect::<Outcome<Vec<_>>>().map_err(|error| fail(&error.message))?;
    Ok((relation, if row.is_empty() { vec![Value::UNIT] } else { row }))
}

/// A tab within a string does not end a cell.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    let (mut in_string, mut escaped) = (false, false);
    line.split(move |c| {
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        c == '\t' && !in_string
    })
}

/// Most cells need no parser.
fn simple(context: &Context, cell: &str, ty: &Type) -> Option<Value> {
    match (ty.head()?, ty.args()) {
        (TypeId::BV, [Type::Number(32)]) => Some(context.store.i32(cell.parse().ok()?)),
        (TypeId::STRING, _) => {
            let text = cell.strip_prefix('"')?.strip_suffix('"')?;
            (!text.contains(['"', '\\'])).then(|| context.store.string(text))
        }
        _ => None,
    }
}

fn general(context: &mut Context, cell: &str, ty: &Type) -> Outcome<Value> {
    value(context, &parse_term(cell, 0)?, ty)
}

/// A formula may need constructors that the program never used, so the run gets its own definitions.
fn value(context: &mut Context, term: &Term<'_>, ty: &Type) -> Outcome<Value> {
    let defs = Arc::make_mut(&mut context.defs);
    let sizes = (defs.relations.len(), defs.functions.len(), defs.set_rules.len());
    let checked = check::closed_term(term, ty, defs, &context.store);
    defs.relations.truncate(sizes.0);
    defs.functions.truncate(sizes.1);
    defs.set_rules.truncate(sizes.2);
    let (expr, frame) = checked?;
    if expr.any(&mut |part| part.reads_program()) {
        let message = "only values and built-in functions can be written here";
        return Err(Error::new(ErrorKind::Input, message));
    }
    let mut machine = Machine::new(context, &[]);
    machine.start_frame(frame);
    machine.eval(&expr)
}
