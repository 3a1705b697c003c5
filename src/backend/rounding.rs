//! Rounding to nearest, which the error bounds of both backends assume, whatever mode the host has set.

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps no exception.
#[must_use]
pub(crate) struct Rounding {
    /// The host's control register, if it had to be changed.
    saved: Option<register::Word>,
}

impl Rounding {
    #[inline]
    pub fn to_nearest() -> Self {
        let current = register::read();
        if current & register::CONTROL_BITS == register::DEFAULT {
            return Self { saved: None };
        }
        register::write(register::DEFAULT);
        Self { saved: Some(current) }
    }
}

impl Drop for Rounding {
    #[inline]
    fn drop(&mut self) {
        if let Some(saved) = self.saved {
            register::write(saved);
        }
    }
}

/// MXCSR. Its six lowest bits only record exceptions.
#[cfg(target_arch = "x86_64")]
mod register {
    pub type Word = u32;
    pub const CONTROL_BITS: Word = !0x3f;
    pub const DEFAULT: Word = 0x1f80;

    #[inline]
    pub fn read() -> Word {
        let mut word: Word = 0;
        // SAFETY: it writes the four bytes of `word`.
        unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack, preserves_flags)) };
        word
    }

    #[cold]
    pub fn write(word: Word) {
        // SAFETY: the word is the default, which Rust assumes, or what the register held before.
        unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

/// FPCR.
#[cfg(target_arch = "aarch64")]
mod register {
    pub type Word = u64;
    pub const CONTROL_BITS: Word = !0;
    pub const DEFAULT: Word = 0;

    #[inline]
    pub fn read() -> Word {
        let word;
        // SAFETY: it only reads the register.
        unsafe { std::arch::asm!("mrs {}, fpcr", out(reg) word, options(nostack, preserves_flags)) };
        word
    }

    #[cold]
    pub fn write(word: Word) {
        // SAFETY: the word is the default, which Rust assumes, or what the register held before.
        unsafe { std::arch::asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

/// The rounding mode of C's `fenv.h`. `FE_TONEAREST` is 0 on the remaining 64-bit targets of Linux and the BSDs.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Word = std::ffi::c_int;
    pub const CONTROL_BITS: Word = !0;
    pub const DEFAULT: Word = 0;

    unsafe extern "C" {
        safe fn fegetround() -> Word;
        safe fn fesetround(mode: Word) -> Word;
    }

    pub fn read() -> Word {
        fegetround()
    }

    pub fn write(mode: Word) {
        fesetround(mode);
    }
}
