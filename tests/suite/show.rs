//! What is shown beside the plain text: LaTeX, abridged series, estimates and pictures.

use crate::common::{motive, place};
use std::sync::{Arc, Mutex};
use tmotive::{CancelToken, ErrorKind, Latex, Method, Options};

#[test]
fn results_have_their_formulas() {
    let zeta = motive(3, "dual(carlitz)");
    let at_t = place(3, "t");
    let latex = |value: &dyn std::fmt::Display| value.to_string();
    assert_eq!(
        latex(&zeta.special_value(&at_t, 4).unwrap().latex()),
        r"\operatorname{ord}_{T=1} = 0, \quad L^* = 1 + u + u^{3} + O\left(u^{4}\right)"
    );
    let prime = place(3, "t^2 + 1").prime().unwrap().clone();
    assert_eq!(latex(&zeta.local_factor(&prime).unwrap().latex()), r"1 + \frac{2}{t^{2} + 1} T^{2}");
    assert_eq!(
        latex(&motive(3, "carlitz + [[1/(theta^10 + 1)]]").latex()),
        r"\operatorname{twist}\left(\begin{pmatrix}1\end{pmatrix}, -1\right) \oplus \begin{pmatrix}\frac{1}{\theta^{10} + 1}\end{pmatrix}"
    );
    assert_eq!(place(9, "t").latex_legend(false), r"u = t,\ z^{2} + 2 z + 2 = 0");
}

/// Leaving out the dots and what follows them must leave the start of the whole text.
#[test]
fn an_abridged_series_keeps_its_first_terms_and_its_precision() {
    for at in ["inf", "t", "t^2 + 1"] {
        let series = motive(3, "dual(carlitz)").lseries(&place(3, at), 200).unwrap();
        for coefficient in series.coefficients() {
            let whole = coefficient.to_string();
            assert_eq!(format!("{coefficient:.200}"), whole);
            let short = format!("{coefficient:.3}");
            match short.split_once("...") {
                Some((start, end)) => assert!(whole.starts_with(start) && end == " + O(u^200)", "{short}"),
                None => assert_eq!(short, whole),
            }
        }
        assert!(format!("{series:.3}").contains("...") && format!("{series:#.3}").contains("..."));
    }
}

#[test]
fn an_estimate_has_the_sizes_of_the_job_and_its_refusals() {
    let sum = motive(3, "twist([[t, 1], [theta, 1]], 2) + dual(carlitz)");
    let at_t = place(3, "t");
    for method in [Method::Matrix, Method::Recurrence] {
        let options = Options::new().method(method);
        let estimate = sum.estimate_lseries(&at_t, 3000, &options).unwrap();
        let sizes: Vec<_> = estimate.summands.iter().map(|s| (s.method, s.rank)).collect();
        assert_eq!(sizes, [(method, 2), (method, 1)]);
        // The recurrence keeps a few guard digits.
        assert!(estimate.summands.iter().all(|summand| (3000..3100).contains(&summand.working_precision)));
        let terms: usize = estimate.summands.iter().map(|summand| summand.terms).sum();
        assert!(sum.lseries_with(&at_t, 3000, &options).unwrap().coefficients().len() <= terms);
        assert!(sum.estimate_lseries(&at_t, 300_000, &options).unwrap().memory > estimate.memory);
    }
    let tight = Options::new().max_memory(1 << 20);
    assert_eq!(sum.estimate_lseries(&at_t, 1 << 22, &tight).unwrap_err().kind(), ErrorKind::TooLarge);
    assert_eq!(sum.estimate_lpolynomial(&at_t, &Options::new()).unwrap_err(), sum.lpolynomial(&at_t).unwrap_err());
}

#[test]
fn a_long_job_gives_its_time_before_its_first_step() {
    let token = CancelToken::new();
    let reports = Arc::new(Mutex::new(Vec::new()));
    let (stop, seen) = (token.clone(), reports.clone());
    let options = Options::new().cancel_token(token).on_progress(move |progress| {
        if progress.remaining.is_some() {
            seen.lock().unwrap().push((progress.stage, progress.done));
            stop.cancel();
        }
    });
    let job = motive(3, "twist([[t, 1], [theta, 1]], 2)").lseries_with(&place(3, "t^5 + 2t + 1"), 2_000_000, &options);
    assert_eq!(job.unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(*reports.lock().unwrap(), [("starting", 0)]);
}

#[cfg(feature = "plot")]
#[test]
fn the_legend_of_a_polygon_has_the_lines_that_are_drawn() {
    use tmotive::Picture;
    let draw = |text, at| motive(3, text).lseries(&place(3, at), 1000).unwrap().newton_polygon().draw(&Picture::new());
    let svg = draw("dual(carlitz)^2", "t");
    assert_eq!(svg.matches("stroke-dasharray").count(), 2);
    for label in ["certified", "open at precision 1000", "0", "4", "16", "52", "160", "484"] {
        assert!(svg.contains(&format!(">{label}</text>")), "{label}");
    }
    let point = draw("twist(unit, 2000)", "inf");
    assert!(point.contains('∞') && !point.contains("certified") && !point.contains("NaN"));
}
