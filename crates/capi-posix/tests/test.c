/* Puts the same calls to this library, which the program is linked with, and to glibc.
 * `.ci/check-c` runs it under valgrind. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <locale.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LEN(array) (sizeof(array) / sizeof *(array))

static int passed, failed;

#define CHECK(condition, ...) \
    ((condition) ? (void)passed++ : (void)(failed++, printf("line %d: ", __LINE__), printf(__VA_ARGS__), puts("")))

static __typeof__(regcomp) *glibc_regcomp;
static __typeof__(regexec) *glibc_regexec;
static __typeof__(regerror) *glibc_regerror;

/* Each is read as a BRE and as an ERE. None meets a difference that docs/flavors/posix.md lists. */
static const char *const PATTERNS[] = {
    "", "a", "^a", "b$", "^$", "a.b", "[^a]", "(a)(x)?(b*)", "\\(a\\)\\(x\\)\\?\\(b*\\)", "a\\|é", "^.$",
    "\\<b", "a\\>", "\\`a", "b\\'", "\\w\\W", "(a)\\1", "[[:upper:]]+", "É", "[é]", "a{2}", "a\\{2\\}", "\xC3",
    "[a", "a\\", "[b-a]", "[[:word:]]", "[[.ch.]]", "a{1", "a{2,1}", "*a", "a{32768}", "(", "\\)",
};
static const char *const TEXTS[] = {"", "a", "ab", "Aab b", "a\nb", "b\na\n", "é", "aéb", "a\x80" "b", "*aa(É"};

static void compare_search(const regex_t *ours, const regex_t *theirs, const char *pattern, int cflags,
                           const char *text, size_t nmatch, regmatch_t range, int eflags) {
    regmatch_t found[2][6] = {{range}, {range}};
    int code = regexec(ours, text, nmatch, found[0], eflags);
    int expected = glibc_regexec(theirs, text, nmatch, found[1], eflags);
    /* glibc can find an empty match inside a character. */
    if (MB_CUR_MAX > 1 && !*pattern && (text[range.rm_so] & 0xC0) == 0x80) return;
    CHECK(code == expected && (code || memcmp(found[0], found[1], sizeof found[0]) == 0),
          "%s: /%s/ %d on \"%s\" %d..%d %d, nmatch %zu: %d at %d..%d, not %d at %d..%d", setlocale(LC_ALL, NULL),
          pattern, cflags, text, range.rm_so, range.rm_eo, eflags, nmatch, code, found[0][0].rm_so,
          found[0][0].rm_eo, expected, found[1][0].rm_so, found[1][0].rm_eo);
}

static void compare(const char *pattern, int cflags) {
    regex_t ours, theirs;
    int code = regcomp(&ours, pattern, cflags), expected = glibc_regcomp(&theirs, pattern, cflags);
    CHECK(code == expected && (code || ours.re_nsub == theirs.re_nsub), "/%s/ %d: %d, not %d", pattern, cflags,
          code, expected);
    for (size_t at = 0; at < LEN(TEXTS) && !code && !expected; at++) {
        regoff_t len = (regoff_t)strlen(TEXTS[at]);
        const regmatch_t ranges[] = {{0, len}, {len > 0, len}, {len / 2, len - len / 3}, {len, len}};
        for (int eflags = 0; eflags <= (REG_NOTBOL | REG_NOTEOL | REG_STARTEND); eflags++) {
            for (size_t range = 0; range < (eflags & REG_STARTEND ? LEN(ranges) : 1); range++) {
                size_t nmatch = (const size_t[]){0, 1, 5}[(at + range + (size_t)eflags) % 3];
                compare_search(&ours, &theirs, pattern, cflags, TEXTS[at], nmatch, ranges[range], eflags);
            }
        }
    }
    regfree(&ours);
    regfree(&theirs);
}

static void answers_are_glibcs(const char *locale) {
    CHECK(setlocale(LC_ALL, locale), "no locale %s", locale);
    const int options[] = {0, REG_ICASE | REG_NOSUB, REG_NEWLINE};
    for (size_t pattern = 0; pattern < LEN(PATTERNS); pattern++) {
        for (size_t option = 0; option < LEN(options); option++) {
            compare(PATTERNS[pattern], options[option]);
            compare(PATTERNS[pattern], options[option] | REG_EXTENDED);
        }
    }
}

/* This is where the two differ, so it also shows that the calls come here. */
static void groups_follow_posix(void) {
    regex_t regex;
    regmatch_t found[4];
    CHECK(regcomp(&regex, "(a|ab)(c|bcd)(d*)", REG_EXTENDED) == 0, "regcomp");
    CHECK(regexec(&regex, "abcd", 4, found, 0) == 0 && found[1].rm_eo == 2 && found[2].rm_eo == 3, "groups");
    CHECK(regexec(&regex, "abcd", 4, found, 64) == REG_BADPAT, "an unknown flag");
    found[0] = (regmatch_t){0, 4};
    CHECK(regexec(&regex, "x\0ac", 1, found, REG_STARTEND) == 0 && found[0].rm_so == 2, "past a NUL");
    found[0] = (regmatch_t){3, 2};
    CHECK(regexec(&regex, "abcd", 1, found, REG_STARTEND) == REG_NOMATCH, "a reversed range");
    regfree(&regex);
    regfree(&regex);
}

