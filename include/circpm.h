/* circpm: approximate circular pattern matching. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * This header is the reference manual. It is generated from src/ffi: edit there, and run `make header`.
 *
 * Results    Positions are 0-based and spans are half-open. They are exact: apart from the _any functions, the same
 *            on every engine, CPU, thread count and chunking.
 * Errors     No function prints or aborts, unless the allocator refuses one of a few small blocks of fixed size.
 *            Any other lack of memory gives CIRCPM_ERR_MEMORY.
 *            A NULL that is needed, an unknown value or flag, an empty pattern, or k not below the pattern's length
 *            gives CIRCPM_ERR_ARGUMENT. An option that a function cannot honour gives CIRCPM_ERR_UNSUPPORTED.
 *            Outputs hold an answer only after CIRCPM_OK: with an interrupt callback, any long call can give
 *            CIRCPM_STOPPED. A constructor that does not give CIRCPM_OK sets *out to NULL.
 * Strings    A pointer and a length. No NUL is needed, and NULL with length 0 is the empty string. Not one byte
 *            outside is read, and no pointer is kept after the call unless the function says so.
 * Ownership  The caller owns each handle, and releases it with its _free function. Nothing else is ever freed by
 *            the caller. An output array must not overlap an input.
 * Threads    There is no global state to set up. Each handle says which threads may use it.
 * Callbacks  They run on the calling thread and may call the library, with the same matcher too. They must return
 *            (no longjmp, no exception), and must not free a handle that the running call uses.
 * Stability  Functions, structs and constants are only ever added. */

#ifndef CIRCPM_H
#define CIRCPM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** The version of this header. */
#define CIRCPM_VERSION "0.1.0"
#define CIRCPM_VERSION_MAJOR 0
#define CIRCPM_VERSION_MINOR 1
#define CIRCPM_VERSION_PATCH 0

/**
 * Metric: substitutions only.
 */
#define CIRCPM_METRIC_HAMMING 0

/**
 * Metric: substitutions, insertions and deletions, each at cost 1.
 */
#define CIRCPM_METRIC_EDIT 1

/**
 * Alphabet: letters match when they are the same byte.
 */
#define CIRCPM_ALPHABET_BYTES 0

/**
 * Alphabet: ASCII case is ignored.
 */
#define CIRCPM_ALPHABET_CASELESS 1

/**
 * Alphabet: ASCII case is ignored and U is T. N matches only N.
 */
#define CIRCPM_ALPHABET_DNA 2

/**
 * Alphabet: as DNA, and a nucleotide code in the pattern matches each code in the text whose bases it allows.
 */
#define CIRCPM_ALPHABET_IUPAC 3

/**
 * Strand: the text reads as the rotated pattern.
 */
#define CIRCPM_STRAND_FORWARD 1

/**
 * Strand: the text reads as the reverse complement of the rotated pattern.
 */
#define CIRCPM_STRAND_REVERSE 2

/**
 * Search both strands.
 */
#define CIRCPM_STRAND_BOTH 3

/**
 * Engine: a lossless filter, which hands over to the worst-case algorithms where it does badly.
 */
#define CIRCPM_ENGINE_AUTO 0

/**
 * Engine: no filter, only what keeps the worst-case bounds. The answers are the same, and every call takes it.
 */
#define CIRCPM_ENGINE_WORST_CASE 1

/**
 * A bit of `flags`: the text is a circle, so an occurrence may run over its end and on from its beginning.
 */
#define CIRCPM_TEXT_CIRCULAR 1

/**
 * Report: a circpm_range for each range of starts, as from circpm_find_starts().
 */
#define CIRCPM_REPORT_STARTS 0

/**
 * Report: a circpm_match for each start, as from circpm_find_matches().
 */
#define CIRCPM_REPORT_MATCHES 1

/**
 * Report: a circpm_locus for each locus, as from circpm_find_loci().
 */
#define CIRCPM_REPORT_LOCI 2

/**
 * Report: a circpm_match for each copy, as from circpm_find_copies().
 */
#define CIRCPM_REPORT_COPIES 3

/**
 * Report: one circpm_match or none, as from circpm_find_best().
 */
#define CIRCPM_REPORT_BEST 4

/**
 * One letter stands for another.
 */
#define CIRCPM_DIFFERENCE_SUBSTITUTION 0

/**
 * Nothing is removed.
 */
#define CIRCPM_DIFFERENCE_INSERTION 1

/**
 * Nothing is inserted.
 */
#define CIRCPM_DIFFERENCE_DELETION 2

/**
 * One stretch stands for another.
 */
#define CIRCPM_DIFFERENCE_REPLACEMENT 3

/**
 * An anchor of the circle's own kind of letters.
 */
#define CIRCPM_ANCHOR_PLAIN 0

/**
 * An anchor that is a protein, sought in the translation of a circle of nucleotides.
 */
#define CIRCPM_ANCHOR_PROTEIN 1

/**
 * The usual `min_overlap` of circpm_trim().
 */
#define CIRCPM_DEFAULT_MIN_OVERLAP 20

/**
 * The usual `max_error_rate` of circpm_trim().
 */
#define CIRCPM_DEFAULT_MAX_ERROR_RATE 0.1

/**
 * The usual `min_unit` of circpm_consensus().
 */
#define CIRCPM_DEFAULT_MIN_UNIT 30

/**
 * The usual `min_copies` of circpm_consensus().
 */
#define CIRCPM_DEFAULT_MIN_COPIES 1.8

/**
 * As `b_count`, with a `b` of NULL: the circles of `a` are compared with each other. No set has so many.
 */
#define CIRCPM_SAME_SET 2147483647

/**
 * Kind of collection: indexed as strings are added, so that a search takes time by n/m and k, not by the lengths.
 */
#define CIRCPM_COLLECTION_INDEXED 0

/**
 * Kind of collection: 1, 2 or 4 bits a letter, while it has at most 2, 4 or 16 different ones. Letters that are packed
 * already can be borrowed.
 */
#define CIRCPM_COLLECTION_PACKED 1

/**
 * Kind of collection: letters as they are, and perhaps borrowed. A search takes little extra memory.
 */
#define CIRCPM_COLLECTION_READ_ONLY 2

/**
 * Kind of collection: a grammar, which holds repetitive strings of up to 2^62 letters and joins them quickly.
 */
#define CIRCPM_COLLECTION_GRAMMAR 3

/**
 * The symbol of a program's first rule. The symbols below it are the bytes.
 */
