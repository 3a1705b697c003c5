//! Arithmetic in a field of at most 2^16 elements, by logarithms.

use super::integers::prime_divisors;
use super::tower::Tower;
use super::{Field, power};

/// Up to this order, sums come from a table of order² bytes.
const MAX_ORDER_FOR_SUMS: usize = 256;

#[derive(Debug)]
pub(super) struct Tables {
    units: usize,
    /// The logarithm of zero is 2·units, where `powers` has turned to zeros: products need no branch.
    logs: Vec<u32>,
    powers: Vec<u16>,
    addition: Addition,
}

#[derive(Debug)]
enum Addition {
    Xor,
    Sums(Vec<u8>),
    /// Zech's logarithms: log(1 + g^i).
    Zech(Vec<u32>),
}

impl Tables {
    pub fn new(tower: &Tower<impl Field<Element = u64>>, order: u64) -> Self {
        let units = order as usize - 1;
        let primes = prime_divisors(order - 1);
        let generates = |g: &u64| primes.iter().all(|l| power(1, g, (order - 1) / l, |&x, &y| tower.mul(x, y)) != 1);
        let generator = (2..order).find(generates).expect("the units of a field are cyclic");
        let mut logs = vec![2 * units as u32; units + 1];
        let mut powers = vec![0; 4 * units + 1];
        let mut element = 1;
        for log in 0..units {
            logs[element as usize] = log as u32;
            (powers[log], powers[log + units]) = (element as u16, element as u16);
            element = tower.mul(element, generator);
        }
        let addition = if tower.base.characteristic() == 2 {
            Addition::Xor
        } else {
            Addition::Zech(powers[..units].iter().map(|&x| logs[tower.add_multiple(x.into(), 1, 1) as usize]).collect())
        };
        let mut tables = Self { units, logs, powers, addition };
        if order % 2 == 1 && units < MAX_ORDER_FOR_SUMS {
            tables.addition =
                Addition::Sums((0..order * order).map(|i| tables.add(i / order, i % order) as u8).collect());
        }
        tables
    }

    #[inline]
    fn log(&self, a: u64) -> usize {
        self.logs[a as usize] as usize
    }

    #[inline(always)]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        match &self.addition {
            Addition::Xor => a ^ b,
            Addition::Sums(sums) => sums[a as usize * (self.units + 1) + b as usize].into(),
            Addition::Zech(_) if a == 0 || b == 0 => a | b,
            Addition::Zech(zech) => {
                let x = self.log(a);
                let y = self.log(b);
                self.powers[x.min(y) + zech[x.abs_diff(y)] as usize].into()
            }
        }
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.powers[self.log(a) + self.log(b)].into()
    }

    pub fn inverse_of_unit(&self, a: u64) -> u64 {
        self.powers[self.units - self.log(a)].into()
    }

    pub fn add_multiple(&self, target: &mut [u64], source: &[u64], factor: u64) {
        let multiples = &self.powers[self.log(factor)..];
        for (sum, &term) in target.iter_mut().zip(source) {
            *sum = self.add(*sum, multiples[self.log(term)].into());
        }
    }
}
