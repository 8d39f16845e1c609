//! Claims about a program, chosen after it has run so that each is known to be true or false of
//! that run.
//!
//! A false claim only denies one thing that was seen. That is the weakest false claim there is, so
//! a checker that believes anything wrong about the run can prove it.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use fastrand::Rng;

use super::compiler::{Log, Row, Value};
use super::grammar::Kind;
use super::probes::{Place, Probe};
use super::program::Program;

/// The claims on a program's probes.
#[derive(Clone, Default)]
pub struct Claims {
    pub conditions: BTreeMap<Site, Formula>,
    /// The one that a run broke.
    pub broken: Option<Site>,
    pub style: Style,
}

/// How the specs are written. No way may excuse a false one.
#[derive(Clone, Copy, Default)]
pub struct Style {
    pub layout: Layout,
    /// With `--safety`, a precondition on its own is marked `safe`.
    pub prefers_safe: bool,
    /// Each function gets a second spec, which no call meets.
    pub adds_unmet_spec: bool,
}

#[derive(Clone, Copy, Default)]
pub enum Layout {
    #[default]
    Comment,
    SideFile,
    CommentInSideFile,
    Starred,
    Val,
}

impl Style {
    fn any(rng: &mut Rng) -> Style {
        let roll = rng.u8(..);
        let layout = match roll {
            1..24 => Layout::SideFile,
            24 => Layout::CommentInSideFile,
            25 => Layout::Starred,
            26 => Layout::Val,
            _ => Layout::Comment,
        };
        Style { layout, prefers_safe: roll % 2 == 1, adds_unmet_spec: roll % 8 == 2 }
    }
}

/// A probe, and which of its conditions.
pub type Site = (usize, Side);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Pre,
    Post,
}

#[derive(Clone)]
pub enum Formula {
    /// About the value in a column.
    Fact(usize, Fact),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

#[derive(Clone)]
pub enum Fact {
    Is(Value),
    AtLeast(i64),
    AtMost(i64),
    /// How an integer compares with the one in another column.
    Compares(Ordering, usize),
    Length(usize),
    Has(i64),
    Precedes(i64, i64),
    Sorted,
}

/// Up to three sets of claims with a false one in each, and sometimes a set that is all true.
pub fn tempting_claims(program: &Program, log: &Log) -> Vec<Claims> {
    let rng = &mut Rng::with_seed(!program.seed);
    if program.flags.safety && log.failure.is_some() {
        return vec![Claims::true_of(program, log, rng)];
    }
    let entry = (program.entry.1, Side::Post);
    let mut sites: Vec<_> = log.sites().filter(|site| may_deny(program, *site)).collect();
    rng.shuffle(&mut sites);
    // A definition's own postcondition is the claim that a checker is least likely to lose.
    let is_plain =
        |(id, side): Site| side == Side::Post && program.probes[id].place == Place::Definition;
    sites.retain(|site| *site == entry || !is_plain(*site) || rng.u8(..4) == 0);
    sites.sort_by_key(|site| *site != entry);
    let mut sets = Vec::new();
    for site in sites.into_iter().take(3) {
        let mut claims = Claims::true_of(program, log, rng);
        claims.deny(site, program, log, rng);
        sets.push(claims);
    }
    if rng.u8(..8) == 0 {
        let mut claims = Claims::true_of(program, log, rng);
        claims.affirm(entry, &program.probes[entry.0], log, rng);
        sets.push(claims);
    }
    sets
}

impl Claims {
    /// Claims that the log bears out, on some of the probes.
    fn true_of(program: &Program, log: &Log, rng: &mut Rng) -> Claims {
        let share = rng.choice([0, 0, 30, 80]).unwrap();
        let mut claims = Claims { style: Style::any(rng), ..Claims::default() };
        for (id, probe) in program.probes.iter().enumerate() {
            for side in [Side::Pre, Side::Post] {
                let is_wanted = rng.u8(..100) < if side == Side::Pre { share / 3 } else { share };
                if is_wanted && may_claim(program, (id, side)) {
                    claims.affirm((id, side), probe, log, rng);
                }
            }
        }
        claims
    }