#define CIRCPM_FIRST_RULE 256

/**
 * Anchors. The handle copies them and its options and never changes, so any number of threads may use it at once.
 */
typedef struct circpm_anchors circpm_anchors;

/**
 * Strings whose fragments are searched in one another. Letters compare as they are, and every rotation counts.
 *
 * Strings never change once added. Any number of threads may search at once, but an addition needs the only access:
 * a call that would break this, from a callback too, gives CIRCPM_ERR_ARGUMENT. A call that fails adds no string,
 * and leaves the collection usable.
 */
typedef struct circpm_collection circpm_collection;

/**
 * A circle compared with its reference. It never changes, so any number of threads may read it at once, and it needs
 * neither the circle nor the references to live on.
 */
typedef struct circpm_diff circpm_diff;

/**
 * A growing array of ranges, of matches or of loci, for one thread at a time. To fill it, give a search
 * circpm_list_add_range, circpm_list_add_match or circpm_list_add_locus as its callback, and the list as `user`.
 */
typedef struct circpm_list circpm_list;

/**
 * Patterns, ready to be searched for. A matcher copies its patterns and options and never changes, so any number of
 * threads may search with it at once.
 */
typedef struct circpm_matcher circpm_matcher;

/**
 * Settings for other calls, which copy what they need: the options may be changed or freed afterwards. Any number
 * of threads may read them while none sets them.
 *
 * NULL options mean the defaults: bytes, forward strand, circular pattern, one thread, automatic engine. A setter
 * checks only its own value; a combination is checked where it is used.
 */
typedef struct circpm_options circpm_options;

/**
 * Reference circles. The handle copies them and its options and never changes, so any number of threads may use it
 * at once. With the IUPAC alphabet a reference is the pattern: its ambiguity codes match a circle's bases. The turned
 * letters never depend on where a circle was cut open, nor, with both strands, on its strand.
 */
typedef struct circpm_references circpm_references;

/**
 * A flag that asks calls to stop, and notes their progress. Any number of threads may use it at once.
 *
 * Give circpm_stop_poll to circpm_options_set_interrupt(), with the flag as `user`. Where several threads share
 * one matcher and must stop one by one, give NULL as `user`, and attach a flag to each thread.
 */
typedef struct circpm_stop circpm_stop;

/**
 * A search of one linear text after another, each fed in chunks of any size. The results and their order are those
 * for the whole text, though they may come some chunks late. Memory does not grow with the text.
 *
 * A stream keeps its matcher alive, and serves one thread at a time. From its own callback, feed and finish give
 * CIRCPM_ERR_ARGUMENT, and free is forbidden.
 */
typedef struct circpm_stream circpm_stream;

/**
 * What a call came to. A negative status is an error, and circpm_last_error() then says more.
 */
typedef int32_t circpm_status;

/**
 * Polled during a long call, on the thread that made it, many times a second. `done` of `total` says how far the
 * call has come (for a search, in letters); `total` is 0 when that is not known. Return 0 to go on. Anything else
 * ends the call with CIRCPM_STOPPED.
 */
typedef int (*circpm_interrupt_fn)(uint64_t done, uint64_t total, void *user);

/**
 * One pattern of a set.
 */
typedef struct circpm_pattern {
    /**
     * The letters. They need no NUL.
     */
    const char *letters;
    /**
     * How many there are: at least 1.
     */
    size_t len;
    /**
     * The most errors in an occurrence: below `len`.
     */
    size_t k;
} circpm_pattern;

/**
 * A maximal run of consecutive starts of one pattern on one strand.
 */
typedef struct circpm_range {
    /**
     * The first start.
     */
    uint64_t first;
    /**
     * The last start, included.
     */
    uint64_t last;
    /**
     * The pattern's index in its set.
     */
    uint32_t pattern;
    /**
     * CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
     */
    uint32_t strand;
} circpm_range;

/**
 * Receives one range, which is valid until it returns. Return 0 to go on. Anything else ends the search at once
 * with CIRCPM_STOPPED.
 */
typedef int (*circpm_range_fn)(const struct circpm_range *range, void *user);

/**
 * A start with its witness: the least distance, then the smallest rotation, then the length nearest the pattern's,
 * the shorter first.
 */
typedef struct circpm_match {
    /**
     * Where the occurrence begins, on the forward text.
     */
    uint64_t start;
    /**
     * One past its last letter. In a circular text this may exceed the text's length.
     */
    uint64_t end;
    /**
     * How many letters move from the front of the pattern, as given, to its back.
     */
    uint64_t rotation;
    /**
     * The distance between that rotation and the span.
     */
    uint64_t distance;
    /**
     * The pattern's index in its set.
     */
    uint32_t pattern;
    /**
     * CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
     */
    uint32_t strand;
} circpm_match;

/**
 * Receives one match, as circpm_range_fn does a range.
 */
typedef int (*circpm_match_fn)(const struct circpm_match *match, void *user);

/**
 * A maximal group of starts in which neighbours are less than the pattern's length apart.
 */
typedef struct circpm_locus {
    /**
     * The match with the least distance, then the smallest start.
     */
    struct circpm_match best;
    /**
     * The first start.
     */
    uint64_t first;
    /**
     * The last start, included. For a locus over a circular text's origin it is at least the text's length.
     */
    uint64_t last;
} circpm_locus;

/**
 * Receives one locus, as circpm_range_fn does a range.
 */
typedef int (*circpm_locus_fn)(const struct circpm_locus *locus, void *user);

/**
 * One text of many.
 */
typedef struct circpm_text {
    /**
     * The letters. They need no NUL.
     */
    const char *letters;
    /**
     * How many there are.
     */
    size_t len;
    /**
     * 0 or CIRCPM_TEXT_CIRCULAR.
     */
    uint32_t flags;
} circpm_text;

/**
 * How a circle is turned to its closest reference. circpm_turn() applies `rotation` and `strand`.
 */
typedef struct circpm_placement {
    /**
     * The reference's index in its set.
     */
    uint32_t reference;
    /**
     * CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
     */
    uint32_t strand;
    /**
     * How many letters move from the front of the circle to its back.
     */
    uint64_t rotation;
    /**
     * The exact cyclic edit distance, which is also that of the turned circle to the reference.
     */
    uint64_t distance;
    /**
     * False when unrelated letters would be about as close, so that the turn means nothing.
     */
    bool is_related;
} circpm_placement;

/**
 * One event: `inserted` stands in place of the reference's letters from `start` to `end`.
 */
