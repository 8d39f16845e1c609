//! Well-typed functions with specs that may be true or false, from `forms.txt` and `claims.txt`.

use fastrand::Rng;

pub const PRELUDE: &str = include_str!("prelude.ml");

/// Each name that is always in scope, its type, and how OCaml makes a value for it.
const NAMES: [(&str, &str, &str); 11] = [
    ("x", "int", "any_int ()"),
    ("y", "int", "any_int ()"),
    ("l", "int list", "any_list ()"),
    ("m", "int list", "any_list ()"),
    ("t", "tree", "any_tree ()"),
    ("p", "float", "pick [ 0.; -0.; 1.; nan ]"),
    ("g", "int -> int", "any_function ()"),
    ("r", "int ref", "ref (any_int ())"),
    ("q", "int ref", "pick [ r; ref (any_int ()) ]"),
    ("c", "cell", "{ slot = any_int (); fixed = any_int () }"),
    ("a", "int array", "Array.of_list (any_list ())"),
];

/// How many specs are tried on one body.
const CLAIMS_OF_EACH: usize = 3;

/// A definition with its spec.
#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub text: String,
    /// An OCaml expression that runs it on a random input, and is false if the spec is broken.
    pub trial: String,
}

pub struct Generator {
    rng: Rng,
    /// Each form as often as its weight.
    forms: Vec<(char, &'static str)>,
    claims: Vec<Claim>,
}

#[derive(Clone, Copy)]
struct Claim {
    about: &'static str,
    spec: &'static str,
    ocaml: &'static str,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let rows = |table: &'static str| {
            let rows = table.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
            rows.map(|row| row.split_once(' ').unwrap())
        };
        let forms = rows(include_str!("forms.txt")).flat_map(|(ty, rest)| {
            let (weight, form) = rest.split_once(' ').unwrap();
            vec![(ty.chars().next().unwrap(), form); weight.parse().unwrap()]
        });
        let claims = rows(include_str!("claims.txt")).map(|(about, rest)| {
            let (spec, ocaml) = rest.split_once(" @@ ").unwrap();
            Claim { about, spec, ocaml }
        });
        Generator { rng: Rng::with_seed(seed), forms: forms.collect(), claims: claims.collect() }
    }

    pub fn functions(&mut self, count: usize) -> Vec<Function> {
        let mut functions = Vec::new();
        while functions.len() < count {
            let ty = self.rng.choice("iiiibbbbuulllto".as_bytes()).map_or('i', |ty| *ty as char);
            let body = self.body(ty);
            for _ in 0..CLAIMS_OF_EACH.min(count - functions.len()) {
                functions.push(self.specify(format!("f{}", functions.len()), ty, &body));
            }
        }
        functions
    }

    /// `SELF` stands for a call of the function on the names that are in scope.
    fn body(&mut self, ty: char) -> String {
        let result = match ty {
            'i' => "y",
            'l' => "m",
            _ => "z",
        };
        let last = if result == "z" { "if $b then z else $*" } else { "$*" };
        let form = match self.rng.u8(..12) {
            0 => format!("match l with [] -> $* | y :: l -> let {result} = SELF in {last}"),
            1 => format!(
                "if x <= 0 || x > 4 then $* else let x = x - 1 in let {result} = SELF in {last}"
            ),
            2 => format!(
                "let rec go x l = match l with [] -> $* | y :: l -> let {result} = go $i l in {last} in go $i $l"
            ),
            3 | 4 => "let r = ref $i in $u; $*".to_owned(),
            _ => "$*".to_owned(),
        };
        let size = self.rng.usize(1..=6);
        self.fill(&form, ty, size)
    }

