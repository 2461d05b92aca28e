// The calls on sets, through the C++ header.
#include <circpm.hpp>

#include "check.h"

using namespace circpm;

template <class Call> static bool is_bad_argument(Call call) {
    try {
        return call(), false;
    } catch (const Error &error) { return error.status() == CIRCPM_ERR_ARGUMENT; }
}

int main() {
    const std::vector<std::string> circles{"GATTACAGGCTC", "CCCCCCCCCCCC", "AGGCTCGATTTC"};
    std::vector<CirclePair> found;
    auto keep = [&](const CirclePair &pair) { found.push_back(pair); };
    CHECK(cyclic_distances(circles, same_set, Metric::edit, MaxDistance::percent(10), keep));
    CHECK(found.size() == 1 && found[0].a == 0 && found[0].b == 2 && found[0].distance == 1);
    CHECK(!cyclic_distances(circles, circles, Metric::edit, {}, [](const CirclePair &) { return false; }));
    CHECK(nearest({"CCCCCCCCCC"}, circles, 1, Metric::edit, 2, keep) && found.size() == 2 && found[1].b == 1);

    CHECK(distance_matrix({"AAC", "CAG"}, same_set, Metric::hamming) == std::vector<uint64_t>({0, 1, 1, 0}));
    CHECK(distance_matrix(circles, std::vector<std::string_view>{}, Metric::edit).empty());
    CHECK(cluster(circles, 1, Options().threads(2))[2].b == 0 && cluster(circles, 0)[2].b == 2);
    const auto ways = common_origin(circles);
    CHECK(ways[0] && !ways[1] && ways[2] && (ways[0]->rotation + 6) % 12 == ways[2]->rotation);
    CHECK(is_bad_argument([&] { cluster(circles, {}); }) && is_bad_argument([&] { cluster(circles, -1); }));
    CHECK(is_bad_argument([] { MaxDistance::share(0, 0); }));
}
