//! Compiles the C kernels of the FLINT backend against the headers of the FLINT that is linked.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(flint_needs_avx2)");
    #[cfg(feature = "flint")]
    compile_flint_kernels();
}

#[cfg(feature = "flint")]
fn compile_flint_kernels() {
    const KERNELS: &str = "src/backend/flint/kernels.c";
    println!("cargo::rerun-if-changed={KERNELS}");
    let headers = std::env::var("DEP_FLINT_INCLUDE_DIR").expect("flint3-sys names the folder of its headers");
    let configuration = std::fs::read_to_string(format!("{headers}/flint/flint-config.h"))
        .unwrap_or_else(|error| panic!("FLINT's flint-config.h is not under {headers}: {error}"));
    let has_fft_small = configuration.lines().any(|line| line.starts_with("#define FLINT_HAVE_FFT_SMALL 1"));

    let mut build = cc::Build::new();
    // The proofs in the file count each rounding, so the compiler must not fuse any.
    build.file(KERNELS).include(headers).opt_level(3).flag("-ffp-contract=off").flag("-fno-trapping-math");
    if has_fft_small && std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64") {
        // On x86, such a FLINT already needs these instructions.
        build.flag("-mavx2").flag("-mfma");
        println!("cargo::rustc-cfg=flint_needs_avx2");
    }
    if !has_fft_small {
        println!("cargo::warning=FLINT was built without fft_small, so long products are slow: see docs/flint.md");
    }
    build.compile("tmotive_flint_kernels");
}
