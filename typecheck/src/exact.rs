//! Where `=`, `compare` and `<` mean what they do in the logic.

use catalyst_frontend::core::{
    Expr, ExprKind, Origin, Primitive, Program, Statement, Type, TypeId, TypeKind, TypeMap, TypeVar,
};
use rustc_hash::FxHashSet;

/// Whether the type has no floats, functions or mutable parts. A type variable counts as exact:
/// [`compared_variables`] passes that assumption on to whoever instantiates it.
pub(crate) fn is_exact(program: &Program, ty: &Type) -> bool {
    is_exact_given(program, ty, &mut Vec::new())
}

fn is_exact_given(program: &Program, ty: &Type, seen: &mut Vec<TypeId>) -> bool {
    !ty.any(&mut |part| match part {
        Type::Var(var) => program.tainted.contains(var),
        Type::Tuple(_) => false,
        Type::Arrow(_) | Type::Unknown => true,
        Type::Con(id, _) => !is_exact_definition(program, *id, seen),
    })
}

fn is_exact_definition(program: &Program, id: TypeId, seen: &mut Vec<TypeId>) -> bool {
    use TypeId as Id;
    if [Id::INT, Id::BOOL, Id::CHAR, Id::STRING, Id::INT32, Id::INT64, Id::NATIVEINT].contains(&id)
        || seen.contains(&id)
    {
        return true;
    }
    match &program.type_def(id).kind {
        TypeKind::Parameter => true,
        TypeKind::Builtin | TypeKind::Extensible | TypeKind::Abstract => false,
        TypeKind::Data(constructors) => {
            seen.push(id);
            let mut fields = constructors.iter().flat_map(|id| &program.constructor(*id).fields);
            // A local type may hold a variable of the function around it, which can be anything.
            let params = &program.type_def(id).params;
            let is_outer = |part: &Type| matches!(part, Type::Var(var) if !params.contains(var));
            fields.all(|field| {
                !field.mutable
                    && !field.ty.any(&mut |part| is_outer(part))
                    && is_exact_given(program, &field.ty, seen)
            })
        }
    }
}

/// The type variables at which some code compares values, itself or through what it calls.
pub(crate) fn compared_variables(program: &Program) -> FxHashSet<TypeVar> {
    let mut pass = Pass { program, compared: FxHashSet::default() };
    // Only recursion makes a use come before the comparison that it reaches, so this ends quickly.
    loop {
        let before = pass.compared.len();
        for statement in program.units.iter().flat_map(|unit| &unit.statements) {
            pass.statement(statement);
        }
        if pass.compared.len() == before {
            return pass.compared;
        }
    }
}

/// Comparing with a constant constructor is exact at any type.
pub(crate) fn is_constant_constructor(program: &Program, expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Construct(id, args) => {
            args.is_empty() && !is_extensible(program, program.constructor(*id).owner)
        }
        ExprKind::List(items) => items.is_empty(),
        _ => false,
    }
}

pub(crate) fn is_extensible(program: &Program, id: TypeId) -> bool {
    !matches!(program.type_def(id).kind, TypeKind::Data(_))
}

struct Pass<'a> {
    program: &'a Program,
    compared: FxHashSet<TypeVar>,
}

impl Pass<'_> {
    fn statement(&mut self, statement: &Statement) {
        statement.for_each_value(&mut |value| self.expr(value));
    }

    fn expr(&mut self, expr: &Expr) {
        if let Some(operands) = test_for_a_constant(self.program, expr) {
            return operands.iter().for_each(|operand| self.expr(operand));
        }
        match &expr.kind {
            ExprKind::Var(_) if primitive(self.program, expr).is_some_and(compares) => {
                self.add(&expr.ty)
            }
            ExprKind::Var(var) => {
                let variable = self.program.variable(*var);
                if variable.generic.iter().any(|generic| self.compared.contains(generic)) {
                    let mut map = TypeMap::default();
                    if !variable.ty.matches(&expr.ty, &mut map) {
                        self.add(&expr.ty);
                    }
                    map.retain(|generic, _| self.compared.contains(generic));
                    map.values().for_each(|instance| self.add(instance));
                }
            }
            _ => expr.for_each_child(&mut |child| self.expr(child)),
        }
    }

    fn add(&mut self, ty: &Type) {
        ty.any(&mut |part| {
            if let Type::Var(var) = part {
                self.compared.insert(*var);
            }
            false
        });
    }
}

fn compares(primitive: &Primitive) -> bool {
    use Primitive::{Compare, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    matches!(primitive, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Compare)
}

/// Whether the code compares values of a functor parameter's type, or has a function do so.
pub(crate) fn compares_at_a_parameter(
    program: &Program,
    code: &Expr,
    is_compared: &impl Fn(TypeVar) -> bool,
) -> bool {
    let is_in = |inner: &Expr| compares_at_a_parameter(program, inner, is_compared);
    if let Some(operands) = test_for_a_constant(program, code) {
        return operands.iter().any(is_in);
    }
    let ExprKind::Var(var) = code.kind else {
        let mut found = false;
        code.for_each_child(&mut |child| found = found || is_in(child));
        return found;
    };
    let (variable, mut types) = (program.variable(var), TypeMap::default());
    variable.ty.matches(&code.ty, &mut types);
    let is_primitive = primitive(program, code).is_some_and(compares);
    types.iter().any(|(var, ty)| {
        (is_primitive || is_compared(*var)) && holds_a_parameter(program, ty, &mut Vec::new())
    })
}

/// The operands of `x = None` and its like, which are exact at any type.
fn test_for_a_constant<'e>(program: &Program, expr: &'e Expr) -> Option<&'e [Expr]> {
    let ExprKind::Apply { function, args } = &expr.kind else { return None };
    let is_test =
        matches!(primitive(program, function), Some(Primitive::Equal | Primitive::NotEqual))
            && args.len() == 2
            && args.iter().any(|arg| is_constant_constructor(program, arg));
    is_test.then_some(args)
}

fn primitive<'p>(program: &'p Program, expr: &Expr) -> Option<&'p Primitive> {
    let ExprKind::Var(var) = expr.kind else { return None };
    match &program.variable(var).origin {
        Origin::Primitive(primitive) => Some(primitive),
        _ => None,
    }
}

fn holds_a_parameter(program: &Program, ty: &Type, seen: &mut Vec<TypeId>) -> bool {
    ty.any(&mut |part| match part {
        Type::Con(id, _) if !seen.contains(id) => {
            seen.push(*id);
            let constructors = program.constructors_of(part).iter();
            let mut fields = constructors.flat_map(|id| &program.constructor(*id).fields);
            matches!(program.type_def(*id).kind, TypeKind::Parameter)
                || fields.any(|field| holds_a_parameter(program, &field.ty, seen))
        }
        _ => false,
    })
}
