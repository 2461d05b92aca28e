//! Where results go, and the shapes they take.

pub mod destination;
pub mod hits;
pub mod plot;
mod pretty;
pub mod table;

use circpm::Strand;

pub fn sign(strand: Strand) -> &'static str {
    match strand {
        Strand::Forward => "+",
        Strand::Reverse => "-",
    }
}

/// `write!` to a `Vec<u8>`, which cannot fail.
macro_rules! put {
    ($bytes:expr, $($format:tt)*) => {{
        let bytes: &mut Vec<u8> = $bytes;
        let _ = std::io::Write::write_fmt(bytes, format_args!($($format)*));
    }};
}
pub(crate) use put;
