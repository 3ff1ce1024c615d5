/* Times glibc's regexec. See `run`. */
#include <locale.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static char *slurp(const char *path) {
    FILE *file = fopen(path, "rb");
    char *contents = NULL;
    size_t size = 0;
    if (!file || getdelim(&contents, &size, '\0', file) < 0) exit(1);
    fclose(file);
    return contents;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static long count(const regex_t *re, const char *text, regoff_t len, size_t groups, int once, int spans) {
    regmatch_t found[groups];
    long total = 0;
    for (regoff_t at = 0; at <= len;) {
        found[0] = (regmatch_t){at, len};
        if (regexec(re, text, once ? 0 : groups, found, REG_STARTEND)) break;
        if (once) return 1;
        for (size_t group = 0; group < groups; group++)
            total += spans ? found[0].rm_eo - found[0].rm_so : found[group].rm_so >= 0;
        at = found[0].rm_eo + (found[0].rm_eo == found[0].rm_so);
    }
    return total;
}

int main(int argc, char **argv) {
    if (argc != 6 || !setlocale(LC_ALL, "")) return 1;
    const char *model = argv[2], *flags = argv[3], *haystack = slurp(argv[5]);
    int options = (strstr(argv[1], "ere") ? REG_EXTENDED : 0) | (strchr(flags, 'i') ? REG_ICASE : 0) |
                  (strchr(flags, 'n') ? REG_NEWLINE : 0);
    regex_t re;
    if (regcomp(&re, slurp(argv[4]), options)) return 1;
    size_t groups = strstr(model, "captures") ? re.re_nsub + 1 : 1, size = strlen(haystack), texts = 0;
    int once = !strcmp(model, "grep"), spans = !!strstr(model, "spans");
    regoff_t *lengths = malloc((size + 1) * sizeof *lengths);
    if (!lengths) return 1;
    for (size_t at = 0; at < size; at += lengths[texts++] + 1)
        lengths[texts] = strcspn(haystack + at, strstr(model, "grep") ? "\n" : "");
    long total = 0;
    double best = 1e9;
    for (double began = now(); now() - began < 0.3;) {
        double start = now();
        total = 0;
        for (size_t text = 0, at = 0; text < texts; at += lengths[text++] + 1)
            total += count(&re, haystack + at, lengths[text], groups, once, spans);
        double elapsed = now() - start;
        if (elapsed < best) best = elapsed;
    }
    printf("%ld %.9f\n", total, best);
    return 0;
}
