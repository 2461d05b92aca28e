//! The C ABI: conversion and validation only. The doc comments here become `include/circpm.h`.
//!
//! Every pointer is NULL or valid as the header says. That one contract is what each `unsafe` block rests on.

#![allow(unsafe_code, non_camel_case_types, unreachable_pub, clippy::missing_safety_doc)]

// The header lists things in the order of these modules, so blank lines keep rustfmt from sorting them.
mod status;

mod options;

mod stop_flag;

mod results;

mod matcher;

mod stream;

mod texts;

mod tiling;

mod distance;

mod differences;

mod turn;

mod laps;

mod sets;

mod profile;

mod prefixes;

mod collection;

mod list;

mod boundary;
