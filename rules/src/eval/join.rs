//! Nested loops over the steps of a join.

use super::Machine;
use crate::error::Outcome;
use crate::ir::RelationId;
use crate::plan::{Join, Operand, Scan, Source, Step};
use crate::stack::deeper;
use crate::table::Table;
use crate::value::Value;

impl<'m> Machine<'m> {
    /// Calls `found` for each way to satisfy the body, with the variables in the first frame.
    /// `first` has the rows for the first step, if they have been chosen already.
    pub fn join(
        &mut self,
        join: &Join,
        tables: &'m [Table],
        first: Option<&[Value]>,
        found: &mut impl FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        self.start_frame(join.frame);
        join.captured.iter().for_each(|(slot, value)| self.stack[*slot] = *value);
        match (first, &join.steps[..]) {
            (Some(rows), [Step::Scan(scan), rest @ ..]) => {
                self.scan(scan, rows, rest, tables, found)
            }
            (_, steps) => self.steps(steps, tables, found),
        }
    }

    fn steps(
        &mut self,
        mut steps: &[Step],
        tables: &'m [Table],
        found: &mut impl FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut buffer = Key::default();
        while let [step, rest @ ..] = steps {
            steps = rest;
            let holds = match step {
                Step::Match(expr, pattern) => {
                    let value = self.eval(expr)?;
                    self.matches(pattern, value)?
                }
                Step::Absent { relation, source, key, values } => {
                    let values = buffer.fill(values, &self.stack);
                    let table = self.table(*relation, *source, tables)?;
                    table.is_none_or(|table| table.matching(*key, values, false).is_empty())
                }
                Step::Scan(scan) => {
                    let values = buffer.fill(&scan.values, &self.stack);
                    let Some(table) = self.table(scan.relation, scan.source, tables)? else {
                        return Ok(());
                    };
                    let rows = table.matching(scan.key, values, scan.source == Source::Old);
                    if rows.is_empty() || scan.binds.is_empty() && scan.checks.is_empty() {
                        !rows.is_empty()
                    } else if rest.len() % 16 == 15 {
                        return deeper(|| self.scan(scan, rows, rest, tables, found));
                    } else {
                        return self.scan(scan, rows, rest, tables, found);
                    }
                }
            };
            if !holds {
                return Ok(());
            }
        }
        found(self)
    }

    #[inline]
    fn scan(
        &mut self,
        scan: &Scan,
        mut rows: &[Value],
        rest: &[Step],
        tables: &'m [Table],
        found: &mut impl FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        self.spend(rows.len())?;
        while let Some((row, later)) = rows.split_at_checked(scan.width) {
            rows = later;
            for &(column, slot) in &scan.binds {
                self.stack[slot] = row[column];
            }
            if !scan
                .checks
                .iter()
                .all(|(column, wanted)| row[*column] == read(*wanted, &self.stack))
            {
                continue;
            }
            match rest {
                [] => found(self)?,
                _ => self.steps(rest, tables, found)?,
            }
            if scan.binds.is_empty() {
                // Any other row would give the same answers.
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn table(
        &mut self,
        id: RelationId,
        source: Source,
        own: &'m [Table],
    ) -> Outcome<Option<&'m Table>> {
        Ok(match source {
            Source::All | Source::Old => Some(&own[id]),
            Source::Outer => Some(&self.top[id]),
            Source::Set(slot) => self.tables_of(self.stack[slot])?.table(id),
        })
    }
}

/// Room for the values of a key.
struct Key {
    short: [Value; 4],
    long: Vec<Value>,
}

impl Default for Key {
    fn default() -> Self {
        Self { short: [Value::VACANT; 4], long: vec![] }
    }
}

impl Key {
    #[inline(always)]
    fn fill(&mut self, operands: &[Operand], frame: &[Value]) -> &[Value] {
        let values = match self.short.get_mut(..operands.len()) {
            Some(values) => values,
            None => {
                self.long.resize(operands.len(), Value::VACANT);
                &mut self.long[..]
            }
        };
        values.iter_mut().zip(operands).for_each(|(value, it)| *value = read(*it, frame));
        values
    }
}

#[inline(always)]
fn read(operand: Operand, frame: &[Value]) -> Value {
    match operand {
        Operand::Constant(value) => value,
        Operand::Slot(slot) => frame[slot],
    }
}
