// Sets of circles. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_SETS_HPP
#define CIRCPM_SETS_HPP

#include "core.hpp"

namespace circpm {

} // namespace circpm

#endif
