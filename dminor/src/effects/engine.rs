//! Runs the rules of termination and purity.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use catalyst_rules::{Program, Source, Term};

use crate::Error;

/// Arguments that change places can make exponentially many size-change graphs.
const MOST_GRAPHS: usize = 3000;

static RULES: LazyLock<Result<Program, catalyst_rules::Error>> = LazyLock::new(|| {
    Program::load(&[
        Source::new("termination.flg", include_str!("termination.flg")),
        Source::new("purity.flg", include_str!("purity.flg")),
    ])
});

/// The rows of the input relations, which the rules describe.
#[derive(Default)]
pub struct Facts {
    pub calls: Vec<(i32, i32, BTreeMap<[i32; 2], bool>)>,
    pub may_vary: Vec<[i32; 2]>,
    pub recursion: Vec<[i32; 2]>,
    pub uses: Vec<[i32; 3]>,
    pub known_impure: Vec<[i32; 1]>,
    pub inside: Vec<[i32; 2]>,
}

/// Each impure region, with each cause.
pub fn impure(facts: &Facts) -> Result<Vec<[i32; 2]>, Error> {
    let rows = RULES
        .as_ref()
        .map_err(ToString::to_string)
        .and_then(|it| derive(it, facts).map_err(|e| e.to_string()));
    let pair = |row: &Vec<Term>| match row[..] {
        [Term::I32(region), Term::I32(cause)] => Some([region, cause]),
        _ => None,
    };
    Ok(rows.map_err(Error::Internal)?.iter().filter_map(pair).collect())
}

fn derive(rules: &Program, facts: &Facts) -> Result<Vec<Vec<Term>>, catalyst_rules::Error> {
    let mut run = rules.run();
    for (caller, callee, arcs) in &facts.calls {
        let arc = |(&[from, to], &strict): (&[i32; 2], &bool)| {
            Term::Constructor("arc".to_owned(), vec![from.into(), to.into(), strict.into()])
        };
        run.add(
            "call",
            &[(*caller).into(), (*callee).into(), Term::List(arcs.iter().map(arc).collect())],
        )?;
    }
    for (relation, width, numbers) in [
        ("may_vary", 2, facts.may_vary.as_flattened()),
        ("recursion", 2, facts.recursion.as_flattened()),
        ("uses", 3, facts.uses.as_flattened()),
        ("known_impure", 1, facts.known_impure.as_flattened()),
        ("inside", 2, facts.inside.as_flattened()),
    ] {
        for row in numbers.chunks(width) {
            run.add(relation, &row.iter().map(|&number| number.into()).collect::<Vec<_>>())?;
        }
    }
    let mut graphs = 0;
    run.function("is_affordable", move |_| {
        graphs += 1;
        Ok(Term::Bool(graphs <= MOST_GRAPHS))
    })?;
    run.finish()?.rows("impure")
}
