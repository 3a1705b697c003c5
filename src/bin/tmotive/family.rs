//! `tmotive family`.

use crate::arguments::{FieldArguments, MOTIVE_HELP, count};
use crate::failure::{Failure, Outcome};
use clap::{FromArgMatches, Subcommand};
use std::io::{BufWriter, Write};
use tmotive::scan::{Motives, Places, family};
use tmotive::{Motive, Polynomial};

#[derive(clap::Subcommand)]
pub enum Arguments {
    /// Seeded random motives A(theta)*diag((t - theta)^m)*B(theta)
    Random {
        #[command(flatten)]
        field: FieldArguments,
        /// The rank
        #[arg(long)]
        rank: usize,
        /// The degree of the matrix in t
        #[arg(long, value_name = "D", default_value = "1")]
        t_degree: usize,
        /// The largest degree of the matrix in theta
        #[arg(long, value_name = "D")]
        theta_degree: usize,
        /// Twist each motive by this. Without it they are effective
        #[arg(long, value_name = "H", default_value = "0", allow_negative_numbers = true)]
        twist: tmotive::BigInt,
        /// How many to print
        #[arg(long, value_name = "N", value_parser = count)]
        count: usize,
        /// The same seed gives the same motives
        #[arg(long, default_value = "0")]
        seed: u64,
    },
    /// Every Drinfeld module whose coefficients g1, ..., gr are within given degrees
    Drinfeld {
        #[command(flatten)]
        field: FieldArguments,
        /// The largest degrees of g1, ..., gr, such as 2,1
        #[arg(long, value_name = "D1,D2,...", value_delimiter = ',', required = true)]
        degrees: Vec<usize>,
        /// Print their duals
        #[arg(long)]
        dual: bool,
        /// Print them as taelman(...), for a scan of Taelman's L-values
        #[arg(long, conflicts_with = "dual")]
        taelman: bool,
    },
    /// The monic primes of F_q[t], by degree, which `scan --places` reads
    Primes {
        #[command(flatten)]
        field: FieldArguments,
        /// The largest degree
        #[arg(long, value_name = "D")]
        max_degree: usize,
        /// The least degree
        #[arg(long, value_name = "D", default_value = "1")]
        min_degree: usize,
    },
    /// Every twist of a motive by a polynomial of one degree that is free of (q - 1)-th powers
    Twists {
        #[command(flatten)]
        field: FieldArguments,
        /// The degree of the polynomials
        #[arg(long, value_name = "D")]
        degree: usize,
        /// Monic polynomials only
        #[arg(long)]
        monic: bool,
        #[arg(help = MOTIVE_HELP)]
        motive: String,
    },
}

/// The text of each member, and what makes its motive.
type Members = Box<dyn Iterator<Item = tmotive::Result<(String, Maker)>>>;
type Maker = Box<dyn Fn() -> tmotive::Result<Motive> + Send + Sync>;

impl Arguments {
    fn field(&self) -> &FieldArguments {
        let (Self::Random { field, .. }
        | Self::Drinfeld { field, .. }
        | Self::Primes { field, .. }
        | Self::Twists { field, .. }) = self;
        field
    }
}

fn members(arguments: &Arguments, field: &FieldArguments) -> Outcome<Members> {
    let in_theta = |polynomial: &Polynomial| polynomial.to_string_in("theta");
    Ok(match *arguments {
        Arguments::Random { rank, t_degree, theta_degree, ref twist, count, seed, .. } => {
            let twist = twist.clone();
            let motives = family::random(&field.field()?, rank, t_degree, theta_degree, seed).take(count);
            Box::new(motives.map(move |motive| {
                let twisted = motive?.twist(twist.clone())?;
                // Each call twists anew, so that the models of the motive go with its record.
                Ok((twisted.to_string(), Box::new(move || twisted.twist(0)) as Maker))
            }))
        }
        Arguments::Drinfeld { ref degrees, dual, taelman, .. } => {
            let field = field.field()?;
            let theta = Polynomial::new(&field, &[0, 1])?;
            Box::new(family::drinfeld_modules(&field, degrees)?.map(move |mut coefficients| {
                coefficients.insert(0, theta.clone());
                let list = coefficients.iter().map(in_theta).collect::<Vec<_>>().join(", ");
                Ok(if taelman {
                    let matrices: Vec<_> = coefficients.into_iter().map(|g| vec![vec![g]]).collect();
                    (format!("taelman({list})"), Box::new(move || Motive::taelman(&matrices)) as Maker)
                } else if dual {
                    (
                        format!("dual(drinfeld({list}))"),
                        Box::new(move || Motive::drinfeld_module(&coefficients)?.dual()) as Maker,
                    )
                } else {
                    (format!("drinfeld({list})"), Box::new(move || Motive::drinfeld_module(&coefficients)) as Maker)
                })
            }))
        }
        Arguments::Twists { degree, monic, ref motive, .. } => {
            let motive = field.motive(motive)?;
            let text = motive.to_string();
            // The text no longer shows how the motive was constructed, and the warnings of a record follow the text.
            let printed = Motive::parse(motive.field(), &text);
            Box::new(family::twisting_polynomials(motive.field(), degree, monic)?.map(move |polynomial| {
                let line = ["[[", &in_theta(&polynomial), "]] * (", &text, ")"].concat();
                let printed = printed.clone();
                Ok((line, Box::new(move || printed.clone()?.multiplied_by(&polynomial)) as Maker))
            }))
        }
        Arguments::Primes { .. } => {
            return Err(Failure::refused("primes are no motives: give them by --min-degree and --max-degree"));
        }
    })
}

/// The motives of the family that these words name after `tmotive family`, over the field of a scan.
pub fn motives(words: &[String], field: &FieldArguments) -> Outcome<Motives<'static>> {
    let command = Arguments::augment_subcommands(clap::Command::new("tmotive scan --family"));
    let command = command.no_binary_name(true).subcommand_required(true);
    let own_field = format!("--q={}", field.q);
    let matches = command.get_matches_from(words[..1].iter().chain([&own_field]).chain(&words[1..]));
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if arguments.field().modulus.is_some() || arguments.field().variables != tmotive::Variables::default() {
        return Err(Failure::refused("the field is that of the scan: give --modulus and --variables before --family"));
    }
    Ok(Motives::made(members(&arguments, field)?))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut output = BufWriter::new(std::io::stdout().lock());
    if let Arguments::Primes { field, max_degree, min_degree } = arguments {
        for prime in Places::of_degrees(&field.field()?, *min_degree..=*max_degree)?.primes() {
            writeln!(output, "{prime}")?;
        }
    } else {
        for member in members(arguments, arguments.field())? {
            writeln!(output, "{}", member?.0)?;
        }
    }
    Ok(output.flush()?)
}
