//! Finds the orders of one motive at a list of places.

use super::places::Candidate;
use super::record::Settings;
use super::report::{Extremes, PlaceReport, Report};
use super::side_by_side::side_by_side;
use crate::budgets::{CHEAP_PRECISION, MAX_PROOF_OPERATIONS, RETRIES};
use crate::completion::{Place, Series};
use crate::error::Result;
use crate::field::FiniteField;
use crate::limits::MAX_PRECISION;
use crate::lseries::{Job, LPolynomial, ModuloPlace, OrderBound, ShapePlans};
use crate::motive::Motive;
use crate::options::Options;
use crate::poly::{self, ExtensionField, Poly, Polynomial};
use crate::resources::memory::{self, within_memory};
use crate::resources::monitor::Monitor;
use crate::tuning::{SCAN_PLACES_PER_STEP, SCAN_TRIAL_BITS, SHAPE_SECOND_DIGITS};
use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(super) struct Orders<'a> {
    motive: &'a Motive,
    /// That of the places.
    field: &'a FiniteField,
    precision: usize,
    keeps_values: bool,
    /// The order and the special value of L_∞, if that is a polynomial in reach.
    exact: Option<(usize, Poly)>,
    shapes: &'a ShapePlans,
    bound: OrderBound<'a>,
    options: &'a Options,
    /// It gets the stage `places`.
    progress: &'a Monitor,
}

/// What a search makes of a place.
enum Sifted {
    /// With the order, which is proved.
    RuledOut(usize),
    Left(PlaceReport),
}

impl<'a> Orders<'a> {
    /// The places will be over the field of `infinity`, which is F_q or the field of the character.
    pub fn new(
        motive: &'a Motive,
        infinity: &'a Place,
        settings: &Settings,
        shapes: &'a ShapePlans,
        options: &'a Options,
        progress: &'a Monitor,
    ) -> Result<Self> {
        let mut exact = shapes.exact_value(motive, infinity, options)?;
        if exact.is_none()
            && let Some(job) = Job::of_polynomial_within(MAX_PROOF_OPERATIONS, motive, infinity, options)?
        {
            let (order, value) = job.polynomial()?.special_value();
            exact = Some((order, poly::copy(value.coefficients())));
        }
        Ok(Self {
            motive,
            field: infinity.field(),
            precision: settings.precision,
            keeps_values: settings.values,
            exact,
            shapes,
            bound: OrderBound::new(motive, options),
            options,
            progress,
        })
    }

    pub fn at_all(&self, places: &[Candidate]) -> Result<Vec<PlaceReport>> {
        let of_units = if self.tabulates_units() { self.orders_of_units(places, true)? } else { Vec::new() };
        let indices: Vec<_> = (0..places.len()).collect();
        let mut reports = self.map(&indices, self.progress, &|&i, options| match of_units.get(i) {
            Some(&Some(order)) => Ok(self.of_unit(places[i].place(false), order)),
            _ => self.at(&places[i].place(false), options),
        })?;
        for precision in RETRIES.map(|factor| factor * self.precision) {
            // At a low precision every open order is tried again. At a high one only those above the least are, since an
            // upper bound can only fall.
            let extremes = Extremes::of(&reports);
            let is_in_doubt = |at: &PlaceReport| match extremes.disagreement_proved() {
                _ if precision <= CHEAP_PRECISION => true,
                _ if at.place.prime().is_none() => false,
                true => at.local_order == 0 && Some(at.order as i64) > extremes.orders.least(),
                false => Some(at.difference()) > extremes.differences.least(),
            };
            self.retry(&mut reports, precision, is_in_doubt)?;
        }
        Ok(reports)
    }

    /// Whether a table is worth the orders modulo its places. They give no values, and an L-polynomial without local factors is faster.
    fn tabulates_units(&self) -> bool {
        !self.keeps_values && (self.exact.is_none() || !self.motive.has_trivial_residues())
    }

