//! Macros for the lanes that are written in intrinsics.

/// Defines methods whose bodies are intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($($parameters:tt)*) $(-> $result:ty)? $body:block)+) => {$(
        #[inline(always)]
        fn $name($($parameters)*) $(-> $result)? {
            // SAFETY: the type is only instantiated by a function that is called behind a `Cpu` with its
            // instructions. Pointers come from slices that were first cut to the length that is accessed.
            unsafe { $body }
        }
    )+};
}
pub(super) use intrinsics;

/// Defines the arithmetic of an x86 vector of floats from the names of its intrinsics.
#[cfg(target_arch = "x86_64")]
macro_rules! arithmetic {
    ($splat:ident, $add:ident, $sub:ident, $mul:ident, $fmadd:ident, $fnmadd:ident, $round:ident) => {
        intrinsics! {
            fn splat(x: f64) -> Self { Self($splat(x)) }
            fn add(self, other: Self) -> Self { Self($add(self.0, other.0)) }
            fn sub(self, other: Self) -> Self { Self($sub(self.0, other.0)) }
            fn mul(self, other: Self) -> Self { Self($mul(self.0, other.0)) }
            fn add_product(self, a: Self, b: Self) -> Self { Self($fmadd(a.0, b.0, self.0)) }
            fn sub_product(self, a: Self, b: Self) -> Self { Self($fnmadd(a.0, b.0, self.0)) }
            fn round(self) -> Self { Self($round::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(self.0)) }
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use arithmetic;

/// The four registers `[body(0), …, body(3)]`. A closure would not be compiled with the kernel's instructions.
macro_rules! four {
    ($index:ident => $body:expr) => {
        four!($index => $body; 0, 1, 2, 3)
    };
    ($index:ident => $body:expr; $($value:literal),+) => {
        [$({ let $index = $value; $body }),+]
    };
}
pub(super) use four;
