/* The C API of polyrex. cbindgen writes this file from crates/capi/src.
 *
 * Texts are UTF-8, given as a pointer and a length in bytes, and offsets count bytes. A pointer may be
 * NULL if its length is 0. Names and flags are C strings.
 *
 * A function that can fail takes `error` last. If it fails and `error` is not NULL, it stores there an
 * error that the caller frees. Otherwise it leaves `*error` alone. */

#ifndef POLYREX_H
#define POLYREX_H

#include <stddef.h>

/**
 * The flavor rejects the pattern. Later releases may add kinds of error.
 */
#define POLYREX_ERROR_SYNTAX 1

/**
 * The flavor lacks a flag.
 */
#define POLYREX_ERROR_FLAGS 2

/**
 * The flavor rejects the replacement template.
 */
#define POLYREX_ERROR_TEMPLATE 3

/**
 * The request is valid, but polyrex cannot answer it exactly.
 */
#define POLYREX_ERROR_UNSUPPORTED 4

/**
 * Another argument is wrong: a pointer, a name or an offset.
 */
#define POLYREX_ERROR_INPUT 5

/**
 * Compiling or searching ran into a limit.
 */
#define POLYREX_ERROR_LIMIT 6

/**
 * A bug in polyrex.
 */
#define POLYREX_ERROR_INTERNAL 7

/**
 * Both ends of a group that took no part.
 */
#define POLYREX_UNSET -1

/**
 * Why a call failed.
 */
typedef struct polyrex_error polyrex_error;

/**
 * The matches of one text. One thread at a time may use it.
 */
typedef struct polyrex_iter polyrex_iter;

/**
 * A compiled pattern. Threads can share one.
 */
typedef struct polyrex_regex polyrex_regex;

/**
 * The bytes from `start` up to `end`.
 */
typedef struct polyrex_span {
  ptrdiff_t start;
  ptrdiff_t end;
} polyrex_span;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * One of the `POLYREX_ERROR_` constants, or 0 if `error` is NULL.
 */
int polyrex_error_kind(const struct polyrex_error *error);

/**
 * The problem in plain words, which may change between releases. It lasts as long as the error.
 */
const char *polyrex_error_message(const struct polyrex_error *error);

/**
 * What was probably meant, or NULL. It lasts as long as the error.
 */
const char *polyrex_error_hint(const struct polyrex_error *error);

/**
 * The bytes at fault, of the template or else of the pattern. It is unset if there are none.
 */
struct polyrex_span polyrex_error_span(const struct polyrex_error *error);

/**
 * Frees an error. NULL is allowed.
 */
void polyrex_error_free(struct polyrex_error *error);

/**
 * Starts on the matches of `text`, which steps past empty ones as the flavor does. The regex and the
 * text must last, unchanged, until the iterator is freed.
 *
 * Returns NULL on an error.
 */
struct polyrex_iter *polyrex_iter_new(const struct polyrex_regex *regex,
                                      const char *text,
                                      size_t text_len,
                                      struct polyrex_error **error);

/**
 * Finds the next match, and answers as `polyrex_search` does. There is none after an error.
 */
int polyrex_iter_next(struct polyrex_iter *iter,
                      struct polyrex_span *groups,
                      size_t groups_len,
                      struct polyrex_error **error);

/**
 * Frees an iterator. NULL is allowed.
 */
void polyrex_iter_free(struct polyrex_iter *iter);

/**
 * Compiles a pattern in a flavor such as "java", with that flavor's own flag letters or NULL.
 *
 * Returns NULL on an error.
 */
struct polyrex_regex *polyrex_compile(const char *flavor,
                                      const char *pattern,
                                      size_t pattern_len,
                                      const char *flags,
                                      struct polyrex_error **error);

/**
 * Frees a regex, after its iterators. NULL is allowed.
 */
void polyrex_free(struct polyrex_regex *regex);

/**
 * The number of groups, with group 0, which is the whole match.
 */
size_t polyrex_group_count(const struct polyrex_regex *regex);

/**
 * The index of the first group of this name, or -1 if there is none.
 */
ptrdiff_t polyrex_group_index(const struct polyrex_regex *regex, const char *name);

/**
 * Finds the first match that starts at `start` or later. Anchors and lookbehind see the whole text.
 * In XML Schema, only the whole text can match.
 *
 * Returns 1 for a match, 0 for none and -1 on an error. A match fills all `groups_len` items of
 * `groups`, from group 0 on; those that the pattern lacks are unset. Asking for fewer is quicker.
 */
int polyrex_search(const struct polyrex_regex *regex,
                   const char *text,
                   size_t text_len,
                   size_t start,
                   struct polyrex_span *groups,
                   size_t groups_len,
                   struct polyrex_error **error);

/**
 * As `polyrex_search`, for a match that spans the whole text.
 */
int polyrex_full_match(const struct polyrex_regex *regex,
                       const char *text,
                       size_t text_len,
                       struct polyrex_span *groups,
                       size_t groups_len,
                       struct polyrex_error **error);

/**
 * Replaces the first `limit` matches, or all if that is 0, by a template in the flavor's own syntax.
 *
 * Returns the new text with a NUL after it, for `polyrex_string_free`, or NULL on an error. Its
 * length goes to `result_len`, unless that is NULL.
 */
char *polyrex_replace(const struct polyrex_regex *regex,
                      const char *text,
                      size_t text_len,
                      const char *replacement,
                      size_t replacement_len,
                      size_t limit,
                      size_t *result_len,
                      struct polyrex_error **error);

/**
 * Frees a result of `polyrex_replace`. NULL is allowed.
 */
void polyrex_string_free(char *string);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* POLYREX_H */
