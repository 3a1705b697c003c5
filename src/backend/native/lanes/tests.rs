//! Every kind of lanes that the CPU has, against arithmetic on single numbers.

use super::{Bitwise, LaneKernel, Lanes, WordKernel, Words, run_lanes, run_words};
use crate::backend::native::cpu::{Cpu, InstructionSet};
use bytemuck::{bytes_of, cast, pod_collect_to_vec};
use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn plain_product(a: u64, b: u64) -> u128 {
    (0..64).filter(|bit| b >> bit & 1 == 1).fold(0, |sum, bit| sum ^ u128::from(a) << bit)
}

#[derive(Clone, Copy)]
struct CheckWords([u64; 8], [u64; 8]);

impl WordKernel for CheckWords {
    #[inline(always)]
    fn run<W: Words>(self) {
        let Self(a, b) = self;
        let [low, high]: [[u64; 8]; 2] = cast(W::halves(W::load(&a).products(W::load(&b))));
        let mixed: [u64; 8] = cast(W::load(&a).shl(3).xor(W::load(&b).shr(61)).xor(W::splat(a[0])));
        for i in 0..8 {
            assert_eq!(u128::from(high[i]) << 64 | u128::from(low[i]), plain_product(a[i], b[i]));
            assert_eq!(W::product(a[i], b[i]), plain_product(a[i], b[i]));
            assert_eq!(mixed[i], a[i] << 3 ^ b[i] >> 61 ^ a[0]);
        }
    }
}

#[test]
fn words_multiply_without_carries() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let random = (0..50).map(|_| CheckWords(rng.random(), rng.random()));
    for check in random.chain([CheckWords([!0; 8], [!0; 8])]) {
        for &set in InstructionSet::available() {
            run_words(Cpu::new(set).unwrap(), check);
        }
        // On a CPU with VPCLMULQDQ, the dispatch never takes these.
        #[cfg(target_arch = "x86_64")]
        if InstructionSet::available().contains(&InstructionSet::Avx2) {
            // SAFETY: the set includes AVX2 and PCLMULQDQ.
            unsafe { super::avx2::run_words(check) };
        }
    }
}

struct CheckLanes([i16; 32]);

impl LaneKernel for CheckLanes {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let integers = self.0;
        let a = L::load_integers(&integers);
        let b = L::load_integers(&integers[L::COUNT..]);
        let mut stored = [0; 16];
        L::store_integers([a.add(L::splat(0.49)).round(), b.sub(L::splat(0.49)).round()], &mut stored);
        assert_eq!(stored[..2 * L::COUNT], integers[..2 * L::COUNT]);

        let result: Vec<f64> = pod_collect_to_vec(&[a.mul(a).add_product(a, b).sub_product(b, b)]);
        for (i, lane) in result.into_iter().enumerate() {
            let x = f64::from(integers[i]);
            let y = f64::from(integers[L::COUNT + i]);
            assert_eq!(lane, x * x + x * y - y * y);
        }

        let shorts: L = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&integers[..4 * L::COUNT]));
        let multiples: Vec<i16> = pod_collect_to_vec(&[shorts.add_short_multiple(shorts, -301)]);
        for (multiple, integer) in multiples.into_iter().zip(integers) {
            assert_eq!(multiple, integer.wrapping_mul(-300));
        }

        let [p, reciprocal] = [251, 0x10000 / 251].map(|short: u64| L::load_words(&[short * 0x0001_0001_0001_0001; 8]));
        let remainders: Vec<u16> =
            pod_collect_to_vec(&[p.add_short_products(shorts, shorts).short_remainders(p, reciprocal)]);
        for (remainder, integer) in remainders.into_iter().zip(integers) {
            assert_eq!(remainder, (integer.wrapping_mul(integer) as u16).wrapping_add(251) % 251);
        }

        let bytes = integers.map(|integer| integer as i8);
        let widened: Vec<i16> = pod_collect_to_vec(&[L::widened(&bytes)]);
        assert!(widened.iter().zip(bytes).all(|(&short, byte)| short == i16::from(byte)));
        let signs = (0..L::COUNT).fold(0, |signs, i| signs | u64::from(integers[i] < 0) << i);
        assert_eq!(a.negative_lanes(), signs);
        assert_eq!(L::of_bits(signs | 1 << L::COUNT).mul(L::splat(-1.0)).negative_lanes(), signs);

        let [x, y]: [Vec<u64>; 2] = [pod_collect_to_vec(&[shorts]), pod_collect_to_vec(&[a.mul(L::splat(0.1))])];
        for bits in [0, 1, 37, 63] {
            let mut mixed = [0; 8];
            let other = L::load_words(&y);
            shorts.shifted_up(other, bits).xor(shorts.and(other)).or(a).store_words(&mut mixed);
            for i in 0..L::COUNT {
                let shifted = ((u128::from(x[i]) << 64 | u128::from(y[i])) << bits >> 64) as u64;
                assert_eq!(x[i].shifted_up(y[i], bits), shifted);
                assert_eq!(mixed[i], shifted ^ x[i] & y[i] | f64::from(integers[i]).to_bits());
            }
        }

        for level in 0..L::COUNT.ilog2() as usize {
            let (low, high) = L::split(a, b, level);
            assert_ne!(bytes_of(&low), bytes_of(&a));
            let (first, second) = L::join(low, high, level);
            assert_eq!(bytes_of(&[first, second]), bytes_of(&[a, b]));
        }
    }
}

#[test]
fn doubles_compute_lane_by_lane() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for &set in InstructionSet::available() {
        for _ in 0..50 {
            run_lanes(Cpu::new(set).unwrap(), CheckLanes(rng.random()));
        }
    }
}