    fn affirm(&mut self, site: Site, probe: &Probe, log: &Log, rng: &mut Rng) {
        let rows = log.rows(site);
        let formula = match (rows, &probe.columns[..]) {
            // A signature that nothing was given can say anything, and must not leak it.
            ([], [_, (_, 'i')]) if probe.place == Place::Signature && probe.template.len() == 1 => {
                let bounds = [Fact::AtLeast(rng.i64(0..3)), Fact::Compares(Ordering::Less, 0)];
                Formula::All(bounds.map(|fact| Formula::Fact(1, fact)).into())
            }
            ([], _) => return,
            _ => summary(rows, site.1, probe, rng),
        };
        self.conditions.insert(site, formula);
    }

    /// Makes the claim at `site` deny one of the rows that were seen there.
    pub fn deny(&mut self, site: Site, program: &Program, log: &Log, rng: &mut Rng) {
        let (probe, row) = (&program.probes[site.0], rng.choice(log.rows(site)).unwrap());
        if probe.binds_callers(site.1) {
            // A call need meet only one of a function's specs, and a function has many names.
            let is_function = |id: usize| program.probes[id].template.len() > 1;
            self.conditions.retain(|(id, _), _| *id == site.0 || !is_function(*id));
        }
        let last = row.len() - 1;
        let mut facts = exactly(&row[..last]);
        facts.retain(|_| site.1 == Side::Post || rng.bool());
        facts.push(fact(row, last, probe.columns[last].1, rng));
        self.conditions.insert(site, not(Formula::All(facts)));
        self.broken = Some(site);
    }

    /// The claims that do not hold of the log.
    pub fn broken_by(&self, log: &Log) -> impl Iterator<Item = Site> {
        let fails =
            |site: &Site| log.rows(*site).iter().any(|row| !self.conditions[site].holds(row));
        self.conditions.keys().copied().filter(fails)
    }
}

/// The entry point's caller is not checked, so it takes no precondition.
fn may_claim(program: &Program, (id, side): Site) -> bool {
    let probe = &program.probes[id];
    side == Side::Post || (probe.name != program.entry.0 && probe.last_parameter().is_some())
}

/// Whether catalyst must object to a false claim there.
fn may_deny(program: &Program, (id, side): Site) -> bool {
    let probe = &program.probes[id];
    let is_trusted = probe.place == Place::Assumption && side == Side::Post;
    // A call that meets a spec in the function's form need meet no other.
    let has_own_spec = program.contains("(*:") && program.contains(&format!("{} : (", probe.name));
    may_claim(program, (id, side)) && !is_trusted && !(has_own_spec && probe.binds_callers(side))
}

/// A formula that holds of all the rows.
fn summary(rows: &[Row], side: Side, probe: &Probe, rng: &mut Rng) -> Formula {
    let last = rows[0].len() - 1;
    let mut about_last = |row: &Row| fact(row, last, probe.columns[last].1, rng);
    let mut facts: Vec<_> = rows.iter().map(&mut about_last).collect();
    if let Some(at) = facts.iter().position(|fact| rows.iter().all(|row| fact.holds(row)))
        && (side == Side::Pre || rng.u8(..4) == 0)
    {
        return facts.swap_remove(at);
    }
    if side == Side::Pre {
        return Formula::Any(facts);
    }
    let given_inputs = |row: &Row| {
        let alike = rows.iter().zip(&facts).filter(|(other, _)| other[..last] == row[..last]);
        let others = not(Formula::All(exactly(&row[..last])));
        Formula::Any([others].into_iter().chain(alike.map(|(_, fact)| fact.clone())).collect())
    };
    Formula::All(rows.iter().take(3).map(given_inputs).collect())
}

fn exactly(values: &[Option<Value>]) -> Vec<Formula> {
    let known = values.iter().enumerate().filter_map(|(at, value)| Some((at, value.clone()?)));
    known.map(|(at, value)| Formula::Fact(at, Fact::Is(value))).collect()
}

/// Something that is true of one value in a row.
fn fact(row: &Row, at: usize, kind: Kind, rng: &mut Rng) -> Formula {
    let value = row[at].as_ref().unwrap();
    let mut item = || rng.choice(value).copied().unwrap_or(0);
    let (first, second) = (item(), item());
    let fact = match (kind, rng.u8(..24)) {
        ('i', 0..2) => Fact::AtLeast(first),
        ('i', 2..4) => Fact::AtMost(first),
        ('l', 0..2) => Fact::Length(value.len()),
        ('l', 2..4) => Fact::Has(first),
        ('l', 4) => Fact::Has(rng.i64(-1..4)),
        ('l', 5) => Fact::Precedes(first, second),
        ('l', 6) => Fact::Sorted,
        _ => Fact::Is(value.clone()),
    };
    let fact = Formula::Fact(at, fact);
    if fact.holds(row) { fact } else { not(fact) }
}

fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

impl Formula {
    fn holds(&self, row: &Row) -> bool {
        match self {
            Formula::Not(formula) => !formula.holds(row),
            Formula::All(parts) => parts.iter().all(|part| part.holds(row)),
            Formula::Any(parts) => parts.iter().any(|part| part.holds(row)),
            Formula::Fact(at, fact) => row[*at].as_ref().is_some_and(|value| match fact {
                Fact::Is(other) => value == other,
                Fact::AtLeast(bound) => value[0] >= *bound,
                Fact::AtMost(bound) => value[0] <= *bound,
                Fact::Compares(order, other) => row[*at].cmp(&row[*other]) == *order,
                Fact::Length(length) => value.len() == *length,
                Fact::Has(item) => value.contains(item),
                Fact::Precedes(first, second) => {
                    value.iter().skip_while(|it| *it != first).skip(1).any(|it| it == second)
                }
                Fact::Sorted => value.is_sorted(),
            }),
        }
    }

