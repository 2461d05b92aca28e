// The C++ wrappers of references, differences and anchors.
#include <circpm.hpp>

#include "check.h"

using namespace circpm;

static Options dna() { return Options().alphabet(Alphabet::dna).strands(Strands::both); }

int main() {
    std::string design(300000, ' ');
    fill_with_bases(design.data(), design.size(), 1);
    const std::string plasmid = design.substr(0, 500);
    const std::string clone = turn(plasmid.substr(0, 200) + plasmid.substr(230), 77, CIRCPM_STRAND_REVERSE);
    int polls = 0;
    // The options are gone before their callback is called.
    const References references({design.substr(900, 400), plasmid},
                                dna().interrupt([&](uint64_t, uint64_t) { return ++polls > 0; }));

    const Diff diff = references.diff(clone).value();
    CHECK(diff.placement.reference == 1 && diff.placement.distance == 30 && diff.differences.size() == 1);
    const Difference &row = diff.differences[0];
    CHECK(row.kind == DifferenceKind::deletion && row.removed == plasmid.substr(row.start, 30) && row.inserted.empty());
    CHECK(references.place(clone)->rotation == 77 && references.start_like(clone)->rotation == 77);
    CHECK(!references.place(clone, 29) && !references.diff(clone, 29) && !references.start_like(design) && polls > 0);

    CHECK(References(std::vector<std::string>{"ACGT", plasmid}).place(plasmid)->reference == 1);
    CHECK(References({plasmid}).place(plasmid)->distance == 0 && References({"AC", "GT"}).place("TG")->reference == 1);

    const Match match = cyclic_distance(plasmid, clone, Metric::edit, UINT64_MAX, dna()).value();
    CHECK(cyclic_align(plasmid, clone, Metric::edit, match, dna()).find("=30I") != std::string::npos);

    const Anchors anchors({Anchor{"GGGGGGGGGG"}, Anchor::protein("MSEKEIW")}, dna());
    CHECK(anchors.find("AAAGAAATTTGGCCCCCCATGTCGGAA")->rotation == 18 && !anchors.find("ACGT"));
    try {
        References({"ACGT", "", "ACGT"});
    } catch (const Error &error) {
        return error.status() != CIRCPM_ERR_ARGUMENT;
    }
    return 1;
}