typedef struct circpm_difference {
    /**
     * Below the reference's length. An insertion or deletion lies as far left as it can, round the origin too.
     */
    uint64_t start;
    /**
     * Past the reference's length if the event lies across the origin.
     */
    uint64_t end;
    /**
     * The reference's `end - start` letters, without a NUL.
     */
    const char *removed;
    /**
     * The circle's letters, on the reference's strand, without a NUL.
     */
    const char *inserted;
    /**
     * How many those are.
     */
    size_t inserted_len;
    /**
     * A CIRCPM_DIFFERENCE_ value.
     */
    uint32_t kind;
} circpm_difference;

/**
 * One circle of a set. A set is an array of up to 2^26 of them, each of up to 2^27 letters: more give
 * CIRCPM_ERR_LIMIT.
 */
typedef struct circpm_circle {
    /**
     * The letters. They need no NUL.
     */
    const char *letters;
    /**
     * How many there are. It may be 0.
     */
    size_t len;
} circpm_circle;

/**
 * How a circle is turned to start where a related reference starts. circpm_turn() applies `rotation` and `strand`.
 */
typedef struct circpm_shared_start {
    /**
     * The reference's index in its set.
     */
    uint32_t reference;
    /**
     * CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
     */
    uint32_t strand;
    /**
     * How many letters move from the front of the circle to its back.
     */
    uint64_t rotation;
    /**
     * About how many of the reference's letters lie in blocks that the circle shares.
     */
    uint64_t shared;
} circpm_shared_start;

/**
 * One anchor of a set.
 */
typedef struct circpm_anchor {
    /**
     * The letters. They need no NUL.
     */
    const char *letters;
    /**
     * How many there are: at least 1.
     */
    size_t len;
    /**
     * The most edits in a match: below `len`.
     */
    size_t k;
    /**
     * CIRCPM_ANCHOR_PLAIN or CIRCPM_ANCHOR_PROTEIN.
     */
    uint32_t kind;
} circpm_anchor;

/**
 * How a circle is turned to start at an anchor. circpm_turn() applies `rotation` and `strand`.
 */
typedef struct circpm_anchor_match {
    /**
     * The anchor's index in its set.
     */
    uint32_t anchor;
    /**
     * CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
     */
    uint32_t strand;
    /**
     * How many letters move from the front of the circle to its back.
     */
    uint64_t rotation;
    /**
     * The edits between the anchor and its match: of residues, for a protein.
     */
    uint64_t distance;
    /**
     * In how many places this anchor is as close. Above 1, the start is a choice among them.
     */
    uint64_t places;
} circpm_anchor_match;

/**
 * One lap of a record: the circle is the record's letters from `start` to `end`.
 */
typedef struct circpm_lap {
    /**
     * Where the lap begins: at 0 if the copies are equal, and otherwise away from the record's ends.
     */
    uint64_t start;
    /**
     * One past its last letter.
     */
    uint64_t end;
    /**
     * The record's length over the lap's.
     */
    double laps;
    /**
     * How many letters at the record's end repeat its beginning.
     */
    uint64_t overlap;
    /**
     * The edits in the alignment of those letters with the beginning.
     */
    uint64_t errors;
    /**
     * About the most letters that one copy has at one place and the other lacks. Nothing tells which of them is right.
     */
    uint64_t longest_gap;
} circpm_lap;

/**
 * The tandem repeat in a read.
 */
typedef struct circpm_repeat {
    /**
     * The letters in its unit.
     */
    uint64_t unit_len;
    /**
     * Where it begins in the read.
     */
    uint64_t start;
    /**
     * One past its last letter.
     */
    uint64_t end;
    /**
     * How many times the read goes round the unit.
     */
    double copies;
    /**
     * The edits in the alignment of that span with the unit, read round and round.
     */
    uint64_t errors;
    /**
     * CIRCPM_STRAND_REVERSE if the read repeats the unit's reverse complement, and otherwise CIRCPM_STRAND_FORWARD.
     */
    uint32_t strand;
} circpm_repeat;

/**
 * The greatest distance that is of interest. `{3, 0}` is three errors, and `{5, 100}` is 5% of the longer circle's
 * length, rounded down.
 */
typedef struct circpm_max_distance {
    /**
     * So many errors.
     */
    uint64_t errors;
    /**
     * In so many letters of the longer circle, which must be more than `errors`. With 0, in the whole pair.
     */
    uint64_t per_letters;
} circpm_max_distance;

/**
 * Two circles, each by its index in its set, with the answer of circpm_cyclic_distance() for them.
 */
typedef struct circpm_circle_pair {
    /**
     * The circle that is rotated.
     */
    uint64_t a;
    /**
     * The circle that it is compared with.
     */
    uint64_t b;
    /**
     * The least distance between a rotation of `a` and all of `b`.
     */
    uint64_t distance;
    /**
     * How many letters move from the front of `a`, as given, to its back.
     */
    uint64_t rotation;
    /**
     * CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
     */
    uint32_t strand;
    /**
     * Always 0.
     */
    uint32_t reserved;
} circpm_circle_pair;

/**
 * Receives one pair, as circpm_range_fn does a range.
 */
typedef int (*circpm_circle_pair_fn)(const struct circpm_circle_pair *pair, void *user);

/**
 * A span of one string, and a span of another that is close to it.
 */
typedef struct circpm_substring {
    /**
     * Where it begins in the first string.
     */
    uint64_t a_start;
    /**
     * One past its last letter there.
     */
    uint64_t a_end;
    /**
     * Where it begins in the second string.
     */
    uint64_t b_start;
    /**
     * One past its last letter there.
     */
    uint64_t b_end;
} circpm_substring;

/**
 * A part of one string in a collection. Narrow it by moving its start and end; it may be empty. One that does not
 * lie within its string gives CIRCPM_ERR_ARGUMENT.
 */
typedef struct circpm_fragment {
    /**
     * The string's number. Strings are numbered from 0 as they are added.
     */
    uint64_t string;
    /**
     * The position of the first letter.
     */
    uint64_t start;
    /**
     * The position after the last letter.
     */
    uint64_t end;
} circpm_fragment;

/**
 * A rule of a straight-line program: the string of `left`, then that of `right`.
 */
typedef struct circpm_rule {
    /**
     * A byte, or CIRCPM_FIRST_RULE + i for an earlier rule i.
     */
    uint64_t left;
    /**
     * The same.
     */
    uint64_t right;
} circpm_rule;

