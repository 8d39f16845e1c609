//! The checker for first-order LF: constants have `Π` types, and terms are full applications.

use std::rc::Rc;

use catalyst_common::wording::count;
use rustc_hash::FxHashMap;

use super::syntax::{Binder, Class, Declaration};
use super::term::{Head, Notation, Substitution, Symbol, Term, Terms, write_tree};
use super::unify::Unifier;

/// A judgement's result, or why it does not hold.
pub type Judged<T> = Result<T, String>;

/// The variable that each name in scope stands for. Every binder gets a new one, so none is captured.
pub type Scope = FxHashMap<Symbol, Term>;

#[derive(Clone)]
pub struct Lf {
    pub terms: Terms,
    /// Types are compared under this.
    pub unifier: Unifier,
    constants: FxHashMap<Symbol, (Rc<[Term]>, Class)>,
    variables: Vec<Binder>,
}

impl Lf {
    pub fn new(terms: Terms) -> Self {
        Lf {
            terms,
            unifier: Unifier::default(),
            constants: FxHashMap::default(),
            variables: Vec::new(),
        }
    }

    pub fn declare(&mut self, declaration: &Declaration) -> Judged<()> {
        let name = self.terms.name(declaration.name).to_owned();
        if self.constants.contains_key(&declaration.name) {
            return Err(format!("`{name}` is declared twice"));
        }
        let mut scope = Scope::default();
        let parameters = self.bind_all(&declaration.parameters, &mut scope)?;
        let class = match declaration.class {
            Class::Of(ty) => Class::Of(self.check_type(ty, &scope)?),
            Class::Type if !parameters.is_empty() => {
                return Err(format!(
                    "`{name}` has arguments, so it must be a `prop`, not a `type`"
                ));
            }
            kind => kind,
        };
        // Were a proof part of a term, unification could conjure one.
        let is_rule = matches!(class, Class::Of(ty) if !self.is_data(ty));
        if !is_rule && parameters.iter().any(|&p| !self.is_data(self.binder(p).ty)) {
            return Err(format!("`{name}` takes a proof, which only a rule may do"));
        }
        self.constants.insert(declaration.name, (parameters.into(), class));
        Ok(())
    }

    /// Declares a constant that `proof` shows to add nothing. The proof cannot use the constant.
    pub fn define(&mut self, declaration: &Declaration, proof: Term) -> Judged<()> {
        let Class::Of(claim) = declaration.class else {
            return Err("only a proof can be defined, not a type".to_owned());
        };
        let mut scope = Scope::default();
        self.bind_all(&declaration.parameters, &mut scope)?;
        let (claim, (proof, found)) = (self.check_type(claim, &scope)?, self.infer(proof, &scope)?);
        self.expect(proof, found, claim)?;
        self.declare(declaration)
    }

    /// Brings each binder into scope in turn, and returns their variables.
    pub fn bind_all(&mut self, binders: &[Binder], scope: &mut Scope) -> Judged<Vec<Term>> {
        binders.iter().map(|&binder| self.bind(binder, scope)).collect()
    }

    /// Brings into scope a variable that stands for a term, not a proof.
    pub fn bind_data(&mut self, binder: Binder, scope: &mut Scope) -> Judged<Term> {
        let variable = self.bind(binder, scope)?;
        if !self.is_data(self.binder(variable).ty) {
            return Err(format!(
                "{} is a proposition: a variable cannot stand for its proof",
                self.show(binder.ty)
            ));
        }
        Ok(variable)
    }

    /// A new variable, whose type must have been checked.
    pub fn fresh(&mut self, binder: Binder) -> Term {
        self.variables.push(binder);
        self.terms.make(Head::Variable(self.variables.len() - 1), &[])
    }

    pub fn binder(&self, variable: Term) -> Binder {
        match self.terms.head(variable) {
            Head::Variable(index) => self.variables[index],
            Head::Name(_) => unreachable!("parameters are variables"),
        }
    }

    /// The argument types and result type of a constructor of terms.
    pub fn constructor(&self, name: Symbol) -> Judged<(Vec<Term>, Term)> {
        match self.constants.get(&name) {
            Some((parameters, Class::Of(ty))) if self.is_data(*ty) => {
                Ok((parameters.iter().map(|&p| self.binder(p).ty).collect(), *ty))
            }
            _ => Err(format!("`{}` is not a constructor", self.terms.name(name))),
        }
    }

    /// Whether a checked type is one of terms, and not a proposition.
    pub fn is_data(&self, ty: Term) -> bool {
        matches!(self.terms.head(ty), Head::Name(name) if matches!(self.constants.get(&name), Some((_, Class::Type))))
    }

