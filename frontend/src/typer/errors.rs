//! Why a definition cannot be typed, and whether that is the user's fault.

use catalyst_syntax::{Diagnostic, Span};

use super::Typer;
use crate::core::Role;
use crate::print::Namer;
use crate::types::{Node, Passing, Ty};

pub(super) type Typed<T> = Result<T, Box<Failure>>;

#[derive(Debug)]
pub(super) struct Failure {
    /// Completes "it uses ...".
    pub reason: String,
    pub span: Span,
    /// Present if OCaml would surely refuse the code.
    pub diagnostic: Option<Diagnostic>,
}

/// How deep and how long a type in a message may get.
const SHOWN_NODES: usize = 200;

impl Failure {
    pub fn unsupported(reason: impl Into<String>, span: Span) -> Box<Failure> {
        Box::new(Failure { reason: reason.into(), span, diagnostic: None })
    }
}

impl Typer<'_> {
    /// A type error, unless the definition rests on a guess.
    pub(super) fn error(&self, span: Span, message: String) -> Box<Failure> {
        if self.store.doubt {
            let reason = format!("types that could not be worked out ({message})");
            return Failure::unsupported(reason, span);
        }
        let diagnostic = Some(Diagnostic::error("type", span, message));
        Box::new(Failure { reason: "code with a type error".into(), span, diagnostic })
    }

    pub(super) fn is_reporting(&self) -> bool {
        self.cx.role == Some(Role::Checked) && self.cx.here.copies == 0 && !self.cx.here.quiet
    }

    pub(super) fn report(&mut self, diagnostic: Option<Diagnostic>) {
        if self.is_reporting() {
            self.diagnostics.extend(diagnostic);
        }
    }

    pub(super) fn report_error(&mut self, span: Span, message: String) {
        self.report(Some(Diagnostic::error("type", span, message)));
    }

    /// Unifies the type of an expression with what its place needs.
    pub(super) fn expect(&mut self, actual: Ty, expected: Ty, span: Span) -> Typed<()> {
        self.expect_of("expression", actual, expected, span)
    }

    pub(super) fn expect_of(
        &mut self,
        what: &str,
        actual: Ty,
        expected: Ty,
        span: Span,
    ) -> Typed<()> {
        if self.store.unify(actual, expected) {
            return Ok(());
        }
        let [actual, expected] = self.show([actual, expected]);
        let mut message = format!("this {what} has type `{actual}`, but `{expected}` is expected");
        if actual == expected {
            message.push_str(": two different types have that name");
        }
        Err(self.error(span, message))
    }

    /// Types in OCaml's syntax, with the same names for the same variables.
    pub(super) fn show<const N: usize>(&self, types: [Ty; N]) -> [String; N] {
        let mut namer = Namer::default();
        types.map(|ty| self.show_at(ty, 0, &mut namer, &mut { SHOWN_NODES }))
    }

    /// `tightness` is 1 on the left of an arrow and 2 within a tuple or an argument.
    fn show_at(&self, ty: Ty, tightness: u8, namer: &mut Namer, budget: &mut usize) -> String {
        if *budget == 0 {
            return "...".into();
        }
        *budget -= 1;
        let mut show = |ty, tightness| self.show_at(ty, tightness, namer, budget);
        let (text, loosest) = match self.store.node(ty) {
            Node::Unknown | Node::Link(_) => return "_".into(),
            Node::Var { .. } => return namer.name(self.store.resolve(ty).as_variable()),
            Node::Tuple(parts) => match self.store.parts(parts) {
                [] => return "unit".into(),
                parts => (parts.iter().map(|&it| show(it, 2)).collect::<Vec<_>>().join(" * "), 1),
            },
            Node::Arrow(passing, from, to) => {
                let label = passing.name().map(|name| self.frames.symbols.text(name));
                let label = label.map_or(String::new(), |name| format!("{name}:"));
                let text = match (passing, self.store.node(from)) {
                    (Passing::Optional(_), Node::Con(_, inner)) => {
                        format!("?{label}{}", show(self.store.parts(inner)[0], 1))
                    }
                    _ => format!("{label}{}", show(from, 1)),
                };
                (format!("{text} -> {}", show(to, 0)), 0)
            }
            Node::Con(id, args) => {
                let tycon = self.store.tycon(id);
                let field = |index: usize| show(self.store.parts(args)[index], 0);
                if let Some(text) = crate::print::sml_record(&tycon.name, field) {
                    return text;
                }
                if self.is_sml() && id.0 == crate::core::TypeId::FLOAT.0 {
                    return "real".into();
                }
                let is_implied = |module: &str| {
                    *module == *self.cx.name || module == "Stdlib" || module == "Basis"
                };
                let skipped = usize::from(tycon.path.first().is_some_and(|it| is_implied(it)));
                let mut path = tycon.path[skipped..].to_vec();
                path.push(tycon.name.clone());
                let name = path.join(".");
                return match self.store.parts(args) {
                    [] => name,
                    &[arg] => format!("{} {name}", show(arg, 2)),
                    args => {
                        let args: Vec<_> = args.iter().map(|&arg| show(arg, 0)).collect();
                        format!("({}) {name}", args.join(", "))
                    }
                };
            }
        };
        if tightness > loosest { format!("({text})") } else { text }
    }
}
