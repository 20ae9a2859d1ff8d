/* The interface to obcheck's runtime, for every dialect of C and C++. */

#ifndef OBCHECK_H
#define OBCHECK_H

#ifdef __cplusplus
#define OBCHECK_API extern "C" __attribute__((__visibility__("default")))
#define OBCHECK_DEFINITION OBCHECK_API
#else
#define OBCHECK_API extern __attribute__((__visibility__("default")))
#define OBCHECK_DEFINITION
#endif

/* One violation. It is valid until the handler that received it is left. */
typedef struct obcheck_violation obcheck_violation;

typedef enum {
  OBCHECK_IGNORE = 1,
  OBCHECK_OBSERVE,
  OBCHECK_ENFORCE,
  OBCHECK_QUICK_ENFORCE,
  OBCHECK_ASSUME
} obcheck_semantic;

/* Define this to replace the default handler. It is called for every violation under observe and
   enforce, and under enforce the program aborts when it returns. <obcheck/contracts> has the C++26
   form. */
OBCHECK_API void obcheck_handle_violation(const obcheck_violation *violation);

/* Writes a line to stderr, once for each place and check. It is safe in a signal handler. */
OBCHECK_API void obcheck_default_handler(const obcheck_violation *violation);

/* Call this before leaving a handler by longjmp. Otherwise the thread still counts as inside the
   handler, and its violations go to the default one. */
OBCHECK_API void obcheck_leave_handler(void);

/* None of these returns null: what is unknown is the empty string, or 0. */
OBCHECK_API const char *obcheck_violation_check(const obcheck_violation *violation);
OBCHECK_API const char *obcheck_violation_identifier(const obcheck_violation *violation);
OBCHECK_API const char *obcheck_violation_category(const obcheck_violation *violation);
OBCHECK_API const char *obcheck_violation_comment(const obcheck_violation *violation);
OBCHECK_API const char *obcheck_violation_file(const obcheck_violation *violation);
OBCHECK_API const char *obcheck_violation_function(const obcheck_violation *violation);
OBCHECK_API unsigned obcheck_violation_line(const obcheck_violation *violation);
OBCHECK_API unsigned obcheck_violation_column(const obcheck_violation *violation);
OBCHECK_API obcheck_semantic obcheck_violation_semantic(const obcheck_violation *violation);

/* How often this place has violated this check so far. It is 1 the first time. */
OBCHECK_API unsigned long obcheck_violation_hits(const obcheck_violation *violation);

/* Chooses the semantics of deferred checks at link time. Write it at file scope in one source file
   of the program:

       OBCHECK_POLICY("observe,null=enforce");
*/
#define OBCHECK_POLICY(rules) OBCHECK_DEFINITION const char __obcheck_link_policy[] = "" rules

/* The section lets `obcheck inspect` find it in a stripped file. */
OBCHECK_API const char __obcheck_link_policy[] __attribute__((__section__("obcheck_policy")));

/* Gives the value that an OBCHECK_ variable has when it is unset, empty or not read. Write it at
   file scope:

       OBCHECK_DEFAULT(SEMANTIC, "observe");
       OBCHECK_DEFAULT(LOG, "/var/log/app.%p");
*/
#define OBCHECK_DEFAULT(name, value)                                                               \
  OBCHECK_IN_DEFAULTS static const char                                                            \
      obcheck_default_for_##name[OBCHECK_HAS_DEFAULT_##name + sizeof "OBCHECK_" #name "=" value] = \
          "OBCHECK_" #name "=" value

/* These make a misspelt name an error. */
enum {
  OBCHECK_HAS_DEFAULT_EXIT_CODE = 0,
  OBCHECK_HAS_DEFAULT_LOG = 0,
  OBCHECK_HAS_DEFAULT_OUTPUT = 0,
  OBCHECK_HAS_DEFAULT_SEMANTIC = 0,
  OBCHECK_HAS_DEFAULT_STACK = 0,
  OBCHECK_HAS_DEFAULT_SUPPRESSIONS = 0
};

#ifdef __has_attribute
#if __has_attribute(__retain__)
#define OBCHECK_IN_DEFAULTS __attribute__((__used__, __retain__, __section__("obcheck_defaults")))
#endif
#endif
#ifndef OBCHECK_IN_DEFAULTS
#define OBCHECK_IN_DEFAULTS __attribute__((__used__, __section__("obcheck_defaults")))
#endif

#endif
