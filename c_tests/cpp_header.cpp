// The C++ header: every wrapper once, and exceptions from callbacks.
#include <circpm.hpp>

#include "check.h"

using namespace circpm;

template <class Exception, class Call> static bool throws(Call call) {
    try {
        call();
    } catch (const Exception &) {
        return true;
    }
    return false;
}

static void searches() {
    const Matcher matcher("GATTACA", Metric::edit, 0, Options().alphabet(Alphabet::dna).strands(Strands::both));
    const std::string text = "--tacagat--ATCTGTA--";
    std::vector<uint64_t> starts;
    CHECK(matcher.find_loci(text, [&](const Locus &locus) { starts.push_back(locus.first); }));
    CHECK(matcher.find_copies(text, [&](const Match &match) { starts.push_back(match.start); }));
    CHECK(!matcher.find_starts(text, [&](const StartRange &range) { return starts.push_back(range.first), false; }));
    CHECK((starts == std::vector<uint64_t>{2, 11, 2, 11, 2}));
    CHECK(matcher.align(text, matcher.best(text).value()) == "7=");
    CHECK(!matcher.any("GAT--TACA") && matcher.any("GAT--TACA", Topology::circular)->start == 5);

    int calls = 0;
    CHECK(throws<std::logic_error>(
        [&] { matcher.find_matches(text, [&](const Match &) { calls++, throw std::logic_error("stop"); }); }));
    CHECK(calls == 1 && matcher.best(text));
    CHECK(throws<Error>([] { Matcher("AC", Metric::edit, 2); }));
    CHECK(throws<Error>([&] { matcher.align("--", Match{}); }));
}

static void streams_and_interrupts() {
    int calls = 0;
    Stream stream = Matcher({{"ACG", 0}, {"TTTT", 1}}, Metric::hamming).stream_loci([&](const Locus &) {
        if (++calls == 1) throw 7;
    });
    CHECK(stream.feed("--GA") && stream.feed("C--") && throws<int>([&] { stream.finish(); }));
    CHECK(stream.feed("TTAT") && stream.finish() && calls == 2);

    const std::string text(8000000, '-');
    const Matcher refusing("GATTACA", Metric::edit, 1, Options().interrupt([](uint64_t, uint64_t) { return false; }));
    const Matcher throwing("GATTACA", Metric::edit, 1,
                           Options().interrupt([](uint64_t, uint64_t) -> bool { throw 7; }));
    CHECK(throws<Error>([&] { refusing.best(text); }) && throws<int>([&] { throwing.best(text); }));
    Match unused;
    CHECK(circpm_find_best(throwing.get(), text.data(), text.size(), 0, &unused) == CIRCPM_STOPPED);
    CHECK(primitive_root_len("aa") == 1);
}

static void whole_strings() {
    CHECK(cyclic_distance("GATTACA", "TACAGGAT", Metric::edit)->rotation == 3);
    CHECK(!cyclic_distance("GATTACA", "TACAGGAT", Metric::edit, 0));
    CHECK(least_rotation("GATTACA").rotation == 4 && primitive_root_len("abab") == 2);
    CHECK((mismatch_profile("abc", "bcaxx") == std::vector<uint64_t>{0, 1, 2}));
    CHECK((prefix_match("abc", "ac", 1) == std::vector<uint64_t>{1, 0, 0, 3, 1, 1}));
    CHECK(common_substrings("abcxde", "--abcde", 1)[1].a_end == 6);
    CHECK(throws<Error>([] { prefix_match("a", "a", SIZE_MAX / 4); }));
    CHECK(throws<Error>([] { common_substrings("a", "a", SIZE_MAX / 4); }));
}

template <class Letters, class = void> constexpr bool is_borrowable = false;
template <class Letters>
constexpr bool
    is_borrowable<Letters, std::void_t<decltype(std::declval<Collection &>().add_borrowed(std::declval<Letters>()))>> =
        true;
static_assert(is_borrowable<std::string &> && !is_borrowable<std::string>);

static void collections() {
    Collection grammar(CollectionKind::grammar), read_only(CollectionKind::read_only, Options().index_memory(4096));
    const Fragment unit = grammar.add_program({{'a', 'b'}}),
                   text = grammar.concat(unit, grammar.add_wide({'a', 'b', 999}));
    CHECK(grammar.count(unit, text, Metric::hamming, 0) == 3);
    CHECK(grammar.find_starts(unit, text, Metric::hamming, 0, [](const StartRange &range) { return range.last == 2; }));
    const Fragment pattern = read_only.add("abc");
    CHECK(read_only.any(pattern, read_only.add_borrowed("--cab"), Metric::edit, 0) == 2u);
}

int main() {
    searches();
    streams_and_interrupts();
    whole_strings();
    collections();
}
