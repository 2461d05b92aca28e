//! `circpm diff`.
