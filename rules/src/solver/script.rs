//! Formulas as SMT-LIB text. Shared subterms are written once, with `let`.

use catalyst_smt::{numeral, string_literal};
use rustc_hash::FxHashMap;

use super::sorts::Sorts;
use super::{Query, argument_sorts, truth};
use crate::definitions::{Constructor, Role};
use crate::error::{Error, ErrorKind, Outcome};
use crate::eval::Context;
use crate::ir::Symbol;
use crate::stack::deeper;
use crate::types::Type;
use crate::value::{Node, Value, View};

pub struct Script<'c> {
    context: &'c Context,
    pub text: String,
    pub sorts: Sorts<'c>,
    /// The variable at position `n` is named `vn`.
    pub variables: Vec<(Value, Type)>,
    names: FxHashMap<Value, String>,
    functions: FxHashMap<Symbol, String>,
    /// How many names `let` has bound.
    bound: usize,
}

/// The terms directly under one binder. A term under another may have other variables in scope.
#[derive(Default)]
struct Scope {
    /// Whether terms are written in place, as a quantifier's patterns must be.
    inline: bool,
    known: FxHashMap<(Value, Type), Text>,
    /// The bindings of each nested `let`. Each uses names from those before it.
    levels: Vec<String>,
}

/// A term, and how many levels of `let` it must be within.
type Text = (String, usize);

impl<'c> Script<'c> {
    pub fn new(context: &'c Context, query: &Query) -> Outcome<Self> {
        let (text, variables, names, functions) = Default::default();
        let sorts = Sorts::new(&context.defs);
        let mut script = Self { context, text, sorts, variables, names, functions, bound: 0 };
        let parts = query.formulas.iter().map(|formula| script.closed(*formula, &truth()));
        let all = format!("(and true true {})", parts.collect::<Outcome<Vec<_>>>()?.join(" "));
        let goal = if query.negated { format!("(not {all})") } else { all };
        script.text = format!("{}{}(assert {goal})\n", script.sorts.declarations(), script.text);
        Ok(script)
    }

    /// A term with its own `let`s around it.
    fn closed(&mut self, value: Value, sort: &Type) -> Outcome<String> {
        let mut scope = Scope::default();
        let (body, _) = self.term(value, sort, &mut scope)?;
        let lets: String = scope.levels.iter().map(|level| format!("(let ({level}) ")).collect();
        Ok(format!("{lets}{body}{}", ")".repeat(scope.levels.len())))
    }

    fn term(&mut self, value: Value, sort: &Type, scope: &mut Scope) -> Outcome<Text> {
        let View::Apply(symbol, args) = self.context.store.view(value) else {
            return Ok((self.literal(value)?, 0));
        };
        let constructor = self.context.defs.constructor(symbol);
        if constructor.role == Role::Variable {
            return Ok((self.variable(value)?.0, 0));
        }
        let key = (value, sort.clone());
        if let Some(text) = scope.known.get(&key) {
            return Ok(text.clone());
        }
        let (text, level) = deeper(|| self.application(symbol, args, sort, scope))?;
        if scope.inline || args.is_empty() {
            return Ok((text, level));
        }
        self.bound += 1;
        let name = format!("t{}", self.bound);
        if scope.levels.len() == level {
            scope.levels.push(String::new());
        }
        scope.levels[level] += &format!("({name} {text})");
        scope.known.insert(key, (name.clone(), level + 1));
        Ok((name, level + 1))
    }

    fn application(
        &mut self,
        symbol: Symbol,
        args: &[Value],
        sort: &Type,
        scope: &mut Scope,
    ) -> Outcome<Text> {
        let constructor = self.context.defs.constructor(symbol);
        let sorts = argument_sorts(constructor, sort);
        let operator = match constructor.role {
            Role::Theory("") => return self.special(constructor, args, &sorts, sort, scope),
            Role::Theory(operator) => operator.to_owned(),
            Role::Uninterpreted => self.function(symbol, &sorts, sort)?,
            Role::Tester(of) => format!("(_ is {})", self.constructor(&sorts[0], of)?),
            Role::Getter(of, index) => format!("{}_{index}", self.constructor(&sorts[0], of)?),
            _ if matches!(symbol, Symbol::TRUE | Symbol::FALSE) => constructor.name.to_string(),
            _ => self.constructor(sort, symbol)?,
        };
        self.apply(operator, args, &sorts, scope)
    }

    fn apply(
        &mut self,
        operator: String,
        args: &[Value],
        sorts: &[Type],
        scope: &mut Scope,
    ) -> Outcome<Text> {
        if args.is_empty() {
            return Ok((operator, 0));
        }
        let (mut text, mut level) = (format!("({operator}"), 0);
        for (arg, sort) in args.iter().zip(sorts) {
            let (arg, within) = self.term(*arg, sort, scope)?;
            text = text + " " + &arg;
            level = level.max(within);
        }
        Ok((text + ")", level))
    }