    /// `Δ ⊢ A : type`. Returns `A` with its names resolved.
    pub fn check_type(&mut self, ty: Term, scope: &Scope) -> Judged<Term> {
        match self.classify(ty, scope)? {
            (ty, Class::Type | Class::Prop) => Ok(ty),
            (term, Class::Of(_)) => Err(format!("{} is not a type", self.show(term))),
        }
    }

    /// `Δ ⊢ M : A`. Returns `M` with its names resolved, and `A`.
    pub fn infer(&mut self, term: Term, scope: &Scope) -> Judged<(Term, Term)> {
        let classified = self.classify(term, scope)?;
        self.typed(classified)
    }

    /// Checks typed arguments against the first parameters, and says what stands for each.
    pub fn instantiate(
        &mut self,
        parameters: &[Term],
        arguments: &[(Term, Term)],
    ) -> Judged<Substitution> {
        let mut substitution = Substitution::default();
        for (&parameter, &(argument, found)) in parameters.iter().zip(arguments) {
            let expected = self.terms.substitute(self.binder(parameter).ty, &substitution);
            self.expect(argument, found, expected)?;
            substitution.insert(parameter, argument);
        }
        Ok(substitution)
    }

    pub fn expect(&self, term: Term, found: Term, expected: Term) -> Judged<()> {
        if self.equal(found, expected) {
            return Ok(());
        }
        let [term, found, expected] = [term, found, expected].map(|term| self.show(term));
        Err(format!("{term} has type {found}, but {expected} is needed"))
    }

    pub fn equal(&self, left: Term, right: Term) -> bool {
        self.unifier.equal(&self.terms, left, right)
    }

    /// A term as a message shows it.
    pub fn show(&self, term: Term) -> String {
        let mut text = String::from("`");
        let whole = write_tree(&mut text, term, Notation::Lf, 200, |term, children| {
            let term = self.unifier.follow(term);
            children.extend(self.terms.arguments(term).iter());
            match self.terms.head(term) {
                Head::Name(name) => self.terms.name(name).into(),
                Head::Variable(index) => self.terms.name(self.variables[index].name).into(),
            }
        });
        text + if whole { "`" } else { " ...`" }
    }

    fn bind(&mut self, binder: Binder, scope: &mut Scope) -> Judged<Term> {
        let ty = self.check_type(binder.ty, scope)?;
        let variable = self.fresh(Binder { ty, ..binder });
        scope.insert(binder.name, variable);
        Ok(variable)
    }

    fn typed(&self, (term, class): (Term, Class)) -> Judged<(Term, Term)> {
        match class {
            Class::Of(ty) => Ok((term, ty)),
            Class::Type | Class::Prop => {
                Err(format!("{} is a type, but a term is needed", self.show(term)))
            }
        }
    }

    fn classify(&mut self, root: Term, scope: &Scope) -> Judged<(Term, Class)> {
        let mut done = FxHashMap::default();
        for term in self.terms.subterms(root, |_| true) {
            let arguments =
                self.terms.arguments(term).iter().map(|argument| self.typed(done[argument]));
            let arguments = arguments.collect::<Judged<Vec<_>>>()?;
            let variable = match self.terms.head(term) {
                Head::Variable(_) => term,
                Head::Name(name) => match scope.get(&name) {
                    Some(&variable) => variable,
                    None => {
                        done.insert(term, self.apply_constant(name, &arguments)?);
                        continue;
                    }
                },
            };
            if !arguments.is_empty() {
                return Err(format!("the variable {} cannot take arguments", self.show(variable)));
            }
            done.insert(term, (variable, Class::Of(self.binder(variable).ty)));
        }
        Ok(done[&root])
    }

    fn apply_constant(
        &mut self,
        name: Symbol,
        arguments: &[(Term, Term)],
    ) -> Judged<(Term, Class)> {
        let Some((parameters, class)) = self.constants.get(&name).cloned() else {
            return Err(format!("`{}` is not declared", self.terms.name(name)));
        };
        if parameters.len() != arguments.len() {
            let (name, takes) = (self.terms.name(name), count(parameters.len(), "argument"));
            return Err(format!("`{name}` takes {takes}, not {}", arguments.len()));
        }
        let substitution = self.instantiate(&parameters, arguments)?;
        let class = match class {
            Class::Of(ty) => Class::Of(self.terms.substitute(ty, &substitution)),
            kind => kind,
        };
        let arguments: Vec<Term> = arguments.iter().map(|&(term, _)| term).collect();
        Ok((self.terms.apply(name, &arguments), class))
    }
}
