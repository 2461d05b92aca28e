// Sets of circles. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_SETS_HPP
#define CIRCPM_SETS_HPP

#include "core.hpp"

namespace circpm {

using CirclePair = circpm_circle_pair;

// The greatest distance that is of interest: any, so many errors, or a share of the longer circle's length.
class MaxDistance {
public:
    MaxDistance() = default;
    template <class Integer, class = std::enable_if_t<std::is_integral_v<Integer>>>
    MaxDistance(Integer errors) : max_({uint64_t(errors), 0}) {
        if constexpr (std::is_signed_v<Integer>) {
            if (errors < 0) throw Error(CIRCPM_ERR_ARGUMENT, "the greatest distance is negative");
        }
    }
    static MaxDistance percent(uint64_t percent) { return share(percent, 100); }
    static MaxDistance share(uint64_t numerator, uint64_t denominator) {
        if (denominator == 0) throw Error(CIRCPM_ERR_ARGUMENT, "the denominator of a share is 0");
        MaxDistance made;
        made.max_ = {numerator, denominator};
        return made;
    }

    const circpm_max_distance *get() const noexcept { return max_ ? &*max_ : nullptr; }

private:
    std::optional<circpm_max_distance> max_;
};

// In place of a second set: the circles of the first are compared with each other.
inline constexpr std::nullopt_t same_set = std::nullopt;

namespace detail {

inline const circpm_circle *data_of(const std::optional<Circles> &b) { return b ? b->data() : nullptr; }
inline size_t count_of(const std::optional<Circles> &b) { return b ? b->size() : CIRCPM_SAME_SET; }

} // namespace detail

// The callback takes a CirclePair, as those of a Matcher take their rows.
template <class Callback>
bool cyclic_distances(const Circles &a, const std::optional<Circles> &b, Metric metric, MaxDistance max,
                      Callback report, const Options &options = {}) {
    return detail::completed(circpm_cyclic_distances(a.data(), a.size(), detail::data_of(b), detail::count_of(b),
                                                     uint32_t(metric), max.get(), options.get(),
                                                     detail::trampoline<CirclePair, Callback>, &report));
}

template <class Callback>
bool nearest(const Circles &a, const std::optional<Circles> &b, size_t count, Metric metric, MaxDistance max,
             Callback report, const Options &options = {}) {
    return detail::completed(circpm_nearest(a.data(), a.size(), detail::data_of(b), detail::count_of(b), count,
                                            uint32_t(metric), max.get(), options.get(),
                                            detail::trampoline<CirclePair, Callback>, &report));
}

// Row by row: a row for each circle of a.
inline std::vector<uint64_t> distance_matrix(const Circles &a, const std::optional<Circles> &b, Metric metric,
                                             const Options &options = {}) {
    std::vector<uint64_t> out(a.size() * (b ? b->size() : a.size()));
    detail::answered(circpm_distance_matrix(a.data(), a.size(), detail::data_of(b), detail::count_of(b),
                                            uint32_t(metric), options.get(), out.data(), out.size()));
    return out;
}

// Entry i has circle i as a, and its centre as b.
inline std::vector<CirclePair> cluster(const Circles &circles, MaxDistance max, const Options &options = {}) {
    std::vector<CirclePair> out(circles.size());
    detail::answered(circpm_cluster(circles.data(), circles.size(), max.get(), options.get(), out.data(), out.size()));
    return out;
}

// An entry is empty for a circle that is unrelated to the others.
inline std::vector<std::optional<Orientation>> common_origin(const Circles &circles, const Options &options = {}) {
    std::vector<uint64_t> rotations(circles.size());
    std::vector<uint32_t> strands(circles.size());
    detail::answered(circpm_common_origin(circles.data(), circles.size(), options.get(), rotations.data(),
                                          strands.data(), circles.size()));
    std::vector<std::optional<Orientation>> out(circles.size());
    for (size_t i = 0; i < out.size(); i++)
        if (strands[i] != 0) out[i] = Orientation{rotations[i], strands[i]};
    return out;
}

} // namespace circpm

#endif
