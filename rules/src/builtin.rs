//! The names and types of the built-in functions and formula constructors.
//!
//! A type is a list with commas: the arguments, then the result.

/// The built-in data types. `Symbol` and `TypeId` have constants for them.
pub const PRELUDE: &str = "
    type 'a list = nil | cons('a, 'a list)
    type 'a option = none | some('a)
    type cmp = cmp_lt | cmp_eq | cmp_gt";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Numeric(Arithmetic),
    /// To this type, from any other number.
    Convert(Number),
    Text(Text),
    Set(SetOperation),
    Ask(Question),
    QueryModel,
    ToString,
    Print,
    Compose,
    Solve,
    Entails,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    I32,
    I64,
    F32,
    F64,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add, Sub, Mul, Neg, Div, Rem, UnsignedDiv, UnsignedRem,
    And, Or, Xor, ShiftLeft, ShiftRight, UnsignedShiftRight,
    Less, LessOrEqual, Greater, GreaterOrEqual, Equal, Compare, UnsignedCompare,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text {
    Concat, Compare, Matches, StartsWith, Substring, Length, CharAt, ToList, FromList, ToI32, ToI64,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperation {
    Empty, Singleton, FromList, Plus, Minus, Union, Difference, Choose, Size, Member, Subset,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    IsSat, IsValid, IsSatOpt, IsValidOpt, IsSetSat, GetModel,
}

/// A built-in formula constructor.
pub struct Theory {
    /// A letter for each parameter's type variable. `es` and `ft` are the widths of a float.
    pub params: &'static str,
    pub ty: String,
    /// The SMT-LIB operator, or nothing if the translation has a case for this constructor.
    pub operator: &'static str,
}

/// The built-in function of this name, and its type.
pub fn function(name: &str) -> Option<(Builtin, String)> {
    if let Some(operation) = name.strip_prefix("opaque_set_") {
        let (operation, ty) = set_function(operation)?;
        return Some((Builtin::Set(operation), ty.replace('S', "'a opaque_set")));
    }
    let text = Builtin::Text;
    let (builtin, ty) = match name {
        "string_concat" => (text(Text::Concat), "string, string, string"),
        "string_cmp" => (text(Text::Compare), "string, string, cmp"),
        "string_matches" => (text(Text::Matches), "string, string, bool"),
        "string_starts_with" => (text(Text::StartsWith), "string, string, bool"),
        "substring" => (text(Text::Substring), "string, i32, i32, string option"),
        "string_length" => (text(Text::Length), "string, i32"),
        "char_at" => (text(Text::CharAt), "string, i32, i32 option"),
        "string_to_list" => (text(Text::ToList), "string, i32 list"),
        "list_to_string" => (text(Text::FromList), "i32 list, string"),
        "string_to_i32" => (text(Text::ToI32), "string, i32 option"),
        "string_to_i64" => (text(Text::ToI64), "string, i64 option"),
        "to_string" => (Builtin::ToString, "'a, string"),
        "print" => (Builtin::Print, "'a, bool"),
        "is_sat" => (Builtin::Ask(Question::IsSat), "bool smt, bool"),
        "is_valid" => (Builtin::Ask(Question::IsValid), "bool smt, bool"),
        "is_sat_opt" => {
            (Builtin::Ask(Question::IsSatOpt), "bool smt list, i32 option, bool option")
        }
        "is_valid_opt" => (Builtin::Ask(Question::IsValidOpt), "bool smt, i32 option, bool option"),
        "is_set_sat" => {
            (Builtin::Ask(Question::IsSetSat), "bool smt opaque_set, i32 option, bool option")
        }
        "get_model" => {
            (Builtin::Ask(Question::GetModel), "bool smt list, i32 option, model option")
        }
        "query_model" => (Builtin::QueryModel, "'a sym, model, 'a option"),
        "<+>" => (Builtin::Compose, "rules { | 'r }, rules { | 'r }, rules { | 'r }"),
        "|=" => (Builtin::Entails, "rules { | 'r }, rules { | 'r }, bool"),
        "solve" => (Builtin::Solve, "rules { | 'r }, rules { | 'r }"),
        _ => return numeric_function(name),
    };
    Some((builtin, ty.to_owned()))
}

pub fn theory(name: &str) -> Option<Theory> {
    // In these types a capital stands for a formula: see the end of this function.
    let (params, ty, operator) = match name {
        "#" => ("an", "'n, 'a sym", ""),
        "smt_not" => ("", "B, B", "not"),
        "smt_and" => ("", "B, B, B", "and"),
        "smt_or" => ("", "B, B, B", "or"),
        "smt_imp" => ("", "B, B, B", "=>"),
        "smt_eq" => ("a", "'a smt, 'a smt, B", "="),
        "smt_ite" => ("", "B, 'a smt, 'a smt, 'a smt", "ite"),
        "smt_let" => ("a", "'a sym, 'a smt, 'b smt, 'b smt", ""),
        "smt_exists" | "smt_forall" => {
            ("", "smt_wrapped_var list, B, smt_pattern list list, B", "")
        }
        "smt_wrap_var" => ("a", "'a sym, smt_wrapped_var", ""),
        "smt_pat" => ("a", "'a smt, smt_pattern", ""),

        "bv_const" => ("k", "i32, V", ""),
        "bv_big_const" => ("k", "i64, V", ""),
        "bv_neg" => ("", "V, V", "bvneg"),
        "bv_add" => ("", "V, V, V", "bvadd"),
        "bv_sub" => ("", "V, V, V", "bvsub"),
        "bv_mul" => ("", "V, V, V", "bvmul"),
        "bv_sdiv" => ("", "V, V, V", "bvsdiv"),
        "bv_srem" => ("", "V, V, V", "bvsrem"),
        "bv_udiv" => ("", "V, V, V", "bvudiv"),
        "bv_urem" => ("", "V, V, V", "bvurem"),
        "bv_and" => ("", "V, V, V", "bvand"),
        "bv_or" => ("", "V, V, V", "bvor"),
        "bv_xor" => ("", "V, V, V", "bvxor"),
        "bv_shl" => ("", "V, V, V", "bvshl"),
        "bv_lshr" => ("", "V, V, V", "bvlshr"),
        "bv_ashr" => ("", "V, V, V", "bvashr"),
        "bv_slt" => ("k", "V, V, B", "bvslt"),
        "bv_sle" => ("k", "V, V, B", "bvsle"),
        "bv_sgt" => ("k", "V, V, B", "bvsgt"),
        "bv_sge" => ("k", "V, V, B", "bvsge"),
        "bv_ult" => ("k", "V, V, B", "bvult"),
        "bv_ule" => ("k", "V, V, B", "bvule"),
        "bv_ugt" => ("k", "V, V, B", "bvugt"),
        "bv_uge" => ("k", "V, V, B", "bvuge"),
        "bv_to_bv_signed" | "bv_to_bv_unsigned" => ("jk", "bv['j] smt, V", ""),
        "bv_extract" => ("jk", "bv['j] smt, i32, i32, V", ""),
        "bv_concat" => ("ijk", "bv['i] smt, bv['j] smt, V", "concat"),
        "bv_to_int" => ("k", "V, I", "bv2nat"),
        "int_to_bv" => ("k", "I, V", ""),
        "fp_to_sbv" | "fp_to_ubv" => ("esk", "F, V", ""),
        "bv_to_fp" => ("kes", "V, F", ""),

        "fp_const" => ("es", "fp32, F", ""),
        "fp_big_const" => ("es", "fp64, F", ""),
        "fp_to_fp" => ("ftes", "fp['f, 't] smt, F", ""),
        "fp_neg" => ("", "F, F", "fp.neg"),
        "fp_add" => ("", "F, F, F", "fp.add RNE"),
        "fp_sub" => ("", "F, F, F", "fp.sub RNE"),
        "fp_mul" => ("", "F, F, F", "fp.mul RNE"),
        "fp_div" => ("", "F, F, F", "fp.div RNE"),
        "fp_rem" => ("", "F, F, F", "fp.rem"),
        "fp_lt" => ("es", "F, F, B", "fp.lt"),
        "fp_le" => ("es", "F, F, B", "fp.leq"),
        "fp_gt" => ("es", "F, F, B", "fp.gt"),
        "fp_ge" => ("es", "F, F, B", "fp.geq"),
        "fp_eq" => ("es", "F, F, B", "fp.eq"),
        "fp_is_nan" => ("es", "F, B", "fp.isNaN"),

        "int_const" => ("", "i32, I", ""),
        "int_big_const" => ("", "i64, I", ""),
        "int_abs" => ("", "I, I", "abs"),
        "int_neg" => ("", "I, I", "-"),
        "int_add" => ("", "I, I, I", "+"),
        "int_sub" => ("", "I, I, I", "-"),
        "int_mul" => ("", "I, I, I", "*"),
        "int_div" => ("", "I, I, I", "div"),
        "int_mod" => ("", "I, I, I", "mod"),
        "int_lt" => ("", "I, I, B", "<"),
        "int_le" => ("", "I, I, B", "<="),
        "int_gt" => ("", "I, I, B", ">"),
        "int_ge" => ("", "I, I, B", ">="),

        "array_select" => ("a", "A, 'a smt, 'b smt", "select"),
        "array_store" => ("", "A, 'a smt, 'b smt, A", "store"),
        "array_default" => ("a", "A, 'b smt", "default"),
        "array_const" => ("", "'b smt, A", ""),

        "str_at" => ("", "S, I, S", "str.at"),
        "str_concat" => ("", "S, S, S", "str.++"),
        "str_contains" => ("", "S, S, B", "str.contains"),
        "str_indexof" => ("", "S, S, I, I", "str.indexof"),
        "str_len" => ("", "S, I", "str.len"),
        "str_prefixof" => ("", "S, S, B", "str.prefixof"),
        "str_suffixof" => ("", "S, S, B", "str.suffixof"),
        "str_replace" => ("", "S, S, S, S", "str.replace"),
        "str_substr" => ("", "S, I, I, S", "str.substr"),
        _ => return None,
    };
    let formulas = [
        ('A', "('a, 'b) array smt"),
        ('B', "bool smt"),
        ('F', "fp['e, 's] smt"),
        ('I', "int smt"),
        ('S', "string smt"),
        ('V', "bv['k] smt"),
    ];
    let ty = formulas.iter().fold(ty.to_owned(), |ty, (letter, full)| ty.replace(*letter, full));
    Some(Theory { params, ty, operator })
}

fn set_function(name: &str) -> Option<(SetOperation, &'static str)> {
    use SetOperation::*;
    Some(match name {
        "empty" => (Empty, "S"),
        "singleton" => (Singleton, "'a, S"),
        "from_list" => (FromList, "'a list, S"),
        "plus" => (Plus, "'a, S, S"),
        "minus" => (Minus, "'a, S, S"),
        "union" => (Union, "S, S, S"),
        "diff" => (Difference, "S, S, S"),
        "choose" => (Choose, "S, ('a * S) option"),
        "size" => (Size, "S, i32"),
        "member" => (Member, "'a, S, bool"),
        "subset" => (Subset, "S, S, bool"),
        _ => return None,
    })
}

fn numeric_function(name: &str) -> Option<(Builtin, String)> {
    use Arithmetic::*;
    let (ty, operation) = name.split_once('_')?;
    let kind = number(ty)?;
    if let Some(target) = operation.strip_prefix("to_").filter(|target| *target != ty) {
        return Some((Builtin::Convert(number(target)?), format!("{ty}, {target}")));
    }
    let (operation, result) = match (operation, matches!(kind, Number::I32 | Number::I64)) {
        ("neg", _) => return Some((Builtin::Numeric(Neg), format!("{ty}, {ty}"))),
        ("add", _) => (Add, ty),
        ("sub", _) => (Sub, ty),
        ("mul", _) => (Mul, ty),
        ("sdiv", true) | ("div", false) => (Div, ty),
        ("srem", true) | ("rem", false) => (Rem, ty),
        ("udiv", true) => (UnsignedDiv, ty),
        ("urem", true) => (UnsignedRem, ty),
        ("and", true) => (And, ty),
        ("or", true) => (Or, ty),
        ("xor", true) => (Xor, ty),
        ("shl", true) => (ShiftLeft, ty),
        ("ashr", true) => (ShiftRight, ty),
        ("lshr", true) => (UnsignedShiftRight, ty),
        ("lt", _) => (Less, "bool"),
        ("le", _) => (LessOrEqual, "bool"),
        ("gt", _) => (Greater, "bool"),
        ("ge", _) => (GreaterOrEqual, "bool"),
        ("eq", false) => (Equal, "bool"),
        ("scmp", true) => (Compare, "cmp"),
        ("ucmp", true) => (UnsignedCompare, "cmp"),
        _ => return None,
    };
    Some((Builtin::Numeric(operation), format!("{ty}, {ty}, {result}")))
}

fn number(name: &str) -> Option<Number> {
    match name {
        "i32" => Some(Number::I32),
        "i64" => Some(Number::I64),
        "fp32" => Some(Number::F32),
        "fp64" => Some(Number::F64),
        _ => None,
    }
}
