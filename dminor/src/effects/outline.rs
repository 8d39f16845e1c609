//! What the rules need to know of a definition: its regions, its calls, and how their arguments
//! compare with its parameters.
//!
//! Sizes are ordinals. An integer `n` has the size `max(n + 1, 0)` and any other scalar 0; an entity or
//! a collection is larger than every scalar and than each of its parts.

use catalyst_syntax::Span;
use rustc_hash::FxHashMap;

use super::Region;
use crate::ast::{Body, DefId, Expr, ExprId, Operator, Program, Type, TypeId, Var};

#[derive(Default)]
pub struct Outline {
    pub uses: Vec<Use>,
    /// Each region with the one that it is directly inside.
    pub nesting: Vec<(Region, Region)>,
    /// The places of `elementof`.
    pub choices: Vec<(Region, Span)>,
}

/// A call, or a test for a named type, which is a call with one argument.
pub struct Use {
    pub region: Region,
    pub callee: DefId,
    pub span: Span,
    pub arguments: Vec<Option<Size>>,
}

/// A bound on the size of a value.
#[derive(Clone)]
pub struct Size {
    pub parameter: usize,
    pub is_smaller: bool,
    /// It holds only if each of these makes a natural number smaller, which the checker proves.
    pub descents: Vec<ExprId>,
}

struct Walk<'a> {
    program: &'a Program,
    outline: Outline,
    sizes: FxHashMap<Var, Option<Size>>,
    region: Region,
}

impl Outline {
    pub fn of(program: &Program, id: DefId) -> Outline {
        let region = Region::Definition(id);
        let mut walk =
            Walk { program, outline: Outline::default(), sizes: FxHashMap::default(), region };
        let whole = |parameter| Some(Size { parameter, is_smaller: false, descents: Vec::new() });
        match &program[id].body {
            Body::Type(ty) => walk.ty(*ty, &whole(0)),
            Body::Function(function) => {
                for (index, parameter) in function.parameters.iter().enumerate() {
                    walk.ty(parameter.ty, &whole(index));
                    walk.sizes.insert(parameter.var, whole(index));
                }
                walk.ty(function.result, &None);
                walk.expr(function.body);
            }
        }
        walk.outline
    }
}

impl Walk<'_> {
    fn ty(&mut self, ty: TypeId, subject: &Option<Size>) {
        match &self.program[ty] {
            Type::Any | Type::Kind(_) => {}
            Type::Collection(item) => self.ty(*item, &part_of(subject)),
            Type::Entity(fields) => {
                for field in fields {
                    self.sizes.insert(field.var, part_of(subject));
                    self.ty(field.ty, &part_of(subject));
                }
            }
            Type::Refine(base, condition) => {
                self.ty(*base, subject);
                self.within(Region::Condition(*condition), &[*condition]);
            }
            Type::Bind(var, inner) => {
                self.sizes.insert(*var, subject.clone());
                self.ty(*inner, subject);
            }
            Type::Union(types) | Type::Intersection(types) => {
                types.iter().for_each(|&ty| self.ty(ty, subject))
            }
            Type::Not(inner) => self.ty(*inner, subject),
            Type::Named(callee) => {
                self.note_use(*callee, self.program.span(ty), vec![subject.clone()])
            }
        }
    }

    fn expr(&mut self, expr: ExprId) -> Option<Size> {
        let span = self.program.span(expr);
        match &self.program[expr] {
            Expr::Var(var) => return self.sizes.get(var).cloned().flatten(),
            Expr::Dot(owner, _) => return part_of(&self.expr(*owner)),
            Expr::Let(var, bound, body) => {
                let size = self.expr(*bound);
                self.sizes.insert(*var, size);
                return self.expr(*body);
            }
            Expr::Ascribe(subject, ty) => {
                let size = self.expr(*subject);
                self.ty(*ty, &size);
                return size;
            }
            Expr::If(condition, yes, no) => {
                let [_, yes, no] = [*condition, *yes, *no].map(|it| self.expr(it));
                let (mut yes, no) =
                    yes.zip(no).filter(|(yes, no)| yes.parameter == no.parameter)?;
                yes.is_smaller &= no.is_smaller;
                yes.descents.extend(no.descents);
                return Some(yes);
            }
            Expr::Operator(operator, operands) => {
                let left = self.all(operands).swap_remove(0);
                let mut size = part_of(&left)
                    .filter(|_| matches!(operator, Operator::Subtract | Operator::Divide))?;
                size.descents.push(expr);
                return Some(size);
            }
            Expr::Constant(_) => {}
            Expr::Test(subject, ty) => {
                let size = self.expr(*subject);
                self.ty(*ty, &size);
            }
            Expr::Entity(fields) => fields.iter().for_each(|field| drop(self.expr(field.1))),
            Expr::Collection(items) => drop(self.all(items)),
            Expr::Accumulate(it) => {
                let source = self.all(&[it.source, it.start]).swap_remove(0);
                self.sizes.insert(it.item, part_of(&source));
                self.within(Region::Iteration(expr), &[it.step]);
                // The accumulator's type is tested on values of any size.
                if let Expr::Ascribe(_, ty) = self.program[it.start] {
                    self.ty(ty, &None);
                }
            }
            Expr::Query(it) => {
                let source = self.expr(it.source);
                self.sizes.insert(it.item, part_of(&source));
                self.within(Region::Iteration(expr), &[it.filter, it.output]);
            }
            Expr::Call(callee, arguments) => {
                let arguments = self.all(arguments);
                self.note_use(*callee, span, arguments);
            }
            Expr::ElementOf(ty) => {
                self.outline.choices.push((self.region, span));
                self.ty(*ty, &None);
            }
        }
        None
    }

    fn all(&mut self, exprs: &[ExprId]) -> Vec<Option<Size>> {
        exprs.iter().map(|&expr| self.expr(expr)).collect()
    }

    fn within(&mut self, region: Region, exprs: &[ExprId]) {
        let outer = std::mem::replace(&mut self.region, region);
        self.outline.nesting.push((region, outer));
        self.all(exprs);
        self.region = outer;
    }

    fn note_use(&mut self, callee: DefId, span: Span, arguments: Vec<Option<Size>>) {
        self.outline.uses.push(Use { region: self.region, callee, span, arguments });
    }
}

fn part_of(whole: &Option<Size>) -> Option<Size> {
    whole.clone().map(|size| Size { is_smaller: true, ..size })
}
