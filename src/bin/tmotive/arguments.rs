//! The arguments that commands share, and their reading.

use crate::failure::{Failure, Outcome, warning};
use crate::progress::Display;
use clap::Args;
use std::fs::File;
use std::io::Read;
use tmotive::charpoly::Algorithm;
use tmotive::{
    Backend, Character, FiniteField, InstructionSet, Method, Motive, Options, Place, Polynomial, Route, Series,
    Variables,
};

pub const DEFAULT_PRECISION: usize = 20;

pub const MOTIVE_HELP: &str = "The motive: an expression such as \"dual(carlitz)^2\" or \"[[t, 1], [theta, 1]]\", @FILE, or - for standard input. Row i of a matrix is the image of e_i: for one by columns, write transpose(...)";

#[derive(Args)]
pub struct FieldArguments {
    /// The size of the field, such as 9 or 3^2
    #[arg(long, short, allow_hyphen_values = true)]
    pub q: String,
    /// The modulus of F_q, a polynomial in z [default: Conway's]
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub modulus: Option<String>,
    /// Other names for the variables, such as theta=z or t=x,theta=y,z=a
    #[arg(long, value_name = "NAMES", default_value = "", hide_default_value = true)]
    pub variables: Variables,
}

impl FieldArguments {
    pub fn field(&self) -> Outcome<FiniteField> {
        let _display = Display::new("building the field");
        FiniteField::parse_with(&self.q, self.modulus.as_deref(), &self.variables).map_err(|error| {
            // The fault is in q if it is the same without the modulus.
            let is_in_q =
                || FiniteField::parse(&self.q, None).is_err_and(|alone| alone.to_string() == error.to_string());
            match &self.modulus {
                Some(modulus) if !is_in_q() => Failure::in_text(error, "--modulus", modulus),
                _ => Failure::in_text(error, "--q", &self.q),
            }
        })
    }

    pub fn motive(&self, argument: &str) -> Outcome<Motive> {
        let field = self.field()?;
        let (origin, text) = match argument.strip_prefix('@').or((argument == "-").then_some("-")) {
            Some(path) => {
                let origin = origin(path);
                (
                    origin,
                    tmotive::read_text(open(path)?).map_err(|error| Failure::refused(format!("{origin}: {error}")))?,
                )
            }
            None => ("the motive", argument.to_owned()),
        };
        let display = Display::new("building the motive");
        let motive =
            Motive::parse_with(&field, &text, &self.variables).map_err(|error| {
                match std::path::Path::new(argument).is_file() {
                    true => Failure::refused(format!(
                        "`{argument}` is no motive ({error}): to read that file, write @{argument}"
                    )),
                    false => Failure::in_text(error, origin, &text),
                }
            })?;
        drop(display);
        if let Some(remark) = motive.warning() {
            warning(remark);
        }
        Ok(motive)
    }

    pub fn place(&self, text: &str) -> Outcome<Place> {
        self.place_over(&self.field()?, text)
    }

    fn place_over(&self, field: &FiniteField, text: &str) -> Outcome<Place> {
        let _display = Display::new("checking the place");
        Place::parse_with(field, text, &self.variables).map_err(|error| Failure::in_text(error, "--place", text))
    }
}

/// What messages call a file, or `-`.
pub fn origin(path: &str) -> &str {
    if path == "-" { "standard input" } else { path }
}

