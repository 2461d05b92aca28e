// Options, matchers and comparisons. Part of circpm.hpp. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CIRCPM_CORE_HPP
#define CIRCPM_CORE_HPP

#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "../circpm.h"

namespace circpm {

using StartRange = circpm_range;
using Match = circpm_match;
using Locus = circpm_locus;
using Substring = circpm_substring;
using Fragment = circpm_fragment;
using Rule = circpm_rule;

enum class Metric : uint32_t { hamming = CIRCPM_METRIC_HAMMING, edit = CIRCPM_METRIC_EDIT };
enum class Alphabet : uint32_t {
    bytes = CIRCPM_ALPHABET_BYTES,
    caseless = CIRCPM_ALPHABET_CASELESS,
    dna = CIRCPM_ALPHABET_DNA,
    iupac = CIRCPM_ALPHABET_IUPAC,
};
enum class Strands : uint32_t {
    forward = CIRCPM_STRAND_FORWARD,
    reverse = CIRCPM_STRAND_REVERSE,
    both = CIRCPM_STRAND_BOTH
};
enum class Engine : uint32_t { automatic = CIRCPM_ENGINE_AUTO, worst_case = CIRCPM_ENGINE_WORST_CASE };
enum class Topology : uint32_t { linear = 0, circular = CIRCPM_TEXT_CIRCULAR };
enum class CollectionKind : uint32_t {
    indexed = CIRCPM_COLLECTION_INDEXED,
    packed = CIRCPM_COLLECTION_PACKED,
    read_only = CIRCPM_COLLECTION_READ_ONLY,
    grammar = CIRCPM_COLLECTION_GRAMMAR,
};

// A failed call, or with CIRCPM_STOPPED an interrupted one. Running out of memory is std::bad_alloc instead.
class Error : public std::runtime_error {
public:
    explicit Error(circpm_status status) : std::runtime_error(circpm_last_error()), status_(status) {}
    circpm_status status() const noexcept { return status_; }

private:
    friend class MaxDistance;
    Error(circpm_status status, const char *message) : std::runtime_error(message), status_(status) {}

    circpm_status status_;
};

namespace detail {

template <auto Free> struct Deleter {
    template <class T> void operator()(T *handle) const noexcept { Free(handle); }
};
template <class T, auto Free> using Handle = std::unique_ptr<T, Deleter<Free>>;

// What a callback threw. It waits here while the library returns, because it must not unwind through it.
inline thread_local std::exception_ptr thrown;

// Calls a callback that returns nothing, or whether to go on.
template <class Callback, class... Arguments> int shielded(Callback &callback, const Arguments &...arguments) noexcept {
    using Answer = decltype(callback(arguments...));
    static_assert(std::is_void_v<Answer> || std::is_same_v<Answer, bool>, "return nothing, or true to go on");
    try {
        if constexpr (std::is_void_v<Answer>) return callback(arguments...), 0;
        else return callback(arguments...) ? 0 : 1;
    } catch (...) {
        thrown = std::current_exception();
        return 1;
    }
}

template <class Row, class Callback> int trampoline(const Row *row, void *callback) noexcept {
    return shielded(*static_cast<Callback *>(callback), *row);
}

// For a call that reports: whether it ran to its end.
inline bool completed(circpm_status status) {
    // One that is left from a plain C call on a wrapped handle is dropped.
    const std::exception_ptr caught = std::exchange(thrown, nullptr);
    if (caught && status == CIRCPM_STOPPED) std::rethrow_exception(caught);
    if (status == CIRCPM_ERR_MEMORY) throw std::bad_alloc();
    if (status < 0) throw Error(status);
    return status != CIRCPM_STOPPED;
}

// For a call that has an answer: whether there is one.
inline bool answered(circpm_status status) {
    if (!completed(status)) throw Error(status);
    return status == CIRCPM_OK;
}

template <class T, class Call> std::optional<T> maybe(Call call) {
    T out{};
    return answered(call(&out)) ? std::optional<T>(out) : std::nullopt;
}

template <class T, class Call> T value(Call call) { return maybe<T>(call).value(); }

// Rows 0 to k. One that no vector can hold is left empty, for the library to refuse.
template <class T> std::vector<T> table(size_t k, size_t width) {
    return std::vector<T>(k < std::vector<T>().max_size() / width ? (k + 1) * width : 0);
}

using Interrupt = std::function<bool(uint64_t, uint64_t)>;

} // namespace detail

class Options {
public:
    Options() : handle_(detail::value<circpm_options *>(circpm_options_new)) {}
    Options &alphabet(Alphabet value) & { return set(circpm_options_set_alphabet(handle_.get(), uint32_t(value))); }
    Options &strands(Strands value) & { return set(circpm_options_set_strands(handle_.get(), uint32_t(value))); }
    Options &linear_pattern(bool value) & { return set(circpm_options_set_linear_pattern(handle_.get(), value)); }
    Options &threads(uint32_t value) & { return set(circpm_options_set_threads(handle_.get(), value)); }
    Options &engine(Engine value) & { return set(circpm_options_set_engine(handle_.get(), uint32_t(value))); }
    Options &index_memory(size_t bytes) & { return set(circpm_options_set_index_memory(handle_.get(), bytes)); }

