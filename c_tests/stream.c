/* Streams: chunks, reuse, a stop, and calls from the stream's own callback. */
#include "check.h"

enum { LONG = 200000 };
static char text[LONG];
static circpm_stream *stream;
static int calls, answer;
static uint64_t last_start;

static int report(const circpm_match *match, void *user) {
    CHECK(user == text);
    FAILS(circpm_stream_feed(stream, LETTERS("A")), CIRCPM_ERR_ARGUMENT, "own callback");
    FAILS(circpm_stream_finish(stream), CIRCPM_ERR_ARGUMENT, "own callback");
    calls++;
    last_start = match->start;
    return answer;
}

int main(void) {
    circpm_matcher *matcher;
    memset(text, '-', LONG);
    memcpy(text + 10, "TACAGAT", 7);
    memcpy(text + LONG - 7, "GATTACA", 7);
    OK(circpm_matcher_new(LETTERS("GATTACA"), CIRCPM_METRIC_HAMMING, 0, NULL, &matcher));

    stream = (circpm_stream *)text;
    FAILS(circpm_stream_starts(NULL, circpm_list_add_range, NULL, &stream), CIRCPM_ERR_ARGUMENT, "matcher");
    CHECK(stream == NULL);
    FAILS(circpm_stream_loci(matcher, NULL, NULL, &stream), CIRCPM_ERR_ARGUMENT, "report");
    FAILS(circpm_stream_matches(matcher, report, text, NULL), CIRCPM_ERR_ARGUMENT, "out");
    FAILS(circpm_stream_feed(NULL, LETTERS("A")), CIRCPM_ERR_ARGUMENT, "stream");
    FAILS(circpm_stream_finish(NULL), CIRCPM_ERR_ARGUMENT, "stream");
    circpm_stream_free(NULL);

    OK(circpm_stream_matches(matcher, report, text, &stream));
    circpm_matcher_free(matcher);
    OK(circpm_stream_feed(stream, NULL, 0));
    for (size_t at = 0; at < LONG; at += 125) OK(circpm_stream_feed(stream, text + at, 125));
    OK(circpm_stream_finish(stream));
    CHECK(calls == 2 && last_start == LONG - 7);

    calls = 0, answer = 1;
    CHECK(circpm_stream_feed(stream, text, LONG) == CIRCPM_STOPPED);
    CHECK(circpm_stream_feed(stream, text, LONG) == CIRCPM_STOPPED);
    CHECK(circpm_stream_finish(stream) == CIRCPM_STOPPED);
    CHECK(calls == 1 && last_start == 10);

    /* A chunk that was lost spoils its text, and no other. */
    calls = 0, answer = 0;
    FAILS(circpm_stream_feed(stream, NULL, 3), CIRCPM_ERR_ARGUMENT, "chunk");
    FAILS(circpm_stream_feed(stream, text, LONG), CIRCPM_ERR_ARGUMENT, "earlier");
    CHECK(circpm_stream_finish(stream) == CIRCPM_ERR_ARGUMENT && calls == 0);
    OK(circpm_stream_feed(stream, text, 17));
    OK(circpm_stream_finish(stream));
    CHECK(calls == 1 && last_start == 10);
    circpm_stream_free(stream);
    return 0;
}
