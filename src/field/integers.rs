//! Primes, prime powers and factors among the integers below 2^63.

use super::power;
use super::prime::wide_mul_add;
use num_integer::Roots;

/// Miller and Rabin's test with these bases is right below 3·10^23 (Sorenson and Webster).
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

pub(crate) fn is_prime(n: u64) -> bool {
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    let mul = |a: &u64, b: &u64| wide_mul_add(*a, *b, 0, n);
    BASES.iter().all(|base| {
        let first = power(1, base, (n - 1) >> twos, mul);
        first == 1 || std::iter::successors(Some(first), |x| Some(mul(x, x))).take(twos as usize).any(|x| x == n - 1)
    })
}

/// The prime p and the e with q = p^e, if there are any.
pub(super) fn as_prime_power(q: u64) -> Option<(u64, u32)> {
    (1..=q.checked_ilog2()?).map(|e| (q.nth_root(e), e)).find(|&(root, e)| root.pow(e) == q && is_prime(root))
}

/// The distinct primes of a positive number, in increasing order.
pub(super) fn prime_divisors(number: u64) -> Vec<u64> {
    if number == 1 {
        return Vec::new();
    }
    if let Some((p, _)) = as_prime_power(number) {
        return vec![p];
    }
    let divisor = proper_divisor(number);
    let mut primes = [prime_divisors(divisor), prime_divisors(number / divisor)].concat();
    primes.sort_unstable();
    primes.dedup();
    primes
}

/// Pollard's rho, for a number with two different primes. It takes about the fourth root of the number in steps.
fn proper_divisor(number: u64) -> u64 {
    if let Some(small) = (2..100).find(|&trial| number.is_multiple_of(trial)) {
        return small;
    }
    for increment in 1.. {
        let step = |x: u64| wide_mul_add(x, x, increment, number);
        let mut slow = 2;
        let mut fast = 2;
        let mut divisor = 1;
        while divisor == 1 {
            slow = step(slow);
            fast = step(step(fast));
            divisor = num_integer::gcd(slow.abs_diff(fast), number);
        }
        if divisor < number {
            return divisor;
        }
    }
    unreachable!("the increments have no end")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_and_factors_match_trial_division() {
        let by_trial = |n: u64| n > 1 && (2..n).take_while(|d| d * d <= n).all(|d| !n.is_multiple_of(d));
        for n in (1..3000).chain(10_000..10_700) {
            assert_eq!(is_prime(n), by_trial(n));
            assert_eq!(prime_divisors(n), (2..=n).filter(|&d| n.is_multiple_of(d) && by_trial(d)).collect::<Vec<_>>());
        }
        assert!(is_prime((1 << 61) - 1) && !is_prime(3_825_123_056_546_413_051));
        assert_eq!(prime_divisors((1 << 62) - 1), [3, 715_827_883, 2_147_483_647]);
    }
}
