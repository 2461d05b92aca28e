// Laps and consensus. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_LAPS_HPP
#define CIRCPM_LAPS_HPP

#include "core.hpp"

namespace circpm {

} // namespace circpm

#endif
