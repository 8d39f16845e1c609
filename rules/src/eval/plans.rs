//! Joins that are planned again as the tables that they read grow.

use crate::definitions::Definitions;
use crate::plan::{Join, Source, Step, Stratum};
use crate::table::Table;

/// While every table is smaller than this, any order is quicker than choosing one.
const SMALL: usize = 64;

/// For each join of a stratum, its present plan and the scale of the tables that it was made for.
#[derive(Default)]
pub struct Plans(Vec<Option<(Join, u32)>>);

impl Plans {
    pub fn joins<'p>(&'p self, stratum: &'p Stratum) -> impl Iterator<Item = &'p Join> {
        let revised = |number: usize| Some(&self.0.get(number)?.as_ref()?.0);
        stratum.joins.iter().enumerate().map(move |(number, join)| revised(number).unwrap_or(join))
    }

    /// Plans again each join that is about to run, if one of its tables has doubled.
    pub fn revise(
        &mut self,
        defs: &Definitions,
        stratum: &Stratum,
        own: &[Table],
        top: Option<&[Table]>,
        first_round: bool,
    ) {
        let table = |id: usize, source| &top.filter(|_| source == Source::Outer).unwrap_or(own)[id];
        for (number, join) in stratum.joins.iter().enumerate().filter(|(_, it)| it.has_choice()) {
            let mut tables = join.steps.iter().filter_map(|step| match step {
                Step::Scan(scan) => Some(table(scan.relation, scan.source)),
                _ => None,
            });
            let runs = match join.recursive {
                true => tables.next().is_some_and(|delta| !delta.old_and_new().1.is_empty()),
                false => first_round,
            };
            if !runs {
                continue;
            }
            let scale = tables.map(|table| (2 * table.len() / SMALL).max(1).ilog2()).sum();
            if scale > self.0.get(number).and_then(Option::as_ref).map_or(0, |plan| plan.1) {
                let fanout = |id, source, key| table(id, source).fanout(key);
                self.0.resize_with(stratum.joins.len(), || None);
                self.0[number] = join.replanned(defs, &fanout).map(|join| (join, scale));
            }
        }
    }
}