/**
 * The call did its work.
 */
#define CIRCPM_OK 0

/**
 * A callback asked to stop.
 */
#define CIRCPM_STOPPED 1

/**
 * The call did its work, and there is no answer to store.
 */
#define CIRCPM_NOT_FOUND 2

/**
 * An argument, or a combination of them, makes no sense.
 */
#define CIRCPM_ERR_ARGUMENT -1

/**
 * An input is past one of the library's limits, or an output array is too short.
 */
#define CIRCPM_ERR_LIMIT -2

/**
 * Memory ran out. Every handle is still usable.
 */
#define CIRCPM_ERR_MEMORY -3

/**
 * This function cannot honour one of the options, or this kind of collection does not take the call.
 */
#define CIRCPM_ERR_UNSUPPORTED -4

/**
 * A bug in the library. Please report it with circpm_last_error().
 */
#define CIRCPM_ERR_INTERNAL -5

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the library that is running, as "major.minor.patch". The string is static.
 */
const char *circpm_version(void);

/**
 * A few words for any status. The string is static.
 */
const char *circpm_status_string(circpm_status status);

/**
 * This thread's last error in words, with the offending values, or "" before the first. Never NULL. The string is
 * valid until this thread next calls the library.
 */
const char *circpm_last_error(void);

/**
 * Makes options with the defaults. Release them with circpm_options_free().
 */
circpm_status circpm_options_new(struct circpm_options **out);

/**
 * Sets which letters match: a CIRCPM_ALPHABET_ value.
 */
circpm_status circpm_options_set_alphabet(struct circpm_options *options, uint32_t alphabet);

/**
 * Sets the strands to search: a CIRCPM_STRAND_ value. The reverse strand needs the DNA or IUPAC alphabet.
 */
circpm_status circpm_options_set_strands(struct circpm_options *options, uint32_t strands);

/**
 * With `linear`, only rotation 0 of a pattern counts: ordinary approximate search, for a primer or a gene.
 */
circpm_status circpm_options_set_linear_pattern(struct circpm_options *options, bool linear);

/**
 * Sets the threads inside one search; 0 means one for each core. Results, their order and the thread of every
 * callback stay the same. The threads end with the call, and with 1 the library starts none.
 */
circpm_status circpm_options_set_threads(struct circpm_options *options, uint32_t threads);

/**
 * Sets which algorithms run: a CIRCPM_ENGINE_ value.
 */
circpm_status circpm_options_set_engine(struct circpm_options *options, uint32_t engine);

/**
 * Sets the bytes that one search in a PACKED or READ_ONLY collection may spend on an index. More makes long patterns
 * faster. The default is a fifth of a byte for each letter in the collection.
 */
circpm_status circpm_options_set_index_memory(struct circpm_options *options, size_t bytes);

/**
 * Sets the callback that long calls poll, or none for NULL. A matcher or collection made with these options keeps
 * it, so `user` must outlive them, and threads that share one call it side by side.
 */
circpm_status circpm_options_set_interrupt(struct circpm_options *options, circpm_interrupt_fn interrupt, void *user);

/**
 * Releases options. NULL is fine.
 */
void circpm_options_free(struct circpm_options *options);

/**
 * Makes a flag with no request. Release it with circpm_stop_free().
 */
circpm_status circpm_stop_new(struct circpm_stop **out);

/**
 * A circpm_interrupt_fn that notes the progress in `flag`, and stops the call once that is requested. NULL means the
 * flag attached to this thread; without one the call goes on.
 */
int circpm_stop_poll(uint64_t done, uint64_t total, void *flag);

/**
 * Makes `flag` the one that this thread's calls poll where `user` is NULL. NULL detaches it, which must happen before
 * the flag is released, unless the thread has ended.
 */
circpm_status circpm_stop_attach(const struct circpm_stop *flag);

/**
 * Asks every call that polls `flag`, now or later, to end with CIRCPM_STOPPED.
 */
circpm_status circpm_stop_request(struct circpm_stop *flag);

/**
 * Stores what the last poll of `flag` was told: see circpm_interrupt_fn. Before the first, both are 0.
 */
circpm_status circpm_stop_progress(const struct circpm_stop *flag, uint64_t *done, uint64_t *total);

/**
 * Releases a flag. NULL is fine.
 */
void circpm_stop_free(struct circpm_stop *flag);

/**
 * Makes a matcher for the places within `k` errors of any rotation of `pattern`. `metric` is a CIRCPM_METRIC_
 * value, and `k` is below `len`. More than 2^27 letters, or `k` above 2^20, give CIRCPM_ERR_LIMIT. Release it with
 * circpm_matcher_free().
 */
circpm_status circpm_matcher_new(const char *pattern,
                                 size_t len,
                                 uint32_t metric,
                                 size_t k,
                                 const struct circpm_options *options,
                                 struct circpm_matcher **out);

/**
 * Makes a matcher for `count` patterns, at least one, which one pass over the text finds together.
 */
circpm_status circpm_matcher_new_many(const struct circpm_pattern *patterns,
                                      size_t count,
                                      uint32_t metric,
                                      const struct circpm_options *options,
                                      struct circpm_matcher **out);

/**
 * Releases a matcher. NULL is fine, and its streams go on working.
 */
void circpm_matcher_free(struct circpm_matcher *matcher);

/**
 * Reports the ranges of starts, by (last, pattern, strand). A start is a position from which some span of the text
 * is within k of some rotation. `flags` is 0 or CIRCPM_TEXT_CIRCULAR. Finding nothing is CIRCPM_OK too.
 */
circpm_status circpm_find_starts(const struct circpm_matcher *matcher,
                                 const char *text,
                                 size_t len,
                                 uint32_t flags,
                                 circpm_range_fn report,
                                 void *user);

/**
 * Reports every start with its witness, by (start, pattern, strand).
 */
circpm_status circpm_find_matches(const struct circpm_matcher *matcher,
                                  const char *text,
                                  size_t len,
                                  uint32_t flags,
                                  circpm_match_fn report,
                                  void *user);

/**
 * Reports the loci, by (last, pattern, strand). One copy gives one locus; copies in tandem usually merge.
 */
circpm_status circpm_find_loci(const struct circpm_matcher *matcher,
                               const char *text,
                               size_t len,
                               uint32_t flags,
                               circpm_locus_fn report,
                               void *user);

/**
 * Reports the copies in each locus, by (start, pattern, strand): occurrences that do not overlap, in one rotation
 * wherever that stays within k. They come when the whole text has been searched.
 */
