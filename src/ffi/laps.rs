//! Laps and consensus.
