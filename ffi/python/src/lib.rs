//! The native part of the Python module. `python/tmotive` gives its values their classes.

mod jobs;
mod motive;
mod results;
mod scan;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::motive::Motive;
    #[pymodule_export]
    use super::results::Value;
    #[pymodule_export]
    use super::scan::{Family, Primes, Scan};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyo3::pyfunction]
    fn backends() -> Vec<String> {
        tmotive::Backend::available().iter().map(ToString::to_string).collect()
    }
}
