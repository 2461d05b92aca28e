// Trimming, consensus and tiling through circpm.hpp.
#include <circpm.hpp>

#include "check.h"

int main() {
    std::string circle(80, 'A');
    fill_with_bases(circle.data(), circle.size(), 1);
    const std::string record = circle + circle + circle.substr(0, 40);

    const auto lap = circpm::trim(record);
    CHECK(lap && lap->start == 0 && lap->end == 80 && lap->laps == 2.5);
    CHECK(!circpm::trim(circle) && !circpm::trim(record, {121, 0.1}));

    const auto found = circpm::consensus(record);
    CHECK(found && found->unit == circle && found->end == 200 && found->copies == 2.5 && found->errors == 0);
    circpm::ConsensusOptions wanted;
    wanted.template_letters = record.substr(7, 80);
    CHECK(circpm::consensus(record, wanted)->unit == record.substr(7, 80));
    CHECK(!circpm::consensus(circle) && !circpm::consensus(""));
    try {
        circpm::trim(record, {20, 0.5});
        return 1;
    } catch (const circpm::Error &error) { CHECK(error.status() == CIRCPM_ERR_ARGUMENT); }

    std::vector<uint64_t> starts;
    const circpm::Matcher matcher(circle, circpm::Metric::edit, 8, circpm::Options().linear_pattern(true));
    matcher.find_tiling(record, [&](const circpm::Match &tile) { starts.push_back(tile.start); });
    CHECK((starts == std::vector<uint64_t>{0, 80}));
    return 0;
}
