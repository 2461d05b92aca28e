//! A number of errors, given outright or as a percentage.

use std::str::FromStr;

/// The value of `-k`. A percentage is kept as a fraction of integers, so that 29% of 100 is 29 and not 28.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threshold {
    Absolute(usize),
    Share { numerator: u64, denominator: u64 },
}

impl Threshold {
    pub fn for_length(self, m: usize) -> usize {
        match self {
            Self::Absolute(k) => k,
            Self::Share { numerator, denominator } => (m as u128 * numerator as u128 / denominator as u128) as usize,
        }
    }
}

impl FromStr for Threshold {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "give a whole number such as 3, or a percentage such as 2.5%";
        let Some(percent) = text.strip_suffix('%') else {
            return text.parse().map(Self::Absolute).map_err(|_| EXPECTED);
        };
        let (whole, decimals) = percent.split_once('.').unwrap_or((percent, ""));
        let numerator: u64 = format!("{whole}{decimals}").parse().map_err(|_| EXPECTED)?;
        let denominator = 10u64.checked_pow(decimals.len() as u32 + 2).ok_or(EXPECTED)?;
        if numerator >= denominator {
            return Err("a percentage must be below 100");
        }
        Ok(Self::Share { numerator, denominator })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentages_are_exact_and_round_down() {
        let k = |text: &str, m| text.parse::<Threshold>().map(|threshold| threshold.for_length(m)).ok();
        assert_eq!(k("7", 100), Some(7));
        assert_eq!(k("29%", 100), Some(29));
        assert_eq!(k("10%", 19), Some(1));
        assert_eq!(k("2.5%", 1000), Some(25));
        assert_eq!(k(".5%", 399), Some(1));
        for wrong in ["", "%", "-1", "0.1", "100%", "1.2.3%", "x%", "0.00000000000000000000001%"] {
            assert_eq!(k(wrong, 100), None, "{wrong}");
        }
    }
}
