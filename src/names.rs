//! `Display` and `FromStr` for the enums whose variants are chosen by name.

macro_rules! named {
    ($type:ty, $what:literal, $($variant:ident = $name:literal),+) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name),+
                })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> $crate::error::Result<Self> {
                match name.trim().to_ascii_lowercase().as_str() {
                    $($name => Ok(Self::$variant),)+
                    _ => $crate::error::refuse!(
                        InvalidArgument, "there is no {} `{name}`: choose from {}", $what, [$($name),+].join(", ")
                    ),
                }
            }
        }
    };
}
pub(crate) use named;