    /// Whether the places of this degree, which are so many, will each take a series.
    pub fn takes_series(&self, is_search: bool, degree: usize, count: usize) -> Result<bool> {
        let modulo_place = if is_search || self.tabulates_units() { self.modulo_place()? } else { None };
        Ok(self.exact.is_none() && !modulo_place.is_some_and(|modulo_place| modulo_place.serves(degree, count)))
    }

    /// The places at which the special value has a positive valuation, or may have one.
    pub fn search(&self, places: &[Candidate]) -> Result<Report> {
        let of_units = self.orders_of_units(places, false)?;
        let mut vanishing = of_units.iter().filter(|&&order| order > Some(0)).count();
        let others: Vec<_> = (0..places.len()).filter(|&i| of_units[i].is_none()).collect();
        let mut left = Vec::new();
        for sifted in
            self.map(&others, self.progress, &|&i, options| self.unless_ruled_out(&places[i].place(false), options))?
        {
            match sifted {
                Sifted::RuledOut(order) => vanishing += usize::from(order > 0),
                Sifted::Left(report) => {
                    vanishing += usize::from(report.order_lower_bound > 0);
                    left.push(report);
                }
            }
        }
        Ok(Report::of_search(left, vanishing as u64))
    }

    /// The lower bound of the order at every finite place, for a motive whose local factors cannot vanish at T = 1. It takes no series.
    pub fn common_lower_bound(&self) -> Result<usize> {
        self.lower_bound(Place::finite(&Polynomial::new(self.field, &[0, 1])?)?.omitted_prime())
    }

    /// The lower bound of the order at the place that omits this prime, whatever its local factor is.
    fn lower_bound(&self, omitted_prime: &[u64]) -> Result<usize> {
        match &self.exact {
            Some((order, _)) => Ok(*order),
            None => self.bound.without_local_factor(omitted_prime),
        }
    }

