//! Makes a program with a wrong verdict small enough to read.

use fastrand::Rng;

use super::claims::Claims;
use super::compiler::Log;
use super::judge::{Wrong, judge};
use super::program::Program;
use super::text;

impl Wrong {
    /// The smallest program with the same fault that is reached by taking parts away.
    pub fn shrunk(mut self) -> Wrong {
        loop {
            let mut smaller = simpler_programs(&self.program);
            smaller.sort_by_key(Program::size);
            let choose = |program: &Program, log: &Log| self.similar_claims(program, log);
            let found = smaller.chunks(12).find_map(|programs| {
                let (wrong, _) = judge(programs, self.search, choose);
                wrong.into_iter().find(|wrong| wrong.fault == self.fault)
            });
            match found {
                Some(wrong) => self = wrong,
                None => return self,
            }
        }
    }

    /// The claims that a changed program still keeps, or none of them, and a new false one.
    fn similar_claims(&self, program: &Program, log: &Log) -> Vec<Claims> {
        let mut kept = self.claims.clone();
        for site in self.claims.broken_by(log) {
            kept.conditions.remove(&site);
        }
        let mut sets = vec![Claims::default(), kept];
        if let Some(site) = self.claims.broken {
            // A watcher outlives the declaration that it logs for.
            if log.rows(site).is_empty() || !program.contains(&text::probe(site.0)) {
                return Vec::new();
            }
            for claims in &mut sets {
                claims.deny(site, program, log, &mut Rng::with_seed(program.size() as u64));
            }
            let mut same = sets[1].clone();
            same.conditions.insert(site, self.claims.conditions[&site].clone());
            sets.push(same);
        }
        sets
    }
}

fn simpler_programs(program: &Program) -> Vec<Program> {
    let mut found = Vec::new();
    for (at, unit) in program.units.iter().enumerate() {
        let mut change = |edit: &dyn Fn(&mut Program)| {
            found.push(program.clone());
            edit(found.last_mut().unwrap());
        };
        if at + 1 < program.units.len() {
            change(&|program| drop(program.units.remove(at)));
        }
        if unit.interface.is_some() {
            change(&|program| program.units[at].interface = None);
        }
        for (range, simpler) in text::simplifications(&unit.code) {
            change(&|program| program.units[at].code.replace_range(range.clone(), simpler));
        }
    }
    found
}