circpm_status circpm_find_copies(const struct circpm_matcher *matcher,
                                 const char *text,
                                 size_t len,
                                 uint32_t flags,
                                 circpm_match_fn report,
                                 void *user);

/**
 * Stores the match with the smallest (distance, start, pattern, strand), or gives CIRCPM_NOT_FOUND.
 */
circpm_status circpm_find_best(const struct circpm_matcher *matcher,
                               const char *text,
                               size_t len,
                               uint32_t flags,
                               struct circpm_match *out);

/**
 * Stores some occurrence, found as soon as possible, or gives CIRCPM_NOT_FOUND. Its distance is that of the span
 * and rotation it names, and need not be the least at its start.
 */
circpm_status circpm_find_any(const struct circpm_matcher *matcher,
                              const char *text,
                              size_t len,
                              uint32_t flags,
                              struct circpm_match *out);

/**
 * Writes the CIGAR of a match that this matcher found in this text, with a NUL. Its operations are =, X, I and D;
 * the text is the reference, read forward, as in SAM.
 *
 * `*needed` gets the size with the NUL. A smaller `capacity` gives CIRCPM_ERR_LIMIT, so NULL and 0 ask for the size.
 * A match whose span is not at its distance from its rotation gives CIRCPM_ERR_ARGUMENT.
 */
circpm_status circpm_align(const struct circpm_matcher *matcher,
                           const char *text,
                           size_t len,
                           uint32_t flags,
                           const struct circpm_match *match,
                           char *cigar,
                           size_t capacity,
                           size_t *needed);

/**
 * Makes a stream that reports as circpm_find_starts() does. Release it with circpm_stream_free().
 */
circpm_status circpm_stream_starts(const struct circpm_matcher *matcher,
                                   circpm_range_fn report,
                                   void *user,
                                   struct circpm_stream **out);

/**
 * Makes a stream that reports as circpm_find_matches() does. Release it with circpm_stream_free().
 */
circpm_status circpm_stream_matches(const struct circpm_matcher *matcher,
                                    circpm_match_fn report,
                                    void *user,
                                    struct circpm_stream **out);

/**
 * Makes a stream that reports as circpm_find_loci() does. Release it with circpm_stream_free().
 */
circpm_status circpm_stream_loci(const struct circpm_matcher *matcher,
                                 circpm_locus_fn report,
                                 void *user,
                                 struct circpm_stream **out);

/**
 * Takes the next letters of the text. The chunk is not needed afterwards.
 *
 * After CIRCPM_STOPPED or an error, feed and finish report nothing and give that status again, until finish has
 * reset the stream.
 */
circpm_status circpm_stream_feed(struct circpm_stream *stream, const char *chunk, size_t len);

/**
 * Ends the text, reports the rest, and makes the stream ready for a new text.
 */
circpm_status circpm_stream_finish(struct circpm_stream *stream);

/**
 * Releases a stream, and reports nothing more. NULL is fine.
 */
void circpm_stream_free(struct circpm_stream *stream);

/**
 * Searches each of `count` texts, with exactly the results of one call for each. On short texts, such as reads, it is
 * far faster than those calls: give it thousands at a time. The matcher's threads share the texts out, and progress
 * counts the letters of all of them. Only memory limits their number.
 *
 * `report` is a CIRCPM_REPORT_ value, which gives the type of the rows. They replace what `rows` held: first those of
 * text 0, then those of text 1, and so on. `row_counts[i]`, for i below `count`, gets the number of rows of text i.
 * Unless the call gives CIRCPM_OK, both hold nothing of use.
 */
circpm_status circpm_find_many(const struct circpm_matcher *matcher,
                               uint32_t report,
                               const struct circpm_text *texts,
                               size_t count,
                               struct circpm_list *rows,
                               size_t *row_counts);

/**
 * Reports the tiling, by start: all patterns and strands compete, and the matches that win do not overlap.
 *
 * Of all such sets of the matches that circpm_find_matches() reports, it is the one of least cost, where each edit
 * costs 1, and so does each letter of the text that no match covers. Ties go to the fewest edits, then the fewest
 * matches, then the set that runs least far over a circular text's origin, and then the first by (start, end,
 * pattern, strand). The tiles come when the whole text has been searched. Only memory limits the text.
 */
circpm_status circpm_find_tiling(const struct circpm_matcher *matcher,
                                 const char *text,
                                 size_t len,
                                 uint32_t flags,
                                 circpm_match_fn report,
                                 void *user);

/**
 * Finds the least distance between a whole rotation of `a`, on the strands asked for, and the whole of `b`.
 *
 * `*out` gets start 0, end `b_len`, that distance, and the rotation and strand of `a`. Ties go to the forward strand,
 * then to the smallest rotation. A distance above `max_distance` gives CIRCPM_NOT_FOUND; a small bound saves time,
 * and UINT64_MAX is no bound. Either string may be empty. Hamming distance needs equal lengths. With the IUPAC
 * alphabet `a` is the pattern, and with a linear pattern only rotation 0 counts. A long pair reports its progress to
 * the interrupt callback. More than one thread gives CIRCPM_ERR_UNSUPPORTED: circpm_cyclic_distances() shares a long
 * pair among threads. A string of more than 2^27 letters gives CIRCPM_ERR_LIMIT.
 */
circpm_status circpm_cyclic_distance(const char *a,
                                     size_t a_len,
                                     const char *b,
                                     size_t b_len,
                                     uint32_t metric,
                                     uint64_t max_distance,
                                     const struct circpm_options *options,
                                     struct circpm_match *out);

/**
 * Finds the way to read a circle that comes first in byte order, in linear time. Two circles are the same exactly
 * when these readings are.
 *
 * To get the reading, move `*rotation` letters from the front to the back, and then take the reverse complement if
 * `*strand` is CIRCPM_STRAND_REVERSE. Letters compare as the alphabet folds them (upper case, T for U). Ties go to
 * the forward strand, then to the smallest rotation. An empty circle gives rotation 0. A linear pattern or more
 * than one thread gives CIRCPM_ERR_UNSUPPORTED.
 */
circpm_status circpm_least_rotation(const char *circle,
                                    size_t len,
                                    const struct circpm_options *options,
                                    uint64_t *rotation,
                                    uint32_t *strand);

