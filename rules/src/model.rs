//! The result of a run.

use crate::error::Error;
use crate::eval::Context;
use crate::ir::RelationId;
use crate::print::Printer;
use crate::program::Program;
use crate::table::Table;
use crate::term::Term;
use crate::value::Value;
use crate::why::{Derivation, derive};

/// All the facts of a finished run. A top-down relation has at least those that were demanded.
pub struct Model<'p> {
    pub(crate) program: &'p Program,
    pub(crate) context: Context,
    pub(crate) tables: Vec<Table>,
}

impl Model<'_> {
    pub fn size(&self, relation: &str) -> Result<usize, Error> {
        Ok(self.tables[self.program.relation(relation)?].len())
    }

    /// The relation's rows, in the order of their values.
    pub fn rows(&self, relation: &str) -> Result<Vec<Vec<Term>>, Error> {
        Ok(self.rows_of(self.program.relation(relation)?))
    }

    /// The relation's facts as text, such as `edge(1, "a")`, in the order of that text.
    pub fn facts(&self, relation: &str) -> Result<Vec<String>, Error> {
        Ok(self.lines(self.program.relation(relation)?, Printer::fact))
    }

    /// The relation as sorted lines of tab-separated terms, which [`crate::Run::add_tsv`] reads.
    pub fn tsv(&self, relation: &str) -> Result<String, Error> {
        let lines = self.lines(self.program.relation(relation)?, Printer::tab_separated);
        Ok(lines.iter().flat_map(|line| [line, "\n"]).collect())
    }

    /// [`Model::rows`] for the facts that match the query. Empty if there is no query.
    pub fn query_rows(&self) -> Vec<Vec<Term>> {
        self.program.query.map_or(vec![], |id| self.rows_of(id))
    }

    /// [`Model::facts`] for the facts that match the query. Empty if there is no query.
    pub fn query_facts(&self) -> Vec<String> {
        self.program.query.map_or(vec![], |id| self.lines(id, Printer::fact))
    }

    /// How a fact, written as in a program, was derived. None if it was not.
    pub fn why(&mut self, fact: &str) -> Result<Option<Derivation>, Error> {
        let (relation, row) = crate::read::fact(&mut self.context, fact)?;
        let holds = self.tables[relation].contains(&row);
        Ok(holds.then(|| derive(self, relation, &row)).transpose()?)
    }

    fn rows_of(&self, id: RelationId) -> Vec<Vec<Term>> {
        let arity = self.context.defs.relations[id].arity;
        let mut rows: Vec<_> = self.tables[id].rows().collect();
        rows.sort_unstable_by(|a, b| self.context.store.compare_rows(a, b));
        let terms =
            |row: &[Value]| row[..arity].iter().map(|it| Term::of(&self.context, *it)).collect();
        rows.into_iter().map(terms).collect()
    }

    fn lines<'m>(
        &'m self,
        id: RelationId,
        show: fn(Printer<'m>, RelationId, &[Value]) -> String,
    ) -> Vec<String> {
        let rows = self.tables[id].rows();
        let mut lines: Vec<_> =
            rows.map(|row| show(Printer::new(&self.context), id, row)).collect();
        lines.sort_unstable();
        lines
    }
}
