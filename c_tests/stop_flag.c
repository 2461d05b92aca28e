/* A stop flag ends the calls that poll it, and no others. */
#include <pthread.h>

#include "check.h"

enum { N = 600000 };
static char text[N];
static circpm_options *options;

static void *long_call(void *status) {
    size_t len;
    *(circpm_status *)status = circpm_primitive_root_len(text, N, options, &len);
    return status;
}

static circpm_status here(void) {
    circpm_status status;
    return long_call(&status), status;
}

int main(void) {
    circpm_stop *flag;
    circpm_status elsewhere;
    pthread_t thread;
    uint64_t done, total;
    fill_with_bases(text, N, 1);
    OK(circpm_stop_new(&flag));
    OK(circpm_stop_progress(flag, &done, &total));
    CHECK(done == 0 && total == 0 && circpm_stop_poll(3, 7, flag) == 0);
    OK(circpm_stop_progress(flag, &done, &total));
    CHECK(done == 3 && total == 7);

    OK(circpm_options_new(&options));
    OK(circpm_options_set_interrupt(options, circpm_stop_poll, NULL));
    OK(circpm_stop_attach(flag));
    OK(here());
    OK(circpm_stop_request(flag));
    CHECK(here() == CIRCPM_STOPPED);
    CHECK(pthread_create(&thread, NULL, long_call, &elsewhere) == 0 && pthread_join(thread, NULL) == 0);
    OK(elsewhere);
    OK(circpm_stop_attach(NULL));
    OK(here());
    OK(circpm_options_set_interrupt(options, circpm_stop_poll, flag));
    CHECK(here() == CIRCPM_STOPPED);

    FAILS(circpm_stop_new(NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_stop_request(NULL), CIRCPM_ERR_ARGUMENT, "flag");
    FAILS(circpm_stop_progress(NULL, &done, &total), CIRCPM_ERR_ARGUMENT, "flag");
    FAILS(circpm_stop_progress(flag, NULL, &total), CIRCPM_ERR_ARGUMENT, "done");
    FAILS(circpm_stop_progress(flag, &done, NULL), CIRCPM_ERR_ARGUMENT, "total");
    circpm_options_free(options), circpm_stop_free(flag), circpm_stop_free(NULL);
    return 0;
}
