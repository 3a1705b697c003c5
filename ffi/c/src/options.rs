//! The handle for options.

use crate::status::{Failure, TmotiveStatus, free, guard, invalid, produce, text};
use std::ffi::c_char;
use tmotive::{CancelToken, Character, FiniteField, Options};

/// Options for a computation. Wherever they are taken, NULL means the defaults.
pub struct TmotiveOptions {
    options: Options,
    token: CancelToken,
    /// These two are read when the field is known.
    extension: Option<String>,
    character: Option<String>,
}

/// The field of coefficients for a motive over `field`, and the options with their character.
pub(crate) fn resolved(
    handle: Option<&TmotiveOptions>,
    field: &FiniteField,
) -> Result<(FiniteField, Options), Failure> {
    let Some(handle) = handle else { return Ok((field.clone(), Options::new())) };
    let field = match &handle.extension {
        Some(text) => field.parse_extension(text, &Default::default())?,
        None => field.clone(),
    };
    let options = match &handle.character {
        Some(text) => handle.options.clone().character(Character::parse(&field, text)?),
        None => handle.options.clone(),
    };
    Ok((field, options))
}

/// The default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_options_new(out: *mut *mut TmotiveOptions) -> TmotiveStatus {
    let token = CancelToken::new();
    // SAFETY: the library's contract.
    unsafe {
        produce(out, || {
            Ok(TmotiveOptions {
                options: Options::new().cancel_token(token.clone()),
                token,
                extension: None,
                character: None,
            })
        })
    }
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
/// "max-memory" in bytes, or "as-given" to "true" or "false". "extension" and "character" are as on the command line too,
/// and are checked by each computation. An empty value removes them.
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
        let unless_empty = (!value.is_empty()).then(|| value.to_owned());
        match name {
            "extension" => handle.extension = unless_empty,
            "character" => handle.character = unless_empty,
            _ => handle.options = with(handle.options.clone(), name, value)?,
        }
        Ok(())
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