    // Long calls poll callback(done, total), which returns whether to go on.
    Options &interrupt(std::function<bool(uint64_t done, uint64_t total)> callback) & {
        interrupt_ = std::make_shared<detail::Interrupt>(std::move(callback));
        circpm_interrupt_fn poll = [](uint64_t done, uint64_t total, void *user) {
            return detail::shielded(*static_cast<detail::Interrupt *>(user), done, total);
        };
        return set(circpm_options_set_interrupt(handle_.get(), *interrupt_ ? poll : nullptr, interrupt_.get()));
    }

    // On a temporary each setter gives a value, so that a chain of them can be kept.
    Options alphabet(Alphabet value) && { return std::move(alphabet(value)); }
    Options strands(Strands value) && { return std::move(strands(value)); }
    Options linear_pattern(bool value) && { return std::move(linear_pattern(value)); }
    Options threads(uint32_t value) && { return std::move(threads(value)); }
    Options engine(Engine value) && { return std::move(engine(value)); }
    Options index_memory(size_t value) && { return std::move(index_memory(value)); }
    Options interrupt(detail::Interrupt callback) && { return std::move(interrupt(std::move(callback))); }

    const circpm_options *get() const noexcept { return handle_.get(); }

private:
    friend class Matcher;
    friend class Collection;
    friend class References;
    friend class Anchors;
    Options &set(circpm_status status) { return detail::answered(status), *this; }

    std::shared_ptr<detail::Interrupt> interrupt_;
    detail::Handle<circpm_options, circpm_options_free> handle_;
};

// Both calls return false once the callback has stopped the current text.
class Stream {
public:
    bool feed(std::string_view chunk) {
        return detail::completed(circpm_stream_feed(handle_.get(), chunk.data(), chunk.size()));
    }
    bool finish() { return detail::completed(circpm_stream_finish(handle_.get())); }

private:
    friend class Matcher;
    Stream() = default;

    std::shared_ptr<void> callback_, interrupt_;
    detail::Handle<circpm_stream, circpm_stream_free> handle_;
};

struct Pattern {
    std::string_view letters;
    size_t k;
};

// A callback takes a row and returns nothing, or whether to go on; a find_ call returns whether it ran to its end.
// An exception from a callback stops the search, and comes out of the call.
class Matcher {
public:
    Matcher(std::string_view pattern, Metric metric, size_t k, const Options &options = {})
        : Matcher(std::vector<Pattern>{{pattern, k}}, metric, options) {}

    Matcher(const std::vector<Pattern> &patterns, Metric metric, const Options &options = {})
        : interrupt_(options.interrupt_) {
        std::vector<circpm_pattern> plain;
        for (const Pattern &pattern : patterns)
            plain.push_back({pattern.letters.data(), pattern.letters.size(), pattern.k});
        handle_.reset(detail::value<circpm_matcher *>([&](auto out) {
            return circpm_matcher_new_many(plain.data(), plain.size(), uint32_t(metric), options.get(), out);
        }));
    }

