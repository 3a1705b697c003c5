//! The packed matrix against a table of residues, on every kind of lanes that the CPU has.

use super::Packed;
use super::packing::{Packing, Slots};
use crate::backend::native::Cpu;
use crate::dense::tests::{PRIMES, check_extreme_sums, check_store};

#[test]
fn a_packed_matrix_is_its_table_of_residues() {
    for cpu in Cpu::all() {
        for p in PRIMES {
            check_store(p, &|shape, form, dimension| Box::new(Packed::new(cpu, shape, form, dimension)));
        }
    }
}

/// The residues are those with the largest limbs of each sign, and there are enough of them to fill a lane twice.
#[test]
fn sums_that_fill_a_lane_are_exact() {
    for cpu in Cpu::all() {
        for p in [127, 4093, 4099, 65521, 65537, 4_294_967_291, (1 << 62) - 57] {
            let packing = Packing::new(p, cpu);
            let lowest_limbs = [0x8000_8000_8000, 0x80_8080_8080_8080].map(|size: u64| {
                let kept = size % (p / 2).next_power_of_two().min(1 << 61);
                p - if kept <= p / 2 { kept } else { kept % (p / 4).next_power_of_two() }
            });
            let residues = [p - 1, p / 2, p / 2 + 1, lowest_limbs[0] % p, lowest_limbs[1] % p];
            let products = 2 * packing.room * 32 / packing.slot_bits();
            check_extreme_sums(p, &residues, products, &|shape, form, dimension| {
                Box::new(Packed::new(cpu, shape, form, dimension))
            });
        }
    }
}

/// One row has enough columns to fill a half of a lane twice.
#[test]
fn sums_that_fill_a_half_are_exact() {
    for cpu in Cpu::all().filter(|cpu| !cpu.has_dot_products()) {
        for p in [13, 17, 31] {
            let packing = Packing::new(p, cpu);
            assert_eq!(packing.slots, Slots::SmallBytes);
            check_extreme_sums(p, &[p - 1, p - 2], 2 * packing.longest_run * 4, &|shape, form, dimension| {
                Box::new(Packed::new(cpu, shape, form, dimension))
            });
        }
    }
}
