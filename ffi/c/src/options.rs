//! The handle for options.

use crate::status::{Failure, TmotiveStatus, free, guard, invalid, produce, text};
use std::ffi::c_char;
use tmotive::{CancelToken, Options};

/// Options for a computation. Wherever they are taken, NULL means the defaults.
pub struct TmotiveOptions {
    options: Options,
    token: CancelToken,
}

pub(crate) fn or_default(options: Option<&TmotiveOptions>) -> Options {
    options.map(|handle| handle.options.clone()).unwrap_or_default()
}

/// The default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_options_new(out: *mut *mut TmotiveOptions) -> TmotiveStatus {
    let token = CancelToken::new();
    // SAFETY: the library's contract.
    unsafe { produce(out, || Ok(TmotiveOptions { options: Options::new().cancel_token(token.clone()), token })) }
}

fn with(options: Options, name: &str, value: &str) -> Result<Options, Failure> {
    Ok(match name {
        "backend" => options.backend(value.parse()?),
        "method" => options.method(value.parse()?),
        "algorithm" => options.algorithm(value.parse()?),
        "route" => options.route(value.parse()?),
        "instruction-set" => options.instruction_set(value.parse()?),
        "threads" => options.threads(value.parse().map_err(invalid)?),
        "max-memory" => options.max_memory(value.parse().map_err(invalid)?),
        "as-given" => options.as_given(value.parse().map_err(invalid)?),
        "goss" => options.parse_goss_exponent(value)?,
        _ => return Err(invalid(format!("there is no option `{name}`"))),
    })
}

/// Sets "backend", "method", "algorithm", "route", "instruction-set", "threads" or "goss" as on the command line,
/// "max-memory" in bytes, or "as-given" to "true" or "false".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_options_set(
    options: Option<&mut TmotiveOptions>,
    name: *const c_char,
    value: *const c_char,
) -> TmotiveStatus {
    guard(|| {
        let handle = options.ok_or_else(|| invalid("`options` is null"))?;
        // SAFETY: the library's contract.
        let (name, value) = unsafe { (text(name, "name")?, text(value, "value")?) };
        with(handle.options.clone(), name, value).map(|options| handle.options = options)
    })
}

/// Stops the running and later computations that use these options. Any thread or signal handler may call it.
#[unsafe(no_mangle)]
pub extern "C" fn tmotive_options_cancel(options: Option<&TmotiveOptions>) {
    if let Some(handle) = options {
        handle.token.cancel();
    }
}

/// Frees the options. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_options_free(options: *mut TmotiveOptions) {
    // SAFETY: the library's contract.
    unsafe { free(options) }
}
