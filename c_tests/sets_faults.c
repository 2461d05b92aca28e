/* Each allocation of the calls on sets fails in turn. */
#include "faults.h"

static int on_pair(const circpm_circle_pair *pair, void *user) { return (void)user, mix(pair, sizeof *pair); }

/* A list that cannot grow stops the call, and then says why. */
static circpm_status listed_pairs(const circpm_circle *set, const circpm_options *options, circpm_list *list,
                                  const void **items, size_t *count) {
    OK(circpm_list_clear(list));
    const circpm_status status = circpm_cyclic_distances(set, 3, set, 3, CIRCPM_METRIC_EDIT, NULL, options,
                                                         circpm_list_add_circle_pair, list);
    return status < 0 ? status : circpm_list_items(list, items, count);
}

static void scenario(uint32_t variant) {
    /* Two that overlap nearly whole, and one apart. */
    const circpm_circle set[] = {{text + 7, m}, {text + 400, m - 9}, {text + 9, m - 3}};
    const circpm_max_distance tenth = {1, 10};
    const uint32_t edit = CIRCPM_METRIC_EDIT;
    circpm_circle_pair members[3];
    uint64_t rotations[3];
    uint32_t strands[3];
    circpm_options *options = dna_options(CIRCPM_ENGINE_AUTO);
    STEP(circpm_options_set_strands(options, CIRCPM_STRAND_BOTH));
    if (variant == 0) {
        STEP(circpm_cyclic_distances(set, 3, set, 3, edit, &tenth, options, on_pair, NULL));
        STEP(circpm_nearest(set, 3, NULL, CIRCPM_SAME_SET, 1, edit, NULL, options, on_pair, NULL));
        STEP_THEN(circpm_distance_matrix(set, 3, NULL, CIRCPM_SAME_SET, edit, options, table, 9),
                  mix(table, 9 * sizeof *table));
        STEP_INTO(members, circpm_cluster(set, 3, &tenth, options, members, 3));
    } else if (variant == 1) {
        circpm_list *list = NULL;
        const void *items;
        size_t count;
        STEP(circpm_list_new(&list));
        STEP_INTO(count, listed_pairs(set, options, list, &items, &count));
        circpm_list_free(list);
    } else {
        STEP_INTO(rotations, circpm_common_origin(set, 3, options, rotations, strands, 3));
    }
    circpm_options_free(options);
}

int main(void) {
    fill_inputs();
    fail_each_of(scenario, 3);
}