    /// The constructors whose operator depends on their parameters, or that bind variables.
    fn special(
        &mut self,
        constructor: &Constructor,
        args: &[Value],
        sorts: &[Type],
        sort: &Type,
        scope: &mut Scope,
    ) -> Outcome<Text> {
        let width = |ty: &Type| if let Type::Number(width) = ty { Some(*width) } else { None };
        let widths: Vec<u32> = constructor.params.iter().filter_map(width).collect();
        let operator = match (&*constructor.name, &widths[..]) {
            ("smt_forall", _) => return Ok((self.quantifier("forall", args)?, 0)),
            ("smt_exists", _) => return Ok((self.quantifier("exists", args)?, 0)),
            ("smt_let", _) => {
                let (name, (value, level)) =
                    (self.variable(args[0])?.0, self.term(args[1], &sorts[1], scope)?);
                return Ok((
                    format!("(let (({name} {value})) {})", self.closed(args[2], sort)?),
                    level,
                ));
            }
            ("int_const" | "int_big_const", _) => {
                return Ok((numeral(self.integer(args[0])?), 0));
            }
            ("bv_const" | "bv_big_const", &[k]) => return Ok((bits(self.integer(args[0])?, k), 0)),
            ("bv_extract", _) => {
                format!("(_ extract {} {})", self.integer(args[2])?, self.integer(args[1])?)
            }
            ("bv_to_bv_signed", &[j, k]) if k >= j => format!("(_ sign_extend {})", k - j),
            ("bv_to_bv_unsigned", &[j, k]) if k >= j => format!("(_ zero_extend {})", k - j),
            ("bv_to_bv_signed" | "bv_to_bv_unsigned", &[_, k]) => {
                format!("(_ extract {} 0)", k - 1)
            }
            ("int_to_bv", [k]) => format!("(_ int2bv {k})"),
            ("fp_to_sbv", [.., k]) => format!("(_ fp.to_sbv {k}) RNE"),
            ("fp_to_ubv", [.., k]) => format!("(_ fp.to_ubv {k}) RNE"),
            ("fp_const" | "fp_big_const" | "fp_to_fp" | "bv_to_fp", [.., e, s]) => {
                format!("(_ to_fp {e} {s}) RNE")
            }
            ("array_const", _) => format!("(as const {})", self.sorts.name(sort)?),
            _ => return Err(not_a_formula()),
        };
        self.apply(operator, &args[..1], sorts, scope)
    }

    fn quantifier(&mut self, keyword: &str, args: &[Value]) -> Outcome<String> {
        let (store, mut binders) = (&self.context.store, vec![]);
        for wrapped in store.items(args[0]) {
            let (name, sort) = self.variable(self.unwrap(wrapped)?.0)?;
            let binder = format!("({name} {})", self.sorts.name(&sort)?);
            if !binders.contains(&binder) {
                binders.push(binder);
            }
        }
        let body = self.closed(args[1], &truth())?;
        if binders.is_empty() {
            return Ok(body);
        }
        let mut patterns = String::new();
        for pattern in store.items(args[2]).filter(|pattern| *pattern != Value::NIL) {
            let mut terms = vec![];
            for wrapped in store.items(pattern) {
                let (term, sort) = self.unwrap(wrapped)?;
                terms.push(
                    self.term(term, &sort, &mut Scope { inline: true, ..Scope::default() })?.0,
                );
            }
            patterns += &format!(" :pattern ({})", terms.join(" "));
        }
        let body = if patterns.is_empty() { body } else { format!("(! {body}{patterns})") };
        Ok(format!("({keyword} ({}) {body})", binders.concat()))
    }

    /// The argument of a constructor that has one, and the sort that is its first parameter.
    fn unwrap(&self, value: Value) -> Outcome<(Value, Type)> {
        let View::Apply(symbol, &[inner]) = self.context.store.view(value) else {
            return Err(not_a_formula());
        };
        let sort =
            self.context.defs.constructor(symbol).params.first().ok_or_else(not_a_formula)?;
        Ok((inner, sort.clone()))
    }

    fn variable(&mut self, value: Value) -> Outcome<(String, Type)> {
        let (_, sort) = self.unwrap(value)?;
        if !self.names.contains_key(&value) {
            let name = format!("v{}", self.variables.len());
            self.text += &format!("(declare-fun {name} () {})\n", self.sorts.name(&sort)?);
            self.variables.push((value, sort.clone()));
            self.names.insert(value, name);
        }
        Ok((self.names[&value].clone(), sort))
    }

    fn function(&mut self, symbol: Symbol, args: &[Type], result: &Type) -> Outcome<String> {
        if !self.functions.contains_key(&symbol) {
            let args = args.iter().map(|ty| self.sorts.name(ty)).collect::<Outcome<Vec<_>>>()?;
            let (name, result) = (format!("f{}", symbol.0), self.sorts.name(result)?);
            self.text += &format!("(declare-fun {name} ({}) {result})\n", args.join(" "));
            self.functions.insert(symbol, name);
        }
        Ok(self.functions[&symbol].clone())
    }

    fn constructor(&mut self, ty: &Type, symbol: Symbol) -> Outcome<String> {
        if self.context.defs.variants(ty).is_none() {
            return Err(not_a_formula());
        }
        self.sorts.name(ty)?;
        Ok(self.sorts.constructor(ty, symbol))
    }

    fn integer(&self, value: Value) -> Outcome<i64> {
        match self.context.store.view(value) {
            View::I32(number) => Ok(number.into()),
            View::Other(Node::I64(number)) => Ok(*number),
            _ => Err(not_a_formula()),
        }
    }

    fn literal(&self, value: Value) -> Outcome<String> {
        Ok(match self.context.store.view(value) {
            View::I32(number) => format!("#x{number:08x}"),
            View::Other(Node::I64(number)) => format!("#x{number:016x}"),
            View::Other(Node::F32(bits)) => format!("((_ to_fp 8 24) #x{bits:08x})"),
            View::Other(Node::F64(bits)) => format!("((_ to_fp 11 53) #x{bits:016x})"),
            View::Other(Node::String(text)) => string_literal(text),
            _ => return Err(not_a_formula()),
        })
    }
}

/// The number in two's complement.
fn bits(number: i64, width: u32) -> String {
    let digit = |position: u32| if number >> position.min(63) & 1 == 1 { '1' } else { '0' };
    "#b".chars().chain((0..width).rev().map(digit)).collect()
}

fn not_a_formula() -> Box<Error> {
    Error::new(ErrorKind::Solver, "a part of this formula has no meaning for a solver")
}