/**
 * Stores the length of the shortest string that gives the circle when repeated a whole number of times. It is below
 * `len` exactly when the circle is a perfect multimer, and 0 for an empty one.
 *
 * Letters compare as the alphabet folds them. The reverse strand, a linear pattern or more than one thread gives
 * CIRCPM_ERR_UNSUPPORTED.
 */
circpm_status circpm_primitive_root_len(const char *circle,
                                        size_t len,
                                        const struct circpm_options *options,
                                        size_t *out);

/**
 * Places a circle as circpm_references_place() does, and lists what differs from that reference, one row for each
 * event. Release `*out` with circpm_diff_free(). Without CIRCPM_OK it is NULL, after CIRCPM_NOT_FOUND too.
 *
 * The rows turn the reference into the circle exactly. Where one event ends and the next begins is a heuristic.
 */
circpm_status circpm_references_diff(const struct circpm_references *references,
                                     const char *circle,
                                     size_t len,
                                     uint64_t max_distance,
                                     struct circpm_diff **out);

/**
 * Stores the reference, the exact distance, and the turn that brings the circle to the reference's origin and strand.
 */
circpm_status circpm_diff_placement(const struct circpm_diff *diff, struct circpm_placement *out);

/**
 * Stores the address of the first difference, or NULL if there is none, and their number. They are in order of their
 * starts, and neither overlap nor touch. They and their letters belong to `diff`.
 */
circpm_status circpm_diff_differences(const struct circpm_diff *diff,
                                      const struct circpm_difference **differences,
                                      size_t *count);

/**
 * Releases a comparison. NULL is fine.
 */
void circpm_diff_free(struct circpm_diff *diff);

/**
 * Writes the CIGAR of a match that circpm_cyclic_distance() gave for `a` and `b`, as circpm_align() does: `b` is the
 * reference. Its cost is exactly the match's distance, and among those of that cost a heuristic picks one with few
 * gaps.
 *
 * A rotation that is not at that distance gives CIRCPM_ERR_ARGUMENT. The options and limits are those of the distance.
 */
circpm_status circpm_cyclic_align(const char *a,
                                  size_t a_len,
                                  const char *b,
                                  size_t b_len,
                                  uint32_t metric,
                                  const struct circpm_match *match,
                                  const struct circpm_options *options,
                                  char *cigar,
                                  size_t capacity,
                                  size_t *needed);

/**
 * Turns a circle in place: moves `rotation` letters from its front to its back, counting round and round, and with
 * CIRCPM_STRAND_REVERSE then takes the reverse complement. Case is kept, and a circle with U and without T gets no T.
 */
circpm_status circpm_turn(char *circle, size_t len, uint64_t rotation, uint32_t strand);

/**
 * Makes a set of `count` references: at least one, and none empty. Release it with circpm_references_free().
 *
 * The alphabet and the strands apply, and threads work on one long distance together. More than 2^24 references give
 * CIRCPM_ERR_LIMIT, as does a circle of more than 2^27 letters, here and in every call with this handle.
 */
circpm_status circpm_references_new(const struct circpm_circle *circles,
                                    size_t count,
                                    const struct circpm_options *options,
                                    struct circpm_references **out);

/**
 * Finds the turn that brings a circle to the least edit distance from any reference.
 *
 * The distance is exact, and the first of equally close references wins. Among equally close rotations, the one that
 * starts at the reference's origin does. A distance above `max_distance` gives CIRCPM_NOT_FOUND; a small bound saves
 * time, and UINT64_MAX is no bound.
 */
circpm_status circpm_references_place(const struct circpm_references *references,
                                      const char *circle,
                                      size_t len,
                                      uint64_t max_distance,
                                      struct circpm_placement *out);

/**
 * Finds the turn that makes a circle start where its reference starts, on the same strand, even if the rest is
 * rearranged.
 *
 * This is a heuristic, in about linear time. It gives CIRCPM_NOT_FOUND unless blocks that are shared with some
 * reference span a tenth of the longer of the two.
 */
circpm_status circpm_references_start_like(const struct circpm_references *references,
                                           const char *circle,
                                           size_t len,
                                           struct circpm_shared_start *out);

/**
 * Releases a set of references. NULL is fine.
 */
void circpm_references_free(struct circpm_references *references);

/**
 * Makes a set of `count` anchors, at least one, within the limits of circpm_matcher_new_many(). Release it with
 * circpm_anchors_free().
 *
 * The alphabet, strands, threads and engine apply. The alphabet is that of the circles, so a protein needs DNA or
 * IUPAC.
 */
circpm_status circpm_anchors_new(const struct circpm_anchor *anchors,
                                 size_t count,
                                 const struct circpm_options *options,
                                 struct circpm_anchors **out);

/**
 * Finds the turn that makes a circle start at the closest match of any anchor, across the origin too, or gives
 * CIRCPM_NOT_FOUND. The first of equally close anchors wins.
 *
 * A protein is sought in every reading frame, by the standard code, and the circle starts at its first codon. The
 * choice among equally close places does not depend on where the circle was cut open, nor, with both strands, on its
 * strand. Only memory limits the circle's length.
 */
circpm_status circpm_anchors_find(const struct circpm_anchors *anchors,
                                  const char *circle,
                                  size_t len,
                                  struct circpm_anchor_match *out);

/**
 * Releases a set of anchors. NULL is fine.
 */
void circpm_anchors_free(struct circpm_anchors *anchors);

/**
 * Finds one lap of a record that repeats its own beginning up to its end: an end overlap, a dimer, 2.4 laps. Any
 * other record gives CIRCPM_NOT_FOUND, and so does one whose two ends merely lie in a tandem repeat.
 *
 * At least `min_overlap` letters (1 or more) must come again, with at most `max_error_rate` (0 to 0.3) edits for
 * each; an end overlap of under 50 letters must be exact. The search is a heuristic, but each lap is confirmed by an
 * alignment. Time and memory are about linear, and only memory limits the length. Letters compare as the alphabet
 * folds them. The reverse strand, a linear pattern or more than one thread gives CIRCPM_ERR_UNSUPPORTED.
 */
circpm_status circpm_trim(const char *record,
                          size_t len,
                          size_t min_overlap,
                          double max_error_rate,
                          const struct circpm_options *options,
                          struct circpm_lap *out);

