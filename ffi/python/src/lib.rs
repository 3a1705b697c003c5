//! The native part of the Python module. `python/tmotive` gives its values their classes.

mod exact;
mod jobs;
mod motive;
mod results;
mod scan;
mod t_module;

#[global_allocator]
static ALLOCATOR: tmotive::MeteredAllocator = tmotive::MeteredAllocator::new();

#[pyo3::pymodule]
mod _native {
    use super::{jobs::Settings, motive::Text, scan::Selection};
    use pyo3::{PyResult, Python};
    use std::path::PathBuf;

    #[pymodule_export]
    use super::exact::{exact_at_number, exact_beside, exact_equal, exact_operation, exact_power};
    #[pymodule_export]
    use super::motive::Motive;
    #[pymodule_export]
    use super::results::Value;
    #[pymodule_export]
    use super::scan::{Family, Primes, Scan};
    #[pymodule_export]
    use super::t_module::TModule;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Does nothing but have PyO3 look up what these arguments and our exceptions need: see `_fork.py`.
    #[pyo3::pyfunction]
    fn convert(
        py: Python<'_>,
        _settings: Settings,
        _selection: Selection,
        _path: PathBuf,
        _list: Vec<Text>,
    ) -> PyResult<()> {
        super::jobs::look_up_classes(py)
    }

    #[pyo3::pyfunction]
    fn multizeta_indices(py: Python<'_>, weight: usize) -> PyResult<Vec<Vec<i64>>> {
        super::jobs::run(py, move || Ok(tmotive::scan::family::multizeta_indices(weight)?))
    }

    #[pyo3::pyfunction]
    fn backends() -> Vec<String> {
        tmotive::Backend::available().iter().map(ToString::to_string).collect()
    }
}