static void the_locale_is_the_threads_at_regcomp(void) {
    regex_t regex;
    setlocale(LC_ALL, "C");
    locale_t utf8 = newlocale(LC_ALL_MASK, "C.UTF-8", NULL);
    uselocale(utf8);
    CHECK(regcomp(&regex, "^.$", 0) == 0, "regcomp");
    uselocale(LC_GLOBAL_LOCALE);
    freelocale(utf8);
    CHECK(regexec(&regex, "é", 0, NULL, 0) == 0, "one character");
    regfree(&regex);
}

static void a_buffer_of_glibcs_stays_glibcs(void) {
    regex_t regex;
    regmatch_t found[4];
    /* It has been ours before. */
    CHECK(regcomp(&regex, "x", 0) == 0, "regcomp");
    regfree(&regex);
    re_set_syntax(RE_SYNTAX_POSIX_EXTENDED);
    CHECK(re_compile_pattern("(a|ab)(c|bcd)(d*)", 17, &regex) == NULL, "re_compile_pattern");
    found[0] = (regmatch_t){0, 4};
    CHECK(regexec(&regex, "abcdd", 4, found, REG_STARTEND) == 0 && found[1].rm_eo == 1 && found[0].rm_eo == 4,
          "glibc's groups");
    regfree(&regex);
}

static void gnus_functions_take_a_pattern_of_ours(void) {
    regex_t regex;
    struct re_registers groups;
    CHECK(regcomp(&regex, "^a|(b)", REG_EXTENDED) == 0 && re_compile_fastmap(&regex) == 0, "regcomp");
    CHECK(re_match(&regex, "ab", 2, 0, NULL) == 1 && re_match_2(&regex, "x", 1, "b", 1, 1, NULL, 2) == 1, "match");
    regex.not_bol = 1;
    CHECK(re_search(&regex, "ab", 2, 0, 2, &groups) == 1 && groups.end[1] == 2, "not_bol");
    /* valgrind would see it if the registers were allocated again. */
    CHECK(re_search_2(&regex, "xx", 2, "b", 1, 0, 3, &groups, 3) == 2 && groups.end[1] == 3, "again");
    CHECK(regexec(&regex, "a", 0, NULL, 0) == 0, "regexec");
    free(groups.start);
    free(groups.end);
    regfree(&regex);
}

static void a_limit_is_espace(void) {
    regex_t regex;
    char deep[1002] = {0};
    memset(deep, '(', 500);
    memset(deep + 500, ')', 500);
    CHECK(regcomp(&regex, deep, REG_EXTENDED) == REG_ESPACE, "nesting");
    regfree(&regex);
}

/* It takes seconds, and too long under valgrind. */
static void a_search_that_gives_up_is_espace(void) {
    regex_t regex;
    char text[1002] = {0};
    memset(text, 'a', 1000);
    text[500] = 'b';
    CHECK(regcomp(&regex, "^(a*)(a*)(a*)(a*)(a*)b\\5\\4\\3\\2\\1$", REG_EXTENDED) == 0, "regcomp");
    CHECK(regexec(&regex, text, 0, NULL, 0) == REG_ESPACE, "steps");
    regfree(&regex);
}

static void messages_are_glibcs(void) {
    char ours[64], theirs[64];
    for (int code = 0; code <= REG_ERPAREN; code++) {
        for (size_t size = 4; size <= sizeof ours; size *= 16) {
            CHECK(regerror(code, NULL, ours, size) == glibc_regerror(code, NULL, theirs, size), "%d", code);
            CHECK(strcmp(ours, theirs) == 0, "%s, not %s", ours, theirs);
        }
    }
    CHECK(regerror(1000, NULL, NULL, 0) > 1, "an unknown code");
}

int main(int argc, char **argv) {
    void *glibc = dlopen(LIBC_SO, RTLD_NOW);
    glibc_regcomp = dlsym(glibc, "regcomp");
    glibc_regexec = dlsym(glibc, "regexec");
    glibc_regerror = dlsym(glibc, "regerror");

    if (argc > 1 && strcmp(argv[1], "--slow") == 0) a_search_that_gives_up_is_espace();
    groups_follow_posix();
    answers_are_glibcs("C");
    answers_are_glibcs("C.UTF-8");
    the_locale_is_the_threads_at_regcomp();
    a_buffer_of_glibcs_stays_glibcs();
    gnus_functions_take_a_pattern_of_ours();
    a_limit_is_espace();
    messages_are_glibcs();
    dlclose(glibc);
    printf("%d passed, %d failed\n", passed, failed);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