/**
 * Finds the tandem repeat that explains most of a noisy read, and writes the consensus of its unit to `unit`, with
 * no NUL. A read without `min_copies` (1 or more) of a unit gives CIRCPM_NOT_FOUND.
 *
 * Without a template (NULL and 0), the unit has at least `min_unit` letters (10 or more), and begins as the read
 * does at `out->start`. A template has at least 10 letters, and is tried on the strands asked for. The unit then has
 * its origin and strand, and its letters where the copies tie. Letters come as the alphabet folds them, though RNA
 * stays RNA. This is a heuristic, but `*out` describes a true alignment with the unit.
 *
 * A `capacity` of `len` is always enough. One below `out->unit_len` gives CIRCPM_ERR_LIMIT, with `*out` set. So does,
 * without `*out`, a read or template of more than 2^27 letters. A linear pattern, more than one thread, or the
 * reverse strand without a template gives CIRCPM_ERR_UNSUPPORTED.
 */
circpm_status circpm_consensus(const char *read,
                               size_t len,
                               const char *template_letters,
                               size_t template_len,
                               size_t min_unit,
                               double min_copies,
                               const struct circpm_options *options,
                               char *unit,
                               size_t capacity,
                               struct circpm_repeat *out);

/**
 * Reports the cyclic distance of each circle of `a` to each circle of `b`, in the order of `a` and then of `b`. With
 * NULL and CIRCPM_SAME_SET for `b`, it reports each pair of circles of `a` once, the earlier as `a`.
 *
 * Pairs above `max` are left out, and an index keeps most of them from being compared. NULL is no bound. Hamming
 * distance needs all lengths equal. The alphabet, the strands, a linear pattern and threads apply, as in
 * circpm_cyclic_distance(). CIRCPM_ENGINE_WORST_CASE does without the index.
 */
circpm_status circpm_cyclic_distances(const struct circpm_circle *a,
                                      size_t a_count,
                                      const struct circpm_circle *b,
                                      size_t b_count,
                                      uint32_t metric,
                                      const struct circpm_max_distance *max,
                                      const struct circpm_options *options,
                                      circpm_circle_pair_fn report,
                                      void *user);

/**
 * Stores the cyclic distance of `a[i]` to `b[j]` in `out[i * b_count + j]`. With NULL and CIRCPM_SAME_SET for `b`,
 * the matrix is that of `a` to itself, in half the time. An `out_len` below the size of the matrix gives
 * CIRCPM_ERR_LIMIT. The options are those of circpm_cyclic_distances().
 */
circpm_status circpm_distance_matrix(const struct circpm_circle *a,
                                     size_t a_count,
                                     const struct circpm_circle *b,
                                     size_t b_count,
                                     uint32_t metric,
                                     const struct circpm_options *options,
                                     uint64_t *out,
                                     size_t out_len);

/**
 * Reports, for each circle of `a` in turn, the `count` closest of `b`: the closest first, and the earliest among
 * equals. With NULL and CIRCPM_SAME_SET for `b`, they are the closest of the other circles of `a`. `count` is at
 * least 1, and a circle has fewer neighbours if fewer are within `max`. The rest is as in circpm_cyclic_distances().
 */
circpm_status circpm_nearest(const struct circpm_circle *a,
                             size_t a_count,
                             const struct circpm_circle *b,
                             size_t b_count,
                             size_t count,
                             uint32_t metric,
                             const struct circpm_max_distance *max,
                             const struct circpm_options *options,
                             circpm_circle_pair_fn report,
                             void *user);

/**
 * Groups circles round centres, by their cyclic edit distance. `out[i]` gets circle i as `a` and its centre as `b`. A
 * centre is its own, at distance 0.
 *
 * The circles are taken longest first, and in their order among equals. Each joins the nearest centre within `max`,
 * the earliest among equals, or else becomes a centre. `max` is needed, and a share is one of the centre's length.
 * An `out_len` below `count` gives CIRCPM_ERR_LIMIT. The options are those of circpm_cyclic_distances().
 */
circpm_status circpm_cluster(const struct circpm_circle *circles,
                             size_t count,
                             const struct circpm_max_distance *max,
                             const struct circpm_options *options,
                             struct circpm_circle_pair *out,
                             size_t out_len);

/**
 * Finds how to read each circle so that all start at one homologous place, on one strand. Their linear edit distances
 * then come close to their cyclic ones. The place is chosen by a heuristic, from a sample of the set.
 *
 * To read circle i, move `rotations[i]` letters from its front to its back, and then take the reverse complement if
 * `strands[i]` is CIRCPM_STRAND_REVERSE. Both are 0 for a circle that is empty, or unrelated to the others. Each
 * array has `out_len` entries, and fewer than `count` give CIRCPM_ERR_LIMIT. The alphabet, threads, and the forward
 * or both strands apply. The reverse strand alone and a linear pattern give CIRCPM_ERR_UNSUPPORTED.
 */
circpm_status circpm_common_origin(const struct circpm_circle *circles,
                                   size_t count,
                                   const struct circpm_options *options,
                                   uint64_t *rotations,
                                   uint32_t *strands,
                                   size_t out_len);

/**
 * A circpm_circle_pair_fn that appends to a circpm_list. If it cannot, it stops the call, and circpm_list_items()
 * says why.
 */
int circpm_list_add_circle_pair(const struct circpm_circle_pair *pair, void *list);

/**
 * The paper's Mismatch-CPM: sets `out[i]`, for every i <= text_len - len, to the least Hamming distance between the
 * `len` letters of `text` from i and a rotation of `pattern`, on any of the strands asked for.
 *
 * `out` needs text_len - len + 1 entries, or none if the text is the shorter; fewer give `CIRCPM_ERR_LIMIT`. Later
 * entries are left alone. `out` must not overlap the inputs. The time grows as len * text_len. More than one
 * thread gives `CIRCPM_ERR_UNSUPPORTED`.
 */
circpm_status circpm_mismatch_profile(const char *pattern,
                                      size_t len,
                                      const char *text,
                                      size_t text_len,
                                      const struct circpm_options *options,
                                      uint64_t *out,
                                      size_t out_len);

/**
 * For each e <= k and i <= text_len, sets out[e * (text_len + 1) + i] to the length of the longest prefix of
 * `pattern` that is within e edits of a prefix of the text from i on. Any `k` will do; the pattern must not be empty.
 * Fewer than (k + 1) * (text_len + 1) entries in `out` give CIRCPM_ERR_LIMIT. The options may set the alphabet.
 */
circpm_status circpm_prefix_match(const char *pattern,
                                  size_t len,
                                  const char *text,
                                  size_t text_len,
                                  size_t k,
                                  const struct circpm_options *options,
                                  uint64_t *out,
                                  size_t out_len);

