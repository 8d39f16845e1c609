//! Terms, checked against the type that their context expects.

use std::sync::Arc;

use super::scope::Binding;
use super::{Checker, Mode};
use crate::definitions::{Meaning, Role};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{Expr, Match, Operation, Pattern, Symbol};
use crate::stack::{MAX_NESTING, deeper};
use crate::syntax::{Connective, Constant, Name, Term, TermKind};
use crate::types::{Type, TypeId};
use crate::value::{Value, Values};

type Arm<'a> = (Vec<Term<'a>>, Term<'a>);

/// Each alternative of a pattern that binds variables has its own copy of the arm.
const MAX_SLOTS: usize = 1 << 16;

impl<'a> Checker<'a, '_> {
    pub fn check(&mut self, term: &'a Term<'a>, expected: &Type, mode: Mode) -> Outcome<Expr> {
        if mode == Mode::Quoted
            && let Type::Apply(TypeId::SMT, sort) = self.shallow(expected).clone()
        {
            return self.check(term, &sort[0], Mode::Formula);
        }
        if self.defs.has_rule_sets {
            self.frame.typed.push((expected.clone(), term.place));
        }
        deeper(|| self.check_data(term, expected, mode)).map_err(|error| error.or_at(term.place))
    }

    pub fn check_all(
        &mut self,
        terms: &'a [Term<'a>],
        types: &[Type],
        mode: Mode,
    ) -> Outcome<Vec<Expr>> {
        terms.iter().zip(types).map(|(term, ty)| self.check(term, ty, mode)).collect()
    }

    /// A data constructor's application, as a constant if its arguments are.
    pub fn construct(&self, symbol: Symbol, args: Vec<Expr>) -> Expr {
        match constants(&args) {
            Some(values) => Expr::Constant(self.store.apply(symbol, &values)),
            None => Expr::Construct(symbol, args.into()),
        }
    }

    /// The argument types of a data constructor that is to give `expected`.
    pub fn constructor_args(
        &mut self,
        symbol: Symbol,
        expected: &Type,
        mode: Mode,
        place: Place,
    ) -> Outcome<Vec<Type>> {
        let (args, result, _) = self.instantiate(&self.defs.constructor(symbol).signature.clone());
        self.fit(&result, expected, place)?;
        Ok(if mode == Mode::Formula { args.iter().map(Type::erased).collect() } else { args })
    }

    pub fn check_variable(
        &mut self,
        name: &'a str,
        expected: &Type,
        mode: Mode,
        place: Place,
    ) -> Outcome<Expr> {
        let occurrence = self.variable(name, place)?;
        match mode {
            // Matching can bind it to any formula.
            Mode::Formula if occurrence.first => {
                self.fit(&occurrence.ty, &TypeId::SMT.of([expected.clone()]), place)?;
            }
            Mode::Formula => self.erase(occurrence.ty, expected, place)?,
            _ => self.fit(&occurrence.ty, expected, place)?,
        }
        Ok(Expr::Variable(occurrence.slot))
    }

    /// The terms that mean the same in a formula, in a pattern and elsewhere.
    fn check_data(&mut self, term: &'a Term<'a>, expected: &Type, mode: Mode) -> Outcome<Expr> {
        let place = term.place;
        match &term.kind {
            TermKind::Constant(constant) => {
                let (value, ty) = self.constant(constant);
                self.fit(&ty, expected, place)?;
                Ok(Expr::Constant(value))
            }
            TermKind::Variable(name) => self.check_variable(name, expected, mode, place),
            TermKind::Apply(application) => self.apply(application, expected, mode, place),
            TermKind::Tuple(parts) => {
                let types = self.unknowns(parts.len());
                self.fit(&TypeId::TUPLE.of(&*types), expected, place)?;
                let parts = self.check_all(parts, &types, mode)?;
                Ok(self.construct(Symbol::TUPLE, parts))
            }
            TermKind::List(items) => self.list(items, expected, mode, place),
            TermKind::Record { base: None, fields } => {
                self.record(None, fields, expected, mode, place)
            }
            TermKind::Quote(inner) if mode == Mode::Formula => self.check(inner, expected, mode),
            TermKind::Quote(inner) => {
                let sort = self.unknown();
                if matches!(self.shallow(expected), Type::Apply(TypeId::SMT, _) | Type::Unknown(_))
                {
                    self.fit(&TypeId::SMT.of([sort.clone()]), expected, place)?;
                }
                let formula = self.check(inner, &sort, Mode::Formula)?;
                self.fit(&TypeId::SMT.of([sort]), expected, place)?;
                Ok(formula)
            }
            _ => self.computed(expected, mode, place, |cx, ty| cx.check_computation(term, ty)),
        }
    }

    /// Checks a term that is evaluated, not matched. In a formula its value is what counts.
    pub fn computed(
        &mut self,
        expected: &Type,
        mode: Mode,
        place: Place,
        check: impl FnOnce(&mut Self, &Type) -> Outcome<Expr>,
    ) -> Outcome<Expr> {
        if self.frame.pattern.is_some() {
            let message = "a pattern has only constructors, constants and variables";
            return Err(Error::at(ErrorKind::Syntax, place, message));
        }
        if mode != Mode::Formula {
            return check(self, expected);
        }
        let ty = self.unknown();
        let expr = check(self, &ty)?;
        self.erase(ty, expected, place)?;
        Ok(expr)
    }

    fn check_computation(&mut self, term: &'a Term<'a>, expected: &Type) -> Outcome<Expr> {
        let (place, truth) = (term.place, TypeId::BOOL.plain());
        let condition = match &term.kind {
            TermKind::If(parts) => {
                let types = [truth, expected.clone(), expected.clone()];
                let parts = self.check_all(&**parts, &types, Mode::Concrete)?;
                return Ok(Expr::If(Arc::new(parts.try_into().expect("three parts"))));
            }
            TermKind::Match(subject, arms) => {
                return self.match_with(subject, arms, expected, place);
            }
            TermKind::LetFunctions(group, rest) => {
                return self.local_functions(group, rest, expected, place);
            }
            TermKind::Record { base, fields } => {
                return self.record(base.as_deref(), fields, expected, Mode::Concrete, place);
            }
            TermKind::Fold(function, args) => return self.fold(*function, args, expected, place),
            TermKind::Rules(clauses) => return self.rule_set(clauses, expected, place),
            TermKind::Project(name, set) => return self.project(*name, set, expected, place),
            TermKind::Not(operand) => self.check(operand, &truth, Mode::Concrete)?.negated(),
            TermKind::Binary(connective, operands) => self.binary(*connective, operands, place)?,
            TermKind::IsNot(subject, name) => self.is_not(subject, *name, place)?,
            _ => {
                let message = "`??` stands only for a whole argument of a relation";
                return Err(Error::at(ErrorKind::Syntax, place, message));
            }
        };
        self.fit(&truth, expected, place)?;
        Ok(condition)
    }

    fn constant(&self, constant: &Constant) -> (Value, Type) {
        match constant {
            Constant::I32(number) => (self.store.i32(*number), self.i32.clone()),
            Constant::I64(number) => (self.store.i64(*number), Type::bit_vector(64)),
            Constant::F32(number) => (self.store.f32(*number), Type::float(32)),
            Constant::F64(number) => (self.store.f64(*number), Type::float(64)),
            Constant::String(text) => (self.store.string(&**text), TypeId::STRING.plain()),
        }
    }

    fn list(&mut self, items: &'a [Term<'a>], ty: &Type, mode: Mode, at: Place) -> Outcome<Expr> {
        let item = self.unknown();
        self.fit(&TypeId::LIST.of([item.clone()]), ty, at)?;
        let items = items.iter().map(|term| self.check(term, &item, mode));
        let items = items.collect::<Outcome<Vec<_>>>()?;
        if items.iter().skip(MAX_NESTING).any(|item| !matches!(item, Expr::Constant(_))) {
            let message = format!("only a list of constants can have over {MAX_NESTING} items");
            return Err(Error::at(ErrorKind::Syntax, at, message));
        }
        let cons = |rest, item| self.construct(Symbol::CONS, vec![item, rest]);
        Ok(items.into_iter().rfold(Expr::Constant(Value::NIL), cons))
    }

    fn binary(&mut self, which: Connective, pair: &'a [Term<'a>; 2], at: Place) -> Outcome<Expr> {
        let ty = match which {
            Connective::And | Connective::Or => TypeId::BOOL.plain(),
            _ => self.unknown(),
        };
        let left = self.check(&pair[0], &ty, Mode::Concrete)?;
        let right = self.check(&pair[1], &ty, Mode::Concrete)?;
        Ok(match which {
            Connective::And => Expr::If(Arc::new([left, right, Expr::Constant(Value::FALSE)])),
            Connective::Or => Expr::If(Arc::new([left, Expr::Constant(Value::TRUE), right])),
            Connective::Equal => Expr::apply(Operation::Equal, [left, right], at),
            Connective::Unequal => Expr::apply(Operation::Equal, [left, right], at).negated(),
            Connective::In => unreachable!("the parser makes `in` only as a literal"),
        })
    }

    fn is_not(&mut self, subject: &'a Term<'a>, name: Name<'_>, place: Place) -> Outcome<Expr> {
        let Some(Meaning::Constructor(symbol)) = self.defs.meaning(name.text) else {
            let message = format!("there is no constructor `{}`", name.text);
            return Err(Error::at(ErrorKind::Name, name.place, message));
        };
        let (_, ty, _) = self.instantiate(&self.defs.constructor(symbol).signature.clone());
        let subject = self.check(subject, &ty, Mode::Concrete)?;
        Ok(Expr::apply(Operation::IsNot(symbol), [subject], place))
    }

    fn match_with(
        &mut self,
        subject: &'a Term<'a>,
        arms: &'a [Arm<'a>],
        expected: &Type,
        place: Place,
    ) -> Outcome<Expr> {
        let ty = self.unknown();
        let subject = self.check(subject, &ty, Mode::Concrete)?;
        let mut checked: Vec<(Vec<Pattern>, Expr)> = vec![];
        for (alternatives, body) in arms {
            let mut shareable = false;
            for alternative in alternatives {
                let outer = self.frame.bindings.len();
                let pattern = self.pattern(alternative, &ty)?;
                let binds = self.frame.bindings.len() > outer;
                if binds && arms.len() == 1 && matches!(pattern, Pattern::Bind(_)) {
                    self.generalise_rule_set()?;
                }
                match checked.last_mut() {
                    Some((patterns, _)) if shareable && !binds => patterns.push(pattern),
                    _ => checked.push((vec![pattern], self.check(body, expected, Mode::Concrete)?)),
                }
                shareable = !binds;
                self.frame.bindings.truncate(outer);
            }
        }
        if self.frame.slots > MAX_SLOTS {
            let message = "this has too many variables, or too many patterns joined by `|`";
            return Err(Error::at(ErrorKind::Syntax, place, message).note("split the function"));
        }
        Ok(Expr::Match(Arc::new(Match { subject, arms: checked, place })))
    }

    /// T-Let, for the variable that was bound last.
    fn generalise_rule_set(&mut self) -> Outcome<()> {
        let Some((_, Binding::Value { slot, ty, .. })) = self.frame.bindings.last() else {
            return Ok(());
        };
        if self.shallow(ty).head() == Some(TypeId::RULES) {
            let unknowns = self.generalisable(ty, Some(*slot))?;
            if let Some((_, Binding::Value { general, .. })) = self.frame.bindings.last_mut() {
                *general = unknowns;
            }
        }
        Ok(())
    }

    fn pattern(&mut self, term: &'a Term<'a>, ty: &Type) -> Outcome<Pattern> {
        fn convert(expr: &Expr) -> Pattern {
            match expr {
                Expr::Variable(slot) => Pattern::Bind(*slot),
                Expr::Construct(symbol, args) => {
                    deeper(|| Pattern::Construct(*symbol, args.iter().map(convert).collect()))
                }
                _ => Pattern::Equal(expr.clone()),
            }
        }
        self.frame.pattern = Some(self.frame.bindings.len());
        let expr = self.check(term, ty, Mode::Concrete)?;
        self.frame.pattern = None;
        Ok(convert(&expr))
    }

    fn record(
        &mut self,
        base: Option<&'a Term<'a>>,
        fields: &'a [(Name<'a>, Term<'a>)],
        expected: &Type,
        mode: Mode,
        place: Place,
    ) -> Outcome<Expr> {
        super::declare::distinct(fields.iter().map(|field| field.0))?;
        let (symbol, _) = self.label(fields[0].0, None)?;
        let types = self.constructor_args(symbol, expected, mode, place)?;
        let base = base.map(|base| self.record_base(base, expected, fields.len() < types.len()));
        let base = base.transpose()?.flatten().map(|base| (base, self.frame.slot()));
        let mut args = vec![None; types.len()];
        for (label, term) in fields {
            let (_, index) = self.label(*label, Some(symbol))?;
            args[index] = Some(self.check(term, &types[index], mode)?);
        }
        let fill = |(index, arg): (usize, Option<Expr>)| match (arg, &base) {
            (Some(arg), _) => Ok(arg),
            (None, Some((_, slot))) => {
                Ok(Expr::apply(Operation::Field(index), [Expr::Variable(*slot)], place))
            }
            (None, None) => {
                let Role::Record(labels) = &self.defs.constructor(symbol).role else {
                    unreachable!("a label is a record's")
                };
                let message = format!("this record lacks the field `{}`", labels[index]);
                Err(Error::at(ErrorKind::Type, place, message))
            }
        };
        let args = args.into_iter().enumerate().map(fill).collect::<Outcome<_>>()?;
        let record = self.construct(symbol, args);
        let Some((subject, slot)) = base else { return Ok(record) };
        let arms = vec![(vec![Pattern::Bind(slot)], record)];
        Ok(Expr::Match(Arc::new(Match { subject, arms, place })))
    }

    /// The record that is updated. If every field is replaced, it is not even a use of a variable.
    fn record_base(&mut self, base: &'a Term<'a>, ty: &Type, read: bool) -> Outcome<Option<Expr>> {
        if !read && matches!(base.kind, TermKind::Variable(name) if name.starts_with('_')) {
            return Ok(None);
        }
        self.check(base, ty, Mode::Concrete).map(Some)
    }

    fn label(&self, label: Name<'_>, record: Option<Symbol>) -> Outcome<(Symbol, usize)> {
        match self.defs.meaning(label.text) {
            Some(Meaning::Label(symbol, index)) if record.is_none_or(|it| it == symbol) => {
                Ok((symbol, index))
            }
            _ => {
                let owner = record.map_or("any record", |it| &self.defs.constructor(it).name);
                let message = format!("`{}` is not a field of {owner}", label.text);
                Err(Error::at(ErrorKind::Name, label.place, message))
            }
        }
    }
}

/// The values of expressions that are all constants.
pub fn constants(exprs: &[Expr]) -> Option<Values> {
    exprs
        .iter()
        .map(|expr| if let Expr::Constant(value) = expr { Some(*value) } else { None })
        .collect()
}