    template <class Callback> bool find_starts(std::string_view text, Callback report, Topology topology = {}) const {
        return find<StartRange>(circpm_find_starts, text, topology, report);
    }
    template <class Callback> bool find_matches(std::string_view text, Callback report, Topology topology = {}) const {
        return find<Match>(circpm_find_matches, text, topology, report);
    }
    template <class Callback> bool find_loci(std::string_view text, Callback report, Topology topology = {}) const {
        return find<Locus>(circpm_find_loci, text, topology, report);
    }
    template <class Callback> bool find_copies(std::string_view text, Callback report, Topology topology = {}) const {
        return find<Match>(circpm_find_copies, text, topology, report);
    }
    template <class Callback> bool find_tiling(std::string_view text, Callback report, Topology topology = {}) const {
        return find<Match>(circpm_find_tiling, text, topology, report);
    }

    std::optional<Match> best(std::string_view text, Topology topology = {}) const {
        return detail::maybe<Match>(
            [&](auto out) { return circpm_find_best(get(), text.data(), text.size(), uint32_t(topology), out); });
    }
    std::optional<Match> any(std::string_view text, Topology topology = {}) const {
        return detail::maybe<Match>(
            [&](auto out) { return circpm_find_any(get(), text.data(), text.size(), uint32_t(topology), out); });
    }

    // A vector of rows for each of a range of strings. On short ones this is far faster than a search of each.
    template <class Texts> auto starts_many(const Texts &texts, Topology topology = {}) const {
        return many<StartRange>(CIRCPM_REPORT_STARTS, texts, topology);
    }
    template <class Texts> auto matches_many(const Texts &texts, Topology topology = {}) const {
        return many<Match>(CIRCPM_REPORT_MATCHES, texts, topology);
    }
    template <class Texts> auto loci_many(const Texts &texts, Topology topology = {}) const {
        return many<Locus>(CIRCPM_REPORT_LOCI, texts, topology);
    }
    template <class Texts> auto copies_many(const Texts &texts, Topology topology = {}) const {
        return many<Match>(CIRCPM_REPORT_COPIES, texts, topology);
    }
    template <class Texts> auto best_many(const Texts &texts, Topology topology = {}) const {
        std::vector<std::optional<Match>> best;
        for (const std::vector<Match> &rows : many<Match>(CIRCPM_REPORT_BEST, texts, topology))
            best.push_back(rows.empty() ? std::nullopt : std::optional<Match>(rows[0]));
        return best;
    }

    std::string align(std::string_view text, const Match &match, Topology topology = {}) const {
        for (std::string cigar(256, '\0');;) {
            size_t needed = 0;
            circpm_status status = circpm_align(get(), text.data(), text.size(), uint32_t(topology), &match,
                                                cigar.data(), cigar.size(), &needed);
            if (needed <= cigar.size()) return detail::answered(status), cigar.substr(0, needed - 1);
            cigar.resize(needed);
        }
    }

    template <class Callback> Stream stream_starts(Callback report) const {
        return stream<StartRange>(circpm_stream_starts, report);
    }
    template <class Callback> Stream stream_matches(Callback report) const {
        return stream<Match>(circpm_stream_matches, report);
    }
    template <class Callback> Stream stream_loci(Callback report) const {
        return stream<Locus>(circpm_stream_loci, report);
    }

    const circpm_matcher *get() const noexcept { return handle_.get(); }

private:
    template <class Row, class Find, class Callback>
    bool find(Find call, std::string_view text, Topology topology, Callback &report) const {
        return detail::completed(
            call(get(), text.data(), text.size(), uint32_t(topology), detail::trampoline<Row, Callback>, &report));
    }

    template <class Row, class Texts>
    std::vector<std::vector<Row>> many(uint32_t report, const Texts &texts, Topology topology) const {
        static_assert(!std::is_same_v<decltype(*std::begin(texts)), std::string>, "the range must keep its strings");
        std::vector<circpm_text> plain;
        for (const std::string_view text : texts) plain.push_back({text.data(), text.size(), uint32_t(topology)});
        const detail::Handle<circpm_list, circpm_list_free> list(detail::value<circpm_list *>(circpm_list_new));
        std::vector<size_t> counts(plain.size());
        detail::answered(circpm_find_many(get(), report, plain.data(), plain.size(), list.get(), counts.data()));
        size_t total;
        auto row = static_cast<const Row *>(
            detail::value<const void *>([&](auto out) { return circpm_list_items(list.get(), out, &total); }));
        std::vector<std::vector<Row>> rows;
        for (const size_t count : counts) rows.emplace_back(row, row + count), row += count;
        return rows;
    }