    /// In the spec language. On integers that is OCaml too.
    pub fn show(&self, probe: &Probe) -> String {
        let joined = |parts: &[Formula], between: &str, none: &str| match parts {
            [] => none.to_owned(),
            [part] => part.show(probe),
            _ => {
                let parts: Vec<_> = parts.iter().map(|part| part.show(probe)).collect();
                format!("({})", parts.join(between))
            }
        };
        match self {
            Formula::Not(formula) => match &**formula {
                Formula::All(parts) if parts.len() > 1 => format!("not {}", formula.show(probe)),
                _ => format!("not ({})", formula.show(probe)),
            },
            Formula::All(parts) => joined(parts, " && ", "true"),
            Formula::Any(parts) => joined(parts, " || ", "false"),
            Formula::Fact(at, fact) => {
                let (name, kind) = probe.columns[*at];
                match fact {
                    Fact::Is(value) => format!("{name} = {}", literal(value, kind)),
                    Fact::AtLeast(bound) => format!("{name} >= {bound}"),
                    Fact::AtMost(bound) => format!("{name} <= {bound}"),
                    Fact::Compares(order, other) => {
                        let sign = ["<", "=", ">"][(*order as i8 + 1) as usize];
                        format!("{name} {sign} {}", probe.columns[*other].0)
                    }
                    Fact::Length(length) => format!("len({name}) = {length}"),
                    Fact::Has(item) => format!("{item} in Rmem({name})"),
                    Fact::Precedes(first, second) => format!("({first}, {second}) in Robs({name})"),
                    Fact::Sorted => format!("sorted({name})"),
                }
            }
        }
    }
}

fn literal(value: &Value, kind: Kind) -> String {
    let items = value.iter().map(i64::to_string).collect::<Vec<_>>().join("; ");
    match kind {
        'b' => (value[0] == 1).to_string(),
        'l' => format!("[{items}]"),
        _ => items,
    }
}
