//! Families of motives to scan, and of multizeta values.

use crate::error::{ErrorKind, Result, refuse};
use crate::field::FiniteField;
use crate::limits::{self, MAX_ENTRY_COEFFICIENTS, MAX_RANK};
use crate::motive::{Entry, Motive};
use crate::poly::{self, Bivariate, Poly, PolyMatrix, Polynomial, check_elimination, check_size, factor};
use crate::resources::memory;
use chacha20::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};

impl Motive {
    /// A random effective motive Φ = A(θ)·diag((t − θ)^m_i)·B(θ), with degree `t_degree` in t and at most
    /// `theta_degree` in θ. A and B are uniform among the invertible matrices of their degrees, m_1 is `t_degree`,
    /// and the other m_i are uniform below or at it. The cost is that of a determinant.
    ///
    /// # Errors
    /// If the rank is 0, `theta_degree` is below `t_degree`, or the matrix is past a limit.
    pub fn random(
        field: &FiniteField,
        rank: usize,
        t_degree: usize,
        theta_degree: usize,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Self> {
        if rank == 0 || theta_degree < t_degree {
            refuse!(
                InvalidArgument,
                "a random motive needs a rank of at least 1, and a degree in theta that is at least that in t"
            );
        }
        limits::check("the rank", rank as f64, MAX_RANK)?;
        check_size(rank as f64, t_degree as f64, theta_degree as f64)?;
        check_elimination(rank, (rank * t_degree) as f64, (rank * theta_degree) as f64)?;
        let spare = theta_degree - t_degree;
        loop {
            let left = random_matrix(field, rank, spare / 2, rng);
            let right = random_matrix(field, rank, spare - spare / 2, rng);
            let mut middle = PolyMatrix::identity(rank);
            for i in 0..rank {
                let exponent = if i == 0 { t_degree } else { rng.random_range(0..=t_degree as u64) as usize };
                middle[i][i] = Bivariate::t_minus_theta_power(field, exponent);
            }
            let product = left.mul(field, &middle).mul(field, &right);
            let rows = product.rows().map(|row| row.iter().cloned().map(Entry::polynomial).collect());
            match Self::from_entries(field, rows.collect()) {
                Err(error) if error.kind() == ErrorKind::NotAMotive => {}
                result => return result,
            }
        }
    }
}

/// A uniformly random matrix over F_q\[θ\], of at most this degree.
fn random_matrix(field: &FiniteField, rank: usize, degree: usize, rng: &mut (impl Rng + ?Sized)) -> PolyMatrix {
    PolyMatrix::from_fn(rank, |_, _| {
        let codes = (0..=degree).map(|_| rng.random_range(0..field.order())).collect();
        Bivariate::in_theta(poly::trimmed(field, codes))
    })
}

/// [Random motives](Motive::random) without end. A seed gives the same ones on every machine.
pub fn random(
    field: &FiniteField,
    rank: usize,
    t_degree: usize,
    theta_degree: usize,
    seed: u64,
) -> impl Iterator<Item = Result<Motive>> + Send + use<> {
    let field = field.clone();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    std::iter::repeat_with(move || Motive::random(&field, rank, t_degree, theta_degree, &mut rng))
}

/// The coefficients g_1, …, g_r of every Drinfeld module with deg g_i ≤ `degrees[i]`, for [`Motive::drinfeld`]. They do
/// not start with θ, as those of [`Motive::drinfeld_module`] do.
///
/// # Errors
/// If there is no degree, or the modules would be past a limit.
pub fn drinfeld_modules(
    field: &FiniteField,
    degrees: &[usize],
) -> Result<impl Iterator<Item = Vec<Polynomial>> + Send + use<>> {
    field.check_constant_field()?;
    let Some(&last) = degrees.last() else {
        refuse!(InvalidArgument, "a Drinfeld module needs at least the degree of g1")
    };
    check_size(degrees.len() as f64, 1.0, degrees.iter().max().map_or(0.0, |&degree| degree as f64))?;
    let field = field.clone();
    let degrees = degrees.to_vec();
    let others: usize = degrees.iter().map(|degree| degree + 1).sum::<usize>() - (last + 1);
    let q = field.order();
    let all = poly::monic_polynomials(q, last + 1).skip(1).flat_map(move |leading| {
        poly::monic_polynomials(q, others).map(move |rest| [&rest[..others], &leading].concat())
    });
    Ok(all.map(move |codes| {
        let mut codes = codes.into_iter();
        degrees
            .iter()
            .map(|degree| {
                Polynomial::from_trimmed(&field, poly::trimmed(&field, codes.by_ref().take(degree + 1).collect()))
            })
            .collect()
    }))
}

/// Every polynomial of this degree, or every monic one, that the (q − 1)-th power of no prime divides. These give
/// all the different twists by [`Motive::multiplied_by`].
///
/// # Errors
/// If q = 2 and the degree is not 0, since there is then none, or the degree is past its limit.
pub fn twisting_polynomials(
    field: &FiniteField,
    degree: usize,
    monic: bool,
) -> Result<impl Iterator<Item = Polynomial> + Send + use<>> {
    field.check_constant_field()?;
    limits::check("the degree", degree as f64, limits::MAX_PRIME_DEGREE)?;
    let (field, q) = (field.clone(), field.order());
    if q == 2 && degree > 0 {
        refuse!(InvalidArgument, "over F_2 every polynomial is a (q - 1)-th power, so there are no twists");
    }
    let tested = field.clone();
    let is_free = move |f: &Poly| factor::squarefree(&tested, f).iter().all(|part| (part.1 as u64) < q - 1);
    let multiples = move |f: Poly| {
        let field = field.clone();
        (1..if monic { 2 } else { q }).map(move |c| Polynomial::from_trimmed(&field, poly::scale(&field, &f, &c)))
    };
    Ok(poly::monic_polynomials(q, degree).filter(is_free).flat_map(multiples))
}

/// The 2^(weight − 1) lists of positive integers with this sum, in lexicographic order. They are the indices of the
/// [multizeta values](crate::Series::multizetas) of that weight.
///
/// # Errors
/// If the weight is 0, or the lists are past a limit or the free memory.
pub fn multizeta_indices(weight: usize) -> Result<Vec<Vec<i64>>> {
    if weight == 0 {
        refuse!(InvalidArgument, "the weight must be at least 1");
    }
    let count = 2f64.powf(weight as f64 - 1.0);
    limits::check("the number of multizeta values", count, MAX_ENTRY_COEFFICIENTS)?;
    memory::check(count * (size_of::<Vec<i64>>() + weight * size_of::<i64>()) as f64)?;
    let mut indices = Vec::with_capacity(count as usize);
    let mut index = vec![1; weight];
    loop {
        indices.push(index.clone());
        // The next list after …, a, b is …, a + 1 and b − 1 ones.
        let [.., a, b] = &mut index[..] else { return Ok(indices) };
        *a += 1;
        let ones = *b as usize - 1;
        index.pop();
        index.resize(index.len() + ones, 1);
    }
}