    /// Shares `size` forms among the holes.
    fn fill(&mut self, form: &str, ty: char, size: usize) -> String {
        let pieces: Vec<_> = form.split('$').collect();
        let mut sizes = vec![0; pieces.len() - 1];
        for _ in 0..size {
            self.rng.choice(&mut sizes).into_iter().for_each(|share| *share += 1);
        }
        let (mut text, mut repeated) = (pieces[0].replace("\\n", "\n"), None);
        for (piece, size) in pieces[1..].iter().zip(sizes) {
            text += &match piece.as_bytes()[0] as char {
                '*' => self.expression(ty, size),
                hole @ 'a'..='z' => self.expression(hole, size),
                hole => repeated
                    .get_or_insert_with(|| self.expression(hole.to_ascii_lowercase(), size))
                    .clone(),
            };
            text += &piece[1..];
        }
        text
    }

    fn expression(&mut self, ty: char, size: usize) -> String {
        let wanted = if size > 0 && self.rng.u8(..5) < 2 { '*' } else { ty };
        let fits = |(of, form): &&(char, &str)| *of == wanted && form.contains('$') == (size > 0);
        let forms: Vec<_> = self.forms.iter().filter(fits).map(|(_, form)| *form).collect();
        let form = self.rng.choice(forms).unwrap();
        let text = self.fill(form, ty, size.saturating_sub(1));
        if text.chars().all(char::is_alphanumeric) { text } else { format!("({text})") }
    }

    fn specify(&mut self, name: String, ty: char, body: &str) -> Function {
        let about = if ty == 'u' || self.rng.u8(..4) == 0 { '*' } else { ty };
        let post = self.claim(|claim| claim.about == about.to_string());
        let pre = (self.rng.u8(..4) == 0).then(|| self.claim(|claim| claim.about.ends_with(':')));
        let all = format!("x {body} {} {}", post.spec, pre.map_or("", |pre| pre.spec));
        let is_used =
            |name: &str| words(&all).any(|word| word == name || (name, word) == ("r", "q"));
        let params: Vec<_> = NAMES.iter().filter(|(name, ..)| is_used(name)).collect();

        let each = |show: &dyn Fn(&(&str, &str, &str)) -> String| {
            params.iter().map(|it| show(it)).collect::<String>()
        };
        let call = name.clone() + &each(&|(name, ..)| format!(" {name}"));
        let typed = each(&|(name, ty, _)| format!(" ({name} : {ty})"));
        let inputs = each(&|(name, _, make)| format!("let {name} = {make} in "));
        let spec = each(&|(name, ..)| match pre {
            Some(pre) if pre.about.starts_with(name) => format!("{{{name} | {}}} -> ", pre.spec),
            _ => format!("{name} -> "),
        });
        let result = [('i', "int"), ('b', "bool"), ('u', "unit"), ('l', "int list"), ('t', "tree")];
        let result = result.iter().find(|(of, _)| *of == ty).map_or("int option", |(_, name)| name);
        let keyword = if body.contains("SELF") { "let rec" } else { "let" };
        let (body, allowed) = (body.replace("SELF", &call), pre.map_or("true", |pre| pre.ocaml));
        Function {
            text: format!(
                "(*: {name} : {spec}{{v | {}}} *)\n{keyword} {name}{typed} : {result} =\n  {body}\n\n",
                post.spec
            ),
            trial: format!("{inputs}not ({allowed}) || (let v = {call} in {})", post.ocaml),
            name,
        }
    }

    fn claim(&mut self, test: impl Fn(&Claim) -> bool) -> Claim {
        let fitting: Vec<_> = self.claims.iter().copied().filter(test).collect();
        self.rng.choice(fitting).unwrap()
    }
}

pub fn program(functions: &[Function]) -> String {
    functions.iter().fold(format!("{PRELUDE}\n"), |text, function| text + &function.text)
}

/// Splits a text into names and single other characters, which join to give it back.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = text;
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let end = rest.find(|c| !is_letter(c)).unwrap_or(rest.len()).max(first.len_utf8());
        let (word, after) = rest.split_at(end);
        rest = after;
        Some(word)
    })
}