    fn modulo_place(&self) -> Result<Option<ModuloPlace<'_>>> {
        if self.field.has_w() { Ok(None) } else { ModuloPlace::new(self.motive, self.options) }
    }

    /// For each place its order, if that modulo v meets the lower bound. The special value is then a unit. For a table, the local
    /// factor must also be known not to vanish at T = 1.
    fn orders_of_units(&self, places: &[Candidate], is_for_table: bool) -> Result<Vec<Option<usize>>> {
        // The few places of the lowest degrees are served better by the plans of a shape.
        let is_higher = |place: &Candidate| {
            place.prime().len() > 2 && !ShapePlans::may_serve(self.motive, place.prime().len() - 1, self.options)
        };
        let Some(modulo_place) = (if places.iter().rev().any(is_higher) { self.modulo_place()? } else { None }) else {
            return Ok(vec![None; places.len()]);
        };
        let primes: Vec<_> = places.iter().map(|place| place.prime()).collect();
        let of_one_degree = primes.chunk_by(|a, b| a.len() == b.len());
        let groups: Vec<_> = of_one_degree.flat_map(|primes| primes.chunks(ModuloPlace::at_once(self.field))).collect();
        let count = AtomicUsize::new(1);
        let indices: Vec<_> = (0..groups.len()).collect();
        let of_groups = self.map(&indices, &self.progress.without_progress(), &|&i, _| {
            let primes = groups[i];
            let is_served = modulo_place.serves(primes[0].len().saturating_sub(1), primes.len());
            // The series of one place after the other take less memory, and give the same answers.
            let found = match is_served {
                true => within_memory(|| self.units_among(&modulo_place, primes, &count, is_for_table))?,
                false => None,
            };
            Ok(found.unwrap_or_else(|| vec![None; primes.len()]))
        })?;
        Ok(of_groups.concat())
    }

    /// `orders_of_units` for primes of one degree. The scan has so far needed `count` coefficients in powers of T − 1.
    fn units_among(
        &self,
        modulo_place: &ModuloPlace,
        primes: &[&[u64]],
        count: &AtomicUsize,
        is_for_table: bool,
    ) -> Result<Vec<Option<usize>>> {
        let at_places = modulo_place.at(primes);
        let tried = count.load(Relaxed).max(self.exact.as_ref().map_or(0, |(order, _)| order + 1));
        let mut orders = at_places.orders(tried)?;
        if 2 * orders.iter().flatten().count() < primes.len() {
            let needed = self.lower_bound(primes[primes.len() - 1])? + 1;
            if needed > tried {
                count.store(needed, Relaxed);
                orders = at_places.orders(needed)?;
            }
        }
        for (order, prime) in orders.iter_mut().zip(primes) {
            if *order > Some(0) && *order != Some(self.lower_bound(prime)?) {
                *order = None;
            }
        }
        // With an L-polynomial, a local order would have shown, since L_v = L_∞·P_v.
        if is_for_table && self.exact.is_none() && self.motive.may_have_vanishing_local_factor() {
            for (order, may_vanish) in orders.iter_mut().zip(at_places.may_have_local_order()?) {
                order.take_if(|_| may_vanish);
            }
        }
        Ok(orders)
    }

    /// The report of a place with this order and no local one, at which the special value is a unit.
    fn of_unit(&self, place: Place, order: usize) -> PlaceReport {
        let precision = self.exact.is_none().then_some(self.precision);
        PlaceReport {
            place,
            local_order: 0,
            order,
            order_lower_bound: order,
            proved: true,
            valuation: 0,
            precision,
            value: None,
        }
    }

    /// Leaves out the place if the order is proved, and the valuation is at most 0. No other place has a say in that.
    fn unless_ruled_out(&self, place: &Place, options: &Options) -> Result<Sifted> {
        // One digit settles nearly every place. With the plans of a shape, a few cost less.
        if self.exact.is_none() && !ShapePlans::may_serve(self.motive, place.degree(), options) {
            let first_digit = self.bound.apply(Job::of_digits_at_one(self.motive, place, 1, options)?.value()?)?;
            if first_digit.is_proved() {
                return Ok(Sifted::RuledOut(first_digit.order()));
            }
        }
        let mut report = self.at(place, options)?;
        // A value that vanishes to the whole precision shows as an order that is too high, and is not proved.
        let last_precision = (RETRIES[2] * self.precision).clamp(CHEAP_PRECISION, MAX_PRECISION);
        let mut precision = self.precision;
        while !report.proved && precision < last_precision {
            precision = last_precision.min(4 * precision);
            report = self.approximate(place, report.local_order, precision, options)?;
        }
        if report.valuation > 0 || report.is_undecided() {
            return Ok(Sifted::Left(report));
        }
        Ok(Sifted::RuledOut(report.order))
    }

    fn retry(
        &self,
        reports: &mut [PlaceReport],
        precision: usize,
        is_in_doubt: impl Fn(&PlaceReport) -> bool,
    ) -> Result<()> {
        let positions: Vec<_> =
            (0..reports.len()).filter(|&i| !reports[i].proved && is_in_doubt(&reports[i])).collect();
        let again = |&i: &usize, options: &Options| {
            self.approximate(&reports[i].place, reports[i].local_order, precision, options)
        };
        for (report, &i) in self.map(&positions, self.progress, &again)?.into_iter().zip(&positions) {
            reports[i] = report;
        }
        Ok(())
    }

    fn at(&self, place: &Place, options: &Options) -> Result<PlaceReport> {
        if let Some((order, value)) = &self.exact {
            return self.exactly(place, *order, value, options);
        }
        if let Some((order, valuation)) = self.by_shape(place, options)? {
            let local_order = self.local_order(place, options)?;
            return Ok(PlaceReport { local_order, valuation: valuation as i64, ..self.of_unit(place.clone(), order) });
        }
        let local_order = self.local_order(place, options)?;
        // A few digits mostly prove the order and show the valuation. More digits would change neither.
        let few = SCAN_TRIAL_BITS.div_ceil(place.degree() * place.field().order().ilog2() as usize);
        if few < self.precision && !self.keeps_values {
            let report = self.approximate(place, local_order, few, options)?;
            if report.proved {
                return Ok(PlaceReport { precision: Some(self.precision), ..report });
            }
        }
        self.approximate(place, local_order, self.precision, options)
    }

    fn local_order(&self, place: &Place, options: &Options) -> Result<usize> {
        if place.prime().is_none() || !self.motive.may_have_vanishing_local_factor() {
            return Ok(0);
        }
        match place.extension().filter(|_| !place.field().has_w()) {
            Some(residue) => self.motive.local_order(residue, options),
            None => self
                .motive
                .local_order(&ExtensionField::of_prime(self.motive.field(), place.omitted_prime().to_vec()), options),
        }
    }

    /// The order and the valuation, if the motive's shape has plans and their few digits prove the order.
    fn by_shape(&self, place: &Place, options: &Options) -> Result<Option<(usize, usize)>> {
        if self.keeps_values || place.prime().is_none() || !ShapePlans::may_serve(self.motive, place.degree(), options)
        {
            return Ok(None);
        }
        let few = 1 + ((1u64 << SCAN_TRIAL_BITS) - 1).ilog(place.residue_field().order()) as usize;
        for digits in [few, SHAPE_SECOND_DIGITS] {
            let Some((order, valuation)) = self.shapes.first_digits(self.motive, place, digits, options)? else {
                break;
            };
            // The scan's own precision would not show a value that is so small.
            if valuation < self.precision && (order == 0 || self.bound.at(place, order)? == order) {
                return Ok(Some((order, valuation)));
            }
        }
        Ok(None)
    }

    /// From the order and the special value of the polynomial L_∞, by L_v = L_∞·P_v.
    fn exactly(&self, place: &Place, order: usize, value: &[u64], options: &Options) -> Result<PlaceReport> {
        let field = place.field();
        let mut value = Cow::Borrowed(value);
        let mut local_order = 0;
        if self.keeps_values || !self.motive.has_trivial_residues() {
            let local_factor = LPolynomial::new(place, options, self.motive.omitted_factor(place, options)?);
            let (order, local_value) = local_factor.special_value();
            value = Cow::Owned(poly::mul(field, &value, local_value.coefficients()));
            local_order = order;
        }
        let valuation = match place.prime() {
            Some(_) if value.len() == 1 => 0,
            Some(prime) => poly::remove_factor(field, &value, prime.coefficients()).0 as i64,
            None => 1 - value.len() as i64,
        };
        Ok(PlaceReport {
            place: place.clone(),
            local_order,
            order: order + local_order,
            order_lower_bound: order + local_order,
            proved: true,
            valuation,
            precision: None,
            value: self
                .keeps_values
                .then(|| Series::of_fraction(place, &value, &[1], self.precision as i64))
                .transpose()?,
        })
    }

    fn approximate(
        &self,
        place: &Place,
        local_order: usize,
        precision: usize,
        options: &Options,
    ) -> Result<PlaceReport> {
        let special = self.bound.apply(Job::of_digits_at_one(self.motive, place, precision, options)?.value()?)?;
        Ok(PlaceReport {
            place: place.clone(),
            local_order,
            order: special.order(),
            order_lower_bound: special.order_lower_bound(),
            proved: special.is_proved(),
            valuation: special.value().valuation(),
            precision: Some(precision),
            value: self.keeps_values.then_some(special.value),
        })
    }

    /// `work` on each index, across the threads. The first error in order is returned, so the threads decide nothing.
    fn map<T: Send>(
        &self,
        items: &[usize],
        progress: &Monitor,
        work: &(dyn Fn(&usize, &Options) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let mut results = memory::with_capacity(items.len());
        let threads = if items.len() > 1 { self.options.thread_count()? } else { 1 };
        // The steps grow, so that slow places show their progress and quick ones seldom wait for each other.
        let longest = if threads == 1 { 1 } else { threads * SCAN_PLACES_PER_STEP };
        let mut rest = items;
        while let Some(step @ [_, ..]) = rest.split_off(..rest.len().min((results.len() / 4).clamp(threads, longest))) {
            progress.report("places", results.len(), items.len())?;
            side_by_side(step, self.options, work, &mut |_, outcome| outcome.map(|result| results.push(result)))?;
        }
        Ok(results)
    }
}