    template <class Row, class Open, class Callback> Stream stream(Open open, Callback &report) const {
        Stream made;
        made.callback_ = std::make_shared<Callback>(std::move(report));
        made.interrupt_ = interrupt_;
        made.handle_.reset(detail::value<circpm_stream *>(
            [&](auto out) { return open(get(), detail::trampoline<Row, Callback>, made.callback_.get(), out); }));
        return made;
    }

    std::shared_ptr<void> interrupt_;
    detail::Handle<circpm_matcher, circpm_matcher_free> handle_;
};

inline std::optional<Match> cyclic_distance(std::string_view a, std::string_view b, Metric metric,
                                            uint64_t max_distance = UINT64_MAX, const Options &options = {}) {
    return detail::maybe<Match>([&](auto out) {
        return circpm_cyclic_distance(a.data(), a.size(), b.data(), b.size(), uint32_t(metric), max_distance,
                                      options.get(), out);
    });
}

// A set of circles. It borrows their letters from a range of strings, which must outlive it.
class Circles {
public:
    template <class Strings, class = decltype(std::string_view(*std::begin(std::declval<const Strings &>())))>
    Circles(const Strings &strings) {
        add(strings);
    }
    Circles(std::initializer_list<std::string_view> strings) { add(strings); }

    const circpm_circle *data() const noexcept { return circles_.data(); }
    size_t size() const noexcept { return circles_.size(); }

private:
    template <class Strings> void add(const Strings &strings) {
        using Item = decltype(*std::begin(strings));
        static_assert(std::is_lvalue_reference_v<Item> || std::is_trivially_destructible_v<Item>,
                      "the range makes temporary strings, whose letters cannot be borrowed");
        for (std::string_view letters : strings) circles_.push_back({letters.data(), letters.size()});
    }

    std::vector<circpm_circle> circles_;
};

struct Orientation {
    uint64_t rotation;
    uint32_t strand;
};

inline Orientation least_rotation(std::string_view circle, const Options &options = {}) {
    return detail::value<Orientation>([&](Orientation *out) {
        return circpm_least_rotation(circle.data(), circle.size(), options.get(), &out->rotation, &out->strand);
    });
}

inline size_t primitive_root_len(std::string_view circle, const Options &options = {}) {
    return detail::value<size_t>(
        [&](auto out) { return circpm_primitive_root_len(circle.data(), circle.size(), options.get(), out); });
}

inline std::vector<uint64_t> mismatch_profile(std::string_view pattern, std::string_view text,
                                              const Options &options = {}) {
    std::vector<uint64_t> out(text.size() < pattern.size() ? 0 : text.size() - pattern.size() + 1);
    detail::answered(circpm_mismatch_profile(pattern.data(), pattern.size(), text.data(), text.size(), options.get(),
                                             out.data(), out.size()));
    return out;
}

// Entry e * (text.size() + 1) + i is for e edits and position i.
inline std::vector<uint64_t> prefix_match(std::string_view pattern, std::string_view text, size_t k,
                                          const Options &options = {}) {
    auto out = detail::table<uint64_t>(k, text.size() + 1);
    detail::answered(circpm_prefix_match(pattern.data(), pattern.size(), text.data(), text.size(), k, options.get(),
                                         out.data(), out.size()));
    return out;
}

inline std::vector<Substring> common_substrings(std::string_view a, std::string_view b, size_t k,
                                                const Options &options = {}) {
    auto out = detail::table<Substring>(k, 1);
    detail::answered(
        circpm_common_substrings(a.data(), a.size(), b.data(), b.size(), k, options.get(), out.data(), out.size()));
    return out;
}

} // namespace circpm

#endif
