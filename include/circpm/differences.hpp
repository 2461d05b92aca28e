// Differences, and turning circles. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_DIFFERENCES_HPP
#define CIRCPM_DIFFERENCES_HPP

#include "core.hpp"

namespace circpm {

} // namespace circpm

#endif
