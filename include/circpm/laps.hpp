// Laps and consensus. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_LAPS_HPP
#define CIRCPM_LAPS_HPP

#include "core.hpp"

namespace circpm {

using Lap = circpm_lap;

struct TrimOptions {
    size_t min_overlap = CIRCPM_DEFAULT_MIN_OVERLAP;
    double max_error_rate = CIRCPM_DEFAULT_MAX_ERROR_RATE;
};

// One lap of a record that repeats its own beginning up to its end.
inline std::optional<Lap> trim(std::string_view record, const TrimOptions &trimming = {}, const Options &options = {}) {
    return detail::maybe<Lap>([&](auto out) {
        return circpm_trim(record.data(), record.size(), trimming.min_overlap, trimming.max_error_rate, options.get(),
                           out);
    });
}

struct ConsensusOptions {
    size_t min_unit = CIRCPM_DEFAULT_MIN_UNIT;
    double min_copies = CIRCPM_DEFAULT_MIN_COPIES;
    std::optional<std::string> template_letters = std::nullopt;
};

struct Consensus {
    std::string unit;
    uint64_t start, end;
    double copies;
    uint64_t errors;
    uint32_t strand;
};

// The unit that a noisy read repeats. This is a heuristic.
inline std::optional<Consensus> consensus(std::string_view read, const ConsensusOptions &wanted = {},
                                          const Options &options = {}) {
    const auto &circle = wanted.template_letters;
    std::string unit(read.size(), '\0');
    const auto found = detail::maybe<circpm_repeat>([&](auto out) {
        return circpm_consensus(read.data(), read.size(), circle ? circle->data() : nullptr,
                                circle ? circle->size() : 0, wanted.min_unit, wanted.min_copies, options.get(),
                                unit.data(), unit.size(), out);
    });
    if (!found) return std::nullopt;
    return Consensus{unit.substr(0, found->unit_len), found->start, found->end, found->copies, found->errors,
                     found->strand};
}

} // namespace circpm

#endif
