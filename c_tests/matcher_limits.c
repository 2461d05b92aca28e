/* Huge requests get an answer or a quick error, within 256 MB and 10 s of CPU time. */
#include "caps.h"

enum { M = 3000000 };
static char letters[2 * M];

int main(void) {
    cap_memory_and_time();
    fill_with_bases(letters, M, 1);
    memcpy(letters + M, letters, M);
    for (uint32_t metric = 0; metric < 2; metric++) {
        circpm_matcher *matcher;
        circpm_match found;
        FAILS(circpm_matcher_new(letters, M, metric, 2900000, NULL, &matcher), CIRCPM_ERR_LIMIT, "2900000");

        OK(circpm_matcher_new(letters, M, metric, 10, NULL, &matcher));
        OK(circpm_find_best(matcher, letters + 777, M, 0, &found));
        CHECK(found.start == 0 && found.rotation == 777 && found.distance == 0);
        circpm_matcher_free(matcher);

        OK(circpm_cyclic_distance(letters, M, letters + 777, M, metric, 2900000, NULL, &found));
        CHECK(found.rotation == 777 && found.distance == 0);
        FAILS(circpm_cyclic_distance(letters, SIZE_MAX / 4, letters, SIZE_MAX / 4, metric, 1, NULL, &found),
              CIRCPM_ERR_LIMIT, "limit");
    }
    return 0;
}
