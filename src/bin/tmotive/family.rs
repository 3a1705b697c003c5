//! `tmotive family`.

use crate::arguments::{FieldArguments, MOTIVE_HELP, count};
use crate::failure::Outcome;
use std::io::{BufWriter, Write};
use tmotive::Polynomial;
use tmotive::scan::{Places, family};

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

pub fn run(arguments: &Arguments) -> Outcome {
    let mut output = BufWriter::new(std::io::stdout().lock());
    let in_theta = |polynomial: &Polynomial| polynomial.to_string_in("theta");
    match arguments {
        Arguments::Random { field, rank, t_degree, theta_degree, twist, count, seed } => {
            for motive in family::random(&field.field()?, *rank, *t_degree, *theta_degree, *seed).take(*count) {
                writeln!(output, "{}", motive?.twist(twist.clone())?)?;
            }
        }
        Arguments::Drinfeld { field, degrees, dual, taelman } => {
            for coefficients in family::drinfeld_modules(&field.field()?, degrees)? {
                let name = if *taelman { "taelman" } else { "drinfeld" };
                let module =
                    format!("{name}(theta, {})", coefficients.iter().map(in_theta).collect::<Vec<_>>().join(", "));
                if *dual { writeln!(output, "dual({module})")? } else { writeln!(output, "{module}")? }
            }
        }
        Arguments::Primes { field, max_degree, min_degree } => {
            for prime in Places::of_degrees(&field.field()?, *min_degree..=*max_degree)?.primes() {
                writeln!(output, "{prime}")?;
            }
        }
        Arguments::Twists { field, degree, monic, motive } => {
            let motive = field.motive(motive)?;
            let text = motive.to_string();
            for polynomial in family::twisting_polynomials(motive.field(), *degree, *monic)? {
                writeln!(output, "[[{}]] * ({text})", in_theta(&polynomial))?;
            }
        }
    }
    Ok(output.flush()?)
}
