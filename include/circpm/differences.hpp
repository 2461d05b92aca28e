// Differences, and turning circles. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_DIFFERENCES_HPP
#define CIRCPM_DIFFERENCES_HPP

#include "core.hpp"

namespace circpm {

using Placement = circpm_placement;
using SharedStart = circpm_shared_start;
using AnchorMatch = circpm_anchor_match;

enum class DifferenceKind : uint32_t {
    substitution = CIRCPM_DIFFERENCE_SUBSTITUTION,
    insertion = CIRCPM_DIFFERENCE_INSERTION,
    deletion = CIRCPM_DIFFERENCE_DELETION,
    replacement = CIRCPM_DIFFERENCE_REPLACEMENT,
};

struct Difference {
    uint64_t start, end;
    std::string removed, inserted;
    DifferenceKind kind;
};

struct Diff {
    Placement placement;
    std::vector<Difference> differences;
};

inline std::string turn(std::string circle, uint64_t rotation, uint32_t strand = CIRCPM_STRAND_FORWARD) {
    detail::answered(circpm_turn(circle.data(), circle.size(), rotation, strand));
    return circle;
}

inline std::string cyclic_align(std::string_view a, std::string_view b, Metric metric, const Match &match,
                                const Options &options = {}) {
    // Room for any alignment at that distance, so that it is computed once: an edit ends two runs at most.
    const uint64_t edits = match.distance < a.size() + b.size() ? match.distance : a.size() + b.size();
    std::string cigar(11 * (2 * edits + 1) + 1, '\0');
    const size_t needed = detail::value<size_t>([&](auto out) {
        return circpm_cyclic_align(a.data(), a.size(), b.data(), b.size(), uint32_t(metric), &match, options.get(),
                                   cigar.data(), cigar.size(), out);
    });
    return cigar.substr(0, needed - 1);
}

class References {
public:
    explicit References(const Circles &references, const Options &options = {}) : interrupt_(options.interrupt_) {
        handle_.reset(detail::value<circpm_references *>([&](auto out) {
            return circpm_references_new(references.data(), references.size(), options.get(), out);
        }));
    }

    std::optional<Placement> place(std::string_view circle, uint64_t max_distance = UINT64_MAX) const {
        return detail::maybe<Placement>(
            [&](auto out) { return circpm_references_place(get(), circle.data(), circle.size(), max_distance, out); });
    }

    std::optional<SharedStart> start_like(std::string_view circle) const {
        return detail::maybe<SharedStart>(
            [&](auto out) { return circpm_references_start_like(get(), circle.data(), circle.size(), out); });
    }

    std::optional<Diff> diff(std::string_view circle, uint64_t max_distance = UINT64_MAX) const {
        const auto found = detail::maybe<circpm_diff *>(
            [&](auto out) { return circpm_references_diff(get(), circle.data(), circle.size(), max_distance, out); });
        if (!found) return std::nullopt;
        const detail::Handle<circpm_diff, circpm_diff_free> handle(*found);
        Diff made{detail::value<Placement>([&](auto out) { return circpm_diff_placement(*found, out); }), {}};
        const circpm_difference *rows = nullptr;
        const size_t count =
            detail::value<size_t>([&](auto out) { return circpm_diff_differences(*found, &rows, out); });
        for (const circpm_difference *row = rows; row != rows + count; row++)
            made.differences.push_back({row->start, row->end, std::string(row->removed, row->end - row->start),
                                        std::string(row->inserted, row->inserted_len), DifferenceKind(row->kind)});
        return made;
    }

    const circpm_references *get() const noexcept { return handle_.get(); }

private:
    std::shared_ptr<void> interrupt_;
    detail::Handle<circpm_references, circpm_references_free> handle_;
};

struct Anchor {
    std::string_view letters;
    size_t k = 0;
    bool is_protein = false;

    static Anchor protein(std::string_view letters, size_t k = 0) { return {letters, k, true}; }
};

class Anchors {
public:
    explicit Anchors(const std::vector<Anchor> &anchors, const Options &options = {}) : interrupt_(options.interrupt_) {
        std::vector<circpm_anchor> plain;
        for (const Anchor &anchor : anchors) {
            const uint32_t kind = anchor.is_protein ? CIRCPM_ANCHOR_PROTEIN : CIRCPM_ANCHOR_PLAIN;
            plain.push_back({anchor.letters.data(), anchor.letters.size(), anchor.k, kind});
        }
        handle_.reset(detail::value<circpm_anchors *>(
            [&](auto out) { return circpm_anchors_new(plain.data(), plain.size(), options.get(), out); }));
    }

    std::optional<AnchorMatch> find(std::string_view circle) const {
        return detail::maybe<AnchorMatch>(
            [&](auto out) { return circpm_anchors_find(get(), circle.data(), circle.size(), out); });
    }

    const circpm_anchors *get() const noexcept { return handle_.get(); }

private:
    std::shared_ptr<void> interrupt_;
    detail::Handle<circpm_anchors, circpm_anchors_free> handle_;
};

} // namespace circpm

#endif
