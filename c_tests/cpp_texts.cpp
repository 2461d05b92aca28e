// The C++ searches of many texts, and the tiling.
#include <circpm.hpp>

#include "check.h"

int main() {
    const circpm::Matcher matcher("ACGG", circpm::Metric::edit, 0);
    const std::vector<std::string> reads{"TTGGACTT", "", "GGTTTTAC", "ACGGACGG"};
    const auto loci = matcher.loci_many(reads);
    CHECK(loci.size() == 4 && loci[0].at(0).best.start == 2 && loci[1].empty() && loci[2].empty());
    CHECK(matcher.starts_many(reads)[3].at(0).last == 4);
    CHECK(matcher.matches_many(reads)[3].size() == 5 && matcher.copies_many(reads)[3].size() == 2);
    const char *const literals[] = {"TTTT", "GGTTTTAC"};
    const auto best = matcher.best_many(literals, circpm::Topology::circular);
    CHECK(!best.at(0) && best.at(1)->start == 6);
    CHECK(matcher.loci_many(std::vector<std::string_view>()).empty());

    std::vector<uint64_t> starts;
    matcher.find_tiling(reads[3], [&](const circpm::Match &tile) { starts.push_back(tile.start); });
    CHECK((starts == std::vector<uint64_t>{0, 4}));
}
