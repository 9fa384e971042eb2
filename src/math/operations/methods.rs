//! The name by which a user chooses each method of an operation.

use crate::math::{
    CrtMethod, DivmodMethod, EgcdMethod, FactorMethod, GcdMethod, MultiplyMethod, PowMethod,
    PrimalityMethod,
};

/// An enum of the ways to do one operation.
pub(super) trait Method: Default {
    /// The names of all methods, with the default first.
    const NAMES: &[&str];

    fn named(name: &str) -> Option<Self>;
}

/// Implements [`Method`] from one table of names for each enum.
macro_rules! method_names {
    ($($method:ident { $($name:literal => $variant:ident,)+ })+) => {
        $(impl Method for $method {
            const NAMES: &[&str] = &[$($name),+];

            fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)+
                    _ => None,
                }
            }
        })+

        #[test]
        fn the_first_name_is_the_default_method() {
            $(assert_eq!($method::named($method::NAMES[0]), Some($method::default()));)+
        }
    };
}

method_names! {
    MultiplyMethod {
        "school" => School,
        "halving" => Halving,
        "karatsuba" => Karatsuba,
    }
    DivmodMethod {
        "floor" => Floor,
        "binary" => Binary,
    }
    GcdMethod {
        "euclid" => Euclid,
        "nearest" => Nearest,
        "factors" => Factors,
        "divisors" => Divisors,
    }
    EgcdMethod {
        "table" => Table,
        "recursive" => Recursive,
        "substitution" => Substitution,
    }
    CrtMethod {
        "gauss" => Gauss,
        "garner" => Garner,
    }
    PowMethod {
        "left-to-right" => LeftToRight,
        "right-to-left" => RightToLeft,
        "euler" => Euler,
        "crt" => Crt,
    }
    PrimalityMethod {
        "miller-rabin" => MillerRabin,
        "trial" => Trial,
        "fermat" => Fermat,
        "aks" => Aks,
    }
    FactorMethod {
        "auto" => Auto,
        "trial" => Trial,
        "fermat" => Fermat,
        "rho" => Rho,
        "p-1" => PMinusOne,
        "sieve" => Sieve,
    }
}
