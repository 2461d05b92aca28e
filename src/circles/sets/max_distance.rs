//! How far apart two circles may be.

use crate::{Error, Result};

/// The greatest distance that is of interest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MaxDistance {
    /// Every distance is.
    #[default]
    Unbounded,
    /// So many errors.
    Errors(u64),
    /// A fraction of the longer circle's length, rounded down. It must be below 1.
    Share {
        /// The errors in `denominator` letters.
        numerator: u64,
        /// 100 for a percentage.
        denominator: u64,
    },
}

impl MaxDistance {
    /// So many hundredths of the longer circle's length.
    pub const fn percent(percent: u64) -> Self {
        Self::Share { numerator: percent, denominator: 100 }
    }

    pub(super) fn check(self) -> Result<()> {
        match self {
            Self::Share { numerator, denominator } if numerator >= denominator => {
                Err(Error::argument(format!("a share of the length must be below 1, and is {numerator}/{denominator}")))
            }
            _ => Ok(()),
        }
    }

    /// The bound for a pair whose longer circle has `len` letters.
    pub(super) fn for_length(self, len: usize) -> u32 {
        let errors = match self {
            Self::Unbounded => u128::MAX,
            Self::Errors(errors) => errors.into(),
            Self::Share { numerator, denominator } => len as u128 * u128::from(numerator) / u128::from(denominator),
        };
        errors.try_into().unwrap_or(u32::MAX)
    }

    /// The loosest bound that a circle of `len` letters has with any circle of up to `longest` that can be within it.
    pub(super) fn loosest(self, len: usize, longest: usize) -> u32 {
        let Self::Share { numerator, denominator } = self else { return self.for_length(len) };
        let reach = len as u128 * u128::from(denominator) / u128::from(denominator - numerator);
        self.for_length(len.max(reach.min(longest as u128) as usize))
    }
}
