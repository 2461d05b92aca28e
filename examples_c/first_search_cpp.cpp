// Find a circle in a text, from C++17.
#include <circpm.hpp>
#include <iostream>

int main() {
    const circpm::Matcher matcher("GATTACAGGCTC", circpm::Metric::edit, 1);
    matcher.find_loci("TTTTTAGGCTCGATTTACTTTT", [](const circpm::Locus &locus) {
        const circpm::Match &best = locus.best;
        std::cout << best.start << ".." << best.end << ": rotation " << best.rotation << ", distance " << best.distance
                  << '\n';
    });
}
