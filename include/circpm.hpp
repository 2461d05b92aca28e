// circpm for C++17: handles that free themselves, string_view, lambdas, and exceptions for errors.
// circpm.h says what each call means. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_HPP
#define CIRCPM_HPP

#include "circpm/collection.hpp"
#include "circpm/core.hpp"
#include "circpm/differences.hpp"
#include "circpm/laps.hpp"
#include "circpm/sets.hpp"

#endif
