//! Gives the shared library the name under which `install` puts it.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libtmotive.dylib"),
        Ok("windows") => {}
        // No release breaks a program, so the number never changes.
        _ => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libtmotive.so.0"),
    }
}