/// A file, or standard input for `-`.
pub fn open(path: &str) -> Outcome<Box<dyn Read>> {
    if path == "-" {
        return Ok(Box::new(std::io::stdin().lock()));
    }
    let file = File::open(path).and_then(|file| {
        if file.metadata()?.is_dir() { Err(std::io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
    });
    Ok(Box::new(file.map_err(|error| Failure::refused(format!("cannot read {path}: {error}")))?))
}

/// The identity of what [`open`] reads. A named pipe has none, since opening it again could wait for ever.
pub fn identity(path: &str) -> std::io::Result<same_file::Handle> {
    match path {
        "-" => same_file::Handle::stdin(),
        _ if std::path::Path::new(path).is_file() => same_file::Handle::from_path(path),
        _ => Err(std::io::ErrorKind::Unsupported.into()),
    }
}

#[derive(Args)]
pub struct Common {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print LaTeX, for math mode with amsmath
    #[arg(long, conflicts_with = "json")]
    pub latex: bool,
    /// Print all of a long result on a terminal too
    #[arg(long)]
    pub full: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// native or flint
    #[arg(long, default_value_t)]
    backend: Backend,
    /// auto, matrix (the paper's trace matrix) or recurrence. All give the same result
    #[arg(long, default_value_t)]
    method: Method,
    /// For the trace matrix, which this selects: hessenberg, berkowitz, or with FLINT gr_mat_charpoly or nmod_mat_charpoly
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// The most memory to use, such as 500M or 2GiB [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// portable, pclmul, avx2, avx512 or neon [default: the best that the CPU has]
    #[arg(long, value_name = "SET")]
    instruction_set: Option<InstructionSet>,
    /// Around a model that is not maximal: cheaper, global or local
    #[arg(long, default_value_t)]
    route: Route,
}

impl Common {
    pub fn options(&self) -> Options {
        let options = Options::new()
            .threads(self.threads.unwrap_or(0))
            .backend(self.backend)
            .method(self.method)
            .route(self.route);
        let options = self.algorithm.into_iter().fold(options, Options::algorithm);
        let options = self.max_memory.into_iter().fold(options, Options::max_memory);
        self.instruction_set.into_iter().fold(options, Options::instruction_set)
    }
}

/// Runs `job` with a progress bar, which is gone before anything is printed.
pub fn with_progress<T>(options: Options, job: impl FnOnce(&Options) -> tmotive::Result<T>) -> Outcome<T> {
    let display = Display::new("working");
    Ok(job(&display.reporter.clone().watch(options))?)
}

/// A Dirichlet character, and the field of its values.
#[derive(Args)]
pub struct CharacterArguments {
    /// The field of coefficients F_q(w), by an irreducible polynomial in w. A place of an L-series is then a prime of F_q(w)[t]
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    extension: Option<String>,
    /// A Dirichlet character: w:3,w+1:1 takes a prime p to p(w)^3*p(w+1)
    #[arg(long, value_name = "ROOT:K,...", allow_hyphen_values = true)]
    character: Option<String>,
}

impl CharacterArguments {
    /// F_q or F_q(w), and the options with the character.
    pub fn read(&self, arguments: &FieldArguments, options: Options) -> Outcome<(FiniteField, Options)> {
        let variables = &arguments.variables;
        let mut field = arguments.field()?;
        if let Some(text) = &self.extension {
            field =
                field.parse_extension(text, variables).map_err(|error| Failure::in_text(error, "--extension", text))?;
        }
        let Some(text) = &self.character else { return Ok((field, options)) };
        let character = Character::parse_with(&field, text, variables);
        Ok((field, options.character(character.map_err(|error| Failure::in_text(error, "--character", text))?)))
    }
}

/// A place and a precision, which numbers in JSON may bring themselves.
#[derive(Args)]
pub struct CompletionArguments {
    #[command(flatten)]
    pub field: FieldArguments,
    /// The place: inf, or an irreducible polynomial in t or in theta [default: inf]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    place: Option<String>,
    /// The precision: every digit below u^N is right [default: 20]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true, alias = "precision")]
    pub prec: Option<usize>,
}

impl CompletionArguments {
    pub fn precision(&self) -> usize {
        self.prec.unwrap_or(DEFAULT_PRECISION)
    }

    /// The place of the `known` number if there is one, which the options must not contradict.
    pub fn place(&self, known: Option<&Series>) -> Outcome<Place> {
        let Some(own) = known.map(Series::place) else {
            return self.field.place(self.place.as_deref().unwrap_or("inf"));
        };
        if !self.field.q.is_empty() {
            let one = Polynomial::new(&self.field.field()?, &[1])?;
            Series::expand(own, one, 1)
                .map_err(|error| Failure::refused(format!("--q and the JSON differ: {error}")))?;
        }
        match &self.place {
            Some(text) if self.field.place_over(own.field(), text)? != *own => {
                Err(Failure::refused(format!("the JSON is at the place {own}, and --place gives another")))
            }
            _ => Ok(own.clone()),
        }
    }
}

/// A t-module at a place.
#[derive(Args)]
pub struct ModuleArguments {
    #[command(flatten)]
    pub completion: CompletionArguments,
    /// The t-module: drinfeld(theta, g1, ..., gr), taelman(A0, ..., As), carlitz^n, or over(f, ...) of one of these. Or @FILE, or - for
    /// standard input
    module: String,
}

impl ModuleArguments {
    /// The motive that the module is read from.
    pub fn motive(&self) -> Outcome<Motive> {
        self.completion.field.motive(&self.module)
    }
}

/// What decides an L-series.
#[derive(Args)]
pub struct SeriesArguments {
    #[command(flatten)]
    field: FieldArguments,
    /// The place: inf, or an irreducible polynomial in t or in theta
    #[arg(long, value_name = "V", default_value = "inf", allow_hyphen_values = true)]
    place: String,
    /// The precision: every digit below u^N is right
    #[arg(long, value_name = "N", default_value_t = DEFAULT_PRECISION, value_parser = count, allow_negative_numbers = true, alias = "precision")]
    pub prec: usize,
    /// Use the model as written, not the maximal one
    #[arg(long)]
    as_given: bool,
    /// Goss's exponent y in Z_p: an integer, or a fraction with a denominator prime to p
    #[arg(long, value_name = "Y", allow_hyphen_values = true)]
    goss: Option<String>,
    #[command(flatten)]
    character: CharacterArguments,
    /// Print the method, the sizes and the likely time and memory, and compute no result
    #[arg(long, conflicts_with = "latex")]
    pub dry_run: bool,
    #[arg(help = MOTIVE_HELP)]
    pub motive: String,
}

impl SeriesArguments {
    pub fn read(&self, common: &Common) -> Outcome<(Motive, Place, Options)> {
        let (field, options) = self.character.read(&self.field, common.options().as_given(self.as_given))?;
        let place = self.field.place_over(&field, &self.place)?;
        let goss = self.goss.as_deref().unwrap_or("0");
        let options = options.parse_goss_exponent(goss).map_err(|error| Failure::in_text(error, "--goss", goss))?;
        let motive = self.field.motive(&self.motive)?;
        if with_progress(options.clone(), |options| motive.differs_from_taelman(&place, options))? {
            warning(
                "this model is not maximal, so this is not Taelman's L-series. For that, write taelman(...) in the place of dual(drinfeld(...)), or pass --as-given",
            );
        }
        Ok((motive, place, options))
    }
}

/// How series are printed.
#[derive(Args)]
pub struct Printing {
    /// Print numbers as sums of c_i(t)*v^i, as SageMath does
    #[arg(long, conflicts_with = "json")]
    pub v_adic: bool,
    #[command(flatten)]
    pub common: Common,
}

/// A whole number, also as `10^6`, `10**6`, `1e6` or `1_000_000`.
pub fn count(text: &str) -> Result<usize, String> {
    let text = text.trim().replace('_', "").replace("**", "^");
    let number = |digits: &str| match digits.parse::<usize>() {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Err("the number is past every limit"),
        parsed => parsed.map_err(|_| "expected a whole number, such as 1000 or 10^6"),
    };
    let (factor, base, exponent) = match (text.split_once('^'), text.split_once('e')) {
        (Some((base, exponent)), _) => (1, number(base)?, number(exponent)?),
        (_, Some((factor, exponent))) => (number(factor)?, 10, number(exponent)?),
        _ => (number(&text)?, 1, 0),
    };
    let power = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
    power.and_then(|power| power.checked_mul(factor)).ok_or_else(|| "the number is past every limit".into())
}

fn size(text: &str) -> Result<u64, String> {
    parse_size::Config::new()
        .with_binary()
        .parse_size(text)
        .map_err(|error| format!("{error}: write a size such as 500M or 2GiB"))
}
