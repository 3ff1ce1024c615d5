/* Tests the C API as a C program uses it. `.ci/check-c` runs this under valgrind. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "polyrex.h"

static int passed, failed;

#define CHECK(condition) \
    ((condition) ? (void)passed++ : (void)(failed++, printf("line %d: %s\n", __LINE__, #condition)))

/* A literal and its length, NULs included. */
#define TEXT(literal) literal, sizeof(literal) - 1

static int is_at(polyrex_span span, ptrdiff_t start, ptrdiff_t end) {
    return span.start == start && span.end == end;
}

/* Whether there is an error of this kind, which it frees. */
static int took(polyrex_error **error, int kind) {
    int is_right = polyrex_error_kind(*error) == kind && *polyrex_error_message(*error);
    polyrex_error_free(*error);
    *error = NULL;
    return is_right;
}

static void searching(void) {
    polyrex_regex *date = polyrex_compile("java", TEXT("(?<year>\\d{4})-(\\d\\d)(x)?"), NULL, NULL);
    polyrex_span groups[5];
    CHECK(polyrex_group_count(date) == 4);
    CHECK(polyrex_group_index(date, "year") == 1 && polyrex_group_index(date, "day") == -1);
    CHECK(polyrex_search(date, TEXT("é\0\xFF 2024-05"), 0, groups, 5, NULL) == 1);
    CHECK(is_at(groups[0], 5, 12) && is_at(groups[1], 5, 9) && is_at(groups[2], 10, 12));
    CHECK(is_at(groups[3], POLYREX_UNSET, POLYREX_UNSET) && is_at(groups[4], -1, -1));
    CHECK(polyrex_search(date, TEXT("2024-05 1999-12"), 1, groups, 1, NULL) == 1);
    CHECK(is_at(groups[0], 8, 15) && is_at(groups[1], 5, 9));
    CHECK(polyrex_search(date, TEXT("2024-05"), 0, NULL, 0, NULL) == 1);
    CHECK(polyrex_search(date, TEXT("2024-05"), 1, NULL, 0, NULL) == 0);
    CHECK(polyrex_search(date, NULL, 0, 0, groups, 5, NULL) == 0);
    CHECK(polyrex_full_match(date, TEXT("2024-05x"), groups, 4, NULL) == 1 && is_at(groups[3], 7, 8));
    CHECK(polyrex_full_match(date, TEXT("2024-05 "), groups, 4, NULL) == 0);
    CHECK(polyrex_full_match(date, TEXT("2024-05 "), NULL, 0, NULL) == 0);
    polyrex_free(date);
}

static int count(const char *flavor, const char *pattern, const char *flags, const char *text) {
    polyrex_regex *regex = polyrex_compile(flavor, pattern, strlen(pattern), flags, NULL);
    polyrex_iter *iter = polyrex_iter_new(regex, text, strlen(text), NULL);
    int matches = 0;
    while (polyrex_iter_next(iter, NULL, 0, NULL) == 1) matches++;
    CHECK(polyrex_iter_next(iter, NULL, 0, NULL) == 0);
    polyrex_iter_free(iter);
    polyrex_free(regex);
    return matches;
}

static void iterating(void) {
    CHECK(count("java", "a*?", "", "aa") == 3 && count("perl", "a*?", "", "aa") == 5);
    CHECK(count("ere", "a*", "i", "bAa") == 2 && count("xsd", "a", NULL, "aa") == 0);

    polyrex_regex *pair = polyrex_compile("ere", TEXT("(a|ab)(c|bcd)(d*)"), NULL, NULL);
    polyrex_iter *iter = polyrex_iter_new(pair, TEXT("ac abcd ac"), NULL);
    polyrex_span groups[2];
    CHECK(polyrex_iter_next(iter, groups, 2, NULL) == 1 && is_at(groups[1], 0, 1));
    CHECK(polyrex_iter_next(iter, groups, 2, NULL) == 1 && is_at(groups[1], 3, 5));
    polyrex_iter_free(iter);
    polyrex_free(pair);
}

static void replacing(void) {
    polyrex_regex *pair = polyrex_compile("python", TEXT("(\\w)=(\\d)"), NULL, NULL);
    size_t len;
    char *all = polyrex_replace(pair, TEXT("a=1\0é=2"), TEXT("\\2\\1"), 0, &len, NULL);
    char *first = polyrex_replace(pair, TEXT("a=1 b=2"), NULL, 0, 1, NULL, NULL);
    CHECK(len == 6 && memcmp(all, "1a\0" "2é", 7) == 0 && strcmp(first, " b=2") == 0);
    polyrex_string_free(all);
    polyrex_string_free(first);

    polyrex_error *error = NULL;
    CHECK(!polyrex_replace(pair, TEXT("a=1"), TEXT("x\\3"), 0, NULL, &error));
    CHECK(polyrex_error_span(error).end == 3 && took(&error, POLYREX_ERROR_TEMPLATE));
    CHECK(!polyrex_replace(pair, TEXT("a=1"), TEXT("\xFF"), 0, NULL, &error));
    CHECK(took(&error, POLYREX_ERROR_INPUT));
    polyrex_free(pair);
}