/**
 * For each e <= k, sets out[e] to a longest substring of `a` that is within e edits of a substring of `b`. `k` may
 * exceed the lengths, and either string may be empty. Fewer than k + 1 entries in `out` give CIRCPM_ERR_LIMIT. The
 * options may set the alphabet, with `a` as the pattern. At worst the time grows like k * a_len * (b_len + k).
 * A string of more than 2^27 letters, or `k` and `a_len` both above 2^20, give CIRCPM_ERR_LIMIT too.
 */
circpm_status circpm_common_substrings(const char *a,
                                       size_t a_len,
                                       const char *b,
                                       size_t b_len,
                                       size_t k,
                                       const struct circpm_options *options,
                                       struct circpm_substring *out,
                                       size_t out_len);

/**
 * Makes an empty collection. `kind` is a CIRCPM_COLLECTION_ value. Of the options it honours the engine and the
 * interrupt callback, and for PACKED and READ_ONLY the index memory. Release it with circpm_collection_free().
 */
circpm_status circpm_collection_new(uint32_t kind,
                                    const struct circpm_options *options,
                                    struct circpm_collection **out);

/**
 * Adds a copy of `letters`. As for every addition, `*out` gets the whole of the new string.
 */
circpm_status circpm_collection_add(struct circpm_collection *collection,
                                    const char *letters,
                                    size_t len,
                                    struct circpm_fragment *out);

/**
 * Adds `letters` without a copy: they must stay readable and unchanged until the collection is freed. Only for
 * READ_ONLY.
 */
circpm_status circpm_collection_add_borrowed(struct circpm_collection *collection,
                                             const char *letters,
                                             size_t len,
                                             struct circpm_fragment *out);

/**
 * Adds `len` letters that are packed already, without a copy: the `size` bytes must stay readable and unchanged until
 * the collection is freed. Only for PACKED. `code`, which is copied, has the 2, 4 or 16 different letters that the
 * numbers of 1, 2 or 4 bits stand for. The first letter of a byte is in its highest bits. A .2bit file has the code
 * "TCAG", and a BAM record "=ACMGRSVTWYHKDBN". Too few bytes, or another kind of code, give CIRCPM_ERR_ARGUMENT.
 * More than 2^62 letters give CIRCPM_ERR_LIMIT.
 */
circpm_status circpm_collection_add_borrowed_packed(struct circpm_collection *collection,
                                                    const uint8_t *bytes,
                                                    size_t size,
                                                    size_t len,
                                                    const char *code,
                                                    size_t code_len,
                                                    struct circpm_fragment *out);

/**
 * Adds a copy of `len` 32-bit letters, of which those below 256 are the bytes. Only for INDEXED and GRAMMAR.
 */
circpm_status circpm_collection_add_wide(struct circpm_collection *collection,
                                         const uint32_t *letters,
                                         size_t len,
                                         struct circpm_fragment *out);

/**
 * Adds the string of the last rule of a straight-line program. Only for GRAMMAR. No rules, or one that refers to
 * itself or a later one, give CIRCPM_ERR_ARGUMENT. More than 2^28 rules, or one of more than 2^62 letters, give
 * CIRCPM_ERR_LIMIT.
 */
circpm_status circpm_collection_add_program(struct circpm_collection *collection,
                                            const struct circpm_rule *rules,
                                            size_t count,
                                            struct circpm_fragment *out);

/**
 * Adds `left` followed by `right`, in polylogarithmic time. Only for GRAMMAR. `out` may be one of the two. More than
 * 2^62 letters give CIRCPM_ERR_LIMIT.
 */
circpm_status circpm_collection_concat(struct circpm_collection *collection,
                                       const struct circpm_fragment *left,
                                       const struct circpm_fragment *right,
                                       struct circpm_fragment *out);

/**
 * Reports, in order, the ranges of starts at which `text` is within `k` of a rotation of `pattern`. Positions count
 * from `text->start`. This search and the next two give CIRCPM_ERR_LIMIT at once for more than 1024 edits in a
 * pattern of more than 2^27 letters, and where a pattern of fewer than 512(k + 1) letters would have edit distance expand
 * more than 2^30 letters of a grammar.
 */
circpm_status circpm_collection_find_starts(const struct circpm_collection *collection,
                                            const struct circpm_fragment *pattern,
                                            const struct circpm_fragment *text,
                                            uint32_t metric,
                                            size_t k,
                                            circpm_range_fn report,
                                            void *user);

/**
 * Gives some start, counted from `text->start`, or CIRCPM_NOT_FOUND.
 */
circpm_status circpm_collection_find_any(const struct circpm_collection *collection,
                                         const struct circpm_fragment *pattern,
                                         const struct circpm_fragment *text,
                                         uint32_t metric,
                                         size_t k,
                                         uint64_t *start);

/**
 * Gives the number of starts.
 */
circpm_status circpm_collection_count(const struct circpm_collection *collection,
                                      const struct circpm_fragment *pattern,
                                      const struct circpm_fragment *text,
                                      uint32_t metric,
                                      size_t k,
                                      uint64_t *count);

/**
 * Releases a collection. NULL is fine.
 */
void circpm_collection_free(struct circpm_collection *collection);

/**
 * Makes an empty list. Release it with circpm_list_free().
 */
circpm_status circpm_list_new(struct circpm_list **out);

/**
 * A circpm_range_fn that appends to `list`. If it cannot, it stops the search, and circpm_list_items() says why.
 */
int circpm_list_add_range(const struct circpm_range *range, void *list);

/**
 * A circpm_match_fn that appends to `list`. If it cannot, it stops the search, and circpm_list_items() says why.
 */
int circpm_list_add_match(const struct circpm_match *match, void *list);

/**
 * A circpm_locus_fn that appends to `list`. If it cannot, it stops the search, and circpm_list_items() says why.
 */
int circpm_list_add_locus(const struct circpm_locus *locus, void *list);

/**
 * Stores the address of the first item, or NULL if there is none, and the number of items. The array belongs to the
 * list, and is valid until the list next changes. If an item could not be added, this gives that error instead.
 */
circpm_status circpm_list_items(const struct circpm_list *list, const void **items, size_t *count);

/**
 * Empties the list, forgets its error, and keeps its memory for the next search.
 */
circpm_status circpm_list_clear(struct circpm_list *list);

/**
 * Releases a list. NULL is fine.
 */
void circpm_list_free(struct circpm_list *list);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CIRCPM_H */