static void bad_patterns(void) {
    polyrex_error *error = NULL;
    CHECK(!polyrex_compile("xsd", TEXT("a*?"), NULL, &error));
    CHECK(polyrex_error_span(error).end == 3 && polyrex_error_hint(error));
    CHECK(took(&error, POLYREX_ERROR_SYNTAX));
    CHECK(!polyrex_compile("java", TEXT("\\p{\0}"), NULL, &error) && took(&error, POLYREX_ERROR_SYNTAX));
    CHECK(!polyrex_compile("java", TEXT("\xFF"), NULL, &error) && took(&error, POLYREX_ERROR_SYNTAX));
    CHECK(!polyrex_compile("java", TEXT("a"), "!", &error) && took(&error, POLYREX_ERROR_FLAGS));
    CHECK(!polyrex_compile("perl", TEXT("\\b{sb}"), "", &error) && took(&error, POLYREX_ERROR_UNSUPPORTED));
    CHECK(!polyrex_compile("cobol", TEXT("a"), NULL, &error));
    CHECK(is_at(polyrex_error_span(error), -1, -1) && took(&error, POLYREX_ERROR_INPUT));
    CHECK(!polyrex_compile("java", TEXT("("), NULL, NULL));

    char deep[1000];
    memset(deep, '(', sizeof deep);
    CHECK(!polyrex_compile("java", deep, sizeof deep, NULL, &error) && took(&error, POLYREX_ERROR_LIMIT));
}

static void bad_arguments(void) {
    polyrex_error *error = NULL;
    polyrex_regex *regex = polyrex_compile("pcre2", TEXT("(?R)|a"), NULL, &error);
    CHECK(regex && !error);
    /* The recursion never consumes anything. */
    CHECK(polyrex_search(regex, TEXT("a"), 0, NULL, 0, &error) == -1 && took(&error, POLYREX_ERROR_LIMIT));
#define REFUSED(call) CHECK((call) && took(&error, POLYREX_ERROR_INPUT))
    REFUSED(!polyrex_compile(NULL, TEXT("a"), NULL, &error));
    REFUSED(!polyrex_compile("java", NULL, 1, NULL, &error));
    REFUSED(!polyrex_compile("java", "a", (size_t)-1, NULL, &error));
    REFUSED(polyrex_search(NULL, TEXT("a"), 0, NULL, 0, &error) == -1);
    REFUSED(polyrex_search(regex, TEXT("a"), 2, NULL, 0, &error) == -1);
    REFUSED(polyrex_search(regex, TEXT("é"), 1, NULL, 0, &error) == -1);
    REFUSED(polyrex_search(regex, TEXT("a"), 0, NULL, 1, &error) == -1);
    REFUSED(!polyrex_iter_new(regex, NULL, 1, &error));
    REFUSED(polyrex_iter_next(NULL, NULL, 0, &error) == -1);
    CHECK(polyrex_group_count(NULL) == 0 && polyrex_group_index(regex, NULL) == -1);
    CHECK(polyrex_error_kind(NULL) == 0 && !polyrex_error_message(NULL) && !polyrex_error_hint(NULL));
    polyrex_free(regex);
    polyrex_free(NULL);
    polyrex_iter_free(NULL);
    polyrex_string_free(NULL);
    polyrex_error_free(NULL);
}

static void *search_often(void *regex) {
    polyrex_span groups[2];
    for (int turn = 0; turn < 200; turn++) {
        if (polyrex_search(regex, TEXT("to me@home"), 0, groups, 2, NULL) != 1) return NULL;
        if (!is_at(groups[1], 6, 10)) return NULL;
    }
    return regex;
}

static void threads(void) {
    polyrex_regex *regex = polyrex_compile("java", TEXT("\\w+@(\\w+)"), NULL, NULL);
    pthread_t threads[4];
    for (int at = 0; at < 4; at++) CHECK(pthread_create(&threads[at], NULL, search_often, regex) == 0);
    for (int at = 0; at < 4; at++) {
        void *result;
        CHECK(pthread_join(threads[at], &result) == 0 && result);
    }
    polyrex_free(regex);
}

int main(void) {
    searching();
    iterating();
    replacing();
    bad_patterns();
    bad_arguments();
    threads();
    printf("%d passed, %d failed\n", passed, failed);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
